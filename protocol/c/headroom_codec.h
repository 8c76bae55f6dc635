/* Headroom's messages as bytes, for any transport. It needs only encode.c and decode.c, and no operating system. */
#ifndef HEADROOM_CODEC_H
#define HEADROOM_CODEC_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HR_VERSION 1 /* the protocol version of hr_encode and hr_init */
#define HR_NEWEST_VERSION 2
#define HR_SCHEMA 18514
#define HR_MIN_FRAME 20
#define HR_MAX_FRAME 4096
#define HR_MAX_HOPS 16
#define HR_MAX_CALL_TEXT 255
#define HR_SIGNALLED 65534 /* as a hop's class: the hop goes by the path's descriptor */
#define HR_NO_LINK 65535   /* in an answer that no link is to blame for */
#define HR_NO_MEMBER 255   /* as a cluster's leader if it has none, and as the member that a single controller is */
#define HR_OWN 65534       /* as the owner in a selection of calls */
#define HR_ANY 65535       /* as the owner or the link in a selection of calls */

/* A CLR goes on the wire as the 8 bytes of its IEEE 754 double. */
typedef char hr_double_has_8_bytes[sizeof(double) == 8 ? 1 : -1];

/* Every function that can fail returns one of these, below 0. A refused call is an answer, and no error. */
enum hr_error {
    HR_OK = 0,
    HR_E_ARGUMENT = -1,
    HR_E_FULL = -2,     /* no room in the buffer; nothing was queued */
    HR_E_BUSY = -3,     /* a blocking call while replies to hr_send are outstanding, or a call from the notice handler */
    HR_E_NO_NAME = -4,  /* the controller has no such link, class or owner */
    HR_E_FAULT = -5,    /* the controller turned the request or the handshake down */
    HR_E_FENCED = -6,   /* another client has resynced this owner, so this one must stop */
    HR_E_PROTOCOL = -7, /* the peer's bytes make no sense */
    HR_E_TIMEOUT = -8,  /* the request may or may not have been carried out: connect again and repeat it */
    HR_E_LOST = -9,     /* there is no connection; the same holds */
    HR_E_VERSION = -10  /* the controller is too old for the request, which was not sent */
};

enum hr_request_type {
    HR_HELLO = 1,          /* session, epoch, text (the owner) */
    HR_ADMIT = 2,          /* call_id, path, hold_millis */
    HR_ASK = 3,            /* path */
    HR_RELEASE = 4,        /* call_id */
    HR_GET_STATUS = 5,
    HR_GET_LINK = 6,       /* link */
    HR_GET_NAMES = 7,      /* kind, first */
    HR_GET_CALLS = 8,      /* cursor, owner, link */
    HR_MODIFY = 9,         /* call_id, path */
    HR_CONFIRM = 10,       /* call_id */
    HR_BEGIN_RESYNC = 11,
    HR_DECLARE = 12,       /* call_id, path */
    HR_END_RESYNC = 13,    /* cursor */
    HR_RELEASE_CALLS = 14, /* cursor, owner, link */
    HR_RELEASE_OTHER = 15, /* call_id, owner */
    HR_DRAIN = 16,         /* link, draining */
    HR_RELOAD = 17,        /* text (the table file) */
    /* From protocol version 2: */
    HR_RENEW = 18,         /* call_id */
    HR_RENEW_ALL = 19,
    HR_GET_NOTICES = 20,   /* notice (list those after it), subscribe */
    HR_ACK_NOTICES = 21,   /* notice (it and all before it may be forgotten) */
    HR_SET_CAPACITY = 22,  /* link, bps */
    HR_REPORT_LOAD = 23,   /* link, bps */
    HR_OPEN_RINGS = 24,    /* for the codec alone; the client sends it for an address with "shm:" */
    HR_GET_CLUSTER = 25
};

enum hr_reply_type {
    HR_REPLY_WELCOME = 101,
    HR_REPLY_ANSWER = 102,
    HR_REPLY_STATUS = 103,
    HR_REPLY_LINK_STATE = 104, /* go on with hr_next_class */
    HR_REPLY_NAMES = 105,      /* go on with hr_next_name */
    HR_REPLY_CALL_PAGE = 106,  /* go on with hr_next_call */
    HR_REPLY_FAULT = 107,
    HR_REPLY_RELEASED = 108,
    HR_REPLY_NOTICES = 109,    /* go on with hr_next_notice */
    HR_REPLY_RINGS = 110,
    HR_REPLY_CLUSTER = 111     /* go on with hr_next_member */
};

