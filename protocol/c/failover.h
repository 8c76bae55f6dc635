/* Moving on to another member of a cluster, and repeating there. It is a part of blocking.c; see transport.h. */
#ifndef HEADROOM_FAILOVER_H
#define HEADROOM_FAILOVER_H

#include "internal.h"

#include <poll.h>
#include <string.h>

/* The patience is three times a usual election. Two silent members of five are still passed within 10 s. */
enum { PATIENCE_MILLIS = 3000, FIRST_PAUSE_MILLIS = 10, LONGEST_PAUSE_MILLIS = 250 };

static int64_t now_millis(void) { return hr_now_nanos() / 1000000; }

static int64_t least(int64_t one, int64_t other) { return one < other ? one : other; }

/* For how long a member may say nothing while a reply is due. */
static int64_t patience_millis(const hr_client *client) {
    return least(PATIENCE_MILLIS, ((int64_t)client->options.timeout_millis + 2) / 3);
}

/* What one blocking call has met so far. */
typedef struct outage {
    int64_t deadline, pause_millis;
    int failures;
    uint32_t silent; /* a bit for each address */
    int fault_code;  /* of the fault that best explains it, or 0 */
    char words[sizeof((hr_client *)0)->error];
} outage;

static void begin_outage(const hr_client *client, outage *so_far) {
    so_far->deadline = now_millis() + client->options.timeout_millis;
    so_far->pause_millis = FIRST_PAUSE_MILLIS;
    so_far->failures = so_far->fault_code = 0;
    so_far->silent = 0;
}

/* Whether another member may do better. Each of these has closed the connection. */
static int may_pass(const hr_client *client, int result) {
    return hr_has_choice(client) && hr_fd(client) < 0 &&
           (result == HR_E_LOST || result == HR_E_TIMEOUT ||
            (result == HR_E_FAULT &&
             (client->fault_code == HR_FAULT_NO_MAJORITY || client->fault_code == HR_FAULT_NO_RESOURCE)));
}

/* A fault says more than any error after it. */
static void note_failure(const hr_client *client, outage *so_far, int error) {
    if (so_far->fault_code == 0 || (error == HR_E_FAULT && so_far->fault_code != HR_FAULT_NO_MAJORITY)) {
        so_far->fault_code = error == HR_E_FAULT ? client->fault_code : 0;
        memcpy(so_far->words, client->error, sizeof so_far->words);
    }
    so_far->silent |= (uint32_t)(error == HR_E_TIMEOUT) << client->members.current;
    so_far->failures++;
}

/* Whether every address has been tried, and none has shown a member that may yet answer. */
static int found_nobody(const hr_client *client, const outage *so_far) {
    return so_far->failures >= client->members.count && so_far->silent == 0 && so_far->fault_code != HR_FAULT_NO_MAJORITY;
}

/* Pauses after each round of the addresses. Returns 0 if there is no time for another try. */
static int await_next_try(const hr_client *client, outage *so_far) {
    int64_t pause = so_far->failures % client->members.count == 0 ? so_far->pause_millis : 0;
    if (now_millis() + pause >= so_far->deadline) {
        return 0;
    }
    if (pause > 0) {
        poll(NULL, 0, (int)pause);
        so_far->pause_millis = least(LONGEST_PAUSE_MILLIS, 2 * pause);
    }
    return 1;
}

/* The patience doubles where it has run out before, so that a member can say what it lacks. */
static int next_patience_millis(const hr_client *client, const outage *so_far) {
    int64_t times = 1 + (so_far->silent >> client->members.current & 1);
    return (int)least(times * patience_millis(client), so_far->deadline - now_millis());
}

static int give_up(hr_client *client, const outage *so_far) {
    if (so_far->fault_code != 0) {
        client->fault_code = so_far->fault_code;
        return hr_fail(client, HR_E_FAULT, "%s", so_far->words);
    }
    return hr_fail(client, so_far->silent != 0 ? HR_E_TIMEOUT : HR_E_LOST, "no member answers at %s; last, %s",
                   client->options.address, so_far->words);
}

#endif
