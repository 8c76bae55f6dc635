/* What the client's own files share. They include it first, since it asks for POSIX. */
#ifndef HEADROOM_INTERNAL_H
#define HEADROOM_INTERNAL_H

#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif

#include <sys/socket.h>

#include "headroom.h"

/* Returns the length of the address, or 0 if the text is none. */
socklen_t hr_parse_address(const char *text, struct sockaddr_storage *address);

/* Keeps the words for hr_error_text, and returns the error. */
int hr_fail(hr_client *client, int error, const char *format, ...);

/* The same for a fault from the controller. */
int hr_fail_by_fault(hr_client *client, const hr_reply *fault);

/* HR_E_ARGUMENT if the client is set up for an older version, HR_E_VERSION if the controller is known to be older. */
int hr_check_version(hr_client *client, int needed_version);

/* HR_E_BUSY inside the notice handler, else HR_OK. */
int hr_check_not_in_handler(hr_client *client);

enum { HR_ONLY_NOTICES = 2 };

/* As hr_receive, but it reads the socket at most once, and gives HR_ONLY_NOTICES if the socket may hold more. */
int hr_receive_once(hr_client *client, hr_reply *reply);

/* Closes the connection after a system call has failed with this errno. */
int hr_lose(hr_client *client, int error_number);

#endif
