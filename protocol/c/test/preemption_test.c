/*
 * Priorities, leases and notices against a real controller, whose address is the argument. Its links have 10 Mbit/s and 10
 * units each, of which a small call takes 1 and a large one 4.
 */
#include <poll.h>

#include "check.h"

enum { PLAIN, GRACEFUL, SHEDDING, NOT_ENFORCED };
enum { SMALL, LARGE };
enum { GRACE_MILLIS = 600000, PATIENCE_MILLIS = 20000, ROUNDS = 400, MAX_OWNER_NOTICES = 16384 };

static test_client it, other;
static hr_client *const client = &it.client, *const operator = &other.client;
static hr_answer answer;
static hr_reply reply;
static hr_notice latest;

static void take_in_order(void *context, const hr_notice *notice) {
    (void)context;
    CHECK(notice->number == latest.number + 1);
    latest = *notice;
}

static hr_path on(uint16_t link, uint16_t traffic_class, uint8_t priority) {
    return (hr_path){.hop_count = 1, .hops = {{link, traffic_class}}, .terms = {1, priority, priority, 0}};
}

static void admit(hr_client *owner, uint64_t call_id, hr_path path, int preempted) {
    GIVES(hr_admit(owner, call_id, &path, &answer), HR_ADMITTED);
    CHECK(answer.preempted == preempted);
}

static void await_notice(uint64_t number) {
    while (latest.number < number) {
        CHECK(hr_wait_notices(client, PATIENCE_MILLIS) == 1);
    }
    CHECK(latest.number == number);
}

static int latest_is(uint64_t call_id, enum hr_reason reason, uint16_t link) {
    return latest.call_id == call_id && latest.reason == reason && latest.link == link;
}

static hr_live_call first_call_on(uint16_t link) {
    hr_live_call call;
    CHECK(hr_exchange(client, &(hr_request){.type = HR_GET_CALLS, .owner = HR_OWN, .link = link}, &reply) == HR_OK);
    CHECK(hr_next_call(&reply, &call));
    return call;
}

static void end_all_calls(void) {
    CHECK(hr_resync(client, NULL, 0, NULL) == HR_OK && hr_resync(operator, NULL, 0, NULL) == HR_OK);
}

static void a_call_without_priority_neither_displaces_nor_is_displaced(void) {
    hr_path none = {.hop_count = 1, .hops = {{PLAIN, LARGE}}}, strongest = on(PLAIN, LARGE, 0);
    admit(client, 1, none, 0);
    hr_terms terms = first_call_on(PLAIN).path.terms;
    CHECK(terms.has_priority && terms.setup_priority == 7 && terms.holding_priority == 0 && terms.lease_millis == 0);
    admit(client, 2, on(PLAIN, LARGE, 7), 0);
    GIVES(hr_ask(client, &none, &answer), HR_NO_CELL_RATE);
    GIVES(hr_ask(client, &strongest, &answer), HR_FITS);
    CHECK(answer.preempted == 1);
    admit(operator, 1, strongest, 1);
    await_notice(1);
    CHECK(latest_is(2, HR_PREEMPTED, PLAIN) && latest.grace_millis == 0);
    GIVES(hr_admit(operator, 2, &strongest, &answer), HR_NO_CELL_RATE);
    strongest.terms.holding_priority = 1;
    GIVES(hr_ask(client, &strongest, &answer), HR_BAD_PRIORITY);
    end_all_calls();
}

static void a_resync_and_a_modify_carry_terms(void) {
    hr_declared call = {.call_id = 1, .path = on(PLAIN, SMALL, 5)};
    call.path.terms.lease_millis = 600000;
    CHECK(hr_resync(client, &call, 1, NULL) == HR_OK && call.answer.outcome == HR_ADMITTED);
    CHECK(first_call_on(PLAIN).path.terms.holding_priority == 5);
    call.path = on(PLAIN, LARGE, 3);
    GIVES(hr_modify(client, 1, &call.path, &answer), HR_MODIFIED);
    hr_terms terms = first_call_on(PLAIN).path.terms;
    CHECK(terms.setup_priority == 3 && terms.lease_millis == 600000);
    GIVES(hr_renew(client, 1, &answer), HR_RENEWED);
    CHECK(hr_renew_all(client) == HR_OK);
    end_all_calls();
}

