package dev.headroom.protocol.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Priority;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableFileTest {
    private static final int CHECKSUM_BYTES = 32;

    /** What serves lower rates lies within this much of the sample's end. */
    private static final int SHRINKING_BYTES = 2000;

    @TempDir
    Path folder;

    static Tables sample() {
        return sample(1500, true);
    }

    private static Tables sample(int mtuBytes, boolean ownTargets) {
        char[] shares = new char[ownTargets ? BurstTable.TIMES * BurstTable.TIMES * BurstTable.EXPONENTS : 0];
        Arrays.fill(shares, (char) 40_000);
        BurstTable bursts = new BurstTable(shares);
        Rule grid = new Rule.Grid(List.of(new Rule.Row(new long[] {100, 90}, new long[][] {{10, 5}, {1, 9}})));
        Signalling signalling = new Signalling(
                1e-9,
                0.01,
                List.of(List.of(new Signalling.Sum(
                        new double[] {1, 2}, 3, 4, 5, 6, ownTargets ? 8 : 0, ownTargets ? 9 : 0, 7))),
                new ContractGrid(
                        new double[] {0.5},
                        new double[] {0.25},
                        new double[ContractGrid.COLUMNS],
                        bursts,
                        ownTargets ? 3 : 0),
                new long[2][ContractGrid.COLUMNS],
                mtuBytes,
                ownTargets ? Signalling.Promise.TO_ALL : Signalling.Promise.TO_THOSE_THAT_ASK,
                new int[] {0, ownTargets ? 7 : 0},
                ownTargets ? 1.5 : 1,
                0);
        List<Detail> details = List.of(
                new Detail.Text("basis", "a test"),
                new Detail.Figure("clr", 1e-9),
                new Detail.Sheet("loss", List.of("calls", "clr"), List.of(new double[] {1, 0.5})));
        return new Tables(
                List.of(
                        new Tables.ClassEntry("voice", "quiet", 22_400),
                        new Tables.ClassEntry("vidéo", "loud", 4e6, ownTargets ? new Priority(3, 1) : null)),
                List.of(new Tables.LinkEntry("east", 0), new Tables.LinkEntry("west", 0)),
                List.of(new LinkTable(
                        "auto",
                        149.76e6,
                        500,
                        List.of(0, 1),
                        List.of(LinkTable.Quota.NONE, new LinkTable.Quota(9, 2)),
                        List.of(
                                new Rule.Count(new int[] {20, 110}),
                                grid,
                                new Rule.Frontier(new long[] {3, 0}, new long[] {0, 2}, 10, new long[] {50, 20})),
                        signalling,
                        details,
                        ownTargets ? policy() : LinkPolicy.DEFAULT,
                        ownTargets ? ReducedTableTest.everyShape() : null)),
                ownTargets ? new OwnerLimits(Map.of("pbx", 500, "gateway", 0), 10_000) : OwnerLimits.NONE);
    }

    private static LinkPolicy policy() {
        Shares shares = new Shares(
                List.of(Shares.OfClass.ANY, new Shares.OfClass(9, 0.5, 0.02)),
                List.of(new Shares.Group("all", List.of(0, 1), 100, 0.9)));
        List<LinkPolicy.Sending> sending =
                List.of(new LinkPolicy.Sending(1.5, 15e3, 4e8, 0.5), new LinkPolicy.Sending(1, 4e6, 1e12, 20));
        return new LinkPolicy(false, true, 30_000, 60_000, 1.5, sending, shares.caps(at -> 20 + 90 * at), shares);
    }

    @Test
    void whatIsWrittenIsReadBack() throws IOException {
        Path file = folder.resolve("switch.tables");
        Files.writeString(file, "older");
        TableFile.write(sample(), file);

        assertThat(TableFile.read(file)).usingRecursiveComparison().isEqualTo(sample());
        assertThat(folder.toFile().list()).containsExactly("switch.tables");
    }

    @ParameterizedTest
    @CsvSource({"1, 0, false", "2, 1500, true"})
    void aStoredFileOpensWholeAndKeepsItsFingerprint(int version, int mtuBytes, boolean ownTargets) throws IOException {
        try (InputStream stored = getClass().getResourceAsStream("/table-format-" + version + ".bin")) {
            byte[] file = stored.readAllBytes();
            Tables tables = TableFile.decode(file, "stored");
            assertThat(tables).usingRecursiveComparison().isEqualTo(sample(mtuBytes, ownTargets));
            assertThat(TableFile.fingerprint(tables))
                    .isEqualTo(ByteBuffer.wrap(file).getLong(file.length - CHECKSUM_BYTES));
        }
    }

    @Test
    void everyChangedByteAndEveryCutIsRefused() {
        byte[] good = TableFile.encode(sample(1500, false));
        for (int at = 0; at < good.length; at++) {
            byte[] changed = good.clone();
            changed[at] ^= 0x40;
            byte[] cut = Arrays.copyOf(good, at);
            assertThatThrownBy(() -> TableFile.decode(changed, "t")).isInstanceOf(BadInputException.class);
            assertThatThrownBy(() -> TableFile.decode(cut, "t")).hasMessageContaining("headroom precompute");
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {-1, Double.NaN, Double.POSITIVE_INFINITY})
    void aCapacityThatCannotBeIsRefusedInTablesThatDoNotShrinkToo(double capacityBps) {
        byte[] file = TableFile.encode(sample(0, false));
        ByteBuffer bytes = ByteBuffer.wrap(file);
        int end = file.length - CHECKSUM_BYTES;
        bytes.putDouble(
                IntStream.range(0, end)
                        .filter(at -> bytes.getDouble(at) == 149.76e6)
                        .findFirst()
                        .orElseThrow(),
                capacityBps);
        System.arraycopy(TableFile.checksum(file, end), 0, file, end, CHECKSUM_BYTES);

        assertThatThrownBy(() -> TableFile.decode(file, "t")).hasMessageContaining("capacity is out of range");
    }

    @Test
    void aNewerFileSaysToUpgrade() {
        byte[] file = TableFile.encode(sample());
        ByteBuffer.wrap(file).putInt(8, TableFile.VERSION + 1);

        assertThatThrownBy(() -> TableFile.decode(file, "t")).hasMessageContainingAll("newer", "upgrade");
    }

    @Property(tries = 2000, seed = "1")
    void nonsenseUnderAValidChecksumGivesACleanErrorOrValidTables(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        boolean shrinks = random.nextBoolean();
        byte[] file = TableFile.encode(sample(1500, shrinks));
        int end = file.length - CHECKSUM_BYTES;
        file[random.nextInt(shrinks ? end - SHRINKING_BYTES : 12, end)] = (byte) random.nextInt();
        System.arraycopy(TableFile.checksum(file, end), 0, file, end, CHECKSUM_BYTES);

        Throwable thrown = catchThrowable(() -> TableFile.decode(file, "t").tables().stream()
                .filter(LinkTable::canShrink)
                .forEach(table -> table.at(0.7 * table.capacityBps())));
        assertThat(thrown == null || thrown instanceof BadInputException)
                .as("%s", thrown)
                .isTrue();
    }
}
