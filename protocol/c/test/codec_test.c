/* Holds the codec to the sample messages, whose files are the arguments, from version 1 on. */
#include "check.h"

enum { FIRST_SAMPLES = 22, SAMPLES = 51, PUSHES = 2, BEFORE_FIRST_PUSH = 40 };

#define ACCENTED "\xc3\xa9@b"
#define NUMBER_OF_ACCENTED 0x143ee7b10aaeacdc

typedef struct frame {
    uint8_t bytes[256];
    size_t length;
} frame;

static frame sent[SAMPLES], received[SAMPLES + PUSHES], open_rings, rings, get_cluster, clusters[3];
static size_t requests_sent, replies, clusters_read;
static int version;

static void read_samples(const char *name) {
    FILE *file = fopen(name, "r");
    CHECK(file != NULL);
    requests_sent = replies = 0;
    for (char line[512]; fgets(line, sizeof line, file) != NULL;) {
        if (strchr("><~", line[0]) != NULL) {
            CHECK(line[0] == '>' ? requests_sent < COUNT(sent) : replies < COUNT(received));
            frame *into = line[0] == '>' ? &sent[requests_sent++] : &received[replies++];
            into->length = parse_hex(line + 1, into->bytes);
        } else if (line[0] == '}' || line[0] == '{') {
            frame *into = line[0] == '}' ? &open_rings : &rings;
            into->length = parse_hex(line + 1, into->bytes);
        } else if (line[0] == ')' || line[0] == '(') {
            frame *into = line[0] == ')' ? &get_cluster : &clusters[clusters_read++];
            into->length = parse_hex(line + 1, into->bytes);
        }
    }
    fclose(file);
    CHECK(requests_sent == (version == 1 ? FIRST_SAMPLES : SAMPLES));
}

#define CLASS(link, traffic_class) (&(hr_path){.hop_count = 1, .hops = {{link, traffic_class}}})
#define SIGNALLED(link, ...) (&(hr_path){.hop_count = 1, .hops = {{link, HR_SIGNALLED}}, .descriptor = {__VA_ARGS__}})
#define LARGE_ON_WEST(hops_, ...) (&(hr_path){.hop_count = hops_, .hops = {{1, 1}, {1, 1}}, .terms = {__VA_ARGS__}})

static int encode(const hr_request *request, uint8_t *buffer, size_t size) {
    return version == 1 ? hr_encode(request, buffer, size) : hr_encode_version(request, version, buffer, size);
}

