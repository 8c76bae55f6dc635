/* A target for libFuzzer: a controller's bytes, to the C codec and then to the client over a socket of its own. */
#include "internal.h"

#include <stdlib.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

#define ADDRESS "./peer.socket"

/* No more than a socket takes without a reader. */
enum { MAX_INPUT_BYTES = 65536 };

static const hr_path ONE_HOP = {.hop_count = 1};

static void require(int condition) {
    if (!condition) {
        abort();
    }
}

/* Reads every byte, so that the sanitiser sees a text that runs past its frame. */
static void touch(hr_text text) {
    static volatile char last;
    for (size_t at = 0; at < text.length; at++) {
        last = text.bytes[at];
    }
    (void)last;
}

/* Into a buffer of exactly this size, which may be too small. */
static void encode(const hr_live_call *call, size_t size) {
    uint8_t *buffer = malloc(size);
    hr_request request = {.type = HR_ADMIT, .call_id = call->call_id, .path = &call->path};
    for (int version = HR_VERSION; version <= HR_NEWEST_VERSION; version++) {
        require(hr_encode_version(&request, version, buffer, size) <= (int)size);
    }
    free(buffer);
}

static void walk(hr_reply *reply) {
    hr_name name;
    hr_class_state state;
    hr_live_call call;
    while (hr_next_name(reply, &name)) {
        touch(name.name);
    }
    while (hr_next_class(reply, &state)) {
    }
    while (hr_next_call(reply, &call)) {
        require(call.path.hop_count <= HR_MAX_HOPS);
        encode(&call, 1 + call.call_id % 256);
    }
    if (reply->type == HR_REPLY_FAULT) {
        touch(reply->as.fault.message);
    } else if (reply->type == HR_REPLY_STATUS) {
        touch(reply->as.status.tables_file);
    } else if (reply->type == HR_REPLY_ANSWER) {
        require(hr_outcome_name(reply->as.answer.outcome) != NULL);
    }
}

/* Each frame is decoded again from a copy that ends where it does. */
static void decode_all(const uint8_t *bytes, size_t count) {
    hr_reply reply;
    for (int length; (length = hr_decode(bytes, count, &reply)) > 0; bytes += length, count -= (size_t)length) {
        uint8_t *frame = memcpy(malloc((size_t)length), bytes, (size_t)length);
        require(hr_decode(frame, (size_t)length, &reply) == length);
        walk(&reply);
        free(frame);
    }
}

static int listener(void) {
    static int fd = -1;
    if (fd < 0) {
        struct sockaddr_un address = {.sun_family = AF_UNIX, .sun_path = ADDRESS};
        unlink(ADDRESS);
        fd = socket(AF_UNIX, SOCK_STREAM, 0);
        require(bind(fd, (struct sockaddr *)&address, sizeof address) == 0 && listen(fd, 1) == 0);
    }
    return fd;
}

static void call_once(hr_client *client, size_t choice) {
    hr_reply reply;
    hr_answer answer;
    uint16_t id;
    hr_declared calls[] = {{.call_id = 1, .path = ONE_HOP}, {.call_id = 2, .path = ONE_HOP}};
    hr_request status = {.type = HR_GET_STATUS};
    if (choice == 0) {
        hr_find(client, HR_CLASS_NAMES, "large", &id);
    } else if (choice == 1) {
        hr_admit(client, 1, &ONE_HOP, &answer);
    } else if (choice == 2) {
        hr_resync(client, calls, 2, NULL);
    } else if (choice == 3 && hr_exchange(client, &status, &reply) == HR_OK) {
        walk(&reply);
    } else if (hr_send(client, &status) == HR_OK && hr_receive(client, &reply) == 1) {
        walk(&reply);
    }
}

/* The peer has sent all before the client reads, so nothing waits, and the client must end up disconnected. */
static void converse(const uint8_t *bytes, size_t count, size_t choice) {
    static uint8_t send_buffer[HR_MAX_FRAME], receive_buffer[HR_MAX_FRAME];
    hr_options options = {ADDRESS, "a", 0, send_buffer, sizeof send_buffer, receive_buffer, sizeof receive_buffer};
    hr_client client;
    int listening = listener();
    require(hr_init_version(&client, &options, HR_NEWEST_VERSION) == HR_OK && hr_start(&client) == HR_OK);
    int peer = accept(listening, NULL, NULL);
    require(write(peer, bytes, count) == (ssize_t)count && shutdown(peer, SHUT_WR) == 0);
    for (size_t steps = 0; hr_fd(&client) >= 0; steps++) {
        hr_reply reply;
        require(steps <= count + 1);
        if (hr_in_flight(&client) == 0) {
            call_once(&client, choice);
        } else if (hr_receive(&client, &reply) == 1) {
            walk(&reply);
        }
    }
    require(strlen(hr_error_text(&client)) > 0);
    close(peer);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
    decode_all(bytes, count);
    for (size_t choice = 0; choice < 5 && count <= MAX_INPUT_BYTES; choice++) {
        converse(bytes, count, choice);
    }
    return 0;
}
