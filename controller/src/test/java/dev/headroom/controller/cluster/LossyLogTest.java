package dev.headroom.controller.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.Requests;
import dev.headroom.controller.TestTables;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.wire.Frames;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Members' streams reach the log over a network that drops, repeats and delays them, and each member reads the log late. */
class LossyLogTest {
    private static final int STEPS = 10_000;
    private static final int MOST_CLIENTS = 3;

    /** What one client has sent. It admits and releases calls that nothing else can end, between other requests. */
    private static final class Client {
        final long session;
        final List<Long> requestIds = new ArrayList<>();

        /** By a release's place among the requests, that of its admit. */
        final Map<Integer, Integer> admitOf = new HashMap<>();

        final Deque<Integer> unreleased = new ArrayDeque<>();

        Client(long session) {
            this.session = session;
        }
    }

    /** A member, its clients, and what its own replica has yet to tell it. */
    private final class Peer {
        final MockMember member;
        final List<Client> clients = new ArrayList<>();
        final Deque<Runnable> news = new ArrayDeque<>();
        long streamInLog;

        Peer(int number) {
            member = new MockMember(number, log);
        }
    }

    private final MockLog log = new MockLog();
    private final Requests requests = new Requests();
    private final List<Peer> peers = new ArrayList<>();
    private final List<Client> everyClient = new ArrayList<>();
    private final List<byte[]> onTheirWay = new ArrayList<>();
    private final Map<Long, Integer> answered = new HashMap<>();
    private final Set<String> seen = new HashSet<>();
    private SplittableRandom random;

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void eachRequestTakesEffectOnceAndInOrder(int seed) {
        random = new SplittableRandom(seed);
        IntStream.range(0, seed % 2 == 0 ? 3 : 5).forEach(number -> peers.add(new Peer(number)));
        new MockMember(0, log).offer(0).commit();
        peers.get(0).streamInLog = log.replica.state.streamOf(0);

        for (int step = 0; step < STEPS; step++) {
            step(peers.get(random.nextInt(peers.size())));
        }
        drain();

        log.restoreTwin();
        everyClient.forEach(this::checkReplies);
        peers.forEach(peer -> peer.clients.forEach(
                client -> assertThat(log.replica.repliesTo(client.session)).hasSameSizeAs(client.requestIds)));
        assertThat(seen).contains("RELEASED", "NO_CELL_RATE", "reloaded", "ignored");
    }

    private void step(Peer peer) {
        int dice = random.nextInt(1000);
        if (dice < 300) {
            actAsClient(peer);
        } else if (dice < 450) {
            send(peer, 0.1);
        } else if (dice < 750) {
            deliver(random.nextInt(10) == 0 ? random.nextInt(onTheirWay.size() + 1) : 0);
        } else if (dice < 900) {
            for (int left = random.nextInt(8); left > 0 && !peer.news.isEmpty(); left--) {
                peer.news.remove().run();
            }
        } else if (dice < 940) {
            peer.member.outbound.rewind();
        } else if (dice < 990) {
            log.wallMillis += random.nextInt(-100, 400);
            log.tick();
            collect();
        } else if (dice < 994) {
            log.restoreTwin();
        } else if (dice < 997) {
            log.wallMillis += random.nextInt(-5000, 5000);
            log.elect();
        } else {
            peer.member.startOver();
            peer.clients.clear();
        }
    }

    private void actAsClient(Peer peer) {
        int at = random.nextInt(MOST_CLIENTS);
        if (at >= peer.clients.size()) {
            Client client = new Client(peer.member.open());
            peer.clients.add(client);
            everyClient.add(client);
            request(peer, client, requests.hello("ctl", Frames.VERSION, 0, 0));
        } else if (random.nextInt(100) == 0) {
            peer.member.close(peer.clients.remove(at).session);
        } else {
            request(peer, peer.clients.get(at), nextRequest(peer.clients.get(at)));
        }
    }

