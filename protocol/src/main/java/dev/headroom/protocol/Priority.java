package dev.headroom.protocol;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A call's priorities, as in RSVP-TE: 0 is the strongest and 7 the weakest. A call may displace those whose holding priority is
 * weaker than its set-up priority.
 */
public record Priority(int setup, int holding) {
    public static final int WEAKEST = 7;

    /** It neither displaces nor is displaced. */
    public static final Priority DEFAULT = new Priority(WEAKEST, 0);

    private static final Pattern TEXT = Pattern.compile("([0-7])(?:\\s*/\\s*([0-7]))?");

    /** @throws BadInputException unless it {@link #isValid} */
    public Priority {
        if (!isValid(setup, holding)) {
            throw new BadInputException(
                    "priority " + setup + "/" + holding
                            + " cannot be; use 0 (the strongest) to 7, and a holding priority no weaker than the set-up priority, as in 3/2");
        }
    }

    /** Two calls could displace each other in turn if a holding priority were weaker than the set-up priority. */
    public static boolean isValid(int setup, int holding) {
        return holding >= 0 && holding <= setup && setup <= WEAKEST;
    }

    /**
     * Reads "N" for both, or "SETUP/HOLDING".
     *
     * @throws BadInputException for any other text
     */
    public static Priority parse(String text) {
        Matcher parts = TEXT.matcher(text.strip());
        if (!parts.matches()) {
            throw new BadInputException(
                    "a priority is 0 (the strongest) to 7, or SETUP/HOLDING as in 3/2, got " + UserText.quote(text));
        }
        int setup = Integer.parseInt(parts.group(1));
        return new Priority(setup, parts.group(2) == null ? setup : Integer.parseInt(parts.group(2)));
    }

    /** As {@link #parse} reads it. */
    @Override
    public String toString() {
        return setup == holding ? Integer.toString(setup) : setup + "/" + holding;
    }
}
