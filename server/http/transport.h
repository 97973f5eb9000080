/* libmicrohttpd's callbacks: connections, request bodies in, replies out. */
#ifndef INKPOT_SERVER_HTTP_TRANSPORT_H
#define INKPOT_SERVER_HTTP_TRANSPORT_H

#include <microhttpd.h>

#include "server/http/service.h"

/* The daemon has no thread: the caller runs it. It takes `listener`, unless it fails (NULL). */
struct MHD_Daemon *transport_start(struct service *service, int listener);
/* Call it a few times a second, between runs of the daemon. */
void transport_sweep(struct service *service);

#endif
