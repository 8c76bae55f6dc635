package dev.headroom.controller.metrics;

import dev.headroom.protocol.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * The requests that were refused lately, asks aside.
 *
 * @param span how far back they go
 * @param byStep the oldest step first; the last is still under way
 * @param byCause also those that no link is to blame for
 * @param byLink by link id, for the links that have any
 */
public record Refusals(
        Duration span,
        Duration step,
        List<Long> byStep,
        Map<Outcome, Long> byCause,
        Map<Integer, Map<Outcome, Long>> byLink) {}
