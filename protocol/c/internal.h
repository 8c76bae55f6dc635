/* What the client's own files share. They include it first, since it asks for POSIX. */
#ifndef HEADROOM_INTERNAL_H
#define HEADROOM_INTERNAL_H

#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif

#include <errno.h>
#include <sys/socket.h>
#include <time.h>

#include "headroom.h"

/* Returns the length of the address, or 0 if the text is none. */
socklen_t hr_parse_address(const char *text, struct sockaddr_storage *address);

/* How many addresses the text lists, or 0 if it is neither an address nor a list. */
int hr_count_addresses(const char *text);

/* Makes this one of the list the client's address. */
void hr_choose_address(hr_client *client, int index);

static inline int hr_has_choice(const hr_client *client) { return client->members.count > 1; }

static inline const char *hr_address(const hr_client *client) {
    return hr_has_choice(client) ? client->members.address : client->options.address;
}

/* The PATH of "shm:PATH", or NULL for any other address. */
const char *hr_shm_socket(const char *text);

enum { HR_MAX_NAME_BYTES = 255, HR_MAX_PATH_BYTES = 1024 };

/* The path of this name in the folder where the socket really is. Returns 0 if that is too long. */
int hr_path_beside(const char *socket_path, hr_text name, char path[HR_MAX_PATH_BYTES]);

/* The length of the call_text that this version writes of a request; 0 if it writes none. */
size_t hr_call_text_bytes(const hr_request *request, int version);

/* Keeps the words for hr_error_text, and returns the error. */
int hr_fail(hr_client *client, int error, const char *format, ...);

/* The same for a fault from the controller. */
int hr_fail_by_fault(hr_client *client, const hr_reply *fault);

/* HR_E_ARGUMENT if the client is set up for an older version, HR_E_VERSION if the controller is known to be older. */
int hr_check_version(hr_client *client, int needed_version);

/* HR_E_BUSY inside the notice handler, else HR_OK. */
int hr_check_not_in_handler(hr_client *client);

enum { HR_AGAIN = 2 };

/*
 * As hr_receive, but it reads at most once, and gives HR_AGAIN if there may be more. Poll only after 0.
 * With `may_wait` it spins for longer on shared memory, and gives way to other threads.
 */
int hr_receive_once(hr_client *client, hr_reply *reply, int may_wait);

/* Closes the connection after a system call has failed with this errno. */
int hr_lose(hr_client *client, int error_number);

/* What errno says after a send or a recv. */
static inline int hr_would_block(void) { return errno == EAGAIN || errno == EWOULDBLOCK || errno == EINTR; }
static inline int hr_peer_has_gone(void) { return errno == EPIPE || errno == ECONNRESET; }

static inline int64_t hr_now_nanos(void) {
    struct timespec now = {0, 0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

#endif
