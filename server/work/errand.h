/* The slow part of a request, done on a crew's thread. It knows nothing of connections. */
#ifndef INKPOT_SERVER_WORK_ERRAND_H
#define INKPOT_SERVER_WORK_ERRAND_H

#include "server/work/backend.h"
#include "server/work/queue.h"

enum errand_kind {
    ERRAND_RENDER,
    ERRAND_REVALIDATE, /* a render that stops at its ETag */
    ERRAND_STORE,
    ERRAND_DESCRIBE,
    ERRAND_DELETE,
};

enum { ETAG_SIZE = 35 }; /* 128 bits in hex, in quotes */

/* Between submission and collection, only `abandoned` and `waiter` may be touched from outside. */
struct errand {
    struct queue_item item;
    atomic_bool abandoned;
    void *waiter; /* for the submitter's own use */

    const struct backend *backend;
    enum errand_kind kind;
    char *query, *content_type, *if_none_match; /* owned; the last two may be NULL */
    struct bytes body;                          /* owned */
    struct digest id; /* given to describe and delete; found by ERRAND_STORE */
    bool wants_etag;
    struct limits limits;
    double queued_at;

    struct error error;     /* ERROR_NONE if it succeeded */
    struct picture result;  /* a picture, or a model's facts */
    double waiting_seconds; /* in queues */
    char etag[ETAG_SIZE];
    bool not_modified, used_library;
};

/* Copies the text. NULL if memory is short. */
struct errand *errand_create(const struct backend *backend, enum errand_kind kind,
                             const char *query, const char *content_type,
                             const char *if_none_match);
void errand_destroy(struct errand *errand);

/* Whether it needs a worker. Others are short, and need no renderer. */
bool errand_is_heavy(const struct errand *errand);
/* A crew's `run`. */
void errand_run(struct queue_item *item, struct renderer *renderer);

#endif
