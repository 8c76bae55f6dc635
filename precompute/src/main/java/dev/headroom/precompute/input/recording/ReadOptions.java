package dev.headroom.precompute.input.recording;

import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.table.TableOptions;
import dev.headroom.precompute.traffic.Packing;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a user says about a recording; null where nothing is said.
 *
 * @param unitBits the bits in one unit of size
 * @param intervalSeconds of the bins of an irregular recording
 * @param flow of a capture, by number or name; or the stream of a media file, by index or kind
 * @param asFlags whether errors name options as command-line flags, or as keys of a class
 */
public record ReadOptions(
        @Nullable Double unitBits,
        @Nullable Double framesPerSecond,
        @Nullable Values values,
        @Nullable Double intervalSeconds,
        @Nullable String flow,
        Packing packing,
        @Nullable TableOptions table,
        boolean asFlags) {
    /** What the numbers in the column of sizes are. */
    public enum Values {
        SIZES,
        RATES,
        /** A running total. */
        COUNTER,
        /** The millisecond at which a packet of 1,500 bytes is sent. */
        MAHIMAHI
    }

    TableOptions tableOrNone() {
        return Objects.requireNonNullElse(table, TableOptions.NONE);
    }

    /** Of the sizes. */
    @Nullable
    String column() {
        return tableOrNone().columns().get(Role.SIZE);
    }

    /** An option as the user would write it, up to its value. */
    String spelled(String option) {
        return asFlags ? "--" + option + " " : option + ": ";
    }
}
