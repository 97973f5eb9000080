#include "renderer/frame.h"

#include <string.h>

#include "renderer/assets.h"
#include "renderer/base/aside.h"
#include "renderer/lines/hull.h"
#include "renderer/lines/raster.h"
#include "renderer/lines/trace.h"
#include "renderer/paint/paint.h"
#include "renderer/tiles.h"

/* Pixels in an 800-pixel picture. */
static const float BRUSH_WIDTH = 30, MARKER_WIDTH = 14;
static const struct color CLEAR = {0, 0, 0, 0};

struct frame {
    struct work *work;
    const struct recipe *recipe;
    struct sight sight;
    struct lights lights;
    struct gl_request request;
    struct tracing tracing;
};

static struct gl_request request_for(const struct frame *frame, int number) {
    const struct work *work = frame->work;
    const struct recipe *recipe = frame->recipe;
    return (struct gl_request){
        .sight = &frame->sight,
        .mesh_key = &work->subject.mesh_key,
        .style = &work->job->style,
        .lights = &frame->lights,
        /* On a turntable the hatching stays put on the model, as if drawn on it. */
        .hatch_camera = &work->subject.cameras[work->job->frames.view_count ? number : 0],
        .pass = recipe->pass,
        .lines = recipe->lines,
        .line_width = recipe->line_width,
        .line_color = recipe->ink.pens[LINE_SILHOUETTE].color,
        .size = recipe->ink.size,
        .background = recipe->paints ? CLEAR : recipe->background,
        .samples = recipe->samples,
        .antialias = recipe->antialias,
    };
}

/* Puts the unpainted surfaces back as they were drawn. */
static void restore_unpainted(const struct frame *frame, const struct image *subject,
                              struct image *canvas) {
    struct task *task = frame->work->task;
    struct gl_request request = frame->request;
    request.pass = GL_PASS_UNPAINTED;
    request.lines = LINES_NONE;
    request.samples = frame->recipe->edge_samples;
    struct image mask = image_allocate(task, canvas->width, canvas->height);
    struct tiling tiling = tiles_start(task, frame->work->gl, &request);
    tiles_finish(&tiling, &mask);
    struct pixel background = pixel_of_color(frame->recipe->background);
    for (size_t i = 0; i < (size_t)4 * canvas->width * canvas->height; i += 4) {
        struct pixel drawn = background, own;
        memcpy(&own, subject->pixels + i, 4);
        pixel_cover(drawn.bytes, own, 255);
        for (size_t j = 0, share = mask.pixels[i]; j < 4; j++)
            canvas->pixels[i + j] =
                scale_byte(drawn.bytes[j], share) + scale_byte(canvas->pixels[i + j], 255 - share);
    }
    pool_free(mask.pixels);
}

static void repaint(const struct frame *frame, const struct image *subject, struct rect cover,
                    struct image *canvas) {
    const struct style *style = &frame->work->job->style;
    struct painting painting = {subject,
                                cover,
                                frame->recipe->background,
                                isnan(style->paint.brush) ? BRUSH_WIDTH * frame->recipe->ink.size
                                                          : (float)style->paint.brush,
                                (float)style->paint.grain,
                                style->seed};
    paint_picture(frame->work->task, &painting, canvas);
    if (!frame->recipe->paints_all)
        restore_unpainted(frame, subject, canvas);
}

static void finish_shading(const struct frame *frame, const struct tiling *tiling,
                           const span_list *spans, struct image *image) {
    struct task *task = frame->work->task;
    struct image shaded =
        frame->recipe->paints ? image_allocate(task, image->width, image->height) : *image;
    tiles_finish(tiling, &shaded);
    bare_edges_smooth(task, spans, &shaded);
    if (frame->recipe->paints) {
        repaint(frame, &shaded, tiling->area, image);
        pool_free(shaded.pixels);
    }
}

static void ink_image_edges(const struct frame *frame, struct image *image) {
    const struct line_style *lines = &frame->work->job->style.lines;
    struct gl_request request = frame->request;
    request.pass = GL_PASS_NORMALS;
    request.background = (struct color){0, 0, 0, 1};
    request.samples = frame->recipe->edge_samples;
    /* The kernel draws a line as wide as its outer taps are apart. */
    struct prewitt prewitt = {
        frame->sight.camera,
        clamp_int((int)lrintf(frame->recipe->line_width / 2 * request.samples), 1,
                  64 * request.samples),
        (float)lines->depth_gain, (float)lines->normal_gain, request.line_color};
    if (frame->recipe->line_width > 0)
        tiles_ink_edges(frame->work->task, frame->work->gl, &request, &prewitt, image);
}

