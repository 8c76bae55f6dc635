package dev.headroom.harness.rare;

import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.sources.WeightedDraw;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Draws the loss of a FIFO of whole packets: the link as measure 0, and each class after it. A draw is for one class, picked
 * half the time evenly, and half the time by how much it is likely to lose.
 */
final class PacketSampler implements LossSampler {
    private final List<TaggedPacketSampler> classes;
    private final WeightedDraw choice;

    PacketSampler(List<TaggedPacketSampler> classes) {
        this.classes = classes;
        double total =
                classes.stream().mapToDouble(TaggedPacketSampler::likelyLossBps).sum() + Double.MIN_NORMAL;
        choice = new WeightedDraw(classes.stream()
                .mapToDouble(view -> Math.log(1.0 / classes.size() + view.likelyLossBps() / total))
                .toArray());
    }

    @Override
    public double overflowSize(int measure) {
        return IntStream.range(0, classes.size())
                .filter(each -> measure == 0 || measure == 1 + classes.get(each).classIndex)
                .mapToDouble(each -> classes.get(each).likelyLossBps() * Math.exp(-choice.logChance(each)))
                .max()
                .orElse(0);
    }

    @Override
    public double draw(SplittableRandom random, Tally tally, BooleanSupplier late) {
        int chosen = choice.draw(random);
        TaggedPacketSampler view = classes.get(chosen);
        TaggedPacketSampler.Drawn drawn = view.draw(random, late);
        classes.forEach(each -> tally.addOfClass(each.classIndex, each.offeredBps, 0));
        tally.addOfClass(view.classIndex, 0, view.offeredBps * drawn.lostShare() * Math.exp(-choice.logChance(chosen)));
        return drawn.costSeconds();
    }
}
