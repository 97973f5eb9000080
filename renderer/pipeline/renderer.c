/* Runs a job from its models to its file. */
#include "renderer/renderer.h"

#include <stdlib.h>

#include "renderer/base/memory_budget.h"
#include "renderer/encode/encode.h"
#include "renderer/pipeline/cache/summaries.h"
#include "renderer/pipeline/engine.h"
#include "renderer/pipeline/frame/deadline_estimate.h"
#include "renderer/pipeline/frame/forecast.h"
#include "renderer/pipeline/frame/frame.h"
#include "renderer/pipeline/layout/layout.h"
#include "renderer/pipeline/layout/pages.h"
#include "renderer/pipeline/manual/manual_file.h"
#include "renderer/pipeline/manual/part_regions.h"

struct renderer {
    struct engine *engine;
    struct gl_context *gl; /* NULL after a fault or a shortage of memory, until the next job */
};

/* The arguments and results of renderer_draw, on their way through task_run. */
struct call {
    struct renderer *renderer;
    const struct job *job;
    const struct limits *limits;
    struct picture *picture;
    struct error *error;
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

void renderer_release_memory(struct renderer *renderer) {
    gl_context_destroy(renderer->gl);
    renderer->gl = NULL;
}

static _Noreturn void fail_as_unseen(struct task *task) {
    error_set(task->error, ERROR_NOTHING_VISIBLE,
              "The camera sees nothing of the model: it is out of view or exactly edge-on. "
              "Change the camera, or leave it out to have the model framed.");
    error_point_at(task->error, "/camera");
    task_fail(task);
}

typedef LIST(const struct image *) image_list;

/* With its mipmaps; 0 if it is already listed, or too small to matter. */
static size_t bytes_of_texture(struct task *task, const struct image *image, image_list *listed) {
    size_t bytes = image ? (size_t)image->width * image->height * 16 / 3 : 0;
    if (bytes < 1 << 18)
        return 0;
    for (size_t i = 0; i < listed->count; i++)
        if (listed->items[i] == image)
            return 0;
    LIST_ADD(task, *listed, image);
    return bytes;
}

/* For the driver's copies of a view's vertices, indices and textures; NULL gives the room back. */
static void set_aside_for_driver(struct task *task, const struct loaded_view *view) {
    const struct mesh *mesh = view ? view->mesh.mesh : &(struct mesh){0};
    size_t bytes = (size_t)48 * mesh->vertex_count + (size_t)12 * mesh->face_count;
    image_list listed = {0};
    for (uint32_t i = 0; i < mesh->group_count; i++)
        bytes += bytes_of_texture(task, view->materials[i]->texture.image.image, &listed) +
                 bytes_of_texture(task, view->materials[i]->bump.image.image, &listed);
    pool_free(listed.items);
    if (!memory_set_aside(bytes, task->error))
        task_fail(task);
}

/* What a job's views are drawn from, and what they have shown so far. */
struct job_views {
    struct call *call;
    const struct resolved_job *resolved;
    /* The first view's. It stays loaded, and with it what other views have in common with it. */
    struct loaded_view first;
    const struct figure_state *uploaded; /* the state that the driver last drew */
    bool show_something, are_blank;
};

/* The encoder calls this for each view. `task` is the view's own: see page/views.h. */
static struct drawing draw_view(struct task *task, void *context, int number) {
    struct job_views *views = context;
    struct call *call = views->call;
    struct warnings *warnings = &call->picture->warnings;
    stopwatch_switch(&call->stopwatch, STAGE_PREPARE);
    task->spare_cores = engine_spare_cores(call->renderer->engine);
    const struct view *view = &views->resolved->views[number];
    struct assets assets = {task, call->renderer->engine->cache};
    struct loaded_view loaded = view->state == views->resolved->views->state
                                    ? views->first
                                    : view_load(assets, views->resolved, view, warnings);
    set_aside_for_driver(task,
                         loaded.plan.shades && view->state != views->uploaded ? &loaded : NULL);
    views->uploaded = view->state;
    struct frame_request request = {views->resolved, view, &loaded};
    struct frame_result frame =
        frame_draw(task, call->renderer->gl, request, &call->stopwatch, warnings);
    set_aside_for_driver(task, NULL);
    views->show_something |= frame.shows_something;
    views->are_blank = views->are_blank && drawing_is_blank(&frame.drawing, loaded.plan.background);
    stopwatch_switch(&call->stopwatch, STAGE_ENCODE);
    return frame.drawing;
}

/* Whether the views showed anything is known only once the encoder has drawn them all. */
static void draw_and_encode(struct assets assets, struct call *call,
                            const struct resolved_job *resolved) {
    struct task *task = assets.task;
    const struct job *job = &resolved->job;
    struct picture *picture = call->picture;
    struct warnings *warnings = &picture->warnings;
    struct job_views views = {
        call, resolved, view_load(assets, resolved, resolved->views, warnings), .are_blank = true};
    forecast_lines(task, &views.first.plan, views.first.mesh.mesh, resolved->views->camera);
    struct view_source source =
        with_deadline_estimate(task, (struct view_source){draw_view, &views},
                               resolved->sheet.frame_count, &call->renderer->engine->jobs);
    stopwatch_switch(&call->stopwatch, STAGE_ENCODE);
    struct document document = pages_lay_out(task, resolved, &views.first.plan, source, warnings);
    struct bytes file = encode_document(task, &document, job);
    if (!views.show_something) {
        free(file.data);
        fail_as_unseen(task);
    }
    if (views.are_blank && !pages_have_captions(&document) &&
        !format_has(job->output.format, FORMAT_IS_DATA))
        warnings_add(warnings, "The picture is blank: with this style and output.pass, nothing is "
                               "drawn that differs from the background.");
    picture->content_type = format_info(job->output.format)->content_type;
    picture->file = file;
}

static struct drawing draw_book_view(struct task *task, void *context,
                                     const struct loaded_manual *manual, int number) {
    const struct book *book = &manual->book;
    struct call *call = context;
    struct warnings *warnings = &call->picture->warnings;
    stopwatch_switch(&call->stopwatch, STAGE_PREPARE);
    task->spare_cores = engine_spare_cores(call->renderer->engine);
    struct assets assets = {task, call->renderer->engine->cache};
    const struct resolved_job *resolved =
        book_view_resolve(assets, manual, &book->views[number], &book->contents.views[number]);
    struct loaded_view loaded = view_load(assets, resolved, resolved->views, warnings);
    set_aside_for_driver(task, loaded.plan.shades ? &loaded : NULL);
    struct drawing drawing = frame_draw(task, call->renderer->gl,
                                        (struct frame_request){resolved, resolved->views, &loaded},
                                        &call->stopwatch, warnings)
                                 .drawing;
    set_aside_for_driver(task, NULL);
    drawing_append(task, &drawing, &book->views[number].marks);
    if (manual->job.output.format == FORMAT_HTML && book->contents.views[number].role != ROLE_ITEM)
        part_regions_add(task, resolved, &drawing);
    stopwatch_switch(&call->stopwatch, STAGE_ENCODE);
    return drawing;
}

static void make_manual(struct assets assets, struct call *call, const struct imports *imports) {
    const struct book_drawer drawer = {draw_book_view, call, &call->renderer->engine->jobs};
    call->picture->file =
        manual_make_file(assets, call->job, imports, drawer, &call->picture->warnings);
    call->picture->content_type = format_info(call->job->output.format)->content_type;
}

/* A parts list needs no picture. */
static void list_items(struct assets assets, struct call *call, const struct imports *imports) {
    struct picture *picture = call->picture;
    struct figure figure = load_figure(assets, call->job, imports, &picture->warnings);
    stopwatch_switch(&call->stopwatch, STAGE_ENCODE);
    struct document document = {.warnings = &picture->warnings};
    pages_list_items(assets.task, call->job, &figure, &document);
    picture->file = encode_document(assets.task, &document, call->job);
    picture->content_type = format_info(call->job->output.format)->content_type;
}

static void run_job(struct task *task, void *context) {
    struct call *call = context;
    struct picture *picture = call->picture;
    struct assets assets = {task, call->renderer->engine->cache};
    task->spare_cores = engine_spare_cores(call->renderer->engine);
    struct imports imports = import_for_drawing(assets, call->job, &picture->warnings);
    stopwatch_switch(&call->stopwatch, STAGE_PREPARE);
    task->spare_cores = engine_spare_cores(call->renderer->engine);
    if (call->job->manual.enabled) {
        make_manual(assets, call, &imports);
        return;
    }
    if (call->job->output.format == FORMAT_CSV) {
        list_items(assets, call, &imports);
        return;
    }
    /* The task's memory, as a thread may still read it while a failure unwinds the stack. */
    struct resolved_job *resolved = task_alloc(task, 1, sizeof *resolved);
    *resolved = job_resolve(assets, call->job, &imports, &picture->warnings);
    draw_and_encode(assets, call, resolved);
}

static bool attempt_job(void *context) {
    struct call *call = context;
    struct renderer *renderer = call->renderer;
    struct error *error = call->error;
    if (!renderer->gl && !(renderer->gl = gl_context_create(&renderer->engine->device, error)))
        return false;
    stopwatch_switch(&call->stopwatch, STAGE_IMPORT);
    atomic_fetch_add(&renderer->engine->jobs, 1);
    bool drawn = task_run(run_job, call, call->limits, error);
    atomic_fetch_sub(&renderer->engine->jobs, 1);
    stopwatch_switch(&call->stopwatch, STAGE_ENCODE);
    if (!drawn && (error->code == ERROR_GL_FAILED || memory_job_is_stopped()))
        renderer_release_memory(renderer);
    else
        gl_context_rest(renderer->gl);
    return drawn;
}

bool renderer_draw(struct renderer *renderer, const struct job *job, const struct limits *limits,
                   struct picture *picture, struct error *error) {
    *picture = (struct picture){0};
    struct call call = {renderer, job,   limits,
                        picture,  error, {picture->seconds, STAGE_IMPORT, clock_seconds()}};
    return memory_run((struct memory_job){attempt_job, &call, limits, error, 0});
}
