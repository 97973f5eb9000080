#include "renderer/pipeline/frame/frame.h"

#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/base/subtask.h"
#include "renderer/lines/edge_antialias.h"
#include "renderer/lines/hull.h"
#include "renderer/lines/trace.h"
#include "renderer/paint/paint.h"
#include "renderer/pipeline/frame/ground_shadow.h"
#include "renderer/pipeline/frame/overlays.h"
#include "renderer/pipeline/frame/tiles.h"
#include "renderer/pipeline/frame/vector_shading.h"
#include "renderer/view/visible/occlusion_culling.h"

/* Pixels in an 800-pixel picture. */
static const float BRUSH_WIDTH = 30, MARKER_WIDTH = 14;
static const struct color CLEAR = {0, 0, 0, 0};

/* What the tracer is given, and gives back. It belongs to the task, as another thread reads it. */
struct trace_job {
    struct visible_set visible;
    struct line_sources sources;
    struct ink ink;
    bool leaves_cores; /* to the driver's threads */
    struct tracing result;
};

struct frame {
    struct task *task;
    struct gl_context *gl;
    const struct style *style;
    const struct render_plan *plan;
    struct gl_request request;
    struct floor floor; /* if the plan has a ground shadow */
    const struct job *job;
};

static struct gl_request gl_request_for(struct frame_request frame,
                                        const struct visible_set *visible,
                                        const struct lights *lights) {
    const struct render_plan *plan = &frame.loaded->plan;
    return (struct gl_request){
        .visible = visible,
        .mesh_key = &frame.loaded->mesh.key,
        .mesh_is_transient = frame.loaded->mesh.is_one_of_many,
        .style = &frame.resolved->job.style,
        .lights = lights,
        .hatch_camera = frame.view->hatch_camera,
        .pass = plan->pass,
        .lines = plan->lines,
        .line_width = plan->line_width,
        .line_color = plan->ink.pens[LINE_SILHOUETTE].color,
        .size = plan->ink.size,
        .background = plan->paints ? CLEAR : plan->background,
        .leaves_clear = plan->ground == GROUND_TINT,
        .samples = plan->samples,
        .antialias = plan->antialias,
    };
}

/* Puts the unpainted surfaces back as they were drawn. */
static void restore_unpainted(const struct frame *frame, const struct image *shaded,
                              struct image *canvas) {
    struct task *task = frame->task;
    struct gl_request request = frame->request;
    request.pass = GL_PASS_UNPAINTED;
    request.lines = LINES_NONE;
    request.samples = frame->plan->edge_samples;
    struct image mask = image_allocate(task, canvas->width, canvas->height);
    struct tiling tiling = tiles_start(task, frame->gl, &request);
    tiles_finish(&tiling, &mask);
    struct pixel background = pixel_of_color(frame->plan->background);
    for (size_t i = 0; i < (size_t)4 * canvas->width * canvas->height; i += 4) {
        struct pixel drawn = background, own;
        memcpy(&own, shaded->pixels + i, 4);
        pixel_cover(drawn.bytes, own, 255);
        for (size_t j = 0, weight = mask.pixels[i]; j < 4; j++)
            canvas->pixels[i + j] = scale_byte(drawn.bytes[j], weight) +
                                    scale_byte(canvas->pixels[i + j], 255 - weight);
    }
    pool_free(mask.pixels);
}

static float brush_width(const struct frame *frame) {
    double brush = frame->style->paint.brush;
    return isnan(brush) ? BRUSH_WIDTH * frame->plan->ink.size : (float)brush;
}

static void repaint(const struct frame *frame, const struct image *shaded, struct rect bounds,
                    struct image *canvas) {
    const struct style *style = frame->style;
    struct painting painting = {
        shaded,     bounds, frame->plan->background, brush_width(frame), (float)style->paint.grain,
        style->seed};
    paint_picture(frame->task, &painting, canvas);
    if (!frame->plan->paints_all)
        restore_unpainted(frame, shaded, canvas);
}

/* Smooths the edges of what GL drew, paints from it if the style does, and sets it on the ground.
 */
static struct image finish_shading(const struct frame *frame, struct rect area,
                                   const span_list *spans, const struct ground_shadow *shadow,
                                   struct image shaded) {
    edges_antialias(frame->task, spans, &shaded);
    if (frame->plan->ground == GROUND_TINT)
        ground_shadow_lay_under(frame->task, shadow, &shaded);
    if (!frame->plan->paints)
        return shaded;
    struct image canvas = image_allocate(frame->task, shaded.width, shaded.height);
    repaint(frame, &shaded, area, &canvas);
    if (frame->plan->ground == GROUND_WASH)
        ground_shadow_wash(frame->task, shadow, &shaded, &canvas);
    pool_free(shaded.pixels);
    return canvas;
}

