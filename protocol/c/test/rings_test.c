/* The rings against those of a real controller, whose address is the argument. It stops once it has one call. */
#include <poll.h>

#include "check.h"

enum { LAPS = 4, LONGEST_RECORD = 112, ANSWER_RECORD = 40, PATIENCE_MILLIS = 20000 };

static test_client it;
static hr_client *const client = &it.client;
static const hr_ring *const requests = &it.client.shm.requests, *const replies = &it.client.shm.replies;
static hr_answer answer;

/* Each path is refused by its last link, whose id the answer repeats. */
static hr_path path_of(uint64_t number) {
    hr_path path = {.hop_count = (uint16_t)(1 + number * 7 % 5)};
    path.hops[path.hop_count - 1].link = (uint16_t)(1000 + number % 50000);
    return path;
}

static int answers(hr_answer got, uint64_t number) {
    return got.outcome == HR_UNKNOWN_LINK && got.link == 1000 + number % 50000;
}

static void both_rings_wrap_with_padding(void) {
    int padded_requests = 0, padded_replies = 0;
    for (uint64_t number = 0; replies->position < LAPS * replies->capacity; number++) {
        uint64_t tail = requests->position, head = replies->position;
        hr_path path = path_of(number);
        uint8_t frame[LONGEST_RECORD];
        int length = hr_encode_version(&(hr_request){.type = HR_ASK, .path = &path}, 2, frame, sizeof frame);
        CHECK(hr_ask(client, &path, &answer) == HR_OK && answers(answer, number));
        padded_requests += requests->position - tail > (uint64_t)(8 + length + 7) / 8 * 8;
        padded_replies += replies->position - head > ANSWER_RECORD;
    }
    CHECK(padded_requests > 0 && padded_replies > 0);
}

/* More is sent than both rings and the controller hold, before any is read. The loop waits as one with epoll would. */
static void full_rings_drain_in_order(void) {
    enum { REQUESTS = 20000 };
    static uint8_t send_buffer[REQUESTS * 64];
    hr_options options = client->options;
    hr_close(client);
    options.send_buffer = send_buffer;
    options.send_size = sizeof send_buffer;
    CHECK(hr_init_version(client, &options, 2) == HR_OK && hr_connect(client) == HR_OK);
    for (uint64_t number = 0; number < REQUESTS; number++) {
        hr_path path = path_of(number);
        CHECK(hr_send(client, &(hr_request){.type = HR_ASK, .request_id = number, .path = &path}) == HR_OK);
    }
    /* Until the controller has stopped reading, or seems to have. */
    for (uint64_t tail = 0; tail != requests->position; poll(NULL, 0, 20)) {
        tail = requests->position;
        CHECK(hr_flush(client) == HR_OK && client->send_end > 0);
    }
    for (uint64_t number = 0; number < REQUESTS;) {
        hr_reply reply;
        CHECK(poll(&(struct pollfd){hr_fd(client), POLLIN, 0}, 1, PATIENCE_MILLIS) == 1);
        for (int result; (result = hr_receive(client, &reply)) != 0; number++) {
            CHECK(result == 1 && reply.request_id == number && answers(reply.as.answer, number));
        }
    }
}

static void ignore(void *context, const hr_notice *notice) { (void)context, (void)notice; }

static void the_controllers_end_wakes_a_sleeping_client(void) {
    CHECK(hr_subscribe(client, ignore, NULL) == HR_OK);
    int result = hr_admit(client, 1, &(hr_path){.hop_count = 1}, &answer);
    CHECK(result == HR_E_LOST || (result == HR_OK && hr_wait_notices(client, PATIENCE_MILLIS) == HR_E_LOST));
    CHECK(hr_fd(client) == -1 && client->shm.file == NULL);
}

int main(int argc, char **argv) {
    CHECK(argc == 2 && init(&it, argv[1], "switch", PATIENCE_MILLIS) == HR_OK && hr_connect(client) == HR_OK);
    both_rings_wrap_with_padding();
    full_rings_drain_in_order();
    the_controllers_end_wakes_a_sleeping_client();
    return 0;
}
