/* Calls that wait for their replies. */
#include "internal.h"

#include <errno.h>
#include <poll.h>
#include <string.h>

#include "failover.h"

enum { ANY_REPLY = 0, NOT_YET = -1, DECLARES_IN_FLIGHT = 256 };

/* Up to this long, or for ever if it is below 0. A signal ends the wait early, and is no error. */
static int await_socket(hr_client *client, int64_t millis) {
    struct pollfd ready = {hr_fd(client), hr_events(client), 0};
    return poll(&ready, 1, millis < 0 ? -1 : (int)millis) < 0 && errno != EINTR ? hr_lose(client, errno) : HR_OK;
}

/* A time-out closes the connection, so that a late reply is never taken for that of another request. */
static int await_any(hr_client *client, hr_reply *reply) {
    /* Only a handler can make the first try long. Without one, a prompt reply needs no clock. */
    int64_t start = client->subscription.handler != NULL ? now_millis() : NOT_YET;
    int result;
    while ((result = hr_receive_once(client, reply, 1)) == 0 || result == HR_AGAIN) {
        int64_t now = now_millis();
        start = start == NOT_YET ? now : start;
        int64_t left = start + client->members.patience_millis - now;
        if (left <= 0) {
            hr_close(client);
            return hr_fail(client, HR_E_TIMEOUT, "no reply from %s in %d ms; connect again and repeat the request",
                           hr_address(client), client->members.patience_millis);
        }
        if (result == 0 && await_socket(client, left) < 0) {
            return HR_E_LOST;
        }
    }
    return result < 0 ? result : HR_OK;
}

/* Waits for the reply to the oldest request in flight. */
static int await(hr_client *client, int type, hr_reply *reply) {
    int result = await_any(client, reply);
    if (result < 0) {
        return result;
    }
    if (reply->type == HR_REPLY_FAULT) {
        return hr_fail_by_fault(client, reply);
    }
    if (reply->request_id != client->last_request_id - client->in_flight || (type != ANY_REPLY && reply->type != type)) {
        hr_close(client);
        return hr_fail(client, HR_E_PROTOCOL, "%s sent message %d, which answers no request; check the address",
                       hr_address(client), reply->type);
    }
    return HR_OK;
}

static int send_numbered(hr_client *client, hr_request *request) {
    request->request_id = client->last_request_id + 1;
    int result = hr_send(client, request);
    client->last_request_id += result == HR_OK;
    return result;
}

static int check_idle(hr_client *client) {
    int result = hr_check_not_in_handler(client);
    if (result == HR_OK && client->in_flight > 0) {
        return hr_fail(client, HR_E_BUSY, "%zu replies are outstanding; take them with hr_receive", client->in_flight);
    }
    return result;
}

static int exchange_once(hr_client *client, hr_request *request, int type, hr_reply *reply) {
    if (check_idle(client) < 0) {
        return HR_E_BUSY;
    }
    int result = send_numbered(client, request);
    return result < 0 ? result : await(client, type, reply);
}

/* What a blocking call does on one connection. */
typedef struct work {
    int (*attempt)(hr_client *client, void *arguments); /* NULL only connects */
    void *arguments;
    int may_repeat;
} work;

/* Does it at one address after another, until the time-out. `error` has already closed the connection, or is HR_OK. */
static int keep_trying(hr_client *client, work todo, int error) {
    if (hr_check_not_in_handler(client) < 0) {
        return HR_E_BUSY;
    }
    outage so_far;
    begin_outage(client, &so_far);
    if (error < 0) {
        note_failure(client, &so_far, error);
    }
    for (;;) {
        hr_reply welcome;
        int connects = hr_fd(client) < 0 || todo.attempt == NULL;
        int result = connects ? hr_start(client) : HR_OK;
        client->members.patience_millis = next_patience_millis(client, &so_far);
        if (connects && result == HR_OK) {
            result = await(client, HR_REPLY_WELCOME, &welcome);
        }
        if (result == HR_OK && todo.attempt != NULL) {
            result = todo.attempt(client, todo.arguments);
            if (!todo.may_repeat) {
                return result;
            }
        }
        if (!may_pass(client, result)) {
            return result;
        }
        note_failure(client, &so_far, result);
        if ((todo.attempt == NULL && found_nobody(client, &so_far)) || !await_next_try(client, &so_far)) {
            return give_up(client, &so_far);
        }
    }
}

