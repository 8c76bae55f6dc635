package dev.headroom.precompute.input.recording;

import dev.headroom.precompute.input.text.Numerals;
import dev.headroom.precompute.traffic.Packing;
import org.jspecify.annotations.Nullable;

/**
 * What a user says about a recording; null where nothing is said.
 *
 * @param unitBits the bits in one unit of size
 * @param column of the sizes, from 1
 * @param intervalSeconds of the bins of an irregular recording
 * @param flow of a capture: its number or its name
 * @param asFlags whether errors name options as command-line flags, or as keys of a class
 */
public record ReadOptions(
        @Nullable Double unitBits,
        @Nullable Double framesPerSecond,
        @Nullable Integer column,
        @Nullable Double intervalSeconds,
        @Nullable String flow,
        Packing packing,
        Numerals.@Nullable Mark decimal,
        boolean asFlags) {
    /** An option as the user would write it, up to its value. */
    String spelled(String option) {
        return asFlags ? "--" + option + " " : option + ": ";
    }
}
