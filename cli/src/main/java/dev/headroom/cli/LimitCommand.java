package dev.headroom.cli;

import dev.headroom.harness.verify.CallLimit;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.tables.Precompute;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "limit",
        description = "Print how many more calls of a class the engine admits on a link.",
        footer = "%nExample: headroom limit switch.yaml --link uplink --class video --with voice=300")
final class LimitCommand implements Callable<Integer> {
    @Parameters(paramLabel = "CONFIG", description = "The configuration, in YAML or JSON.")
    private Path config;

    @Option(names = "--link", paramLabel = "LINK", description = "Needed where there are several.")
    private @Nullable String linkName;

    @Option(names = "--class", paramLabel = "CLASS", description = "Needed where the link has several.")
    private @Nullable String className;

    @Option(names = "--with", paramLabel = "CLASS=N,...", description = "The calls that are up already.")
    private @Nullable String with;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        Configuration configuration = Configuration.read(config, output.progress());
        String name =
                Arguments.nameOrOnly("--link", linkName, configuration.links().keySet());
        Link link = configuration.link(name, "--link");
        String trafficClass = Arguments.nameOrOnly("--class", className, link.classNames());
        int slot = link.slotOf(trafficClass, "--class");
        int[] mix = link.mix(Arguments.counts("--with", Objects.requireNonNullElse(with, "")), "--with");
        Progress progress = output.progress();
        OptionalInt limit =
                CallLimit.beside(Precompute.build(configuration.only(List.of(name)), progress), name, mix, slot);
        if (limit.isEmpty()) {
            progress.warn("the engine would not admit all the calls of --with");
        }
        output.print(
                Output.object("link", name, "class", trafficClass, "with", link.named(mix), "limit", limit.orElse(0)),
                () -> String.valueOf(limit.orElse(0)));
        return Headroom.DONE;
    }
}
