package dev.headroom.fuzz;

import dev.headroom.controller.journal.Generation;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.Rebuilder;
import dev.headroom.protocol.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/** A journal's file, whose checksums are put right. A controller that starts from it must serve without any error. */
public final class JournalTarget {
    private static final int BATCH_MAGIC = 0xB7_4A_52_48;
    private static final int CHECKSUM_OFFSET = 4;
    private static final int LENGTH_OFFSET = 8;
    private static final int HEAD_BYTES = 28;
    private static final Path DATA = Path.of("data");
    private static final Generation FIRST = new Generation(DATA.resolve("journal/0000000001"), 1);

    private JournalTarget() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        Files.createDirectories(FIRST.folder());
        Files.write(FIRST.file(), sealed(input.clone()));
        boolean salvage = input.length % 2 == 0;
        Rebuilder rebuilder = Controller.rebuilder(Controller.TABLES);
        Controller started;
        try {
            JournalReader.readForRecovery(new Storage(DATA, false, 0, 0, salvage), rebuilder);
            started = new Controller(rebuilder, Controller.TABLES);
        } catch (BadInputException expected) {
            return;
        }
        started.serve(Seeds.conversation());
    }

    /** The length of the batch that starts here, or 0. */
    static int batchLength(byte[] file, int at) {
        ByteBuffer bytes = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
        int length = at + HEAD_BYTES <= file.length && bytes.getInt(at) == BATCH_MAGIC
                ? bytes.getInt(at + LENGTH_OFFSET)
                : 0;
        return length > HEAD_BYTES && length <= file.length - at ? length : 0;
    }

    private static byte[] sealed(byte[] file) {
        for (int at = 0; at < file.length; at += Math.max(1, batchLength(file, at))) {
            if (batchLength(file, at) > 0) {
                CRC32C checksum = new CRC32C();
                checksum.update(file, at + LENGTH_OFFSET, batchLength(file, at) - LENGTH_OFFSET);
                ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN).putInt(at + CHECKSUM_OFFSET, (int)
                        checksum.getValue());
            }
        }
        return file;
    }
}
