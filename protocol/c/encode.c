/* Requests to bytes. */
#include <string.h>

#include "headroom_codec.h"

enum { BODY_OFFSET = 12, HOP_BYTES = 4, DESCRIPTOR_BYTES = 41, MAX_PACKET_BYTES = 4, NO_PRIORITY = 255 };

/* It counts on past the end without writing, so that room is checked once. */
typedef struct writer {
    uint8_t *buffer;
    size_t size, at;
    int version;
} writer;

/* In this form compilers make one store of it. */
static inline void put(writer *out, uint64_t value, size_t bytes) {
    const uint8_t little_endian[] = {(uint8_t)value,         (uint8_t)(value >> 8),  (uint8_t)(value >> 16),
                                     (uint8_t)(value >> 24), (uint8_t)(value >> 32), (uint8_t)(value >> 40),
                                     (uint8_t)(value >> 48), (uint8_t)(value >> 56)};
    size_t at = out->at;
    out->at += bytes;
    if (out->at <= out->size) {
        memcpy(out->buffer + at, little_endian, bytes);
    }
}

hr_text hr_text_of(const char *string) {
    size_t length = string == NULL ? 0 : strlen(string);
    return (hr_text){string, length < UINT16_MAX ? (uint16_t)length : UINT16_MAX};
}

static int put_text(writer *out, hr_text text, size_t max_bytes) {
    if (text.bytes == NULL || text.length > max_bytes) {
        return HR_E_ARGUMENT;
    }
    put(out, text.length, 2);
    size_t at = out->at;
    out->at += text.length;
    if (out->at <= out->size) {
        memcpy(out->buffer + at, text.bytes, text.length);
    }
    return HR_OK;
}

static int is_signalled(const hr_path *path) {
    for (int hop = 0; hop < path->hop_count && hop < HR_MAX_HOPS; hop++) {
        if (path->hops[hop].traffic_class == HR_SIGNALLED) {
            return 1;
        }
    }
    return 0;
}

static void put_path(writer *out, const hr_path *path) {
    unsigned descriptors = is_signalled(path) ? 1 : 0;
    int has_max_packet = out->version >= 2;
    put(out, HOP_BYTES, 2);
    put(out, path->hop_count, 2);
    for (int hop = 0; hop < path->hop_count; hop++) {
        put(out, path->hops[hop].link, 2);
        put(out, path->hops[hop].traffic_class, 2);
    }
    put(out, has_max_packet ? DESCRIPTOR_BYTES + MAX_PACKET_BYTES : DESCRIPTOR_BYTES, 2);
    put(out, descriptors, 2);
    if (descriptors > 0) {
        const hr_descriptor *descriptor = &path->descriptor;
        uint64_t clr_bits;
        memcpy(&clr_bits, &descriptor->clr, sizeof clr_bits);
        put(out, descriptor->peak, 8);
        put(out, descriptor->sustained, 8);
        put(out, descriptor->burst, 8);
        put(out, clr_bits, 8);
        put(out, descriptor->cdvt_nanos, 4);
        put(out, descriptor->max_delay_micros, 4);
        put(out, descriptor->category, 1);
        if (has_max_packet) {
            put(out, descriptor->max_packet_bytes, MAX_PACKET_BYTES);
        }
    }
}

static void put_terms(writer *out, const hr_terms *terms) {
    put(out, terms->has_priority ? terms->setup_priority : NO_PRIORITY, 1);
    put(out, terms->has_priority ? terms->holding_priority : NO_PRIORITY, 1);
    put(out, terms->lease_millis, 4);
}

