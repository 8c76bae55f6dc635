package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.Tables;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Finds what one link of some tables takes, for calls of classes and with descriptors alike. It keeps no call. */
public final class LinkProbe {
    private final Links links;
    private final List<CallPath> paths;

    /** Each path has one hop, on the link in question. A mix gives the calls of each. */
    public LinkProbe(Tables tables, List<CallPath> paths) {
        links = new Links(tables, tables.directory());
        this.paths = paths;
    }

    /** Why no call can take one of the paths, whatever the load; else {@link Outcome#FITS}. */
    public Outcome check(int path) {
        Outcome outcome = links.validate(paths.get(path));
        return outcome == Outcome.FITS ? links.checkQuality(paths.get(path), false) : outcome;
    }

    /** How many more calls on a path fit beside a mix; -1 if the mix itself does not. */
    public int room(int[] mix, int path) {
        if (!fits(mix)) {
            return -1;
        }
        int[] trial = mix.clone();
        int fitting = 0;
        for (int tooMany = Limits.MAX_CALLS + 1; tooMany - fitting > 1; ) {
            int more = Math.min(2 * fitting + 1, (fitting + tooMany) >>> 1);
            trial[path] = mix[path] + more;
            if (fits(trial)) {
                fitting = more;
            } else {
                tooMany = more;
            }
        }
        return fitting;
    }

    public boolean fits(int[] mix) {
        if (Arrays.stream(mix).asLongStream().sum() > Limits.MAX_CALLS
                || IntStream.range(0, mix.length).anyMatch(path -> mix[path] > 0 && check(path) != Outcome.FITS)) {
            return false;
        }
        count(mix, 1);
        boolean fits = !links.load(paths.get(0).link(0)).isOverLimit();
        count(mix, -1);
        return fits;
    }

    private void count(int[] mix, int sign) {
        for (int path = 0; path < mix.length; path++) {
            if (mix[path] > 0) {
                links.count(paths.get(path), 0, sign * mix[path]);
            }
        }
    }
}