static void every_request_is_written_as_in_the_samples(void) {
    hr_path bucket = token_bucket(1500);
    hr_request requests[SAMPLES] = {
        {.type = HR_HELLO, .text = "a"},
        {.type = HR_GET_NAMES, .kind = HR_CLASS_NAMES},
        {.type = HR_ADMIT, .call_id = 7, .path = &(hr_path){.hop_count = 2, .hops = {{1, 1}, {1, 1}}}},
        {.type = HR_ASK, .path = CLASS(1, 1)},
        {.type = HR_GET_LINK, .link = 1},
        {.type = HR_GET_CALLS, .owner = HR_OWN, .link = HR_ANY},
        {.type = HR_RELEASE, .call_id = 7},
        {.type = HR_ASK, .path = SIGNALLED(0, .category = HR_RT_VBR, .peak = 256, .sustained = 512, .burst = 16)},
        {.type = HR_ADMIT, .call_id = 8, .hold_millis = 65536, .path = CLASS(0, 0)},
        {.type = HR_CONFIRM, .call_id = 8},
        {.type = HR_MODIFY, .call_id = 8, .path = CLASS(0, 1)},
        {.type = HR_BEGIN_RESYNC},
        {.type = HR_DECLARE, .call_id = 9, .path = CLASS(2, 0)},
        {.type = HR_END_RESYNC},
        {.type = HR_DRAIN, .link = 2, .draining = 1},
        {.type = HR_RELEASE_OTHER, .call_id = 5},
        {.type = HR_RELEASE_CALLS, .owner = HR_ANY, .link = 2},
        {.type = HR_ASK, .path = SIGNALLED(1, HR_NRT_VBR, 10000, 2000, 200, 250000, 20000, 1e-7, 0)},
        {.type = HR_ADMIT,
         .call_id = 0x8877665544332211,
         .path = SIGNALLED(1, .category = HR_UBR, .peak = 1000, .cdvt_nanos = 250000)},
        {.type = HR_GET_CALLS, .owner = HR_ANY, .link = 1},
        {.type = HR_GET_STATUS},
        {.type = HR_RELOAD, .text = "/none"},
        {.type = HR_ADMIT, .call_id = 10, .path = &bucket},
        {.type = HR_GET_CALLS, .owner = HR_OWN, .link = 0},
        {.type = HR_RELEASE, .call_id = 0x8877665544332211},
        {.type = HR_ADMIT, .call_id = 11, .path = LARGE_ON_WEST(2, 1, 5, 4, 60000)},
        {.type = HR_GET_CALLS, .owner = HR_OWN, .link = 1},
        {.type = HR_RENEW, .call_id = 11},
        {.type = HR_RENEW_ALL},
        {.type = HR_ASK, .path = LARGE_ON_WEST(1, 1, 2, 5, 0)},
        {.type = HR_ASK, .path = LARGE_ON_WEST(1, 1, 1, 0, 0)},
        {.type = HR_ADMIT, .call_id = 12, .path = LARGE_ON_WEST(1, 1, 1, 0, 0)},
        {.type = HR_GET_NOTICES, .subscribe = 1},
        {.type = HR_ACK_NOTICES, .notice = 1},
        {.type = HR_SET_CAPACITY, .link = 1, .bps = 20000000},
        {.type = HR_SET_CAPACITY, .link = 1, .bps = 10000000},
        {.type = HR_REPORT_LOAD, .link = 1, .bps = 6000000},
        {.type = HR_ASK, .path = LARGE_ON_WEST(2, .setup_priority = 3)},
        {.type = HR_GET_CALLS, .owner = HR_OWN, .link = 1},
        {.type = HR_ADMIT, .call_id = 13, .hold_millis = 1, .path = CLASS(0, 0)},
        {.type = HR_ADMIT, .call_text = hr_text_of("a@b"), .hold_millis = 65536, .path = CLASS(0, 0)},
        {.type = HR_CONFIRM, .call_text = {"a@b and more", 3}},
        {.type = HR_MODIFY, .call_text = hr_text_of("a@b"), .path = CLASS(0, 1)},
        {.type = HR_RENEW, .call_text = hr_text_of("a@b")},
        {.type = HR_RELEASE, .call_id = 0x7508d8b5018ea640, .call_text = hr_text_of("")},
        {.type = HR_RELEASE, .call_text = hr_text_of("a@b")},
        {.type = HR_RELEASE, .call_text = hr_text_of("12")},
        {.type = HR_BEGIN_RESYNC, .call_text = hr_text_of("not read")},
        {.type = HR_DECLARE, .call_text = hr_text_of(ACCENTED), .path = CLASS(2, 0)},
        {.type = HR_GET_CALLS, .owner = HR_OWN, .link = 2},
        {.type = HR_RELEASE_OTHER, .call_text = hr_text_of(ACCENTED)},
    };
    for (size_t at = 0; at < requests_sent; at++) {
        size_t length = sent[at].length;
        uint8_t *exact = malloc(length);
        requests[at].request_id = at + 1;
        CHECK(encode(&requests[at], exact + 1, length - 1) == HR_E_FULL);
        CHECK(encode(&requests[at], exact, length) == (int)length);
        CHECK(memcmp(exact, sent[at].bytes, length) == 0);
        free(exact);
    }
}

static void a_request_that_cannot_be_sent_is_refused(void) {
    static char text[HR_MAX_FRAME];
    static uint8_t buffer[2 * HR_MAX_FRAME];
    memset(text, 'x', sizeof text - 1);
    hr_request requests[] = {
        {.type = 0},
        {.type = HR_ASK},
        {.type = HR_ASK, .path = &(hr_path){.hop_count = HR_MAX_HOPS + 1}},
        {.type = HR_HELLO},
        {.type = HR_RELOAD, .text = text},
    };
    for (size_t at = 0; at < COUNT(requests); at++) {
        CHECK(hr_encode(&requests[at], buffer, sizeof buffer) == HR_E_ARGUMENT);
        CHECK(hr_needed_version(&requests[at], HR_NEWEST_VERSION) == 1);
    }
    hr_request sound = {.type = HR_GET_STATUS};
    CHECK(hr_encode_version(&sound, 0, buffer, sizeof buffer) == HR_E_ARGUMENT);
    CHECK(hr_encode_version(&sound, HR_NEWEST_VERSION + 1, buffer, sizeof buffer) == HR_E_ARGUMENT);
    for (enum hr_request_type type = HR_RENEW; type <= HR_REPORT_LOAD; type++) {
        CHECK(hr_encode(&(hr_request){.type = type}, buffer, sizeof buffer) == HR_E_ARGUMENT);
    }
}

