/* The connection, its two buffers, and the sorting of what it brings into replies and notices. Nothing here sleeps. */
#include "internal.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "transport.h"

enum { DEFAULT_TIMEOUT_MILLIS = 10000, NOTICES_VERSION = 2 };

/* Its reply is known by its place among the others, so the caller may use this id too. */
#define SUBSCRIPTION_REQUEST_ID UINT64_MAX

int hr_fail(hr_client *client, int error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(client->error, sizeof client->error, format, arguments);
    va_end(arguments);
    /* The words may be a peer's, and end up in a log. */
    for (char *at = client->error; *at != 0; at++) {
        if ((unsigned char)*at < ' ') {
            *at = '?';
        }
    }
    return error;
}

int hr_fail_by_fault(hr_client *client, const hr_reply *fault) {
    hr_text message = fault->as.fault.message;
    client->fault_code = fault->as.fault.code;
    int error = client->fault_code == HR_FAULT_FENCED ? HR_E_FENCED : HR_E_FAULT;
    if (message.length == 0 || message.bytes[0] == 0) {
        return hr_fail(client, error, "the controller sent fault %d, with no message", (int)client->fault_code);
    }
    return hr_fail(client, error, "%.*s", (int)message.length, message.bytes);
}

int hr_check_version(hr_client *client, int needed_version) {
    if (needed_version > HR_VERSION && needed_version > client->version) {
        return hr_fail(client, HR_E_ARGUMENT, "this needs protocol version %d; give that to hr_init_version",
                       needed_version);
    }
    if (!client->welcomed || needed_version <= client->version_in_use) {
        return HR_OK;
    }
    return hr_fail(client, HR_E_VERSION,
                   "call_text, max_packet_bytes, priorities, leases, notices, and changes of capacity or load need "
                   "protocol version %d, but the controller speaks version %d; upgrade it and connect again, or do "
                   "without them",
                   needed_version, client->version_in_use);
}

int hr_check_not_in_handler(hr_client *client) {
    return client->subscription.in_handler
               ? hr_fail(client, HR_E_BUSY, "the notice handler cannot use the client; act once it has returned")
               : HR_OK;
}

int hr_lose(hr_client *client, int error_number) {
    hr_close(client);
    client->members.moves_on = 1;
    return hr_fail(client, HR_E_LOST, "no controller answers at %s (%s); see that one runs there, and connect again",
                   hr_address(client), error_number == 0 ? "it closed the connection" : strerror(error_number));
}

/* It need only differ from that of the owner's other clients. */
static uint64_t new_session(const hr_client *client) {
    struct timespec now = {0, 0};
    clock_gettime(CLOCK_REALTIME, &now);
    uint64_t nanos = (uint64_t)now.tv_sec * 1000000000u + (uint64_t)now.tv_nsec;
    return (nanos ^ (uint64_t)getpid() << 40 ^ (uint64_t)(uintptr_t)client << 16) << 1 | 1;
}

int hr_init(hr_client *client, const hr_options *options) { return hr_init_version(client, options, HR_VERSION); }

int hr_init_version(hr_client *client, const hr_options *options, int version) {
    *client = (hr_client){.options = *options, .fd = -1, .version = version, .session = new_session(client)};
    if (version < HR_VERSION || version > HR_NEWEST_VERSION) {
        return hr_fail(client, HR_E_ARGUMENT, "give a protocol version from %d to %d, got %d", HR_VERSION,
                       HR_NEWEST_VERSION, version);
    }
    if (options->timeout_millis == 0) {
        client->options.timeout_millis = DEFAULT_TIMEOUT_MILLIS;
    }
    if (options->address == NULL || options->owner == NULL || options->timeout_millis < 0) {
        return hr_fail(client, HR_E_ARGUMENT, "give an address, an owner, and a time-out that is not below 0");
    }
    if ((client->members.count = hr_count_addresses(options->address)) == 0) {
        return hr_fail(client, HR_E_ARGUMENT,
                       "\"%.120s\" is no address; give PORT, IP:PORT, a short path with a /, or shm: and a short path, "
                       "or several with commas between", options->address);
    }
    if (client->members.count > HR_MAX_ADDRESSES) {
        return hr_fail(client, HR_E_ARGUMENT, "give at most %d addresses, got %d", HR_MAX_ADDRESSES, client->members.count);
    }
    if (!HAS_ATOMICS && (hr_shm_socket(options->address) != NULL || strstr(options->address, ",shm:") != NULL)) {
        return hr_fail(client, HR_E_ARGUMENT, "shared memory needs a build with 64-bit __atomic built-ins; use the socket");
    }
    if (options->send_buffer == NULL || options->send_size < HR_MAX_FRAME || options->receive_buffer == NULL ||
        options->receive_size < HR_MAX_FRAME) {
        return hr_fail(client, HR_E_ARGUMENT, "give two buffers of at least %d bytes, got %zu and %zu", HR_MAX_FRAME,
                       options->send_size, options->receive_size);
    }
    client->members.patience_millis = client->options.timeout_millis;
    client->usable = 1;
    return HR_OK;
}