static void a_lease_that_runs_out_ends_the_wait(void) {
    uint64_t number = latest.number + 1;
    hr_path path = {.hop_count = 1, .terms = {.lease_millis = 1}};
    admit(client, 1, path, 0);
    await_notice(number);
    CHECK(latest_is(1, HR_EXPIRED, HR_NO_LINK));
    GIVES(hr_renew(client, 1, &answer), HR_UNKNOWN_CALL);
}

/* Each round makes one notice for the owner of the weak call. */
static void displace_in_rounds(int rounds, hr_client *weak) {
    for (int round = 0; round < rounds; round++) {
        admit(weak, 2, on(PLAIN, LARGE, 6), 0);
        admit(operator, 2, on(PLAIN, LARGE, 1), 1);
        GIVES(hr_release(operator, 2, &answer), HR_RELEASED);
    }
}

static void notices_arrive_in_the_middle_of_blocking_calls(void) {
    uint64_t before = latest.number;
    admit(operator, 1, on(PLAIN, LARGE, 0), 0);
    displace_in_rounds(ROUNDS, client);
    CHECK(latest.number > before);
    await_notice(before + ROUNDS);
}

static void notices_of_several_pages_wait_for_a_client_that_is_away(const char *address) {
    static test_client twin;
    uint64_t before = latest.number;
    hr_close(client);
    CHECK(init(&twin, address, "switch", 0) == HR_OK && hr_connect(&twin.client) == HR_OK);
    displace_in_rounds(ROUNDS, &twin.client);
    hr_close(&twin.client);
    CHECK(hr_connect(client) == HR_OK);
    await_notice(before + ROUNDS);
}

static void notices_are_listed_until_they_are_acknowledged(void) {
    hr_request list = {.type = HR_GET_NOTICES, .notice = 0};
    hr_notice notice;
    CHECK(hr_ack_notices(client, latest.number + 1) == HR_E_FAULT && hr_last_fault(client) == HR_FAULT_BAD_VALUE);
    CHECK(hr_ack_notices(client, latest.number - 1) == HR_OK);
    CHECK(hr_exchange(client, &list, &reply) == HR_OK && reply.as.notices.last == latest.number);
    CHECK(hr_next_notice(&reply, &notice) && notice.number == latest.number && !hr_next_notice(&reply, &notice));
    CHECK(hr_ack_notices(client, latest.number) == HR_OK);
}

/* In threes: a weak call, a strong one that displaces it, and the strong one's release. */
static void displace_in_a_poll_loop(uint64_t rounds) {
    hr_path weak = on(PLAIN, LARGE, 6), strong = on(PLAIN, LARGE, 1);
    const hr_request steps[] = {{.type = HR_ADMIT, .call_id = 2, .path = &weak},
                                {.type = HR_ADMIT, .call_id = 3, .path = &strong},
                                {.type = HR_RELEASE, .call_id = 3}};
    for (uint64_t sent = 0, answered = 0; answered < 3 * rounds;) {
        for (int result = HR_OK; sent < 3 * rounds && result == HR_OK; sent += result == HR_OK) {
            hr_request request = steps[sent % 3];
            request.request_id = sent;
            result = hr_send(client, &request);
            CHECK(result == HR_OK || result == HR_E_FULL);
        }
        CHECK(poll(&(struct pollfd){hr_fd(client), hr_events(client), 0}, 1, PATIENCE_MILLIS) == 1);
        for (int result; (result = hr_receive(client, &reply)) != 0; answered++) {
            CHECK(result == 1 && reply.type == HR_REPLY_ANSWER && reply.request_id == answered);
            CHECK(reply.as.answer.preempted == (answered % 3 == 1));
        }
    }
}

static void a_poll_loop_gets_every_notice_up_to_the_limit_and_is_then_told_to_resync(void) {
    uint64_t before = latest.number;
    displace_in_a_poll_loop(MAX_OWNER_NOTICES);
    await_notice(before + MAX_OWNER_NOTICES);
    CHECK(!hr_must_resync(client));
    displace_in_a_poll_loop(1);
    while (!hr_must_resync(client)) {
        CHECK(hr_wait_notices(client, PATIENCE_MILLIS) == 1);
    }
    end_all_calls();
    CHECK(!hr_must_resync(client) && hr_exchange(client, &(hr_request){.type = HR_GET_NOTICES}, &reply) == HR_OK);
    latest.number = reply.as.notices.last;
    CHECK(hr_ack_notices(client, latest.number) == HR_OK);
}

