package dev.headroom.cli.http;

import dev.headroom.cli.commands.Commands;
import dev.headroom.cli.console.Result;
import dev.headroom.controller.transport.http.Refusal;
import dev.headroom.protocol.BadInputException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One command of the API. {@code docs/openapi.yaml} describes them all.
 *
 * @param fields those that it takes
 */
record Route(String method, String path, Size size, List<String> fields, Action action) {
    /** Whether a request or its reply may take much memory. */
    enum Size {
        SMALL,
        LARGE
    }

    interface Action {
        Result run(Commands commands, Fields fields) throws IOException;
    }

    static final String RESYNC = "/v1/resync";

    /** A listing takes up to this much heap for each call, and must leave the controller its own. */
    private static final int HEAP_PER_LISTED_CALL = 2048;

    static final Map<String, Route> BY_PATH = Stream.of(
                    withTraffic("admit", List.of("call"), (to, given) -> to.admit(given.call(), given.traffic())),
                    withTraffic(
                            "hold",
                            List.of("call", "hold"),
                            (to, given) -> to.hold(given.call(), given.traffic(), given.time("hold"))),
                    withTraffic("modify", List.of("call"), (to, given) -> to.modify(given.call(), given.traffic())),
                    withTraffic("ask", List.of(), (to, given) -> to.ask(given.traffic())),
                    post("confirm", Size.SMALL, (to, given) -> to.confirm(given.call()), "call"),
                    post("renew", Size.SMALL, (to, given) -> to.renew(given.has("call") ? given.call() : null), "call"),
                    post(
                            "release",
                            Size.SMALL,
                            (to, given) -> to.release(given.call(), given.optionalName("of")),
                            "call",
                            "of"),
                    post("resync", Size.LARGE, (to, given) -> to.resync(given.calls()), "calls"),
                    get("status", (to, given) -> to.status()),
                    get("calls", Route::calls, "all", "of", "link"),
                    get("notices", (to, given) -> to.notices()),
                    post(
                            "notices/clear",
                            Size.LARGE,
                            (to, given) -> to.clearNotices(given.has("up_to") ? given.count("up_to") : Long.MAX_VALUE),
                            "up_to"),
                    post("release-all", Size.SMALL, Route::releaseAll, "of", "link"),
                    post("drain", Size.SMALL, (to, given) -> to.drain(given.name("link"), true), "link"),
                    post("undrain", Size.SMALL, (to, given) -> to.drain(given.name("link"), false), "link"),
                    post(
                            "capacity",
                            Size.SMALL,
                            (to, given) -> to.capacity(given.name("link"), given.rate()),
                            "link",
                            "rate"),
                    post(
                            "measured",
                            Size.SMALL,
                            (to, given) -> to.measured(given.name("link"), given.rate()),
                            "link",
                            "rate"),
                    post("reload", Size.LARGE, (to, given) -> to.reload(given.file("tables")), "tables"))
            .collect(Collectors.toMap(Route::path, route -> route, (first, second) -> first, TreeMap::new));

    private static Route withTraffic(String name, List<String> others, Action action) {
        return post(
                name,
                Size.SMALL,
                action,
                Stream.concat(others.stream(), Fields.OF_TRAFFIC.stream()).toArray(String[]::new));
    }

    private static Route post(String name, Size size, Action action, String... fields) {
        return new Route("POST", "/v1/" + name, size, withOwner(fields), action);
    }

    private static Route get(String name, Action action, String... fields) {
        return new Route("GET", "/v1/" + name, Size.LARGE, withOwner(fields), action);
    }

    private static List<String> withOwner(String[] fields) {
        return Stream.concat(Stream.of("owner"), Stream.of(fields)).toList();
    }

    private static Result calls(Commands commands, Fields given) throws IOException {
        boolean ofOthers = given.flag("all") || given.has("of") || given.has("link");
        long most = Runtime.getRuntime().maxMemory() / HEAP_PER_LISTED_CALL;
        if (commands.client().status().calls() > most) {
            throw new Refusal(
                    503,
                    "over " + most
                            + " calls are up, which is more than this heap can list; use ctl calls, or raise -Xmx");
        }
        return ofOthers ? commands.calls(given.optionalName("of"), given.optionalName("link")) : commands.ownCalls();
    }

    private static Result releaseAll(Commands commands, Fields given) throws IOException {
        if (!given.has("of") && !given.has("link")) {
            throw new BadInputException("release-all needs \"of\", the owner whose calls end, or \"link\"");
        }
        return commands.releaseAll(given.optionalName("of"), given.optionalName("link"));
    }
}