void hr_close(hr_client *client) {
    if (hr_fd(client) >= 0) {
        close(client->fd);
        client->members.moves_on |= client->in_flight > 0 || client->subscription.replies_left > 0;
    }
    client->fd = -1;
    shm_unmap(client);
    client->shm.awaits_rings = client->shm.awaits_reply = 0;
    client->connecting = client->welcomed = client->needed_version = 0;
    client->in_flight = client->hello_left = client->send_end = client->receive_start = client->receive_end = 0;
    client->subscription.replies_left = 0;
    client->subscription.due = client->subscription.handler != NULL;
}

int hr_start(hr_client *client) {
    if (!client->usable) {
        return hr_fail(client, HR_E_ARGUMENT, "the client is not set up; call hr_init, and check its result");
    }
    if (hr_check_not_in_handler(client) < 0) {
        return HR_E_BUSY;
    }
    hr_close(client);
    hr_choose_address(client, (client->members.current + client->members.moves_on) % client->members.count);
    if (open_transport(client) < 0) {
        return HR_E_LOST;
    }
    hr_request hello = {.type = HR_HELLO,
                        .request_id = ++client->last_request_id,
                        .session = client->session,
                        .epoch = client->epoch,
                        .text = client->options.owner};
    int result = hr_send(client, &hello);
    client->hello_left = client->send_end;
    if (result < 0) {
        hr_close(client);
    }
    return result;
}

/* Requests wait for the Welcome. On a connection that is given up sooner, they could arrive after their repeats. */
static size_t sendable(const hr_client *client) {
    return client->welcomed ? client->send_end : client->shm.awaits_rings ? 0 : client->hello_left;
}

int hr_subscribe(hr_client *client, hr_notice_handler *handler, void *context) {
    int result = hr_check_not_in_handler(client);
    if (result < 0 || (handler != NULL && (result = hr_check_version(client, NOTICES_VERSION)) < 0)) {
        return result;
    }
    client->subscription.handler = handler;
    client->subscription.context = context;
    client->subscription.due = handler != NULL;
    return HR_OK;
}

static int may_subscribe(const hr_client *client) {
    return client->subscription.due && client->welcomed && client->subscription.replies_left == 0;
}

/* Appends it to the send buffer, and returns its length or an error. */
static int queue(hr_client *client, const hr_request *request) {
    const hr_options *options = &client->options;
    int is_older = client->welcomed && client->version_in_use < client->version;
    int length = hr_encode_version(request, is_older ? client->version_in_use : client->version,
                                   options->send_buffer + client->send_end, options->send_size - client->send_end);
    client->send_end += length > 0 ? (size_t)length : 0;
    return length;
}

/* While the send buffer is full, it stays due. */
static void subscribe_if_due(hr_client *client) {
    if (may_subscribe(client) && queue(client, &(hr_request){.type = HR_GET_NOTICES,
                                                             .request_id = SUBSCRIPTION_REQUEST_ID,
                                                             .notice = client->subscription.delivered,
                                                             .subscribe = 1}) > 0) {
        client->subscription.due = 0;
        client->subscription.replies_left = client->in_flight + 1;
    }
}

/* With shared memory the socket is always writable, so POLLOUT stands for any work that can be done at once. */
short hr_events(const hr_client *client) {
    size_t unsent = sendable(client);
    int has_work = (unsent == 0 && may_subscribe(client)) ||
                   (shm_is_mapped(client) ? shm_must_not_sleep(client, unsent) : unsent > 0);
    return has_work ? POLLIN | POLLOUT : POLLIN;
}

int hr_fd(const hr_client *client) { return client->usable ? client->fd : -1; }
size_t hr_in_flight(const hr_client *client) { return client->in_flight; }
const char *hr_error_text(const hr_client *client) { return client->error; }
int hr_last_fault(const hr_client *client) { return client->fault_code; }
int hr_must_resync(const hr_client *client) { return client->must_resync; }

static int check_open(hr_client *client) {
    return hr_fd(client) >= 0 ? hr_check_not_in_handler(client)
                              : hr_fail(client, HR_E_LOST, "there is no connection; call hr_connect or hr_start");
}

