package dev.headroom.controller.metrics;

import dev.headroom.controller.engine.LinkView;
import dev.headroom.controller.service.LinkCondition;
import dev.headroom.protocol.Directory;
import java.util.List;
import java.util.stream.IntStream;

/** One link at one moment, with its room worked out. */
public record LinkReading(
        int id,
        String name,
        LinkCondition condition,
        double loadBps,
        int signalledCalls,
        boolean overLimit,
        List<OfClass> classes) {
    /** {@code room} is how many more calls of this class alone the link would admit. */
    public record OfClass(String name, int calls, int room) {}

    static LinkReading of(int id, LinkView view, LinkCondition condition, Directory names) {
        List<OfClass> classes = IntStream.range(0, view.classCount())
                .map(view::classId)
                .mapToObj(classId -> new OfClass(
                        names.classes().get(classId),
                        view.calls(classId),
                        condition.draining() ? 0 : view.room(classId)))
                .toList();
        return new LinkReading(
                id,
                names.links().get(id),
                condition,
                view.loadBps(),
                view.signalledCalls(),
                view.isOverLimit(),
                classes);
    }
}
