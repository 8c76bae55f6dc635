package dev.headroom.precompute.input.config;

import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Reads a link's "groups", and finds the classes of groups that hold other groups. */
final class GroupReader {
    private final List<String> classNames;
    private final Map<String, ClassPolicy> policies;
    private final Map<String, Section> groups = new LinkedHashMap<>();
    private final Map<String, Set<String>> found = new HashMap<>();

    /** The groups that are being resolved, the outermost first. */
    private final List<String> open = new ArrayList<>();

    GroupReader(Section section, List<String> classNames, Map<String, ClassPolicy> policies) {
        this.classNames = classNames;
        this.policies = policies;
        for (Setting named : section.named(Limits.MAX_GROUPS)) {
            if (classNames.contains(named.key())) {
                throw named.error(
                        "group " + UserText.quote(named.key()) + " has the name of a class; rename the group");
            }
            named.section().allowOnly(List.of("classes", "max-share", "max-calls"));
            groups.put(named.key(), named.section());
        }
    }

    List<Operation.Group> read() {
        return groups.values().stream().map(this::group).toList();
    }

    private Operation.Group group(Section entry) {
        List<String> classes =
                classNames.stream().filter(classesOf(entry)::contains).toList();
        double maxShare = entry.find("max-share").map(share -> share.share(1)).orElse(1.0);
        double reserved = classes.stream()
                .flatMap(name -> Stream.ofNullable(policies.get(name)))
                .mapToDouble(ClassPolicy::reservedShare)
                .sum();
        if (reserved > maxShare + 1e-9) {
            throw entry.get("max-share", "")
                    .needs("at least the " + UserText.number(100 * reserved) + "% that the group's classes reserve");
        }
        return new Operation.Group(entry.parent().key(), classes, entry.mostCalls("max-calls"), maxShare);
    }

    private Set<String> classesOf(Section entry) {
        String name = entry.parent().key();
        Set<String> classes = found.get(name);
        if (classes == null) {
            Setting members = entry.get("classes", "classes: [" + classNames.get(0) + "]");
            if (members.items().isEmpty()) {
                throw members.error(
                        "group " + UserText.quote(name) + " is empty; list classes of the link, or other groups");
            }
            open.add(name);
            classes = new HashSet<>();
            for (Setting member : members.items()) {
                classes.addAll(classesOf(member));
            }
            open.remove(name);
            found.put(name, classes);
        }
        return classes;
    }

    private Set<String> classesOf(Setting member) {
        List<String> known =
                Stream.concat(classNames.stream(), groups.keySet().stream()).toList();
        String name = UserText.matching(member.text(), known);
        if (classNames.contains(name)) {
            return Set.of(name);
        }
        Section inner = groups.get(name);
        if (inner == null) {
            throw member.error("the link has no class or group " + UserText.quote(member.text()) + "; "
                    + UserText.suggest(member.text(), known));
        }
        if (open.contains(name)) {
            throw member.error("group " + UserText.quote(name) + " contains itself ("
                    + String.join(" > ", open.subList(open.indexOf(name), open.size())) + " > " + name
                    + "); take it out of this list");
        }
        return classesOf(inner);
    }
}
