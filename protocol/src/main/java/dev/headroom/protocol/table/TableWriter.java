package dev.headroom.protocol.table;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Writes the body of a table file, big-endian. A list or a text is a 32-bit count and its items. */
final class TableWriter {
    static final byte COUNT_RULE = 1;
    static final byte GRID_RULE = 2;
    static final byte FRONTIER_RULE = 3;
    static final byte TEXT = 1;
    static final byte FIGURE = 2;
    static final byte SHEET = 3;

    interface Item<T> {
        void write(T item) throws IOException;
    }

    private final DataOutputStream out;
    private final int version;

    TableWriter(DataOutputStream out, int version) {
        this.out = out;
        this.version = version;
    }

    void tables(Tables tables) throws IOException {
        list(tables.classes(), entry -> {
            text(entry.name());
            text(entry.description());
            out.writeDouble(entry.meanBps());
            if (version >= 2) {
                list(Stream.ofNullable(entry.priority()).toList(), priority -> {
                    out.writeByte(priority.setup());
                    out.writeByte(priority.holding());
                });
            }
        });
        list(tables.links(), entry -> {
            text(entry.name());
            out.writeInt(entry.table());
        });
        list(tables.tables(), table -> {
            text(table.method());
            out.writeDouble(table.capacityBps());
            out.writeInt(table.maxCalls());
            list(table.classIds(), out::writeInt);
            list(table.quotas(), quota -> {
                out.writeInt(quota.mostCalls());
                out.writeInt(quota.reservedCalls());
            });
            list(table.rules(), this::rule);
            list(Stream.ofNullable(table.signalling()).toList(), this::signalling);
            list(table.details(), this::detail);
            if (version >= 2) {
                policy(table.policy());
                list(Stream.ofNullable(table.shrinking()).toList(), new ShrinkingWriter(this, out)::shrinking);
            }
        });
        if (version >= 2) {
            list(List.copyOf(new TreeMap<>(tables.owners().named()).entrySet()), owner -> {
                text(owner.getKey());
                out.writeInt(owner.getValue());
            });
            out.writeInt(tables.owners().others());
        }
    }

    private void policy(LinkPolicy policy) throws IOException {
        out.writeBoolean(policy.enforced());
        out.writeBoolean(policy.sheds());
        out.writeInt(policy.graceMillis());
        out.writeInt(policy.staleMillis());
        out.writeDouble(policy.overbook());
        list(policy.sending(), call -> {
            out.writeDouble(call.overbook());
            out.writeDouble(call.meanBps());
            out.writeDouble(call.variance());
            out.writeDouble(call.memorySeconds());
        });
        list(policy.caps(), cap -> {
            text(cap.group());
            longs(cap.weights());
            out.writeLong(cap.limit());
        });
        list(policy.shares().classes(), share -> {
            out.writeInt(share.maxCalls());
            out.writeDouble(share.maxShare());
            out.writeDouble(share.reservedShare());
        });
        list(policy.shares().groups(), group -> {
            text(group.name());
            list(group.members(), out::writeInt);
            out.writeInt(group.maxCalls());
            out.writeDouble(group.maxShare());
        });
    }

    void rule(Rule rule) throws IOException {
        if (rule instanceof Rule.Count count) {
            out.writeByte(COUNT_RULE);
            ints(count.limits());
        } else if (rule instanceof Rule.Frontier frontier) {
            out.writeByte(FRONTIER_RULE);
            longs(frontier.acrossWeights());
            longs(frontier.upWeights());
            out.writeLong(frontier.step());
            longs(frontier.upLimits());
        } else {
            out.writeByte(GRID_RULE);
            list(((Rule.Grid) rule).rows(), this::row);
        }
    }

    void row(Rule.Row row) throws IOException {
        longs(row.limits());
        list(List.of(row.weights()), this::longs);
    }

    void sum(Signalling.Sum sum) throws IOException {
        doubles(sum.perClassCall());
        for (double value : new double[] {sum.perCall(), sum.perPeakBit(), sum.perSustainedBit(), sum.perClumpCell()}) {
            out.writeDouble(value);
        }
        if (version >= 2) {
            out.writeDouble(sum.perFluidBit());
            out.writeDouble(sum.perVariance());
        }
        out.writeDouble(sum.limit());
    }

    private void signalling(Signalling signalling) throws IOException {
        out.writeDouble(signalling.clr());
        out.writeDouble(signalling.delaySeconds());
        list(signalling.sums(), row -> list(row, this::sum));
        doubles(signalling.grid().windows());
        doubles(signalling.grid().firstTwists());
        doubles(signalling.grid().allowances());
        if (version >= 2) {
            out.writeInt(signalling.grid().bursts().shares().length);
            out.writeChars(String.valueOf(signalling.grid().bursts().shares()));
            out.writeDouble(signalling.grid().logGain());
        }
        list(List.of(signalling.classWeights()), this::longs);
        if (version >= 2) {
            out.writeInt(signalling.mtuBytes());
            out.writeByte(List.of(Signalling.Promise.values()).indexOf(signalling.promise()));
            ints(signalling.classStrictness());
            out.writeDouble(signalling.overbook());
        }
    }

    private void detail(Detail detail) throws IOException {
        text(detail.name());
        if (detail instanceof Detail.Text words) {
            out.writeByte(TEXT);
            text(words.value());
        } else if (detail instanceof Detail.Figure figure) {
            out.writeByte(FIGURE);
            out.writeDouble(figure.value());
        } else {
            Detail.Sheet sheet = (Detail.Sheet) detail;
            out.writeByte(SHEET);
            list(sheet.columns(), this::text);
            list(sheet.rows(), this::doubles);
        }
    }

    <T> void list(List<T> items, Item<T> writer) throws IOException {
        out.writeInt(items.size());
        for (T item : items) {
            writer.write(item);
        }
    }

    void ints(int[] values) throws IOException {
        list(Arrays.stream(values).boxed().toList(), out::writeInt);
    }

    void doubles(double[] values) throws IOException {
        longs(Arrays.stream(values).mapToLong(Double::doubleToLongBits).toArray());
    }

    private void longs(long[] values) throws IOException {
        out.writeInt(values.length);
        for (long value : values) {
            out.writeLong(value);
        }
    }

    private void text(String text) throws IOException {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }
}
