/* Runs a job from its models to its file. */
#include "renderer/renderer.h"

#include <stdlib.h>

#include "renderer/base/memory_budget.h"
#include "renderer/encode/encode.h"
#include "renderer/page/trim.h"
#include "renderer/pipeline/cache/summaries.h"
#include "renderer/pipeline/engine.h"
#include "renderer/pipeline/frame/forecast.h"
#include "renderer/pipeline/frame/frame.h"
#include "renderer/pipeline/layout/layout.h"
#include "renderer/vector/pen_order.h"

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

static void start_pages(struct task *task, const struct render_plan *plan,
                        struct document *document) {
    document->background = plan->background;
    document->antialias = plan->antialias;
    document->pages = task_zeroed(task, document->page_count, sizeof *document->pages);
    for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
        document->pens[kind] = plan->ink.pens[kind];
    document->pens[LAYER_HIDDEN] = plan->ink.hidden_pens[LINE_CREASE];
}

static _Noreturn void fail_as_unseen(struct task *task) {
    error_set(task->error, ERROR_NOTHING_VISIBLE,
              "The camera sees nothing of the model: it is out of view or exactly edge-on. "
              "Change the camera, or leave it out to have the model framed.");
    error_point_at(task->error, "/camera");
    task_fail(task);
}

static void name_parts(struct task *task, const struct loaded_scene *scene,
                       struct document *document) {
    const struct part_table *table = scene->table;
    const char **paths = task_alloc(task, table->count, sizeof *paths);
    for (uint32_t i = 0; i < table->count; i++)
        paths[i] = table->parts[i].path;
    struct list_rows rows =
        list_rows_of(task, table, scene->states[scene->state_count - 1].figure.present);
    document->part_paths = paths;
    document->part_count = table->count;
    document->items = rows.items;
    document->item_count = rows.count;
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

/* For the driver's copies of a state's vertices, indices and textures; NULL gives the room back. */
static void set_aside_for_driver(struct task *task, const struct loaded_state *state) {
    const struct mesh *mesh = state ? state->mesh.mesh : &(struct mesh){0};
    size_t bytes = (size_t)48 * mesh->vertex_count + (size_t)12 * mesh->face_count;
    image_list listed = {0};
    for (uint32_t i = 0; i < mesh->group_count; i++)
        bytes += bytes_of_texture(task, state->materials[i]->texture.image.image, &listed) +
                 bytes_of_texture(task, state->materials[i]->bump.image.image, &listed);
    pool_free(listed.items);
    if (!memory_set_aside(bytes, task->error))
        task_fail(task);
}

static uint32_t spare_cores_of(struct engine *engine) {
    return clamp_int(engine->cpus - atomic_load(&engine->jobs), 0, engine->cpus);
}

static void draw_frames(struct task *task, struct call *call, const struct job *job,
                        const struct loaded_scene *scene, struct document *document) {
    struct engine *engine = call->renderer->engine;
    struct warnings *warnings = &call->picture->warnings;
    struct render_plan plan = plan_job(task, job, scene->states, warnings);
    start_pages(task, &plan, document);
    bool shows_something = false, blank = true;
    forecast_lines(task, &plan, scene->states->mesh.mesh, scene->cameras);
    struct pace *pace = pace_start(task, scene, document->page_count);
    for (int drawn = 0; drawn < document->page_count; drawn++) {
        int number = pace_next_frame(pace);
        const struct loaded_state *state = state_of_frame(scene, number);
        if (state != scene->states)
            plan = plan_job(task, job, state, warnings);
        if (plan.needs_intersections && state->lines.intersections->incomplete)
            warnings_add(
                warnings,
                "The surfaces overlap so much that some intersection lines were left out.");
        struct frame_request request = {job, scene, &plan, number};
        task->spare_cores = spare_cores_of(engine);
        set_aside_for_driver(task, plan.shades && drawn < scene->state_count ? state : NULL);
        struct frame_result frame =
            frame_draw(task, call->renderer->gl, request, &call->stopwatch, warnings);
        document->pages[number] = frame.drawing;
        shows_something |= frame.shows_something;
        blank = blank && drawing_is_blank(&frame.drawing, document->background);
        pace_count_frame(task, pace, atomic_load(&engine->jobs) > 1);
    }
    set_aside_for_driver(task, NULL);
    if (!shows_something)
        fail_as_unseen(task);
    if (blank && !format_has(job->output.format, FORMAT_IS_DATA))
        warnings_add(warnings, "The picture is blank: with this style and output.pass, nothing is "
                               "drawn that differs from the background.");
    if (scene->table)
        name_parts(task, scene, document);
}

static void finish_pages(struct task *task, const struct job *job, struct document *document) {
    if (job->output.trim)
        document_trim(task, document,
                      (int)lround(job->camera.margin * fmin(document->width, document->height)));
    if (job->output.vector == CHOICE_YES && format_has(job->output.format, FORMAT_IS_VECTOR))
        for (int i = 0; i < document->page_count; i++)
            strokes_prepare_for_pen(task, &document->pages[i].strokes);
}

static void run_job(struct task *task, void *context) {
    struct call *call = context;
    struct job *job = task_alloc(task, 1, sizeof *job); /* with its sizes on paper settled */
    *job = *call->job;
    struct picture *picture = call->picture;
    struct assets assets = {task, call->renderer->engine->cache};
    struct imports imports = import_for_drawing(assets, job, &picture->warnings);
    stopwatch_switch(&call->stopwatch, STAGE_PREPARE);
    task->spare_cores = spare_cores_of(call->renderer->engine);
    struct document document = {.warnings = &picture->warnings};
    struct loaded_scene scene = lay_out_and_load(assets, job, &imports, &document);
    draw_frames(task, call, job, &scene, &document);
    stopwatch_switch(&call->stopwatch, STAGE_ENCODE);
    finish_pages(task, job, &document);
    picture->content_type = format_info(job->output.format)->content_type;
    picture->file = encode_document(task, &document, job);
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
