/* A client of Headroom over TCP, a Unix socket or shared memory. It allocates nothing; one thread at a time may use it. */
#ifndef HEADROOM_H
#define HEADROOM_H

#include "headroom_codec.h"

#ifdef __cplusplus
extern "C" {
#endif

#define HR_MAX_ADDRESSES 16

/* The texts and the buffers must outlive the client. For a cluster, give its members' addresses with commas between. */
typedef struct hr_options {
    const char *address; /* "7931", "127.0.0.1:7931", "[::1]:7931", a Unix socket's path with a "/" in it, or "shm:PATH" */
    const char *owner;   /* whose calls these are */
    int timeout_millis;  /* for each reply that a blocking call waits for; 0 is 10 s */
    uint8_t *send_buffer;
    size_t send_size; /* at least HR_MAX_FRAME */
    uint8_t *receive_buffer;
    size_t receive_size; /* at least HR_MAX_FRAME */
} hr_options;

/*
 * The notice and its text are valid until it returns. It must not use the client: what would send or receive gives
 * HR_E_BUSY.
 */
typedef void hr_notice_handler(void *context, const hr_notice *notice);

/* Private: one side's view of a ring in shared memory. */
typedef struct hr_ring {
    uint8_t *bytes;
    size_t capacity;
    uint64_t position;                /* the writer's tail, or the reader's head */
    uint64_t known_head;              /* the writer's */
    size_t record_bytes, taken_bytes; /* the reader's, of a record that it has begun */
    const char *damage;               /* NULL, or what makes no sense */
    int64_t damage_value;
} hr_ring;

/* All of it is private. */
typedef struct hr_client {
    hr_options options;
    int usable, fd, connecting, welcomed, fault_code;
    int version, version_in_use, needed_version, must_resync;
    uint64_t session, last_request_id;
    uint32_t epoch;
    size_t in_flight, hello_left, send_end, receive_start, receive_end;
    char error[256];
    struct {
        hr_notice_handler *handler;
        void *context;
        uint64_t delivered;  /* the number of the latest notice that the handler got */
        size_t replies_left; /* up to and with the reply to the client's own GetNotices; 0 if none is in flight */
        int due, in_handler, has_news;
    } subscription;
    struct {
        uint8_t *file; /* NULL until it is mapped */
        hr_ring requests, replies;
        int32_t earned_nanos; /* of spinning, by prompt replies */
        int awaits_rings;
        int awaits_reply; /* to a request that has been written */
    } shm;
    struct {
        int count, current;
        int moves_on;        /* the current one has failed, so hr_start takes the next */
        int patience_millis; /* for each reply of the blocking call that is under way */
        int64_t quiet_since; /* when hr_wait_notices first looked after the latest frame; 0 until then */
        char address[128];   /* the current one, if there are several */
    } members;
} hr_client;

/*
 * Call it once, and not again to reconnect: the client must keep its session and epoch. `version` is the protocol version
 * that your source is written for, as a number. The client reads no field of a later one, so those may be left unset.
 */
int hr_init_version(hr_client *client, const hr_options *options, int version);

/* The same for version 1, which has no max_packet_bytes, terms, call_text or notices. */
int hr_init(hr_client *client, const hr_options *options);

/* The owner's calls stay up. */
void hr_close(hr_client *client);

/* What the latest error was, in words; and after HR_E_FAULT, the hr_fault_code. */
const char *hr_error_text(const hr_client *client);
int hr_last_fault(const hr_client *client);

/*
 * 1 if the controller has said that it may have lost changes or dropped notices of this owner, which hr_resync repairs.
 * Look after each hr_connect, and after taking notices. It is always 0 in protocol version 1, and so after hr_init.
 */
int hr_must_resync(const hr_client *client);

/*
 * Gives the handler the owner's notices that are not acknowledged, and all that follow, in order, on this connection and
 * every later one. It runs inside whichever call is reading: hr_receive, hr_wait_notices or any other blocking call.
 * This does not wait, and may come before connecting. A NULL handler stops it.
 */
int hr_subscribe(hr_client *client, hr_notice_handler *handler, void *context);

/*
 * ---- Blocking calls. Each returns HR_OK or an error. ----
 * With several addresses they connect, move on and repeat by themselves until the time-out, and ids stay as they are.
 */

/* Connects, or connects again. Call hr_find again afterwards: a controller on another data folder has other ids. */
int hr_connect(hr_client *client);

/* The id of a link, a class or, for operators, an owner; else HR_E_NO_NAME. */
int hr_find(hr_client *client, enum hr_name_kind kind, const char *name, uint16_t *id);

/* These take a call's number. To name a call by a text, give hr_exchange a request with a call_text. */
int hr_admit(hr_client *client, uint64_t call_id, const hr_path *path, hr_answer *answer);
int hr_hold(hr_client *client, uint64_t call_id, const hr_path *path, uint32_t hold_millis, hr_answer *answer);
int hr_confirm(hr_client *client, uint64_t call_id, hr_answer *answer);
int hr_modify(hr_client *client, uint64_t call_id, const hr_path *path, hr_answer *answer);
int hr_ask(hr_client *client, const hr_path *path, hr_answer *answer);
int hr_release(hr_client *client, uint64_t call_id, hr_answer *answer);

/* Start the lease of one call again, or those of all the owner's calls. */
int hr_renew(hr_client *client, uint64_t call_id, hr_answer *answer);
int hr_renew_all(hr_client *client);

/*
 * Returns 1 once the handler has had a notice or hr_must_resync has turned 1, also if that was during another call since
 * this last returned 1. Returns 0 after the time-out, which leaves the connection open; as in poll, 0 does not wait and
 * -1 waits for ever.
 */
int hr_wait_notices(hr_client *client, int timeout_millis);

/* Lets the controller forget the notice with this number and all before it. */
int hr_ack_notices(hr_client *client, uint64_t number);

typedef struct hr_declared {
    uint64_t call_id;
    hr_path path;
    hr_answer answer;  /* filled in; a cause other than 0 means that the call has no place */
    hr_text call_text; /* as in hr_request, but copy one that comes from a reply */
} hr_declared;

/* Makes the owner's calls exactly these, and fences off its other clients. `released` may be NULL. */
int hr_resync(hr_client *client, hr_declared *calls, size_t count, uint32_t *released);

/*
 * Any request, under a request id of the client's choice. The reply is valid until the client is next used. It never
 * repeats HR_REPORT_LOAD, HR_DECLARE, HR_END_RESYNC, or a request with a cursor other than 0. The request's call_text
 * may point into the latest reply.
 */
int hr_exchange(hr_client *client, const hr_request *request, hr_reply *reply);

/* ---- For a poll loop. None of these waits, so time-outs are the caller's. ---- */

/*
 * Begins to connect, and queues the Hello. The first reply is its Welcome; requests queued sooner wait for it. If the
 * controller is too old for one of those, hr_receive gives HR_E_VERSION and none is sent. With several
 * addresses it takes the next if the latest connection failed, or was given up while a reply was due.
 */
int hr_start(hr_client *client);

/* What to give to poll. The descriptor is -1 without a connection. */
int hr_fd(const hr_client *client);
short hr_events(const hr_client *client);

/* Queues a request; hr_flush and hr_receive write it. After HR_E_FULL, poll, call hr_receive, and try again. */
int hr_send(hr_client *client, const hr_request *request);

int hr_flush(hr_client *client);

/*
 * Returns 1 with the next reply, which is valid until the client is next used, or 0 if none has come: call it until
 * then before each poll. A fault that leaves the connection open comes as a reply. An error closes the connection.
 * Pushed notices go to the handler of hr_subscribe, and never come as a reply.
 * Over shared memory it spins for up to 10 microseconds while requests are in flight, before it gives 0.
 */
int hr_receive(hr_client *client, hr_reply *reply);

/* The requests that have no reply yet, the Hello included. */
size_t hr_in_flight(const hr_client *client);

#ifdef __cplusplus
}
#endif
#endif
