package dev.headroom.protocol;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The names of links and classes, and the ids that stand for them on the wire and in the engine. */
public final class Directory {
    /** The id of every unknown name. A request that uses it is refused. */
    public static final int UNKNOWN = 0xFFFF;

    private final List<String> links;
    private final List<String> classes;
    private final Map<String, Integer> linkIds;
    private final Map<String, Integer> classIds;

    /** Gives each name its place in its list as its id. No list may hold a name twice. */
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

    /** The link's id, or {@link #UNKNOWN}. */
    public int linkId(String name) {
        return linkIds.getOrDefault(name, UNKNOWN);
    }

    /** The class's id, or {@link #UNKNOWN}. */
    public int classId(String name) {
        return classIds.getOrDefault(name, UNKNOWN);
    }

    /** These names with their ids, and after them those of the other directory that are new. */
    public Directory extendedBy(Directory other) {
        return new Directory(
                Stream.concat(links.stream(), other.links.stream()).distinct().toList(),
                Stream.concat(classes.stream(), other.classes.stream())
                        .distinct()
                        .toList());
    }

    /** For each link id here, the id of that name in the other directory. */
    public int[] linkIdsIn(Directory other) {
        return links.stream().mapToInt(other::linkId).toArray();
    }

    /** For each class id here, the id of that name in the other directory. */
    public int[] classIdsIn(Directory other) {
        return classes.stream().mapToInt(other::classId).toArray();
    }

    /**
     * A new path with the same class on every link. An unknown name becomes {@link #UNKNOWN}.
     *
     * @throws IllegalArgumentException if there are over {@link Limits#MAX_PATH_LINKS} links
     */
    public CallPath path(List<String> pathLinks, String trafficClass) {
        CallPath path = new CallPath();
        pathLinks.forEach(link -> path.add(linkId(link), classId(trafficClass)));
        return path;
    }

    private static Map<String, Integer> places(List<String> names) {
        return IntStream.range(0, names.size()).boxed().collect(Collectors.toUnmodifiableMap(names::get, id -> id));
    }
}
