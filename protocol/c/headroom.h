/* A client of Headroom over TCP or a Unix socket. It allocates nothing, and one thread at a time may use it. */
#ifndef HEADROOM_H
#define HEADROOM_H

#include "headroom_codec.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The texts and the buffers must outlive the client. */
typedef struct hr_options {
    const char *address; /* "7931", "127.0.0.1:7931", "[::1]:7931", or a Unix socket's path with a "/" in it */
    const char *owner;   /* whose calls these are */
    int timeout_millis;  /* for each reply that a blocking call waits for; 0 is 10 s */
    uint8_t *send_buffer;
    size_t send_size; /* at least HR_MAX_FRAME */
    uint8_t *receive_buffer;
    size_t receive_size; /* at least HR_MAX_FRAME */
} hr_options;

/* All of it is private. */
typedef struct hr_client {
    hr_options options;
    int usable, fd, connecting, welcomed, fault_code;
    int version, version_in_use, needed_version, must_resync;
    uint64_t session, last_request_id;
    uint32_t epoch;
    size_t in_flight, hello_left, send_end, receive_start, receive_end;
    char error[256];
} hr_client;

/*
 * Call it once, and not again to reconnect: the client must keep its session and epoch. `version` is the protocol version
 * that your source is written for, as a number. The client reads no field of a later one, so those may be left unset.
 */
int hr_init_version(hr_client *client, const hr_options *options, int version);

/* The same for version 1, which has no max_packet_bytes. */
int hr_init(hr_client *client, const hr_options *options);

/* The owner's calls stay up. */
void hr_close(hr_client *client);

/* What the latest error was, in words; and after HR_E_FAULT, the hr_fault_code. */
const char *hr_error_text(const hr_client *client);
int hr_last_fault(const hr_client *client);

/*
 * 1 if the latest Welcome said that the controller may have lost changes of this owner, which hr_resync repairs. Look
 * after each hr_connect. It is always 0 in protocol version 1, and so after hr_init.
 */
int hr_must_resync(const hr_client *client);

/* ---- Blocking calls. Each returns HR_OK or an error. ---- */

/* Connects, or connects again. Call hr_find again afterwards: a controller on another data folder has other ids. */
int hr_connect(hr_client *client);

/* The id of a link, a class or, for operators, an owner; else HR_E_NO_NAME. */
int hr_find(hr_client *client, enum hr_name_kind kind, const char *name, uint16_t *id);

int hr_admit(hr_client *client, uint64_t call_id, const hr_path *path, hr_answer *answer);
int hr_hold(hr_client *client, uint64_t call_id, const hr_path *path, uint32_t hold_millis, hr_answer *answer);
int hr_confirm(hr_client *client, uint64_t call_id, hr_answer *answer);
int hr_modify(hr_client *client, uint64_t call_id, const hr_path *path, hr_answer *answer);
int hr_ask(hr_client *client, const hr_path *path, hr_answer *answer);
int hr_release(hr_client *client, uint64_t call_id, hr_answer *answer);

typedef struct hr_declared {
    uint64_t call_id;
    hr_path path;
    hr_answer answer; /* filled in; a cause other than 0 means that the call has no place */
} hr_declared;

/* Makes the owner's calls exactly these, and fences off its other clients. `released` may be NULL. */
int hr_resync(hr_client *client, hr_declared *calls, size_t count, uint32_t *released);

/* Any request, under a request id of the client's choice. The reply is valid until the client is next used. */
int hr_exchange(hr_client *client, const hr_request *request, hr_reply *reply);

/* ---- For a poll loop. None of these waits, so time-outs are the caller's. ---- */

/*
 * Begins to connect, and queues the Hello. The first reply is its Welcome; requests queued sooner wait for it. If the
 * controller is too old for one of those, hr_receive gives HR_E_VERSION and none is sent.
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
 */
int hr_receive(hr_client *client, hr_reply *reply);

/* The requests that have no reply yet, the Hello included. */
size_t hr_in_flight(const hr_client *client);

#ifdef __cplusplus
}
#endif
#endif
