package dev.headroom.cli.console;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option of commands that can take a link at a reduced rate. */
public final class CapacityOption {
    private static final String NAME = "--capacity";

    @Option(
            names = NAME,
            paramLabel = "RATE",
            description = "Reduce the link to this rate, as \"ctl capacity\" does, with its tables as configured.")
    private @Nullable String rate;

    public boolean isGiven() {
        return rate != null;
    }

    /** The link's rate: the one given, or else the configured one. */
    public double bps(String link, double configuredBps) {
        if (rate == null) {
            return configuredBps;
        }
        long bps = Arguments.bitsPerSecond(NAME, rate);
        if ((double) bps > Math.ceil(configuredBps)) {
            throw new BadInputException(
                    NAME + " needs a rate of at most the " + UserText.quantity(configuredBps, "bit/s") + " that link "
                            + link + " is configured for, got " + UserText.quote(rate));
        }
        return bps == Math.round(configuredBps) ? configuredBps : Math.min(configuredBps, (double) bps);
    }
}
