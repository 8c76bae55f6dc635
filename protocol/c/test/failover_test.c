/* A list of addresses, against two members of this test's own. A thread plays them, as each test's script says. */
#include <pthread.h>

#include "peer.h"

/* For tests that wait for a patience, which is a third of it, or for all of it. */
enum { SHORT_MILLIS = 1800, LONG_MILLIS = 60000 };

/* With bytes to spare after its message, so that it covers any earlier reply in the client's buffer. */
#define NO_MAJORITY "0d 0100 6d 0000000000000000 0000000000000000 0000000000000000 0000000000000000 0000000000000000"

static int listeners[2];
static char absent[32], list[128];
static pthread_t player;
static const char *script;
static uint64_t session, heard_call;

static void reply_to(int peer, const uint8_t *request, int type, size_t block_bytes, const char *hex) {
    uint8_t frame[128] = {0, 0, 0, 0, (uint8_t)block_bytes, 0, (uint8_t)type, 0, 0x52, 0x48, 2, 0};
    memcpy(frame + 12, request + 12, 8);
    frame[0] = (uint8_t)(HR_MIN_FRAME + parse_hex(hex, frame + HR_MIN_FRAME));
    (void)send(peer, frame, frame[0], MSG_NOSIGNAL);
}

static void answer_request(int peer, const uint8_t *request) {
    if (request[6] == HR_HELLO || request[6] == HR_BEGIN_RESYNC) {
        reply_to(peer, request, HR_REPLY_WELCOME, 15, "0200 01000000 00");
    } else if (request[6] == HR_END_RESYNC) {
        reply_to(peer, request, HR_REPLY_RELEASED, 16, "00000000 05000000");
    } else if (request[6] == HR_GET_STATUS) {
        reply_to(peer, request, HR_REPLY_STATUS, 45,
                 "0000000000000000 0000000000000000 0000000000000000 00000000 00000000 00 00000000 0000");
    } else if (request[6] == HR_GET_NOTICES && request[20] == 0) {
        reply_to(peer, request, HR_REPLY_NOTICES, 18,
                 "0100000000000000 00 00 1700 0100 0100000000000000 0700000000000000 00000000 ffff 03 0300 614062");
    } else if (request[6] == HR_GET_NOTICES) {
        reply_to(peer, request, HR_REPLY_NOTICES, 18,
                 "0200000000000000 00 00 1700 0100 0200000000000000 0800000000000000 00000000 ffff 03 0000");
    } else if (request[6] == HR_RENEW) {
        CHECK(request[0] == 33 && memcmp(request + 30, "a@b", 3) == 0);
        reply_to(peer, request, HR_REPLY_ANSWER, 15, "08 00 ffff 0000 00");
    } else if (request[6] == HR_ACK_NOTICES) {
        reply_to(peer, request, HR_REPLY_NOTICES, 18, "0200000000000000 00 00 1700 0000");
    } else {
        reply_to(peer, request, HR_REPLY_ANSWER, 15, "01 00 ffff 0000 00");
    }
}

/*
 * A script has words with spaces between. "A" and "B" accept at that member. A number reads a request of that type and
 * answers it, unless a letter follows: "s" stays silent, "x" hangs up, and "m", "r" and "f" give the faults
 * NO_MAJORITY, NO_RESOURCE and FENCED.
 */
static void *play(void *unused) {
    int peers[16], count = 0;
    for (const char *at = script; *at != 0; at += strcspn(at, " "), at += *at == ' ') {
        if (*at == 'A' || *at == 'B') {
            CHECK(poll(&(struct pollfd){listeners[*at - 'A'], POLLIN, 0}, 1, 20000) == 1);
            peers[count++] = accept(listeners[*at - 'A'], NULL, NULL);
            continue;
        }
        char *how;
        uint8_t request[256];
        int peer = peers[count - 1];
        CHECK(recv(peer, request, 4, MSG_WAITALL) == 4 && recv(peer, request + 4, request[0] - 4u, MSG_WAITALL) > 0);
        CHECK(request[6] == strtol(at, &how, 10));
        CHECK(request[6] != HR_HELLO || memcmp(request + 22, &session, sizeof session) == 0);
        if (*how == 'x') {
            shutdown(peer, SHUT_RDWR);
        } else if (*how == 'm' || *how == 'r' || *how == 'f') {
            reply_to(peer, request, HR_REPLY_FAULT, 9, *how == 'm' ? NO_MAJORITY : *how == 'r' ? "0b 0100 72" : "07 0100 66");
        } else if (*how != 's') {
            answer_request(peer, request);
        }
    }
    for (uint8_t rest; count > 0; close(peers[--count])) {
        CHECK(recv(peers[count - 1], &rest, 1, 0) <= 0);
    }
    return unused;
}

