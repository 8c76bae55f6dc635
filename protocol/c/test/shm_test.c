/* Shared memory, against a peer of this test's own: set-up, wake-ups, damage, death, and two threads at full speed. */
#include <pthread.h>

#include "rings_peer.h"

#define WELCOME "1b000000 0f00 6500 5248 0200 0100000000000000 0200 01000000 00"
#define ANSWER(id) "1b000000 0f00 6600 5248 0200 " id "00000000000000 04 00 ffff 0000 00"
#define NOTICES(id, pushed) "3b000000 1200 6d00 5248 0200" id "0100000000000000" pushed "00 1700 0100"
#define NOTICE(number) number "00000000000000 0d00000000000000 00000000 ffff 03 0000"

enum { PATIENCE_MILLIS = 20000 };

static test_client it;
static hr_client *const client = &it.client;
static const hr_request release = {.type = HR_RELEASE};
static int listener;
static rings_peer peer;
static hr_reply reply;
static hr_answer answer;
static uint64_t stress_requests = 20000;

static void say(const char *hex) {
    uint8_t bytes[128];
    size_t length = parse_hex(hex, bytes);
    CHECK(peer_write(&peer, bytes, length) == length);
}

static size_t hear_all(void) {
    uint8_t bytes[RING_BYTES];
    size_t total = 0;
    for (size_t count; (count = peer_read(&peer, bytes, sizeof bytes)) > 0;) {
        total += count;
    }
    return total;
}

static int is_ready(int fd, short events) { return poll(&(struct pollfd){fd, events, 0}, 1, 0) == 1; }

/* As a loop sees it that has registered the descriptor once, and one that asks hr_events. */
static int wakes_epoll(void) { return is_ready(hr_fd(client), POLLIN); }
static int wakes_poll(void) { return is_ready(hr_fd(client), hr_events(client)); }

static int failed_with(int result, int error, const char *words) {
    return result == error && strstr(hr_error_text(client), words) && hr_fd(client) == -1 && !shm_is_mapped(client);
}

static void start(int timeout_millis) {
    hr_close(client);
    close(peer.socket);
    CHECK(init(&it, "shm:" SOCKET, "a", timeout_millis) == HR_OK);
    peer = start_with_rings(client, listener);
}

static void connect_to_peer(int timeout_millis) {
    start(timeout_millis);
    CHECK(hear_all() > 0);
    say(WELCOME);
    CHECK(hr_receive(client, &reply) == 1 && reply.type == HR_REPLY_WELCOME);
    /* Takes the wake-up, and leaves the client awake, as a blocking call does. */
    CHECK(hr_receive(client, &reply) == 0);
    *peer.client_word = AWAKE;
}

static int start_and_accept(const char *address, int from) {
    CHECK(init(&it, address, "a", 0) == HR_OK && hr_start(client) == HR_OK);
    return accept_client(from);
}

static int result_of_frame(const char *hex) {
    uint8_t bytes[64];
    int fd = start_and_accept("shm:" SOCKET, listener);
    CHECK(write(fd, bytes, parse_hex(hex, bytes)) > 0 && close(fd) == 0);
    int result = hr_receive(client, &reply);
    return result != 0 ? result : hr_receive(client, &reply);
}

static void a_controller_without_rings_says_why(void) {
    CHECK(init(&it, "shm:", "a", 0) == HR_E_ARGUMENT);
    CHECK(init(&it, "shm:none", "a", 0) == HR_OK && failed_with(hr_connect(client), HR_E_LOST, "shm:none"));
    CHECK(failed_with(result_of_frame("17000000 0900 6b00 5248 0100 0000000000000000 03 0000"), HR_E_VERSION,
                      "too old for shared memory; upgrade it"));
    CHECK(failed_with(result_of_frame("19000000 0900 6b00 5248 0200 0000000000000000 0b 0200 6e6f"), HR_E_FAULT, "no"));
    CHECK(hr_last_fault(client) == HR_FAULT_NO_RESOURCE);
    CHECK(failed_with(result_of_frame(WELCOME), HR_E_PROTOCOL, "does not speak"));
    CHECK(failed_with(result_of_frame("1400"), HR_E_LOST, "closed the connection"));
}

static int result_of_offer(uint32_t ring_bytes, const char *name, size_t name_bytes) {
    int fd = start_and_accept("shm:" SOCKET, listener);
    offer_rings(fd, ring_bytes, name, name_bytes);
    int result = hr_receive(client, &reply);
    close(fd);
    return result;
}