/* All of the block but the terms, which end it. */
static int put_fields(writer *out, const hr_request *request) {
    put(out, request->request_id, 8);
    switch (request->type) {
    case HR_HELLO:
        put(out, (uint64_t)out->version, 2);
        put(out, request->session, 8);
        put(out, request->epoch, 4);
        return HR_OK;
    case HR_ADMIT:
        put(out, request->call_id, 8);
        put(out, request->hold_millis, 4);
        return HR_OK;
    case HR_RELEASE:
    case HR_MODIFY:
    case HR_CONFIRM:
    case HR_DECLARE:
    case HR_RENEW:
        put(out, request->call_id, 8);
        return HR_OK;
    case HR_GET_LINK:
        put(out, request->link, 2);
        return HR_OK;
    case HR_GET_NAMES:
        put(out, request->first, 2);
        put(out, request->kind, 1);
        return HR_OK;
    case HR_GET_CALLS:
    case HR_RELEASE_CALLS:
        put(out, request->cursor, 4);
        put(out, request->owner, 2);
        put(out, request->link, 2);
        return HR_OK;
    case HR_END_RESYNC:
        put(out, request->cursor, 4);
        return HR_OK;
    case HR_RELEASE_OTHER:
        put(out, request->call_id, 8);
        put(out, request->owner, 2);
        return HR_OK;
    case HR_DRAIN:
        put(out, request->link, 2);
        put(out, request->draining, 1);
        return HR_OK;
    case HR_GET_NOTICES:
        put(out, request->notice, 8);
        put(out, request->subscribe != 0, 1);
        return HR_OK;
    case HR_ACK_NOTICES:
        put(out, request->notice, 8);
        return HR_OK;
    case HR_SET_CAPACITY:
    case HR_REPORT_LOAD:
        put(out, request->bps, 8);
        put(out, request->link, 2);
        return HR_OK;
    case HR_ASK:
    case HR_GET_STATUS:
    case HR_BEGIN_RESYNC:
    case HR_RELOAD:
    case HR_RENEW_ALL:
    case HR_OPEN_RINGS:
    case HR_GET_CLUSTER:
        return HR_OK;
    }
    return HR_E_ARGUMENT;
}

static int has_path(const hr_request *request) {
    return request->type == HR_ADMIT || request->type == HR_ASK || request->type == HR_MODIFY ||
           request->type == HR_DECLARE;
}

static inline int names_a_call(const hr_request *request) {
    return request->type == HR_ADMIT || request->type == HR_RELEASE || request->type == HR_MODIFY ||
           request->type == HR_CONFIRM || request->type == HR_DECLARE || request->type == HR_RELEASE_OTHER ||
           request->type == HR_RENEW;
}

/* Source for version 1 may have left the field unset. */
static inline int has_call_text(const hr_request *request, int version) {
    return version >= 2 && request->call_text.length > 0 && names_a_call(request);
}

size_t hr_call_text_bytes(const hr_request *request, int version) {
    return has_call_text(request, version) ? request->call_text.length : 0;
}

static int put_block(writer *out, const hr_request *request) {
    int result = put_fields(out, request);
    if (has_path(request)) {
        if (request->path == NULL || request->path->hop_count > HR_MAX_HOPS) {
            return HR_E_ARGUMENT;
        }
        if (out->version >= 2) {
            put_terms(out, &request->path->terms);
        }
    }
    return result;
}

static int put_rest(writer *out, const hr_request *request) {
    if (has_path(request)) {
        put_path(out, request->path);
    }
    if (request->type == HR_HELLO || request->type == HR_RELOAD) {
        return put_text(out, hr_text_of(request->text), HR_MAX_FRAME);
    }
    return has_call_text(request, out->version) ? put_text(out, request->call_text, HR_MAX_CALL_TEXT) : HR_OK;
}

int hr_needed_version(const hr_request *request, int version) {
    if ((request->type >= HR_RENEW && request->type <= HR_GET_CLUSTER) || has_call_text(request, version)) {
        return 2;
    }
    /* Source for version 1 may have left the later fields unset. */
    if (version < 2 || !has_path(request) || request->path == NULL) {
        return 1;
    }
    const hr_path *path = request->path;
    int gives_max_packet = is_signalled(path) && path->descriptor.max_packet_bytes != 0;
    return gives_max_packet || path->terms.has_priority || path->terms.lease_millis != 0 ? 2 : 1;
}

int hr_encode(const hr_request *request, uint8_t *buffer, size_t size) {
    return hr_encode_version(request, HR_VERSION, buffer, size);
}

int hr_encode_version(const hr_request *request, int version, uint8_t *buffer, size_t size) {
    if (version > HR_NEWEST_VERSION || (version < HR_NEWEST_VERSION && version < hr_needed_version(request, version))) {
        return HR_E_ARGUMENT;
    }
    writer body = {buffer, size, BODY_OFFSET, version};
    int result = put_block(&body, request);
    size_t block_bytes = body.at - BODY_OFFSET;
    if (result != HR_OK || put_rest(&body, request) != HR_OK || body.at > HR_MAX_FRAME) {
        return HR_E_ARGUMENT;
    }
    if (body.at > size) {
        return HR_E_FULL;
    }
    writer header = {buffer, size, 0, version};
    put(&header, body.at, 4);
    put(&header, block_bytes, 2);
    put(&header, (uint64_t)request->type, 2);
    put(&header, HR_SCHEMA, 2);
    put(&header, (uint64_t)version, 2);
    return (int)body.at;
}
