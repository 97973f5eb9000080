#include "renderer/manual/typesetter.h"

#include <stdarg.h>
#include <stdio.h>

#include "renderer/page/drawing/font.h"

static const float DASH = 0.9f, DASH_GAP = 0.9f, ARROWHEAD_WIDTH = 0.68f;

struct draft_page *begin_page(struct typesetter *setter) {
    LIST_ADD(setter->task, setter->pages, (struct draft_page){0});
    return last_page(setter);
}

uint32_t add_view(struct typesetter *setter, struct book_view view, const struct camera *camera,
                  enum view_role role, uint32_t step) {
    view.camera = camera_as_spec(camera, setter->product->mesh);
    LIST_ADD(setter->task, setter->views, view);
    LIST_ADD(setter->task, setter->view_contents,
             (struct contents_view){role, step, camera->width, camera->height});
    return setter->views.count - 1;
}

void place_view(struct typesetter *setter, uint32_t view, struct vec2 middle) {
    if (view == NO_INDEX)
        return;
    const struct contents_view *own = &setter->view_contents.items[view];
    struct vec2 size = {own->width, own->height},
                corner = sub2(scale2(middle, setter->style.mm), scale2(size, 0.5f));
    enum clip_shape shape = own->role == ROLE_INSET  ? CLIP_CIRCLE
                            : own->role == ROLE_ITEM ? CLIP_NONE
                                                     : CLIP_RECTANGLE;
    LIST_ADD(setter->task, last_page(setter)->groups,
             (struct page_group){lrintf(corner.x), lrintf(corner.y), own->width, own->height,
                                 .view = view, .clip = {shape, .box.high = size}});
}

void add_bookmark(struct typesetter *setter, const char *title, float y, bool is_inner) {
    LIST_ADD(setter->task, setter->bookmarks,
             (struct bookmark){title, setter->pages.count - 1, y * setter->style.mm, is_inner});
}

struct marker marker_faded(struct marker marker, float share) {
    const struct color ink = marker.color, paper = marker.style->paper;
    marker.color = (struct color){mix(ink.r, paper.r, share), mix(ink.g, paper.g, share),
                                  mix(ink.b, paper.b, share), 1};
    return marker;
}

static void put_text(struct marker marker, const char *text, struct vec2 baseline, float size,
                     enum text_align align, int layer) {
    const float mm = marker.style->mm;
    if (*text)
        drawing_add_text(marker.task, marker.drawing,
                         (struct drawing_text){text, scale2(baseline, mm), size * mm, 0, align,
                                               marker.color, layer});
}

void mark_text(struct marker marker, const char *text, struct vec2 baseline, float size,
               enum text_align align) {
    put_text(marker, text, baseline, size, align, LAYER_LABELS);
}

float mark_lines(struct marker marker, const struct wrapped_text *text, struct vec2 top,
                 enum text_align align) {
    for (size_t i = 0; i < text->count; i++)
        mark_text(marker, text->lines[i],
                  (struct vec2){top.x, top.y + text->size * (FONT_ASCENT + i * LINE_SPACING)},
                  text->size, align);
    return text_height(text);
}

static struct vec2 *in_pixels(struct marker marker, const struct vec2 *points, size_t count) {
    struct vec2 *scaled = task_alloc(marker.task, count, sizeof *scaled);
    for (size_t i = 0; i < count; i++)
        scaled[i] = scale2(points[i], marker.style->mm);
    return scaled;
}

static struct stroke stroke_of(struct marker marker, float width, int layer) {
    return (struct stroke){
        .part = NO_INDEX, .layer = layer, .width = width * marker.style->mm, .color = marker.color};
}

static void put_path(struct marker marker, struct stroke style, const struct vec2 *points,
                     size_t count) {
    struct vec2 *scaled = in_pixels(marker, points, count);
    drawing_add_stroke(marker.task, marker.drawing, style, scaled, count);
    pool_free(scaled);
}

void mark_path(struct marker marker, const struct vec2 *points, size_t count, float width,
               bool dashed) {
    struct stroke style = stroke_of(marker, width, LAYER_TRAILS);
    style.dash = dashed ? DASH * marker.style->mm : 0;
    style.gap = dashed ? DASH_GAP * marker.style->mm : 0;
    put_path(marker, style, points, count);
}

void mark_polygon(struct marker marker, const struct vec2 *points, size_t count) {
    struct vec2 *scaled = in_pixels(marker, points, count);
    drawing_add_fill(marker.task, marker.drawing,
                     (struct fill){.part = NO_INDEX, .layer = LAYER_TRAILS, .color = marker.color});
    drawing_add_ring(marker.task, marker.drawing, scaled, count);
    pool_free(scaled);
}

