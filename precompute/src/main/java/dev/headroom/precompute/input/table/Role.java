package dev.headroom.precompute.input.table;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** What a column can hold, with the names that suggest it, the clearest first. A space in a name is optional. */
@SuppressWarnings("ImmutableEnumChecker") // The lists are unmodifiable.
public enum Role {
    START(
            "((call|session|acct) )?(start|begin|arrival|origination)(ed)?( date)?( time)?( (stamp|at|epoch|ts|utc|local))?"
                    + "|(date )?time (start(ed)?|origination)",
            "(call )?(date (and )?)?time( stamp)?( utc| local| of (day|call))?|ts|epoch",
            "(call )?date",
            "(call )?setup( time| at)?",
            "(date )?created( at| time)?|(date time )?(answer|connect)(ed)?( time| at| stamp)?"),
    END(
            "((call|session|acct) )?(end|stop|disconnect|hangup|release|finish)(ed|d)?( date)?( time)?( (stamp|at|epoch|ts|utc|local))?"
                    + "|(date )?time (end(ed)?|stop(ped)?|disconnect)"),
    DURATION(
            "((call|total|session) )?(duration|dur)|holding( time)?|(acct )?session time|call length",
            "bill sec|talk( time)?|length|elapsed( time)?|sec(ond)?s|min(ute)?s"
                    + "|(?!.*(ring|wait|setup|hold|queue|wrap)).*duration.*"),
    DATE(
            "((call|start) )?date( of call)?",
            "(?!.*\\b(end|stop)).*(\\bdate|date\\b).*|(call )?day|datum|fecha|(yy)?yymmdd"),
    END_DATE("(call )?(end|stop) date"),
    LINK("links?|path"),
    CLASS("(traffic )?class"),
    PRIORITY("(call )?(priority|prio)"),
    SETUP_PRIORITY("set up (priority|prio)"),
    HOLDING_PRIORITY("hold(ing)? (priority|prio)"),
    CAPACITY("((link|new) )?capacity.*", "((link|new) )?(bit )?(rate|bandwidth|speed).*|[kmg]?(bps|bit s)"),
    METHOD,
    CALL,
    STATUS,
    SIZE(
            "((frame|pkt|packet|burst) )?(size|len|length)(( in)? (k?bytes?|k?bits?|octets|cells))?|bytes|bits|octets|cells",
            "(?!.*(window|\\bwin\\b|mss|header|hdr|buffer|queue|flight|frame rate|sampl|error|loss|packets (per )?s))"
                    + ".*(size|\\blen|bytes?\\b|bits?\\b|octets|cells|bps\\b|\\b[kmg]i?b\\b|rate\\b|throughput|bandwidth).*"),
    TIME(
            "(date )?time( stamp)?|ts?|ms|sec(ond)?s?|minutes?|hours?|epoch|interval start",
            "(?!.*(next|gap|delta|inter ?arrival|previous)).*(time|\\bts?\\b|\\bdate\\b).*"
                    + "|(?!.*(per|bits|bytes)).*\\b[mun]?sec(ond)?s?\\b.*",
            ".*(next|gap|delta|inter arrival|previous).*"),
    STREAM,
    MEDIA;

    static final int UNNAMED = Integer.MAX_VALUE;

    private final List<Pattern> names;

    Role(String... names) {
        this.names = Arrays.stream(names)
                .map(name -> Pattern.compile(name.replace(" ?", " ").replace(" ", " ?")))
                .toList();
    }

    /** The option that names this role's column. */
    public String option() {
        return this == SIZE ? "column" : this + "-column";
    }

    /** Whether the heading is one of the clearest names for this role. */
    public boolean isPlainly(Heading heading) {
        return rank(heading) == 0;
    }

    public boolean isSuggestedBy(Heading heading) {
        return rank(heading) != UNNAMED;
    }

    /** Whether the heading is the very name that the manual gives a call log's column, which settles a tie. */
    boolean isNamedExactly(Heading heading) {
        return (this == START || this == END || this == DURATION)
                && heading.words().equals(toString());
    }

    int rank(Heading heading) {
        return IntStream.range(0, names.size())
                .filter(rank -> names.get(rank).matcher(heading.name()).matches()
                        || names.get(rank).matcher(heading.words()).matches())
                .findFirst()
                .orElse(UNNAMED);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
