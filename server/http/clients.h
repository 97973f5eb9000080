/*
 * The open connections, and the memory that their bodies and replies hold. A slow client is left
 * alone until it is very slow, or until another needs its connection or its memory.
 */
#ifndef INKPOT_SERVER_HTTP_CLIENTS_H
#define INKPOT_SERVER_HTTP_CLIENTS_H

#include <sys/queue.h>

#include "server/support/config.h"

enum phase {
    PHASE_IDLE,      /* between requests, or within a request's headers */
    PHASE_RECEIVING, /* a body */
    PHASE_WAITING,   /* for a work item; the connection is suspended */
    PHASE_SENDING,   /* a reply */
    PHASE_REFUSED,   /* answered already; what is left of its body is thrown away */
    PHASE_CUT,       /* shut down, which libmicrohttpd has yet to notice */
};

struct client {
    TAILQ_ENTRY(client) link;
    int fd;
    enum phase phase;
    double since;              /* when the phase began */
    size_t held;               /* bytes of body or reply */
    struct exchange *exchange; /* the request in progress, or NULL */
};

struct clients {
    const struct config *config;
    TAILQ_HEAD(, client) by_age; /* of their phase, the oldest first */
    size_t count, held;
};

void clients_init(struct clients *clients, const struct config *config);
/* NULL if memory is short. */
struct client *clients_add(struct clients *clients, int fd);
void clients_remove(struct clients *clients, struct client *client);

void client_enter(struct clients *clients, struct client *client, enum phase phase);
void client_hold(struct clients *clients, struct client *client, size_t bytes);
void client_cut(struct clients *clients, struct client *client);

bool clients_have_room(const struct clients *clients, size_t bytes);
/* Of those that have been sending or receiving for a while, the one that holds most; or NULL. */
struct client *clients_find_largest_buffer(const struct clients *clients);
/* Closes those that have timed out or hung up, and slow ones when connections run short. */
void clients_sweep(struct clients *clients, void (*refuse_upload)(struct client *client));

#endif
