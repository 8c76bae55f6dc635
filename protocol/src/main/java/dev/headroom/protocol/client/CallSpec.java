package dev.headroom.protocol.client;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.Terms;
import dev.headroom.protocol.UserText;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a call asks for, by name.
 *
 * @param hops the links that it crosses, which may repeat; with none or over 16 it is refused as a bad path
 * @param descriptor the traffic on the hops that have no class; it is not copied
 * @param priority null for the default of the first hop's class; failing that, a live call keeps its own, and a new one
 *     has {@link Priority#DEFAULT}
 * @param lease the call expires unless it is renewed within this time; if null, a live call keeps its own, and a new one
 *     has none
 */
public record CallSpec(
        List<Hop> hops,
        @Nullable Descriptor descriptor,
        @Nullable Priority priority,
        @Nullable Duration lease) {
    private static final Duration LONGEST_LEASE = Duration.ofMillis(Limits.MAX_HOLD_MILLIS);

    /**
     * One link of a path.
     *
     * @param trafficClass the call's class on this link, or null to go by the call's descriptor
     */
    public record Hop(String link, @Nullable String trafficClass) {}

    /**
     * Checks the lease.
     *
     * @throws BadInputException unless it is from 1 ms to 24 hours
     */
    public CallSpec {
        hops = List.copyOf(hops);
        if (lease != null && (lease.compareTo(Duration.ofMillis(1)) < 0 || lease.compareTo(LONGEST_LEASE) > 0)) {
            throw new BadInputException("a lease lasts from 1 ms to 24 hours, got "
                    + UserText.number((double) lease.getSeconds() + lease.getNano() / 1e9) + " s");
        }
    }

    /** With no priority and no lease. */
    public CallSpec(List<Hop> hops, @Nullable Descriptor descriptor) {
        this(hops, descriptor, null, null);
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

    /** The names behind a path. An id that has none is shown as its number, and an invalid priority is left out. */
    public static CallSpec of(CallPath path, Directory directory) {
        List<Hop> hops = IntStream.range(0, path.length())
                .mapToObj(hop -> new Hop(
                        name(directory.links(), path.link(hop)),
                        path.trafficClass(hop) == CallPath.SIGNALLED
                                ? null
                                : name(directory.classes(), path.trafficClass(hop))))
                .toList();
        Terms terms = path.terms();
        return new CallSpec(
                hops,
                path.isSignalled() ? new Descriptor().copyOf(path.descriptor()) : null,
                Priority.isValid(terms.setupPriority(), terms.holdingPriority())
                        ? new Priority(terms.setupPriority(), terms.holdingPriority())
                        : null,
                terms.leaseMillis() == 0 ? null : Duration.ofMillis(terms.leaseMillis()));
    }

    /** A copy with another priority, or with none. */
    public CallSpec withPriority(@Nullable Priority other) {
        return new CallSpec(hops, descriptor, other, lease);
    }

    /**
     * A copy with another lease, or with none.
     *
     * @throws BadInputException unless it is from 1 ms to 24 hours
     */
    public CallSpec withLease(@Nullable Duration other) {
        return new CallSpec(hops, descriptor, priority, other);
    }

    /**
     * The same call in the directory's ids. A name that it lacks becomes {@link Directory#UNKNOWN}.
     *
     * @throws IllegalArgumentException if there are over {@link Limits#MAX_PATH_LINKS} hops
     */
    public CallPath path(Directory directory) {
        CallPath path = new CallPath();
        hops.forEach(hop -> path.add(
                directory.linkId(hop.link),
                hop.trafficClass == null ? CallPath.SIGNALLED : directory.classId(hop.trafficClass)));
        if (descriptor != null) {
            path.descriptor().copyOf(descriptor);
        }
        if (priority != null) {
            path.terms().priority(priority);
        }
        path.terms().leaseMillis(lease == null ? 0 : lease.toMillis());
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