static void version_one_reads_no_field_that_its_source_left_unset(void) {
    uint8_t bytes[2][64];
    for (int filler = 0; filler < 2; filler++) {
        hr_path path;
        hr_request request;
        memset(&path, filler, sizeof path);
        memset(&request, filler, sizeof request);
        path.hop_count = 1;
        path.hops[0] = (hr_hop){1, 1};
        request.type = HR_MODIFY;
        request.request_id = request.call_id = 4;
        request.path = &path;
        CHECK(hr_encode(&request, bytes[filler], sizeof bytes[filler]) == 40 && hr_needed_version(&request, 1) == 1);
    }
    CHECK(memcmp(bytes[0], bytes[1], 40) == 0);
}

static hr_reply reply(size_t request_id, int type) {
    hr_reply decoded;
    const frame *sample = &received[request_id - 1 + (request_id > BEFORE_FIRST_PUSH)];
    CHECK(hr_decode(sample->bytes, sizeof sample->bytes, &decoded) == (int)sample->length);
    CHECK(decoded.type == type && decoded.request_id == request_id);
    return decoded;
}

static void plain_replies_are_read_as_the_samples_describe_them(void) {
    hr_reply it = reply(12, HR_REPLY_WELCOME);
    CHECK(it.as.welcome.version == version && it.as.welcome.epoch == 2 && !it.as.welcome.must_resync);
    it = reply(4, HR_REPLY_ANSWER);
    CHECK(it.as.answer.outcome == HR_NO_CELL_RATE && it.as.answer.cause == 37 && it.as.answer.link == 1);
    CHECK(it.as.answer.preempted == 0 && it.as.answer.would_refuse == 0);
    it = reply(14, HR_REPLY_RELEASED);
    CHECK(it.as.released.cursor == 0 && it.as.released.calls == 1);
    it = reply(21, HR_REPLY_STATUS);
    CHECK(it.as.status.tables == 0x0123456789abcdef && it.as.status.requests == 21);
    CHECK(it.as.status.allocated_bytes == 70000 && it.as.status.calls == 1 && it.as.status.max_calls == 100);
    CHECK(!it.as.status.disk_full && it.as.status.collections == 3 && says(it.as.status.tables_file, "/t"));
    it = reply(22, HR_REPLY_FAULT);
    CHECK(it.as.fault.code == HR_FAULT_RELOAD_REFUSED && says(it.as.fault.message, "no such file"));
}

