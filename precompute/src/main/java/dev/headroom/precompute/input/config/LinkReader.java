package dev.headroom.precompute.input.config;

import dev.headroom.precompute.input.text.Units;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Reads one entry of "links". */
final class LinkReader {
    private static final List<String> KEYS = Stream.concat(
                    Stream.of(
                            "capacity",
                            "buffer",
                            "clr",
                            "clr-for",
                            "mtu",
                            "method",
                            "classes",
                            "max-calls",
                            "class-policy"),
                    OperationReader.KEYS.stream())
            .toList();
    private static final double MAX_BUFFER_BITS = 1e15;
    private static final double MIN_CLR = 1e-30;

    private final List<TrafficClass> allClasses;
    private final Map<String, Double> payloadBits;

    /** Links that overbook a recording alike share one copy of it, and so can be equal. */
    private final Map<Map.Entry<String, Double>, TrafficClass> overbooked = new HashMap<>();

    /** {@code payloadBits} has the largest packet of each class, by name. */
    LinkReader(List<TrafficClass> allClasses, Map<String, Double> payloadBits) {
        this.allClasses = allClasses;
        this.payloadBits = payloadBits;
    }

    Link read(Section entry) {
        MethodReader.checkKeys(entry, KEYS);
        double capacityBps = entry.get("capacity", "capacity: OC-3").capacity();
        List<TrafficClass> classes = entry.find("classes").map(this::listed).orElse(allClasses);
        if (classes.isEmpty() || classes.size() > Limits.MAX_LINK_CLASSES) {
            throw entry.parent()
                    .error("a link carries 1 to " + Limits.MAX_LINK_CLASSES + " classes, got " + classes.size()
                            + "; list its own under \"classes\"");
        }
        Setting buffer = entry.get("buffer", "buffer: 10 ms");
        Map<String, ClassPolicy> policies = entry.find("class-policy")
                .map(policy -> policies(policy.section(), classes))
                .orElse(Map.of());
        Operation operation = OperationReader.read(
                entry, classes.stream().map(TrafficClass::name).toList(), policies);
        Link link = new Link(
                capacityBps,
                bufferBits(buffer, capacityBps),
                lossRatio(entry.get("clr", "clr: 1e-9")),
                entry.mostCalls("max-calls"),
                new Method.Auto(),
                classes.stream()
                        .map(each -> believed(each, operation.overbook(each.name())))
                        .toList(),
                policies,
                entry.find("clr-for")
                        .map(scope ->
                                scope.choice(List.of("link", "each-class")).equals("each-class"))
                        .orElse(false),
                entry.find("mtu").map(mtu -> mtuBytes(mtu, classes)).orElse(0),
                Units.seconds(buffer.text()).orElse(0),
                operation);
        Method method = new MethodReader(entry, link).read();
        // Under these methods the one class's loss is the link's.
        boolean oneClass =
                method instanceof Method.P7 || method instanceof Method.Martingale || method instanceof Method.Batch;
        return link.with(method, link.classes()).withClr(oneClass ? link.strictestClr() : link.clr());
    }

    private TrafficClass believed(TrafficClass declared, double overbook) {
        return overbook == 1
                ? declared
                : overbooked.computeIfAbsent(
                        Map.entry(declared.name(), overbook),
                        key -> declared.sending(declared.traffic().overbooked(overbook)));
    }

    private int mtuBytes(Setting mtu, List<TrafficClass> classes) {
        int bytes = (int) (mtu.packetBits() / Byte.SIZE);
        for (TrafficClass entry : classes) {
            double packetBytes = payloadBits.getOrDefault(entry.name(), 0.0) / Byte.SIZE;
            if (packetBytes > bytes) {
                throw mtu.error("class " + UserText.quote(entry.name()) + " sends packets of "
                        + (long) Math.ceil(packetBytes) + " bytes, above this mtu of " + bytes
                        + " bytes; raise the mtu, send smaller packets, or leave the class out of \"classes\"");
            }
        }
        return bytes;
    }

    static double lossRatio(Setting setting) {
        setting.number(clr -> clr > 0 && clr < 1, "a ratio above 0 and below 1, such as 1e-9");
        return setting.number(clr -> clr >= MIN_CLR, "a ratio of at least 1e-30");
    }

    static double bufferBits(Setting buffer, double capacityBps) {
        Function<String, OptionalDouble> bitsOrTime = text -> DoubleStream.concat(
                        Units.bits(text).stream(), Units.seconds(text).stream().map(time -> time * capacityBps))
                .findFirst();
        buffer.parsed(bitsOrTime, any -> true, "a unit of size or time, as in \"4096 cells\", \"64 kB\" or \"10 ms\"");
        return buffer.parsed(
                bitsOrTime,
                bits -> bits == 0 || (bits >= 1 && bits <= MAX_BUFFER_BITS),
                "a size of 0, or from 1 to 1e15 bits");
    }

    private List<TrafficClass> listed(Setting list) {
        List<String> known = allClasses.stream().map(TrafficClass::name).toList();
        Set<String> names = new HashSet<>();
        for (Setting item : list.items()) {
            String name = UserText.matching(item.text(), known);
            if (!known.contains(name)) {
                throw item.error(
                        "unknown class " + UserText.quote(item.text()) + "; " + UserText.suggest(item.text(), known));
            }
            names.add(name);
        }
        return allClasses.stream()
                .filter(candidate -> names.contains(candidate.name()))
                .toList();
    }

    private static Map<String, ClassPolicy> policies(Section section, List<TrafficClass> classes) {
        List<String> carried = classes.stream().map(TrafficClass::name).toList();
        Map<String, ClassPolicy> policies = new HashMap<>();
        for (Setting named : section.named(Limits.MAX_LINK_CLASSES)) {
            if (!carried.contains(named.key())) {
                throw named.error("the link carries no class " + UserText.quote(named.key()) + "; "
                        + UserText.suggest(named.key(), carried));
            }
            Section policy = named.section();
            policy.allowOnly(List.of("max-calls", "max-share", "reserved-share", "clr", "overbook"));
            double maxShare =
                    policy.find("max-share").map(share -> share.share(1)).orElse(1.0);
            policies.put(
                    named.key(),
                    new ClassPolicy(
                            policy.mostCalls("max-calls"),
                            maxShare,
                            policy.find("reserved-share")
                                    .map(share -> share.share(maxShare))
                                    .orElse(0.0),
                            policy.find("clr").map(LinkReader::lossRatio).orElse(Double.POSITIVE_INFINITY)));
        }
        if (policies.values().stream().mapToDouble(ClassPolicy::reservedShare).sum() > 1 + 1e-9) {
            throw section.parent().error("the reserved shares add up to more than the link; lower them");
        }
        return policies;
    }
}
