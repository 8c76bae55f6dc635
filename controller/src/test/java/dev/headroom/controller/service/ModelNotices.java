package dev.headroom.controller.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.change.Notice;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.sbe.NoticesDecoder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** The notices that each owner must have, and what each subscriber must be sent next. */
final class ModelNotices {
    record Told(long number, long callId, Reason reason, boolean inGrace) {}

    private static final class OfOwner {
        private final Deque<Told> kept = new ArrayDeque<>();
        private long last;
        private boolean dropped;
    }

    private record Subscriber(int owner, long toldUpTo) {}

    long pushes;
    private final Map<Integer, OfOwner> owners = new HashMap<>();
    private final Map<Long, Subscriber> subscribers = new HashMap<>();

    void add(int owner, long callId, Reason reason, boolean inGrace) {
        OfOwner of = of(owner);
        if (of.kept.size() == Limits.MAX_OWNER_NOTICES) {
            of.kept.clear();
            of.dropped = true;
        }
        of.kept.add(new Told(++of.last, callId, reason, inGrace));
    }

    long last(int owner) {
        return of(owner).last;
    }

    void acknowledge(int owner, long upTo) {
        while (!of(owner).kept.isEmpty() && of(owner).kept.getFirst().number <= upTo) {
            of(owner).kept.removeFirst();
        }
    }

    void resyncBegun(int owner) {
        of(owner).dropped = false;
    }

    void subscribe(long session, int owner, long toldUpTo) {
        subscribers.put(session, new Subscriber(owner, toldUpTo));
    }

    /** Checks a page, and returns the number up to which it covers the owner's notices. */
    long check(int owner, long after, NoticesDecoder page) {
        OfOwner of = of(owner);
        assertThat(page.last()).isEqualTo(of.last);
        assertThat(page.mustResync() != 0).isEqualTo(of.dropped);
        List<Told> sent = new ArrayList<>();
        page.entries().forEach(entry -> {
            sent.add(new Told(entry.number(), entry.callId(), Reason.ofCode(entry.reason()), entry.graceMillis() > 0));
            assertThat(entry.callText()).isEmpty();
        });
        ReferenceModel.require(
                sent.equals(of.kept.stream()
                        .filter(told -> told.number > after)
                        .limit(152)
                        .toList()),
                "a page of notices differs");
        return sent.isEmpty() ? of.last : sent.get(sent.size() - 1).number;
    }

    void onPush(NoticesDecoder page, long session) {
        Subscriber subscriber = Objects.requireNonNull(subscribers.get(session), "a frame that was not asked for");
        subscribe(session, subscriber.owner, check(subscriber.owner, subscriber.toldUpTo, page));
        pushes++;
    }

    /** For a service that has no work left. */
    void requireAllPushed(Service service) {
        subscribers.keySet().removeIf(session -> service.sessions.find(session) == null);
        subscribers
                .values()
                .forEach(subscriber -> assertThat(subscriber.toldUpTo).isEqualTo(last(subscriber.owner)));
    }

    void compareAll(Notices notices) {
        owners.forEach((owner, of) -> {
            assertThat(notices.last(owner)).isEqualTo(of.last);
            assertThat(notices.hasDropped(owner)).isEqualTo(of.dropped);
            Notice notice = new Notice();
            List<Told> kept = IntStream.iterate(
                            notices.firstAfter(owner, 0), place -> place != Notices.NONE, notices::next)
                    .mapToObj(place -> new Told(
                            notices.read(place, notice).number(),
                            notice.callId(),
                            notice.reason(),
                            notice.graceUntil() > 0))
                    .toList();
            ReferenceModel.require(kept.equals(List.copyOf(of.kept)), "the notices that are kept differ");
        });
    }

    private OfOwner of(int owner) {
        return owners.computeIfAbsent(owner, any -> new OfOwner());
    }
}