typedef struct question {
    hr_request *request;
    int reply_type;
    hr_reply *reply;
} question;

static int put_question(hr_client *client, void *arguments) {
    question *it = arguments;
    /* These are slow by nature. They get the whole time-out, once the member has shown that it answers. */
    if (it->request->type == HR_RELOAD || it->request->type == HR_SET_CAPACITY) {
        hr_reply status;
        int result = exchange_once(client, &(hr_request){.type = HR_GET_STATUS}, HR_REPLY_STATUS, &status);
        if (result < 0) {
            return result;
        }
        client->members.patience_millis = client->options.timeout_millis;
    }
    return exchange_once(client, it->request, it->reply_type, it->reply);
}

/* A report would count twice. A resync, and a walk through the calls, must start over. */
static int may_repeat(const hr_request *request) {
    if (request->type == HR_GET_CALLS || request->type == HR_RELEASE_CALLS) {
        return request->cursor == 0;
    }
    return request->type != HR_REPORT_LOAD && request->type != HR_DECLARE && request->type != HR_END_RESYNC;
}

static int exchange(hr_client *client, hr_request *request, int type, hr_reply *reply) {
    if (!hr_has_choice(client)) {
        return exchange_once(client, request, type, reply);
    }
    question it = {request, type, reply};
    return keep_trying(client, (work){put_question, &it, may_repeat(request)}, HR_OK);
}

/* These requests read no other field, and clearing the rest would cost as much as encoding them. */
static int decide(hr_client *client, enum hr_request_type type, uint64_t call_id, const hr_path *path, uint32_t hold_millis,
                  hr_answer *answer) {
    hr_request request;
    request.type = type;
    request.call_id = call_id;
    request.path = path;
    request.hold_millis = hold_millis;
    request.call_text.length = 0;
    hr_reply reply;
    int result = exchange(client, &request, HR_REPLY_ANSWER, &reply);
    if (result == HR_OK) {
        *answer = reply.as.answer;
    }
    return result;
}

int hr_connect(hr_client *client) {
    if (hr_has_choice(client)) {
        return keep_trying(client, (work){NULL, NULL, 1}, HR_OK);
    }
    hr_reply welcome;
    int result = hr_start(client);
    return result < 0 ? result : await(client, HR_REPLY_WELCOME, &welcome);
}

/* Whether the next bytes from the controller may overwrite it. */
static int is_in_a_reply(const hr_client *client, hr_text text) {
    return (uintptr_t)text.bytes - (uintptr_t)client->options.receive_buffer < client->options.receive_size;
}

int hr_exchange(hr_client *client, const hr_request *request, hr_reply *reply) {
    hr_request numbered = *request;
    char text_for_repeats[HR_MAX_CALL_TEXT];
    size_t text_bytes = hr_call_text_bytes(request, client->version);
    if (text_bytes > 0 && text_bytes <= HR_MAX_CALL_TEXT && is_in_a_reply(client, request->call_text)) {
        numbered.call_text.bytes = memcpy(text_for_repeats, request->call_text.bytes, text_bytes);
    }
    return exchange(client, &numbered, ANY_REPLY, reply);
}

int hr_find(hr_client *client, enum hr_name_kind kind, const char *name, uint16_t *id) {
    size_t length = strlen(name);
    for (uint32_t seen = 0, first = UINT32_MAX; seen != first && seen <= UINT16_MAX;) {
        hr_reply page;
        first = seen;
        hr_request request = {.type = HR_GET_NAMES, .kind = (uint8_t)kind, .first = (uint16_t)first};
        int result = exchange(client, &request, HR_REPLY_NAMES, &page);
        if (result < 0) {
            return result;
        }
        for (hr_name entry; hr_next_name(&page, &entry); seen++) {
            /* An empty name marks an id that is no longer in use. */
            if (length > 0 && entry.name.length == length && memcmp(entry.name.bytes, name, length) == 0) {
                *id = entry.id;
                return HR_OK;
            }
        }
    }
    const char *word = kind == HR_LINK_NAMES ? "link" : kind == HR_CLASS_NAMES ? "class" : "owner";
    return hr_fail(client, HR_E_NO_NAME, "the controller has no %s \"%.80s\"; see headroom ctl status", word, name);
}