static void start(const char *words) {
    script = words;
    session = client->session;
    CHECK(pthread_create(&player, NULL, play, NULL) == 0);
}

static void begin(int timeout_millis, const char *words) {
    CHECK(init(&it, list, "a", timeout_millis) == HR_OK);
    start(words);
}

/* Returns how many connections the script has left waiting. */
static int finish(void) {
    int waiting = 0;
    hr_close(client);
    CHECK(pthread_join(player, NULL) == 0);
    for (int member = 0; member < 2; member++) {
        for (; poll(&(struct pollfd){listeners[member], POLLIN, 0}, 1, 0) == 1; waiting++) {
            close(accept(listeners[member], NULL, NULL));
        }
    }
    return waiting;
}

static int addresses_in(const char *text) { return init(&it, text, "a", 0) == HR_OK ? client->members.count : 0; }

static void a_list_is_told_from_a_path_with_a_comma(void) {
    char folder[] = "/tmp/a,bXXXXXX", socket_path[64];
    CHECK(mkdtemp(folder) != NULL);
    snprintf(socket_path, sizeof socket_path, "shm:%s/socket", folder);
    CHECK(addresses_in(socket_path) == 1 && addresses_in(socket_path + 4) == 1 && rmdir(folder) == 0);
    CHECK(addresses_in(socket_path) == 2 && addresses_in("/run/a,b") == 1 && addresses_in("1,[::1]:2,./a,shm:b") == 4);
    CHECK(addresses_in("1,") == 0 && addresses_in(",1") == 0 && addresses_in("1,host:2") == 0);
    CHECK(addresses_in("1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16") == 16);
    CHECK(addresses_in("1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17") == 0 && strstr(hr_error_text(client), "got 17"));
}

static void a_list_where_nobody_listens_fails_at_once_and_is_named(void) {
    char nobody[80];
    snprintf(nobody, sizeof nobody, "%s,shm:%s", absent, "./no-such-socket");
    CHECK(init(&it, nobody, "a", INT32_MAX) == HR_OK && hr_connect(client) == HR_E_LOST);
    CHECK(strstr(hr_error_text(client), nobody));
    begin(LONG_MILLIS, "A 1r B 1r");
    CHECK(hr_connect(client) == HR_E_FAULT && hr_last_fault(client) == HR_FAULT_NO_RESOURCE && finish() == 0);
}

static void a_client_stays_until_its_member_fails_and_then_repeats(void) {
    hr_answer answer;
    begin(LONG_MILLIS, "A 1r B 1 2 2x A 1 2 4m B 1m A 1 4 2r 2f");
    CHECK(hr_connect(client) == HR_OK);
    GIVES(hr_admit(client, 1, &path, &answer), HR_ADMITTED);
    GIVES(hr_admit(client, 2, &path, &answer), HR_ADMITTED);
    CHECK(hr_release(client, 1, &answer) == HR_OK);
    CHECK(hr_admit(client, 3, &path, &answer) == HR_E_FAULT && hr_fd(client) >= 0);
    CHECK(hr_admit(client, 3, &path, &answer) == HR_E_FENCED && finish() == 0);
}

static void a_client_of_version_one_takes_no_resource_for_no_majority(void) {
    hr_answer answer;
    CHECK(init(&it, list, "a", LONG_MILLIS) == HR_OK && init_again_as_version_one(&it) == HR_OK);
    start("A 1 2r B 1 2");
    CHECK(hr_connect(client) == HR_OK && hr_admit(client, 1, &path, &answer) == HR_OK && finish() == 0);
}

static void a_resync_starts_over_and_a_report_is_not_repeated(void) {
    hr_declared call = {.call_id = 1, .path = path};
    uint32_t released;
    hr_reply reply;
    begin(LONG_MILLIS, "A 1 11 12 13m B 1 11 12 13 23x A 1 8x");
    CHECK(hr_resync(client, &call, 1, &released) == HR_OK && released == 5);
    CHECK(hr_exchange(client, &(hr_request){.type = HR_REPORT_LOAD}, &reply) == HR_E_LOST);
    CHECK(hr_exchange(client, &(hr_request){.type = HR_GET_CALLS, .cursor = 9}, &reply) == HR_E_LOST && finish() == 0);
}

static void a_silent_member_is_passed_but_a_slow_reload_is_waited_for(void) {
    hr_reply reply;
    begin(SHORT_MILLIS, "A 1 5s B 1 5 17s");
    CHECK(hr_exchange(client, &(hr_request){.type = HR_RELOAD, .text = "/t"}, &reply) == HR_E_TIMEOUT && finish() == 0);
}

