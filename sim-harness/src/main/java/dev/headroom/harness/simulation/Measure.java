package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.TrafficClass;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A loss ratio, and the target that it must keep; infinite for one that is only watched. */
public record Measure(String name, double target) {
    static final String HIGH_PRIORITY = "clr-high";
    static final String LOW_PRIORITY = "clr-low";

    /** The link's loss, then that of each class. */
    public static List<Measure> ofLinkAndClasses(Link link) {
        return Stream.concat(
                        Stream.of(new Measure("clr", link.clr())),
                        IntStream.range(0, link.classes().size())
                                .mapToObj(classIndex -> new Measure(
                                        ofClass(link.classNames().get(classIndex)), link.classClr(classIndex))))
                .toList();
    }

    /** The name of a class's own loss. */
    public static String ofClass(String className) {
        return "class " + className;
    }

    /** Whether the measure of this name takes in the traffic of a class. */
    public static boolean counts(String name, TrafficClass entry) {
        if (name.equals(HIGH_PRIORITY) || name.equals(LOW_PRIORITY)) {
            return entry.traffic() instanceof Packets packets && packets.lowPriority() == name.equals(LOW_PRIORITY);
        }
        return !name.startsWith(ofClass("")) || name.equals(ofClass(entry.name()));
    }
}
