/* A target for libFuzzer: a controller's bytes, to the C codec, as the content of a ring, and to the client over a socket. */
#include "internal.h"

#include <stdlib.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

#include "ring.h"

#define ADDRESS "./peer.socket"

/* No more than a socket takes without a reader. */
enum { MAX_INPUT_BYTES = 65536 };

/* The ways in which call_once uses the client. */
enum { CHOICES = 7 };

/* An empty page under the request id of hr_subscribe, which the samples lack and mutation seldom finds. */
static const uint8_t SUBSCRIBED[34] = {34, 0, 0, 0, 18, 0, 109, 0, 0x52, 0x48, 2, 0, 255, 255, 255, 255, 255, 255, 255, 255};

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
    hr_request request = {.type = HR_ADMIT, .call_id = call->call_id, .path = &call->path, .call_text = call->call_text};
    for (int version = HR_VERSION; version <= HR_NEWEST_VERSION; version++) {
        require(hr_encode_version(&request, version, buffer, size) <= (int)size);
    }
    free(buffer);
}

static void walk(hr_reply *reply) {
    hr_name name;
    hr_class_state state;
    hr_live_call call;
    hr_notice notice;
    while (hr_next_notice(reply, &notice)) {
        require(hr_reason_name(notice.reason) != NULL && notice.call_text.length <= HR_MAX_CALL_TEXT);
        touch(notice.call_text);
    }
    while (hr_next_name(reply, &name)) {
        touch(name.name);
    }
    while (hr_next_class(reply, &state)) {
    }
    while (hr_next_call(reply, &call)) {
        require(call.path.hop_count <= HR_MAX_HOPS && call.call_text.length <= HR_MAX_CALL_TEXT);
        touch(call.call_text);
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

/* The input is this side's position, the other side's counter, and what lies in the ring from that position on. */
static void use_as_ring(const uint8_t *bytes, size_t count) {
    enum { CAPACITY = 4096, ROOM = 100 };
    uint16_t counters[2];
    if (count < sizeof counters) {
        return;
    }
    memcpy(counters, bytes, sizeof counters);
    uint8_t *memory = calloc(1, CAPACITY + RING_TRAILER_BYTES), *copy = malloc(ROOM);
    hr_ring reader = {.bytes = memory, .capacity = CAPACITY, .position = counters[0] & ~7u}, writer = reader;
    for (size_t at = 0; at < count - sizeof counters; at++) {
        memory[(reader.position + at) % CAPACITY] = bytes[sizeof counters + at];
    }
    *ring_counter(&reader, RING_TAIL) = counters[1];
    for (size_t total = 0, more; (more = ring_read(&reader, copy, ROOM)) > 0; total += more) {
        require(more <= ROOM && total <= 2 * CAPACITY);
        require(RECORD_HEADER_BYTES + reader.record_bytes <= ring_bytes_to_end(&reader));
    }
    writer.known_head = writer.position < CAPACITY ? 0 : writer.position - CAPACITY;
    *ring_counter(&writer, RING_HEAD) = counters[1];
    while (ring_write(&writer, bytes, count) > 0) {
        require(writer.position - writer.known_head < CAPACITY);
    }
    free(memory);
    free(copy);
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

/* It does what a handler should not: it reads, and now and then it hangs up. */
static void take_notice(void *client, const hr_notice *notice) {
    hr_reply reply;
    require(notice->number > 0 && hr_receive(client, &reply) == HR_E_BUSY);
    touch(notice->call_text);
    if (notice->call_id == 0) {
        hr_close(client);
    }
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
    } else if (choice == 4 && hr_ack_notices(client, 1) != HR_E_VERSION) {
        return;
    } else if (choice == 5 && hr_wait_notices(client, -1) > 0) {
        return;
    } else if (hr_send(client, &status) == HR_OK && hr_receive(client, &reply) == 1) {
        walk(&reply);
    }
}

static void say(int peer, const uint8_t *bytes, size_t count) { require(write(peer, bytes, count) == (ssize_t)count); }

/* The peer has sent all before the client reads, so nothing waits, and the client must end up disconnected. */
static void converse(const uint8_t *bytes, size_t count, size_t choice, int subscribes) {
    static uint8_t send_buffer[HR_MAX_FRAME], receive_buffer[HR_MAX_FRAME];
    hr_options options = {ADDRESS, "a", 0, send_buffer, sizeof send_buffer, receive_buffer, sizeof receive_buffer};
    hr_client client;
    int listening = listener();
    require(hr_init_version(&client, &options, HR_NEWEST_VERSION) == HR_OK && hr_start(&client) == HR_OK);
    require(hr_subscribe(&client, subscribes ? take_notice : NULL, &client) == HR_OK);
    int peer = accept(listening, NULL, NULL);
    hr_reply first;
    int length = hr_decode(bytes, count, &first);
    size_t head = length > 0 ? (size_t)length : 0;
    say(peer, bytes, head);
    say(peer, SUBSCRIBED, subscribes && count % 4 != 0 ? sizeof SUBSCRIBED : 0);
    say(peer, bytes + head, count - head);
    require(shutdown(peer, SHUT_WR) == 0);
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
    use_as_ring(bytes, count);
    for (size_t choice = 0; choice < CHOICES && count <= MAX_INPUT_BYTES; choice++) {
        converse(bytes, count, choice, 0);
        converse(bytes, count, choice, 1);
    }
    return 0;
}
