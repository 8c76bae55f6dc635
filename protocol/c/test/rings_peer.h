/* A controller's side of shared memory, for a test to steer. It works in the current folder, with the smallest rings. */
#include <poll.h>
#include <sys/un.h>

#include "check.h"
#include "shm.h"

#define SOCKET "peer.socket"
#define RINGS "peer.rings"

enum { RING_BYTES = MIN_RING_BYTES, ANSWER_BYTES = 27, RELEASE_BYTES = 28 };

typedef struct rings_peer {
    int socket;
    hr_ring requests, replies;
    uint32_t *own_word, *client_word;
} rings_peer;

static inline int listen_at(const char *path) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    strcpy(address.sun_path, path);
    unlink(path);
    int fd = socket(AF_UNIX, SOCK_STREAM, 0);
    CHECK(bind(fd, (struct sockaddr *)&address, sizeof address) == 0 && listen(fd, 1) == 0);
    return fd;
}

static inline void make_file(const char *path, size_t size) {
    unlink(path);
    int fd = open(path, O_RDWR | O_CREAT, 0600);
    CHECK(write(fd, &(uint32_t){FOR_BYTES}, 4) == 4 && ftruncate(fd, (off_t)size) == 0 && close(fd) == 0);
}

static inline void put_number(uint8_t *at, uint64_t value, int bytes) {
    for (; bytes > 0; bytes--, value >>= 8) {
        *at++ = (uint8_t)value;
    }
}

/* Takes a client's OpenRings, and returns the socket. */
static inline int accept_client(int listener) {
    uint8_t heard[64], expected[HR_MIN_FRAME];
    int fd = accept(listener, NULL, NULL);
    parse_hex("14000000 0800 1800 5248 0200 0000000000000000", expected);
    CHECK(read(fd, heard, sizeof heard) == sizeof expected && memcmp(heard, expected, sizeof expected) == 0);
    return fd;
}

static inline void offer_rings(int fd, uint32_t ring_bytes, const char *name, size_t name_bytes) {
    uint8_t frame[512];
    size_t length = parse_hex("00000000 0c00 6e00 5248 0200 0000000000000000 00000000 0000", frame) + name_bytes;
    put_number(frame, length, 4);
    put_number(frame + 20, ring_bytes, 4);
    put_number(frame + 24, name_bytes, 2);
    memcpy(frame + 26, name, name_bytes);
    CHECK(write(fd, frame, length) == (ssize_t)length);
}

/* It shares the client's mapping, since the thread sanitizer knows memory by its address. */
static inline rings_peer start_with_rings(hr_client *client, int listener) {
    hr_reply none;
    make_file(RINGS, shm_file_bytes(RING_BYTES));
    CHECK(hr_start(client) == HR_OK);
    int fd = accept_client(listener);
    offer_rings(fd, RING_BYTES, RINGS, strlen(RINGS));
    CHECK(hr_receive(client, &none) == 0 && unlink(RINGS) == 0);
    uint8_t *file = client->shm.file;
    return (rings_peer){fd,
                        {.bytes = file + 256, .capacity = RING_BYTES},
                        {.bytes = file + 1024 + RING_BYTES, .capacity = RING_BYTES},
                        (void *)file,
                        (void *)(file + 128)};
}

static inline void wake_client(const rings_peer *peer, uint32_t bits) {
    FULL_FENCE();
    if ((LOAD_ACQUIRE(peer->client_word) & bits) != 0 && FETCH_AND(peer->client_word, AWAKE) != AWAKE) {
        send(peer->socket, "", 1, MSG_DONTWAIT | MSG_NOSIGNAL);
    }
}

static inline size_t peer_read(rings_peer *peer, uint8_t *bytes, size_t room) {
    size_t count = ring_read(&peer->requests, bytes, room);
    CHECK(peer->requests.damage == NULL);
    if (count > 0) {
        wake_client(peer, FOR_ROOM);
    }
    return count;
}

static inline size_t peer_write(rings_peer *peer, const uint8_t *bytes, size_t count) {
    count = ring_write(&peer->replies, bytes, count);
    CHECK(peer->replies.damage == NULL);
    if (count > 0) {
        wake_client(peer, FOR_BYTES);
    }
    return count;
}
