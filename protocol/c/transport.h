/*
 * Bytes in and out, on a socket or through shared memory. This, shm.h and ring.h are parts of connection.c. They are
 * headers so that a build with its own list of the .c files needs no new one.
 */
#ifndef HEADROOM_TRANSPORT_H
#define HEADROOM_TRANSPORT_H

#include "internal.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>

#include "shm.h"

/* A new Unix socket is connected at once, and has room for this. If it is closed, the reading says why. */
static int ask_for_rings(hr_client *client) {
    uint8_t frame[HR_MIN_FRAME];
    hr_encode_version(&(hr_request){.type = HR_OPEN_RINGS}, HR_NEWEST_VERSION, frame, sizeof frame);
    client->shm.awaits_rings = 1;
    return send(client->fd, frame, sizeof frame, MSG_NOSIGNAL) >= 0 || hr_peer_has_gone() ? HR_OK : hr_lose(client, errno);
}

static int open_transport(hr_client *client) {
    struct sockaddr_storage address = {0};
    socklen_t length = hr_parse_address(hr_address(client), &address);
    int on = 1;
    int fd = client->fd = socket(address.ss_family, SOCK_STREAM, 0);
    if (fd < 0 || fcntl(fd, F_SETFD, FD_CLOEXEC) < 0 || fcntl(fd, F_SETFL, O_NONBLOCK) < 0 ||
        (address.ss_family != AF_UNIX && setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) < 0)) {
        return hr_lose(client, errno);
    }
    client->connecting = connect(fd, (struct sockaddr *)&address, length) < 0;
    if (client->connecting && errno != EINPROGRESS && errno != EINTR) {
        return hr_lose(client, errno);
    }
    return hr_shm_socket(hr_address(client)) != NULL ? ask_for_rings(client) : HR_OK;
}

static int finish_connecting(hr_client *client) {
    struct pollfd writable = {client->fd, POLLOUT, 0};
    int error_number = 0;
    socklen_t size = sizeof error_number;
    if (poll(&writable, 1, 0) <= 0) {
        return HR_OK;
    }
    if (getsockopt(client->fd, SOL_SOCKET, SO_ERROR, &error_number, &size) < 0) {
        error_number = errno;
    }
    client->connecting = 0;
    return error_number == 0 ? HR_OK : hr_lose(client, error_number);
}

/* All bytes go out here. It sets `count` to those that are done with. */
static int write_bytes(hr_client *client, const uint8_t *bytes, size_t *count) {
    if (shm_is_mapped(client)) {
        client->shm.awaits_reply = client->in_flight > 0;
        return shm_write(client, bytes, count);
    }
    ssize_t sent = send(client->fd, bytes, *count, MSG_NOSIGNAL);
    *count = sent > 0 ? (size_t)sent : 0;
    if (sent < 0 && hr_peer_has_gone()) {
        /* The reading reports the loss, after any fault that says why. */
        client->send_end = client->hello_left = 0;
        return HR_OK;
    }
    return sent >= 0 || hr_would_block() ? HR_OK : hr_lose(client, errno);
}

/* All bytes come in here. It sets `count` to those that it has read, and gives HR_AGAIN if it is too soon to poll. */
static int read_bytes(hr_client *client, uint8_t *bytes, size_t *count, size_t unsent, int may_wait) {
    if (shm_is_mapped(client)) {
        return shm_read(client, bytes, count, unsent, may_wait);
    }
    ssize_t received = recv(client->fd, bytes, *count, 0);
    *count = received > 0 ? (size_t)received : 0;
    return received > 0 || (received < 0 && hr_would_block()) ? HR_OK : hr_lose(client, received == 0 ? 0 : errno);
}

#endif