int hr_send(hr_client *client, const hr_request *request) {
    int needed_version = hr_needed_version(request, client->version);
    int result = check_open(client);
    if (result < 0 || (result = hr_check_version(client, needed_version)) < 0) {
        return result;
    }
    if (request->type == HR_GET_NOTICES && request->subscribe) {
        return hr_fail(client, HR_E_ARGUMENT, "pushed notices need a handler; leave subscribe at 0, and call hr_subscribe");
    }
    if (request->type == HR_OPEN_RINGS) {
        return hr_fail(client, HR_E_ARGUMENT, "the client opens the rings itself; give it the address shm:PATH");
    }
    subscribe_if_due(client);
    int length = queue(client, request);
    if (length == HR_E_FULL) {
        return hr_fail(client, length, "the send buffer is full; poll, call hr_receive, and try again");
    }
    if (length < 0 && hr_call_text_bytes(request, client->version) > HR_MAX_CALL_TEXT) {
        return hr_fail(client, length, "call_text has %d bytes; give at most %d", request->call_text.length,
                       HR_MAX_CALL_TEXT);
    }
    if (length < 0) {
        return hr_fail(client, length, "request type %d is unknown, or needs a path of up to %d hops or a shorter text",
                       (int)request->type, HR_MAX_HOPS);
    }
    client->in_flight++;
    if (needed_version > client->needed_version) {
        client->needed_version = needed_version;
    }
    return HR_OK;
}

static int flush(hr_client *client) {
    int result = client->connecting ? finish_connecting(client) : HR_OK;
    if (result < 0 || client->connecting) {
        return result;
    }
    subscribe_if_due(client);
    uint8_t *buffer = client->options.send_buffer;
    size_t count = sendable(client);
    if (count == 0 || (result = write_bytes(client, buffer, &count)) < 0) {
        return result;
    }
    client->send_end -= count;
    client->hello_left -= client->welcomed ? 0 : count;
    if (count > 0 && client->send_end > 0) {
        memmove(buffer, buffer + count, client->send_end);
    }
    return HR_OK;
}

/*
 * The caller may poll next. With replies outstanding it has had a 0 from hr_receive, which arms the sleep word; but
 * after a blocking call or the last reply it need not have. It must also be woken when a full ring has room.
 */
int hr_flush(hr_client *client) {
    int result = check_open(client);
    if (result < 0 || !shm_is_mapped(client)) {
        return result < 0 ? result : flush(client);
    }
    if (!client->shm.awaits_reply && (sendable(client) > 0 || may_subscribe(client))) {
        shm_set_word(client, FOR_BYTES);
    }
    if ((result = flush(client)) < 0 || sendable(client) == 0) {
        return result;
    }
    shm_arm(client, sendable(client));
    return flush(client);
}

static int read_more(hr_client *client, int may_wait) {
    uint8_t *buffer = client->options.receive_buffer;
    client->receive_end -= client->receive_start;
    if (client->receive_start > 0 && client->receive_end > 0) {
        memmove(buffer, buffer + client->receive_start, client->receive_end);
    }
    client->receive_start = 0;
    size_t count = client->options.receive_size - client->receive_end;
    int result = read_bytes(client, buffer + client->receive_end, &count, sendable(client), may_wait);
    client->receive_end += result < 0 ? 0 : count;
    return result;
}

/* A member that has no majority says NO_RESOURCE to a client of version 1. */
static int ends_connection(const hr_client *client, int fault) {
    return !client->welcomed || fault == HR_FAULT_FENCED || fault == HR_FAULT_MALFORMED || fault == HR_FAULT_NO_MAJORITY ||
           (fault == HR_FAULT_NO_RESOURCE && client->version == HR_VERSION && hr_has_choice(client));
}

static int reject_peer(hr_client *client) {
    hr_close(client);
    return hr_fail(client, HR_E_PROTOCOL, "%s does not speak Headroom's protocol; check the address",
                   hr_address(client));
}

static void take_must_resync(hr_client *client, uint8_t must_resync) {
    client->subscription.has_news |= must_resync && !client->must_resync;
    client->must_resync = must_resync != 0;
}

static int take_welcome(hr_client *client, const hr_reply *welcome) {
    client->welcomed = 1;
    client->epoch = welcome->as.welcome.epoch;
    client->version_in_use = welcome->as.welcome.version;
    take_must_resync(client, welcome->as.welcome.must_resync);
    /* Neither a subscription nor requests that were queued before this could be checked then. */
    if (hr_check_version(client, client->needed_version) < 0 ||
        (client->subscription.handler != NULL && hr_check_version(client, NOTICES_VERSION) < 0)) {
        hr_close(client);
        return HR_E_VERSION;
    }
    return 1;
}

