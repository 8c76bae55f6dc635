/* A control plane in small: it starts with no calls, admits one and releases it. */
#include <stdio.h>
#include <stdlib.h>

#include "headroom.h"

static hr_client client;
static uint8_t send_buffer[HR_MAX_FRAME], receive_buffer[HR_MAX_FRAME];

/* With one address, a real one would connect again, find its ids again, and repeat the request. */
static void must(int result) {
    if (result < 0) {
        fprintf(stderr, "example: %s\n", hr_error_text(&client));
        exit(1);
    }
}

/* The first class of link 0, which any controller has. */
static hr_hop first_hop(void) {
    hr_reply reply;
    hr_class_state state = {0, 0, 0};
    must(hr_exchange(&client, &(hr_request){.type = HR_GET_LINK, .link = 0}, &reply));
    hr_next_class(&reply, &state);
    return (hr_hop){.link = 0, .traffic_class = state.traffic_class};
}

int main(int argc, char **argv) {
    if (argc == 3 || argc > 4 || (argc > 1 && argv[1][0] == '-')) {
        fprintf(stderr, "Usage: example [PORT|IP:PORT|SOCKET|shm:SOCKET[,...] [LINK CLASS]]\n");
        return 2;
    }
    hr_options options = {.address = argc > 1 ? argv[1] : "7931",
                          .owner = "example",
                          .send_buffer = send_buffer,
                          .send_size = sizeof send_buffer,
                          .receive_buffer = receive_buffer,
                          .receive_size = sizeof receive_buffer};
    must(hr_init_version(&client, &options, 2));
    must(hr_connect(&client));

    hr_path path = {.hop_count = 1};
    if (argc == 4) {
        must(hr_find(&client, HR_LINK_NAMES, argv[2], &path.hops[0].link));
        must(hr_find(&client, HR_CLASS_NAMES, argv[3], &path.hops[0].traffic_class));
    } else {
        path.hops[0] = first_hop();
    }

    /* Declare the calls that outlived the last run; here none did. */
    uint32_t stale;
    must(hr_resync(&client, NULL, 0, &stale));
    printf("resynced: %lu stale calls dropped\n", (unsigned long)stale);

    hr_answer answer;
    must(hr_admit(&client, 1, &path, &answer));
    if (!hr_granted(answer)) {
        printf("call 1: refused, %s (cause %d)\n", hr_outcome_name(answer.outcome), answer.cause);
    } else {
        printf("call 1: %s\n", hr_outcome_name(answer.outcome));
        must(hr_release(&client, 1, &answer));
        printf("call 1: %s\n", hr_outcome_name(answer.outcome));
    }
    hr_close(&client);
    return 0;
}
