/*
 * The life of calls against a real controller, whose address is the argument. It has room for 2,000 calls, the links
 * link0 to link99 of 10 units each, and the classes small (1 unit) and large (4 units). They take descriptors.
 */
#include <poll.h>

#include "check.h"

enum { MAX_CALLS = 2000, PIPELINED = 20000 };

static test_client it, rival;
static hr_client *const client = &it.client;
static hr_path small = {.hop_count = 1}, large = {.hop_count = 1};
static hr_answer answer;

static void names_are_found_on_later_pages_too(void) {
    CHECK(hr_find(client, HR_LINK_NAMES, "link99", &small.hops[0].link) == HR_OK && small.hops[0].link == 99);
    CHECK(hr_find(client, HR_CLASS_NAMES, "small", &small.hops[0].traffic_class) == HR_OK);
    large = small;
    CHECK(hr_find(client, HR_CLASS_NAMES, "larg", &large.hops[0].traffic_class) == HR_E_NO_NAME);
    CHECK(hr_find(client, HR_CLASS_NAMES, "large", &large.hops[0].traffic_class) == HR_OK);
}

static void a_call_is_held_confirmed_modified_and_released(void) {
    GIVES(hr_admit(client, 1, &large, &answer), HR_ADMITTED);
    GIVES(hr_hold(client, UINT64_MAX, &large, 60000, &answer), HR_ADMITTED);
    GIVES(hr_ask(client, &large, &answer), HR_NO_CELL_RATE);
    CHECK(answer.cause == 37 && answer.link == 99);
    GIVES(hr_confirm(client, UINT64_MAX, &answer), HR_CONFIRMED);
    CHECK(hr_granted(answer));
    GIVES(hr_confirm(client, 5, &answer), HR_UNKNOWN_CALL);
    CHECK(!hr_granted(answer));
    GIVES(hr_modify(client, UINT64_MAX, &small, &answer), HR_MODIFIED);
    GIVES(hr_ask(client, &large, &answer), HR_FITS);
    CHECK(hr_connect(client) == HR_OK);
    GIVES(hr_admit(client, 1, &large, &answer), HR_ALREADY_ADMITTED);
    GIVES(hr_release(client, UINT64_MAX, &answer), HR_RELEASED);
    GIVES(hr_release(client, UINT64_MAX, &answer), HR_UNKNOWN_CALL);
    hr_path ubr = {.hop_count = 1, .hops = {{0, HR_SIGNALLED}}, .descriptor = {.category = HR_UBR}};
    GIVES(hr_admit(client, 2, &ubr, &answer), HR_ADMITTED);
}

/* The M with which the controller has a token bucket that `sender` admits, for the same owner as `client`. */
static uint32_t m_as_listed(hr_client *sender, uint32_t max_packet_bytes) {
    hr_path bucket = token_bucket(max_packet_bytes);
    hr_reply page;
    hr_live_call call;
    bucket.hops[0].link = 1;
    GIVES(hr_admit(sender, 3, &bucket, &answer), HR_ADMITTED);
    CHECK(hr_exchange(client, &(hr_request){.type = HR_GET_CALLS, .owner = HR_OWN, .link = 1}, &page) == HR_OK);
    CHECK(hr_next_call(&page, &call) && call.call_id == 3);
    GIVES(hr_release(sender, 3, &answer), HR_RELEASED);
    return call.path.descriptor.max_packet_bytes;
}

static void m_is_sent_only_by_source_that_knows_of_it(const char *address) {
    CHECK(m_as_listed(client, 1500) == 1500);
    CHECK(init(&rival, address, "switch", 0) == HR_OK && init_again_as_version_one(&rival) == HR_OK);
    CHECK(hr_connect(&rival.client) == HR_OK && m_as_listed(&rival.client, 0xdeadbeef) == 0);
    hr_close(&rival.client);
}