/* A painting's paper has a grain all over, so only its strokes and its wash count. */
static struct rect shaded_area(const struct frame *frame, struct rect drawn, struct rect ground,
                               const struct image *image) {
    if (!frame->plan->paints)
        return (struct rect){0, 0, image->width, image->height};
    struct rect area = rect_grow(drawn, (int)(brush_width(frame) / 4), image->width, image->height);
    if (ground.x1 <= ground.x0)
        return area;
    return (struct rect){lesser(area.x0, ground.x0), lesser(area.y0, ground.y0),
                         greater(area.x1, ground.x1), greater(area.y1, ground.y1)};
}

static void ink_image_edges(const struct frame *frame, struct image *image) {
    const struct line_style *lines = &frame->style->lines;
    struct gl_request request = frame->request;
    request.pass = GL_PASS_NORMALS;
    request.background = (struct color){0, 0, 0, 1};
    request.leaves_clear = false;
    request.samples = frame->plan->edge_samples;
    /* The kernel draws a line as wide as its outer taps are apart. */
    struct prewitt prewitt = {frame->request.visible->camera,
                              clamp_int((int)lrintf(frame->plan->line_width / 2 * request.samples),
                                        1, 64 * request.samples),
                              (float)lines->depth_gain, (float)lines->normal_gain,
                              request.line_color};
    if (frame->plan->line_width > 0)
        tiles_ink_edges(frame->task, frame->gl, &request, &prewitt, image);
}

static void mark_light(const struct frame *frame, int number, struct drawing *drawing,
                       struct warnings *warnings) {
    const struct camera *camera = frame->request.visible->camera;
    struct task *task = frame->task;
    struct clip_point point = camera_clip_point(
        camera, camera_from_view(camera, frame->request.lights->each[number].place));
    struct vec3 at = on_screen(point);
    if (!(point.w > 0 && at.x >= 0 && at.y >= 0 && at.x <= camera->width &&
          at.y <= camera->height)) {
        warnings_add(warnings, "The marker of light %d is outside the picture.", number);
        return;
    }
    if (!point_is_visible(task, frame->request.visible, at))
        return;
    float width = greater(MARKER_WIDTH * frame->plan->ink.size, 6);
    /* A dark rim, or a white light would not show on white paper. */
    struct fill disc = {
        .part = NO_INDEX, .layer = LAYER_MARKERS, .color = {0.15f, 0.15f, 0.15f, 1}};
    drawing_add_disc(task, drawing, disc, (struct vec2){at.x, at.y}, (1.25f * width + 1) / 2);
    disc.color = frame->style->lights[number].color;
    drawing_add_disc(task, drawing, disc, (struct vec2){at.x, at.y}, width / 2);
}

static void mark_lights(const struct frame *frame, struct drawing *drawing,
                        struct warnings *warnings) {
    const struct lights *lights = frame->request.lights;
    for (int i = 0; frame->plan->pass == GL_PASS_SHADED && i < lights->count; i++)
        if (frame->style->lights[i].marker && lights->each[i].is_point)
            mark_light(frame, i, drawing, warnings);
}

static void trace_lines(struct task *task, void *context) {
    struct trace_job *trace = context;
    task->spare_cores = trace->leaves_cores ? 0 : task->spare_cores;
    trace->result =
        lines_trace(task, &(struct trace_request){&trace->visible, &trace->sources, &trace->ink});
}

/* Lines follow the faces near the surface, and GL only those that hold a pixel's centre. */
static bool lines_outweigh_drawing(const struct visible_set *visible) {
    uint32_t groups = visible->mesh->group_count;
    return visible_set_is_culled(visible) &&
           visible->sides[0].starts[groups] > 3 * visible->at_pixel_centres[0].starts[groups];
}

static struct image read_image(const struct frame *frame, const struct tiling *tiling) {
    const struct camera *camera = frame->request.visible->camera;
    if (!frame->plan->needs_image)
        return (struct image){0};
    struct image image = image_allocate(frame->task, camera->width, camera->height);
    if (frame->plan->shades)
        tiles_finish(tiling, &image);
    else
        image_fill(&image, (struct rect){0, 0, image.width, image.height},
                   pixel_of_color(frame->plan->background));
    return image;
}

/* Lines need nothing from GL, so they are found while it draws: on a spare core, if there is one.
 */
