package dev.headroom.precompute.config;

import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads a link's method and the keys that belong to it. */
final class MethodReader {
    private static final Map<String, List<String>> KEYS = new TreeMap<>(Map.of(
            "auto", List.of(),
            "p7", List.of(),
            "peak", List.of(),
            "sustained", List.of("margin"),
            "equivalent-capacity", List.of()));

    private MethodReader() {}

    /** Refuses keys that are neither common to all links nor part of this link's method. */
    static void checkKeys(Section link, List<String> commonKeys) {
        List<String> allowed = new ArrayList<>(commonKeys);
        allowed.addAll(KEYS.getOrDefault(label(link), List.of()));
        KEYS.forEach((method, keys) -> keys.stream()
                .filter(key -> !allowed.contains(key))
                .flatMap(key -> link.find(key).stream())
                .findFirst()
                .ifPresent(stray -> {
                    throw stray.error(UserText.quote(stray.key()) + " is no key of method " + label(link)
                            + "; remove it, or use \"method: " + method + "\"");
                }));
        link.allowOnly(allowed);
    }

    static Method read(Section link, List<TrafficClass> classes) {
        return switch (label(link)) {
            case "p7" -> {
                requireOne(link, classes, OnOff.class, "on-off");
                yield new Method.P7();
            }
            case "peak" -> new Method.Peak();
            case "sustained" ->
                new Method.Sustained(link.find("margin")
                        .map(margin -> margin.number(share -> share >= 0 && share <= 1, "a share from 0 to 1"))
                        .orElse(0.0));
            case "equivalent-capacity" -> new Method.EquivalentCapacity();
            default -> new Method.Auto();
        };
    }

    private static String label(Section link) {
        return link.find("method")
                .map(method -> method.choice(List.copyOf(KEYS.keySet())))
                .orElse("auto");
    }

    private static void requireOne(
            Section link, List<TrafficClass> classes, Class<? extends Traffic> model, String modelName) {
        if (classes.size() != 1 || !model.isInstance(classes.get(0).traffic())) {
            throw link.get("method", "")
                    .error("method " + label(link) + " takes exactly one " + modelName + " class, got "
                            + classes.stream().map(TrafficClass::name).limit(8).toList()
                            + "; list one under \"classes\", or use method auto");
        }
    }
}