void mark_frame(struct marker marker, struct box2 box, float radius, float width) {
    enum { ARC = 6 };
    const struct box2 inner = box2_grown(box, -radius);
    struct vec2 points[4 * (ARC + 1)];
    for (int corner = 0; corner < 4; corner++)
        for (int i = 0; i <= ARC; i++) {
            float angle = M_PI_2 * (corner + (float)i / ARC);
            points[corner * (ARC + 1) + i] =
                (struct vec2){(corner % 3 ? inner.low : inner.high).x + radius * cosf(angle),
                              (corner < 2 ? inner.high : inner.low).y + radius * sinf(angle)};
        }
    struct stroke style = stroke_of(marker, width, LAYER_PARTS_LIST);
    style.closed = true;
    put_path(marker, style, points, sizeof points / sizeof *points);
}

void mark_circle(struct marker marker, struct vec2 centre, float radius, float width) {
    drawing_add_circle(marker.task, marker.drawing, stroke_of(marker, width, LAYER_DIMENSIONS),
                       scale2(centre, marker.style->mm), radius * marker.style->mm);
}

void mark_arrowhead(struct marker marker, struct vec2 tip, struct vec2 direction, float length) {
    struct vec2 back = scale2(unit2(direction), -length),
                side = {-back.y * ARROWHEAD_WIDTH / 2, back.x * ARROWHEAD_WIDTH / 2};
    struct vec2 base = add2(tip, back);
    mark_polygon(marker, (struct vec2[]){tip, add2(base, side), sub2(base, side)}, 3);
}

float balloon_radius(struct task *task, const char *text) {
    return greater(BALLOON_RADIUS, text_width(task, text, SMALL_TEXT) / 2 + 0.7f);
}

void mark_balloon(struct marker marker, struct vec2 centre, const char *text, bool is_solid) {
    const float mm = marker.style->mm, radius = balloon_radius(marker.task, text) * mm;
    struct fill disc = {.part = NO_INDEX,
                        .layer = LAYER_BALLOONS,
                        .color = is_solid ? marker.color : marker.style->paper};
    drawing_add_disc(marker.task, marker.drawing, disc, scale2(centre, mm), radius);
    drawing_add_circle(marker.task, marker.drawing, stroke_of(marker, RULE, LAYER_BALLOONS),
                       scale2(centre, mm), radius);
    marker.color = is_solid ? marker.style->paper : marker.color;
    put_text(marker, text, (struct vec2){centre.x, centre.y + SMALL_TEXT * FONT_CAP_HEIGHT / 2},
             SMALL_TEXT, ALIGN_CENTRE, LAYER_BALLOONS);
}

void mark_tag(struct marker marker, struct vec2 centre, const char *text) {
    const struct vec2 half = {text_width(marker.task, text, SMALL_TEXT) / 2 + 1.2f,
                              0.75f * SMALL_TEXT};
    const struct vec2 low = sub2(centre, half), high = add2(centre, half);
    struct vec2 *corners =
        in_pixels(marker, (struct vec2[]){low, {high.x, low.y}, high, {low.x, high.y}}, 4);
    drawing_add_fill(
        marker.task, marker.drawing,
        (struct fill){.part = NO_INDEX, .layer = LAYER_BALLOONS, .color = marker.color});
    drawing_add_ring(marker.task, marker.drawing, corners, 4);
    pool_free(corners);
    marker.color = marker.style->paper;
    put_text(marker, text, (struct vec2){centre.x, centre.y + SMALL_TEXT * FONT_CAP_HEIGHT / 2},
             SMALL_TEXT, ALIGN_CENTRE, LAYER_BALLOONS);
}

const char *text_of(struct task *task, const char *format, ...) {
    va_list arguments[2];
    va_start(arguments[0], format);
    va_copy(arguments[1], arguments[0]);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments[0]) + 1;
    char *text = task_alloc(task, size, 1);
    vsnprintf(text, size, format, arguments[1]);
    va_end(arguments[0]);
    va_end(arguments[1]);
    return text;
}

struct wrapped_text fit_text(struct task *task, const char *text, float size, float width,
                             size_t most_lines) {
    struct wrapped_text fitted =
        *text ? text_wrap(task, text, size, width) : (struct wrapped_text){.size = size};
    if (fitted.count <= most_lines)
        return fitted;
    const char **last = &fitted.lines[(fitted.count = most_lines) - 1];
    *last = text_of(task, "%s…",
                    text_wrap(task, *last, size, width - text_width(task, "…", size)).lines[0]);
    fitted.width = lesser(fitted.width + size, width);
    return fitted;
}
