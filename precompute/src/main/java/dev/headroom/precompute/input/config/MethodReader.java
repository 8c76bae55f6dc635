package dev.headroom.precompute.input.config;

import dev.headroom.precompute.input.text.Units;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.ServiceTime;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Reads a link's method and the keys that belong to it. */
final class MethodReader {
    private static final Map<String, List<String>> KEYS = new TreeMap<>(Map.of(
            "auto", List.of("contracts"),
            "p7", List.of(),
            "martingale", List.of(),
            "pbs", List.of("threshold", "clr-low", "retransmission", "service"),
            "batch", List.of("policy", "target"),
            "cluster", List.of("queues", "target"),
            "peak", List.of(),
            "sustained", List.of("margin"),
            "equivalent-capacity", List.of()));

    private final Section entry;
    private final Link link;

    /** {@code link} is complete except for its method. */
    MethodReader(Section entry, Link link) {
        this.entry = entry;
        this.link = link;
    }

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

    Method read() {
        return switch (label(entry)) {
            case "p7" -> forOneOnOffClass(new Method.P7());
            case "martingale" -> forOneOnOffClass(new Method.Martingale());
            case "pbs" -> pbs();
            case "batch" -> batch();
            case "cluster" -> cluster();
            case "peak" -> new Method.Peak();
            case "sustained" ->
                new Method.Sustained(entry.find("margin")
                        .map(margin -> margin.number(share -> share >= 0 && share <= 1, "a share from 0 to 1"))
                        .orElse(0.0));
            case "equivalent-capacity" -> new Method.EquivalentCapacity();
            default ->
                new Method.Auto(entry.find("contracts")
                        .map(rule -> rule.choice(List.of("tight", "cautious")).equals("cautious"))
                        .orElse(false));
        };
    }

    private static String label(Section link) {
        return link.find("method")
                .map(method -> method.choice(List.copyOf(KEYS.keySet())))
                .orElse("auto");
    }

    private Method forOneOnOffClass(Method method) {
        require(link.classes().size() == 1, OnOff.class::isInstance, "exactly one on-off class");
        return method;
    }

    private Method pbs() {
        require(
                true,
                traffic -> traffic instanceof Packets packets && packets.cells().max() == 1,
                "packet classes of one cell a packet");
        requireCells(1, Method.MAX_SOLVED_CELLS);
        refuseClassTargets();
        Setting threshold = entry.get("threshold", "threshold: 40 cells");
        double cells = Link.cellsIn(LinkReader.bufferBits(threshold, link.capacityBps()));
        if (cells < 1 || cells > link.bufferCells()) {
            throw threshold.needs("a size from 1 cell to the whole buffer");
        }
        return new Method.Pbs(
                LinkReader.lossRatio(entry.get("clr-low", "clr-low: 1e-4")),
                (int) cells,
                entry.find("retransmission")
                        .map(chance -> chance.number(value -> value >= 0 && value < 1, "a chance from 0 to below 1"))
                        .orElse(0.0),
                entry.find("service").map(ShapeReader::serviceTime).orElse(ServiceTime.Tabulated.constant(1)),
                Units.seconds(threshold.text()).orElse(0));
    }

    private Method batch() {
        require(link.classes().size() == 1, Packets.class::isInstance, "exactly one packet class");
        int longest = ((Packets) link.traffic(0)).cells().max();
        requireCells(
                0,
                Math.min(
                        Method.MAX_SOLVED_CELLS,
                        Math.max(Method.Batch.ANY_SIZE_CELLS, Method.Batch.MAX_BAND / longest)));
        return new Method.Batch(
                entry.find("policy").map(policy -> policy.wholeNumber(1, 2)).orElse(1), packetTarget());
    }

    private Method cluster() {
        require(true, Packets.class::isInstance, "packet classes only");
        int queues = entry.find("queues")
                .map(count -> count.wholeNumber(1, Method.Cluster.MAX_QUEUES))
                .orElse(1);
        requireCells(Method.Cluster.LEAST_PLACES * queues, Integer.MAX_VALUE);
        refuseClassTargets();
        return new Method.Cluster(queues, packetTarget());
    }

    private boolean packetTarget() {
        return entry.find("target")
                .map(target -> target.choice(List.of("cell", "packet")))
                .orElse("cell")
                .equals("packet");
    }

    private void refuseClassTargets() {
        if (link.hasClassTargets()) {
            throw entry.get("method", "")
                    .error(
                            "method " + label(entry)
                                    + " keeps no target for single classes; remove \"clr-for\" and any \"clr\" under \"class-policy\", or use method auto");
        }
    }

    private void requireCells(int least, int most) {
        if (link.bufferCells() < least || link.bufferCells() > most) {
            throw entry.get("buffer", "")
                    .needs(least + " to " + most + " cells for method " + label(entry) + " (auto takes any size)");
        }
    }

    private void require(boolean rightCount, Predicate<Traffic> suits, String what) {
        if (!rightCount || !link.classes().stream().map(TrafficClass::traffic).allMatch(suits)) {
            throw entry.get("method", "")
                    .error("method " + label(entry) + " takes " + what + ", got "
                            + link.classNames().stream().limit(8).toList()
                            + "; list what suits it under \"classes\", or use method auto");
        }
    }
}