/* Until the newest subscription is answered, pages are of an earlier one. It brings their notices again, in order. */
static void deliver(hr_client *client, hr_reply *page) {
    if (client->subscription.handler == NULL || client->subscription.due || client->subscription.replies_left > 0) {
        return;
    }
    client->subscription.in_handler = 1;
    /* The handler may close the connection. */
    for (hr_notice notice; client->welcomed && hr_next_notice(page, &notice);) {
        if (notice.number > client->subscription.delivered) {
            client->subscription.delivered = notice.number;
            client->subscription.has_news = 1;
            client->subscription.handler(client->subscription.context, &notice);
        }
    }
    client->subscription.in_handler = 0;
}

static int take_subscription(hr_client *client, hr_reply *page) {
    if (page->type != HR_REPLY_NOTICES || page->request_id != SUBSCRIPTION_REQUEST_ID) {
        return reject_peer(client);
    }
    /* The controller has lost or forgotten this owner's notices, and uses their numbers again. */
    if (page->as.notices.last < client->subscription.delivered) {
        client->subscription.delivered = 0;
        client->subscription.due = client->subscription.handler != NULL;
    }
    deliver(client, page);
    return HR_AGAIN;
}

/* The answer to OpenRings. Any bytes that follow it on the socket are only wake-ups. */
static int take_rings(hr_client *client, const hr_reply *reply) {
    int result;
    if (reply->type == HR_REPLY_RINGS) {
        result = shm_map(client, reply->as.rings.file, reply->as.rings.ring_bytes);
    } else if (reply->type != HR_REPLY_FAULT) {
        result = reject_peer(client);
    } else if (reply->as.fault.code != HR_FAULT_HANDSHAKE_NEEDED) {
        result = hr_fail_by_fault(client, reply);
    } else {
        result = hr_fail(client, HR_E_VERSION,
                         "the controller at %s is too old for shared memory; upgrade it, or leave \"shm:\" out",
                         hr_address(client));
    }
    if (result < 0) {
        hr_close(client);
        return result;
    }
    client->shm.awaits_rings = 0;
    client->receive_start = client->receive_end;
    return HR_AGAIN;
}

/* Takes a frame from the receive buffer. Returns 1 for a reply, HR_AGAIN, 0 if none is whole, or an error. */
static int take_frame(hr_client *client, hr_reply *reply) {
    int length = hr_decode(client->options.receive_buffer + client->receive_start,
                           client->receive_end - client->receive_start, reply);
    if (length <= 0) {
        return length == 0 ? 0 : reject_peer(client);
    }
    if (client->shm.awaits_rings) {
        return take_rings(client, reply);
    }
    client->members.quiet_since = 0;
    if (reply->type == HR_REPLY_FAULT && ends_connection(client, reply->as.fault.code)) {
        hr_close(client);
        client->members.moves_on = 1;
        return hr_fail_by_fault(client, reply);
    }
    client->receive_start += (size_t)length;
    if (reply->type == HR_REPLY_NOTICES) {
        if (!client->welcomed || client->version < NOTICES_VERSION) {
            return reject_peer(client);
        }
        take_must_resync(client, reply->as.notices.must_resync);
        if (reply->as.notices.pushed) {
            deliver(client, reply);
            return HR_AGAIN;
        }
    }
    if (client->subscription.replies_left > 0 && --client->subscription.replies_left == 0) {
        return take_subscription(client, reply);
    }
    if (client->in_flight == 0 || reply->type == HR_REPLY_RINGS) {
        return reject_peer(client);
    }
    client->shm.awaits_reply &= --client->in_flight > 0;
    return reply->type == HR_REPLY_WELCOME ? take_welcome(client, reply) : 1;
}

/* The same up to the first reply. With none, it returns HR_AGAIN if it took any frame. */
static int take_frames(hr_client *client, hr_reply *reply) {
    int result, without_reply = 0;
    while ((result = take_frame(client, reply)) == HR_AGAIN) {
        without_reply = HR_AGAIN;
    }
    return result != 0 ? result : check_open(client) < 0 ? HR_E_LOST : without_reply;
}

int hr_receive_once(hr_client *client, hr_reply *reply, int may_wait) {
    int result = check_open(client);
    if (result < 0 || (result = take_frames(client, reply)) < 0 || result == 1) {
        return result;
    }
    if ((result = flush(client)) < 0 || client->connecting || (result = read_more(client, may_wait)) < 0) {
        return result;
    }
    int taken = take_frames(client, reply);
    return taken != 0 ? taken : result;
}

int hr_receive(hr_client *client, hr_reply *reply) {
    int result;
    do {
        result = hr_receive_once(client, reply, 0);
    } while (result == HR_AGAIN);
    return result;
}
