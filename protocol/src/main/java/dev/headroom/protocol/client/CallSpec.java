package dev.headroom.protocol.client;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.UserText;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a call asks for, by name.
 *
 * @param hops the links that it crosses, which may repeat; with none or over 16 it is refused as a bad path
 * @param descriptor the traffic on the hops that have no class; it is not copied
 */
public record CallSpec(List<Hop> hops, @Nullable Descriptor descriptor) {
    /**
     * One link of a path.
     *
     * @param trafficClass the call's class on this link, or null to go by the call's descriptor
     */
    public record Hop(String link, @Nullable String trafficClass) {}

    public CallSpec {
        hops = List.copyOf(hops);
    }

    /** The same class on every link. */
    public static CallSpec of(List<String> links, String trafficClass) {
        return new CallSpec(
                links.stream().map(link -> new Hop(link, trafficClass)).toList(), null);
    }

    /** The same descriptor on every link. */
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

    /**
     * The same call in the directory's ids. A name that it lacks becomes {@link Directory#UNKNOWN}.
     *
     * @throws IllegalArgumentException if there are over {@link dev.headroom.protocol.Limits#MAX_PATH_LINKS} hops
     */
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

    /** The hops in words, such as {@code class "voice" on link "uplink"}. */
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
