/* The slow part of a request, done on a pool's thread. It knows nothing of connections. */
#ifndef INKPOT_SERVER_WORK_WORK_ITEM_H
#define INKPOT_SERVER_WORK_WORK_ITEM_H

#include "server/work/backend.h"
#include "server/work/queue.h"

enum work_item_kind {
    WORK_RENDER,
    WORK_REVALIDATE, /* a render that stops at its ETag */
    WORK_STORE,
    WORK_DESCRIBE,
    WORK_INSPECT, /* works out facts that are not on disk: a built-in's, old or damaged ones */
    WORK_DELETE,
};

enum { ETAG_SIZE = 35 }; /* 128 bits in hex, in quotes */

/* Between submission and collection, others may change only the first group. */
struct work_item {
    struct queue_item item;
    atomic_bool abandoned;
    struct import_progress progress;
    struct manual_progress manual_progress;
    struct digest key;   /* equal for items that give the same result; all zero if unknown */
    uint64_t model_name; /* see cost.h */

    const struct backend *backend;
    enum work_item_kind kind;
    char *query, *content_type, *if_none_match; /* owned; the last two may be NULL */
    struct bytes body;                          /* owned */
    struct digest id;         /* given to describe and delete; found by WORK_STORE */
    const char *builtin_name; /* given to WORK_INSPECT in place of an id, with `builtin` */
    enum builtin builtin;
    bool wants_etag;
    struct limits limits;
    double started_at;

    struct error error;    /* ERROR_NONE if it succeeded */
    struct picture result; /* a picture, or a model's facts */
    char etag[ETAG_SIZE];
    bool is_deferred; /* it may fit in memory once others' bodies have gone, and can run again */
    int deferrals;
    bool not_modified, used_library;
    bool lacks_facts; /* WORK_DESCRIBE found none, or only those that an older release kept */
};

/* Copies the text. NULL if memory is short. */
struct work_item *work_item_create(const struct backend *backend, enum work_item_kind kind,
                                   const char *query, const char *content_type,
                                   const char *if_none_match);
void work_item_destroy(struct work_item *work);

/* `epoch` must change whenever the stored models do. */
void work_item_find_key(struct work_item *work, uint64_t epoch);
bool work_item_equals(const struct work_item *work, const struct work_item *other);

/* Whether it draws or imports. Others are short, and go to the light workers. */
bool work_item_is_heavy(const struct work_item *work);
/* Whether it has --store-timeout rather than --timeout. */
bool work_item_may_convert(const struct work_item *work);
/* A pool's `run`. */
void work_item_run(struct queue_item *item, struct renderer *renderer);

#endif
