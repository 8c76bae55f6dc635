package dev.headroom.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The package as a user gets it: unpacked under a path with spaces, and run from another folder through a symlink. */
@Timeout(300)
class PackageIT {
    private static final String VERSION = UnpackedPackage.VERSION;
    private static final String CURL = "curl --silent --noproxy '*' ";
    private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]+))?\\)");
    private static final Pattern CODE_BLOCK = Pattern.compile("```(\\w+)\n(.*?)```", Pattern.DOTALL);

    @TempDir
    static Path folder;

    private static UnpackedPackage unpacked;
    private static Path home;
    private static int port;
    private static Process server;
    private static URI page;
    private static URI metrics;
    private static String demo = "";

    /** Runs every command of the README that starts with the launcher. The server takes free ports, and stays. */
    @BeforeAll
    static void unpackAndFollowTheReadme() throws Exception {
        unpacked = UnpackedPackage.in(folder);
        home = unpacked.home();
        for (MatchResult block : CODE_BLOCK
                .matcher(Files.readString(home.resolve("README.md")))
                .results()
                .toList()) {
            if (block.group(1).equals("yaml")) {
                Files.writeString(unpacked.work().resolve("switch.yaml"), block.group(2));
            }
            for (String line : block.group(2)
                    .lines()
                    .filter(line -> line.startsWith("./headroom"))
                    .toList()) {
                if (line.endsWith("&")) {
                    server = unpacked.start(
                            "exec " + line.replaceAll("7931|7980", "0").replace("&", "--metrics-port 0"));
                    port = UnpackedPackage.portOf(server);
                    page = URI.create(server.inputReader().readLine().replace("http at ", ""));
                    metrics = URI.create(server.inputReader().readLine().replace("metrics at ", ""));
                } else {
                    String printed = unpacked.output(line.replace("7931", String.valueOf(port)));
                    assertThat(printed).isNotBlank();
                    demo = line.startsWith("./headroom demo") ? printed : demo;
                }
            }
        }
    }

    @AfterAll
    static void theServerStopsCleanlyAndHasWarnedOfNothing() throws Exception {
        if (server != null) {
            server.toHandle().destroy();
            assertThat(server.getErrorStream()).isEmpty();
            assertThat(server.waitFor()).isZero();
        }
    }

    @Test
    void hasOneTopFolderAndNoLibraryThatReportsOrBenchmarks() throws Exception {
        assertThat(home.getParent().toFile().list()).containsExactly("headroom-" + VERSION);
        assertThat(List.of(
                        "systemd/headroom.service",
                        "protocol/wireshark/headroom.lua",
                        "examples/auto.yaml",
                        "examples/java/.mvn/jvm.config"))
                .allMatch(name -> Files.isRegularFile(home.resolve(name)));
        assertThat(home.resolve("lib").toFile().list())
                .noneMatch(name -> name.matches(".*(analytics|jmh|bucket4j|junit).*"));
        assertThat(unpacked.output("./headroom --version")).isEqualTo("headroom " + VERSION + "\n");
        assertThat(home.resolve("examples/java/pom.xml")).content().contains(">" + VERSION + "</headroom.version>");
    }

    @Test
    void theManualsLinksHold() throws IOException {
        try (Stream<Path> files = Files.walk(home)) {
            for (Path file :
                    files.filter(each -> each.toString().endsWith(".md")).toList()) {
                assertThat(LINK.matcher(Files.readString(file)).results()).allSatisfy(link -> {
                    Path target = link.group(1).isEmpty() ? file : file.resolveSibling(link.group(1));
                    assertThat(target).exists();
                    if (link.group(2) != null) {
                        assertThat(anchorsOf(target))
                                .as("%s in %s", link.group(), file)
                                .contains(link.group(2));
                    }
                });
            }
        }
    }

    private static Stream<String> anchorsOf(Path file) throws IOException {
        return Files.readAllLines(file).stream()
                .filter(line -> line.matches("#+ .*"))
                .map(heading -> heading.toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .strip()
                        .replace(' ', '-'));
    }

    @Test
    void theDemoHasComparedMethodsAndWrittenItsReport() {
        assertThat(demo).containsPattern("(?m)^auto .* (met|at-target)$").containsPattern("(?m)^sustained .* missed$");
        assertThat(admittedInTheDemo("auto")).isGreaterThan(2 * admittedInTheDemo("peak"));
        assertThat(unpacked.work().resolve("headroom-demo/report.html"))
                .content()
                .contains(
                        "equivalent-capacity",
                        "Loss against calls",
                        "Admissible region",
                        "Refusals over time",
                        "Decision latency",
                        "--seed 1");
    }

    private static int admittedInTheDemo(String method) {
        return Pattern.compile("(?m)^" + method + " +\\d+ +(\\d+) ")
                .matcher(demo)
                .results()
                .mapToInt(row -> Integer.parseInt(row.group(1)))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void theServerIsReadyAndItsMetricsShowTheReadmesCall() throws IOException {
        try (InputStream ready = metrics.resolve("/ready").toURL().openStream();
                InputStream figures = metrics.toURL().openStream()) {
            assertThat(ready).hasContent("ready\n");
            assertThat(figures).asString(UTF_8).contains("headroom_link_calls{class=\"voice\",link=\"uplink\"} 1.0");
        }
    }

    @Test
    void theReadmesCurlLineAdmitsACallAndThePageIsServed() throws Exception {
        assumeTrue(unpacked.shell("command -v curl").status() == 0, "there is no curl");
        String admit = Files.readAllLines(home.resolve("README.md")).stream()
                .filter(line -> line.startsWith("curl "))
                .findFirst()
                .orElseThrow()
                .replace("curl 127.0.0.1:7980", CURL + page.getAuthority());

        assertThat(unpacked.output(admit)).contains("\"result\":\"admitted\"");
        assertThat(unpacked.output("./headroom ctl --port " + port + " --owner proxy release a84b@pc33"))
                .contains("released");
        assertThat(unpacked.output(CURL + page)).contains("<title>Headroom</title>");
    }

    @Test
    void theCExampleAdmitsAndReleasesACall() throws Exception {
        unpacked.makeCClient();

        assertThat(unpacked.output("\"$PACKAGE/protocol/c/example\" " + port))
                .endsWith("call 1: admitted\ncall 1: released\n");
    }

    @Test
    void theJavaExamplesRun() throws Exception {
        String java = "\"$JAVA_HOME/bin/java\" -XX:TieredStopAtLevel=1 -cp \"$PACKAGE/lib/*\" ";
        String examples = " \"$PACKAGE\"/examples/java/src/main/java/dev/headroom/examples/";
        String client = examples + "NetworkClient.java " + port + " uplink e1";
        String limit = unpacked.output("./headroom limit switch.tables --link uplink --class e1")
                .strip();

        assertThat(unpacked.output(java + "@\"$PACKAGE/examples/java/.mvn/jvm.config\"" + client))
                .isEqualTo("call 1: admitted\ncall 1: released\n");
        assertThat(unpacked.shell(java + client).err()).contains("start Java with --add-opens");
        assertThat(unpacked.output(java + examples + "EmbeddedEngine.java switch.tables uplink e1"))
                .isEqualTo(limit + " calls admitted, then no-cell-rate\nafter a release: fits\n");
    }

    @Test
    void theShellCompletesCommandsAndOptions() throws Exception {
        String complete =
                ". \"$PACKAGE/completion/headroom.bash\"; COMP_WORDS=(headroom %s); COMP_LINE=${COMP_WORDS[*]};"
                        + " COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); compopt() { :; }; _complete_headroom; echo \"${COMPREPLY[@]}\"";

        assertThat(unpacked.output(complete.formatted("prec"))).isEqualTo("precompute\n");
        assertThat(unpacked.output(complete.formatted("serve --metrics-p"))).isEqualTo("--metrics-port\n");
        assertThat(unpacked.output(complete.formatted("ctl noti"))).isEqualTo("notices\n");
    }

    @Test
    void opensAFileWhoseNameIsNotAsciiAndNamesAMissingJava() throws Exception {
        assertThat(unpacked.output("n=$(printf 'r\\303\\251seau'); cp switch.tables $n; ./headroom inspect $n; rm $n"))
                .contains("link uplink");
        assertThat(unpacked.shell("JAVA_HOME=/none ./headroom --version").err()).contains("install Java 17");
    }
}
