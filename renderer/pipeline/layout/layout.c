#include "renderer/pipeline/layout/layout.h"

#include <inttypes.h>

#include "renderer/geometry/units.h"
#include "renderer/page/page.h"
#include "renderer/pipeline/layout/best_camera.h"

static const double RASTER_DPI = 300;
/* A vector format's pixels set how finely curves are followed, so a large sheet makes do with
 * fewer. */
static const double VECTOR_DPI = 200, LONGEST_VECTOR_SIDE = 4096;
/* Leaves room for the outline's own width on a page that fits the drawing. In mm. */
static const double LEAST_MARGIN = 1;
static const double WIDEST_LINE = 256; /* pixels */

/* In mm. */
struct size {
    double width, height;
};

/* What the largest frame shows at 1:1, and the shares of a frame that annotation leaves for it. */
struct extent {
    struct size size;
    struct vec2 share;
};

static struct extent measure_drawing(struct assets assets, const struct job *job,
                                     const struct imports *imports, const struct figure *figure,
                                     double mm_per_unit) {
    struct framed_scene framed = load_scene(assets, job, imports, figure).framed;
    struct vec2 extent = {0, 0};
    for (int i = 0; i < framed.camera_count; i++)
        extent = greater2(extent, framed_extent(assets.task, &framed, i));
    double radius = framed.points->radius;
    return (struct extent){{extent.x * radius * mm_per_unit, extent.y * radius * mm_per_unit},
                           free_share(framed.reserved)};
}

/* The greatest of 1, 2 or 5 times a power of ten (ISO 5455) that is no more than `most`. */
static double standard_scale(double most) {
    double power = pow(10, floor(log10(most)));
    return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
}

static void check_fit(struct task *task, const struct job *job, struct extent drawing,
                      struct size frame) {
    struct vec2 share = scale2(drawing.share, 1 - 2 * job->camera.margin);
    struct size room = {frame.width * share.x, frame.height * share.y};
    double most =
        1.00001 * fmin(room.width / drawing.size.width, room.height / drawing.size.height);
    double scale = job->output.scale;
    if (scale <= most)
        return;
    double fitting = standard_scale(most);
    error_set(
        task->error, ERROR_INVALID_VALUE,
        "At output.scale the drawing is %.4g × %.4g mm, but within camera.margin the page has "
        "%.4g × %.4g mm for %s. A scale of %.10g:%.10g would fit.",
        drawing.size.width * scale, drawing.size.height * scale, room.width, room.height,
        job->frames.count > 1 || job->figure.has_steps ? "each frame" : "it", fmax(fitting, 1),
        fmax(1 / fitting, 1));
    error_point_at(task->error, "/output/scale");
    task_fail(task);
}

static struct size frame_round(struct extent drawing, const struct job *job) {
    double scale = job->output.scale, share = job->camera.margin;
    double margin =
        fmax(scale * fmax(drawing.size.width, drawing.size.height) * share / (1 - 2 * share),
             LEAST_MARGIN);
    return (struct size){(scale * drawing.size.width + 2 * margin) / drawing.share.x,
                         (scale * drawing.size.height + 2 * margin) / drawing.share.y};
}

static double dpi_for(const struct task *task, const struct job *job, struct size frame,
                      const struct sheet *sheet) {
    if (!isnan(job->output.dpi))
        return job->output.dpi;
    if (!format_has(job->output.format, FORMAT_IS_VECTOR))
        return RASTER_DPI;
    double longest = fmax(frame.width * sheet->columns, frame.height * sheet->rows);
    double area = frame.width * frame.height * sheet->frame_count;
    return fmin(VECTOR_DPI, MM_PER_INCH * fmin(LONGEST_VECTOR_SIDE / longest,
                                               0.95 * sqrt(task->limits->max_pixels / area)));
}

