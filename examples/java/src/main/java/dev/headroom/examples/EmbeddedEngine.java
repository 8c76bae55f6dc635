package dev.headroom.examples;

import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.TableFile;
import java.nio.file.Path;
import java.util.List;

/** Fills a link, with no server and so no journal. The arguments are a table file, a link and a class. */
public final class EmbeddedEngine {
    private static final int OWNER = 0;

    private EmbeddedEngine() {}

    public static void main(String[] arguments) {
        Engine engine = new Engine(TableFile.read(Path.of(arguments[0])), Engine.DEFAULT_MAX_CALLS);
        CallPath path = engine.directory().path(List.of(arguments[1]), arguments[2]);

        long callId = 0;
        Outcome outcome;
        do {
            outcome = engine.admit(OWNER, ++callId, path);
        } while (outcome == Outcome.ADMITTED);
        System.out.println(engine.liveCalls() + " calls admitted, then " + outcome.label());

        engine.release(OWNER, 1);
        System.out.println("after a release: " + engine.ask(path).label());
    }
}
