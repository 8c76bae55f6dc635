package dev.headroom.cli.tables;

import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.CapacityOption;
import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Offers;
import dev.headroom.cli.console.Output;
import dev.headroom.harness.verify.CallLimit;
import dev.headroom.harness.verify.Offer;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.nio.file.Path;
import java.util.Map;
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
        description = "Print how many more calls of a class or descriptor the engine admits on a link.",
        footer =
                "%nExample: headroom limit switch.yaml --link uplink --class video --with voice=300%n         headroom limit switch.tables --class \"pcr=50000 scr=1000 mbs=400\"")
public final class LimitCommand implements Callable<Integer> {
    @Parameters(paramLabel = "CONFIG", description = "The configuration, in YAML or JSON, or a table file.")
    private Path config;

    @Option(names = "--link", paramLabel = "LINK", description = "Needed where there are several.")
    private @Nullable String linkName;

    @Option(
            names = {"--class", "--descriptor"},
            paramLabel = "CLASS",
            description = "A class, or a descriptor as in ctl. Needed where the link has several classes.")
    private @Nullable String className;

    @Option(
            names = "--with",
            paramLabel = "CLASS=N,...",
            description = "The calls that are up already, of classes or descriptors.")
    private @Nullable String with;

    @Mixin
    private CapacityOption capacity;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        Progress progress = output.progress();
        Tables configured = TableFile.isOne(config) ? TableFile.read(config) : build(progress);
        String name =
                Arguments.nameOrOnly("--link", linkName, configured.directory().links());
        if (!configured.directory().links().contains(name)) {
            throw new BadInputException("--link: there is no link " + UserText.quote(name) + "; "
                    + UserText.suggest(name, configured.directory().links()));
        }
        Tables tables = reduced(configured, name);
        Offers offers = new Offers(CallLimit.classes(tables, name));
        int offerIndex = offers.place(
                "--class",
                Arguments.nameOrOnly(
                        "--class",
                        className,
                        offers.all().stream().map(Offer::name).toList()));
        offers.count("--with", Objects.requireNonNullElse(with, ""));
        Offer offer = offers.all().get(offerIndex);
        OptionalInt limit = CallLimit.beside(tables, name, offers.all(), offers.mix(), offerIndex);
        Outcome outcome = CallLimit.check(tables, name, offer);
        if (outcome != Outcome.FITS) {
            progress.warn("link " + name + " refuses every such call as " + outcome.label());
        }
        if (limit.isEmpty()) {
            progress.warn("the engine would not admit all the calls of --with");
        }
        output.print(
                Output.object("link", name, "class", offer.name(), "with", offers.named(), "limit", limit.orElse(0)),
                () -> String.valueOf(limit.orElse(0)));
        return ExitStatus.DONE;
    }

    private Tables reduced(Tables tables, String name) {
        int link = tables.directory().linkId(name);
        LinkTable table = tables.tableOf(link);
        double bps = capacity.bps(name, table.capacityBps());
        if (bps < table.capacityBps() && !table.canShrink()) {
            throw new BadInputException(
                    "--capacity: the tables of link " + name
                            + " have no rules for a lower rate; build them again with \"headroom precompute CONFIG -o TABLES\"");
        }
        return capacity.isGiven() ? tables.at(link, bps) : tables;
    }

    /** Just the link in question. */
    private Tables build(Progress progress) {
        Configuration configuration = Configuration.read(config, progress);
        String name =
                Arguments.nameOrOnly("--link", linkName, configuration.links().keySet());
        return Precompute.build(
                new Configuration(configuration.classes(), Map.of(name, configuration.link(name, "--link"))), progress);
    }
}
