package dev.headroom.precompute.input.config;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A switch: its traffic classes and its links, in the order of the file. */
public record Configuration(List<TrafficClass> classes, Map<String, Link> links) {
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
        root.allowOnly(List.of("classes", "links"));
        List<TrafficClass> classes = new ArrayList<>();
        Map<String, Double> payloadBits = new HashMap<>();
        for (Setting entry : root.get("classes", "classes: {voice: {model: constant, peak: 64 kbit/s}}")
                .section()
                .named(Limits.MAX_CLASSES)) {
            ClassReader reader = new ClassReader(entry.section());
            classes.add(new TrafficClass(entry.key(), reader.read(file, progress)));
            payloadBits.put(entry.key(), reader.payloadBits());
        }
        Map<String, Link> links = new LinkedHashMap<>();
        for (Setting entry : root.get("links", "links: {uplink: {capacity: OC-3, buffer: 10 ms, clr: 1e-9}}")
                .section()
                .named(Limits.MAX_LINKS)) {
            links.put(entry.key(), LinkReader.read(entry.section(), classes, payloadBits));
        }
        return new Configuration(classes, links);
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
        return new Configuration(classes, kept);
    }
}
