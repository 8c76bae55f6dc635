package dev.headroom.harness.replay;

import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.UserText;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the route that a call names in a configuration. A name may differ in letter case, if that leaves no doubt. */
public final class Routes {
    private static final Pattern BETWEEN_LINKS = Pattern.compile("[\\h,]+");

    private final Configuration configuration;
    private final List<String> classes;
    private final String defaultPath;
    private final String defaultClass;
    private final Map<List<String>, LoggedCall.Route> known = new HashMap<>();
    private final Map<LoggedCall.Route, LoggedCall.Route> shared = new HashMap<>();

    /** The link and class serve calls that name none; so does the configuration's only link or class. */
    public Routes(Configuration configuration, @Nullable String link, @Nullable String trafficClass) {
        this.configuration = configuration;
        classes = configuration.classes().stream().map(TrafficClass::name).toList();
        defaultPath = given("link", link, configuration.links().keySet());
        defaultClass = given("class", trafficClass, classes);
    }

    /** Either name may be empty. {@code place} says where they were typed. */
    public LoggedCall.Route of(String path, String trafficClass, Supplier<String> place) {
        return known.computeIfAbsent(
                List.of(path, trafficClass),
                any -> route(
                        or(path, defaultPath, "link", place),
                        or(trafficClass, defaultClass, "class", place),
                        place.get()));
    }

    /** The same route with another priority. Calls share their routes, as a log may have millions. */
    LoggedCall.Route with(LoggedCall.Route route, @Nullable Priority priority) {
        return Objects.equals(priority, route.priority())
                ? route
                : shared.computeIfAbsent(
                        new LoggedCall.Route(route.links(), route.trafficClass(), priority), same -> same);
    }

    /** The links that a text names, or if it is empty the default ones. */
    Map<String, Link> named(String names, String place) {
        if (names.isEmpty() && defaultPath.isEmpty()) {
            throw new BadInputException(place + ": the capacity has no link; give --link, or a \"link\" column");
        }
        Map<String, Link> named = new LinkedHashMap<>();
        for (String typed : links(names.isEmpty() ? defaultPath : names)) {
            String name = UserText.matching(typed, configuration.links().keySet());
            named.put(name, configuration.link(name, place));
        }
        return named;
    }

    private LoggedCall.Route route(String path, String trafficClass, String place) {
        List<String> links = links(path).stream()
                .map(link -> UserText.matching(link, configuration.links().keySet()))
                .toList();
        if (links.isEmpty() || links.size() > Limits.MAX_PATH_LINKS) {
            throw new BadInputException(
                    place + ": a path has 1 to " + Limits.MAX_PATH_LINKS + " links, got " + UserText.quote(path));
        }
        String name = UserText.matching(trafficClass, classes);
        links.forEach(link -> configuration.link(link, place).indexOf(name, place));
        return new LoggedCall.Route(links, name);
    }

    private static List<String> links(String path) {
        return BETWEEN_LINKS.splitAsStream(path).toList();
    }

    private static String or(String name, String fallback, String kind, Supplier<String> place) {
        if (name.isEmpty() && fallback.isEmpty()) {
            throw new BadInputException(
                    place.get() + ": the call has no " + kind + "; give --" + kind + ", or a \"" + kind + "\" column");
        }
        return name.isEmpty() ? fallback : name;
    }

    private static String given(String kind, @Nullable String names, Collection<String> known) {
        if (names == null) {
            return known.size() == 1 ? known.iterator().next() : "";
        }
        for (String name : links(names)) {
            if (!known.contains(UserText.matching(name, known))) {
                throw new BadInputException("--" + kind + ": there is no " + kind + " " + UserText.quote(name) + "; "
                        + UserText.suggest(name, known));
            }
        }
        return names;
    }
}
