/* Bytes to replies. Blocks and entries are skipped by the lengths received, since later versions may lengthen them. */
#include <string.h>

#include "headroom_codec.h"

/* What version 2 adds to a block or an entry. One that ends sooner is of version 1. */
enum { WELCOME_ADDS = 1, ANSWER_ADDS = 3, LINK_STATE_ADDS = 38, CALL_ADDS = 10, DESCRIPTOR_ADDS = 4 };

enum { NO_PRIORITY = 255 };

/* A read past the end gives 0 and sets the flag, so that the frame is checked once. */
typedef struct reader {
    const uint8_t *at, *end;
    int *broken;
} reader;

static int has(const reader *in, size_t bytes) { return bytes <= (size_t)(in->end - in->at); }

/* Splits off the next bytes. */
static reader take(reader *in, size_t bytes) {
    reader part = {in->at, in->at, in->broken};
    if (!has(in, bytes)) {
        *in->broken = 1;
    } else {
        part.end = in->at += bytes;
    }
    return part;
}

/* The bytes of a number, which the forms below let compilers read with one load. */
static inline const uint8_t *field(reader *in, size_t bytes) {
    static const uint8_t zeros[8] = {0};
    if (!has(in, bytes)) {
        *in->broken = 1;
        return zeros;
    }
    in->at += bytes;
    return in->at - bytes;
}

static inline uint16_t little16(const uint8_t *at) { return (uint16_t)(at[0] | at[1] << 8); }
static inline uint32_t little32(const uint8_t *at) { return little16(at) | (uint32_t)little16(at + 2) << 16; }
static inline uint64_t little64(const uint8_t *at) { return little32(at) | (uint64_t)little32(at + 4) << 32; }

static inline uint8_t get8(reader *in) { return *field(in, 1); }
static inline uint16_t get16(reader *in) { return little16(field(in, 2)); }
static inline uint32_t get32(reader *in) { return little32(field(in, 4)); }
static inline uint64_t get64(reader *in) { return little64(field(in, 8)); }

static hr_text get_text(reader *in) {
    reader bytes = take(in, get16(in));
    return (hr_text){(const char *)bytes.at, (uint16_t)(bytes.end - bytes.at)};
}

/* Callers copy it into a buffer of the longest that there can be. */
static hr_text get_call_text(reader *in) {
    hr_text text = get_text(in);
    *in->broken |= text.length > HR_MAX_CALL_TEXT;
    return text;
}

static void get_path(reader *in, hr_path *path) {
    memset(path, 0, sizeof *path);
    uint16_t entry_bytes = get16(in);
    path->hop_count = get16(in);
    *in->broken |= path->hop_count > HR_MAX_HOPS;
    for (int hop = 0; hop < path->hop_count && !*in->broken; hop++) {
        reader entry = take(in, entry_bytes);
        path->hops[hop].link = get16(&entry);
        path->hops[hop].traffic_class = get16(&entry);
    }
    entry_bytes = get16(in);
    for (uint16_t left = get16(in); left > 0 && !*in->broken; left--) {
        reader entry = take(in, entry_bytes);
        path->descriptor.peak = get64(&entry);
        path->descriptor.sustained = get64(&entry);
        path->descriptor.burst = get64(&entry);
        uint64_t clr_bits = get64(&entry);
        memcpy(&path->descriptor.clr, &clr_bits, sizeof clr_bits);
        path->descriptor.cdvt_nanos = get32(&entry);
        path->descriptor.max_delay_micros = get32(&entry);
        path->descriptor.category = get8(&entry);
        path->descriptor.max_packet_bytes = has(&entry, DESCRIPTOR_ADDS) ? get32(&entry) : 0;
    }
}

static void get_terms(reader *in, hr_terms *terms) {
    uint8_t setup = get8(in), holding = get8(in);
    if (setup != NO_PRIORITY || holding != NO_PRIORITY) {
        *terms = (hr_terms){.has_priority = 1, .setup_priority = setup, .holding_priority = holding};
    }
    terms->lease_millis = get32(in);
}

static void get_call(reader *block, reader *rest, hr_live_call *call) {
    call->call_id = get64(block);
    call->hold_millis = get32(block);
    call->owner = get16(block);
    call->grace_millis = 0;
    call->call_text = (hr_text){"", 0};
    get_path(rest, &call->path);
    if (has(block, CALL_ADDS)) {
        get_terms(block, &call->path.terms);
        call->grace_millis = get32(block);
        call->call_text = get_call_text(rest);
    }
}

