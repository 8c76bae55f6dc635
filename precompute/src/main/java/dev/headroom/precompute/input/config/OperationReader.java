package dev.headroom.precompute.input.config;

import dev.headroom.precompute.input.text.Units;
import dev.headroom.protocol.Limits;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** Reads the keys of a link that say how it is run. */
final class OperationReader {
    static final List<String> KEYS = List.of("enforce", "on-shrink", "grace", "stale-after", "overbook", "groups");

    /** A larger number without "%" is more likely a percentage than a factor. */
    private static final int MAX_BARE_FACTOR = 10;

    private OperationReader() {}

    static Operation read(Section link, List<String> classNames, Map<String, ClassPolicy> policies) {
        Map<String, Double> classOverbook = new HashMap<>();
        link.find("class-policy")
                .ifPresent(all -> all.section()
                        .entries()
                        .forEach(named -> named.section()
                                .find("overbook")
                                .ifPresent(own -> classOverbook.put(named.key(), overbook(own)))));
        return new Operation(
                link.find("enforce").map(Setting::isTrue).orElse(true),
                link.find("on-shrink")
                        .map(action -> action.choice(List.of("keep", "shed")).equals("shed"))
                        .orElse(false),
                link.find("grace")
                        .map(time -> millis(time, 0, "a time from 0 to 24 h, as in \"30 s\""))
                        .orElse(0),
                link.find("stale-after")
                        .map(time -> millis(time, 1e-3, "a time from 1 ms to 24 h, as in \"10 min\""))
                        .orElse(Operation.DEFAULT.staleMillis()),
                link.find("overbook").map(OperationReader::overbook).orElse(1.0),
                classOverbook,
                link.find("groups")
                        .map(groups -> new GroupReader(groups.section(), classNames, policies).read())
                        .orElse(List.of()));
    }

    private static int millis(Setting time, double leastSeconds, String what) {
        double seconds = time.parsed(
                text -> text.equals("0") ? OptionalDouble.of(0) : Units.seconds(text),
                value -> value >= leastSeconds && value * 1000 <= Limits.MAX_HOLD_MILLIS,
                what);
        return (int) Math.ceil(seconds * 1000 - 1e-6);
    }

    private static double overbook(Setting setting) {
        int most = setting.text().endsWith("%") ? Limits.MAX_OVERBOOK : MAX_BARE_FACTOR;
        return setting.parsed(
                Units::share,
                factor -> factor >= 1 && factor <= most,
                "a percentage from 100% (none) to " + 100 * Limits.MAX_OVERBOOK
                        + "% with its sign, as in 150%, or a factor from 1 to " + MAX_BARE_FACTOR);
    }
}