static void a_fault_leaves_the_connection_open(void) {
    hr_reply reply;
    CHECK(hr_exchange(client, &(hr_request){.type = HR_DRAIN}, &reply) == HR_E_FAULT);
    CHECK(hr_last_fault(client) == HR_FAULT_NOT_OPERATOR && strstr(hr_error_text(client), "operator role"));
    CHECK(hr_exchange(client, &(hr_request){.type = HR_GET_STATUS}, &reply) == HR_OK && reply.as.status.calls == 2);
}

static void a_poll_loop_keeps_many_requests_in_flight(void) {
    uint64_t sent = 0, answered = 0;
    CHECK(hr_start(client) == HR_OK);
    CHECK(hr_release(client, 1, &answer) == HR_E_BUSY);
    while (answered < PIPELINED) {
        for (int result = HR_OK; sent < PIPELINED && result == HR_OK; sent += result == HR_OK) {
            hr_request request = {.type = sent % 2 ? HR_RELEASE : HR_ADMIT, .request_id = sent, .call_id = 7, .path = &small};
            result = hr_send(client, &request);
            CHECK(result == HR_OK || result == HR_E_FULL);
        }
        CHECK(poll(&(struct pollfd){hr_fd(client), hr_events(client), 0}, 1, 20000) == 1);
        hr_reply reply;
        for (int result; (result = hr_receive(client, &reply)) != 0;) {
            CHECK(result == 1);
            if (reply.type != HR_REPLY_WELCOME) {
                CHECK(reply.request_id == answered && reply.as.answer.outcome == (answered % 2 ? HR_RELEASED : HR_ADMITTED));
                answered++;
            }
        }
    }
    CHECK(hr_in_flight(client) == 0);
}

static size_t listed_calls(hr_client *owner) {
    size_t count = 0;
    hr_request request = {.type = HR_GET_CALLS, .owner = HR_OWN, .link = HR_ANY};
    do {
        hr_reply page;
        CHECK(hr_exchange(owner, &request, &page) == HR_OK);
        for (hr_live_call call; hr_next_call(&page, &call);) {
            count++;
        }
        request.cursor = page.as.call_page.cursor;
    } while (request.cursor != 0);
    return count;
}

static void a_resync_makes_the_calls_exact_and_fences_the_old_client(const char *address) {
    static hr_declared calls[MAX_CALLS];
    for (size_t at = 0; at < MAX_CALLS; at++) {
        calls[at] = (hr_declared){.call_id = at == 0 ? 1 : at + 100, .path = large};
    }
    uint32_t released;
    CHECK(init(&rival, address, "switch", 0) == HR_OK && hr_connect(&rival.client) == HR_OK);
    CHECK(hr_resync(&rival.client, calls, MAX_CALLS, &released) == HR_OK && released == 1);
    CHECK(calls[0].answer.outcome == HR_ALREADY_ADMITTED && calls[MAX_CALLS - 1].answer.outcome == HR_ADMITTED);
    CHECK(listed_calls(&rival.client) == MAX_CALLS);

    CHECK(hr_release(client, 1, &answer) == HR_E_FENCED && hr_connect(client) == HR_E_FENCED);

    CHECK(hr_connect(&rival.client) == HR_OK);
    CHECK(hr_resync(&rival.client, NULL, 0, &released) == HR_OK && released == MAX_CALLS);
    hr_close(&rival.client);
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    CHECK(init(&it, argv[1], "no owner", 0) == HR_OK && hr_connect(client) == HR_E_FAULT);
    CHECK(hr_last_fault(client) == HR_FAULT_BAD_OWNER && hr_fd(client) == -1);
    CHECK(init(&it, argv[1], "switch", 0) == HR_OK && hr_connect(client) == HR_OK);
    names_are_found_on_later_pages_too();
    a_call_is_held_confirmed_modified_and_released();
    m_is_sent_only_by_source_that_knows_of_it(argv[1]);
    a_fault_leaves_the_connection_open();
    a_poll_loop_keeps_many_requests_in_flight();
    a_resync_makes_the_calls_exact_and_fences_the_old_client(argv[1]);
    return 0;
}
