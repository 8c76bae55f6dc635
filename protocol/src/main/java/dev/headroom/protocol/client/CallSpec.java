package dev.headroom.protocol.client;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.UserText;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a call asks for, by name: its hops, and the descriptor of those that have no class. */
public record CallSpec(List<Hop> hops, @Nullable Descriptor descriptor) {
    public record Hop(String link, @Nullable String trafficClass) {}

    public CallSpec {
        hops = List.copyOf(hops);
    }

    /** The same class on every link. */
    public static CallSpec of(List<String> links, String trafficClass) {
        return new CallSpec(
                links.stream().map(link -> new Hop(link, trafficClass)).toList(), null);
    }

    public static CallSpec of(List<String> links, Descriptor descriptor) {
        return new CallSpec(links.stream().map(link -> new Hop(link, null)).toList(), descriptor);
    }

    /** The names behind a path. An id that has none is shown as its number. */
    public static CallSpec of(CallPath path, Directory directory) {
        List<Hop> hops = IntStream.range(0, path.length())
                .mapToObj(hop -> new Hop(
                        name(directory.links(), path.link(hop)),
                        path.trafficClass(hop) == CallPath.SIGNALLED
                                ? null
                                : name(directory.classes(), path.trafficClass(hop))))
                .toList();
        return new CallSpec(hops, path.isSignalled() ? new Descriptor().copyOf(path.descriptor()) : null);
    }

    /** There must be at most {@link Limits#MAX_PATH_LINKS} hops. */
    public CallPath path(Directory directory) {
        CallPath path = new CallPath();
        hops.forEach(hop -> path.add(
                directory.linkId(hop.link),
                hop.trafficClass == null ? CallPath.SIGNALLED : directory.classId(hop.trafficClass)));
        if (descriptor != null) {
            path.descriptor().copyOf(descriptor);
        }
        return path;
    }

    /** In words, for a message. */
    public String describe() {
        return hops.stream()
                .map(hop -> (hop.trafficClass == null ? "a descriptor" : "class " + UserText.quote(hop.trafficClass))
                        + " on link " + UserText.quote(hop.link))
                .distinct()
                .collect(Collectors.joining(" and "));
    }

    boolean isKnownTo(Directory directory) {
        return hops.stream()
                .allMatch(hop -> directory.linkId(hop.link) != Directory.UNKNOWN
                        && (hop.trafficClass == null || directory.classId(hop.trafficClass) != Directory.UNKNOWN));
    }

    private static String name(List<String> names, int id) {
        return id < names.size() ? names.get(id) : "#" + id;
    }
}
