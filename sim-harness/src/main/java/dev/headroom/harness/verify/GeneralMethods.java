package dev.headroom.harness.verify;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.TrafficClass;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The general methods, which any plain link can be compared under. */
public final class GeneralMethods {
    public static final List<Method> METHODS = List.of(
            new Method.Auto(),
            new Method.P7(),
            new Method.EquivalentCapacity(),
            new Method.Peak(),
            new Method.Sustained(0));

    private GeneralMethods() {}

    /** The link under another method, if that suits the classes in use. */
    public static Optional<Link> under(Method method, Link link, Set<String> usedClasses) {
        if (!(method instanceof Method.P7)) {
            return Optional.of(link.with(method, link.classes()));
        }
        List<TrafficClass> used = link.classes().stream()
                .filter(entry -> usedClasses.contains(entry.name()))
                .toList();
        return Optional.of(link.with(method, used))
                .filter(any -> used.size() == 1 && used.get(0).traffic() instanceof OnOff);
    }

    /** The general methods but p7. The others assume a traffic model or a queue of their own. */
    public static boolean takesDescriptors(Method method) {
        return !(method instanceof Method.P7) && METHODS.stream().anyMatch(method.getClass()::isInstance);
    }
}
