package dev.headroom.harness.soak;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.headroom.controller.node.ControllerServer;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoadClientsTest {
    @TempDir
    Path folder;

    @Test
    void aConnectionThatWasLostIsFoundThoughAllAnswersAreRight() throws IOException {
        Tables tables = Precompute.build(SoakedController.configuration(), Progress.SILENT);
        ControllerServer first = ControllerServer.start(tables, folder.resolve("first"), 0, 10_000);
        // It only admits, so an empty controller gives the same answers.
        CallWindow window = new CallWindow("owner", 0, 10_000);
        try (LoadClients clients = new LoadClients(first.address(), List.of(window))) {
            int port = first.address().getPort();
            try (first) {
                clients.checkUndisturbed();
            }
            try (ControllerServer second = ControllerServer.start(tables, folder.resolve("second"), port, 10_000)) {
                assertThat(second.address().getPort()).isEqualTo(port);
                assertThatIOException().isThrownBy(clients::checkUndisturbed).withMessageContaining("dropped a client");
            }
        }
    }
}
