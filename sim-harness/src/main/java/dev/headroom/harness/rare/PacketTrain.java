package dev.headroom.harness.rare;

import dev.headroom.harness.sources.EventQueue;
import dev.headroom.harness.sources.Twist;
import dev.headroom.precompute.traffic.Traffic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Turns the sampled rates of a {@link Walk} into packets, newest first. A call sends a packet each time that its rate
 * has added up to one, from a random phase. A twist favours the phases that put one more packet into its window. Call 0
 * has sent one just now.
 */
final class PacketTrain {
    private static final double CALL_COST_SECONDS = 25e-9;

    /** The calls that one {@link Past} of the walk stands for. */
    record Group(int classIndex, Traffic traffic, int calls) {}

    /** A call that was sending when the walk began, with its packets a second and its phase then. */
    private record Start(Group group, double perSecond, double phase) {}

    private final Walk walk;
    private final List<Group> groups;
    private final List<Twist> twists;
    private final SplittableRandom random;
    private final EventQueue events = new EventQueue();
    private final List<Start> starts = new ArrayList<>();

    // For each call: its group, its packets a second, and the age of its next packet. A silent one keeps its phase
    // instead.
    private final Group[] groupOf;
    private final double[] perSecond;
    private final double[] dueOrPhase;

    private double[] ages = new double[64];
    private double[] sizes = new double[64];
    private int[] classIndexes = new int[64];
    private int count;
    private int rateChanges;

    PacketTrain(Walk walk, List<Group> groups, List<Twist> twists, SplittableRandom random) {
        this.walk = walk;
        this.groups = groups;
        this.twists = twists;
        this.random = random;
        groupOf = new Group[groups.stream().mapToInt(Group::calls).sum()];
        perSecond = new double[groupOf.length];
        dueOrPhase = new double[groupOf.length];
        Arrays.fill(dueOrPhase, Double.NaN);
        dueOrPhase[0] = 1;
        for (int each = 0, first = 0; each < groups.size(); first += groups.get(each++).calls) {
            int offset = first;
            Arrays.fill(groupOf, first, first + groups.get(each).calls, groups.get(each));
            double favour = twists.get(walk.twist).phaseFavour(groups.get(each).traffic);
            walk.pasts[each].follow((call, bps) -> setRate(offset + call, bps, favour));
        }
    }

    int count() {
        return count;
    }

    double age(int packet) {
        return ages[packet];
    }

    double bits(int packet) {
        return sizes[packet];
    }

    int classIndex(int packet) {
        return classIndexes[packet];
    }

    double costSeconds() {
        return CALL_COST_SECONDS * (rateChanges + 0.2 * groupOf.length);
    }

    void add(double age, double bits, int classIndex) {
        if (count == ages.length) {
            ages = Arrays.copyOf(ages, 2 * count);
            sizes = Arrays.copyOf(sizes, 2 * count);
            classIndexes = Arrays.copyOf(classIndexes, 2 * count);
        }
        ages[count] = age;
        sizes[count] = bits;
        classIndexes[count++] = classIndex;
    }

    /** Takes the walk back to the next older packet, adds that, and returns its class. */
    int goBack() {
        while (true) {
            int next = walk.next();
            if (walk.pasts[next].nextAge() <= events.firstTime()) {
                double bits = walk.step(next);
                if (bits > 0) {
                    add(walk.age(), bits, groups.get(next).classIndex);
                    return groups.get(next).classIndex;
                }
                continue;
            }
            int call = events.first();
            if (perSecond[call] == 0 || dueOrPhase[call] != events.firstTime()) {
                // The call's rate has changed since this was planned.
                events.removeFirst();
                continue;
            }
            walk.goBackTo(dueOrPhase[call]);
            add(walk.age(), groupOf[call].traffic.packetBits(), groupOf[call].classIndex);
            dueOrPhase[call] += 1 / perSecond[call];
            events.postponeFirst(dueOrPhase[call]);
            return groupOf[call].classIndex;
        }
    }

    /** ln of how much a twist raises the chance of the phases that were drawn. */
    double logRaise(int other) {
        Twist twist = twists.get(other);
        double logRaise = 0;
        Start like = null;
        double part = 0;
        double logFavour = 0;
        double logMean = 0;
        for (Start start : starts) {
            if (like == null || start.perSecond != like.perSecond || start.group.classIndex != like.group.classIndex) {
                like = start;
                double favour = twist.phaseFavour(start.group.traffic);
                part = start.perSecond * twist.seconds() % 1;
                logFavour = Math.log(favour);
                logMean = Math.log1p(part * (favour - 1));
            }
            logRaise += (start.phase < part ? logFavour : 0) - logMean;
        }
        rateChanges += starts.size() / 4;
        return logRaise;
    }

    private void setRate(int call, double bps, double favour) {
        double newPerSecond = bps / groupOf[call].traffic.packetBits();
        double phase = perSecond[call] > 0 ? (dueOrPhase[call] - walk.age()) * perSecond[call] : dueOrPhase[call];
        if (Double.isNaN(phase) && newPerSecond > 0) {
            phase = count == 0 ? twistedPhase(groupOf[call], newPerSecond, favour) : random.nextDouble();
        }
        perSecond[call] = newPerSecond;
        dueOrPhase[call] = newPerSecond > 0 ? walk.age() + phase / newPerSecond : phase;
        if (newPerSecond > 0) {
            events.add(dueOrPhase[call], call);
        }
        rateChanges++;
    }

    private double twistedPhase(Group group, double packetsPerSecond, double favour) {
        double packets = packetsPerSecond * twists.get(walk.twist).seconds();
        double part = packets - Math.floor(packets);
        boolean early = random.nextDouble() * (1 - part + part * favour) < part * favour;
        double phase = early ? part * random.nextDouble() : part + (1 - part) * random.nextDouble();
        starts.add(new Start(group, packetsPerSecond, phase));
        return phase;
    }
}
