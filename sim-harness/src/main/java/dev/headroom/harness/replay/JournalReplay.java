package dev.headroom.harness.replay;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.service.Rebuilder;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.RateSetting;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.table.Tables;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A journal's decisions, taken again under given tables. Each is judged against the calls that were really up at the
 * time, since a call that was refused then has no end on record.
 *
 * @param differences the first {@value #MOST_LISTED} of them
 */
public record JournalReplay(
        long decisions,
        long differing,
        long newlyAdmitted,
        long newlyRefused,
        List<Difference> differences,
        List<String> notes) {
    private static final int MOST_LISTED = 10_000;

    public record Difference(long millis, String owner, CallId callId, CallSpec call, Outcome recorded, Outcome now) {}

    public static JournalReplay run(Path folder, Tables tables) {
        // A first pass sizes the call table; the second could otherwise meet a limit that the controller did not have.
        int[] liveAndMost = new int[2];
        JournalReader.readHistory(folder, entry -> {
            liveAndMost[0] = switch (entry.kind()) {
                case SNAPSHOT_BEGUN -> 0;
                case ADMITTED, DECLARED, RESTATED -> liveAndMost[0] + 1;
                default -> liveAndMost[0];
            };
            liveAndMost[1] = Math.max(liveAndMost[1], liveAndMost[0]);
        });
        Judge judge = new Judge(new Engine(tables, (int) Math.min(Limits.MAX_CALLS, 2L * liveAndMost[1] + 1024)));
        List<String> notes = JournalReader.readHistory(folder, judge).notes();
        return new JournalReplay(
                judge.decisions, judge.differing, judge.newlyAdmitted, judge.newlyRefused, judge.differences, notes);
    }

    private static final class Judge implements Consumer<Change> {
        private final Engine engine;
        private final Rebuilder rebuilder;
        private final List<Difference> differences = new ArrayList<>();

        private boolean knowsAllCalls;
        private long decisions;
        private long differing;
        private long newlyAdmitted;
        private long newlyRefused;

        Judge(Engine engine) {
            this.engine = engine;
            rebuilder = new Rebuilder(engine, engine.directory());
        }

        @Override
        public void accept(Change entry) {
            knowsAllCalls |= entry.kind() == Change.Kind.SNAPSHOT_COMPLETE;
            Outcome now = switch (entry.kind()) {
                case ADMITTED, REFUSED -> admitAgain(entry);
                case MODIFIED, MODIFY_REFUSED ->
                    engine.askModify(entry.ownerNumber(), entry.callId(), rebuilder.pathOf(entry));
                default -> null;
            };
            if (now != null && knowsAllCalls) {
                compare(entry, now);
            }
            if (entry.kind() == Change.Kind.RATE) {
                follow(entry);
            } else {
                rebuilder.accept(entry);
            }
        }

        /** Gives a link the rate that it had left for calls. It sheds none, since the journal says which were shed. */
        private void follow(Change entry) {
            List<String> recorded = entry.directory().links();
            int link = entry.link() < recorded.size()
                    ? engine.directory().links().indexOf(recorded.get(entry.link()))
                    : -1;
            if (link >= 0 && engine.link(link) != null) {
                engine.rates()
                        .set(
                                link,
                                new RateSetting(
                                        entry.rate().capacityBps(), entry.rate().backgroundBps(), false));
                engine.rates().settle();
            }
        }

        /** Refusals that the tables had no part in are left out. */
        private @Nullable Outcome admitAgain(Change entry) {
            if (entry.outcome() == Outcome.CALL_TABLE_FULL
                    || entry.outcome() == Outcome.OWNER_LIMIT
                    || entry.outcome() == Outcome.ID_IN_USE) {
                return null;
            }
            Outcome outcome = engine.ask(rebuilder.pathOf(entry));
            return outcome == Outcome.FITS ? Outcome.ADMITTED : outcome;
        }

        private void compare(Change entry, Outcome now) {
            decisions++;
            if (now != entry.outcome()) {
                boolean wasUp = !entry.outcome().isRefusal();
                boolean isUp = now == Outcome.ADMITTED || now == Outcome.MODIFIED;
                newlyAdmitted += isUp && !wasUp ? 1 : 0;
                newlyRefused += wasUp && !isUp ? 1 : 0;
                if (++differing <= MOST_LISTED) {
                    differences.add(new Difference(
                            entry.millis(),
                            entry.owner().name(),
                            new CallId(entry.callId(), entry.callText()),
                            CallSpec.of(entry.path(), entry.directory()),
                            entry.outcome(),
                            now));
                }
            }
        }
    }
}
