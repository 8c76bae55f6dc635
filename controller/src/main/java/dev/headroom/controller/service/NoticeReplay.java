package dev.headroom.controller.service;

import dev.headroom.controller.change.Notice;
import dev.headroom.controller.change.NoticeCounts;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Gathers the notices in records. A snapshot gives old ones after newer ones, and some twice. */
final class NoticeReplay {
    private final Map<Integer, NavigableMap<Long, Notice>> kept = new HashMap<>();
    private final Map<Integer, NoticeCounts> counts = new HashMap<>();

    void add(Notice notice) {
        if (notice.number()
                > counts.getOrDefault(notice.owner(), NoticeCounts.NONE).forgotten()) {
            of(notice.owner()).put(notice.number(), notice);
        }
    }

    void set(int owner, NoticeCounts recorded) {
        counts.put(owner, recorded);
        of(owner).headMap(recorded.forgotten(), true).clear();
    }

    /** The owner's number has gone to another. */
    void reset(int owner) {
        kept.remove(owner);
        counts.remove(owner);
    }

    Notices finish() {
        Notices notices = new Notices();
        counts.forEach((owner, recorded) -> notices.setDropped(owner, recorded.dropped()));
        kept.forEach((owner, ofOwner) -> {
            for (Notice notice : ofOwner.values()) {
                // Only a journal that has lost records can have too many.
                notices.makeRoom(owner, false);
                notices.add(notice);
            }
            notices.setLast(
                    owner,
                    Math.max(
                            notices.last(owner),
                            counts.getOrDefault(owner, NoticeCounts.NONE).last()));
        });
        return notices;
    }

    private NavigableMap<Long, Notice> of(int owner) {
        return kept.computeIfAbsent(owner, any -> new TreeMap<>());
    }
}
