/* What the tests share. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "headroom.h"

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))
/* For a call that fills in `answer`. */
#define GIVES(call, expected) CHECK((call) == HR_OK && answer.outcome == (expected))
#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef struct test_client {
    hr_client client;
    uint8_t send_buffer[HR_MAX_FRAME], receive_buffer[HR_MAX_FRAME];
} test_client;

static inline int init(test_client *it, const char *address, const char *owner, int timeout_millis) {
    hr_options options = {address, owner, timeout_millis, it->send_buffer, HR_MAX_FRAME, it->receive_buffer, HR_MAX_FRAME};
    return hr_init_version(&it->client, &options, 2);
}

/* Makes a client that is set up and not connected into one of source that knows only version 1. */
static inline int init_again_as_version_one(test_client *it) {
    hr_options options = it->client.options;
    return hr_init(&it->client, &options);
}

static inline hr_path token_bucket(uint32_t max_packet_bytes) {
    return (hr_path){.hop_count = 1,
                     .hops = {{0, HR_SIGNALLED}},
                     .descriptor = {.category = HR_TOKEN_BUCKET,
                                    .peak = 250000,
                                    .sustained = 125000,
                                    .burst = 1696,
                                    .max_packet_bytes = max_packet_bytes}};
}

static inline int says(hr_text text, const char *words) {
    return text.length == strlen(words) && memcmp(text.bytes, words, text.length) == 0;
}

/* Skips spaces, and returns the number of bytes. */
static inline size_t parse_hex(const char *hex, uint8_t *bytes) {
    size_t count = 0;
    for (int used = 0; sscanf(hex, " %2hhx%n", &bytes[count], &used) == 1; hex += used) {
        count++;
    }
    return count;
}