static struct drawing shade_and_trace(const struct frame *frame, struct trace_job *trace,
                                      struct stopwatch *stopwatch) {
    struct task *task = frame->task;
    const struct render_plan *plan = frame->plan;
    bool threaded = task->spare_cores && plan->shades && plan->traces;
    trace->leaves_cores = threaded && !lines_outweigh_drawing(&trace->visible);
    struct subtask *tracer = threaded ? subtask_start(task, true, trace_lines, trace) : NULL;
    struct tiling tiling =
        plan->shades ? tiles_start(task, frame->gl, &frame->request) : (struct tiling){0};
    struct ground_shadow shadow =
        ground_shadow_find(task, frame->job, plan, &frame->request, &frame->floor);
    stopwatch_switch(stopwatch, STAGE_LINES);
    if (plan->traces && !threaded)
        trace_lines(task, trace);
    stopwatch_switch(stopwatch, STAGE_DRAW);
    struct drawing drawing = {.image = read_image(frame, &tiling)};
    stopwatch_switch(stopwatch, STAGE_LINES);
    if (tracer)
        subtask_finish(task, tracer);
    stopwatch_switch(stopwatch, STAGE_DRAW);
    drawing.strokes = trace->result.strokes;
    if (plan->shades)
        drawing.image =
            finish_shading(frame, tiling.area, &trace->result.spans, &shadow, drawing.image);
    drawing.shaded = shaded_area(frame, tiling.area, shadow.ground.area, &drawing.image);
    ground_shadow_add_paths(task, &shadow, &drawing);
    pool_free(shadow.ground.values);
    pool_free(trace->result.spans.items);
    return drawing;
}

/* The floor is the same for all of a job's views. The map is NULL if no surface has shadows. */
static struct exposure_map *cast_shadows(struct frame *frame, const struct mesh *framed) {
    const struct render_plan *plan = frame->plan;
    const struct visible_set *visible = frame->request.visible;
    if (plan->ground != GROUND_NONE)
        frame->floor = floor_under(frame->task, visible->mesh, framed, visible->camera->vertical);
    if (plan->pass != GL_PASS_SHADED || !(plan->shades || plan->vector))
        return NULL;
    return exposure_map_create(
        frame->task,
        &(struct exposure_request){visible, frame->style, frame->request.lights,
                                   plan->ground != GROUND_NONE &&
                                           floor_is_seen(&frame->floor, visible->camera)
                                       ? &frame->floor
                                       : NULL,
                                   plan->vector});
}

struct frame_result frame_draw(struct task *task, struct gl_context *gl,
                               struct frame_request request, struct stopwatch *stopwatch,
                               struct warnings *warnings) {
    const struct loaded_view *loaded = request.loaded;
    const struct style *style = &request.resolved->job.style;
    const struct render_plan *plan = &loaded->plan;
    stopwatch_switch(stopwatch, STAGE_DRAW);
    struct trace_job *trace = task_alloc(task, 1, sizeof *trace);
    *trace = (struct trace_job){visible_set_find(task, loaded->mesh.mesh, request.view->camera,
                                                 loaded->materials,
                                                 self_crossing_shells(loaded->lines.intersections)),
                                loaded->lines, .ink = plan->ink};
    visible_set_cull_occluded(task, &trace->visible);
    struct lights lights = lights_place(style, request.resolved->scene.framed.points,
                                        request.view->camera, request.view->light_degrees);
    struct frame frame = {task,
                          gl,
                          style,
                          plan,
                          gl_request_for(request, &trace->visible, &lights),
                          .job = &request.resolved->job};
    struct exposure_map *exposure = cast_shadows(&frame, request.resolved->scene.framed.points);
    frame.request.exposure = exposure;
    if (plan->lines == LINES_HULL)
        frame.request.hull_offsets = hull_offsets(task, &trace->visible, plan->line_width);

    struct frame_result result = {.drawing = shade_and_trace(&frame, trace, stopwatch)};
    if (plan->vector)
        shade_with_vectors(task, gl, &frame.request, &result.drawing);
    stopwatch_switch(stopwatch, STAGE_LINES);
    if (plan->needs_image && plan->lines == LINES_IMAGE)
        ink_image_edges(&frame, &result.drawing.image);
    mark_lights(&frame, &result.drawing, warnings);
    result.shows_something = result.drawing.strokes.list.count > 0 ||
                             !loaded->mesh.mesh->face_count ||
                             visible_set_has_face(task, &trace->visible);
    overlays_draw(
        task, &(struct overlay_request){request.resolved, request.view, loaded, &trace->visible},
        &result.drawing, warnings);
    exposure_map_destroy(exposure);
    pool_free(frame.request.hull_offsets);
    visible_set_finish(&trace->visible);
    pool_free(trace);
    return result;
}
