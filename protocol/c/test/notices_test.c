/* Pushed notices, from a peer of this test's own that puts them wherever it likes. */
#include "peer.h"

enum { SUBSCRIBE_BYTES = 29, FULL_PAGE = 162, REPLIED = 0, PUSHED = 1 };

#define SUBSCRIPTION UINT64_MAX

/* The peer's next bytes. */
static uint8_t script[4 * HR_MAX_FRAME];
static size_t script_end;

static uint64_t next_number;
static hr_answer answer;
static hr_reply reply;

static void put(uint64_t value, int bytes) {
    for (; bytes > 0; bytes--, value >>= 8) {
        script[script_end++] = (uint8_t)value;
    }
}

static void put_header(unsigned block_bytes, unsigned rest_bytes, unsigned type, uint64_t request_id) {
    put(12 + block_bytes + rest_bytes, 4);
    put(block_bytes, 2);
    put(type, 2);
    put(HR_SCHEMA, 2);
    put(2, 2);
    put(request_id, 8);
}

/* The notices from `first` to `last`, the owner's newest. Each is of the call that has its number plus 100. */
static void put_notices(uint64_t request_id, unsigned pushed, unsigned first, unsigned last) {
    put_header(18, 4 + 25 * (last + 1 - first), HR_REPLY_NOTICES, request_id);
    put(last, 8);
    put(pushed, 2);
    put(23, 2);
    put(last + 1 - first, 2);
    for (unsigned number = first; number <= last; number++) {
        put(number, 8);
        put(number + 100, 8);
        put(0, 6);
        put(HR_SHED, 1);
        put(0, 2);
    }
}

static void put_push(unsigned first, unsigned last) { put_notices(0, PUSHED, first, last); }

static void put_answer(uint64_t request_id, unsigned outcome) {
    put_header(15, 0, HR_REPLY_ANSWER, request_id);
    put(outcome, 7);
}

static void play(int peer) {
    CHECK(write(peer, script, script_end) == (ssize_t)script_end);
    script_end = 0;
}

static void take_in_order(void *context, const hr_notice *notice) {
    CHECK(context == &next_number && notice->number == next_number++ && notice->call_id == notice->number + 100);
}

static void hear(int peer, uint8_t *bytes, size_t count) {
    CHECK(hr_flush(client) == HR_OK && recv(peer, bytes, count, MSG_WAITALL) == (ssize_t)count);
}

static void hear_subscription(int peer, uint64_t after) {
    uint8_t heard[SUBSCRIBE_BYTES], expected[SUBSCRIBE_BYTES];
    hr_request request = {.type = HR_GET_NOTICES, .request_id = SUBSCRIPTION, .notice = after, .subscribe = 1};
    CHECK(hr_encode_version(&request, 2, expected, sizeof expected) == SUBSCRIBE_BYTES);
    hear(peer, heard, sizeof heard);
    CHECK(memcmp(heard, expected, sizeof heard) == 0);
}

static int connect_and_hear_hello(void) {
    uint8_t hello[HELLO_BYTES];
    int peer = peer_that_says(WELCOME_2);
    hear(peer, hello, sizeof hello);
    return peer;
}

/* The script starts with the empty reply to the subscription. */
static int subscribed_peer(hr_notice_handler *handler, int timeout_millis) {
    next_number = 1;
    CHECK(init(&it, address, "a", timeout_millis) == HR_OK && hr_subscribe(client, handler, &next_number) == HR_OK);
    int peer = connect_and_hear_hello();
    hear_subscription(peer, 0);
    put_notices(SUBSCRIPTION, REPLIED, 1, 0);
    return peer;
}

static void await_notice(uint64_t number) {
    while (next_number <= number) {
        CHECK(hr_wait_notices(client, -1) == 1);
    }
    CHECK(next_number == number + 1);
}

static void hang_up(int peer) {
    hr_close(client);
    close(peer);
}

