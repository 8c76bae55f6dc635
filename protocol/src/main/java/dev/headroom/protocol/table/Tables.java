package dev.headroom.protocol.table;

import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Priority;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that a controller needs to decide. The id of a link or a class is its place in the list. */
public record Tables(List<ClassEntry> classes, List<LinkEntry> links, List<LinkTable> tables, OwnerLimits owners) {
    /** A traffic class. Its description and the mean rate of a call are shown, and decide nothing. */
    public record ClassEntry(
            String name,
            String description,
            double meanBps,
            @Nullable Priority priority) {
        /** A class that gives its calls no priority. */
        public ClassEntry(String name, String description, double meanBps) {
            this(name, description, meanBps, null);
        }
    }

    /** A link, and the place of its table in {@link Tables#tables}. */
    public record LinkEntry(String name, int table) {}

    /** With no limit on owners. */
    public Tables(List<ClassEntry> classes, List<LinkEntry> links, List<LinkTable> tables) {
        this(classes, links, tables, OwnerLimits.NONE);
    }

    public Tables {
        classes = List.copyOf(classes);
        links = List.copyOf(links);
        tables = List.copyOf(tables);
        checkNames(classes.stream().map(ClassEntry::name).toList(), Limits.MAX_CLASSES);
        checkNames(links.stream().map(LinkEntry::name).toList(), Limits.MAX_LINKS);
        for (LinkEntry link : links) {
            checkPlace(link.table(), tables);
        }
        for (LinkTable table : tables) {
            for (int classId : table.classIds()) {
                checkPlace(classId, classes);
            }
        }
    }

    public LinkTable tableOf(int link) {
        return tables.get(links.get(link).table());
    }

    /** These tables with one link at a rate up to its configured one; see {@link LinkTable#at}. */
    public Tables at(int link, double bps) {
        List<LinkEntry> moved = new ArrayList<>(links);
        moved.set(link, new LinkEntry(links.get(link).name(), tables.size()));
        return new Tables(
                classes,
                moved,
                Stream.concat(tables.stream(), Stream.of(tableOf(link).at(bps))).toList(),
                owners);
    }

    public Directory directory() {
        return new Directory(
                links.stream().map(LinkEntry::name).toList(),
                classes.stream().map(ClassEntry::name).toList());
    }

    private static void checkNames(List<String> names, int most) {
        if (names.size() > most
                || Set.copyOf(names).size() != names.size()
                || !names.stream().allMatch(Limits::isName)) {
            throw new IllegalArgumentException("names must be valid, distinct and at most " + most);
        }
    }

    private static void checkPlace(int place, List<?> list) {
        if (place < 0 || place >= list.size()) {
            throw new IllegalArgumentException("entry " + place + " of " + list.size() + " does not exist");
        }
    }
}
