package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A loss ratio, and the target that it must keep; infinite for one that is only watched. */
public record Measure(String name, double target) {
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
}