static void a_blocking_call_delivers_the_notices_before_its_reply_and_keeps_those_after(void) {
    int peer = subscribed_peer(take_in_order, 0);
    put_push(1, FULL_PAGE);
    put_push(FULL_PAGE + 1, 2 * FULL_PAGE);
    put_answer(2, HR_ADMITTED);
    put_push(2 * FULL_PAGE + 1, 2 * FULL_PAGE + 1);
    play(peer);
    CHECK(hr_admit(client, 1, &path, &answer) == HR_OK && answer.outcome == HR_ADMITTED);
    CHECK(next_number == 2 * FULL_PAGE + 1);
    await_notice(2 * FULL_PAGE + 1);
    CHECK(hr_wait_notices(client, 0) == 0 && hr_wait_notices(client, 5) == 0 && hr_fd(client) >= 0);
    close(peer);
    CHECK(hr_wait_notices(client, -1) == HR_E_LOST);
}

static void a_push_is_not_taken_for_the_reply_that_has_its_type(void) {
    hr_notice listed;
    int peer = subscribed_peer(take_in_order, 0);
    put_push(1, 1);
    put_notices(2, REPLIED, 1, 2);
    put_push(2, 3);
    put_notices(3, REPLIED, 4, 3);
    play(peer);
    CHECK(hr_exchange(client, &(hr_request){.type = HR_GET_NOTICES}, &reply) == HR_OK && reply.as.notices.last == 2);
    CHECK(hr_next_notice(&reply, &listed) && listed.number == 1 && next_number == 2);
    CHECK(hr_ack_notices(client, 3) == HR_OK && next_number == 4);
    CHECK(hr_wait_notices(client, -1) == 1 && hr_wait_notices(client, 0) == 0);
    hang_up(peer);
}

static void a_poll_loop_gets_only_its_own_replies_however_the_bytes_are_cut(void) {
    /* The ids of a push and of the subscription. */
    const uint64_t ids[] = {SUBSCRIPTION, 0};
    for (size_t cut = 1; cut <= 64; cut++) {
        next_number = 1;
        CHECK(init(&it, address, "a", 0) == HR_OK);
        int peer = connect_and_hear_hello();
        CHECK(hr_send(client, &(hr_request){.type = HR_GET_NOTICES, .request_id = ids[0]}) == HR_OK);
        CHECK(hr_subscribe(client, take_in_order, &next_number) == HR_OK);
        CHECK(hr_send(client, &(hr_request){.type = HR_RENEW_ALL, .request_id = ids[1]}) == HR_OK);
        CHECK(hr_in_flight(client) == 2 && hr_wait_notices(client, 0) == HR_E_BUSY && hr_flush(client) == HR_OK);
        put_notices(ids[0], REPLIED, 1, 1);
        put_notices(SUBSCRIPTION, REPLIED, 1, 2);
        put_push(3, 3);
        put_answer(ids[1], HR_RENEWED);
        put_push(4, 5);
        size_t replies = 0;
        for (size_t at = 0; at < script_end; at += cut) {
            CHECK(write(peer, script + at, cut < script_end - at ? cut : script_end - at) > 0);
            await_client();
            for (int result; (result = hr_receive(client, &reply)) != 0; replies++) {
                CHECK(result == 1 && reply.request_id == ids[replies] && next_number == (replies == 0 ? 1 : 4));
            }
        }
        CHECK(replies == 2 && next_number == 6);
        script_end = 0;
        hang_up(peer);
    }
}

static void a_subscription_waits_for_room_in_the_send_buffer(void) {
    static uint8_t heard[HR_MAX_FRAME];
    CHECK(init(&it, address, "a", 0) == HR_OK);
    int peer = connect_and_hear_hello();
    while (hr_send(client, &(hr_request){.type = HR_GET_STATUS}) == HR_OK) {
    }
    CHECK(hr_subscribe(client, take_in_order, &next_number) == HR_OK);
    hear(peer, heard, hr_in_flight(client) * HR_MIN_FRAME);
    CHECK(hr_events(client) & POLLOUT);
    hear_subscription(peer, 0);
    CHECK(hr_events(client) == POLLIN);
    hang_up(peer);
}

static void a_new_connection_subscribes_after_the_last_notice_that_was_delivered(void) {
    int peer = subscribed_peer(take_in_order, 0);
    put_push(1, 2);
    put_answer(2, HR_RENEWED);
    put_push(3, 3);
    play(peer);
    CHECK(hr_renew_all(client) == HR_OK);
    hang_up(peer);
    peer = connect_and_hear_hello();
    hear_subscription(peer, 2);
    put_notices(SUBSCRIPTION, REPLIED, 3, 4);
    play(peer);
    await_notice(4);
    hang_up(peer);
}

