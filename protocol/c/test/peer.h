/* A client, and a peer of the test's own that says only what it is told to. */
#include <arpa/inet.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "check.h"

#define WELCOME_1 "1a000000 0e00 6500 5248 0100 0100000000000000 0100 01000000"
#define WELCOME_2 "1b000000 0f00 6500 5248 0200 0100000000000000 0200 01000000 00"

enum { HELLO_BYTES = 37 };

static test_client it;
static hr_client *const client = &it.client;
static const hr_path path = {.hop_count = 1};
static char address[32];
static int listener;

/* Nothing answers there until `listen`. */
static inline void bind_to_loopback(void) {
    struct sockaddr_in own = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof own;
    listener = socket(AF_INET, SOCK_STREAM, 0);
    CHECK(setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0);
    CHECK(bind(listener, (struct sockaddr *)&own, size) == 0);
    CHECK(getsockname(listener, (struct sockaddr *)&own, &size) == 0);
    snprintf(address, sizeof address, "localhost:%d", ntohs(own.sin_port));
}

static inline void say(int peer, const char *hex) {
    uint8_t bytes[128];
    size_t length = parse_hex(hex, bytes);
    CHECK(write(peer, bytes, length) == (ssize_t)length);
}

static inline void await_client(void) { CHECK(poll(&(struct pollfd){hr_fd(client), hr_events(client), 0}, 1, 20000) == 1); }

static inline int next_result(hr_reply *reply) {
    int result;
    while ((result = hr_receive(client, reply)) == 0) {
        await_client();
    }
    return result;
}

/* Connects the client, which is set up, and returns the peer's end. */
static inline int peer_that_says(const char *welcome) {
    hr_reply reply;
    CHECK(hr_start(client) == HR_OK);
    int peer = accept(listener, NULL, NULL);
    say(peer, welcome);
    CHECK(next_result(&reply) == 1 && reply.type == HR_REPLY_WELCOME);
    return peer;
}

static inline void hung_up_after_the_hello_and(int peer, ssize_t further_bytes) {
    uint8_t bytes[256];
    CHECK(recv(peer, bytes, sizeof bytes, MSG_WAITALL) == HELLO_BYTES + further_bytes);
    close(peer);
}
