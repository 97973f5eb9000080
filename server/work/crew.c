#include "server/work/crew.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "api/presets.h"
#include "api/request.h"

/* Fixed, since the default follows `ulimit -s` and the driver's compiler recurses deeply. */
enum { STACK_SIZE = 8 << 20 };

struct crew {
    struct crew_options options;
    struct queue *queue;
    pthread_mutex_t lock; /* guards `ready` and `failure` */
    size_t ready;
    struct error failure;
    size_t started;
    pthread_t threads[];
};

/* Just large and fine enough for the lighter programs that plain faces get. */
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

/* A driver that cannot draw the default preset is no use; another's failure is that job's. */
static bool warm_shaders(struct renderer *renderer, struct error *error) {
    if (!draw_sample(renderer, preset_name(0), "auto", error))
        return false;
    for (size_t i = 1; preset_name(i); i++) {
        draw_sample(renderer, preset_name(i), "auto", error);
        draw_sample(renderer, preset_name(i), "y", error); /* as for a model that is not patches */
    }
    return true;
}

static void *work(void *context) {
    struct crew *crew = context;
    const struct crew_options *options = &crew->options;
    pthread_setname_np(pthread_self(), options->name);
    struct error error = {0};
    struct renderer *renderer = options->engine ? renderer_create(options->engine, &error) : NULL;
    bool able =
        !options->engine || (renderer && (!options->warm || warm_shaders(renderer, &error)));

    pthread_mutex_lock(&crew->lock);
    if (able)
        crew->ready++;
    else
        crew->failure = error;
    pthread_mutex_unlock(&crew->lock);
    queue_notify(crew->queue);

    for (struct queue_item *item; able && (item = queue_take(crew->queue));) {
        options->run(item, renderer);
        queue_finish(crew->queue, item);
    }
    renderer_destroy(renderer);
    return NULL;
}

static bool start_threads(struct crew *crew, struct error *error) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    int failure = pthread_attr_setstacksize(&attributes, STACK_SIZE);
    while (!failure && crew->started < crew->options.threads) {
        failure = pthread_create(&crew->threads[crew->started], &attributes, work, crew);
        crew->started += !failure;
    }
    pthread_attr_destroy(&attributes);
    return !failure ||
           error_set(error, ERROR_INTERNAL, "cannot start a thread (%s); try fewer --workers",
                     strerror(failure));
}

struct crew *crew_create(const struct crew_options *options, struct error *error) {
    struct crew *crew = calloc(1, sizeof *crew + options->threads * sizeof *crew->threads);
    if (!crew) {
        error_no_memory(error);
        return NULL;
    }
    crew->options = *options;
    pthread_mutex_init(&crew->lock, NULL);
    crew->queue = queue_create(options->threads + options->backlog);
    if (crew->queue ? start_threads(crew, error) : error_no_memory(error))
        return crew;
    crew_destroy(crew);
    return NULL;
}

struct queue *crew_queue(const struct crew *crew) {
    return crew->queue;
}

enum crew_state crew_state(struct crew *crew, struct error *error) {
    pthread_mutex_lock(&crew->lock);
    enum crew_state state = crew->ready == crew->options.threads ? CREW_READY : CREW_STARTING;
    if (crew->failure.code) {
        state = CREW_FAILED;
        *error = crew->failure;
    }
    pthread_mutex_unlock(&crew->lock);
    return state;
}

void crew_stop(struct crew *crew) {
    if (crew->queue)
        queue_close(crew->queue);
    while (crew->started)
        pthread_join(crew->threads[--crew->started], NULL);
}

void crew_destroy(struct crew *crew) {
    if (!crew)
        return;
    crew_stop(crew);
    queue_destroy(crew->queue);
    pthread_mutex_destroy(&crew->lock);
    free(crew);
}
