package dev.headroom.fuzz;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.table.TableFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Makes the first inputs of each target from the project's samples, and the files that the targets share. */
public final class Seeds {
    /** From a target's own folder. */
    static final String TABLES = "../switch.tables";

    static final String ONE_LINK = "../one-link.yaml";

    private static final String CONVERSATION = "../conversation";
    private static final int MAX_SEED_BYTES = 1 << 16;
    private static final List<String> TEXTS = List.of(
            "1500\n250.5\n",
            "FRAME;TYPE;SIZE\n1;I;1.500\n;;\n2;P;250,5\n",
            "time [ms],length [bytes]\n30,800\n5,800\n6,1600\n",
            "start,duration [min],link,class\n2026-03-04 10:00:00,2.5,trunk,talk\n2026-03-04T10:01:00Z,1,trunk,talk\n",
            "date\tstart\tend\n13/04/2026\t23:59:00\t00:01:00\n");

    private final Path project;

    private Seeds(Path project) {
        this.project = project;
    }

    /** Takes the project's folder, and runs in a folder beside those of the targets. */
    public static void main(String[] arguments) throws IOException {
        Seeds seeds = new Seeds(Path.of(arguments[0]));
        seeds.wire();
        seeds.tables();
        seeds.journals();
        seeds.usersFiles();
    }

    /** The requests of the newest sample conversation. */
    static byte[] conversation() {
        try {
            return Files.readAllBytes(Path.of(CONVERSATION));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void wire() throws IOException {
        for (Path sample : files("protocol/samples")) {
            List<String> lines = Files.readAllLines(sample);
            byte[] requests = bytes(String.join("", frames(lines, ">")));
            Files.write(Path.of(CONVERSATION), requests);
            add("service", requests);
            List<String> replies = frames(lines, "<~");
            add("c", bytes(String.join("", replies)));
            // Two replies of each kind, by the header's message id: the first and the last, which has the newest
            // fields.
            for (String reply :
                    replies.stream().collect(Collectors.groupingBy(frame -> frame.substring(12, 16))).values().stream()
                            .flatMap(kind -> Stream.of(kind.get(0), kind.get(kind.size() - 1)))
                            .toList()) {
                add("c", bytes(replies.get(0) + reply));
                for (int sound = 0; sound < ClientTarget.REQUESTS; sound++) {
                    add("client", bytes(HexFormat.of().toHexDigits((byte) sound) + reply));
                }
            }
        }
    }

    private void tables() throws IOException {
        TableFile.write(
                Precompute.build(Configuration.read(project.resolve("fuzz/switch.yaml")), Progress.SILENT),
                Path.of(TABLES));
        add("tables", Files.readAllBytes(Path.of(TABLES)));
        for (Path sample : files("protocol/src/test/resources")) {
            add("tables", Files.readAllBytes(sample));
        }
    }

    /** A journal's file is megabytes of zeros around its batches, so only those are kept. */
    private void journals() throws IOException {
        for (Path sample : files("controller/src/test/resources")) {
            if (sample.toString().endsWith(".zip")) {
                try (ZipFile zip = new ZipFile(sample.toFile())) {
                    for (ZipEntry entry : Collections.list(zip.entries())) {
                        add("journal", batches(zip.getInputStream(entry).readAllBytes()));
                    }
                }
            }
        }
    }

    private static byte[] batches(byte[] file) {
        ByteArrayOutputStream batches = new ByteArrayOutputStream();
        for (int at = 0, length; at < file.length; at += Math.max(1, length)) {
            length = JournalTarget.batchLength(file, at);
            batches.write(file, at, length);
        }
        return batches.toByteArray();
    }

    private void usersFiles() throws IOException {
        Files.writeString(Path.of(ONE_LINK), """
                classes: {talk: {model: constant, peak: 64 kbit/s}}
                links: {trunk: {capacity: 2 Mbit/s, buffer: 10 ms, clr: 1e-6}}
                """);
        for (String text : TEXTS) {
            add("columns", text.getBytes(StandardCharsets.UTF_8));
        }
        for (String module : List.of("precompute", "sim-harness", "cli")) {
            for (Path sample : files(module + "/src/test/resources")) {
                boolean binary = sample.toString().matches(".*\\.(pcap|pcapng|erf|snoop|zip|gz)");
                add(binary ? "captures" : "columns", Files.readAllBytes(sample));
            }
        }
    }

    private List<Path> files(String folder) throws IOException {
        if (!Files.isDirectory(project.resolve(folder))) {
            return List.of();
        }
        try (Stream<Path> all = Files.walk(project.resolve(folder))) {
            return all.filter(Files::isRegularFile).sorted().toList();
        }
    }

    /** In hexadecimal, from the lines that start with one of these marks. */
    private static List<String> frames(List<String> lines, String marks) {
        return lines.stream()
                .filter(line -> line.matches("[" + marks + "] [\\p{XDigit} ]+"))
                .map(line -> line.substring(1).replace(" ", ""))
                .toList();
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex);
    }

    private static void add(String target, byte[] seed) throws IOException {
        if (seed.length > 0 && seed.length <= MAX_SEED_BYTES) {
            Path corpus = Files.createDirectories(Path.of("..", target, "corpus"));
            Files.write(corpus.resolve(Integer.toHexString(Arrays.hashCode(seed))), seed);
        }
    }
}
