package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.policed.ContractGrids;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Budget;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.RuleFamily;
import dev.headroom.protocol.table.Shrinking;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.SignallingFamily;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A method's result for one link: its rules, of which one must hold, and the details that {@code inspect} shows.
 * Signalling and lower rates can take as much sampling as the rules, so they may be worked out only when asked for.
 */
public record Design(
        List<Rule> rules,
        Supplier<@Nullable Signalling> signalling,
        Supplier<Shrinking> shrinking,
        List<Detail> details,
        List<String> warnings) {
    static Design of(Rule rule, String basis, Detail... more) {
        return of(List.of(rule), basis, List.of(more));
    }

    /** {@code basis} says what the link's guarantee rests on. */
    static Design of(List<Rule> rules, String basis, List<Detail> more) {
        return new Design(
                rules,
                () -> null,
                () -> new Shrinking(List.of(), null),
                Stream.concat(Stream.of(new Detail.Text("basis", basis)), more.stream())
                        .toList(),
                List.of());
    }

    /** The design of a link by its own method, with a warning of whatever that method leaves out. */
    public static Design of(Link link) {
        Design design = byMethod(link);
        Method method = link.method();
        boolean knowsPackets = method instanceof Method.Auto
                || method instanceof Method.Pbs
                || method instanceof Method.Batch
                || method instanceof Method.Cluster;
        if (!knowsPackets
                && Arrays.stream(link.perClass(Traffic::packetBits)).anyMatch(bits -> bits != Traffic.CELL_BITS)) {
            design = design.warning("method " + method.label()
                    + " ignores packets, so a buffer of few packets can miss the target; method auto counts them");
        }
        if (link.hasClassTargets() && !keepsTargets(method)) {
            design = design.warning(
                    "method " + method.label() + " ignores the targets of single classes; method auto keeps them");
        }
        return design;
    }

    private static boolean keepsTargets(Method method) {
        return !(method instanceof Method.Sustained || method instanceof Method.EquivalentCapacity);
    }

    private static Design byMethod(Link link) {
        Method method = link.method();
        if (method instanceof Method.P7) {
            return P7Method.design(link);
        } else if (method instanceof Method.Martingale) {
            return MartingaleMethod.design(link);
        } else if (method instanceof Method.Pbs pbs) {
            return new PbsMethod(link, pbs).design();
        } else if (method instanceof Method.Batch batch) {
            return BatchMethod.design(link, batch);
        } else if (method instanceof Method.Cluster cluster) {
            return new ClusterMethod(link, cluster).design();
        } else if (method instanceof Method.Peak) {
            return RateMethods.peak(link);
        } else if (method instanceof Method.Sustained sustained) {
            return RateMethods.sustained(link, sustained.margin());
        } else if (method instanceof Method.EquivalentCapacity) {
            return EquivalentCapacityMethod.design(link);
        }
        return new AutoMethod(link, (Method.Auto) method).design();
    }

    /** A cell waits at most for a full buffer to drain. */
    static Signalling signalling(Link link, List<List<Signalling.Sum>> sums, ContractGrid grid, long[][] classWeights) {
        Signalling.Promise promise = !keepsTargets(link.method())
                ? Signalling.Promise.TO_NONE
                : link.eachClass() ? Signalling.Promise.TO_ALL : Signalling.Promise.TO_THOSE_THAT_ASK;
        return new Signalling(
                link.clr(),
                link.bufferBits() / link.capacityBps(),
                sums,
                grid,
                classWeights,
                link.mtuBytes(),
                promise,
                ContractGrids.strictness(link),
                link.operation().overbook(),
                0);
    }

    /** Lets the link take signalled calls. */
    Design signalled(Supplier<@Nullable Signalling> how) {
        return new Design(rules, how, shrinking, details, warnings);
    }

    /** Gives the link its rules, and its signalling if it has any, for the rates below the configured one. */
    Design shrinking(Supplier<Shrinking> lowerRates) {
        return new Design(rules, signalling, lowerRates, details, warnings);
    }

    Design shrinking(RuleFamily family) {
        return shrinking(() -> new Shrinking(List.of(family), null));
    }

    /** For a method that decides by linear sums alone, for classes and descriptors alike. */
    static Design ofSums(
            Link link, List<Signalling.Sum> anyOf, List<SignallingFamily.Sums> lower, String basis, Detail... more) {
        return of(Budget.rule(List.of(anyOf)), basis, more)
                .signalled(() -> signalling(
                        link,
                        List.of(anyOf),
                        Signalling.NO_GRID,
                        new long[link.classes().size()][0]))
                .shrinking(() -> new Shrinking(
                        List.of(RuleFamily.Signalled.SUMS),
                        new SignallingFamily(link.bufferIsTime(), List.of(lower), null)));
    }

    Design warning(String message) {
        return new Design(
                rules,
                signalling,
                shrinking,
                details,
                Stream.concat(warnings.stream(), Stream.of(message)).toList());
    }

    /** A sheet with a row for each number of calls in a range, or for evenly spread ones if there are very many. */
    static Detail byCalls(String name, List<String> columns, int first, int last, IntFunction<double[]> figures) {
        int rows = Math.max(0, Math.min(512, last - first + 1));
        return new Detail.Sheet(
                name,
                Stream.concat(Stream.of("calls"), columns.stream()).toList(),
                IntStream.range(0, rows)
                        .parallel()
                        .map(row -> first + (int) ((long) row * (last - first) / Math.max(1, rows - 1)))
                        .mapToObj(calls -> DoubleStream.concat(
                                        DoubleStream.of(calls), Arrays.stream(figures.apply(calls)))
                                .toArray())
                        .toList());
    }
}
