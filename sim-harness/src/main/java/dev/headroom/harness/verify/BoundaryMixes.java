package dev.headroom.harness.verify;

import dev.headroom.controller.engine.LinkProbe;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/** Mixes that the real engine admits on a link, and to which it admits no further call of their classes. */
final class BoundaryMixes {
    private static final int HALVINGS = 26;

    private final LinkProbe link;
    private final int classes;

    /** A mix gives the calls of each offer, in order. */
    BoundaryMixes(Tables tables, String linkName, List<Offer> offers) {
        link = new LinkProbe(
                tables,
                offers.stream().map(offer -> offer.path(tables, linkName)).toList());
        classes = offers.size();
    }

    /** For the link's own classes. */
    BoundaryMixes(Tables tables, String linkName) {
        this(tables, linkName, CallLimit.classes(tables, linkName));
    }

    /** How many more calls of a kind fit beside a mix; -1 if the mix itself does not. */
    int room(int[] mix, int offerIndex) {
        return link.room(mix, offerIndex);
    }

    int[] alone(int offerIndex) {
        int[] mix = new int[classes];
        mix[offerIndex] = room(mix, offerIndex);
        return mix;
    }

    /** Of two classes or more, in random proportions. */
    int[] random(SplittableRandom random) {

        List<Integer> present =
                new ArrayList<>(IntStream.range(0, classes).boxed().toList());
        Collections.shuffle(present, new Random(random.nextLong()));
        present.subList(random.nextBoolean() ? classes : random.nextInt(2, classes + 1), classes)
                .clear();
        double[] full = new double[classes];
        present.forEach(
                offerIndex -> full[offerIndex] = alone(offerIndex)[offerIndex] * Math.pow(random.nextDouble(), 2));
        DoubleFunction<int[]> scaled = scale -> Arrays.stream(full)
                .mapToInt(calls -> (int) Math.min(Limits.MAX_CALLS, scale * calls))
                .toArray();
        double fits = 0;
        for (int halving = 0; halving < HALVINGS; halving++) {
            double trial = fits + Math.scalb(1.0, 4 - halving);
            fits = link.fits(scaled.apply(trial)) ? trial : fits;
        }
        int[] mix = scaled.apply(fits);
        present.forEach(offerIndex -> mix[offerIndex] += room(mix, offerIndex));
        return mix;
    }
}
