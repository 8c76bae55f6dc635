/* Reads an address, or a list of them. Host names are left out, since a resolver allocates and blocks. */
#include "internal.h"

#include <arpa/inet.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

enum { MAX_SYMBOLIC_LINKS = 40 };

static socklen_t parse_path(const char *path, struct sockaddr_storage *address) {
    struct sockaddr_un local = {.sun_family = AF_UNIX};
    if (path[0] == 0 || strlen(path) >= sizeof local.sun_path) {
        return 0;
    }
    strcpy(local.sun_path, path);
    memcpy(address, &local, sizeof local);
    return sizeof local;
}

static socklen_t parse_host(char *host, uint16_t port, struct sockaddr_storage *address) {
    struct sockaddr_in v4 = {.sin_family = AF_INET, .sin_port = htons(port)};
    if (inet_pton(AF_INET, strcmp(host, "localhost") == 0 ? "127.0.0.1" : host, &v4.sin_addr) == 1) {
        memcpy(address, &v4, sizeof v4);
        return sizeof v4;
    }
    if (host[0] != '[' || host[strlen(host) - 1] != ']') {
        return 0;
    }
    host[strlen(host) - 1] = 0;
    struct sockaddr_in6 v6 = {.sin6_family = AF_INET6, .sin6_port = htons(port)};
    if (inet_pton(AF_INET6, host + 1, &v6.sin6_addr) != 1) {
        return 0;
    }
    memcpy(address, &v6, sizeof v6);
    return sizeof v6;
}

const char *hr_shm_socket(const char *text) { return strncmp(text, "shm:", 4) == 0 ? text + 4 : NULL; }

/* Puts these bytes in place of the path's last name, or of all of it if they start at the root. */
static int replace_name(char path[HR_MAX_PATH_BYTES], const char *bytes, size_t count) {
    const char *slash = strrchr(path, '/');
    size_t kept = slash == NULL || bytes[0] == '/' ? 0 : (size_t)(slash + 1 - path);
    if (kept + count >= HR_MAX_PATH_BYTES) {
        return 0;
    }
    memcpy(path + kept, bytes, count);
    path[kept + count] = 0;
    return 1;
}

/* It follows the links itself, since realpath may allocate. */
int hr_path_beside(const char *socket_path, hr_text name, char path[HR_MAX_PATH_BYTES]) {
    char target[HR_MAX_PATH_BYTES];
    path[0] = 0;
    int fits = replace_name(path, socket_path, strlen(socket_path));
    for (int links = 0; fits && links <= MAX_SYMBOLIC_LINKS; links++) {
        ssize_t count = readlink(path, target, sizeof target);
        if (count <= 0) {
            return replace_name(path, name.bytes, name.length);
        }
        fits = replace_name(path, target, (size_t)count);
    }
    return 0;
}

socklen_t hr_parse_address(const char *text, struct sockaddr_storage *address) {
    if (hr_shm_socket(text) != NULL) {
        return parse_path(hr_shm_socket(text), address);
    }
    if (strchr(text, '/') != NULL) {
        return parse_path(text, address);
    }
    const char *colon = strrchr(text, ':');
    const char *digits = colon == NULL ? text : colon + 1;
    unsigned long port = strspn(digits, "0123456789") == strlen(digits) ? strtoul(digits, NULL, 10) : 0;
    char host[INET6_ADDRSTRLEN + 2] = "localhost";
    if (port < 1 || port > UINT16_MAX || (size_t)(digits - text) > sizeof host) {
        return 0;
    }
    if (colon != NULL) {
        memcpy(host, text, (size_t)(colon - text));
        host[colon - text] = 0;
    }
    return parse_host(host, (uint16_t)port, address);
}

/* Copies the text up to the first of these characters. Returns 0 if that does not fit. */
static int copy_until(const char *text, size_t from, const char *ends, char *into, size_t size) {
    size_t length = from + strcspn(text + from, ends);
    if (length >= size) {
        return 0;
    }
    memcpy(into, text, length);
    into[length] = 0;
    return 1;
}

/* Whether the text is a path whose last comma is in the name of a file or a folder that exists. */
static int has_comma_in_a_name(const char *text) {
    const char *path = hr_shm_socket(text) != NULL ? hr_shm_socket(text) : text;
    char start[HR_MAX_PATH_BYTES];
    return copy_until(path, (size_t)(strrchr(path, ',') - path), "/", start, sizeof start) && access(start, F_OK) == 0;
}

int hr_count_addresses(const char *text) {
    struct sockaddr_storage address;
    int is_one = hr_parse_address(text, &address) != 0;
    if (strchr(text, ',') == NULL || (is_one && has_comma_in_a_name(text))) {
        return is_one;
    }
    for (int count = 1;; count++) {
        char part[sizeof((hr_client *)0)->members.address];
        if (!copy_until(text, 0, ",", part, sizeof part) || hr_parse_address(part, &address) == 0) {
            return is_one;
        }
        text += strlen(part);
        if (*text++ == 0) {
            return count;
        }
    }
}

void hr_choose_address(hr_client *client, int index) {
    const char *text = client->options.address;
    for (int skipped = 0; skipped < index; skipped++) {
        text += strcspn(text, ",") + 1;
    }
    copy_until(text, 0, ",", client->members.address, sizeof client->members.address);
    client->members.current = index;
    client->members.moves_on = 0;
}
