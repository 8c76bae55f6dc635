package dev.headroom.precompute.input.recording;

import dev.headroom.precompute.input.table.BadRowException;
import dev.headroom.precompute.input.table.Calendar;
import dev.headroom.precompute.input.table.TimeColumn;
import dev.headroom.precompute.input.text.Rows;
import java.util.OptionalDouble;

/** The times of a recording's rows, taken in file order: gaps are added up, and a time of day runs on past midnight. */
final class Clock {
    private final TimeColumn times;
    private final boolean sincePrevious;
    private final boolean untilNext;
    private double elapsed;
    private double last = Double.NaN;

    Clock(TimeColumn times) {
        this.times = times;
        sincePrevious = times.column().heading().has("delta|previous");
        untilNext = !sincePrevious && times.column().heading().has("next|gap|inter ?arrival|duration time");
    }

    boolean hasGaps() {
        return sincePrevious || untilNext;
    }

    double seconds(Rows.Row row) {
        if (hasGaps()) {
            double before = elapsed;
            elapsed += times.duration(row);
            return untilNext ? before : elapsed;
        }
        TimeColumn.Moment moment = times.moment(row);
        if (moment.clockOnly() && !moment.dated()) {
            double turns = (last - moment.seconds()) / Calendar.DAY_SECONDS;
            elapsed += turns > 0.5 ? Calendar.DAY_SECONDS : turns < -0.9 ? -Calendar.DAY_SECONDS : 0;
            last = moment.seconds();
        }
        return elapsed + moment.seconds();
    }

    OptionalDouble secondsIfAny(Rows.Row row) {
        try {
            return OptionalDouble.of(seconds(row));
        } catch (BadRowException e) {
            return OptionalDouble.empty();
        }
    }

    /** For a recording that goes on after its last record. */
    double endSeconds() {
        return untilNext ? elapsed : Double.NEGATIVE_INFINITY;
    }
}
