package dev.headroom.precompute.method;

import dev.headroom.precompute.config.Link;
import dev.headroom.precompute.manysources.ManySources;
import dev.headroom.precompute.manysources.Region;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Rule;
import java.util.List;

/** The many-sources rule, or the peak rule where that admits more. */
final class AutoMethod {
    /** The estimate has been seen at a third of the true loss, on small links with small buffers. */
    private static final double SAFETY_FACTOR = 4;

    private AutoMethod() {}

    static Design design(Link link) {
        if (link.classes().stream().allMatch(entry -> entry.traffic() instanceof Constant)) {
            return RateMethods.peak(link);
        }
        Region region = new ManySources(link).region(link.clr() / SAFETY_FACTOR);
        Rule grid = new Rule.Grid(region.rows().stream()
                .map(row -> Budget.anyOf(row.stream().map(Budget::fullAt).toList()))
                .toList());
        return Design.of(
                List.of(RateMethods.peakRule(link), grid),
                "an estimate: the many-sources rule with a safety factor",
                List.of(new Detail.Figure("safety_factor", SAFETY_FACTOR)));
    }
}
