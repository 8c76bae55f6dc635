package dev.headroom.controller.journal;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.Owners;
import dev.headroom.controller.sbe.CallAdmittedEncoder;
import dev.headroom.controller.sbe.CallReleasedEncoder;
import dev.headroom.controller.sbe.MessageHeaderEncoder;
import dev.headroom.controller.sbe.OwnerAddedEncoder;
import dev.headroom.controller.sbe.TablesLoadedEncoder;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import dev.headroom.protocol.wire.PathCodec;
import java.io.Closeable;
import java.nio.file.Path;
import org.agrona.CloseHelper;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * Records every change to the engine. Changes gather in a batch until {@link #commit}, after which they outlive the
 * process. For one thread.
 */
public final class Journal implements Closeable {
    /** A batch is committed early at this size, which leaves room for the largest record. */
    private static final int FULL_BATCH_BYTES = 64 * 1024;

    private final FolderLock lock;
    private final BatchLog log;
    private final UnsafeBuffer batch;
    private final MessageHeaderEncoder header = new MessageHeaderEncoder();
    private final CallAdmittedEncoder admitted = new CallAdmittedEncoder();
    private final CallReleasedEncoder released = new CallReleasedEncoder();
    private final PathCodec paths = new PathCodec();
    private int end = BatchLog.RECORDS_OFFSET;

    private Journal(FolderLock lock, BatchLog log) {
        this.lock = lock;
        this.log = log;
        this.batch = log.buffer();
    }

    /** Opens or starts the journal in a data folder, and puts its live calls into a new engine for these tables. */
    public static Journal recover(Path folder, Tables tables, Engine engine, Owners owners) {
        FolderLock lock = FolderLock.take(folder);
        BatchLog log = null;
        try {
            log = new BatchLog(folder.resolve("journal"));
            new Recovery(folder, tables.directory(), engine, owners).run(log);
            Journal journal = new Journal(lock, log);
            journal.tablesLoaded(tables);
            return journal;
        } catch (RuntimeException e) {
            CloseHelper.quietCloseAll(log, lock);
            if (e instanceof BadInputException) {
                throw e;
            }
            throw new BadInputException(UserText.plain(folder + ": the journal cannot be read (" + e.getMessage())
                    + "); restore the folder from a copy, or move it away to start with no calls");
        }
    }

    public void ownerAdded(String name) {
        recorded(new OwnerAddedEncoder()
                .wrapAndApplyHeader(batch, end, header)
                .name(name)
                .limit());
    }

    public void admitted(int owner, long callId, CallPath path) {
        recorded(paths.write(
                path,
                batch,
                admitted.wrapAndApplyHeader(batch, end, header)
                        .callId(callId)
                        .owner(owner)
                        .limit()));
    }

    public void released(int owner, long callId) {
        recorded(released.wrapAndApplyHeader(batch, end, header)
                .callId(callId)
                .owner(owner)
                .limit());
    }

    /** Appends the changes recorded so far. Call it before any reply to them is sent. */
    public void commit() {
        if (end > BatchLog.RECORDS_OFFSET) {
            log.append(end);
            end = BatchLog.RECORDS_OFFSET;
        }
    }

    private void tablesLoaded(Tables tables) {
        TablesLoadedEncoder loaded =
                new TablesLoadedEncoder().wrapAndApplyHeader(batch, end, header).tables(TableFile.fingerprint(tables));
        TablesLoadedEncoder.LinksEncoder links =
                loaded.linksCount(tables.links().size());
        tables.links().forEach(link -> links.next().name(link.name()));
        TablesLoadedEncoder.ClassesEncoder classes =
                loaded.classesCount(tables.classes().size());
        tables.classes().forEach(entry -> classes.next().name(entry.name()));
        recorded(loaded.limit());
        commit();
    }

    private void recorded(int newEnd) {
        end = newEnd;
        if (end >= FULL_BATCH_BYTES) {
            commit();
        }
    }

    @Override
    public void close() {
        CloseHelper.closeAll(log, lock);
    }
}
