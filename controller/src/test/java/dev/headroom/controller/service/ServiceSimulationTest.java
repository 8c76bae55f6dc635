package dev.headroom.controller.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.change.Change;
import dev.headroom.protocol.Outcome;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServiceSimulationTest {
    /** The commands of all seeds together; -Dheadroom.commands=1000000000 gives the long run. */
    private static final long COMMANDS = Long.getLong("headroom.commands", 4_000_000);

    private static final int SEEDS = 2;

    @Test
    void theServiceNeverDiffersFromTheReferenceModel() {
        LongStream.rangeClosed(1, SEEDS).parallel().forEach(seed -> {
            ServiceSimulation simulation = new ServiceSimulation(seed, false, true);
            simulation.run(COMMANDS / SEEDS);

            assertThat(simulation.seen)
                    .containsKeys(
                            "reloaded",
                            "reload refused",
                            "restarted",
                            "resynced",
                            "resync took pages",
                            "fenced",
                            "lightened",
                            "pushed",
                            Change.Kind.PREEMPTED,
                            Change.Kind.DISPLACED,
                            Change.Kind.SHED,
                            Change.Kind.WOULD_REFUSE,
                            Change.Kind.RATE,
                            Outcome.RENEWED,
                            Outcome.OWNER_LIMIT,
                            Outcome.ADMITTED,
                            Outcome.ALREADY_ADMITTED,
                            Outcome.MODIFIED,
                            Outcome.ID_IN_USE,
                            Outcome.NO_CELL_RATE,
                            Outcome.CALL_LIMIT,
                            Outcome.CLASS_LIMIT,
                            Outcome.CALL_TABLE_FULL,
                            Outcome.LINK_DRAINING,
                            Outcome.DISK_FULL);
        });
    }

    @ParameterizedTest
    @CsvSource({"3, true", "4, false"})
    void aTwinThatIsRestoredAtRandomMomentsGivesTheSameBytes(long seed, boolean withModel) {
        ServiceSimulation simulation = new ServiceSimulation(seed, true, withModel);
        simulation.run(1_000_000);

        assertThat(simulation.seen)
                .containsKeys(
                        "twin restored in a reload",
                        "twin restored in a report",
                        "twin restored in a change of rate",
                        "reloaded",
                        "resync took pages",
                        Outcome.NO_CELL_RATE,
                        Outcome.DISK_FULL);
    }
}
