package dev.headroom.controller.ledger;

import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.nio.file.Path;

/** Tables as a controller holds them: with the name that status gives them, and the file that they came from. */
public record TableSet(Tables tables, long fingerprint, String file) {
    public static TableSet of(Tables tables) {
        return new TableSet(tables, TableFile.fingerprint(tables), "");
    }

    public static TableSet read(Path file) {
        Tables tables = TableFile.read(file);
        return new TableSet(
                tables,
                TableFile.fingerprint(tables),
                file.toAbsolutePath().normalize().toString());
    }
}