static void a_bad_offer_is_never_mapped(void) {
    const uint32_t sizes[] = {0, 2048, 4104, 1 << 25, 1u << 31};
    char long_name[256];
    memset(long_name, 'x', sizeof long_name);
    make_file("r", shm_file_bytes(RING_BYTES));
    for (size_t at = 0; at < COUNT(sizes); at++) {
        CHECK(failed_with(result_of_offer(sizes[at], "r", 1), HR_E_PROTOCOL, "not a power of two"));
    }
    CHECK(failed_with(result_of_offer(2 * RING_BYTES, "r", 1), HR_E_PROTOCOL, "has 9984 bytes, and not 18176"));
    CHECK(failed_with(result_of_offer(RING_BYTES, "", 0), HR_E_PROTOCOL, "no name"));
    CHECK(failed_with(result_of_offer(RING_BYTES, "./r", 3), HR_E_PROTOCOL, "no name"));
    CHECK(failed_with(result_of_offer(RING_BYTES, "r\0r", 3), HR_E_PROTOCOL, "no name"));
    CHECK(failed_with(result_of_offer(RING_BYTES, long_name, sizeof long_name), HR_E_PROTOCOL, "no name"));
    CHECK(failed_with(result_of_offer(RING_BYTES, ".", 1), HR_E_LOST, "cannot open"));
    CHECK(symlink("r", "link") == 0 && failed_with(result_of_offer(RING_BYTES, "link", 4), HR_E_LOST, "cannot open link"));
    CHECK(unlink("link") == 0 && unlink("r") == 0);
}

static void the_file_is_beside_the_real_socket(void) {
    CHECK(mkdir("real", 0700) == 0 && symlink("socket", "real/near") == 0 && symlink("real/near", "far") == 0);
    int real = listen_at("real/socket"), fd = start_and_accept("shm:far", real);
    make_file("real/r", shm_file_bytes(RING_BYTES));
    CHECK(!wakes_poll());
    offer_rings(fd, RING_BYTES, "r", 1);
    CHECK(wakes_epoll() && hr_receive(client, &reply) == 0 && shm_is_mapped(client) && is_ready(fd, POLLIN));
    uint8_t *file = client->shm.file;
    hr_close(client);
    CHECK(msync(file, 1, MS_ASYNC) < 0 && close(fd) == 0 && close(real) == 0);
    CHECK(!unlink("real/r") && !unlink("real/socket") && !unlink("real/near") && !unlink("far") && !rmdir("real"));
}

static void a_sleeping_controller_is_woken_once(void) {
    uint8_t bytes[8];
    connect_to_peer(0);
    CHECK(read(peer.socket, bytes, sizeof bytes) == 1 && *peer.own_word == AWAKE);
    CHECK(hr_send(client, &release) == HR_OK && hr_flush(client) == HR_OK && !is_ready(peer.socket, POLLIN));
    *peer.own_word = FOR_BYTES;
    say(ANSWER("00"));
    CHECK(hr_receive(client, &reply) == 1 && !is_ready(peer.socket, POLLIN));
    for (int flushes = 0; flushes < 3; flushes++) {
        CHECK(hr_send(client, &release) == HR_OK && hr_flush(client) == HR_OK);
    }
    CHECK(read(peer.socket, bytes, sizeof bytes) == 1);
    *peer.own_word = FOR_BYTES | FOR_ROOM;
    say(ANSWER("00"));
    CHECK(hr_receive(client, &reply) == 1 && read(peer.socket, bytes, sizeof bytes) == 1);
}

static void a_flush_after_a_blocking_call_is_enough_to_be_woken(void) {
    connect_to_peer(0);
    say(ANSWER("02"));
    GIVES(hr_release(client, 1, &answer), HR_RELEASED);
    CHECK(hr_send(client, &release) == HR_OK && hr_send(client, &release) == HR_OK && (hr_events(client) & POLLOUT));
    CHECK(hr_flush(client) == HR_OK && !wakes_epoll());
    for (int replies = 0; replies < 2; replies++) {
        say(ANSWER("00"));
        CHECK(wakes_epoll() && hr_receive(client, &reply) == 1 && hr_receive(client, &reply) == 0);
        CHECK(!wakes_epoll() && !wakes_poll());
    }
}

static void hr_events_wakes_a_loop_that_takes_one_reply_at_a_time(void) {
    connect_to_peer(0);
    for (int requests = 0; requests < 3; requests++) {
        CHECK(hr_send(client, &release) == HR_OK);
    }
    CHECK(hr_flush(client) == HR_OK);
    *peer.client_word = AWAKE;
    say(ANSWER("00"));
    CHECK(hr_receive(client, &reply) == 1);
    say(ANSWER("00"));
    CHECK(!wakes_epoll() && wakes_poll() && !(hr_events(client) & POLLOUT));
    CHECK(hr_receive(client, &reply) == 1 && !wakes_poll());
    say(ANSWER("00"));
    CHECK(wakes_epoll() && hr_receive(client, &reply) == 1);
}

