/* Runs a job from its models to its file. */
#include "renderer/renderer.h"

#include <stdlib.h>

#include "renderer/frame.h"
#include "renderer/image/pixels.h"
#include "renderer/lines/raster.h"
#include "renderer/lines/svg.h"
#include "renderer/subject.h"

struct renderer {
    struct engine *engine;
    struct gl_context *gl; /* NULL after a fault, until the next job */
};

/* The frames of a job, as they gather into a sheet or an animation. */
struct album {
    struct work work;
    struct picture *picture;
    struct recipe recipe;
    int columns;
    struct image *pages; /* one for a sheet, or one for each frame of an animation */
    int page_count;
    struct svg svg;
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

static void lay_out(struct album *album) {
    const struct job *job = album->work.job;
    struct task *task = album->work.task;
    int count = job->frames.count, across = 1, down = 1;
    album->page_count = job->output.format == FORMAT_APNG ? count : 1;
    if (album->page_count == 1) {
        across =
            job->frames.columns ? clamp_int(job->frames.columns, 1, count) : (int)ceil(sqrt(count));
        down = (count + across - 1) / across;
    }
    album->columns = across;
    album->pages = task_alloc(task, album->page_count, sizeof *album->pages);
    for (int i = 0; i < album->page_count; i++)
        album->pages[i] =
            image_allocate(task, across * job->output.width, down * job->output.height);
    struct image *sheet = album->pages;
    if (across * down > count)
        image_fill(
            sheet,
            (struct rect){0, sheet->height - job->output.height, sheet->width, sheet->height},
            pixel_of_color(album->recipe.background));
}

/* Returns whether the model shows in it. */
static bool add_frame(struct album *album, int number) {
    struct work *work = &album->work;
    const struct output_spec *output = &work->job->output;
    bool on_sheet = album->page_count < work->job->frames.count;
    int x = on_sheet ? number % album->columns * output->width : 0,
        y = on_sheet ? number / album->columns * output->height : 0;
    struct image image =
        on_sheet ? image_allocate(work->task, output->width, output->height) : album->pages[number];
    struct frame_result frame = frame_draw(work, &album->recipe, number, &image);
    if (output->format == FORMAT_SVG)
        svg_add_strokes(work->task, &album->svg, &frame.strokes, &album->recipe.ink,
                        (struct vec2){x, y});
    else
        strokes_draw(work->task, &frame.strokes, &album->recipe.ink, album->recipe.antialias,
                     &image);
    strokes_finish(&frame.strokes);
    if (on_sheet) {
        image_paste(album->pages, &image, x, y);
        pool_free(image.pixels);
    }
    return frame.shows_something;
}

static void encode_pages(const struct album *album, struct bytes *file) {
    const struct job *job = album->work.job;
    struct task *task = album->work.task;
    bool translucent = album->recipe.background.a < 1;
    struct png_request request = {
        album->pages,
        album->page_count,
        job->output.format == FORMAT_APNG ? job->frames.fps : 0,
        job->output.pass == PASS_DEPTH ? PNG_LAYOUT_GREY16
        : translucent                  ? PNG_LAYOUT_ALPHA
                                       : PNG_LAYOUT_OPAQUE,
        job->output.compression == COMPRESSION_SMALL,
    };
    if (!png_encode(&request, task->limits, file, task->error))
        task_fail(task);
}

static void free_bytes(void *bytes) {
    free(((struct bytes *)bytes)->data);
}

static void encode(struct album *album) {
    static const char *const content_types[] = {
        [FORMAT_PNG] = "image/png", [FORMAT_SVG] = "image/svg+xml", [FORMAT_APNG] = "image/apng"};
    struct work *work = &album->work;
    stopwatch_switch(&work->stopwatch, STAGE_ENCODE);
    album->picture->content_type = content_types[work->job->output.format];
    if (work->job->output.format != FORMAT_SVG) {
        encode_pages(album, &album->picture->file);
        return;
    }
    struct bytes *shading = task_guard(work->task, sizeof *shading, free_bytes);
    if (album->recipe.shades)
        encode_pages(album, shading);
    album->picture->file =
        svg_finish(work->task, &album->svg, &album->recipe.ink, album->pages->width,
                   album->pages->height, album->recipe.background, *shading);
}

static void run_job(struct task *task, void *context) {
    struct album *album = context;
    struct work *work = &album->work;
    work->task = task;
    subject_gather(work);
    album->recipe = recipe_for(work);
    lay_out(album);
    bool shows_something = false;
    for (int number = 0; number < work->job->frames.count; number++)
        shows_something |= add_frame(album, number);
    if (!shows_something) {
        error_set(task->error, ERROR_NOTHING_VISIBLE,
                  "The camera sees nothing of the model: it is out of view or exactly edge-on. "
                  "Change the "
                  "camera, or leave it out to have the model framed.");
        error_point_at(task->error, "/camera");
        task_fail(task);
    }
    encode(album);
}

bool renderer_draw(struct renderer *renderer, const struct job *job, const struct limits *limits,
                   struct picture *picture, struct error *error) {
    *picture = (struct picture){0};
    if (!renderer->gl && !(renderer->gl = gl_context_create(&renderer->engine->device, error)))
        return false;
    struct album album = {.picture = picture};
    album.work = (struct work){.engine = renderer->engine,
                               .gl = renderer->gl,
                               .job = job,
                               .warnings = &picture->warnings,
                               .stopwatch = {picture->seconds, STAGE_IMPORT, clock_seconds()}};
    atomic_fetch_add(&renderer->engine->jobs, 1);
    bool drawn = task_run(run_job, &album, limits, error);
    atomic_fetch_sub(&renderer->engine->jobs, 1);
    stopwatch_switch(&album.work.stopwatch, STAGE_ENCODE);
    if (!drawn && error->code == ERROR_GL_FAILED) {
        gl_context_destroy(renderer->gl);
        renderer->gl = NULL;
    } else {
        gl_context_rest(renderer->gl);
    }
    return drawn;
}