static void a_controller_that_numbers_its_notices_anew_is_asked_for_all_of_them(void) {
    int peer = subscribed_peer(take_in_order, 0);
    put_push(1, 9);
    play(peer);
    CHECK(hr_wait_notices(client, -1) == 1);
    hang_up(peer);
    peer = connect_and_hear_hello();
    hear_subscription(peer, 9);
    put_notices(SUBSCRIPTION, REPLIED, 3, 2);
    put_push(3, 3);
    play(peer);
    await_client();
    CHECK(hr_receive(client, &reply) == 0 && next_number == 10);
    hear_subscription(peer, 0);
    next_number = 1;
    put_push(4, 4);
    put_notices(SUBSCRIPTION, REPLIED, 1, 4);
    play(peer);
    await_notice(4);
    hang_up(peer);
}

static void what_is_pushed_without_a_handler_is_fetched_for_the_next(void) {
    int peer = subscribed_peer(take_in_order, 0);
    CHECK(hr_subscribe(client, NULL, NULL) == HR_OK && hr_wait_notices(client, 0) == HR_E_ARGUMENT);
    put_push(1, 2);
    play(peer);
    await_client();
    CHECK(hr_receive(client, &reply) == 0 && hr_subscribe(client, take_in_order, &next_number) == HR_OK);
    hear_subscription(peer, 0);
    put_notices(SUBSCRIPTION, REPLIED, 1, 2);
    play(peer);
    await_notice(2);
    hang_up(peer);
}

static void dropped_notices_end_the_wait_and_ask_for_a_resync(void) {
    int peer = subscribed_peer(take_in_order, 0);
    play(peer);
    say(peer, "22000000 1200 6d00 5248 0200 0000000000000000 0140000000000000 01 01 1700 0000");
    CHECK(hr_wait_notices(client, -1) == 1 && hr_must_resync(client) && next_number == 1);
    CHECK(hr_wait_notices(client, 0) == 0);
    hang_up(peer);
}

static void notices_do_not_stand_in_for_a_reply_that_never_comes(void) {
    int peer = subscribed_peer(take_in_order, 50);
    put_push(1, 1);
    play(peer);
    CHECK(hr_renew(client, 1, &answer) == HR_E_TIMEOUT && next_number == 2);
    close(peer);
}

static void use_the_client(void *context, const hr_notice *notice) {
    hr_reply inner;
    CHECK(hr_release(client, 1, &answer) == HR_E_BUSY && strstr(hr_error_text(client), "notice handler"));
    CHECK(hr_send(client, &(hr_request){.type = HR_RENEW_ALL}) == HR_E_BUSY && hr_receive(client, &inner) == HR_E_BUSY);
    CHECK(hr_connect(client) == HR_E_BUSY && hr_wait_notices(client, -1) == HR_E_BUSY);
    CHECK(hr_flush(client) == HR_E_BUSY && hr_subscribe(client, NULL, NULL) == HR_E_BUSY);
    take_in_order(context, notice);
    if (notice->number == 3) {
        hr_close(client);
    }
}

static void a_handler_that_uses_the_client_disturbs_nothing(void) {
    int peer = subscribed_peer(use_the_client, 0);
    put_push(1, 2);
    put_answer(2, HR_RENEWED);
    put_push(3, 4);
    play(peer);
    CHECK(hr_renew(client, 1, &answer) == HR_OK && hr_granted(answer) && next_number == 3);
    CHECK(hr_wait_notices(client, -1) == HR_E_LOST && next_number == 4);
    close(peer);
    peer = connect_and_hear_hello();
    hear_subscription(peer, 3);
    hang_up(peer);
}

