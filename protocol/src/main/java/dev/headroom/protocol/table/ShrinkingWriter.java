package dev.headroom.protocol.table;

import java.io.DataOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** Writes the part of a table that serves rates below the configured one. */
final class ShrinkingWriter {
    static final byte COUNTS = 1;
    static final byte STAIRS = 2;
    static final byte SCALED = 3;
    static final byte GRIDS = 4;
    static final byte SIGNALLED_SUMS = 5;
    static final byte SIGNALLED_GRID = 6;

    private final TableWriter table;
    private final DataOutputStream out;

    ShrinkingWriter(TableWriter table, DataOutputStream out) {
        this.table = table;
        this.out = out;
    }

    void shrinking(Shrinking shrinking) throws IOException {
        table.list(shrinking.rules(), this::family);
        table.list(Stream.ofNullable(shrinking.signalling()).toList(), this::signalling);
    }

    private void family(RuleFamily family) throws IOException {
        if (family instanceof RuleFamily.Counts counts) {
            out.writeByte(COUNTS);
            steps(counts.steps());
        } else if (family instanceof RuleFamily.Stairs stairs) {
            out.writeByte(STAIRS);
            out.writeInt(stairs.across());
            steps(stairs.steps());
        } else if (family instanceof RuleFamily.Scaled scaled) {
            out.writeByte(SCALED);
            ladder(scaled.rules(), table::rule);
        } else if (family instanceof RuleFamily.Grids grids) {
            out.writeByte(GRIDS);
            ladder(grids.grids(), this::grid);
            table.list(grids.ceiling(), table::row);
        } else {
            out.writeByte(family == RuleFamily.Signalled.SUMS ? SIGNALLED_SUMS : SIGNALLED_GRID);
        }
    }

    private void steps(RuleFamily.Steps steps) throws IOException {
        table.doubles(steps.leastBps());
        table.ints(steps.places());
        table.ints(steps.limits());
    }

    private void grid(CumulantGrid grid) throws IOException {
        table.doubles(grid.logMeans());
        table.list(grid.rows(), row -> {
            table.list(List.of(row.cumulants()), this::floats);
            out.writeByte(List.of(CumulantGrid.Bonus.values()).indexOf(row.bonus()));
            out.writeInt(row.onlyWith());
        });
        allowances(grid.allowances());
    }

    private void signalling(SignallingFamily family) throws IOException {
        out.writeBoolean(family.keepsDelay());
        table.list(
                family.sums(),
                row -> table.list(row, sums -> {
                    ladder(sums.rungs(), table::sum);
                    out.writeDouble(sums.limitPerBps());
                }));
        table.list(Stream.ofNullable(family.grid()).toList(), grid -> {
            allowances(grid.forContracts());
            allowances(grid.forKnown());
            out.writeDouble(grid.knownLogGain());
            table.list(grid.classes(), this::source);
        });
    }

    private void source(SignallingFamily.Source source) throws IOException {
        out.writeBoolean(source instanceof SignallingFamily.Known);
        if (source instanceof SignallingFamily.Known known) {
            floats(known.cumulants());
            floats(known.spreads());
            out.writeDouble(known.logMean());
        } else {
            table.doubles(((SignallingFamily.Policed) source).envelope().figures());
        }
    }

    private void allowances(Allowances allowances) throws IOException {
        out.writeDouble(allowances.topBps());
        ladder(allowances.tops(), this::floats);
        floats(allowances.perBps());
        floats(allowances.perBit());
        ladder(allowances.lostBits(), out::writeDouble);
    }

    private <T> void ladder(Ladder<T> ladder, TableWriter.Item<T> writer) throws IOException {
        table.list(ladder.rungs(), rung -> {
            out.writeDouble(rung.leastBps());
            writer.write(rung.value());
        });
    }

    private void floats(float[] values) throws IOException {
        out.writeInt(values.length);
        for (float value : values) {
            out.writeFloat(value);
        }
    }
}
