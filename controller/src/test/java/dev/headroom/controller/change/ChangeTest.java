package dev.headroom.controller.change;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A record that passes its batch's checksum may still make no sense. It must end the reading, and never reach a service. */
class ChangeTest {
    private static final int KIND_OF_A_CALL_EVENT = 18;
    private static final int KIND_OF_A_PATH_EVENT = 28;

    private static byte[] record(Consumer<ChangeWriter> write) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        write.accept(new ChangeWriter((record, length) -> bytes.write(record.byteArray(), 0, length)));
        return bytes.toByteArray();
    }

    private static byte[] admitted(int owner) {
        return record(out ->
                out.path(Change.Kind.ADMITTED, owner, 1, 0, CallPath.of(0, 0), Outcome.ADMITTED, Outcome.NO_LINK));
    }

    private static byte[] tables(String... links) {
        return record(out -> out.tables(1, "", new Directory(List.of(links), List.of("voice"))));
    }

    private static byte[] with(byte[] record, int at, int value) {
        record[at] = (byte) value;
        return record;
    }

    private static boolean reads(byte[] record) {
        // More bytes follow, as in a reader's window.
        return new Change().readAll(new UnsafeBuffer(Arrays.copyOf(record, 1000)), 0, record.length, 0, change -> {});
    }

    static Stream<Named<byte[]>> senseless() {
        byte[] twins = tables("a", "b");
        byte[] owner = record(out -> out.owner(Owner.named(0, 0, "switch-a")));
        return Stream.of(
                Named.of("an unknown kind", with(admitted(0), KIND_OF_A_PATH_EVENT, 200)),
                Named.of("an unknown outcome", with(admitted(0), KIND_OF_A_PATH_EVENT + 1, 200)),
                Named.of(
                        "an admit without a path",
                        with(
                                record(out -> out.call(Change.Kind.RELEASED, 0, 1)),
                                KIND_OF_A_CALL_EVENT,
                                Change.Kind.ADMITTED.code())),
                Named.of("a mark that is about a call", record(out -> out.mark(Change.Kind.RELEASED, 0))),
                Named.of("a cut path", Arrays.copyOf(admitted(0), admitted(0).length - 5)),
                Named.of("a call of too high an owner", admitted(Limits.MAX_OWNERS)),
                Named.of("too high an owner", record(out -> out.owner(Owner.named(Limits.MAX_OWNERS, 0, "a")))),
                Named.of("a name that runs past the end", Arrays.copyOf(owner, owner.length - 1)),
                Named.of("too long an owner's name", record(out -> out.owner(Owner.named(0, 0, "x".repeat(65))))),
                Named.of("too long a link's name", tables("x".repeat(65))),
                Named.of(
                        "two links of one name",
                        with(twins, new String(twins, StandardCharsets.ISO_8859_1).indexOf('b'), 'a')));
    }

    @ParameterizedTest
    @MethodSource("senseless")
    void aSenselessRecordEndsTheReading(byte[] record) {
        assertThat(reads(record)).isFalse();
    }

    @Test
    void soundRecordsAreRead() {
        assertThat(List.of(admitted(Limits.MAX_OWNERS - 1), tables("a", "x".repeat(64))))
                .allMatch(ChangeTest::reads);
    }
}
