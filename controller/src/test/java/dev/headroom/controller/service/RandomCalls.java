package dev.headroom.controller.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The routes that the simulation's calls take. A call has few of them, so that repeats and small changes come up. */
final class RandomCalls {
    private static final int CALLS = 8192;
    private static final int VARIANTS = 4;

    private final List<ReferenceModel.Route> routes = new ArrayList<>();
    private final List<ReferenceModel.Asked> terms = new ArrayList<>();
    private final boolean bursty;
    private final CallPath path = new CallPath();
    private Directory directory = new Directory(List.of(), List.of());
    private int[] linkIds;
    private int[] classIds;

    /** Unless {@code bursty}, every descriptor is a plain peak rate. */
    RandomCalls(SplittableRandom random, boolean bursty) {
        this.bursty = bursty;
        for (int call = 0; call < CALLS; call++) {
            // The last link and class are rare, so that tables without them are sometimes taken. Link 0 has no
            // descriptors.
            int[] links = IntStream.generate(() -> random.nextInt(5000) == 0 ? 4 : random.nextInt(4))
                    .limit(random.nextInt(1, 4))
                    .toArray();
            boolean signalled = random.nextInt(8) == 0;
            for (int variant = 0; variant < VARIANTS; variant++) {
                List<ReferenceModel.Hop> hops = Arrays.stream(links)
                        .limit(random.nextInt(4) == 0 ? 1 : links.length)
                        .mapToObj(link -> new ReferenceModel.Hop(
                                link,
                                signalled && link > 0 && random.nextInt(4) > 0
                                        ? ReferenceModel.SIGNALLED
                                        : random.nextInt(8000) == 0 ? 9 : random.nextInt(9)))
                        .toList();
                boolean hasRate = hops.stream().anyMatch(hop -> hop.trafficClass() == ReferenceModel.SIGNALLED);
                terms.add(new ReferenceModel.Asked(
                        random.nextInt(3) > 0 ? RandomTables.priority(random) : null,
                        random.nextInt(6) == 0 ? random.nextInt(20, 2000) : 0));
                routes.add(new ReferenceModel.Route(hops, hasRate ? 50 * random.nextInt(1, 30) : 0));
            }
        }
    }

    ReferenceModel.Route route(int call, int variant) {
        return routes.get(VARIANTS * call + variant);
    }

    /** Mostly the same for a call each time, so that repeats come up. */
    ReferenceModel.Asked terms(int call, int variant) {
        return terms.get(VARIANTS * call + (variant == 0 ? 1 : 0));
    }

    /** Valid until the next call. It fails if any name has changed its id since then. */
    CallPath path(ReferenceModel.Route route, Directory known) {
        if (known != directory) {
            assertThat(known.links().subList(0, directory.links().size())).isEqualTo(directory.links());
            assertThat(known.classes().subList(0, directory.classes().size())).isEqualTo(directory.classes());
            directory = known;
            linkIds = RandomTables.LINKS.stream().mapToInt(known::linkId).toArray();
            classIds = IntStream.concat(
                            RandomTables.CLASSES.stream().mapToInt(known::classId), IntStream.of(CallPath.SIGNALLED))
                    .toArray();
        }
        path.clear();
        route.hops().forEach(hop -> path.add(linkIds[hop.link()], classIds[hop.trafficClass()]));
        if (bursty && route.pcr() % 100 > 0) {
            path.descriptor().vbr(false, 5L * route.pcr(), route.pcr(), 20).clr(route.pcr() % 150 == 0 ? 1e-5 : 0);
        } else {
            path.descriptor().cbr(route.pcr());
        }
        return path;
    }
}