static void entries_are_read_as_the_samples_describe_them(void) {
    hr_name name;
    hr_class_state state;
    hr_live_call call;
    hr_reply it = reply(2, HR_REPLY_NAMES);
    CHECK(!hr_next_call(&it, &call));
    CHECK(hr_next_name(&it, &name) && name.id == 0 && says(name.name, "small"));
    CHECK(hr_next_name(&it, &name) && name.id == 1 && says(name.name, "large") && !hr_next_name(&it, &name));
    it = reply(5, HR_REPLY_LINK_STATE);
    CHECK(it.as.link_state.capacity_bps == 10000000 && it.as.link_state.load_bps == 8000000);
    CHECK(it.as.link_state.configured_bps == 10000000 && it.as.link_state.enforced && !it.as.link_state.overbooked);
    CHECK(hr_next_class(&it, &state) && state.traffic_class == 0 && state.calls == 0 && state.room == 2);
    CHECK(hr_next_class(&it, &state) && state.traffic_class == 1 && state.calls == 2 && state.room == 0);
    it = reply(15, HR_REPLY_LINK_STATE);
    CHECK(it.as.link_state.draining && !it.as.link_state.over_limit);
    it = reply(6, HR_REPLY_CALL_PAGE);
    memset(&call, 1, sizeof call);
    CHECK(hr_next_call(&it, &call) && call.call_id == 7 && call.path.hop_count == 2 && call.path.hops[1].link == 1);
    CHECK(call.path.terms.has_priority == (version >= 2) && call.path.terms.lease_millis == 0 && call.grace_millis == 0);
    CHECK(says(call.call_text, ""));
    it = reply(20, HR_REPLY_CALL_PAGE);
    CHECK(hr_next_call(&it, &call) && call.call_id == 0x8877665544332211 && !hr_next_call(&it, &call));
    CHECK(call.path.hops[0].traffic_class == HR_SIGNALLED && call.path.descriptor.category == HR_UBR);
    CHECK(call.path.descriptor.peak == 1000 && call.path.descriptor.cdvt_nanos == 250000);
    CHECK(call.path.descriptor.max_packet_bytes == 0);
    if (version >= 2) {
        it = reply(24, HR_REPLY_CALL_PAGE);
        CHECK(hr_next_call(&it, &call) && call.path.descriptor.max_packet_bytes == 1500);
    }
}

static void what_version_two_adds_is_read_as_the_samples_describe_it(void) {
    hr_live_call call;
    hr_reply it = reply(27, HR_REPLY_CALL_PAGE);
    CHECK(hr_next_call(&it, &call) && call.path.hop_count == 2 && call.path.terms.lease_millis == 60000);
    CHECK(call.path.terms.has_priority && call.path.terms.setup_priority == 5 && call.path.terms.holding_priority == 4);
    it = reply(39, HR_REPLY_CALL_PAGE);
    CHECK(hr_next_call(&it, &call) && call.grace_millis == 30000);
    CHECK(hr_granted(reply(28, HR_REPLY_ANSWER).as.answer));
    CHECK(reply(30, HR_REPLY_ANSWER).as.answer.outcome == HR_BAD_PRIORITY);
    CHECK(reply(32, HR_REPLY_ANSWER).as.answer.preempted == 1);
    CHECK(reply(35, HR_REPLY_FAULT).as.fault.code == HR_FAULT_BAD_VALUE);
    it = reply(38, HR_REPLY_ANSWER);
    CHECK(hr_granted(it.as.answer) && it.as.answer.would_refuse == HR_NO_CELL_RATE && it.as.answer.link == 1);
    it = reply(37, HR_REPLY_LINK_STATE);
    CHECK(it.as.link_state.capacity_bps == 9000000 && it.as.link_state.configured_bps == 10000000);
    CHECK(it.as.link_state.measured_bps == 6000000 && it.as.link_state.background_bps == 2000000);
    CHECK(it.as.link_state.would_refuse == 5 && it.as.link_state.displaced_calls == 3);
    CHECK(it.as.link_state.overbooked && !it.as.link_state.enforced);
}

static void notices_are_read_as_the_samples_describe_them(void) {
    hr_notice notice;
    hr_reply it = reply(33, HR_REPLY_NOTICES);
    CHECK(it.as.notices.last == 2 && !it.as.notices.pushed && !it.as.notices.must_resync);
    CHECK(hr_next_notice(&it, &notice) && notice.number == 1 && notice.call_id == 9 && notice.link == HR_NO_LINK);
    CHECK(notice.reason == HR_RELEASED_BY_OPERATOR);
    CHECK(hr_next_notice(&it, &notice) && notice.number == 2 && notice.call_id == 11 && notice.link == 1);
    CHECK(notice.reason == HR_PREEMPTED && notice.grace_millis == 0 && !hr_next_notice(&it, &notice));
    it = reply(34, HR_REPLY_NOTICES);
    CHECK(!hr_next_notice(&it, &notice));
    CHECK(hr_decode(received[BEFORE_FIRST_PUSH].bytes, received[BEFORE_FIRST_PUSH].length, &it) > 0 && it.request_id == 0);
    CHECK(it.as.notices.pushed && hr_next_notice(&it, &notice) && notice.call_id == 13 && notice.reason == HR_EXPIRED);
    CHECK(says(notice.call_text, ""));
}

