package dev.headroom.controller.change;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import org.junit.jupiter.api.Test;

class ChangeWriterTest {
    @Test
    void aSnapshotOfDescriptorsFitsTheRoomThatIsSetAsideForIt() {
        CallPath path = CallPath.of(0, CallPath.SIGNALLED).add(1, CallPath.SIGNALLED);
        path.descriptor().tokenBucket(125_000, 1696, 0).maxPacketBytes(1500);
        long[] written = {0};

        new ChangeWriter((record, length) -> written[0] += length)
                .path(Change.Kind.RESTATED, 0, 1, 0, path, Outcome.ADMITTED, Outcome.NO_LINK);

        // The one byte more is a share of its batch's head.
        assertThat(ChangeWriter.restatedBytes(1, 2, 1, 0, 0)).isEqualTo(written[0] + 1);
    }
}