static void no_majority_outranks_a_later_silence(void) {
    begin(SHORT_MILLIS, "A 1m");
    CHECK(hr_connect(client) == HR_E_FAULT && hr_last_fault(client) == HR_FAULT_NO_MAJORITY);
    CHECK(strcmp(hr_error_text(client), "m") == 0 && finish() > 0);
}

static void hear(void *context, const hr_notice *notice) { *(uint64_t *)context = notice->call_id; }

static void a_waiting_subscriber_leaves_a_silent_member(void) {
    begin(SHORT_MILLIS, "A 1 20 21s B 1 20 21");
    CHECK(hr_subscribe(client, hear, &heard_call) == HR_OK && hr_connect(client) == HR_OK);
    CHECK(hr_wait_notices(client, -1) == 1 && heard_call == 7);
    CHECK(hr_wait_notices(client, -1) == 1 && heard_call == 8 && finish() == 0);
}

/* The first member's fault overwrites the reply that has the text. */
static void a_text_from_a_reply_is_repeated_as_it_was(void) {
    hr_reply reply;
    hr_notice notice;
    begin(LONG_MILLIS, "A 1 20 18m B 1 18");
    CHECK(hr_exchange(client, &(hr_request){.type = HR_GET_NOTICES}, &reply) == HR_OK && hr_next_notice(&reply, &notice));
    hr_declared call = {.path = path, .call_text = notice.call_text};
    CHECK(hr_resync(client, &call, 1, NULL) == HR_E_ARGUMENT && strstr(hr_error_text(client), "give a copy"));
    CHECK(hr_exchange(client, &(hr_request){.type = HR_RENEW, .call_text = notice.call_text}, &reply) == HR_OK);
    CHECK(reply.as.answer.outcome == HR_RENEWED && finish() == 0);
}

static void in_a_poll_loop_each_start_after_a_failure_takes_the_next_address(void) {
    hr_reply reply;
    hr_request release = {.type = HR_RELEASE};
    begin(LONG_MILLIS, "A 1 A 1 4m B 1 4s A 1");
    CHECK(hr_start(client) == HR_E_LOST || next_result(&reply) == HR_E_LOST);
    CHECK(hr_start(client) == HR_OK && next_result(&reply) == 1);
    CHECK(hr_start(client) == HR_OK && hr_send(client, &release) == HR_OK && next_result(&reply) == 1);
    CHECK(next_result(&reply) == HR_E_FAULT && hr_last_fault(client) == HR_FAULT_NO_MAJORITY && hr_fd(client) < 0);
    CHECK(hr_start(client) == HR_OK && next_result(&reply) == 1);
    CHECK(hr_send(client, &release) == HR_OK && hr_flush(client) == HR_OK);
    /* The caller's own time-out. */
    CHECK(hr_start(client) == HR_E_LOST || next_result(&reply) == HR_E_LOST);
    CHECK(hr_start(client) == HR_OK && next_result(&reply) == 1 && finish() == 0);
}

static void with_one_address_no_majority_closes_and_nothing_is_repeated(void) {
    hr_answer answer;
    CHECK(init(&it, address, "a", LONG_MILLIS) == HR_OK);
    start("B 1 4m");
    CHECK(hr_connect(client) == HR_OK && hr_release(client, 1, &answer) == HR_E_FAULT && hr_fd(client) < 0);
    CHECK(hr_release(client, 1, &answer) == HR_E_LOST && finish() == 0);
}

int main(void) {
    bind_to_loopback();
    strcpy(absent, address);
    strcpy(list, address);
    for (int member = 0; member < 2; member++) {
        bind_to_loopback();
        CHECK(listen(listeners[member] = listener, 16) == 0);
        strcat(strcat(list, ","), address);
    }
    a_list_is_told_from_a_path_with_a_comma();
    a_list_where_nobody_listens_fails_at_once_and_is_named();
    a_client_stays_until_its_member_fails_and_then_repeats();
    a_client_of_version_one_takes_no_resource_for_no_majority();
    a_resync_starts_over_and_a_report_is_not_repeated();
    a_silent_member_is_passed_but_a_slow_reload_is_waited_for();
    no_majority_outranks_a_later_silence();
    a_waiting_subscriber_leaves_a_silent_member();
    a_text_from_a_reply_is_repeated_as_it_was();
    in_a_poll_loop_each_start_after_a_failure_takes_the_next_address();
    with_one_address_no_majority_closes_and_nothing_is_repeated();
    return 0;
}