static void a_full_ring_sleeps_until_there_is_room(void) {
    size_t sent = 0, heard = 0;
    connect_to_peer(0);
    for (; hr_send(client, &release) == HR_OK; sent += RELEASE_BYTES) {
        CHECK(hr_flush(client) == HR_OK);
    }
    CHECK(sent > RING_BYTES && !wakes_epoll() && !wakes_poll());
    while (heard += hear_all(), heard < sent) {
        CHECK(wakes_epoll() && hr_receive(client, &reply) == 0 && !wakes_epoll() && !wakes_poll());
    }
    CHECK(heard == sent && !wakes_poll());
}

static void count_notice(void *count, const hr_notice *notice) { CHECK(notice->number == ++*(uint64_t *)count); }

static void a_notice_wakes_an_idle_loop(void) {
    static uint64_t notices;
    connect_to_peer(0);
    CHECK(hr_subscribe(client, count_notice, &notices) == HR_OK && wakes_poll() && hr_flush(client) == HR_OK);
    say(NOTICES("ffffffffffffffff", "00") NOTICE("01"));
    CHECK(wakes_epoll() && hr_receive(client, &reply) == 0 && notices == 1 && !wakes_epoll());
    say(NOTICES("0000000000000000", "01") NOTICE("02"));
    CHECK(wakes_epoll() && hr_receive(client, &reply) == 0 && notices == 2 && !wakes_poll());
    CHECK(hr_wait_notices(client, 0) == 1 && hr_wait_notices(client, 1) == 0 && close(peer.socket) == 0);
    CHECK(failed_with(hr_wait_notices(client, -1), HR_E_LOST, "closed the connection"));
    peer.socket = -1;
}

static void die(void) {
    *peer.own_word = FOR_BYTES;
    close(peer.socket);
    peer.socket = -1;
}

static void a_silent_controller_times_out_and_a_dead_one_is_lost(void) {
    connect_to_peer(20);
    CHECK(failed_with(hr_release(client, 1, &answer), HR_E_TIMEOUT, "in 20 ms"));
    connect_to_peer(0);
    die();
    CHECK(failed_with(hr_release(client, 1, &answer), HR_E_LOST, "closed the connection"));
    connect_to_peer(0);
    die();
    CHECK(wakes_epoll() && failed_with(hr_receive(client, &reply), HR_E_LOST, "closed the connection"));
    connect_to_peer(0);
    say("17000000 0900 6b00 5248 0200 0000000000000000 07 0000");
    die();
    CHECK(failed_with(hr_release(client, 1, &answer), HR_E_FENCED, "fault 7"));
}

static void damage_is_named_and_ends_the_connection(void) {
    const struct {
        int32_t length, type;
        const char *words;
    } records[] = {{1, 1, "length 1 "},           {8, 1, "length 8 "},  {521, 1, "length 521 "},
                   {INT32_MAX, 1, "length 2147"}, {16, 0, "type 0 at"}, {16, -1, "padding of length 16 at byte 40"}};
    for (size_t at = 0; at < COUNT(records); at++) {
        connect_to_peer(0);
        memcpy(ring_header(&peer.replies), &records[at], RECORD_HEADER_BYTES);
        CHECK(failed_with(hr_receive(client, &reply), HR_E_PROTOCOL, records[at].words));
    }
    connect_to_peer(0);
    client->shm.replies.position = RING_BYTES - 16;
    memcpy(ring_header(&client->shm.replies), (int32_t[]){17, 1}, RECORD_HEADER_BYTES);
    CHECK(failed_with(hr_receive(client, &reply), HR_E_PROTOCOL, "length 17 "));
    connect_to_peer(0);
    memcpy(ring_header(&peer.replies), (int32_t[]){RING_BYTES - 40, -1}, RECORD_HEADER_BYTES);
    CHECK(failed_with(hr_receive(client, &reply), HR_E_PROTOCOL, "a tail of 40 at byte 4096"));

    int result;
    connect_to_peer(0);
    *ring_counter(&peer.requests, RING_HEAD) = 1000000;
    while (hr_send(client, &release), (result = hr_flush(client)) == HR_OK) {
    }
    CHECK(failed_with(result, HR_E_PROTOCOL, "request ring of shm:" SOCKET " is damaged: it has a head of 1000000"));
}

static void a_record_that_is_being_written_is_not_read(void) {
    connect_to_peer(0);
    CHECK(hr_send(client, &release) == HR_OK);
    memcpy(ring_header(&peer.replies), (int32_t[]){-35, 1}, RECORD_HEADER_BYTES);
    CHECK(hr_receive(client, &reply) == 0);
    say(ANSWER("00"));
    CHECK(hr_receive(client, &reply) == 1);
}