static void texts_are_read_as_the_samples_describe_them(void) {
    hr_live_call call;
    hr_notice notice;
    hr_reply it = reply(50, HR_REPLY_CALL_PAGE);
    CHECK(hr_next_call(&it, &call) && call.call_id == NUMBER_OF_ACCENTED && says(call.call_text, ACCENTED));
    CHECK(hr_decode(received[replies - 1].bytes, received[replies - 1].length, &it) > 0 && hr_next_notice(&it, &notice));
    CHECK(notice.call_id == NUMBER_OF_ACCENTED && says(notice.call_text, ACCENTED));
}

static void a_text_over_the_limit_is_neither_written_nor_read(void) {
    static char string[UINT16_MAX + 5];
    uint8_t bytes[HR_MAX_FRAME] = {0};
    hr_request release = {.type = HR_RELEASE, .call_text = {memset(string, 'x', sizeof string - 1), HR_MAX_CALL_TEXT}};
    CHECK(hr_encode_version(&release, 2, bytes, sizeof bytes) == 30 + HR_MAX_CALL_TEXT && hr_needed_version(&release, 2) == 2);
    const hr_text bad[] = {{string, HR_MAX_CALL_TEXT + 1}, hr_text_of(string), {NULL, 1}};
    for (size_t at = 0; at < COUNT(bad); at++) {
        release.call_text = bad[at];
        CHECK(hr_encode_version(&release, 2, bytes, sizeof bytes) == HR_E_ARGUMENT);
    }
    const frame *textless[] = {&received[5], &received[BEFORE_FIRST_PUSH]};
    for (size_t at = 0; at < COUNT(textless); at++) {
        for (size_t text_bytes = HR_MAX_CALL_TEXT; text_bytes <= HR_MAX_CALL_TEXT + 1; text_bytes++) {
            hr_reply it;
            size_t start = textless[at]->length, length = start + text_bytes;
            memcpy(bytes, textless[at]->bytes, start);
            memcpy(bytes, (uint8_t[]){(uint8_t)length, (uint8_t)(length >> 8)}, 2);
            memcpy(bytes + start - 2, (uint8_t[]){(uint8_t)text_bytes, (uint8_t)(text_bytes >> 8)}, 2);
            CHECK(hr_decode(bytes, length, &it) == (text_bytes == HR_MAX_CALL_TEXT ? (int)length : HR_E_PROTOCOL));
        }
    }
}

static void shared_memory_is_set_up_as_in_the_samples(void) {
    uint8_t bytes[HR_MIN_FRAME];
    hr_request request = {.type = HR_OPEN_RINGS, .request_id = 1};
    hr_reply it;
    CHECK(hr_encode_version(&request, 2, bytes, sizeof bytes) == (int)open_rings.length);
    CHECK(memcmp(bytes, open_rings.bytes, sizeof bytes) == 0 && hr_encode(&request, bytes, sizeof bytes) == HR_E_ARGUMENT);
    CHECK(hr_decode(rings.bytes, rings.length, &it) == (int)rings.length && it.type == HR_REPLY_RINGS);
    CHECK(it.as.rings.ring_bytes == 65536 && says(it.as.rings.file, "rings"));
}

static void a_cluster_is_read_as_the_samples_describe_it(void) {
    uint8_t bytes[HR_MIN_FRAME];
    hr_request request = {.type = HR_GET_CLUSTER, .request_id = 1};
    hr_reply it;
    hr_member member;
    CHECK(hr_encode_version(&request, 2, bytes, sizeof bytes) == (int)get_cluster.length);
    CHECK(memcmp(bytes, get_cluster.bytes, sizeof bytes) == 0 && hr_encode(&request, bytes, sizeof bytes) == HR_E_ARGUMENT);
    CHECK(hr_decode(clusters[0].bytes, clusters[0].length, &it) > 0 && it.type == HR_REPLY_CLUSTER);
    CHECK(it.as.cluster.member == HR_NO_MEMBER && it.as.cluster.leader == HR_NO_MEMBER && !hr_next_member(&it, &member));
    CHECK(hr_decode(clusters[1].bytes, clusters[1].length, &it) > 0 && it.as.cluster.member == 1 && it.as.cluster.leader == 0);
    CHECK(hr_next_member(&it, &member) && member.role == HR_LEADER && member.lag_bytes == 0);
    CHECK(hr_next_member(&it, &member) && member.role == HR_FOLLOWER && member.lag_bytes == 96);
    CHECK(hr_next_member(&it, &member) && member.role == HR_UNREACHABLE && member.lag_bytes == 65536);
    CHECK(!hr_next_member(&it, &member));
    clusters[1].bytes[0]--;
    CHECK(hr_decode(clusters[1].bytes, clusters[1].length, &it) == HR_E_PROTOCOL);
    CHECK(hr_decode(clusters[2].bytes, clusters[2].length, &it) > 0 && it.as.fault.code == HR_FAULT_NO_MAJORITY);
}

