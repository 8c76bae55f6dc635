/*
 * A stream of bytes from one writer to one reader, laid out as Agrona's OneToOneRingBuffer: see docs/protocol.md.
 * Each side keeps its own position, and checks whatever it loads of the other's.
 */
#ifndef HEADROOM_RING_H
#define HEADROOM_RING_H

#include <string.h>

#include "headroom.h"

#if defined __GCC_ATOMIC_LLONG_LOCK_FREE && __GCC_ATOMIC_LLONG_LOCK_FREE == 2
#define HAS_ATOMICS 1
#define LOAD_ACQUIRE(at) __atomic_load_n(at, __ATOMIC_ACQUIRE)
#define STORE_RELEASE(at, value) __atomic_store_n(at, value, __ATOMIC_RELEASE)
#define FETCH_AND(at, mask) __atomic_fetch_and(at, mask, __ATOMIC_SEQ_CST)
#define FULL_FENCE() __atomic_thread_fence(__ATOMIC_SEQ_CST)
#else
/* These never run, since hr_init then refuses shared memory. They let the client for sockets compile. */
#define HAS_ATOMICS 0
#define LOAD_ACQUIRE(at) (*(at))
#define STORE_RELEASE(at, value) (*(at) = (value))
#define FETCH_AND(at, mask) (*(at) &= (mask))
#define FULL_FENCE() ((void)0)
#endif

enum { RING_TAIL = 128, RING_HEAD = 384, RING_TRAILER_BYTES = 768 };
enum { RECORD_HEADER_BYTES = 8, RECORD_OF_BYTES = 1, RECORD_OF_PADDING = -1 };

static inline uint64_t *ring_counter(const hr_ring *ring, size_t offset) {
    return (void *)(ring->bytes + ring->capacity + offset);
}

/* The length and the type of the record at the side's position. */
static inline int32_t *ring_header(const hr_ring *ring) {
    return (void *)(ring->bytes + (ring->position & (ring->capacity - 1)));
}

static inline size_t ring_bytes_to_end(const hr_ring *ring) {
    return ring->capacity - (size_t)(ring->position & (ring->capacity - 1));
}

static inline size_t record_size(size_t count) { return (RECORD_HEADER_BYTES + count + 7) & ~(size_t)7; }

static inline size_t ring_damaged(hr_ring *ring, const char *what, int64_t value) {
    ring->damage = what;
    ring->damage_value = value;
    return 0;
}

/* How many of these bytes go in one record. */
static inline size_t ring_portion(const hr_ring *ring, size_t count) {
    return count < ring->capacity / 8 ? count : ring->capacity / 8;
}

/* The record needs room for any padding before it, and for the empty header after it. */
static inline int ring_fits(const hr_ring *ring, size_t count, uint64_t head) {
    size_t size = record_size(ring_portion(ring, count)), to_end = ring_bytes_to_end(ring);
    return ring->position - head + (size > to_end ? to_end : 0) + size + RECORD_HEADER_BYTES <= ring->capacity;
}

static inline int ring_head_is_sound(const hr_ring *ring, uint64_t head) {
    return head >= ring->known_head && head <= ring->position;
}

/* Whether ring_write would write, or find damage. */
static inline int ring_is_writable(const hr_ring *ring, size_t count) {
    if (ring_fits(ring, count, ring->known_head)) {
        return 1;
    }
    uint64_t head = LOAD_ACQUIRE(ring_counter(ring, RING_HEAD));
    return !ring_head_is_sound(ring, head) || ring_fits(ring, count, head);
}

/* Moves the writer on, and empties the header that the reader will look at next. Returns the header that it has left. */
static inline int32_t *ring_claim(hr_ring *ring, size_t size) {
    int32_t *header = ring_header(ring);
    ring->position += size;
    STORE_RELEASE(ring_counter(ring, RING_TAIL), ring->position);
    memset(ring_header(ring), 0, RECORD_HEADER_BYTES);
    return header;
}

/* Writes one record, and returns how many of the bytes it holds: 0 if the ring is full or damaged. */
static inline size_t ring_write(hr_ring *ring, const uint8_t *bytes, size_t count) {
    if (!ring_fits(ring, count, ring->known_head)) {
        uint64_t head = LOAD_ACQUIRE(ring_counter(ring, RING_HEAD));
        if (!ring_head_is_sound(ring, head)) {
            return ring_damaged(ring, "a head of", (int64_t)head);
        }
        ring->known_head = head;
        if (!ring_fits(ring, count, head)) {
            return 0;
        }
    }
    count = ring_portion(ring, count);
    size_t to_end = ring_bytes_to_end(ring);
    if (record_size(count) > to_end) {
        int32_t *padding = ring_claim(ring, to_end);
        padding[1] = RECORD_OF_PADDING;
        STORE_RELEASE(padding, (int32_t)to_end);
    }
    int32_t *header = ring_claim(ring, record_size(count));
    memcpy(header + 2, bytes, count);
    header[1] = RECORD_OF_BYTES;
    STORE_RELEASE(header, (int32_t)(RECORD_HEADER_BYTES + count));
    return count;
}

/* Whether ring_read would move on, or find damage. */
static inline int ring_is_readable(const hr_ring *ring) {
    return ring->record_bytes > 0 || LOAD_ACQUIRE(ring_header(ring)) > 0;
}

static inline void ring_consume(hr_ring *ring, size_t size) {
    ring->position += size;
    ring->record_bytes = ring->taken_bytes = 0;
    STORE_RELEASE(ring_counter(ring, RING_HEAD), ring->position);
}

/* Checks the header at the reader's position, and returns how many bytes follow it. It skips padding, and returns 0. */
static inline size_t ring_open_record(hr_ring *ring) {
    int32_t length = LOAD_ACQUIRE(ring_header(ring));
    if (length <= 0) {
        return 0;
    }
    int32_t type = ring_header(ring)[1];
    size_t to_end = ring_bytes_to_end(ring), count = (size_t)length - RECORD_HEADER_BYTES;
    /* Once a lap is enough to keep the reader from going round old records for ever. */
    if (to_end == ring->capacity) {
        uint64_t tail = LOAD_ACQUIRE(ring_counter(ring, RING_TAIL));
        if (tail <= ring->position || tail - ring->position > ring->capacity) {
            return ring_damaged(ring, "a tail of", (int64_t)tail);
        }
    }
    if (type == RECORD_OF_PADDING) {
        if ((size_t)length != to_end || to_end == ring->capacity) {
            return ring_damaged(ring, "padding of length", length);
        }
        ring_consume(ring, to_end);
        return 0;
    }
    if (type != RECORD_OF_BYTES) {
        return ring_damaged(ring, "a record of type", type);
    }
    if (length <= RECORD_HEADER_BYTES || count > ring->capacity / 8 || (size_t)length > to_end) {
        return ring_damaged(ring, "a record of length", length);
    }
    return count;
}

/* Copies out of one record, and returns how many bytes: 0 if there are none, or if the ring is damaged. */
static inline size_t ring_read(hr_ring *ring, uint8_t *bytes, size_t room) {
    /* The second look is for the record after padding. */
    for (int looks = 0; ring->record_bytes == 0; looks++) {
        if (looks == 2) {
            return 0;
        }
        ring->record_bytes = ring_open_record(ring);
    }
    size_t left = ring->record_bytes - ring->taken_bytes, count = left < room ? left : room;
    memcpy(bytes, (const uint8_t *)(ring_header(ring) + 2) + ring->taken_bytes, count);
    ring->taken_bytes += count;
    if (count == left) {
        ring_consume(ring, record_size(ring->record_bytes));
    }
    return count;
}

#endif
