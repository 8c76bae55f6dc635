package dev.headroom.harness.verify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.harness.TestLinks;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.OnOff;
import org.junit.jupiter.api.Test;

class AutoOnRandomLinksTest {
    @Test
    void aSmallSweepMissesNoTarget() {
        LinkSweep sweep = LinkSweep.run(5, TestLinks.effort(9003, 60));

        assertThat(sweep.failures()).isEmpty();
        assertThat(sweep.worstRatio()).as("some probe is near its target").isGreaterThan(0.3);
    }

    @Test
    void aClassAloneGetsItsExactLimitWhileOthersAreIdle() {
        Link link = TestLinks.link(
                150e6, 24e6, 1e-9, new Method.Auto(), new Constant(2e6), new OnOff(3e6, 1, 8), new OnOff(20e6, 0.1, 1));

        assertThat(TestLinks.limit(link, 1)).isEqualTo(267);
    }

    @Test
    void aTableThatMissesItsTargetIsNotCertified() {
        Link link = TestLinks.link(
                150e6, 24e6, 1e-9, new Method.Sustained(0.09), new OnOff(3e6, 1, 8), new OnOff(20e6, 1, 8));

        assertThat(BoundaryVerdicts.of(TestLinks.alone(link), 3, TestLinks.effort(1, 20))
                        .verdict())
                .isEqualTo(Verdict.MISSED);
    }
}
