package dev.headroom.protocol.client;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Directory;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A call that holds a reservation. */
public record LiveCall(long id, List<Hop> hops, @Nullable Descriptor descriptor) {
    /** A hop without a class goes by the call's descriptor. */
    public record Hop(String link, @Nullable String trafficClass) {}

    static LiveCall of(long id, CallPath path, Directory directory) {
        List<Hop> hops = IntStream.range(0, path.length())
                .mapToObj(hop -> new Hop(
                        directory.links().get(path.link(hop)),
                        path.trafficClass(hop) == CallPath.SIGNALLED
                                ? null
                                : directory.classes().get(path.trafficClass(hop))))
                .toList();
        return new LiveCall(id, hops, path.isSignalled() ? path.descriptor() : null);
    }
}
