#include "renderer/page/trim.h"

#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/page/drawing/font.h"

static void include(struct box2 *bounds, struct vec2 point, float radius) {
    bounds->low = lesser2(bounds->low, sub2(point, (struct vec2){radius, radius}));
    bounds->high = greater2(bounds->high, add2(point, (struct vec2){radius, radius}));
}

static void include_image(struct task *task, struct box2 *bounds, const struct drawing *drawing,
                          struct pixel background) {
    for (int y = drawing->shaded.y0; drawing->image.pixels && y < drawing->shaded.y1; y++) {
        int left = drawing->shaded.x0, right = drawing->shaded.x1;
        while (left < right && !memcmp(image_pixel(&drawing->image, left, y), &background, 4))
            left++;
        while (left < right && !memcmp(image_pixel(&drawing->image, right - 1, y), &background, 4))
            right--;
        if (left < right) {
            include(bounds, (struct vec2){left, y}, 0);
            include(bounds, (struct vec2){right, y + 1}, 0);
        }
        task_spend(task, drawing->image.width);
    }
}

static void include_items(struct task *task, struct box2 *bounds, const struct drawing *drawing) {
    for (size_t i = 0; i < drawing->strokes.points.count; i++)
        include(bounds, drawing->strokes.points.items[i].at,
                drawing->strokes.points.items[i].width / 2);
    for (size_t i = 0; i < drawing->fills.points.count; i++)
        include(bounds, drawing->fills.points.items[i], 0);
    for (size_t i = 0; i < drawing->texts.count; i++) {
        const struct drawing_text *text = &drawing->texts.items[i];
        float width = text_width(task, text->string, text->size);
        for (int corner = 0; corner < 4; corner++) {
            struct vec2 at = {corner & 1 ? width : 0,
                              text->size * (corner & 2 ? FONT_DESCENT : -FONT_ASCENT)};
            include(bounds, text_place(text, width, at), 0);
        }
    }
}

struct box2 drawing_bounds(struct task *task, const struct drawing *drawing,
                           struct color background) {
    struct box2 bounds = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    include_image(task, &bounds, drawing, pixel_of_color(background));
    include_items(task, &bounds, drawing);
    return bounds;
}

static void shift_notes(struct drawing_notes *notes, struct vec2 corner) {
    notes->camera.principal = sub2(notes->camera.principal, corner);
    for (size_t i = 0; i < notes->parts.count; i++) {
        notes->parts.items[i].low = sub2(notes->parts.items[i].low, corner);
        notes->parts.items[i].high = sub2(notes->parts.items[i].high, corner);
    }
    for (size_t i = 0; i < notes->balloons.count; i++) {
        notes->balloons.items[i].centre = sub2(notes->balloons.items[i].centre, corner);
        notes->balloons.items[i].anchor = sub2(notes->balloons.items[i].anchor, corner);
    }
}

static void crop(struct drawing *drawing, struct rect kept) {
    struct vec2 corner = {kept.x0, kept.y0};
    shift_notes(&drawing->notes, corner);
    for (size_t i = 0; i < drawing->strokes.points.count; i++)
        drawing->strokes.points.items[i].at = sub2(drawing->strokes.points.items[i].at, corner);
    for (size_t i = 0; i < drawing->fills.points.count; i++)
        drawing->fills.points.items[i] = sub2(drawing->fills.points.items[i], corner);
    for (size_t i = 0; i < drawing->texts.count; i++)
        drawing->texts.items[i].at = sub2(drawing->texts.items[i].at, corner);
    if (!drawing->image.pixels)
        return;
    struct image cropped = {kept.x1 - kept.x0, kept.y1 - kept.y0, drawing->image.pixels};
    for (int y = 0; y < cropped.height; y++)
        memmove(image_pixel(&cropped, 0, y), image_pixel(&drawing->image, kept.x0, kept.y0 + y),
                (size_t)4 * cropped.width);
    drawing->image = cropped;
    drawing->shaded = (struct rect){0, 0, cropped.width, cropped.height};
}

struct cropped_views {
    struct view_source source;
    struct rect rect;
    struct measured_view {
        struct drawing drawing;
        bool is_kept;
    } * measured;
};

static struct drawing draw_cropped(struct task *task, void *context, int view) {
    struct cropped_views *views = context;
    struct measured_view *measured = &views->measured[view];
    struct drawing drawing = measured->is_kept
                                 ? measured->drawing
                                 : views->source.draw(task, views->source.context, view);
    measured->is_kept = false;
    crop(&drawing, views->rect);
    return drawing;
}

/* Of its largest arrays. */
static size_t bytes_of(const struct drawing *drawing) {
    return (size_t)4 * drawing->image.width * drawing->image.height +
           drawing->strokes.points.capacity * sizeof(struct stroke_point) +
           drawing->strokes.list.capacity * sizeof(struct stroke) +
           drawing->fills.points.capacity * sizeof(struct vec2);
}

static struct rect measure(struct task *task, const struct trim_request *request,
                           struct measured_view *views) {
    int width = request->width, height = request->height;
    struct box2 bounds = {{width, height}, {0, 0}};
    size_t kept = 0;
    for (int i = 0; i < request->view_count; i++) {
        struct drawing *drawing = &views[i].drawing;
        views[i] = (struct measured_view){view_draw(task, *request->views, i),
                                          kept < request->bytes_to_keep};
        include_image(task, &bounds, drawing, pixel_of_color(request->background));
        include_items(task, &bounds, drawing);
        kept += bytes_of(drawing);
        if (!views[i].is_kept)
            drawing_finish(drawing);
    }
    for (size_t i = 0; i < request->drawing_count; i++)
        include_items(task, &bounds, &request->drawings[i]);
    struct rect drawn = {(int)greater(bounds.low.x, 0), (int)greater(bounds.low.y, 0),
                         (int)ceilf(lesser(bounds.high.x, width)),
                         (int)ceilf(lesser(bounds.high.y, height))};
    if (drawn.x0 >= drawn.x1 || drawn.y0 >= drawn.y1)
        return (struct rect){0, 0, width, height};
    return rect_grow(drawn, request->margin, width, height);
}

struct rect trim_alike(struct task *task, const struct trim_request *request) {
    struct cropped_views *views = task_alloc(task, 1, sizeof *views);
    views->source = *request->views;
    views->measured = task_alloc(task, request->view_count, sizeof *views->measured);
    views->rect = measure(task, request, views->measured);
    for (size_t i = 0; i < request->drawing_count; i++)
        crop(&request->drawings[i], views->rect);
    *request->views = (struct view_source){draw_cropped, views};
    return views->rect;
}