static uint32_t next_random(uint32_t *state) { return (*state = *state * 1664525 + 1013904223) >> 8; }

/* It never spins, so that most requests race with its falling asleep. */
static void peer_sleep(size_t unsent) {
    uint8_t bytes[64];
    STORE_RELEASE(peer.own_word, unsent > 0 ? FOR_BYTES | FOR_ROOM : FOR_BYTES);
    FULL_FENCE();
    if (unsent > 0 ? !ring_is_writable(&peer.replies, unsent) : !ring_is_readable(&peer.requests)) {
        CHECK(poll(&(struct pollfd){peer.socket, POLLIN, 0}, 1, PATIENCE_MILLIS) == 1);
        CHECK(read(peer.socket, bytes, sizeof bytes) > 0);
    }
    STORE_RELEASE(peer.own_word, AWAKE);
}

/* Answers each release, in records that are cut anywhere. */
static void *serve(void *unused) {
    uint8_t request[RELEASE_BYTES], frame[ANSWER_BYTES];
    uint32_t random = 1;
    parse_hex(ANSWER("00"), frame);
    for (uint64_t served = 0; served < stress_requests; served++) {
        for (size_t at = 0, count; at < sizeof request; at += count) {
            if ((count = peer_read(&peer, request + at, sizeof request - at)) == 0) {
                peer_sleep(0);
            }
        }
        memcpy(frame + 12, request + 12, 8);
        memcpy(frame + 22, request + 20, 4); /* the call's id comes back as the link and the count */
        for (size_t at = 0, count; at < sizeof frame; at += count) {
            size_t part = 1 + next_random(&random) % (sizeof frame - at);
            if ((count = peer_write(&peer, frame + at, part)) == 0) {
                peer_sleep(part);
            }
        }
    }
    return unused;
}

static int is_answer_to(uint64_t call_id, hr_answer got) { return (got.link | (uint32_t)got.preempted << 16) == call_id; }

static void two_threads_lose_no_byte_and_no_wake_up(void) {
    pthread_t thread;
    uint32_t random = 2;
    connect_to_peer(PATIENCE_MILLIS);
    CHECK(pthread_create(&thread, NULL, serve, NULL) == 0);
    for (uint64_t sent = 0, answered = 0; answered < stress_requests;) {
        uint32_t choice = next_random(&random);
        if (sent == answered && choice % 8 != 0) {
            CHECK(hr_release(client, sent++, &answer) == HR_OK && is_answer_to(answered++, answer));
            continue;
        }
        uint32_t burst = 1 + next_random(&random) % (choice % 128 == 0 ? 600 : 4);
        for (uint32_t left = burst; left > 0 && sent < stress_requests; left--) {
            sent += hr_send(client, &(hr_request){.type = HR_RELEASE, .call_id = sent}) == HR_OK;
            CHECK((left % 100 != 1 && sent < stress_requests) || hr_flush(client) == HR_OK);
        }
        do {
            short events = next_random(&random) % 2 ? hr_events(client) : POLLIN;
            CHECK(poll(&(struct pollfd){hr_fd(client), events, 0}, 1, PATIENCE_MILLIS) == 1);
            for (int result; (result = hr_receive(client, &reply)) != 0;) {
                CHECK(result == 1 && is_answer_to(answered++, reply.as.answer));
            }
        } while (answered < sent && next_random(&random) % 4 != 0);
    }
    CHECK(pthread_join(thread, NULL) == 0);
}

/* The argument, if any, is the number of requests between the two threads. */
int main(int argc, char **argv) {
    char folder[] = "/tmp/headroom-XXXXXX";
    stress_requests = argc > 1 ? strtoull(argv[1], NULL, 10) : stress_requests;
    CHECK(mkdtemp(folder) != NULL && chdir(folder) == 0);
    listener = listen_at(SOCKET);
    peer.socket = -1;
    a_controller_without_rings_says_why();
    a_bad_offer_is_never_mapped();
    the_file_is_beside_the_real_socket();
    a_sleeping_controller_is_woken_once();
    a_flush_after_a_blocking_call_is_enough_to_be_woken();
    hr_events_wakes_a_loop_that_takes_one_reply_at_a_time();
    a_full_ring_sleeps_until_there_is_room();
    a_notice_wakes_an_idle_loop();
    a_silent_controller_times_out_and_a_dead_one_is_lost();
    damage_is_named_and_ends_the_connection();
    a_record_that_is_being_written_is_not_read();
    two_threads_lose_no_byte_and_no_wake_up();
    CHECK(unlink(SOCKET) == 0 && rmdir(folder) == 0);
    return 0;
}
