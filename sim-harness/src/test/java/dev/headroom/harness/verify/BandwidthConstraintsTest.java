package dev.headroom.harness.verify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.engine.Engine;
import dev.headroom.harness.TestLinks;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The manual's groups, on a link that takes 300 calls of voice, 30 of video, 60 of conference or 100 of data. */
class BandwidthConstraintsTest {
    private static final String MAM = "ct2: {classes: [voice], max-share: 30%},"
            + " ct1: {classes: [video, conference], max-share: 50%}, ct0: {classes: [data], max-share: 40%}";
    private static final String DOLLS =
            "bc2: {classes: [voice], max-share: 30%}, bc1: {classes: [bc2, video, conference], max-share: 80%}";

    private long lastId;

    private static Engine engine(String groups) {
        String classes = """
                {voice: {model: constant, peak: 100 kbit/s}, video: {model: constant, peak: 1 Mbit/s},
                 conference: {model: constant, peak: 500 kbit/s}, data: {model: constant, peak: 300 kbit/s}}""";
        String link = "{capacity: 30 Mbit/s, buffer: 10 ms, clr: 1e-6, method: peak, groups: {" + groups + "}}";
        return new Engine(Precompute.build(TestLinks.alone(TestLinks.link(classes, link)), Progress.SILENT), 1000);
    }

    /** Offers each class in turn until it is refused, and gives its calls and the refusal. */
    private List<String> fill(Engine engine, String... classes) {
        return Stream.of(classes)
                .map(name -> {
                    CallPath path = engine.directory().path(List.of("link"), name);
                    int calls = 0;
                    while (engine.admit(0, ++lastId, path) == Outcome.ADMITTED) {
                        calls++;
                    }
                    return calls + " " + engine.ask(path).label();
                })
                .toList();
    }

    @Test
    void underMaximumAllocationNoTypeUsesWhatAnotherLeaves() {
        assertThat(fill(engine(MAM), "data", "video", "conference", "voice"))
                .containsExactly("40 class-limit", "15 class-limit", "0 class-limit", "30 no-cell-rate");
        assertThat(fill(engine(MAM), "voice", "conference")).containsExactly("90 class-limit", "30 class-limit");
    }

    @Test
    void anOuterDollUsesWhatTheInnerOnesLeave() {
        assertThat(fill(engine(DOLLS), "voice", "video", "data"))
                .containsExactly("90 class-limit", "15 class-limit", "20 no-cell-rate");
        assertThat(fill(engine(DOLLS), "video", "voice")).containsExactly("24 class-limit", "0 class-limit");
        assertThat(fill(engine(DOLLS), "data")).containsExactly("100 no-cell-rate");
    }

    @Test
    void aGroupCountsAClassOnceHoweverOftenItHoldsIt() {
        assertThat(fill(engine("a: {classes: [voice, data]}, b: {classes: [a, voice], max-calls: 7}"), "voice", "data"))
                .containsExactly("7 class-limit", "0 class-limit");
    }
}
