package dev.headroom.controller.service;

import static dev.headroom.controller.service.ReferenceModel.require;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The rate that each link must have, or come to once the service has done its work. */
final class ModelRates {
    private static final double CONFIGURED_BPS = RandomTables.CAPACITY_BPS;

    private final ModelLinks links;
    private final double[] capacityBps = new double[ModelLinks.LINKS];
    private final long[] backgroundBps = new long[ModelLinks.LINKS];

    /** The rates that a link has been given since it was last seen to have the latest. */
    private final List<Set<Double>> passing =
            Stream.<Set<Double>>generate(HashSet::new).limit(ModelLinks.LINKS).toList();

    /** The latest three reports less the calls' mean rates, the newest first. */
    private final double[][] excessBps = new double[ModelLinks.LINKS][3];

    private final long[] reportedAt = new long[ModelLinks.LINKS];

    ModelRates(ModelLinks links) {
        this.links = links;
        Arrays.fill(capacityBps, CONFIGURED_BPS);
        passing.forEach(rates -> rates.add(CONFIGURED_BPS));
    }

    boolean hasBackground(int link) {
        return backgroundBps[link] > 0;
    }

    double capacityBps(int link) {
        return capacityBps[link];
    }

    boolean isReduced(int link) {
        return capacityBps[link] < CONFIGURED_BPS;
    }

    void setCapacity(int link, double bps) {
        capacityBps[link] = bps;
        passing.get(link).add(bps);
        passing.get(link).add(wanted(link));
    }

    void report(int link, double overMeanBps, long now) {
        System.arraycopy(excessBps[link], 0, excessBps[link], 1, 2);
        excessBps[link][0] = overMeanBps;
        reportedAt[link] = now;
    }

    /** How much background there is, within these bounds, is the service's choice. */
    void onBackground(int link, long bps) {
        if (bps != backgroundBps[link] && bps > 0) {
            DoubleSummaryStatistics excess = Arrays.stream(excessBps[link]).summaryStatistics();
            require(
                    backgroundBps[link] > 0 || excess.getMin() > 0,
                    "background traffic has come without three high reports");
            require(
                    bps <= Math.max(backgroundBps[link], excess.getMax() + 1),
                    "the background traffic is more than was reported");
        }
        backgroundBps[link] = bps;
        passing.get(link).add(wanted(link));
    }

    /** The rate that a link is seen to have must be one that it was given. */
    void follow(int link, double bps) {
        if (bps != links.bps(link)) {
            require(passing.get(link).contains(bps), "a link has a rate that it was never given");
            links.setBps(link, bps);
        }
    }

    /** For a service that has no work left. */
    void requireSettled(int link, long now) {
        assertThat(links.bps(link)).isEqualTo(wanted(link));
        require(
                backgroundBps[link] == 0
                        || now < reportedAt[link] + links.rules().policy(link).staleMillis(),
                "a stale report still counts");
        passing.get(link).retainAll(List.of(wanted(link)));
    }

    /** Background traffic that was recorded stands for fresh reports. */
    void restarted(int link, long recordedBps, long now) {
        backgroundBps[link] = recordedBps;
        Arrays.fill(excessBps[link], recordedBps);
        passing.get(link).add(capacityBps[link]);
        reportedAt[link] = now;
        passing.get(link).add(wanted(link));
    }

    private double wanted(int link) {
        return Math.max(0, capacityBps[link] - backgroundBps[link]);
    }
}
