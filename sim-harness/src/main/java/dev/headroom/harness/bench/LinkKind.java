package dev.headroom.harness.bench;

import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** The links that a benchmark loads, by what makes their decisions cheap or dear. */
public enum LinkKind {
    /** One on-off class. */
    ONE_CLASS,
    /** Eight classes: on-off, constant and packets. */
    MIXED,
    /** Eight classes, two of them contracts. */
    CONTRACTS,
    /** Calls that bring one of eight descriptors. */
    SIGNALLED,
    /** Calls with so many different descriptors that the engine finds none in its cache. */
    DISTINCT;

    private static final double BUFFER_SECONDS = 0.01;
    private static final double CLR = 1e-9;
    private static final int DESCRIPTORS = 8;
    private static final int DISTINCT_DESCRIPTORS = 4096;

    /** Equal links, sized to hold about this many calls in all. */
    public Configuration configuration(int links, int calls) {
        List<Traffic> traffic = traffic();
        List<TrafficClass> classes = IntStream.range(0, traffic.size())
                .mapToObj(at -> new TrafficClass("class-" + at, traffic.get(at)))
                .toList();
        double meanBps =
                traffic.stream().mapToDouble(Traffic::meanBps).average().orElseThrow();
        double each = (double) calls / links;
        double capacityBps = Math.rint(meanBps * (each + 8 * Math.sqrt(each)));
        Link link =
                new Link(capacityBps, BUFFER_SECONDS * capacityBps, CLR, Limits.MAX_CALLS, new Method.Auto(), classes);
        Map<String, Link> byName = new LinkedHashMap<>();
        IntStream.range(0, links).forEach(at -> byName.put("link-" + at, link));
        return new Configuration(classes, byName);
    }

    /** The calls that are offered to each of these links. */
    public List<CallPath> paths(IntStream links) {
        return links.boxed()
                .flatMap(link -> this == SIGNALLED || this == DISTINCT
                        ? IntStream.range(0, this == SIGNALLED ? DESCRIPTORS : DISTINCT_DESCRIPTORS)
                                .mapToObj(number -> signalled(link, number))
                        : IntStream.range(0, traffic().size()).mapToObj(classId -> CallPath.of(link, classId)))
                .toList();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static CallPath signalled(int link, int number) {
        int size = number % DESCRIPTORS;
        int shift = number / DESCRIPTORS;
        CallPath path = CallPath.of(link, CallPath.SIGNALLED);
        path.descriptor()
                .vbr(false, 2000 + 500L * size + shift, 300 + 50L * size + shift % 47, 50 + 25L * size + shift % 23);
        return path;
    }

    private List<Traffic> traffic() {
        Traffic voice = new OnOff(64e3, 0.352, 0.65);
        Traffic contract = new Contract(4000, 475, 150, 0);
        return switch (this) {
            case ONE_CLASS -> List.of(voice);
            case SIGNALLED, DISTINCT -> List.of(contract);
            case MIXED, CONTRACTS ->
                List.of(
                        voice,
                        new OnOff(2e6, 0.1, 0.9),
                        new OnOff(500e3, 0.1, 1),
                        new OnOff(1e6, 1, 4),
                        new Constant(64e3),
                        new Packets(30, Distribution.uniform(1, 35), false),
                        this == MIXED ? new OnOff(384e3, 2, 3) : contract,
                        this == MIXED ? new Constant(256e3) : new Contract(1000, 500, 400, 0));
        };
    }
}
