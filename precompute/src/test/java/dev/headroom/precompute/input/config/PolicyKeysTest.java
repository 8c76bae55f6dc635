package dev.headroom.precompute.input.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.table.OwnerLimits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyKeysTest {
    private static final String GOOD = """
            classes:
              voice: {model: constant, peak: 64 kbit/s, priority: 3/1}
              lan: {model: packets, rate: 100/s, loss-priority: low, priority: 5}
            links:
              uplink:
                capacity: E3
                buffer: 10 ms
                clr: 1e-9
                grace: 30 s
                on-shrink: shed
                stale-after: 2 min
                enforce: false
                overbook: 150%
                class-policy: {lan: {overbook: 400%, reserved-share: 20%}}
                groups:
                  outer: {classes: [inner, lan], max-share: 90%, max-calls: 50}
                  inner: {classes: [voice], max-share: 0.5}
            max-calls-per-owner: 1000
            owners:
              pbx: {max-calls: 7}
            """;

    @TempDir
    Path folder;

    private Configuration read(String yaml) throws IOException {
        return Configuration.read(Files.writeString(folder.resolve("switch.yaml"), yaml));
    }

    @Test
    void readsEveryKey() throws IOException {
        Configuration read = read(GOOD);
        Link link = read.links().get("uplink");

        assertThat(read.classes())
                .extracting(TrafficClass::priority)
                .containsExactly(new Priority(3, 1), new Priority(5, 5));
        assertThat(read.owners()).isEqualTo(new OwnerLimits(Map.of("pbx", 7), 1000));
        assertThat(link.operation())
                .isEqualTo(new Operation(
                        false,
                        true,
                        30_000,
                        120_000,
                        1.5,
                        Map.of("lan", 4.0),
                        List.of(
                                new Operation.Group("outer", List.of("voice", "lan"), 50, 0.9),
                                new Operation.Group("inner", List.of("voice"), 1 << 24, 0.5))));
        assertThat(link.traffic(0).meanBps()).isEqualTo(64_000 / 1.5);
        assertThat(link.traffic(1))
                .usingRecursiveComparison()
                .isEqualTo(new Packets(25, Distribution.constant(1), true));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            3/1   | "3/1"
            3/1   | 3 / 1
            y: 5  | y: "5"
            150%  | 1.5
            150%  | 150 %
            false | no
            false | Off
            """)
    void otherSpellingsMeanTheSame(String usual, String other) throws IOException {
        assertThat(read(GOOD.replace(usual, other))).usingRecursiveComparison().isEqualTo(read(GOOD));
    }

    @Test
    void aPacketClassKeepsItsLossPriorityUnderTheOlderKey() throws IOException {
        TrafficClass lan = read(GOOD.replace("loss-priority: low, priority: 5", "priority: LOW"))
                .classes()
                .get(1);

        assertThat(lan.priority()).isNull();
        assertThat(((Packets) lan.traffic()).lowPriority()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"10 ms, 2 ms", "800 cells, 100 cells", "10 ms, 100 cells"})
    void aLinkAtAnotherCapacityIsAsIfConfiguredSo(String buffer, String threshold) throws IOException {
        String yaml = """
                classes: {cells: {model: packets, rate: 100/s}}
                links: {a: {capacity: %s, buffer: %s, threshold: %s, method: pbs, clr: 1e-6, clr-low: 1e-3, overbook: 2}}
                """;

        assertThat(read(yaml.formatted("E3", buffer, threshold))
                        .links()
                        .get("a")
                        .at(11e6))
                .usingRecursiveComparison()
                .isEqualTo(read(yaml.formatted("11 Mbit/s", buffer, threshold))
                        .links()
                        .get("a"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            3/1         | 8          | 2: priority needs 0 (the strongest) to 7, or SETUP/HOLDING
            3/1         | 1/3        | no weaker than the set-up priority, as in 3/1, got "1/3"
            3/1         | high       | 2: priority needs 0 (the strongest)
            3/1         | [3, 1]     | as in 3/1, got a list
            y: 5        | y: high    | 3: priority needs 0 to 7, or SETUP/HOLDING, since "loss-priority" is given too
            30 s        | 30         | 9: grace needs a time from 0 to 24 h, as in "30 s", got "30"
            30 s        | 25 h       | 9: grace needs a time from 0 to 24 h
            shed        | shedd      | 10: unknown on-shrink "shedd"; did you mean "shed"?
            2 min       | 0 s        | 11: stale-after needs a time from 1 ms to 24 h
            false       | never      | 12: enforce needs true or false, got "never"
            150%        | 150        | 13: overbook needs a percentage from 100% (none) to 10000% with its sign, as in 150%
            150%        | 50%        | 13: overbook needs a percentage
            400%        | 10001%     | 14: overbook needs a percentage
            [voice]     | [vioce]    | 17: the link has no class or group "vioce"; did you mean "voice"?
            [voice]     | [outer]    | 17: group "outer" contains itself (outer > inner > outer); take it out
            [voice]     | []         | 17: group "inner" is empty
            inner:      | voice:     | 17: group "voice" has the name of a class
            90%         | 90         | 16: max-share needs a share from 0 to 1
            90%         | 10%        | 16: max-share needs at least the 20% that the group's classes reserve, got "10%"
            r: 1000     | r: -1      | 18: max-calls-per-owner needs a whole number from 0
            max-calls: 7 | calls: 7  | 20: unknown key "calls" in pbx
            """)
    void aMistakeNamesFileLineValueAndCure(String right, String wrong, String message) {
        assertThatThrownBy(() -> read(GOOD.replace(right, wrong)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("switch.yaml:", message);
    }
}
