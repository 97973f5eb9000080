/* Counters for Prometheus. Only the HTTP thread touches them. Zero is a fresh set. */
#ifndef INKPOT_SERVER_HTTP_METRICS_H
#define INKPOT_SERVER_HTTP_METRICS_H

#include "renderer/renderer.h"
#include "server/work/queue.h"

enum { BUCKET_COUNT = 16, STATUS_COUNT = 600, TIMING_COUNT = 1 + STAGE_COUNT };

/* "queue", then the renderer's stages. */
extern const char *const timing_names[TIMING_COUNT];

struct histogram {
    uint64_t buckets[BUCKET_COUNT]; /* not cumulative */
    double sum;
};

struct metrics {
    uint64_t requests[STATUS_COUNT];
    uint64_t pictures, abandoned, shared;
    struct histogram picture_seconds, stage_seconds[TIMING_COUNT];
};

/* What is read at the time of a scrape. */
struct gauges {
    struct queue_load queue;
    struct cache_stats cache;
    size_t workers, connections, buffered_bytes;
    bool ready;
};

void metrics_count_picture(struct metrics *metrics, const double timings[TIMING_COUNT]);
/* The caller frees the text. NULL if memory is short. */
char *metrics_text(const struct metrics *metrics, const struct gauges *gauges);

#endif
