/* Runs a job from its models to its file. */
#include "renderer/renderer.h"

#include <stdlib.h>

#include "renderer/encode/encode.h"
#include "renderer/pipeline/engine.h"
#include "renderer/pipeline/frame.h"

struct renderer {
    struct engine *engine;
    struct gl_context *gl; /* NULL after a fault, until the next job */
};

/* The arguments and results of renderer_draw, on their way through task_run. */
struct call {
    struct renderer *renderer;
    const struct job *job;
    struct picture *picture;
    struct stopwatch stopwatch;
};

struct renderer *renderer_create(struct engine *engine, struct error *error) {
    struct renderer *renderer = calloc(1, sizeof *renderer);
    if (!renderer) {
        error_no_memory(error);
        return NULL;
    }
    *renderer = (struct renderer){engine, gl_context_create(&engine->device, error)};
    if (renderer->gl)
        return renderer;
    free(renderer);
    return NULL;
}

void renderer_destroy(struct renderer *renderer) {
    if (!renderer)
        return;
    gl_context_destroy(renderer->gl);
    free(renderer);
}

/* With its pages still empty. */
static struct document lay_out_document(struct task *task, const struct job *job,
                                        const struct render_plan *plan) {
    int count = job->frames.count;
    struct document document = {job->output.width,
                                job->output.height,
                                1,
                                1,
                                plan->background,
                                plan->antialias,
                                .page_count = count,
                                .pages = task_zeroed(task, count, sizeof(struct page))};
    if (!format_has(job->output.format, FORMAT_IS_ANIMATED)) {
        document.columns =
            job->frames.columns ? clamp_int(job->frames.columns, 1, count) : (int)ceil(sqrt(count));
        document.rows = (count + document.columns - 1) / document.columns;
    }
    for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
        document.pens[kind] = plan->ink.pens[kind];
    document.pens[LAYER_HIDDEN] = plan->ink.hidden_pens[LINE_CREASE];
    return document;
}

static _Noreturn void fail_as_unseen(struct task *task) {
    error_set(task->error, ERROR_NOTHING_VISIBLE,
              "The camera sees nothing of the model: it is out of view or exactly edge-on. "
              "Change the camera, or leave it out to have the model framed.");
    error_point_at(task->error, "/camera");
    task_fail(task);
}

static struct document draw_frames(struct task *task, struct call *call,
                                   const struct loaded_scene *scene) {
    struct engine *engine = call->renderer->engine;
    struct render_plan plan = plan_job(call->job, scene);
    if (plan.needs_intersections && scene->lines.intersections->incomplete)
        warnings_add(&call->picture->warnings,
                     "The surfaces overlap so much that some intersection lines were left out.");
    struct document document = lay_out_document(task, call->job, &plan);
    bool shows_something = false;
    for (int number = 0; number < document.page_count; number++) {
        struct frame_request request = {call->job, scene, &plan, number,
                                        atomic_load(&engine->jobs) < engine->cpus};
        struct frame_result frame = frame_draw(task, call->renderer->gl, request, &call->stopwatch,
                                               &call->picture->warnings);
        document.pages[number] = frame.page;
        shows_something |= frame.shows_something;
    }
    if (!shows_something)
        fail_as_unseen(task);
    return document;
}

static void run_job(struct task *task, void *context) {
    struct call *call = context;
    const struct job *job = call->job;
    struct picture *picture = call->picture;
    struct assets assets = {task, call->renderer->engine->cache};
    struct imports imports = import_sources(assets, job, &picture->warnings);
    stopwatch_switch(&call->stopwatch, STAGE_PREPARE);
    struct loaded_scene scene = load_scene(assets, job, &imports, &picture->warnings);
    struct document document = draw_frames(task, call, &scene);
    stopwatch_switch(&call->stopwatch, STAGE_ENCODE);
    picture->content_type = format_info(job->output.format)->content_type;
    picture->file = encode_document(task, &document, job);
}

bool renderer_draw(struct renderer *renderer, const struct job *job, const struct limits *limits,
                   struct picture *picture, struct error *error) {
    *picture = (struct picture){0};
    if (!renderer->gl && !(renderer->gl = gl_context_create(&renderer->engine->device, error)))
        return false;
    struct call call = {renderer, job, picture, {picture->seconds, STAGE_IMPORT, clock_seconds()}};
    atomic_fetch_add(&renderer->engine->jobs, 1);
    bool drawn = task_run(run_job, &call, limits, error);
    atomic_fetch_sub(&renderer->engine->jobs, 1);
    stopwatch_switch(&call.stopwatch, STAGE_ENCODE);
    if (!drawn && error->code == ERROR_GL_FAILED) {
        gl_context_destroy(renderer->gl);
        renderer->gl = NULL;
    } else {
        gl_context_rest(renderer->gl);
    }
    return drawn;
}
