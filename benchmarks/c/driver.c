/*
 * Loads link 0 (or --link N) of a running controller through the C client, as Churn does in Java: it fills the link,
 * and then keeps it near its limit with admits, refusals and releases.
 *
 * Each line of standard input asks for one round: DEPTH REQUESTS [IDLE_MILLIS]. One request at a time goes through the
 * blocking calls, each after that much idleness, and more through the calls of a poll loop. A round prints one line.
 * With --raw it writes its duration in nanoseconds, as 8 bytes, and then each `exchange`, for CDriver to check.
 */
#define _POSIX_C_SOURCE 200809L
#include <poll.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "headroom.h"

#define MOST_CALLS 32768
#define MOST_CLASSES 64
#define MOST_DEPTH 1024
#define MOST_REQUESTS 10000000
#define MOST_IDLE_MILLIS 60000
#define FULL_AFTER_REFUSALS 512
#define ADMIT_PERCENT 55 /* more admits than releases keep the link full */
#define SPIN_NANOS 100000
/* hr_receive waits a little for more replies, so taking them until it gives 0 would let the window run empty. */
#define REFILL_AFTER 16
#define PATIENCE_MILLIS 10000
#define RELEASE UINT16_MAX

typedef struct exchange {
    uint64_t call_id;
    uint32_t nanos;
    uint16_t traffic_class; /* or RELEASE */
    uint16_t outcome;
} exchange;

static hr_client client;
static uint8_t send_buffer[128 * MOST_DEPTH], receive_buffer[64 * MOST_DEPTH];
static exchange exchanges[MOST_REQUESTS];
static uint64_t live[MOST_CALLS], last_call_id, random_state = 1;
static uint16_t classes[MOST_CLASSES];
static uint32_t live_count, class_count, refusals_while_filling;
static hr_path path = {.hop_count = 1};
static int filling = 1, raw;

static void fail(const char *problem) {
    fprintf(stderr, "driver: %s\n", problem);
    exit(1);
}

static int must(int result) {
    if (result < 0) {
        fail(hr_error_text(&client));
    }
    return result;
}

static uint64_t now_nanos(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (uint64_t)time.tv_sec * 1000000000u + (uint64_t)time.tv_nsec;
}

/* Knuth's linear congruential generator, whose high bits are the good ones. */
static uint32_t random_below(uint32_t bound) {
    random_state = random_state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((random_state >> 32) * bound >> 32);
}

/* For an admit it also sets the class of `path`. */
static void make_up(exchange *next, size_t in_flight) {
    if (live_count == 0 || (live_count + in_flight < MOST_CALLS && (filling || random_below(100) < ADMIT_PERCENT))) {
        next->call_id = ++last_call_id;
        next->traffic_class = path.hops[0].traffic_class = classes[random_below(class_count)];
    } else {
        uint32_t at = random_below(live_count);
        next->call_id = live[at];
        next->traffic_class = RELEASE;
        live[at] = live[--live_count];
        filling = 0;
    }
}

static void take_answer(exchange *done, hr_answer answer) {
    done->outcome = answer.outcome;
    if (answer.outcome == HR_ADMITTED && done->traffic_class != RELEASE) {
        live[live_count++] = done->call_id;
    } else if (filling && ++refusals_while_filling == FULL_AFTER_REFUSALS) {
        filling = 0;
    }
}

static void take_time(exchange *done, uint64_t nanos) {
    done->nanos = nanos > UINT32_MAX ? UINT32_MAX : (uint32_t)nanos;
}

static void run_blocking(size_t requests, int idle_millis) {
    for (exchange *next = exchanges; next < exchanges + requests; next++) {
        hr_answer answer;
        if (idle_millis > 0) {
            poll(NULL, 0, idle_millis);
        }
        make_up(next, 0);
        uint64_t sent = now_nanos();
        must(next->traffic_class == RELEASE ? hr_release(&client, next->call_id, &answer)
                                            : hr_admit(&client, next->call_id, &path, &answer));
        take_time(next, now_nanos() - sent);
        take_answer(next, answer);
    }
}

/* Spins before it polls, as the blocking calls do over shared memory. */
static void await_reply(hr_reply *reply, uint64_t since) {
    while (!must(hr_receive(&client, reply))) {
        if (now_nanos() - since < SPIN_NANOS) {
            sched_yield();
        } else {
            struct pollfd wanted = {.fd = hr_fd(&client), .events = hr_events(&client)};
            if (poll(&wanted, 1, PATIENCE_MILLIS) == 0) {
                fail("the controller has stopped answering");
            }
        }
    }
}

static void run_pipelined(size_t depth, size_t requests) {
    static uint64_t sent_nanos[MOST_DEPTH];
    hr_request request = {.path = &path};
    hr_reply reply;
    for (size_t sent = 0, answered = 0; answered < requests;) {
        uint64_t now = now_nanos();
        for (; sent < requests && sent - answered < depth; sent++) {
            make_up(&exchanges[sent], sent - answered);
            request.type = exchanges[sent].traffic_class == RELEASE ? HR_RELEASE : HR_ADMIT;
            request.request_id = sent;
            request.call_id = exchanges[sent].call_id;
            must(hr_send(&client, &request));
            sent_nanos[sent % MOST_DEPTH] = now;
        }
        must(hr_flush(&client));
        await_reply(&reply, now);
        size_t timed = answered;
        do {
            if (reply.type != HR_REPLY_ANSWER || reply.request_id != answered) {
                fail("the controller sent something else than the answer that was due");
            }
            take_answer(&exchanges[answered++], reply.as.answer);
        } while (answered < sent && answered - timed < REFILL_AFTER && must(hr_receive(&client, &reply)));
        for (now = now_nanos(); timed < answered; timed++) {
            take_time(&exchanges[timed], now - sent_nanos[timed % MOST_DEPTH]);
        }
    }
}