static void a_victim_has_its_grace_until_an_operator_releases_it(void) {
    uint64_t before = latest.number;
    uint16_t owner;
    admit(client, 1, on(GRACEFUL, LARGE, 6), 0);
    admit(operator, 1, on(GRACEFUL, LARGE, 0), 0);
    admit(operator, 2, on(GRACEFUL, LARGE, 0), 1);
    await_notice(before + 1);
    CHECK(latest_is(1, HR_PREEMPTED, GRACEFUL) && latest.grace_millis > 0 && latest.grace_millis <= GRACE_MILLIS);
    CHECK(first_call_on(GRACEFUL).grace_millis > 0);
    CHECK(hr_exchange(client, &(hr_request){.type = HR_GET_LINK, .link = GRACEFUL}, &reply) == HR_OK);
    CHECK(reply.as.link_state.displaced_calls == 1);
    CHECK(hr_find(operator, HR_OWNER_NAMES, "switch", &owner) == HR_OK);
    CHECK(hr_exchange(operator, &(hr_request){.type = HR_RELEASE_OTHER, .call_id = 1, .owner = owner}, &reply) == HR_OK);
    await_notice(before + 2);
    CHECK(latest_is(1, HR_RELEASED_BY_OPERATOR, HR_NO_LINK) && latest.grace_millis == 0);
    end_all_calls();
}

static void a_link_that_loses_capacity_sheds_its_weakest_call(void) {
    uint64_t before = latest.number;
    hr_request request = {.type = HR_SET_CAPACITY, .link = SHEDDING, .bps = 10000001};
    admit(client, 1, on(SHEDDING, LARGE, 6), 0);
    admit(client, 2, on(SHEDDING, LARGE, 5), 0);
    CHECK(hr_exchange(client, &request, &reply) == HR_E_FAULT && hr_last_fault(client) == HR_FAULT_NOT_OPERATOR);
    CHECK(hr_exchange(operator, &request, &reply) == HR_E_FAULT && hr_last_fault(operator) == HR_FAULT_BAD_VALUE);
    request.bps = 5500000;
    CHECK(hr_exchange(operator, &request, &reply) == HR_OK);
    CHECK(reply.as.link_state.capacity_bps == 5500000 && reply.as.link_state.configured_bps == 10000000);
    await_notice(before + 1);
    CHECK(latest_is(1, HR_SHED, SHEDDING) && first_call_on(SHEDDING).call_id == 2);
    CHECK(hr_exchange(operator, &(hr_request){.type = HR_REPORT_LOAD, .link = PLAIN, .bps = 123456}, &reply) == HR_OK);
    CHECK(reply.as.link_state.measured_bps == 123456);
    end_all_calls();
}

static void a_link_that_is_not_enforced_says_what_it_would_refuse(void) {
    for (uint64_t call_id = 1; call_id <= 3; call_id++) {
        admit(client, call_id, on(NOT_ENFORCED, LARGE, 7), 0);
        CHECK(answer.would_refuse == (call_id == 3 ? HR_NO_CELL_RATE : 0));
    }
    CHECK(answer.link == NOT_ENFORCED && answer.cause == 0);
    CHECK(hr_exchange(client, &(hr_request){.type = HR_GET_LINK, .link = NOT_ENFORCED}, &reply) == HR_OK);
    CHECK(!reply.as.link_state.enforced && reply.as.link_state.would_refuse == 1);
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    CHECK(init(&it, argv[1], "switch", 0) == HR_OK && hr_subscribe(client, take_in_order, NULL) == HR_OK);
    CHECK(init(&other, argv[1], "ctl", 0) == HR_OK && hr_connect(client) == HR_OK && hr_connect(operator) == HR_OK);
    a_call_without_priority_neither_displaces_nor_is_displaced();
    a_resync_and_a_modify_carry_terms();
    a_lease_that_runs_out_ends_the_wait();
    notices_arrive_in_the_middle_of_blocking_calls();
    notices_of_several_pages_wait_for_a_client_that_is_away(argv[1]);
    notices_are_listed_until_they_are_acknowledged();
    a_poll_loop_gets_every_notice_up_to_the_limit_and_is_then_told_to_resync();
    a_victim_has_its_grace_until_an_operator_releases_it();
    a_link_that_loses_capacity_sheds_its_weakest_call();
    a_link_that_is_not_enforced_says_what_it_would_refuse();
    return 0;
}
