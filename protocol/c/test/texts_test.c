/* Calls that are named by texts, against a real controller whose address is the argument. Its link 0 takes 10 small calls. */
#include "check.h"

enum { SMALL, LARGE };
enum { MANY = 600, PATIENCE_MILLIS = 20000 };

static test_client it, other;
static hr_client *const client = &it.client, *const operator = &other.client;
static const hr_path small = {.hop_count = 1}, large = {.hop_count = 1, .hops = {{0, LARGE}}};
static hr_reply reply;

/* Call `at` has a text of its own, whose lengths go up to the limit. The bytes after its name are NULs. */
static char texts[MANY][HR_MAX_CALL_TEXT];
static hr_declared calls[MANY];
static uint64_t listed_ids[MANY];
static size_t noticed;

static int outcome_of(hr_client *sender, hr_request request) {
    CHECK(hr_exchange(sender, &request, &reply) == HR_OK && reply.type == HR_REPLY_ANSWER);
    return reply.as.answer.outcome;
}

static int by_text(enum hr_request_type type, const char *text, const hr_path *path) {
    return outcome_of(client, (hr_request){.type = type, .call_text = hr_text_of(text), .path = path});
}

static hr_live_call only_call(void) {
    hr_live_call call;
    CHECK(hr_exchange(client, &(hr_request){.type = HR_GET_CALLS, .owner = HR_OWN, .link = HR_ANY}, &reply) == HR_OK);
    CHECK(hr_next_call(&reply, &call) && !hr_next_call(&reply, &call));
    return call;
}

static void a_call_is_admitted_listed_and_released_by_its_text(void) {
    const char *text = "a84b4c76e66710@pc33.example.com";
    hr_request hold = {.type = HR_ADMIT, .call_id = 5, .call_text = hr_text_of(text), .path = &small, .hold_millis = 60000};
    hr_answer answer;
    CHECK(outcome_of(client, hold) == HR_ADMITTED && by_text(HR_CONFIRM, text, NULL) == HR_CONFIRMED);
    CHECK(by_text(HR_MODIFY, text, &large) == HR_MODIFIED && by_text(HR_RENEW, text, NULL) == HR_RENEWED);
    CHECK(hr_connect(client) == HR_OK && by_text(HR_ADMIT, text, &large) == HR_ALREADY_ADMITTED);
    hr_live_call call = only_call();
    CHECK(says(call.call_text, text) && call.path.hops[0].traffic_class == LARGE);
    GIVES(hr_release(client, call.call_id, &answer), HR_UNKNOWN_CALL);
    GIVES(hr_admit(client, call.call_id, &large, &answer), HR_ID_IN_USE);
    GIVES(hr_release(client, 5, &answer), HR_UNKNOWN_CALL);
    CHECK(outcome_of(client, (hr_request){.type = HR_RELEASE, .call_text = only_call().call_text}) == HR_RELEASED);
    CHECK(by_text(HR_RELEASE, text, NULL) == HR_UNKNOWN_CALL);
}

static void a_decimal_text_is_that_number(void) {
    hr_answer answer;
    CHECK(by_text(HR_ADMIT, "18446744073709551615", &small) == HR_ADMITTED);
    hr_live_call call = only_call();
    CHECK(call.call_id == UINT64_MAX && call.call_text.length == 0);
    GIVES(hr_release(client, UINT64_MAX, &answer), HR_RELEASED);
}

static void a_text_that_is_not_utf_8_gets_a_fault(void) {
    hr_request admit = {.type = HR_ADMIT, .call_text = hr_text_of("a\xff"), .path = &small};
    CHECK(hr_exchange(client, &admit, &reply) == HR_E_FAULT && hr_last_fault(client) == HR_FAULT_BAD_VALUE);
    CHECK(hr_fd(client) >= 0);
}

static size_t call_with(hr_text text) {
    CHECK(text.length > 4);
    size_t at = strtoul(text.bytes, NULL, 10);
    CHECK(at < MANY && text.length == calls[at].call_text.length && memcmp(text.bytes, texts[at], text.length) == 0);
    return at;
}

static void texts_of_every_length_are_declared_and_listed_over_many_pages(void) {
    for (unsigned at = 0; at < MANY; at++) {
        snprintf(texts[at], sizeof texts[at], "%u@", at);
        calls[at] = (hr_declared){.path = small, .call_text = {texts[at], (uint16_t)(HR_MAX_CALL_TEXT - at % 251)}};
    }
    CHECK(hr_resync(client, calls, MANY, NULL) == HR_OK && calls[MANY - 1].answer.outcome == HR_ADMITTED);
    size_t listed = 0;
    hr_request request = {.type = HR_GET_CALLS, .owner = HR_OWN, .link = HR_ANY};
    do {
        CHECK(hr_exchange(client, &request, &reply) == HR_OK);
        for (hr_live_call call; hr_next_call(&reply, &call); listed++) {
            listed_ids[call_with(call.call_text)] = call.call_id;
        }
        request.cursor = reply.as.call_page.cursor;
    } while (request.cursor != 0);
    CHECK(listed == MANY);
}

static void take_in_order(void *context, const hr_notice *notice) {
    (void)context;
    CHECK(call_with(notice->call_text) == noticed && notice->call_id == listed_ids[noticed++]);
}

/* The first half waits in pages for the subscription, and the second is pushed. */
static void notices_have_the_texts_that_an_operator_released(void) {
    hr_request release = {.type = HR_RELEASE_OTHER};
    CHECK(hr_find(operator, HR_OWNER_NAMES, "switch", &release.owner) == HR_OK);
    for (size_t at = 0; at < MANY; at++) {
        if (at == MANY / 2) {
            CHECK(hr_subscribe(client, take_in_order, NULL) == HR_OK && hr_wait_notices(client, PATIENCE_MILLIS) == 1);
        }
        release.call_text = calls[at].call_text;
        CHECK(outcome_of(operator, release) == HR_RELEASED);
    }
    while (noticed < MANY) {
        CHECK(hr_wait_notices(client, PATIENCE_MILLIS) == 1);
    }
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    CHECK(init(&it, argv[1], "switch", 0) == HR_OK && hr_connect(client) == HR_OK);
    CHECK(init(&other, argv[1], "ctl", 0) == HR_OK && hr_connect(operator) == HR_OK);
    a_call_is_admitted_listed_and_released_by_its_text();
    a_decimal_text_is_that_number();
    a_text_that_is_not_utf_8_gets_a_fault();
    texts_of_every_length_are_declared_and_listed_over_many_pages();
    notices_have_the_texts_that_an_operator_released();
    return 0;
}