static void longer_blocks_and_entries_of_a_later_version_are_skipped(void) {
    uint8_t bytes[64];
    size_t length = parse_hex("27000000 0a00 6900 5248 0300 0100000000000000 eeee 0300 0200 0400 ee 0100 61 0500 ee 0000", bytes);
    hr_reply it;
    hr_name name;
    bytes[0] = (uint8_t)length;
    CHECK(hr_decode(bytes, length, &it) == (int)length);
    CHECK(hr_next_name(&it, &name) && name.id == 4 && says(name.name, "a"));
    CHECK(hr_next_name(&it, &name) && name.id == 5 && says(name.name, ""));
}

/* On a heap block of the exact size, where the address sanitizer sees any read past the end. */
static int decode_exactly(const uint8_t *bytes, size_t length) {
    uint8_t *exact = memcpy(malloc(length), bytes, length);
    hr_reply it;
    hr_name name;
    hr_class_state state;
    hr_live_call call;
    hr_notice notice;
    hr_member member;
    int result = hr_decode(exact, length, &it);
    while (result > 0 && (hr_next_name(&it, &name) || hr_next_class(&it, &state) || hr_next_call(&it, &call) ||
                          hr_next_notice(&it, &notice) || hr_next_member(&it, &member))) {
    }
    CHECK(result <= 0 || it.entries.left == 0);
    free(exact);
    return result;
}

static void a_cut_or_changed_reply_is_never_read_past_its_end(void) {
    for (size_t sample = 0; sample < replies; sample++) {
        for (size_t at = 1; at < received[sample].length; at++) {
            frame copy = received[sample];
            CHECK(decode_exactly(copy.bytes, at) == 0);
            copy.bytes[0] = (uint8_t)at;
            CHECK(decode_exactly(copy.bytes, at) == (at < 4 ? 0 : HR_E_PROTOCOL));
            copy = received[sample];
            for (int value = 0; value <= UINT8_MAX; value++) {
                copy.bytes[at] = (uint8_t)value;
                CHECK(decode_exactly(copy.bytes, copy.length) <= (int)copy.length);
            }
        }
    }
}

int main(int argc, char **argv) {
    CHECK(argc == 1 + HR_NEWEST_VERSION);
    for (version = 1; version < argc; version++) {
        read_samples(argv[version]);
        every_request_is_written_as_in_the_samples();
        plain_replies_are_read_as_the_samples_describe_them();
        entries_are_read_as_the_samples_describe_them();
        a_cut_or_changed_reply_is_never_read_past_its_end();
    }
    what_version_two_adds_is_read_as_the_samples_describe_it();
    notices_are_read_as_the_samples_describe_them();
    texts_are_read_as_the_samples_describe_them();
    a_text_over_the_limit_is_neither_written_nor_read();
    shared_memory_is_set_up_as_in_the_samples();
    a_cluster_is_read_as_the_samples_describe_it();
    a_request_that_cannot_be_sent_is_refused();
    version_one_reads_no_field_that_its_source_left_unset();
    longer_blocks_and_entries_of_a_later_version_are_skipped();
    for (int outcome = -1; outcome <= UINT8_MAX; outcome++) {
        if (strcmp(hr_outcome_name(outcome), "unknown-outcome") != 0) {
            printf("%d=%s ", outcome, hr_outcome_name(outcome));
        }
    }
    for (int reason = -1; reason <= UINT8_MAX; reason++) {
        if (strcmp(hr_reason_name(reason), "unknown-reason") != 0) {
            printf("%d=%s ", reason, hr_reason_name(reason));
        }
    }
    puts("");
    return 0;
}
