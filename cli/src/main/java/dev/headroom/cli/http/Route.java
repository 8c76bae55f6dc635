package dev.headroom.cli.http;

import dev.headroom.cli.commands.Commands;
import dev.headroom.cli.console.Result;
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
    /** What in a request or its reply can take much memory. */
    enum Size {
        SMALL,
        NOTICES,
        CALLS,
        LINKS,
        BODY
    }

    interface Action {
        Result run(Commands commands, Fields fields) throws IOException;
    }

    static final String RESYNC = "/v1/resync";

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
                    post("resync", Size.BODY, (to, given) -> to.resync(given.calls()), "calls"),
                    get("status", Size.LINKS, (to, given) -> to.status()),
                    get("calls", Size.CALLS, Route::calls, "all", "of", "link"),
                    get("notices", Size.NOTICES, (to, given) -> to.notices()),
                    post(
                            "notices/clear",
                            Size.NOTICES,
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
                    post("reload", Size.LINKS, (to, given) -> to.reload(given.file("tables")), "tables"))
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

    private static Route get(String name, Size size, Action action, String... fields) {
        return new Route("GET", "/v1/" + name, size, withOwner(fields), action);
    }

    private static List<String> withOwner(String[] fields) {
        return Stream.concat(Stream.of("owner"), Stream.of(fields)).toList();
    }

    private static Result calls(Commands commands, Fields given) throws IOException {
        boolean ofOthers = given.flag("all") || given.has("of") || given.has("link");

        return ofOthers ? commands.calls(given.optionalName("of"), given.optionalName("link")) : commands.ownCalls();
    }

    private static Result releaseAll(Commands commands, Fields given) throws IOException {
        if (!given.has("of") && !given.has("link")) {
            throw new BadInputException("release-all needs \"of\", the owner whose calls end, or \"link\"");
        }
        return commands.releaseAll(given.optionalName("of"), given.optionalName("link"));
    }
}
