/* Shared memory: the file with the two rings, and how each side sleeps and wakes the other. */
#ifndef HEADROOM_SHM_H
#define HEADROOM_SHM_H

#include "internal.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ring.h"

enum { CONTROLLER_WORD = 0, CLIENT_WORD = 128, FIRST_RING = 256 };
enum { MIN_RING_BYTES = 4096, MAX_RING_BYTES = 1 << 24, MIN_PAGE_BYTES = 4096 };

/* The bits of a sleep word: what its side is to be woken for. */
enum { AWAKE = 0, FOR_BYTES = 1, FOR_ROOM = 2 };

/* Each prompt reply earns a longer spin. A client that slept at every hiccup would be put on the controller's core. */
enum { SPIN_NANOS = 100000, EARNED_NANOS = 1000, MOST_EARNED_NANOS = 1900000 };
enum { PAUSE_NANOS = 10000, PAUSES_PER_CLOCK_READ = 64, MAX_WAKE_UP_READS = 64 };

static inline size_t shm_file_bytes(size_t ring_bytes) { return FIRST_RING + 2 * (ring_bytes + RING_TRAILER_BYTES); }

static inline uint32_t *shm_word(const hr_client *client, size_t offset) { return (void *)(client->shm.file + offset); }

static inline int shm_is_mapped(const hr_client *client) { return client->shm.file != NULL; }

static inline void shm_unmap(hr_client *client) {
    if (shm_is_mapped(client)) {
        munmap(client->shm.file, shm_file_bytes(client->shm.requests.capacity));
    }
    client->shm.file = NULL;
}

static inline int shm_map_descriptor(hr_client *client, int fd, const char *path, size_t ring_bytes) {
    struct stat status = {0};
    size_t size = shm_file_bytes(ring_bytes);
    if (fstat(fd, &status) < 0 || !S_ISREG(status.st_mode) || status.st_size != (off_t)size) {
        return hr_fail(client, HR_E_PROTOCOL, "the shared memory %.120s has %lld bytes, and not %zu; check the address",
                       path, (long long)status.st_size, size);
    }
    uint8_t *file = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (file == MAP_FAILED) {
        return hr_fail(client, HR_E_LOST, "cannot map %.120s (%s); leave \"shm:\" out to use the socket", path,
                       strerror(errno));
    }
    client->shm.file = file;
    client->shm.requests = (hr_ring){.bytes = file + FIRST_RING, .capacity = ring_bytes};
    client->shm.replies = (hr_ring){.bytes = file + FIRST_RING + ring_bytes + RING_TRAILER_BYTES, .capacity = ring_bytes};
    /* A write that changes nothing, so that no request waits for a page fault. */
    for (size_t at = 0; at < size; at += MIN_PAGE_BYTES) {
        (void)FETCH_AND((volatile uint32_t *)shm_word(client, at), UINT32_MAX);
    }
    return HR_OK;
}

/* Maps the file that a Rings names. */
static inline int shm_map(hr_client *client, hr_text name, uint32_t ring_bytes) {
    char path[HR_MAX_PATH_BYTES];
    if (ring_bytes < MIN_RING_BYTES || ring_bytes > MAX_RING_BYTES || (ring_bytes & (ring_bytes - 1)) != 0) {
        return hr_fail(client, HR_E_PROTOCOL,
                       "%s offers rings of %lu bytes, not a power of two from %d to %d; check the address",
                       hr_address(client), (unsigned long)ring_bytes, MIN_RING_BYTES, MAX_RING_BYTES);
    }
    if (name.length == 0 || name.length > HR_MAX_NAME_BYTES || memchr(name.bytes, '/', name.length) != NULL ||
        memchr(name.bytes, 0, name.length) != NULL) {
        return hr_fail(client, HR_E_PROTOCOL, "%s offers \"%.*s\", which is no name of a file; check the address",
                       hr_address(client), name.length < 60 ? name.length : 60, name.bytes);
    }
    if (!hr_path_beside(hr_shm_socket(hr_address(client)), name, path)) {
        return hr_fail(client, HR_E_LOST, "the links of %s make a path of over %d bytes; give the socket's real path",
                       hr_address(client), HR_MAX_PATH_BYTES - 1);
    }
    int fd = open(path, O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NOCTTY | O_NONBLOCK);
    if (fd < 0) {
        return hr_fail(client, HR_E_LOST,
                       "cannot open %.120s (%s); get access to the socket's folder, or leave \"shm:\" out", path,
                       strerror(errno));
    }
    int result = shm_map_descriptor(client, fd, path, ring_bytes);
    close(fd);
    return result;
}

/* The controller reads this word after each of its writes, so a needless store would cost both sides a cache miss. */
static inline int shm_set_word(const hr_client *client, uint32_t word) {
    int changes = LOAD_ACQUIRE(shm_word(client, CLIENT_WORD)) != word;
    if (changes) {
        STORE_RELEASE(shm_word(client, CLIENT_WORD), word);
    }
    return changes;
}

/* The fence pairs with that of shm_arm on the other side: either we see its word, or it sees our change to the ring. */
static inline int shm_wake_controller(hr_client *client, uint32_t bits) {
    uint32_t *word = shm_word(client, CONTROLLER_WORD);
    FULL_FENCE();
    if ((LOAD_ACQUIRE(word) & bits) == 0 || FETCH_AND(word, AWAKE) == AWAKE) {
        return HR_OK;
    }
    /* A full socket wakes it anyway, and the reading reports a closed one. */
    return send(client->fd, "", 1, MSG_NOSIGNAL) == 1 || hr_would_block() || hr_peer_has_gone() ? HR_OK
                                                                                                 : hr_lose(client, errno);
}

