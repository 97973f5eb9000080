#include "server/work/worker_pool.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "api/options/presets.h"
#include "api/request.h"
#include "renderer/base/memory_budget.h"

/* Fixed, since the default follows `ulimit -s` and the driver's compiler recurses deeply. */
enum { STACK_SIZE = 8 << 20 };

struct worker_pool {
    struct worker_pool_options options;
    struct queue *queue;
    pthread_mutex_t lock; /* guards `ready` and `failure` */
    size_t ready;
    struct error failure;
    size_t started;
    pthread_t threads[];
};

/* The smallest job that also compiles the shorter shaders used for faces of one tone. */
static bool draw_sample(struct renderer *renderer, const char *preset, const char *hatch_direction,
                        struct error *error) {
    const struct pair pairs[] = {{"model", "teapot"},
                                 {"model.tessellation.segments", "6"},
                                 {"style", preset},
                                 {"style.hatch.direction", hatch_direction},
                                 {"output.width", "112"}};
    const struct request request = {.pairs = pairs, .pair_count = sizeof pairs / sizeof *pairs};
    const struct limits limits = {.max_triangles = INT32_MAX,
                                  .max_pixels = INT32_MAX,
                                  .max_bytes = INT32_MAX,
                                  .deadline = INFINITY};
    struct picture picture = {0};
    struct job *job = job_read(&request, &(struct finder){0}, &limits, error);
    bool drawn = job && renderer_draw(renderer, job, &limits, &picture, error);
    free(picture.file.data);
    job_destroy(job);
    return drawn;
}

/* Only the default preset must draw. If another fails, so will the jobs that use it. */
static bool warm_shaders(struct renderer *renderer, struct error *error) {
    if (!draw_sample(renderer, preset_name(0), "auto", error))
        return false;
    for (size_t i = 1; preset_name(i); i++) {
        draw_sample(renderer, preset_name(i), "auto", error);
        draw_sample(renderer, preset_name(i), "y", error); /* as for a model that is not patches */
    }
    return true;
}

struct idle_worker {
    struct queue *queue;
    bool interrupted;
};

static void interrupt_worker(void *context) {
    struct idle_worker *idle = context;
    queue_interrupt(idle->queue, &idle->interrupted);
}

/* While it waits, a job that is short of memory may ask for what its renderer keeps. */
static struct queue_item *take_item(struct queue *queue, struct renderer *renderer) {
    if (!renderer)
        return queue_take(queue);
    struct idle_worker idle = {queue, false};
    struct memory_holder holder = {.wake = interrupt_worker, .context = &idle};
    memory_add_holder(&holder);
    struct queue_item *item = queue_take_unless(queue, &idle.interrupted);
    if (!item)
        renderer_release_memory(renderer);
    memory_remove_holder(&holder);
    return item ? item : queue_take(queue);
}

static void *worker_main(void *context) {
    struct worker_pool *pool = context;
    const struct worker_pool_options *options = &pool->options;
    pthread_setname_np(pthread_self(), options->name);
    struct error error = {0};
    struct renderer *renderer = options->engine ? renderer_create(options->engine, &error) : NULL;
    bool usable =
        !options->engine || (renderer && (!options->warm || warm_shaders(renderer, &error)));

    pthread_mutex_lock(&pool->lock);
    if (usable)
        pool->ready++;
    else
        pool->failure = error;
    pthread_mutex_unlock(&pool->lock);
    queue_notify(pool->queue);

    for (struct queue_item *item; usable && (item = take_item(pool->queue, renderer));) {
        options->run(item, renderer);
        queue_finish(pool->queue, item);
    }
    renderer_destroy(renderer);
    return NULL;
}

static bool start_threads(struct worker_pool *pool, struct error *error) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    int failure = pthread_attr_setstacksize(&attributes, STACK_SIZE);
    while (!failure && pool->started < pool->options.threads) {
        failure = pthread_create(&pool->threads[pool->started], &attributes, worker_main, pool);
        pool->started += !failure;
    }
    pthread_attr_destroy(&attributes);
    return !failure ||
           error_set(error, ERROR_INTERNAL, "cannot start a thread (%s); try fewer --workers",
                     strerror(failure));
}

struct worker_pool *worker_pool_create(const struct worker_pool_options *options,
                                       struct error *error) {
    struct worker_pool *pool = calloc(1, sizeof *pool + options->threads * sizeof *pool->threads);
    if (!pool) {
        error_no_memory(error);
        return NULL;
    }
    pool->options = *options;
    pthread_mutex_init(&pool->lock, NULL);
    pool->queue = queue_create(options->threads + options->backlog);
    if (pool->queue ? start_threads(pool, error) : error_no_memory(error))
        return pool;
    worker_pool_destroy(pool);
    return NULL;
}

struct queue *worker_pool_queue(const struct worker_pool *pool) {
    return pool->queue;
}

enum worker_pool_state worker_pool_state(struct worker_pool *pool, struct error *error) {
    pthread_mutex_lock(&pool->lock);
    enum worker_pool_state state =
        pool->ready == pool->options.threads ? POOL_READY : POOL_STARTING;
    if (pool->failure.code) {
        state = POOL_FAILED;
        *error = pool->failure;
    }
    pthread_mutex_unlock(&pool->lock);
    return state;
}

void worker_pool_stop(struct worker_pool *pool) {
    if (pool->queue)
        queue_close(pool->queue);
    while (pool->started)
        pthread_join(pool->threads[--pool->started], NULL);
}

void worker_pool_destroy(struct worker_pool *pool) {
    if (!pool)
        return;
    worker_pool_stop(pool);
    queue_destroy(pool->queue);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}
