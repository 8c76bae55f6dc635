/* The client against bad options, and against a peer of this test's own that stalls, hangs up or talks nonsense. */
#include <fcntl.h>

#include "peer.h"

static int welcomed_peer(int timeout_millis) {
    CHECK(init(&it, address, "a", timeout_millis) == HR_OK);
    return peer_that_says(WELCOME_1);
}

static void bad_options_are_refused_in_words(void) {
    char long_path[200] = {0};
    memset(long_path, '/', sizeof long_path - 1);
    const char *bad[] = {"", ":", "0", "65536", "-1", "1 ", "host:1", ":1", "[:1", "[]:1", "::1:1", long_path,
                         "[0000:0000:0000:0000:0000:0000:0000:0000:0000:0000]:1"};
    for (size_t at = 0; at < COUNT(bad); at++) {
        CHECK(init(&it, bad[at], "a", 0) == HR_E_ARGUMENT && strstr(hr_error_text(client), "is no address"));
    }
    CHECK(init(&it, "[::1]:1", "a", 0) == HR_OK && init(&it, "./socket", "a", 0) == HR_OK);
    CHECK(hr_init(client, &(hr_options){.address = "1", .owner = "a"}) == HR_E_ARGUMENT);
    CHECK(hr_init_version(client, &(hr_options){0}, 99) == HR_E_ARGUMENT && strstr(hr_error_text(client), "got 99"));
}

static void a_port_where_nothing_listens_is_a_lost_connection(void) {
    hr_answer answer;
    CHECK(init(&it, address, "a", 0) == HR_OK && hr_connect(client) == HR_E_LOST);
    CHECK(strstr(hr_error_text(client), address) && hr_fd(client) == -1);
    CHECK(hr_release(client, 1, &answer) == HR_E_LOST);
}

static void a_client_that_is_not_set_up_touches_no_descriptor(void) {
    static hr_client zeroed;
    hr_close(&zeroed);
    CHECK(hr_connect(&zeroed) == HR_E_ARGUMENT && fcntl(STDIN_FILENO, F_GETFD) >= 0);
}

static void a_connection_given_up_before_its_welcome_carries_only_the_hello(void) {
    uint8_t bytes[128];
    CHECK(init(&it, address, "a", 0) == HR_OK && hr_start(client) == HR_OK);
    int peer = accept(listener, NULL, NULL);
    CHECK(hr_send(client, &(hr_request){.type = HR_ADMIT, .path = &path}) == HR_OK);
    while (hr_events(client) & POLLOUT) {
        CHECK(hr_flush(client) == HR_OK);
    }
    hr_close(client);
    CHECK(recv(peer, bytes, sizeof bytes, MSG_WAITALL) == HELLO_BYTES);
    close(peer);
}

static void half_a_reply_ends_in_a_time_out_and_closes(void) {
    hr_answer answer;
    int peer = welcomed_peer(50);
    say(peer, "18000000 0c00");
    CHECK(hr_admit(client, 1, &path, &answer) == HR_E_TIMEOUT && hr_fd(client) == -1);
    close(peer);
}

static void nonsense_is_never_taken_for_an_answer(void) {
    const char *replies[] = {"485454502f312e3120343030", "18000000 0c00 6600 5248 0100 0900000000000000 01 00 ffff",
                             "1c000000 1000 6c00 5248 0100 0200000000000000 01000000 00000000"};
    for (size_t at = 0; at < COUNT(replies); at++) {
        hr_answer answer;
        int peer = welcomed_peer(0);
        say(peer, replies[at]);
        CHECK(hr_admit(client, 1, &path, &answer) == HR_E_PROTOCOL && hr_fd(client) == -1);
        close(peer);
    }
}

static void writing_to_a_peer_that_has_gone_raises_no_signal(void) {
    hr_reply reply;
    close(welcomed_peer(0));
    for (int writes = 0; writes < 10; writes++) {
        CHECK(hr_send(client, &(hr_request){.type = HR_GET_STATUS}) == HR_OK && hr_flush(client) == HR_OK);
    }
    CHECK(next_result(&reply) == HR_E_LOST);
}

