package dev.headroom.precompute.method;

import dev.headroom.precompute.config.Link;
import dev.headroom.precompute.config.Method;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Rule;
import java.util.List;
import java.util.stream.Stream;

/** What a method makes of a link: its rules, of which one must hold, and what people should know of them. */
public record Design(List<Rule> rules, List<Detail> details) {
    static Design of(Rule rule, String basis, Detail... more) {
        return of(List.of(rule), basis, List.of(more));
    }

    /** {@code basis} says what the link's guarantee rests on. */
    static Design of(List<Rule> rules, String basis, List<Detail> more) {
        return new Design(
                rules,
                Stream.concat(Stream.of(new Detail.Text("basis", basis)), more.stream())
                        .toList());
    }

    /** The design of a link by its own method. */
    public static Design of(Link link) {
        Method method = link.method();
        if (method instanceof Method.P7) {
            return P7Method.design(link);
        }
        if (method instanceof Method.Peak) {
            return RateMethods.peak(link);
        }
        if (method instanceof Method.Sustained sustained) {
            return RateMethods.sustained(link, sustained.margin());
        }
        if (method instanceof Method.EquivalentCapacity) {
            return EquivalentCapacityMethod.design(link);
        }
        return AutoMethod.design(link);
    }
}