static void check_pixels(struct task *task, enum format format, const struct sheet *sheet,
                         double width, double height) {
    double across = width * sheet->columns, down = height * sheet->rows;
    double total = width * height * sheet->frame_count;
    if (fmin(width, height) < 1)
        error_set(task->error, ERROR_INVALID_VALUE,
                  "On this page a frame is less than a pixel; give a larger page or output.dpi.");
    else if (fmax(across, down) > MAX_PICTURE_SIDE || total > task->limits->max_pixels)
        error_set(
            task->error, ERROR_TOO_LARGE,
            "At %g dpi the paper is %.0f × %.0f pixels, %.0f in all frames, and the limits are "
            "%d a side and %" PRIu64 " in all (--max-pixels); ask for %s.",
            MM_PER_INCH / sheet->mm_per_pixel, across, down, total, MAX_PICTURE_SIDE,
            task->limits->max_pixels,
            format_has(format, FORMAT_IS_VECTOR)
                ? "a lower output.dpi, or leave it out: it does not change the size on paper"
                : "a lower output.dpi, a smaller page or scale, or a vector format");
    else
        return;
    error_point_at(task->error, "/output");
    task_fail(task);
}

/* `drawing` is used only with a scale. */
static void size_on_paper(struct task *task, const struct job *job, struct extent drawing,
                          struct sheet *sheet) {
    const struct output_spec *output = &job->output;
    bool has_page = !isnan(output->page[0]);
    struct size frame =
        has_page ? (struct size){output->page[0] / sheet->columns, output->page[1] / sheet->rows}
                 : frame_round(drawing, job);
    if (has_page && !isnan(output->scale))
        check_fit(task, job, drawing, frame);
    double mm = sheet->mm_per_pixel = MM_PER_INCH / dpi_for(task, job, frame, sheet);
    double width = ceil(frame.width / mm), height = ceil(frame.height / mm);
    if (has_page) {
        sheet->paper = (struct vec2){output->page[0], output->page[1]};
        width = floorf(rintf(sheet_size(sheet).x) / sheet->columns);
        height = floorf(rintf(sheet_size(sheet).y) / sheet->rows);
    }
    check_pixels(task, output->format, sheet, width, height);
    sheet->width = (int)width;
    sheet->height = (int)height;
}

/* Automatic steps are not counted until the model has been read. */
static void check_steps(struct task *task, const struct sheet *sheet,
                        const struct output_spec *output) {
    int across = output->width * sheet->columns, down = output->height * sheet->rows;
    if (across <= MAX_PICTURE_SIDE && down <= MAX_PICTURE_SIDE &&
        (uint64_t)output->width * output->height * sheet->frame_count <= task->limits->max_pixels)
        return;
    error_set(task->error, ERROR_TOO_LARGE,
              "There are %d steps of %d × %d pixels, and the limits are %d a side and %" PRIu64
              " in all (--max-pixels); ask for a smaller picture.",
              sheet->frame_count, output->width, output->height, MAX_PICTURE_SIDE,
              task->limits->max_pixels);
    error_point_at(task->error, "/output");
    task_fail(task);
}

static void settle_width(double *width, double mm_per_pixel, struct warnings *warnings) {
    if (width_in_mm(*width) == 0)
        return;
    double pixels = width_in_mm(*width) / mm_per_pixel;
    if (pixels > WIDEST_LINE)
        warnings_add(warnings, "A line is at most %g pixels wide, which is %.3g mm here.",
                     WIDEST_LINE, WIDEST_LINE * mm_per_pixel);
    *width = fmin(pixels, WIDEST_LINE);
}

/* Of the first model. A built-in states its unit only once it has been tessellated. */
static double millimetres_a_unit(struct assets assets, const struct job *job,
                                 const struct imports *imports) {
    const struct model *model = imports->sources[0].model;
    if (!model)
        model = scene_without_camera(assets, job, imports).scene.items[0].model;
    return model_unit_millimetres(model, job->models[0].unit);
}

