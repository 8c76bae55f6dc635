/* Bytes to replies. Blocks and entries are skipped by the lengths received, since later versions may lengthen them. */
#include <string.h>

#include "headroom_codec.h"

/* A read past the end gives 0 and sets the flag, so that the frame is checked once. */
typedef struct reader {
    const uint8_t *at, *end;
    int *broken;
} reader;

/* Splits off the next bytes. */
static reader take(reader *in, size_t bytes) {
    reader part = {in->at, in->at, in->broken};
    if (bytes > (size_t)(in->end - in->at)) {
        *in->broken = 1;
    } else {
        part.end = in->at += bytes;
    }
    return part;
}

static uint64_t get(reader *in, size_t bytes) {
    reader field = take(in, bytes);
    uint64_t value = 0;
    while (field.end > field.at) {
        value = value << 8 | *--field.end;
    }
    return value;
}

static uint8_t get8(reader *in) { return (uint8_t)get(in, 1); }
static uint16_t get16(reader *in) { return (uint16_t)get(in, 2); }
static uint32_t get32(reader *in) { return (uint32_t)get(in, 4); }
static uint64_t get64(reader *in) { return get(in, 8); }

static hr_text get_text(reader *in) {
    reader bytes = take(in, get16(in));
    return (hr_text){(const char *)bytes.at, (uint16_t)(bytes.end - bytes.at)};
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
        /* An entry of version 1 ends here. */
        path->descriptor.max_packet_bytes = (size_t)(entry.end - entry.at) >= sizeof(uint32_t) ? get32(&entry) : 0;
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
    } else {
        hr_live_call *call = entry;
        call->call_id = get64(&block);
        call->hold_millis = get32(&block);
        call->owner = get16(&block);
        get_path(&in, &call->path);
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
    } entry;
    while (next_entry(&copy, copy.type, &entry)) {
    }
    *in->broken |= copy.entries.left > 0;
}

static void get_message(reader *block, reader *rest, hr_reply *reply) {
    switch (reply->type) {
    case HR_REPLY_WELCOME:
        reply->as.welcome.version = get16(block);
        reply->as.welcome.epoch = get32(block);
        /* A block of version 1 ends here. */
        reply->as.welcome.must_resync = block->at < block->end ? get8(block) : 0;
        break;
    case HR_REPLY_ANSWER:
        reply->as.answer.outcome = get8(block);
        reply->as.answer.cause = get8(block);
        reply->as.answer.link = get16(block);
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
        reply->as.link_state.signalled_calls = get32(block);
        reply->as.link_state.draining = get8(block);
        reply->as.link_state.over_limit = get8(block);
        reply->as.link_state.capacity_bps = get64(block);
        reply->as.link_state.load_bps = get64(block);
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
    memset(reply, 0, sizeof *reply);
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
           answer.outcome == HR_MODIFIED || answer.outcome == HR_CONFIRMED;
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
    };
    int known = outcome >= 0 && (size_t)outcome < sizeof names / sizeof *names && names[outcome] != NULL;
    return known ? names[outcome] : "unknown-outcome";
}
