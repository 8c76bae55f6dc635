package dev.headroom.protocol.table;

import java.nio.ByteBuffer;
import java.util.function.Supplier;

/** Reads what {@link ShrinkingWriter} wrote. */
final class ShrinkingReader {
    private final TableReader table;
    private final ByteBuffer in;

    ShrinkingReader(TableReader table, ByteBuffer in) {
        this.table = table;
        this.in = in;
    }

    Shrinking shrinking() {
        return new Shrinking(table.list(this::family), table.optional(this::signalling));
    }

    private RuleFamily family() {
        byte kind = in.get();
        return switch (kind) {
            case ShrinkingWriter.COUNTS -> new RuleFamily.Counts(steps());
            case ShrinkingWriter.STAIRS -> new RuleFamily.Stairs(in.getInt(), steps());
            case ShrinkingWriter.SCALED -> new RuleFamily.Scaled(ladder(table::rule));
            case ShrinkingWriter.GRIDS -> new RuleFamily.Grids(ladder(this::grid), table.list(table::row));
            case ShrinkingWriter.SIGNALLED_SUMS -> RuleFamily.Signalled.SUMS;
            case ShrinkingWriter.SIGNALLED_GRID -> RuleFamily.Signalled.GRID;
            default -> throw new IllegalArgumentException("rule family " + kind + " is unknown");
        };
    }

    private RuleFamily.Steps steps() {
        return new RuleFamily.Steps(table.doubles(), table.ints(), table.ints());
    }

    private CumulantGrid grid() {
        return new CumulantGrid(
                table.doubles(),
                table.list(() -> new CumulantGrid.Row(
                        table.list(this::floats).toArray(float[][]::new),
                        table.constant(CumulantGrid.Bonus.values(), "bonus"),
                        in.getInt())),
                allowances());
    }

    private SignallingFamily signalling() {
        return new SignallingFamily(
                in.get() != 0,
                table.list(() -> table.list(() -> new SignallingFamily.Sums(ladder(table::sum), in.getDouble()))),
                table.optional(() -> new SignallingFamily.Grid(
                        allowances(), allowances(), in.getDouble(), table.list(this::source))));
    }

    private SignallingFamily.Source source() {
        return in.get() != 0
                ? new SignallingFamily.Known(floats(), floats(), in.getDouble())
                : new SignallingFamily.Policed(new Envelope().of(table.doubles()));
    }

    private Allowances allowances() {
        return new Allowances(in.getDouble(), ladder(this::floats), floats(), floats(), ladder(in::getDouble));
    }

    private <T> Ladder<T> ladder(Supplier<T> reader) {
        return new Ladder<>(table.list(() -> new Ladder.Rung<>(in.getDouble(), reader.get())));
    }

    private float[] floats() {
        float[] values = new float[table.count(Float.BYTES)];
        for (int at = 0; at < values.length; at++) {
            values[at] = in.getFloat();
        }
        return values;
    }
}
