package dev.headroom.precompute.input.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.recording.ReadOptions;
import dev.headroom.precompute.input.recording.Recording;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packing;
import dev.headroom.precompute.traffic.TrafficClass;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FitTest {
    @TempDir
    Path folder;

    private Fit fit(DoubleStream frameBytes, double clr) throws IOException {
        Path file = Files.write(
                folder.resolve("it's.dat"), frameBytes.mapToObj(String::valueOf).toList());
        return Fit.of(
                Recording.read(
                        file, new ReadOptions(8.0, 100.0, null, null, null, Packing.CELLS, null, true), warning -> {}),
                file.toString(),
                clr);
    }

    private Configuration pasted(Fit fit) throws IOException {
        String classes = fit.classes().entrySet().stream()
                .map(entry -> "  " + entry.getKey() + ": " + entry.getValue() + "\n")
                .collect(Collectors.joining());
        return Configuration.read(Files.writeString(
                folder.resolve("pasted.yaml"),
                "classes:\n" + classes + "links: {l: {capacity: OC-3, buffer: 1 ms, clr: 1e-6}}"));
    }

    @Test
    void anOnOffSourceIsFoundAgainAndEveryProposalCanBePasted() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        Fit fit = fit(
                DoubleStream.iterate(
                                0, bytes -> random.nextDouble() < (bytes > 0 ? 0.02 : 0.005) ? 1060 - bytes : bytes)
                        .limit(200_000),
                1e-4);
        List<TrafficClass> classes = pasted(fit).classes();
        OnOff found = (OnOff) classes.get(1).traffic();

        assertThat(found.peakBps()).isCloseTo(848_000, withinPercentage(5));
        assertThat(found.meanOnSeconds()).isCloseTo(0.5, withinPercentage(15));
        assertThat(found.meanOffSeconds()).isCloseTo(2, withinPercentage(15));
        assertThat(classes.get(0).traffic().meanBps()).isCloseTo(fit.meanBps(), withinPercentage(1e-6));
        assertThat(classes.get(classes.size() - 1).traffic().meanBps()).isCloseTo(fit.meanBps(), withinPercentage(0.1));
        assertThat(fit.warnings()).isEmpty();
    }

    @Test
    void aContractsBurstIsThatOfTheRecordingAndAPoorOrShortFitIsWarnedOf() throws IOException {
        // Ten frames of 100 cells in every thousand; the rest have 1.
        Fit fit = fit(IntStream.range(0, 5000).mapToDouble(frame -> frame % 1000 < 10 ? 5300 : 53), 1e-9);

        assertThat(fit.contracts())
                .isNotEmpty()
                .allSatisfy(contract -> assertThat(contract.mbs()).isBetween(1000L, 1002L));
        assertThat(fit.warnings())
                .anyMatch(warning -> warning.contains("describes it badly"))
                .anyMatch(warning -> warning.contains("too short"));
    }
}
