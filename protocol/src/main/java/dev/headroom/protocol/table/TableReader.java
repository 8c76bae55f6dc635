package dev.headroom.protocol.table;

import dev.headroom.protocol.Priority;
import dev.headroom.protocol.UserText;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads what {@link TableWriter} wrote. No count is trusted further than the bytes that are left. */
final class TableReader {
    private final ByteBuffer in;
    private final int version;

    TableReader(ByteBuffer in, int version) {
        this.in = in;
        this.version = version;
    }

    Tables tables() {
        Tables tables = new Tables(
                list(() -> new Tables.ClassEntry(text(), text(), in.getDouble(), version < 2 ? null : priority())),
                list(() -> new Tables.LinkEntry(text(), in.getInt())),
                list(() -> new LinkTable(
                        text(),
                        in.getDouble(),
                        in.getInt(),
                        list(in::getInt),
                        list(() -> new LinkTable.Quota(in.getInt(), in.getInt())),
                        list(this::rule),
                        optional(this::signalling),
                        list(this::detail),
                        version < 2 ? LinkPolicy.DEFAULT : policy(),
                        version < 2 ? null : optional(() -> new ShrinkingReader(this, in).shrinking()))),
                version < 2 ? OwnerLimits.NONE : owners());
        if (in.hasRemaining()) {
            throw new IllegalArgumentException("bytes are left over");
        }
        return tables;
    }

    private @Nullable Priority priority() {
        return list(() -> {
                    int setup = in.get();
                    int holding = in.get();
                    if (!Priority.isValid(setup, holding)) {
                        throw new IllegalArgumentException("priority " + setup + "/" + holding + " cannot be");
                    }
                    return new Priority(setup, holding);
                })
                .stream()
                .findFirst()
                .orElse(null);
    }

    private LinkPolicy policy() {
        return new LinkPolicy(
                in.get() != 0,
                in.get() != 0,
                in.getInt(),
                in.getInt(),
                in.getDouble(),
                list(() -> new LinkPolicy.Sending(in.getDouble(), in.getDouble(), in.getDouble(), in.getDouble())),
                list(() -> new LinkPolicy.Cap(text(), longs(), in.getLong())),
                new Shares(
                        list(() -> new Shares.OfClass(in.getInt(), in.getDouble(), in.getDouble())),
                        list(() -> new Shares.Group(text(), list(in::getInt), in.getInt(), in.getDouble()))));
    }

    private OwnerLimits owners() {
        Map<String, Integer> named = new HashMap<>();
        list(() -> Map.entry(text(), in.getInt())).forEach(owner -> named.put(owner.getKey(), owner.getValue()));
        return new OwnerLimits(named, in.getInt());
    }

    Rule rule() {
        byte kind = in.get();
        return switch (kind) {
            case TableWriter.COUNT_RULE -> new Rule.Count(ints());
            case TableWriter.FRONTIER_RULE -> new Rule.Frontier(longs(), longs(), in.getLong(), longs());
            case TableWriter.GRID_RULE -> new Rule.Grid(list(this::row));
            default -> throw new IllegalArgumentException("rule kind " + kind + " is unknown");
        };
    }

    Rule.Row row() {
        return new Rule.Row(longs(), list(this::longs).toArray(long[][]::new));
    }

    private Signalling signalling() {
        Signalling plain = new Signalling(
                in.getDouble(),
                in.getDouble(),
                list(() -> list(this::sum)),
                new ContractGrid(
                        doubles(),
                        doubles(),
                        doubles(),
                        version < 2 ? BurstTable.NONE : bursts(),
                        version < 2 ? 0 : in.getDouble()),
                list(this::longs).toArray(long[][]::new));
        return version < 2
                ? plain
                : new Signalling(
                        plain.clr(),
                        plain.delaySeconds(),
                        plain.sums(),
                        plain.grid(),
                        plain.classWeights(),
                        in.getInt(),
                        constant(Signalling.Promise.values(), "promise"),
                        ints(),
                        in.getDouble(),
                        0);
    }

    Signalling.Sum sum() {
        return new Signalling.Sum(
                doubles(),
                in.getDouble(),
                in.getDouble(),
                in.getDouble(),
                in.getDouble(),
                version < 2 ? 0 : in.getDouble(),
                version < 2 ? 0 : in.getDouble(),
                in.getDouble());
    }

    private BurstTable bursts() {
        char[] shares = new char[count(Character.BYTES)];
        for (int at = 0; at < shares.length; at++) {
            shares[at] = in.getChar();
        }
        return new BurstTable(shares);
    }

    <T> T constant(T[] known, String what) {
        int code = Byte.toUnsignedInt(in.get());
        if (code >= known.length) {
            throw new IllegalArgumentException(what + " " + code + " is unknown");
        }
        return known[code];
    }

    private Detail detail() {
        String name = text();
        byte kind = in.get();
        return switch (kind) {
            case TableWriter.TEXT -> new Detail.Text(name, text());
            case TableWriter.FIGURE -> new Detail.Figure(name, in.getDouble());
            case TableWriter.SHEET -> sheet(name, list(this::text));
            default -> throw new IllegalArgumentException("detail kind " + kind + " is unknown");
        };
    }

    private Detail sheet(String name, List<String> columns) {
        List<double[]> rows = list(this::doubles);
        if (rows.stream().anyMatch(row -> row.length != columns.size())) {
            throw new IllegalArgumentException("a sheet's rows do not match its columns");
        }
        return new Detail.Sheet(name, columns, rows);
    }

    <T> @Nullable T optional(Supplier<T> reader) {
        return list(reader).stream().findFirst().orElse(null);
    }

    <T> List<T> list(Supplier<T> reader) {
        List<T> items = new ArrayList<>();
        for (int left = count(1); left > 0; left--) {
            items.add(reader.get());
        }
        return items;
    }

    int[] ints() {
        return list(in::getInt).stream().mapToInt(value -> value).toArray();
    }

    double[] doubles() {
        return Arrays.stream(longs()).mapToDouble(Double::longBitsToDouble).toArray();
    }

    private long[] longs() {
        long[] values = new long[count(Long.BYTES)];
        Arrays.setAll(values, i -> in.getLong());
        return values;
    }

    private String text() {
        byte[] bytes = new byte[count(1)];
        in.get(bytes);
        return UserText.plain(new String(bytes, StandardCharsets.UTF_8));
    }

    int count(int itemBytes) {
        int count = in.getInt();
        if (count < 0 || count > in.remaining() / itemBytes) {
            throw new BufferUnderflowException();
        }
        return count;
    }
}