static void mark_light(const struct frame *frame, int number, struct image *image) {
    const struct camera *camera = frame->sight.camera;
    struct task *task = frame->work->task;
    struct clip_point point =
        camera_clip_point(camera, camera_from_view(camera, frame->lights.each[number].place));
    struct vec3 at = on_screen(point);
    if (!(point.w > 0 && at.x >= 0 && at.y >= 0 && at.x <= image->width && at.y <= image->height)) {
        warnings_add(frame->work->warnings, "The marker of light %d is outside the picture.",
                     number);
        return;
    }
    if (!point_is_visible(task, &frame->sight, at))
        return;
    float width = greater(MARKER_WIDTH * frame->recipe->ink.size, 6);
    /* A dark rim, or a white light would not show on white paper. */
    dot_draw(task, (struct vec2){at.x, at.y}, 1.25f * width + 1,
             (struct color){0.15f, 0.15f, 0.15f, 1}, frame->recipe->antialias, image);
    dot_draw(task, (struct vec2){at.x, at.y}, width, frame->work->job->style.lights[number].color,
             frame->recipe->antialias, image);
}

static void trace_lines(struct task *task, void *context) {
    struct frame *frame = context;
    struct subject *subject = &frame->work->subject;
    if (frame->recipe->needs_intersections && !subject->intersections) {
        struct work work = {.task = task, .engine = frame->work->engine};
        subject->intersections =
            assets_intersections(&work, (struct keyed_mesh){subject->mesh, subject->mesh_key});
    }
    if (frame->recipe->traces)
        frame->tracing =
            lines_trace(task, &frame->sight, subject->intersections, &frame->recipe->ink);
}

/* Lines need nothing from GL, so they are found while it draws: on a spare core, if there is one.
 */
static void shade_and_trace(struct frame *frame, struct image *image) {
    struct work *work = frame->work;
    const struct recipe *recipe = frame->recipe;
    bool spare_core =
        recipe->shades && recipe->traces && atomic_load(&work->engine->jobs) < work->engine->cpus;
    struct aside *tracer = aside_start(work->task, spare_core, trace_lines, frame);
    struct tiling tiling =
        recipe->shades ? tiles_start(work->task, work->gl, &frame->request) : (struct tiling){0};
    stopwatch_switch(&work->stopwatch, STAGE_LINES);
    aside_finish(work->task, tracer);
    stopwatch_switch(&work->stopwatch, STAGE_DRAW);
    if (recipe->shades)
        finish_shading(frame, &tiling, &frame->tracing.spans, image);
    else
        image_fill(image, (struct rect){0, 0, image->width, image->height},
                   pixel_of_color(recipe->background));
    pool_free(frame->tracing.spans.items);
}

static struct frame *frame_create(struct work *work, const struct recipe *recipe, int number) {
    const struct job *job = work->job;
    const struct subject *subject = &work->subject;
    const struct camera *camera = &subject->cameras[number];
    double light_turn = job->frames.orbit == ORBIT_LIGHT ? 360.0 * number / job->frames.count : 0;
    struct frame *frame = task_alloc(work->task, 1, sizeof *frame);
    *frame = (struct frame){
        work, recipe,
        sight_take(work->task, subject->mesh, camera, subject->looks, subject->may_cull),
        .lights = lights_place(&job->style, subject->mesh, camera, light_turn)};
    frame->request = request_for(frame, number);
    if (recipe->lines == LINES_HULL)
        frame->request.hull_pushes = hull_pushes(work->task, &frame->sight, recipe->line_width);
    return frame;
}

struct frame_result frame_draw(struct work *work, const struct recipe *recipe, int number,
                               struct image *image) {
    stopwatch_switch(&work->stopwatch, STAGE_DRAW);
    struct frame *frame = frame_create(work, recipe, number);
    shade_and_trace(frame, image);

    stopwatch_switch(&work->stopwatch, STAGE_LINES);
    if (recipe->needs_intersections && work->subject.intersections->incomplete)
        warnings_add(work->warnings,
                     "The surfaces overlap so much that some intersection lines were left out.");
    if (recipe->lines == LINES_IMAGE)
        ink_image_edges(frame, image);
    for (int i = 0; recipe->pass == GL_PASS_SHADED && i < frame->lights.count; i++)
        if (work->job->style.lights[i].marker && frame->lights.each[i].is_point)
            mark_light(frame, i, image);
    struct frame_result result = {frame->tracing.strokes,
                                  frame->tracing.strokes.list.count > 0 ||
                                      sight_shows_a_face(work->task, &frame->sight)};
    pool_free(frame->request.hull_pushes);
    sight_finish(&frame->sight);
    pool_free(frame);
    return result;
}