int hr_admit(hr_client *client, uint64_t call_id, const hr_path *path, hr_answer *answer) {
    return decide(client, HR_ADMIT, call_id, path, 0, answer);
}

int hr_hold(hr_client *client, uint64_t call_id, const hr_path *path, uint32_t hold_millis, hr_answer *answer) {
    /* On the wire, 0 would never expire. */
    return decide(client, HR_ADMIT, call_id, path, hold_millis ? hold_millis : 1, answer);
}

int hr_confirm(hr_client *client, uint64_t call_id, hr_answer *answer) {
    return decide(client, HR_CONFIRM, call_id, NULL, 0, answer);
}

int hr_modify(hr_client *client, uint64_t call_id, const hr_path *path, hr_answer *answer) {
    return decide(client, HR_MODIFY, call_id, path, 0, answer);
}

int hr_ask(hr_client *client, const hr_path *path, hr_answer *answer) {
    return decide(client, HR_ASK, 0, path, 0, answer);
}

int hr_release(hr_client *client, uint64_t call_id, hr_answer *answer) {
    return decide(client, HR_RELEASE, call_id, NULL, 0, answer);
}

int hr_renew(hr_client *client, uint64_t call_id, hr_answer *answer) {
    return decide(client, HR_RENEW, call_id, NULL, 0, answer);
}

int hr_renew_all(hr_client *client) {
    hr_answer always_renewed;
    return decide(client, HR_RENEW_ALL, 0, NULL, 0, &always_renewed);
}

int hr_ack_notices(hr_client *client, uint64_t number) {
    hr_reply page;
    return exchange(client, &(hr_request){.type = HR_ACK_NOTICES, .notice = number}, HR_REPLY_NOTICES, &page);
}

/* Until a quiet member is asked for a reply, since one that has stopped pushes nothing either. */
static int64_t millis_until_probe(hr_client *client) {
    int64_t now = now_millis();
    client->members.quiet_since = client->members.quiet_since == 0 ? now : client->members.quiet_since;
    return client->members.quiet_since + patience_millis(client) - now;
}

/* Acknowledging no notice changes nothing. */
static int probe(hr_client *client, int error) {
    hr_reply page;
    question it = {&(hr_request){.type = HR_ACK_NOTICES}, HR_REPLY_NOTICES, &page};
    int result = keep_trying(client, (work){put_question, &it, 1}, error);
    return result < 0 ? result : HR_AGAIN;
}

int hr_wait_notices(hr_client *client, int timeout_millis) {
    if (check_idle(client) < 0) {
        return HR_E_BUSY;
    }
    if (client->subscription.handler == NULL) {
        return hr_fail(client, HR_E_ARGUMENT, "notices need a handler; call hr_subscribe first");
    }
    int64_t deadline = now_millis() + timeout_millis;
    for (;;) {
        hr_reply none;
        int result = hr_receive_once(client, &none, 1);
        int64_t quiet_left = hr_has_choice(client) ? millis_until_probe(client) : INT64_MAX;
        if (may_pass(client, result) || (result == 0 && quiet_left <= 0)) {
            result = probe(client, result);
        }
        if (result < 0) {
            return result;
        }
        /* News from an earlier call counts too, or the caller could sleep on work that its handler has left it. */
        if (client->subscription.has_news) {
            client->subscription.has_news = 0;
            return 1;
        }
        int64_t left = deadline - now_millis();
        if (timeout_millis >= 0 && left <= 0) {
            return 0;
        }
        if (hr_has_choice(client)) {
            left = timeout_millis < 0 ? quiet_left : least(left, quiet_left);
        }
        if (result == 0 && await_socket(client, left) < 0) {
            return HR_E_LOST;
        }
    }
}

