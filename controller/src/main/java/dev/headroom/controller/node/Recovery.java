package dev.headroom.controller.node;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeSink;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.Rebuilder;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.ServiceListener;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a data folder, and works out what a start goes on with: the calls, the time and the tables. */
final class Recovery {
    private final Setup setup;
    private final Rebuilder rebuilder;
    final JournalReader.End read;
    final ServiceClock clock;
    final TableSet tables;

    /** What the operator should know. */
    final List<String> notes = new ArrayList<>();

    /** The last record, which holds what all of them have said. */
    private @Nullable Change last;

    Recovery(Setup setup, TableStore store) {
        this.setup = setup;
        TableSet given = setup.tables();
        Storage storage = setup.storage();
        rebuilder = new Rebuilder(
                Engine.withoutTables(setup.maxCalls()), given.tables().directory());
        read = JournalReader.readForRecovery(storage, change -> {
            last = change;
            if (!storage.salvage() || isNamed(change, given.tables().directory())) {
                rebuilder.accept(change);
            }
        });
        notes.addAll(read.notes());
        clock = new ServiceClock(
                setup.platform().clocks(), last == null ? null : last.node(), last == null ? 0 : last.millis());
        boolean powerCut = last != null
                && last.kind() != Change.Kind.STOPPED
                && !last.node().synced()
                && clock.hasRebootedSince(last.node());
        if (powerCut) {
            notes.add("the machine has restarted under a controller that ran without --sync");
        }
        // A member's journal is written after its replies, and may be behind the other members'.
        boolean ofMember = last != null && last.node().cluster() != 0;
        if (powerCut || ofMember || read.lost()) {
            rebuilder.noteLoss();
            notes.add("changes that were acknowledged may be lost; each owner must resync, and its Welcome says so");
        }
        tables = last == null || last.tables() == 0 ? given : choose(given, last, store, storage.salvage());
    }

    /** Makes a service of it. */
    Service finish(ChangeSink changes, ServiceListener listener) {
        try {
            return rebuilder.finish(tables, clock.nowMillis(), setup.operators(), changes, listener);
        } catch (BadInputException e) {
            throw new BadInputException(UserText.plain(setup.storage().folder().toString()) + ": " + e.getMessage());
        }
    }

    /** A call on a link or of a class that only a damaged batch has named can be placed in no tables. */
    private static boolean isNamed(Change change, Directory assumed) {
        Directory names = change.tables() == 0 ? assumed : change.directory();
        CallPath path = change.path();
        return !change.kind().hasPath()
                || IntStream.range(0, path.length())
                        .allMatch(hop -> path.link(hop) < names.links().size()
                                && (path.trafficClass(hop) == CallPath.SIGNALLED
                                        || path.trafficClass(hop)
                                                < names.classes().size()));
    }

    private TableSet choose(TableSet given, Change journal, TableStore store, boolean salvage) {
        if (journal.tables() == given.fingerprint()) {
            return given;
        }
        String earlier = TableStore.name(journal.tables());
        if (journal.node().startTables() == given.fingerprint()) {
            try {
                TableSet reloaded = store.readCopy(journal.tables(), journal.tablesFile());
                notes.add(UserText.plain("the tables " + earlier + ", reloaded from " + reloaded.file()
                        + ", stay in force, since " + given.file() + " has not changed since the last start"));
                return reloaded;
            } catch (BadInputException e) {
                String trouble = "the stored copy of the tables in force, " + earlier + ", cannot be read ("
                        + e.getMessage() + ")";
                if (!salvage) {
                    throw new BadInputException(trouble
                            + UserText.plain("; start with those tables, which came from " + journal.tablesFile())
                            + ", or once with --salvage to use the ones on the command line");
                }
                notes.add(trouble);
            }
        }
        notes.add(UserText.plain("the tables " + TableStore.name(given.fingerprint()) + " of " + given.file()
                + ", on the command line, are now in force in place of " + earlier));
        return given;
    }
}