static void a_faults_words_cannot_forge_a_log_line(void) {
    hr_answer answer;
    int peer = welcomed_peer(0);
    say(peer, "1a000000 0900 6b00 5248 0100 0200000000000000 0b 0300 610a62");
    CHECK(hr_release(client, 1, &answer) == HR_E_FAULT && hr_last_fault(client) == HR_FAULT_NO_RESOURCE);
    CHECK(strcmp(hr_error_text(client), "a?b") == 0 && hr_fd(client) >= 0);
    hr_close(client);
    close(peer);
}

static void a_fault_without_a_message_still_has_words(void) {
    hr_answer answer;
    int peer = welcomed_peer(0);
    say(peer, "17000000 0900 6b00 5248 0100 0200000000000000 0b 0000");
    CHECK(hr_release(client, 1, &answer) == HR_E_FAULT && strstr(hr_error_text(client), "fault 11"));
    hr_close(client);
    close(peer);
}

static void m_is_never_sent_to_a_controller_that_would_skip_it(void) {
    enum { ADMIT_BYTES_IN_VERSION_1 = 85 };
    hr_declared call = {.call_id = 1, .path = token_bucket(1500)};
    hr_path without = token_bucket(0);
    int peer = welcomed_peer(0);
    CHECK(hr_admit(client, 1, &call.path, &call.answer) == HR_E_VERSION);
    CHECK(strstr(hr_error_text(client), "the controller speaks version 1"));
    CHECK(hr_resync(client, &call, 1, NULL) == HR_E_VERSION);
    say(peer, "18000000 0c00 6600 5248 0100 0200000000000000 01 00 ffff");
    CHECK(hr_admit(client, 1, &without, &call.answer) == HR_OK && hr_granted(call.answer));
    hr_close(client);
    hung_up_after_the_hello_and(peer, ADMIT_BYTES_IN_VERSION_1);
}

static void nor_are_terms_or_later_requests(void) {
    const hr_terms terms[] = {{.has_priority = 1}, {.lease_millis = 1}};
    hr_reply reply;
    int peer = welcomed_peer(0);
    for (size_t at = 0; at < COUNT(terms); at++) {
        hr_declared call = {.call_id = 1, .path = {.hop_count = 1, .terms = terms[at]}};
        CHECK(hr_admit(client, 1, &call.path, &call.answer) == HR_E_VERSION);
        CHECK(hr_ask(client, &call.path, &call.answer) == HR_E_VERSION);
        CHECK(hr_modify(client, 1, &call.path, &call.answer) == HR_E_VERSION);
        CHECK(hr_resync(client, &call, 1, NULL) == HR_E_VERSION);
    }
    for (enum hr_request_type type = HR_RENEW; type <= HR_REPORT_LOAD; type++) {
        CHECK(hr_exchange(client, &(hr_request){.type = type}, &reply) == HR_E_VERSION);
    }
    CHECK(strstr(hr_error_text(client), "or do without them") && hr_flush(client) == HR_OK);
    hr_close(client);
    hung_up_after_the_hello_and(peer, 0);
}

static void nor_is_a_text(void) {
    hr_declared call = {.path = path, .call_text = hr_text_of("a@b")};
    hr_reply reply;
    int peer = welcomed_peer(0);
    CHECK(hr_exchange(client, &(hr_request){.type = HR_RELEASE, .call_text = call.call_text}, &reply) == HR_E_VERSION);
    CHECK(strstr(hr_error_text(client), "call_text") && strstr(hr_error_text(client), "or do without them"));
    CHECK(hr_resync(client, &call, 1, NULL) == HR_E_VERSION && hr_flush(client) == HR_OK);
    hr_close(client);
    hung_up_after_the_hello_and(peer, 0);
}

static void a_text_over_the_limit_is_refused_in_words_and_begins_no_resync(void) {
    static const char bytes[HR_MAX_CALL_TEXT + 1];
    hr_declared calls[] = {{.path = path}, {.path = path, .call_text = {bytes, sizeof bytes}}};
    hr_reply reply;
    CHECK(init(&it, address, "a", 0) == HR_OK);
    int peer = peer_that_says(WELCOME_2);
    CHECK(hr_exchange(client, &(hr_request){.type = HR_RELEASE, .call_text = calls[1].call_text}, &reply) == HR_E_ARGUMENT);
    CHECK(strcmp(hr_error_text(client), "call_text has 256 bytes; give at most 255") == 0);
    CHECK(hr_resync(client, calls, 2, NULL) == HR_E_ARGUMENT && strstr(hr_error_text(client), "calls[1].call_text has 256"));
    CHECK(hr_flush(client) == HR_OK);
    hr_close(client);
    hung_up_after_the_hello_and(peer, 0);
}

