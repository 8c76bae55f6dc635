package dev.headroom.protocol;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The names of links and classes, and the ids that stand for them on the wire and in the engine. */
public final class Directory {
    /** The id of every unknown name. A request that uses it is refused. */
    public static final int UNKNOWN = 0xFFFF;

    private final List<String> links;
    private final List<String> classes;
    private final Map<String, Integer> linkIds;
    private final Map<String, Integer> classIds;

    public Directory(List<String> links, List<String> classes) {
        this.links = List.copyOf(links);
        this.classes = List.copyOf(classes);
        this.linkIds = places(links);
        this.classIds = places(classes);
    }

    /** Link names, by id. */
    public List<String> links() {
        return links;
    }

    /** Class names, by id. */
    public List<String> classes() {
        return classes;
    }

    public int linkId(String name) {
        return linkIds.getOrDefault(name, UNKNOWN);
    }

    public int classId(String name) {
        return classIds.getOrDefault(name, UNKNOWN);
    }

    /** A path with the same class on every link. */
    public CallPath path(List<String> pathLinks, String trafficClass) {
        CallPath path = new CallPath();
        pathLinks.forEach(link -> path.add(linkId(link), classId(trafficClass)));
        return path;
    }

    /** A path with the same descriptor on every link. */
    public CallPath path(List<String> pathLinks, Descriptor descriptor) {
        CallPath path = new CallPath();
        pathLinks.forEach(link -> path.add(linkId(link), CallPath.SIGNALLED));
        path.descriptor().copyOf(descriptor);
        return path;
    }

    private static Map<String, Integer> places(List<String> names) {
        return IntStream.range(0, names.size()).boxed().collect(Collectors.toUnmodifiableMap(names::get, id -> id));
    }
}
