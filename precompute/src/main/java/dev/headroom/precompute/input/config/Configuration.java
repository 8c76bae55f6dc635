package dev.headroom.precompute.input.config;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.table.OwnerLimits;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A switch: its traffic classes as they declare themselves and its links, in the order of the file, and its limits on owners. */
public record Configuration(List<TrafficClass> classes, Map<String, Link> links, OwnerLimits owners) {
    /** With no limit on owners. */
    public Configuration(List<TrafficClass> classes, Map<String, Link> links) {
        this(classes, links, OwnerLimits.NONE);
    }

    public Configuration {
        classes = List.copyOf(classes);
        links = Collections.unmodifiableMap(new LinkedHashMap<>(links));
    }

    /** Just this link, and its classes. */
    public static Configuration of(String name, Link link) {
        return new Configuration(link.classes(), Map.of(name, link));
    }

    public static Configuration read(Path file) {
        return read(file, Progress.SILENT);
    }

    /** {@code progress} is warned of what had to be assumed about a recording. */
    public static Configuration read(Path file, Progress progress) {
        Section root = YamlFile.read(file).section();
        root.allowOnly(List.of("classes", "links", "max-calls-per-owner", "owners"));
        List<TrafficClass> classes = new ArrayList<>();
        Map<String, Double> payloadBits = new HashMap<>();
        for (Setting entry : root.get("classes", "classes: {voice: {model: constant, peak: 64 kbit/s}}")
                .section()
                .named(Limits.MAX_CLASSES)) {
            ClassReader reader = new ClassReader(entry.section());
            classes.add(new TrafficClass(entry.key(), reader.read(file, progress), reader.priority()));
            payloadBits.put(entry.key(), reader.payloadBits());
        }
        LinkReader linkReader = new LinkReader(classes, payloadBits);
        Map<String, Link> links = new LinkedHashMap<>();
        for (Setting entry : root.get("links", "links: {uplink: {capacity: OC-3, buffer: 10 ms, clr: 1e-9}}")
                .section()
                .named(Limits.MAX_LINKS)) {
            links.put(entry.key(), linkReader.read(entry.section()));
        }
        return new Configuration(classes, links, owners(root));
    }

    private static OwnerLimits owners(Section root) {
        Map<String, Integer> named = new HashMap<>();
        for (Setting owner : root.find("owners")
                .map(all -> all.section().named(Limits.MAX_OWNERS))
                .orElse(List.of())) {
            Section entry = owner.section();
            entry.allowOnly(List.of("max-calls"));
            named.put(owner.key(), entry.get("max-calls", "max-calls: 500").wholeNumber(0, Limits.MAX_CALLS));
        }
        return new OwnerLimits(named, root.mostCalls("max-calls-per-owner"));
    }

    /** The link with this name; {@code place} says where the name was typed. */
    public Link link(String name, String place) {
        Link link = links.get(name);
        if (link == null) {
            throw new BadInputException(place + ": there is no link " + UserText.quote(name) + "; "
                    + UserText.suggest(name, links.keySet()));
        }
        return link;
    }

    /** The same classes with just these links. */
    public Configuration only(Collection<String> linkNames) {
        Map<String, Link> kept = new LinkedHashMap<>(links);
        kept.keySet().retainAll(linkNames);
        return new Configuration(classes, kept, owners);
    }
}
