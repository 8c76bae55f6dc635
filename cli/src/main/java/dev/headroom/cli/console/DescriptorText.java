package dev.headroom.cli.console;

import dev.headroom.precompute.input.text.Units;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A descriptor as ctl reads and prints it: perhaps a category, then key=value words. */
public final class DescriptorText {
    private static final List<String> CATEGORIES = List.of("cbr", "rt-vbr", "nrt-vbr", "ubr", "token-bucket");
    private static final List<String> QUALITY_KEYS = List.of("cdvt", "clr", "delay");

    /** The one key whose case matters: RFC 2210 has both an M and an m. */
    private static final String MAX_PACKET = "M";

    private DescriptorText() {}

    static boolean isCategory(String word) {
        return CATEGORIES.contains(word.toLowerCase(Locale.ROOT));
    }

    /** Checks the form alone; whether the values make sense together is for the controller to say. */
    public static Descriptor parse(List<String> words) {
        Map<String, String> values = new HashMap<>();
        String label = null;
        for (String word : words) {
            String[] parts = word.split("=", 2);
            String key = parts[0].equals(MAX_PACKET) ? MAX_PACKET : parts[0].toLowerCase(Locale.ROOT);
            if (parts.length == 1 && label == null && CATEGORIES.contains(key)) {
                label = key;
            } else if (parts.length == 1) {
                throw new BadInputException("expected key=value or one category, got " + UserText.quote(word) + "; "
                        + UserText.suggest(key, CATEGORIES));
            } else if (key.equals("m")) {
                throw new BadInputException(UserText.quote(word)
                        + " is RFC 2210's minimum policed unit, which Headroom does not take; leave it out, or write"
                        + " a capital M for the largest packet");
            } else if (values.put(key, parts[1]) != null) {
                throw new BadInputException(UserText.quote(key) + " is given twice; remove one");
            }
        }
        Descriptor.Category category = Descriptor.Category.ofCode(
                1 + CATEGORIES.indexOf(label == null ? impliedCategory(values.keySet()) : label));
        List<String> keys = keys(category);
        List<String> known = Stream.concat(keys.stream().filter(key -> !key.isEmpty()), QUALITY_KEYS.stream())
                .toList();
        for (String key : values.keySet()) {
            if (!known.contains(key)) {
                throw new BadInputException(
                        category.label() + " has no " + UserText.quote(key) + "; " + UserText.choices(known));
            }
        }
        return new Descriptor()
                .set(category, whole(values, keys.get(0)), whole(values, keys.get(1)), whole(values, keys.get(2)))
                .maxPacketBytes(maxPacketBytes(values))
                .cdvtNanos(time(values, "cdvt", 1e9))
                .maxDelayMicros(time(values, "delay", 1e6))
                .clr(Units.number(values.getOrDefault("clr", "0"))
                        .orElseThrow(() -> needs(values, "clr", "a ratio such as 1e-9")));
    }

    static String format(Descriptor descriptor) {
        List<String> words = new ArrayList<>(List.of(descriptor.category().label()));
        long[] numbers = {descriptor.peak(), descriptor.sustained(), descriptor.burst()};
        IntStream.range(0, numbers.length)
                .filter(at -> numbers[at] != 0)
                .forEach(at -> words.add(keys(descriptor.category()).get(at) + "=" + numbers[at]));
        if (descriptor.maxPacketBytes() > 0) {
            words.add(MAX_PACKET + "=" + descriptor.maxPacketBytes());
        }
        if (descriptor.cdvtNanos() > 0) {
            words.add("cdvt=" + descriptor.cdvtNanos() + "ns");
        }
        if (descriptor.clr() > 0) {
            words.add("clr=" + UserText.number(descriptor.clr()));
        }
        if (descriptor.maxDelayMicros() > 0) {
            words.add("delay=" + descriptor.maxDelayMicros() + "us");
        }
        return String.join(" ", words);
    }

    /** The names of the peak, the sustained rate and the burst, empty where the category has none; then its other keys. */
    private static List<String> keys(Descriptor.Category category) {
        return switch (category) {
            case CBR -> List.of("pcr", "", "");
            case UBR -> List.of("pcr", "mcr", "");
            case TOKEN_BUCKET -> List.of("p", "r", "b", MAX_PACKET);
            default -> List.of("pcr", "scr", "mbs");
        };
    }

    private static String impliedCategory(Set<String> keys) {
        if (keys.contains("r") || keys.contains("b")) {
            return "token-bucket";
        }
        return keys.contains("scr") || keys.contains("mbs") ? "nrt-vbr" : keys.contains("mcr") ? "ubr" : "cbr";
    }

    private static long whole(Map<String, String> values, String key) {
        return (long) Units.number(values.getOrDefault(key, "0")).stream()
                .filter(number -> number == Math.rint(number))
                .findAny()
                .orElseThrow(() -> needs(values, key, "a whole number without a unit"));
    }

    private static long maxPacketBytes(Map<String, String> values) {
        long bytes = whole(values, MAX_PACKET);
        if (values.containsKey(MAX_PACKET) && (bytes < 1 || bytes > Descriptor.MAX_PACKET_BYTES)) {
            throw needs(
                    values, MAX_PACKET, "the bytes of the largest packet, from 1 to " + Descriptor.MAX_PACKET_BYTES);
        }
        return bytes;
    }

    private static long time(Map<String, String> values, String key, double unitsPerSecond) {
        double seconds = Units.seconds(values.getOrDefault(key, "0s")).orElse(-1);
        long units = Math.round(seconds * unitsPerSecond);
        if (seconds < 0 || units > Descriptor.MAX_TIME || (units == 0 && seconds > 0)) {
            throw needs(
                    values,
                    key,
                    "a time with its unit, such as 250us, from " + UserText.number(1 / unitsPerSecond) + " to "
                            + (long) (Descriptor.MAX_TIME / unitsPerSecond) + " s");
        }
        return units;
    }

    private static BadInputException needs(Map<String, String> values, String key, String what) {
        return new BadInputException(
                key + " needs " + what + ", got " + UserText.quote(String.valueOf(values.get(key))));
    }
}
