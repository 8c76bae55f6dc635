package dev.headroom.fuzz;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.LinkView;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.List;

/** A table file, whose checksum is put right. Tables that load must then decide without any error. */
public final class TablesTarget {
    private static final int CHECKSUM_BYTES = 32;
    private static final int CALLS = 24;
    private static final List<Descriptor> DESCRIPTORS = List.of(
            new Descriptor().cbr(170),
            new Descriptor().vbr(true, 4000, 500, 100).cdvtNanos(250_000),
            new Descriptor().tokenBucket(8000, 3000, 64_000).maxPacketBytes(200),
            new Descriptor().ubr(10));

    private TablesTarget() {}

    public static void fuzzerTestOneInput(byte[] input) throws NoSuchAlgorithmException {
        int end = Math.max(0, input.length - CHECKSUM_BYTES);
        byte[] file = Arrays.copyOf(input, end + CHECKSUM_BYTES);
        byte[] checksum = MessageDigest.getInstance("SHA-256").digest(Arrays.copyOf(input, end));
        System.arraycopy(checksum, 0, file, end, CHECKSUM_BYTES);
        Tables tables;
        try {
            tables = TableFile.decode(file, "input");
        } catch (BadInputException expected) {
            return;
        }
        decide(tables);
        new Controller(TableSet.of(tables)).serve(Seeds.conversation());
    }

    private static void decide(Tables tables) {
        Engine engine = new Engine(tables, CALLS);
        for (int call = 0; call < CALLS; call++) {
            int link = call / 2 % Math.max(1, tables.links().size());
            CallPath path = CallPath.of(link, call < CALLS / 2 ? call % 3 : CallPath.SIGNALLED);
            path.descriptor().copyOf(DESCRIPTORS.get(call % DESCRIPTORS.size()));
            engine.admit(0, call, path);
            engine.modify(0, call / 2, path);
            LinkView view = engine.link(link);
            if (call % 5 == 0 && view != null) {
                engine.rates().setCapacity(link, (long) (view.capacityBps() * 0.6));
                engine.rates().settle();
            }
        }
        for (int call = 0; call < CALLS; call++) {
            engine.release(0, call);
        }
    }
}