enum hr_outcome {
    HR_ADMITTED = 1,
    HR_ALREADY_ADMITTED = 2,
    HR_FITS = 3,
    HR_RELEASED = 4,
    HR_UNKNOWN_CALL = 5, /* also for a call that has expired or was displaced */
    HR_MODIFIED = 6,
    HR_CONFIRMED = 7,
    HR_RENEWED = 8,
    HR_NO_CELL_RATE = 16,
    HR_CALL_LIMIT = 17,
    HR_CALL_TABLE_FULL = 18,
    HR_CLASS_NOT_CARRIED = 19,
    HR_UNKNOWN_LINK = 20,
    HR_UNKNOWN_CLASS = 21,
    HR_BAD_PATH = 22,
    HR_ID_IN_USE = 23,
    HR_QOS_UNAVAILABLE = 24,
    HR_BAD_DESCRIPTOR = 25,
    HR_CLASS_LIMIT = 26,
    HR_LINK_DRAINING = 27,
    HR_DISK_FULL = 28,
    HR_OWNER_LIMIT = 29,
    HR_BAD_PRIORITY = 30
};

enum hr_reason { HR_PREEMPTED = 1, HR_SHED = 2, HR_EXPIRED = 3, HR_RELEASED_BY_OPERATOR = 4 };

enum hr_fault_code {
    HR_FAULT_MALFORMED = 1,
    HR_FAULT_UNKNOWN_MESSAGE = 2,
    HR_FAULT_HANDSHAKE_NEEDED = 3,
    HR_FAULT_BAD_VERSION = 4,
    HR_FAULT_BAD_OWNER = 5, /* a bad name in a Hello; later, an owner's id that is no longer in use */
    HR_FAULT_UNKNOWN_LINK = 6,
    HR_FAULT_FENCED = 7,
    HR_FAULT_NOT_OPERATOR = 8,
    HR_FAULT_NO_RESYNC = 9,
    HR_FAULT_RELOAD_REFUSED = 10,
    HR_FAULT_NO_RESOURCE = 11,
    HR_FAULT_BAD_VALUE = 12,
    HR_FAULT_NO_MAJORITY = 13 /* the request may or may not take effect: connect again and repeat it */
};

enum hr_role { HR_LEADER = 1, HR_FOLLOWER = 2, HR_CANDIDATE = 3, HR_CATCHING_UP = 4, HR_STARTING = 5, HR_UNREACHABLE = 6 };

enum hr_name_kind { HR_LINK_NAMES = 0, HR_CLASS_NAMES = 1, HR_OWNER_NAMES = 2 };

enum hr_category { HR_CBR = 1, HR_RT_VBR = 2, HR_NRT_VBR = 3, HR_UBR = 4, HR_TOKEN_BUCKET = 5 };

/* In cells and cells a second; a token bucket is in bytes. Leave what does not apply at 0. */
typedef struct hr_descriptor {
    uint8_t category;
    uint64_t peak;      /* PCR, or p */
    uint64_t sustained; /* SCR, MCR, or r */
    uint64_t burst;     /* MBS, or b */
    uint32_t cdvt_nanos;
    uint32_t max_delay_micros; /* asked of the whole path */
    double clr;                /* asked of the whole path */
    uint32_t max_packet_bytes; /* a token bucket's M; sent only in version 2: see hr_init_version, hr_encode_version */
} hr_descriptor;

typedef struct hr_hop {
    uint16_t link;
    uint16_t traffic_class;
} hr_hop;

/* What a call asks for beside its path. All 0 asks for nothing. */
typedef struct hr_terms {
    uint8_t has_priority;     /* 1 to give the next two; without it they are not read */
    uint8_t setup_priority;   /* 0, the strongest, to 7 */
    uint8_t holding_priority; /* no weaker than the set-up priority */
    uint32_t lease_millis;    /* the call expires unless it is renewed within this */
} hr_terms;

typedef struct hr_path {
    uint16_t hop_count;
    hr_hop hops[HR_MAX_HOPS];
    hr_descriptor descriptor;
    hr_terms terms; /* sent only in version 2: see hr_init_version, hr_encode_version */
} hr_path;

/* UTF-8, with no 0 at its end. In a reply it points into the frame. */
typedef struct hr_text {
    const char *bytes;
    uint16_t length;
} hr_text;

/* Each type reads the fields that are named beside it above. In version 2, call_text must be set or 0 too. */
typedef struct hr_request {
    enum hr_request_type type;
    uint64_t request_id; /* any number; the reply repeats it */
    uint64_t call_id;
    const hr_path *path;
    uint32_t hold_millis;
    uint32_t cursor;
    uint16_t owner;
    uint16_t link;
    uint16_t first;
    uint8_t kind;
    uint8_t draining;
    uint64_t session;
    uint32_t epoch;
    const char *text;
    uint64_t notice; /* a notice's number */
    uint64_t bps;
    uint8_t subscribe; /* for the codec alone; the client has hr_subscribe */
    hr_text call_text; /* unless it is empty, it names the call in place of call_id; at most HR_MAX_CALL_TEXT bytes */
} hr_request;

typedef struct hr_answer {
    uint8_t outcome;
    uint8_t cause; /* the Q.2931 cause of a refusal, else 0 */
    uint16_t link; /* the link that refused, or would have; else HR_NO_LINK */
    uint16_t preempted;   /* how many calls were displaced; for an ask, how many would be */
    uint8_t would_refuse; /* the outcome that a link which is not enforced would have given, else 0 */
} hr_answer;

