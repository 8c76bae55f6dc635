package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import java.util.List;
import java.util.stream.Stream;

/** A loss ratio, and the target that it must keep; infinite for one that is only watched. */
public record Measure(String name, double target) {
    /** The link's loss, then that of each class. */
    public static List<Measure> ofLinkAndClasses(Link link) {
        return Stream.concat(
                        Stream.of(new Measure("clr", link.clr())),
                        link.classNames().stream().map(name -> new Measure(name, Double.POSITIVE_INFINITY)))
                .toList();
    }
}