static void m_that_is_queued_before_such_a_controllers_welcome_ends_the_connection(void) {
    hr_reply reply;
    hr_path bucket = token_bucket(1500);
    CHECK(init(&it, address, "a", 0) == HR_OK && hr_start(client) == HR_OK);
    CHECK(hr_send(client, &(hr_request){.type = HR_ASK, .path = &bucket}) == HR_OK);
    CHECK(hr_send(client, &(hr_request){.type = HR_GET_STATUS}) == HR_OK);
    int peer = accept(listener, NULL, NULL);
    say(peer, WELCOME_1);
    CHECK(next_result(&reply) == HR_E_VERSION && hr_fd(client) == -1);
    hung_up_after_the_hello_and(peer, 0);

    peer = peer_that_says(WELCOME_1);
    hr_close(client);
    close(peer);
}

static void a_welcome_that_asks_for_a_resync_is_remembered_until_the_next(void) {
    hr_reply reply;
    CHECK(init(&it, address, "a", 0) == HR_OK && !hr_must_resync(client) && hr_start(client) == HR_OK);
    int peer = accept(listener, NULL, NULL);
    say(peer, "1b000000 0f00 6500 5248 0200 0100000000000000 0200 02000000 01");
    CHECK(next_result(&reply) == 1 && reply.as.welcome.must_resync && hr_must_resync(client));
    say(peer, "1b000000 0f00 6500 5248 0200 0200000000000000 0200 03000000 00");
    say(peer, "1c000000 1000 6c00 5248 0200 0300000000000000 00000000 00000000");
    CHECK(hr_resync(client, NULL, 0, NULL) == HR_OK && !hr_must_resync(client));
    hr_close(client);
    close(peer);
}

static void an_unused_owner_id_matches_no_name_and_its_fault_keeps_the_connection(void) {
    uint16_t id;
    hr_reply reply;
    int peer = welcomed_peer(0);
    say(peer, "21000000 0800 6900 5248 0100 0200000000000000 0200 0200 0000 0000 0100 0100 62");
    say(peer, "18000000 0800 6900 5248 0100 0300000000000000 0200 0000");
    CHECK(hr_find(client, HR_OWNER_NAMES, "", &id) == HR_E_NO_NAME);
    say(peer, "21000000 0800 6900 5248 0100 0400000000000000 0200 0200 fcff 0000 fdff 0100 62");
    CHECK(hr_find(client, HR_OWNER_NAMES, "b", &id) == HR_OK && id == 65533);
    say(peer, "17000000 0900 6b00 5248 0100 0500000000000000 05 0000");
    CHECK(hr_exchange(client, &(hr_request){.type = HR_RELEASE_OTHER, .owner = id}, &reply) == HR_E_FAULT);
    CHECK(hr_last_fault(client) == HR_FAULT_BAD_OWNER && hr_fd(client) >= 0);
    hr_close(client);
    close(peer);
}

int main(void) {
    bad_options_are_refused_in_words();
    a_client_that_is_not_set_up_touches_no_descriptor();
    bind_to_loopback();
    a_port_where_nothing_listens_is_a_lost_connection();
    CHECK(listen(listener, 1) == 0);
    a_connection_given_up_before_its_welcome_carries_only_the_hello();
    half_a_reply_ends_in_a_time_out_and_closes();
    nonsense_is_never_taken_for_an_answer();
    writing_to_a_peer_that_has_gone_raises_no_signal();
    a_faults_words_cannot_forge_a_log_line();
    a_fault_without_a_message_still_has_words();
    m_is_never_sent_to_a_controller_that_would_skip_it();
    nor_are_terms_or_later_requests();
    nor_is_a_text();
    a_text_over_the_limit_is_refused_in_words_and_begins_no_resync();
    m_that_is_queued_before_such_a_controllers_welcome_ends_the_connection();
    a_welcome_that_asks_for_a_resync_is_remembered_until_the_next();
    an_unused_owner_id_matches_no_name_and_its_fault_keeps_the_connection();
    return 0;
}
