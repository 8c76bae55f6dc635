package dev.headroom.benchmarks;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Measures every figure of docs/performance.md. The arguments are the launcher, the benchmarks' build folder, and then
 * those of benchmarks/run.
 */
public final class Peers {
    private static final String USUAL_ROUNDS = "15";

    private interface Part {
        void run() throws Exception;
    }

    private Peers() {}

    public static void main(String[] arguments) throws Exception {
        List<String> wanted = new ArrayList<>(List.of(arguments).subList(2, arguments.length));
        int rounds = takeRounds(wanted);
        SharedMemoryRounds shm = new SharedMemoryRounds(Path.of(arguments[1]), rounds);
        Map<String, Part> parts = new LinkedHashMap<>();
        parts.put("engine", EngineRounds::run);
        parts.put("wire", WireRounds::againstPeers);
        parts.put("http", new HttpRounds(Path.of(arguments[0]), rounds)::run);
        parts.put("shm.latency", shm::latency);
        parts.put("shm.throughput", shm::throughput);
        parts.put("shm.idle", shm::idle);
        parts.put("shm.sharing", shm::sharing);
        parts.put("cluster", new ClusterRounds(Path.of(arguments[0]), rounds)::run);
        parts.put("tables", shm::writeTables);
        parts.put("polling", WireRounds::busyPolling);
        parts.put("stalls", WireRounds::whileDisturbed);
        parts.put("allocation", WireRounds::allocation);
        parts.put("start", () -> StartRounds.run(Path.of(arguments[0])));
        parts.put("offline", OfflineRounds::run);
        if (wanted.remove("shm")) {
            parts.keySet().stream().filter(name -> name.startsWith("shm.")).forEach(wanted::add);
        }
        if (!parts.keySet().containsAll(wanted)) {
            refuse("the parts are " + parts.keySet() + ", and shm for all of its own; got " + wanted);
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

    private static int takeRounds(List<String> words) {
        int at = words.indexOf("--rounds");
        String rounds = USUAL_ROUNDS;
        if (at >= 0) {
            words.remove(at);
            rounds = at < words.size() ? words.remove(at) : "";
        }
        if (!rounds.matches("[1-9]\\d{0,2}")) {
            refuse("--rounds needs a number from 1 to 999, got \"" + rounds + "\"");
        }
        return Integer.parseInt(rounds);
    }

    private static void refuse(String problem) {
        System.err.println(problem);
        System.exit(2);
    }

    static void print(String measure, Object figure) {
        System.out.printf(Locale.ROOT, "  %-58s %s%n", measure, figure);
    }
}
