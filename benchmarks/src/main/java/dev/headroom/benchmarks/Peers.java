package dev.headroom.benchmarks;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Measures every figure of docs/performance.md. The arguments are the launcher, and then the parts to run, if not all. */
public final class Peers {
    private interface Part {
        void run() throws Exception;
    }

    private Peers() {}

    public static void main(String[] arguments) throws Exception {
        Map<String, Part> parts = new LinkedHashMap<>();
        parts.put("engine", EngineRounds::run);
        parts.put("wire", WireRounds::againstPeers);
        parts.put("polling", WireRounds::busyPolling);
        parts.put("stalls", WireRounds::whileDisturbed);
        parts.put("allocation", WireRounds::allocation);
        parts.put("start", () -> StartRounds.run(Path.of(arguments[0])));
        parts.put("offline", OfflineRounds::run);
        List<String> wanted = List.of(arguments).subList(1, arguments.length);
        if (!parts.keySet().containsAll(wanted)) {
            System.err.println("the parts are " + parts.keySet() + ", got " + wanted);
            System.exit(2);
        }
        System.out.println("Median of the rounds (least to most), on Java " + Runtime.version() + " with "
                + Runtime.getRuntime().availableProcessors() + " cores");
        for (Map.Entry<String, Part> part : parts.entrySet()) {
            if (wanted.isEmpty() || wanted.contains(part.getKey())) {
                System.out.println("\n" + part.getKey());
                part.getValue().run();
            }
        }
    }

    static void print(String measure, Object figure) {
        System.out.printf(Locale.ROOT, "  %-58s %s%n", measure, figure);
    }
}
