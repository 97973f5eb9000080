#include "server/http/clients.h"

#include <stdlib.h>
#include <sys/socket.h>

#include "renderer/base/memory_budget.h"

enum {
    GRACE_SECONDS = 1,  /* no client is dropped for another sooner than this */
    LINGER_SECONDS = 5, /* for a refused client to stop sending and read its reply */
    MIN_BYTES_A_SECOND = 1024,
    FAST_BYTES_A_SECOND = 256 << 10, /* enough to stay when connections run short */
};

void clients_init(struct clients *clients, const struct config *config) {
    *clients = (struct clients){.config = config};
    TAILQ_INIT(&clients->by_age);
}

struct client *clients_add(struct clients *clients, int fd) {
    struct client *client = malloc(sizeof *client);
    if (!client)
        return NULL;
    *client = (struct client){.fd = fd, .phase = PHASE_IDLE, .since = clock_seconds()};
    TAILQ_INSERT_TAIL(&clients->by_age, client, link);
    clients->count++;
    return client;
}

void clients_remove(struct clients *clients, struct client *client) {
    client_hold(clients, client, 0);
    TAILQ_REMOVE(&clients->by_age, client, link);
    clients->count--;
    free(client);
}

void client_enter(struct clients *clients, struct client *client, enum phase phase) {
    client->phase = phase;
    client->since = clock_seconds();
    TAILQ_REMOVE(&clients->by_age, client, link);
    TAILQ_INSERT_TAIL(&clients->by_age, client, link);
}

void client_hold(struct clients *clients, struct client *client, size_t bytes) {
    clients->held = clients->held - client->held + bytes;
    client->held = bytes;
    memory_set_buffered(clients->held);
}

void client_cut(struct clients *clients, struct client *client) {
    shutdown(client->fd, SHUT_RDWR);
    client->phase = PHASE_CUT;
    client_hold(clients, client, 0);
}

bool clients_have_room(const struct clients *clients, size_t bytes) {
    return clients->held + bytes <= (size_t)clients->config->max_buffered;
}

struct client *clients_find_largest_buffer(const struct clients *clients) {
    double now = clock_seconds();
    struct client *largest = NULL;
    for (struct client *client = TAILQ_FIRST(&clients->by_age);
         client && now - client->since > GRACE_SECONDS; client = TAILQ_NEXT(client, link))
        if (client->phase != PHASE_WAITING && client->held > (largest ? largest->held : 0))
            largest = client;
    return largest;
}

/* Bounds a whole phase, where libmicrohttpd's timeout starts again with every byte. */
static double time_allowed(const struct clients *clients, const struct client *client) {
    if (client->phase == PHASE_REFUSED)
        return LINGER_SECONDS;
    return clients->config->idle_timeout + (double)client->held / MIN_BYTES_A_SECOND;
}

/* libmicrohttpd's edge-triggered epoll misses a hang-up that arrives together with data. */
static bool has_hung_up(const struct client *client) {
    char byte;
    return client->phase != PHASE_SENDING &&
           recv(client->fd, &byte, 1, MSG_PEEK | MSG_DONTWAIT) == 0;
}

static bool is_slow(const struct client *client, double age) {
    return age > GRACE_SECONDS + (double)client->held / FAST_BYTES_A_SECOND;
}

void clients_sweep(struct clients *clients, void (*refuse_upload)(struct client *client)) {
    double now = clock_seconds();
    size_t limit = (size_t)clients->config->max_connections;
    size_t high_water_mark = limit - limit / 8, remaining = clients->count;
    for (struct client *client = TAILQ_FIRST(&clients->by_age), *next;
         client && now - client->since > GRACE_SECONDS; client = next) {
        next = TAILQ_NEXT(client, link); /* a refusal moves it to the end */
        double age = now - client->since;
        if (client->phase == PHASE_WAITING)
            continue;
        bool finished = age > time_allowed(clients, client) || has_hung_up(client);
        if (!finished && (remaining <= high_water_mark || !is_slow(client, age)))
            continue;
        if (!finished && client->phase == PHASE_RECEIVING)
            refuse_upload(client);
        else
            client_cut(clients, client);
        remaining--;
    }
}