/* It points into its frame, which must stay as it is while the reply is in use. */
typedef struct hr_reply {
    uint16_t type;
    uint64_t request_id;
    union {
        hr_answer answer;
        struct {
            uint16_t version;
            uint32_t epoch;
            uint8_t must_resync; /* the controller may have lost changes of this owner; always 0 in version 1 */
        } welcome;
        struct {
            uint64_t tables, requests, allocated_bytes;
            uint32_t calls, max_calls, collections;
            uint8_t disk_full;
            hr_text tables_file;
        } status;
        struct {
            uint32_t signalled_calls;
            uint8_t draining, over_limit;
            uint64_t capacity_bps, load_bps;
            /* Version 1 has none of the rest: there configured_bps is the capacity, enforced is 1, and the others are 0. */
            uint64_t configured_bps, measured_bps, background_bps;
            uint64_t would_refuse;    /* calls let in because the link is not enforced */
            uint32_t displaced_calls; /* those in their grace; the target is not promised meanwhile */
            uint8_t overbooked, enforced;
        } link_state;
        struct {
            uint32_t cursor;
        } call_page;
        struct {
            uint8_t code;
            hr_text message;
        } fault;
        struct {
            uint32_t cursor, calls;
        } released;
        struct {
            uint64_t last;  /* the number of the owner's newest notice, acknowledged or not */
            uint8_t pushed; /* 1 if it answers no request */
            uint8_t must_resync;
        } notices;
        struct {
            uint32_t ring_bytes;
            hr_text file;
        } rings;
        struct {
            uint8_t member; /* the one that answers */
            uint8_t leader;
        } cluster;
    } as;
    struct {
        const uint8_t *at, *end;
        uint16_t block_bytes, left;
    } entries; /* private */
} hr_reply;

typedef struct hr_name {
    uint16_t id;
    hr_text name; /* empty for an owner's id that is no longer in use */
} hr_name;

typedef struct hr_class_state {
    uint16_t traffic_class;
    uint32_t calls;
    uint32_t room;
} hr_class_state;

typedef struct hr_live_call {
    uint64_t call_id;
    uint32_t hold_millis; /* what is left of a hold, else 0 */
    uint16_t owner;
    hr_path path;
    uint32_t grace_millis; /* what is left of a displaced call's grace, else 0 */
    hr_text call_text;     /* at most HR_MAX_CALL_TEXT bytes; empty for a call that has only a number */
} hr_live_call;

/* The members of a cluster come in the order of their numbers. */
typedef struct hr_member {
    uint64_t lag_bytes; /* how much of the log it has yet to carry out */
    uint8_t role;       /* an hr_role */
} hr_member;

/* A call has ended, or is about to, without its owner's asking. */
typedef struct hr_notice {
    uint64_t number; /* counts an owner's notices from 1 */
    uint64_t call_id;
    uint32_t grace_millis; /* how long the call may still stay; 0 if it has ended */
    uint16_t link;         /* where it was pre-empted or shed, else HR_NO_LINK */
    uint8_t reason;        /* an hr_reason */
    hr_text call_text;     /* as in hr_live_call */
} hr_notice;

/* Points to the string. A length that does not fit becomes 65,535, so the text is refused and never cut. */
hr_text hr_text_of(const char *string);

/*
 * Writes one frame in this protocol version, and reads no field of a later one. Returns its length, HR_E_FULL or
 * HR_E_ARGUMENT, which is also for a request of a later version.
 */
int hr_encode_version(const hr_request *request, int version, uint8_t *buffer, size_t size);

/* The same in version 1. */
int hr_encode(const hr_request *request, uint8_t *buffer, size_t size);

/* The oldest version that carries all that `version` writes of a request. A controller older than that skips the rest. */
int hr_needed_version(const hr_request *request, int version);

/* Reads the first frame. Returns its length, 0 if more bytes are needed, or HR_E_PROTOCOL. */
int hr_decode(const uint8_t *bytes, size_t count, hr_reply *reply);

/* Each steps to the reply's next entry and returns 1, or returns 0 after the last. */
int hr_next_name(hr_reply *reply, hr_name *name);
int hr_next_class(hr_reply *reply, hr_class_state *state);
int hr_next_call(hr_reply *reply, hr_live_call *call);
int hr_next_notice(hr_reply *reply, hr_notice *notice);
int hr_next_member(hr_reply *reply, hr_member *member);

/* Whether an admit, hold, ask, confirm, modify or renew succeeded. A cause of 0 is not enough: see HR_UNKNOWN_CALL. */
int hr_granted(hr_answer answer);

/* Such as "no-cell-rate" and "preempted". */
const char *hr_outcome_name(int outcome);
const char *hr_reason_name(int reason);

#ifdef __cplusplus
}
#endif
#endif
