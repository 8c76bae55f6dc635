package dev.headroom.cli.console;

import dev.headroom.precompute.input.text.Units;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.CallSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A call's priority and lease, as ctl reads and prints them.
 *
 * @param others the words that give neither
 */
record TermsText(@Nullable Priority priority, @Nullable Duration lease, List<String> others) {
    private static final List<String> KEYS = List.of("priority", "lease");

    /** They may stand anywhere among the words, since no name has "=". */
    static TermsText parse(List<String> words) {
        Priority priority = null;
        Duration lease = null;
        List<String> others = new ArrayList<>();
        int at = 0;
        while (at < words.size()) {
            String word = words.get(at++);
            String[] parts = word.split("=", 2);
            String key = parts.length == 2 ? parts[0].toLowerCase(Locale.ROOT) : "";
            if (key.equals("priority") && priority == null) {
                priority = Priority.parse(parts[1]);
            } else if (key.equals("lease") && lease == null) {
                boolean unitFollows = at < words.size()
                        && Units.seconds(parts[1] + " " + words.get(at)).isPresent();
                lease = Arguments.millis("lease", unitFollows ? parts[1] + " " + words.get(at++) : parts[1]);
            } else if (KEYS.contains(key)) {
                throw new BadInputException(UserText.quote(key) + " is given twice; remove one");
            } else {
                others.add(word);
            }
        }
        return new TermsText(priority, lease, others);
    }

    /** Each with a space before it. */
    static String format(CallSpec call) {
        return (call.priority() == null ? "" : " priority=" + call.priority())
                + (call.lease() == null ? "" : " lease=" + time(call.lease().toMillis()));
    }

    private static String time(long millis) {
        return millis % 1000 == 0 ? millis / 1000 + "s" : millis + "ms";
    }
}