/* Reads one entry of the reply's group into `entry`, whose type goes with the reply's. */
static int next_entry(hr_reply *reply, int type, void *entry) {
    if (reply->type != type || reply->entries.left == 0) {
        return 0;
    }
    int broken = 0;
    reader in = {reply->entries.at, reply->entries.end, &broken};
    reader block = take(&in, reply->entries.block_bytes);
    if (type == HR_REPLY_NAMES) {
        hr_name *name = entry;
        name->id = get16(&block);
        name->name = get_text(&in);
    } else if (type == HR_REPLY_LINK_STATE) {
        hr_class_state *state = entry;
        state->calls = get32(&block);
        state->room = get32(&block);
        state->traffic_class = get16(&block);
    } else if (type == HR_REPLY_NOTICES) {
        hr_notice *notice = entry;
        notice->number = get64(&block);
        notice->call_id = get64(&block);
        notice->grace_millis = get32(&block);
        notice->link = get16(&block);
        notice->reason = get8(&block);
        notice->call_text = get_call_text(&in);
    } else if (type == HR_REPLY_CLUSTER) {
        hr_member *member = entry;
        member->lag_bytes = get64(&block);
        member->role = get8(&block);
    } else {
        get_call(&block, &in, entry);
    }
    if (!broken) {
        reply->entries.at = in.at;
        reply->entries.left--;
    }
    return !broken;
}

int hr_next_name(hr_reply *reply, hr_name *name) { return next_entry(reply, HR_REPLY_NAMES, name); }
int hr_next_class(hr_reply *reply, hr_class_state *state) { return next_entry(reply, HR_REPLY_LINK_STATE, state); }
int hr_next_call(hr_reply *reply, hr_live_call *call) { return next_entry(reply, HR_REPLY_CALL_PAGE, call); }
int hr_next_notice(hr_reply *reply, hr_notice *notice) { return next_entry(reply, HR_REPLY_NOTICES, notice); }
int hr_next_member(hr_reply *reply, hr_member *member) { return next_entry(reply, HR_REPLY_CLUSTER, member); }

/* Walks a copy to the end, so that the caller's own walk cannot fail. */
static void open_entries(reader *in, hr_reply *reply) {
    reply->entries.block_bytes = get16(in);
    reply->entries.left = get16(in);
    reply->entries.at = in->at;
    reply->entries.end = in->end;
    hr_reply copy = *reply;
    union {
        hr_name name;
        hr_class_state state;
        hr_live_call call;
        hr_notice notice;
        hr_member member;
    } entry;
    while (next_entry(&copy, copy.type, &entry)) {
    }
    *in->broken |= copy.entries.left > 0;
}

static void get_answer(reader *block, hr_answer *answer) {
    answer->outcome = get8(block);
    answer->cause = get8(block);
    answer->link = get16(block);
    if (has(block, ANSWER_ADDS)) {
        answer->preempted = get16(block);
        answer->would_refuse = get8(block);
    }
}

static void get_link_state(reader *block, hr_reply *reply) {
    reply->as.link_state.signalled_calls = get32(block);
    reply->as.link_state.draining = get8(block);
    reply->as.link_state.over_limit = get8(block);
    reply->as.link_state.capacity_bps = get64(block);
    reply->as.link_state.load_bps = get64(block);
    if (has(block, LINK_STATE_ADDS)) {
        reply->as.link_state.configured_bps = get64(block);
        reply->as.link_state.measured_bps = get64(block);
        reply->as.link_state.background_bps = get64(block);
        reply->as.link_state.would_refuse = get64(block);
        reply->as.link_state.displaced_calls = get32(block);
        reply->as.link_state.overbooked = get8(block);
        reply->as.link_state.enforced = get8(block);
    } else {
        reply->as.link_state.configured_bps = reply->as.link_state.capacity_bps;
        reply->as.link_state.enforced = 1;
    }
}