/* Without the tables: a live call is released, and a new one admitted or refused for want of room. */
static size_t check_and_count_refusals(size_t requests) {
    size_t refusals = 0;
    for (const exchange *done = exchanges; done < exchanges + requests; done++) {
        int refused = done->outcome == HR_NO_CELL_RATE || done->outcome == HR_CALL_LIMIT ||
                      done->outcome == HR_CLASS_LIMIT || done->outcome == HR_CALL_TABLE_FULL;
        if (done->traffic_class == RELEASE ? done->outcome != HR_RELEASED : done->outcome != HR_ADMITTED && !refused) {
            fprintf(stderr, "driver: the answer %s about call %llu is wrong\n", hr_outcome_name(done->outcome),
                    (unsigned long long)done->call_id);
            exit(1);
        }
        refusals += (size_t)refused;
    }
    return refusals;
}

static int by_nanos(const void *left, const void *right) {
    uint32_t first = ((const exchange *)left)->nanos, second = ((const exchange *)right)->nanos;
    return (first > second) - (first < second);
}

static void print_round(size_t requests, size_t refusals, uint64_t nanos) {
    qsort(exchanges, requests, sizeof *exchanges, by_nanos);
    printf("p50 %.3f, p99 %.3f, p99.9 %.3f, max %.3f us; %.0f a second; %.1f%% refused, %lu calls up\n",
           exchanges[requests / 2].nanos / 1e3, exchanges[requests * 99 / 100].nanos / 1e3,
           exchanges[(uint64_t)requests * 999 / 1000].nanos / 1e3, exchanges[requests - 1].nanos / 1e3,
           1e9 * (double)requests / (double)nanos, 100.0 * (double)refusals / (double)requests,
           (unsigned long)live_count);
}

/* The first requests fill the link, so the first round is good only as a warm-up. */
static void run_round(size_t depth, size_t requests, int idle_millis) {
    memset(exchanges, 0, requests * sizeof *exchanges); /* so that no page fault is timed */
    uint64_t began = now_nanos();
    if (depth == 1) {
        run_blocking(requests, idle_millis);
    } else {
        run_pipelined(depth, requests);
    }
    uint64_t nanos = now_nanos() - began;
    size_t refusals = check_and_count_refusals(requests);
    if (raw) {
        fwrite(&nanos, sizeof nanos, 1, stdout);
        fwrite(exchanges, sizeof *exchanges, requests, stdout);
    } else {
        print_round(requests, refusals, nanos);
    }
    fflush(stdout);
}

static void connect_to(const char *address, uint16_t link) {
    static char owner[16];
    snprintf(owner, sizeof owner, "driver-%u", (unsigned)link);
    hr_options options = {.address = address,
                          .owner = owner,
                          .send_buffer = send_buffer,
                          .send_size = sizeof send_buffer,
                          .receive_buffer = receive_buffer,
                          .receive_size = sizeof receive_buffer};
    must(hr_init_version(&client, &options, 2));
    must(hr_connect(&client));
    must(hr_resync(&client, NULL, 0, NULL)); /* releases what a killed run has left */

    hr_reply reply;
    hr_class_state state;
    must(hr_exchange(&client, &(hr_request){.type = HR_GET_LINK, .link = link}, &reply));
    while (class_count < MOST_CLASSES && hr_next_class(&reply, &state)) {
        classes[class_count++] = state.traffic_class;
    }
    if (class_count == 0) {
        fail("the link carries no class; choose another with --link");
    }
    path.hops[0].link = link;
}

static int usage(void) {
    fprintf(stderr,
            "Usage: driver [--raw] [--link N] PORT|SOCKET|shm:SOCKET\n"
            "Each line of input is a round: DEPTH REQUESTS [IDLE_MILLIS], up to %d, %d and %d.\n"
            "Example: yes '1 1000000' | head | driver shm:/run/headroom/headroom.sock\n",
            MOST_DEPTH, MOST_REQUESTS, MOST_IDLE_MILLIS);
    return 2;
}

int main(int argc, char **argv) {
    unsigned short link = 0;
    for (int at = 1; at < argc - 1; at++) {
        if (strcmp(argv[at], "--raw") == 0) {
            raw = 1;
        } else if (strcmp(argv[at], "--link") != 0 || ++at == argc - 1 || sscanf(argv[at], "%4hu", &link) != 1) {
            return usage();
        }
    }
    if (argc < 2 || argv[argc - 1][0] == '-') {
        return usage();
    }
    connect_to(argv[argc - 1], link);
    for (char line[80]; fgets(line, sizeof line, stdin);) {
        int depth = 0, requests = 0, idle_millis = 0;
        if (sscanf(line, "%9d %9d %9d", &depth, &requests, &idle_millis) < 2 || depth < 1 || depth > MOST_DEPTH ||
            requests < 1 || requests > MOST_REQUESTS || idle_millis < 0 || idle_millis > MOST_IDLE_MILLIS) {
            return usage();
        }
        run_round((size_t)depth, (size_t)requests, idle_millis);
    }
    must(hr_resync(&client, NULL, 0, NULL));
    hr_close(&client);
    return 0;
}