static struct sheet lay_out_sheet(struct assets assets, const struct job *job,
                                  const struct imports *imports, const struct figure *figure) {
    const struct output_spec *output = &job->output;
    struct sheet sheet = {job->figure.has_steps ? figure->state_count : job->frames.count,
                          .width = output->width, .height = output->height,
                          .mm_per_pixel = isnan(output->dpi) ? 0 : MM_PER_INCH / output->dpi};
    sheet_arrange(assets.task, job, &sheet);
    if (!isnan(output->scale))
        size_on_paper(
            assets.task, job,
            measure_drawing(assets, job, imports, figure, millimetres_a_unit(assets, job, imports)),
            &sheet);
    else if (output_is_on_paper(output))
        size_on_paper(assets.task, job, (struct extent){0}, &sheet);
    else if (job->figure.has_steps)
        check_steps(assets.task, &sheet, output);
    return sheet;
}

/* A scale fixes how much of the scene the camera takes in. */
static struct job job_on_sheet(struct assets assets, struct job job, const struct imports *imports,
                               const struct sheet *sheet) {
    job.output.width = sheet->width;
    job.output.height = sheet->height;
    job.frames.count = sheet->frame_count;
    if (output_is_on_paper(&job.output))
        job.output.dpi = MM_PER_INCH / sheet->mm_per_pixel;
    if (!isnan(job.output.scale))
        job.camera.height = sheet->height * sheet->mm_per_pixel / job.output.scale /
                            millimetres_a_unit(assets, &job, imports);
    return job;
}

struct job job_with_widths(struct job job, double mm_per_pixel, struct warnings *warnings) {
    struct line_style *lines = &job.style.lines;
    settle_width(&lines->width, mm_per_pixel, warnings);
    for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
        settle_width(&lines->kinds[kind].width, mm_per_pixel, warnings);
    return job;
}

/* On a turntable the hatching stays put on the model, as if drawn on it. */
static struct view *list_views(struct task *task, const struct job *job,
                               const struct loaded_scene *scene) {
    const struct frames_spec *frames = &job->frames;
    struct view *views = task_alloc(task, frames->count, sizeof *views);
    bool lights_turn = frames->orbit == ORBIT_LIGHT && !job->figure.has_steps;
    for (int i = 0; i < frames->count; i++) {
        const struct camera *camera = &scene->framed.cameras[i % scene->framed.camera_count];
        views[i] = (struct view){&scene->figure.states[i % scene->figure.state_count], camera,
                                 frames->view_count ? camera : scene->framed.cameras,
                                 lights_turn ? 360.0 * i / frames->count : 0};
    }
    return views;
}

struct resolved_job job_resolve(struct assets assets, const struct job *job,
                                const struct imports *imports, struct warnings *warnings) {
    job = job_with_best_angles(assets, job, imports);
    struct figure figure = load_figure(assets, job, imports, warnings);
    struct sheet sheet = lay_out_sheet(assets, job, imports, &figure);
    struct job sized = job_on_sheet(assets, *job, imports, &sheet);
    struct loaded_scene scene = load_scene(assets, &sized, imports, &figure);
    if (format_has(job->output.format, FORMAT_IS_CAD) && isnan(job->output.scale))
        sheet.mm_per_pixel = millimetres_a_unit(assets, job, imports) *
                             scene.framed.points->radius / scene.framed.cameras->scale;
    materials_check_names(assets.task, &scene.source.scene, warnings);
    if (scene.framed.warning)
        warnings_add(warnings, "%s", scene.framed.warning);
    if (scene.mesh.mesh->warnings)
        warnings_merge(warnings, scene.mesh.mesh->warnings);
    bool needs_table = !figure.table && format_has(job->output.format, FORMAT_NAMES_PARTS);
    return (struct resolved_job){job_with_widths(sized, sheet.mm_per_pixel, warnings), sheet, scene,
                                 needs_table ? assets_part_table(assets, &scene.source)
                                             : figure.table,
                                 .views = list_views(assets.task, &sized, &scene)};
}