static void get_message(reader *block, reader *rest, hr_reply *reply) {
    switch (reply->type) {
    case HR_REPLY_WELCOME:
        reply->as.welcome.version = get16(block);
        reply->as.welcome.epoch = get32(block);
        reply->as.welcome.must_resync = has(block, WELCOME_ADDS) ? get8(block) : 0;
        break;
    case HR_REPLY_ANSWER:
        get_answer(block, &reply->as.answer);
        break;
    case HR_REPLY_STATUS:
        reply->as.status.tables = get64(block);
        reply->as.status.requests = get64(block);
        reply->as.status.allocated_bytes = get64(block);
        reply->as.status.calls = get32(block);
        reply->as.status.max_calls = get32(block);
        reply->as.status.disk_full = get8(block);
        reply->as.status.collections = get32(block);
        reply->as.status.tables_file = get_text(rest);
        break;
    case HR_REPLY_LINK_STATE:
        get_link_state(block, reply);
        open_entries(rest, reply);
        break;
    case HR_REPLY_NAMES:
        open_entries(rest, reply);
        break;
    case HR_REPLY_CALL_PAGE:
        reply->as.call_page.cursor = get32(block);
        open_entries(rest, reply);
        break;
    case HR_REPLY_FAULT:
        reply->as.fault.code = get8(block);
        reply->as.fault.message = get_text(rest);
        break;
    case HR_REPLY_RELEASED:
        reply->as.released.cursor = get32(block);
        reply->as.released.calls = get32(block);
        break;
    case HR_REPLY_NOTICES:
        reply->as.notices.last = get64(block);
        reply->as.notices.pushed = get8(block);
        reply->as.notices.must_resync = get8(block);
        open_entries(rest, reply);
        break;
    case HR_REPLY_RINGS:
        reply->as.rings.ring_bytes = get32(block);
        reply->as.rings.file = get_text(rest);
        break;
    case HR_REPLY_CLUSTER:
        reply->as.cluster.member = get8(block);
        reply->as.cluster.leader = get8(block);
        open_entries(rest, reply);
        break;
    default:
        *rest->broken = 1;
    }
}

int hr_decode(const uint8_t *bytes, size_t count, hr_reply *reply) {
    if (count < sizeof(uint32_t)) {
        return 0;
    }
    int broken = 0;
    reader in = {bytes, bytes + count, &broken};
    uint32_t length = get32(&in);
    if (length < HR_MIN_FRAME || length > HR_MAX_FRAME) {
        return HR_E_PROTOCOL;
    }
    if (length > count) {
        return 0;
    }
    in.end = bytes + length;
    /* In parts, since gcc clears the whole with a slow string instruction. */
    memset(&reply->as, 0, sizeof reply->as);
    memset(&reply->entries, 0, sizeof reply->entries);
    uint16_t block_bytes = get16(&in);
    reply->type = get16(&in);
    uint16_t schema = get16(&in);
    get16(&in); /* any version will do */
    reader block = take(&in, block_bytes);
    reply->request_id = get64(&block);
    get_message(&block, &in, reply);
    return broken || schema != HR_SCHEMA ? HR_E_PROTOCOL : (int)length;
}

int hr_granted(hr_answer answer) {
    return answer.outcome == HR_ADMITTED || answer.outcome == HR_ALREADY_ADMITTED || answer.outcome == HR_FITS ||
           answer.outcome == HR_MODIFIED || answer.outcome == HR_CONFIRMED || answer.outcome == HR_RENEWED;
}

const char *hr_outcome_name(int outcome) {
    static const char *const names[] = {
        [HR_ADMITTED] = "admitted",
        [HR_ALREADY_ADMITTED] = "already-admitted",
        [HR_FITS] = "fits",
        [HR_RELEASED] = "released",
        [HR_UNKNOWN_CALL] = "unknown-call",
        [HR_MODIFIED] = "modified",
        [HR_CONFIRMED] = "confirmed",
        [HR_RENEWED] = "renewed",
        [HR_NO_CELL_RATE] = "no-cell-rate",
        [HR_CALL_LIMIT] = "call-limit",
        [HR_CALL_TABLE_FULL] = "call-table-full",
        [HR_CLASS_NOT_CARRIED] = "class-not-carried",
        [HR_UNKNOWN_LINK] = "unknown-link",
        [HR_UNKNOWN_CLASS] = "unknown-class",
        [HR_BAD_PATH] = "bad-path",
        [HR_ID_IN_USE] = "id-in-use",
        [HR_QOS_UNAVAILABLE] = "qos-unavailable",
        [HR_BAD_DESCRIPTOR] = "bad-descriptor",
        [HR_CLASS_LIMIT] = "class-limit",
        [HR_LINK_DRAINING] = "link-draining",
        [HR_DISK_FULL] = "disk-full",
        [HR_OWNER_LIMIT] = "owner-limit",
        [HR_BAD_PRIORITY] = "bad-priority",
    };
    int known = outcome >= 0 && (size_t)outcome < sizeof names / sizeof *names && names[outcome] != NULL;
    return known ? names[outcome] : "unknown-outcome";
}

const char *hr_reason_name(int reason) {
    static const char *const names[] = {
        [HR_PREEMPTED] = "preempted",
        [HR_SHED] = "shed",
        [HR_EXPIRED] = "expired",
        [HR_RELEASED_BY_OPERATOR] = "released-by-operator",
    };
    return reason >= HR_PREEMPTED && reason <= HR_RELEASED_BY_OPERATOR ? names[reason] : "unknown-reason";
}