static hr_request declaration(const hr_declared *call) {
    return (hr_request){.type = HR_DECLARE, .call_id = call->call_id, .path = &call->path, .call_text = call->call_text};
}

/* Before the resync begins, so that it does not stop half-way. */
static int check_declared(hr_client *client, const hr_declared *calls, size_t at) {
    if (calls[at].path.hop_count > HR_MAX_HOPS) {
        return hr_fail(client, HR_E_ARGUMENT, "calls[%zu] has %d hops; a path has at most %d", at,
                       calls[at].path.hop_count, HR_MAX_HOPS);
    }
    hr_request request = declaration(&calls[at]);
    size_t text_bytes = hr_call_text_bytes(&request, client->version);
    if (text_bytes > HR_MAX_CALL_TEXT) {
        return hr_fail(client, HR_E_ARGUMENT, "calls[%zu].call_text has %zu bytes; give at most %d", at, text_bytes,
                       HR_MAX_CALL_TEXT);
    }
    if (text_bytes > 0 && (request.call_text.bytes == NULL || is_in_a_reply(client, request.call_text))) {
        return hr_fail(client, HR_E_ARGUMENT, "calls[%zu].call_text is NULL or points into a reply; give a copy of the text",
                       at);
    }
    return hr_check_version(client, hr_needed_version(&request, client->version));
}

static int declare_all(hr_client *client, hr_declared *calls, size_t count) {
    for (size_t sent = 0, answered = 0; answered < count; answered++) {
        if (client->in_flight <= DECLARES_IN_FLIGHT / 2) {
            for (; sent < count && client->in_flight < DECLARES_IN_FLIGHT; sent++) {
                hr_request request = declaration(&calls[sent]);
                if (send_numbered(client, &request) != HR_OK) {
                    break;
                }
            }
        }
        hr_reply reply;
        int result = await(client, HR_REPLY_ANSWER, &reply);
        if (result < 0) {
            hr_close(client);
            return result;
        }
        calls[answered].answer = reply.as.answer;
    }
    return HR_OK;
}

static int release_undeclared(hr_client *client, uint32_t *released) {
    hr_request request = {.type = HR_END_RESYNC};
    do {
        hr_reply page;
        int result = exchange_once(client, &request, HR_REPLY_RELEASED, &page);
        if (result < 0) {
            return result;
        }
        *released += page.as.released.calls;
        request.cursor = page.as.released.cursor;
    } while (request.cursor != 0);
    return HR_OK;
}

typedef struct resync {
    hr_declared *calls;
    size_t count;
    uint32_t *released;
} resync;

static int resync_once(hr_client *client, void *arguments) {
    resync *it = arguments;
    hr_declared *calls = it->calls;
    size_t count = it->count;
    for (size_t at = 0; at < count; at++) {
        int checked = check_declared(client, calls, at);
        if (checked < 0) {
            return checked;
        }
    }
    hr_reply welcome;
    uint32_t gone = 0;
    int result = exchange_once(client, &(hr_request){.type = HR_BEGIN_RESYNC}, HR_REPLY_WELCOME, &welcome);
    result = result < 0 ? result : declare_all(client, calls, count);
    result = result < 0 ? result : release_undeclared(client, &gone);
    /* The calls that have just gone may have been what filled the call table. */
    for (size_t at = 0; at < count && result == HR_OK; at++) {
        if (calls[at].answer.outcome == HR_CALL_TABLE_FULL) {
            result = declare_all(client, &calls[at], 1);
        }
    }
    if (it->released != NULL) {
        *it->released = gone;
    }
    return result;
}

int hr_resync(hr_client *client, hr_declared *calls, size_t count, uint32_t *released) {
    resync it = {calls, count, released};
    return hr_has_choice(client) ? keep_trying(client, (work){resync_once, &it, 1}, HR_OK) : resync_once(client, &it);
}
