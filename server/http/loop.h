/* The HTTP thread: one epoll loop over libmicrohttpd, the pools, hang-ups and signals. */
#ifndef INKPOT_SERVER_HTTP_LOOP_H
#define INKPOT_SERVER_HTTP_LOOP_H

#include "server/http/address.h"
#include "server/http/service.h"

/*
 * Serves until `signals`, a signalfd, has asked it to stop and the accepted work is delivered.
 * Takes the listener's socket. Abandoned work items may still be in the pools afterwards.
 */
bool loop_run(struct service *service, const struct listener *listener, int signals,
              struct error *error);

#endif