    private DirectBuffer nextRequest(Client client) {
        int place = client.requestIds.size();
        int dice = random.nextInt(100);
        if (dice < 55 && !client.unreleased.isEmpty()) {
            client.admitOf.put(place, client.unreleased.element());
            return requests.release(callId(client, client.unreleased.remove()));
        }
        if (dice < 70) {
            client.unreleased.add(place);
            return requests.admit(callId(client, place), CallPath.of(TestTables.EAST, TestTables.SMALL), 0);
        }
        CallPath fleeting = TestTables.at(random.nextInt(8), CallPath.of(TestTables.WEST, random.nextInt(2)));
        fleeting.terms().leaseMillis(random.nextInt(1000, 3000));
        return switch (dice % 10) {
            case 0 -> requests.setCapacity(TestTables.WEST, random.nextLong(2_000_000, 10_000_000));
            case 1 -> requests.getNotices(0, true);
            case 2 -> requests.getLink(TestTables.WEST);
            case 3 -> dice < 80 ? requests.reload("file " + place) : requests.renewAll();
            default -> requests.admit(callId(client, place), fleeting, dice % 2 * 500L);
        };
    }

    private long callId(Client client, int place) {
        return (long) everyClient.indexOf(client) * STEPS + place;
    }

    private static void request(Peer peer, Client client, DirectBuffer frame) {
        client.requestIds.add(Frames.requestId(frame, 0));
        peer.member.request(client.session, frame);
    }

    /** {@code trouble} is the chance each of back pressure, a loss and a copy. */
    private void send(Peer peer, double trouble) {
        peer.member.outbound.seal();
        peer.member.outbound.send(
                message -> {
                    double dice = random.nextDouble();
                    if (dice >= 2 * trouble) {
                        onTheirWay.add(MockMember.bytes(message));
                    }
                    if (dice > 1 - trouble) {
                        onTheirWay.add(MockMember.bytes(message));
                    }
                    return dice >= trouble;
                },
                peer.streamInLog);
    }

    private void deliver(int at) {
        if (at == onTheirWay.size()) {
            return;
        }
        DirectBuffer message = new UnsafeBuffer(onTheirWay.remove(at));
        Peer peer = peers.get(Message.member(message));
        if (log.append(message.byteArray())) {
            peer.news.add(() -> {
                peer.streamInLog = Message.stream(message);
                if (peer.streamInLog == peer.member.outbound.stream) {
                    peer.member.outbound.onApplied();
                }
            });
        } else {
            seen.add("ignored");
        }
        collect();
    }

    /** Takes the outputs of the latest entry. */
    private void collect() {
        seen.addAll(log.replica.outputs.reloads);
        log.replica.answered.forEach(session -> answered.merge(session, 1, Integer::sum));
        for (MockReplica.Wanted wanted : log.replica.wanted) {
            MockMember member = peers.get(wanted.member()).member;
            peers.get(wanted.member()).news.add(() -> {
                if (member.outbound.stream == wanted.stream() && random.nextInt(4) == 0) {
                    member.failTables(wanted);
                } else if (member.outbound.stream == wanted.stream()) {
                    member.sendTables(wanted, MockMember.TABLES);
                }
            });
        }
        log.replica.wanted.clear();
    }

    /** The network is whole again. */
    private void drain() {
        for (int round = 0; round < 100; round++) {
            for (Peer peer : peers) {
                peer.member.outbound.rewind();
                send(peer, 0);
                while (!onTheirWay.isEmpty()) {
                    deliver(0);
                }
                while (!peer.news.isEmpty()) {
                    peer.news.remove().run();
                }
            }
            log.pass(1000);
            collect();
        }
    }

    /** A client that has gone may lack the last ones. */
    private void checkReplies(Client client) {
        List<MockReplica.Reply> replies = log.replica.repliesTo(client.session);
        List<String> texts = log.replica.textsTo(client.session);
        assertThat(replies.size()).isLessThanOrEqualTo(client.requestIds.size());
        assertThat(replies.stream().map(MockReplica.Reply::requestId).toList())
                .isEqualTo(client.requestIds.subList(0, replies.size()));
        // A reload whose client has gone is done without a reply.
        assertThat(answered.getOrDefault(client.session, 0)).isBetween(replies.size(), replies.size() + 1);
        assertThat(texts).doesNotContain("ALREADY_ADMITTED");
        client.admitOf.forEach((release, admit) -> {
            if (release < texts.size()) {
                assertThat(texts.get(release))
                        .isEqualTo(texts.get(admit).equals("ADMITTED") ? "RELEASED" : "UNKNOWN_CALL");
            }
        });
        seen.addAll(texts);
    }
}
