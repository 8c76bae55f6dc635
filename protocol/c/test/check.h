/* What the tests share. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "headroom.h"

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))
#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef struct test_client {
    hr_client client;
    uint8_t send_buffer[HR_MAX_FRAME], receive_buffer[HR_MAX_FRAME];
} test_client;

static inline int init(test_client *it, const char *address, const char *owner, int timeout_millis) {
    hr_options options = {address, owner, timeout_millis, it->send_buffer, HR_MAX_FRAME, it->receive_buffer, HR_MAX_FRAME};
    return hr_init(&it->client, &options);
}

/* Skips spaces, and returns the number of bytes. */
static inline size_t parse_hex(const char *hex, uint8_t *bytes) {
    size_t count = 0;
    for (int used = 0; sscanf(hex, " %2hhx%n", &bytes[count], &used) == 1; hex += used) {
        count++;
    }
    return count;
}
