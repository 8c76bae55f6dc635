package dev.headroom.controller.journal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalTest {
    @Test
    void aSnapshotOfDescriptorsFitsTheRoomThatIsSetAsideForIt(@TempDir Path folder) {
        int calls = 5000;
        CallPath path = CallPath.of(0, CallPath.SIGNALLED).add(1, CallPath.SIGNALLED);
        path.descriptor().tokenBucket(125_000, 1696, 0).maxPacketBytes(1500);
        try (Journal journal =
                new Journal(Storage.in(folder), new JournalReader.End(0, 0, 0, List.of()), 1 << 20, 1 << 20)) {
            long before = journal.room();
            for (int call = 0; call < calls; call++) {
                journal.path(JournalEntry.Kind.RESTATED, 0, call, 0, path, Outcome.ADMITTED, Outcome.NO_LINK);
            }
            journal.commit();

            long setAside = Journal.snapshotBytes(calls, 2L * calls, calls);
            assertThat(before - journal.room()).isBetween(setAside - calls, setAside);
        }
    }
}