/* Asks to be woken for a reply, and for room if bytes are waiting. Look at the rings again before sleeping. */
static inline int shm_arm(const hr_client *client, size_t unsent) {
    int changed = shm_set_word(client, unsent > 0 ? FOR_BYTES | FOR_ROOM : FOR_BYTES);
    FULL_FENCE();
    return changed;
}

static inline int shm_is_ready(const hr_client *client, size_t unsent) {
    return ring_is_readable(&client->shm.replies) || (unsent > 0 && ring_is_writable(&client->shm.requests, unsent));
}

/*
 * For a caller that is about to poll, perhaps without a 0 from hr_receive: whether there is work that no wake-up will
 * announce. A reply counts only once, so that a loop which flushes while hr_events has POLLOUT comes to an end.
 */
static inline int shm_must_not_sleep(const hr_client *client, size_t unsent) {
    if (unsent > 0 && shm_is_ready(client, unsent)) {
        return 1;
    }
    return (shm_arm(client, unsent) || unsent > 0) && shm_is_ready(client, unsent);
}

static inline int shm_reject(hr_client *client, const char *name, const hr_ring *ring) {
    hr_close(client);
    return hr_fail(client, HR_E_PROTOCOL, "the %s ring of %s is damaged: it has %s %lld at byte %llu; connect again", name,
                   hr_address(client), ring->damage, (long long)ring->damage_value,
                   (unsigned long long)ring->position);
}

/* Sets `count` to the bytes that there was room for. */
static inline int shm_write(hr_client *client, const uint8_t *bytes, size_t *count) {
    hr_ring *ring = &client->shm.requests;
    size_t written = 0;
    for (size_t more = 1; written < *count && more > 0; written += more) {
        more = ring_write(ring, bytes + written, *count - written);
    }
    *count = written;
    if (ring->damage != NULL) {
        return shm_reject(client, "request", ring);
    }
    return written > 0 ? shm_wake_controller(client, FOR_BYTES | FOR_ROOM) : HR_OK;
}

static inline void shm_pause(void) {
#if HAS_ATOMICS && (defined __x86_64__ || defined __i386__)
    __builtin_ia32_pause();
#elif HAS_ATOMICS && (defined __aarch64__ || (defined __ARM_ARCH && __ARM_ARCH >= 7))
    __asm__ __volatile__("yield");
#endif
}

/* Returns 1 as soon as the rings are ready. A prompt reply comes before the first look at the clock. */
static inline int shm_spin(hr_client *client, size_t unsent, int may_wait) {
    int32_t earned = client->shm.earned_nanos;
    int64_t nanos = may_wait ? SPIN_NANOS + earned : PAUSE_NANOS, start = 0, spent = 0;
    int64_t pause = earned < PAUSE_NANOS ? earned : PAUSE_NANOS;
    client->shm.earned_nanos = 0;
    for (unsigned spins = 1; !shm_is_ready(client, unsent); spins++) {
        if (spent >= nanos) {
            return 0;
        }
        if (spent < pause) {
            shm_pause();
        } else {
            sched_yield(); /* the controller may need this core, above all after a wake-up */
        }
        if (spent >= pause || spins % PAUSES_PER_CLOCK_READ == 0) {
            int64_t now = hr_now_nanos();
            start = start == 0 ? now : start;
            spent = now - start;
        }
    }
    if (spent < SPIN_NANOS) {
        client->shm.earned_nanos = earned < MOST_EARNED_NANOS ? earned + EARNED_NANOS : earned;
    }
    return 1;
}

/* Returns 1 if the rings are ready. After 0 the socket is empty, and turns readable when they are. */
static inline int shm_prepare_to_sleep(hr_client *client, size_t unsent) {
    uint8_t wake_ups[64];
    ssize_t count = 1;
    for (int reads = 0; count > 0 && reads < MAX_WAKE_UP_READS; reads++) {
        count = recv(client->fd, wake_ups, sizeof wake_ups, 0);
    }
    if (count == 0 || (count < 0 && !hr_would_block())) {
        /* Its last fault may say why it has gone. */
        return ring_is_readable(&client->shm.replies) ? 1 : hr_lose(client, count == 0 || hr_peer_has_gone() ? 0 : errno);
    }
    shm_arm(client, unsent);
    return shm_is_ready(client, unsent);
}

/* Sets `count` to the bytes read. Returns HR_OK only if the caller may now poll the socket, else HR_AGAIN or an error. */
static inline int shm_read(hr_client *client, uint8_t *bytes, size_t *count, size_t unsent, int may_wait) {
    hr_ring *ring = &client->shm.replies;
    size_t room = *count;
    int ready;
    *count = 0;
    if (client->in_flight > 0) {
        shm_set_word(client, AWAKE);
        ready = shm_spin(client, unsent, may_wait);
    } else {
        ready = shm_is_ready(client, unsent);
    }
    if (!ready && (ready = shm_prepare_to_sleep(client, unsent)) <= 0) {
        return ready;
    }
    shm_set_word(client, AWAKE);
    *count = ring_read(ring, bytes, room);
    if (ring->damage != NULL) {
        return shm_reject(client, "reply", ring);
    }
    return shm_wake_controller(client, FOR_ROOM) < 0 ? HR_E_LOST : HR_AGAIN;
}

#endif
