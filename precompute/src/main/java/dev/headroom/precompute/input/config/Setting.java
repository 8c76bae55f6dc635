package dev.headroom.precompute.input.config;

import dev.headroom.precompute.input.text.TextFile;
import dev.headroom.precompute.input.text.Units;
import dev.headroom.precompute.traffic.Packing;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/** One value in the configuration, with the key and line that its errors name. */
record Setting(Path file, String key, int line, Node value) {
    private static final double MIN_BPS = 1e-3;
    private static final double MAX_BPS = 1e14;
    private static final double MIN_SECONDS = 1e-9;
    private static final double MAX_SECONDS = 1e7;

    BadInputException error(String message) {
        return TextFile.error(file, line, message);
    }

    /** The error for a value that is not what the key needs. */
    BadInputException needs(String what) {
        String got = value instanceof ScalarNode
                ? UserText.quote(text())
                : value instanceof SequenceNode ? "a list" : "a mapping";
        return error(UserText.plain(key) + " needs " + what + ", got " + got);
    }

    boolean isSingle() {
        return value instanceof ScalarNode;
    }

    String text() {
        if (value instanceof ScalarNode scalar) {
            return scalar.getValue();
        }
        throw needs("a single value");
    }

    Section section() {
        if (!(value instanceof MappingNode mapping)) {
            throw needs("\"key: value\" entries");
        }
        List<Setting> entries = new ArrayList<>();
        for (NodeTuple tuple : mapping.getValue()) {
            int keyLine = YamlFile.line(tuple.getKeyNode().getStartMark());
            String name = new Setting(file, "a key", keyLine, tuple.getKeyNode()).text();
            entries.add(new Setting(file, name, keyLine, tuple.getValueNode()));
        }
        return new Section(this, entries);
    }

    /** The items of a list; a single value counts as a list of one. */
    List<Setting> items() {
        if (value instanceof SequenceNode sequence) {
            return sequence.getValue().stream()
                    .map(item -> new Setting(file, key, YamlFile.line(item.getStartMark()), item))
                    .toList();
        }
        return List.of(this);
    }

    /** One of these words, in any letter case. */
    String choice(List<String> words) {
        String word = text().toLowerCase(Locale.ROOT);
        if (!words.contains(word)) {
            throw error("unknown " + key + " " + UserText.quote(text()) + "; " + UserText.suggest(word, words));
        }
        return word;
    }

    /** A number that passes the test; {@code what} describes such numbers. */
    double number(DoublePredicate valid, String what) {
        return parsed(Units::number, valid, what);
    }

    int wholeNumber(int least, int most) {
        return (int) number(
                n -> n >= least && n <= most && n == Math.rint(n), "a whole number from " + least + " to " + most);
    }

    double share(double most) {
        return parsed(
                Units::share,
                share -> share >= 0 && share <= most,
                "a share from 0 to " + UserText.number(most) + ", as in 0.25 or 25%");
    }

    /** Takes the words of YAML 1.1 too. */
    boolean isTrue() {
        return switch (text().toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw needs("true or false");
        };
    }

    double bitsPerSecond() {
        return rate(Units::bitsPerSecond, "a unit of rate, as in \"64 kbit/s\" or \"1000 cells/s\"");
    }

    double capacity() {
        return rate(Units::capacity, "a unit of rate, as in \"149.76 Mbit/s\", or a line's name such as OC-3 or 10GE");
    }

    double packetBits() {
        return parsed(Units::bits, Packing::isPayload, Packing.PAYLOAD_RULE);
    }

    double seconds() {
        parsed(Units::seconds, any -> true, "a unit of time, as in \"352 ms\" or \"1.5 s\"");
        return parsed(Units::seconds, time -> time >= MIN_SECONDS && time <= MAX_SECONDS, "a time from 1 ns to 1e7 s");
    }

    double parsed(Function<String, OptionalDouble> parser, DoublePredicate valid, String what) {
        return parser.apply(text()).stream().filter(valid).findAny().orElseThrow(() -> needs(what));
    }

    private double rate(Function<String, OptionalDouble> parser, String form) {
        parsed(parser, any -> true, form);
        return parsed(parser, rate -> rate >= MIN_BPS && rate <= MAX_BPS, "a rate from 0.001 bit/s to 100 Tbit/s");
    }
}
