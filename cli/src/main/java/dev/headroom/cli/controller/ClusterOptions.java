package dev.headroom.cli.controller;

import dev.headroom.cli.console.Arguments;
import dev.headroom.controller.cluster.Membership;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that make a controller a member of a cluster. */
final class ClusterOptions {
    private static final Pattern HOST_AND_PORT = Pattern.compile("\\[(.+)]:(\\d{1,5})|([^:]+):(\\d{1,5})");

    @Option(
            names = "--cluster",
            split = ",",
            paramLabel = "HOST:PORT",
            description = "The 3 or 5 members, the same on each. A member takes ten UDP ports from its own.")
    private List<String> members = List.of();

    @Option(names = "--member", paramLabel = "N", description = "This member's place in --cluster, from 0.")
    private @Nullable Integer member;

    @Option(
            names = "--unencrypted-cluster",
            description = "Allow members beyond loopback. Their traffic is neither encrypted nor authenticated.")
    private boolean unencrypted;

    /** Null for a single controller. */
    @Nullable
    Membership membership() {
        if (members.isEmpty() && member == null && !unencrypted) {
            return null;
        }
        if (members.isEmpty() || member == null) {
            throw new BadInputException("a member needs both --cluster and --member, as in"
                    + " --cluster 127.0.0.1:9000,127.0.0.1:9010,127.0.0.1:9020 --member 0");
        }
        Membership membership =
                new Membership(members.stream().map(ClusterOptions::address).toList(), member);
        if (!membership.isOnLoopback() && !unencrypted) {
            throw new BadInputException(
                    "--cluster has an address that is not loopback, and members' traffic is neither encrypted"
                            + " nor authenticated; keep it to a backplane or a tunnel, and give --unencrypted-cluster");
        }
        return membership;
    }

    private static InetSocketAddress address(String text) {
        Matcher parts = HOST_AND_PORT.matcher(text.strip());
        if (!parts.matches()) {
            throw new BadInputException(
                    "--cluster needs HOST:PORT for each member, as in 127.0.0.1:9000, got " + UserText.quote(text));
        }
        int first = parts.group(1) == null ? 3 : 1;
        return new InetSocketAddress(
                parts.group(first), Arguments.port("--cluster", Integer.parseInt(parts.group(first + 1)), 1));
    }
}
