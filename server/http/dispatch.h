/*
 * Exchanges that wait for their work items. libmicrohttpd checks neither timeouts nor hang-ups on a
 * suspended connection, so both are checked here. Equal requests that are in flight together share
 * one work item.
 */
#ifndef INKPOT_SERVER_HTTP_DISPATCH_H
#define INKPOT_SERVER_HTTP_DISPATCH_H

#include "server/http/exchange.h"

/* Both fail, with the exchange's error set, if the queue of its work item is full. */
bool dispatch_has_room(struct exchange *exchange);
/* Call only from the access handler. The connection is resumed once the exchange has a reply. */
bool dispatch_submit(struct exchange *exchange);

/* Answers the exchanges whose work items this pool has finished. */
void dispatch_collect(struct service *service, struct worker_pool *pool);
/* Takes what epoll reported of a waiting exchange's socket. */
void dispatch_socket_event(struct exchange *exchange, uint32_t events);
/* Answers those that are past their deadline. */
void dispatch_expire(struct service *service);
/* Answers them all with a 503. */
void dispatch_cancel_all(struct service *service);

#endif