static void nothing_of_a_malformed_page_is_delivered(void) {
    const char *pages[] = {
        /* Two entries are promised. */
        "3b000000 1200 6d00 5248 0200 0000000000000000 0100000000000000 01 00 1700 0200"
        "0100000000000000 6500000000000000 00000000 ffff 03 0000",
        /* The entry has no text. */
        "39000000 1200 6d00 5248 0200 0000000000000000 0100000000000000 01 00 1700 0100"
        "0100000000000000 6500000000000000 00000000 ffff 03",
        /* Its text runs on. */
        "3c000000 1200 6d00 5248 0200 0000000000000000 0100000000000000 01 00 1700 0100"
        "0100000000000000 6500000000000000 00000000 ffff 03 0200 61",
        /* The entry ends before its reason. */
        "3a000000 1200 6d00 5248 0200 0000000000000000 0100000000000000 01 00 1600 0100"
        "0100000000000000 6500000000000000 00000000 ffff 0000",
        /* Many entries of no length. */
        "22000000 1200 6d00 5248 0200 0000000000000000 0100000000000000 01 00 0000 ffff",
        /* The block ends before must_resync. */
        "21000000 1100 6d00 5248 0200 0000000000000000 0100000000000000 01 1700 0000",
        /* There is no group. */
        "1e000000 1200 6d00 5248 0200 0000000000000000 0100000000000000 01 00",
        /* It is not pushed, and nothing was asked. */
        "3b000000 1200 6d00 5248 0200 0000000000000000 0100000000000000 00 00 1700 0100"
        "0100000000000000 6500000000000000 00000000 ffff 03 0000",
    };
    for (size_t at = 0; at < COUNT(pages); at++) {
        int peer = subscribed_peer(take_in_order, 0);
        play(peer);
        say(peer, pages[at]);
        CHECK(hr_wait_notices(client, -1) == HR_E_PROTOCOL && hr_fd(client) == -1 && next_number == 1);
        close(peer);
    }
}

static void only_hr_subscribe_subscribes(void) {
    CHECK(init(&it, address, "a", 0) == HR_OK);
    int peer = peer_that_says(WELCOME_2);
    CHECK(hr_send(client, &(hr_request){.type = HR_GET_NOTICES, .subscribe = 1}) == HR_E_ARGUMENT);
    CHECK(strstr(hr_error_text(client), "hr_subscribe") && hr_flush(client) == HR_OK);
    hr_close(client);
    hung_up_after_the_hello_and(peer, 0);
}

static void version_one_at_either_end_has_no_notices(void) {
    CHECK(init(&it, address, "a", 0) == HR_OK && hr_subscribe(client, take_in_order, &next_number) == HR_OK);
    CHECK(hr_start(client) == HR_OK);
    int peer = accept(listener, NULL, NULL);
    say(peer, WELCOME_1);
    CHECK(next_result(&reply) == HR_E_VERSION && hr_fd(client) == -1);
    hung_up_after_the_hello_and(peer, 0);

    CHECK(hr_subscribe(client, NULL, NULL) == HR_OK);
    peer = peer_that_says(WELCOME_1);
    CHECK(hr_subscribe(client, take_in_order, &next_number) == HR_E_VERSION && hr_flush(client) == HR_OK);
    hr_close(client);
    hung_up_after_the_hello_and(peer, 0);

    CHECK(init_again_as_version_one(&it) == HR_OK && hr_subscribe(client, take_in_order, &next_number) == HR_E_ARGUMENT);
    peer = peer_that_says(WELCOME_1);
    CHECK(hr_renew_all(client) == HR_E_ARGUMENT && strstr(hr_error_text(client), "hr_init_version"));
    put_push(1, 1);
    play(peer);
    CHECK(next_result(&reply) == HR_E_PROTOCOL);
    hung_up_after_the_hello_and(peer, 0);
}

int main(void) {
    bind_to_loopback();
    CHECK(listen(listener, 1) == 0);
    a_blocking_call_delivers_the_notices_before_its_reply_and_keeps_those_after();
    a_push_is_not_taken_for_the_reply_that_has_its_type();
    a_poll_loop_gets_only_its_own_replies_however_the_bytes_are_cut();
    a_subscription_waits_for_room_in_the_send_buffer();
    a_new_connection_subscribes_after_the_last_notice_that_was_delivered();
    a_controller_that_numbers_its_notices_anew_is_asked_for_all_of_them();
    what_is_pushed_without_a_handler_is_fetched_for_the_next();
    dropped_notices_end_the_wait_and_ask_for_a_resync();
    notices_do_not_stand_in_for_a_reply_that_never_comes();
    a_handler_that_uses_the_client_disturbs_nothing();
    nothing_of_a_malformed_page_is_delivered();
    only_hr_subscribe_subscribes();
    version_one_at_either_end_has_no_notices();
    return 0;
}
