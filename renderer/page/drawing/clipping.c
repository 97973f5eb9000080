#include "renderer/page/drawing/clipping.h"

#include "renderer/page/drawing/font.h"

struct clip_outline clip_outline(const struct page_clip *clip) {
    struct vec2 low = clip->box.low, high = clip->box.high;
    struct clip_outline outline = {{low, {high.x, low.y}, high, {low.x, high.y}}, 4};
    if (clip->shape == CLIP_CIRCLE)
        outline.count = circle_points(mix2(low, high, 0.5f), (high.x - low.x) / 2, outline.points);
    return outline;
}

/* Proportional to the distance from a side's line, and positive inside. */
static float inside_by(const struct clip_outline *outline, int side, struct vec2 point) {
    struct vec2 start = outline->points[side],
                along = sub2(outline->points[(side + 1) % outline->count], start);
    return along.x * (point.y - start.y) - along.y * (point.x - start.x);
}

/* Of a segment, which runs from 0 to 1. It is empty unless from < to. */
struct interval {
    float from, to;
};

/* Cyrus and Beck's algorithm. */
static struct interval interval_inside(const struct clip_outline *outline, struct vec2 start,
                                       struct vec2 end) {
    struct interval inside = {0, 1};
    for (int side = 0; side < outline->count; side++) {
        float a = inside_by(outline, side, start), b = inside_by(outline, side, end);
        if (a < 0 && b < 0)
            return (struct interval){1, 1};
        inside.from = a < 0 ? greater(inside.from, a / (a - b)) : inside.from;
        inside.to = b < 0 ? lesser(inside.to, a / (a - b)) : inside.to;
    }
    return inside.from < inside.to ? inside : (struct interval){1, 1};
}

bool clip_keeps_point(const struct page_clip *clip, struct vec2 point) {
    struct clip_outline outline = clip_outline(clip);
    return (interval_inside(&outline, point, point).from == 0) != clip->inverted;
}

struct clipper {
    struct task *task;
    struct clip_outline outline;
    bool inverted;
    struct drawing kept;
    bool continues; /* the last piece kept reached the end of its segment */
};

static struct stroke_point point_along(const struct stroke_point ends[2], float t) {
    return t == 1 ? ends[1]
                  : (struct stroke_point){mix2(ends[0].at, ends[1].at, t),
                                          .width = mix(ends[0].width, ends[1].width, t)};
}

static void keep_piece(struct clipper *clipper, struct stroke style,
                       const struct stroke_point ends[2], struct interval piece) {
    struct strokes *kept = &clipper->kept.strokes;
    if (!(piece.from < piece.to))
        return;
    if (!clipper->continues || piece.from > 0) {
        style.first = kept->points.count;
        style.count = 1;
        style.closed = false;
        LIST_ADD(clipper->task, kept->list, style);
        LIST_ADD(clipper->task, kept->points, point_along(ends, piece.from));
    }
    kept->points.items[kept->points.count - 1].radius =
        piece.from == 0 && piece.to == 1 ? ends[0].radius : 0;
    LIST_ADD(clipper->task, kept->points, point_along(ends, piece.to));
    kept->list.items[kept->list.count - 1].count++;
}

static void clip_stroke(struct clipper *clipper, const struct stroke *stroke,
                        const struct stroke_point *points) {
    bool whole = true;
    clipper->continues = false;
    for (const struct stroke_point *ends = points; ends + 1 < points + stroke->count; ends++) {
        struct interval inside = interval_inside(&clipper->outline, ends[0].at, ends[1].at);
        bool all = inside.from == 0 && inside.to == 1, none = inside.from == 1;
        if (clipper->inverted) {
            keep_piece(clipper, *stroke, ends, (struct interval){0, inside.from});
            keep_piece(clipper, *stroke, ends, (struct interval){inside.to, 1});
        } else {
            keep_piece(clipper, *stroke, ends, inside);
        }
        clipper->continues = (!none && inside.to == 1) != clipper->inverted;
        whole &= clipper->inverted ? none : all;
        task_spend(clipper->task, 4 * clipper->outline.count);
    }
    struct strokes *kept = &clipper->kept.strokes;
    if (whole && stroke->closed && kept->list.count > 0)
        kept->list.items[kept->list.count - 1].closed = true;
}

/* Sutherland and Hodgman's algorithm, which keeps the parity of every point inside. */
static void keep_ring_inside(struct clipper *clipper, const struct vec2 *points, size_t count) {
    point_list ring = {task_copy(clipper->task, points, count, sizeof *points), count, count};
    for (int side = 0; side < clipper->outline.count; side++) {
        point_list next = {0};
        for (size_t i = 0; i < ring.count; i++) {
            struct vec2 from = ring.items[i], to = ring.items[(i + 1) % ring.count];
            float a = inside_by(&clipper->outline, side, from),
                  b = inside_by(&clipper->outline, side, to);
            if (a >= 0)
                LIST_ADD(clipper->task, next, from);
            if (a * b < 0)
                LIST_ADD(clipper->task, next, mix2(from, to, a / (a - b)));
        }
        pool_free(ring.items);
        ring = next;
    }
    drawing_add_ring(clipper->task, &clipper->kept, ring.items, ring.count);
    pool_free(ring.items);
}

/* By the even-odd rule, a ring and its part inside the clip together cover its part outside. */
static void clip_fill(struct clipper *clipper, const struct fills *fills, const struct fill *fill) {
    drawing_add_fill(clipper->task, &clipper->kept, *fill);
    for (uint32_t i = 0; i < fill->count; i++) {
        struct ring ring = fills->rings.items[fill->first + i];
        const struct vec2 *points = &fills->points.items[ring.first];
        if (clipper->inverted)
            drawing_add_ring(clipper->task, &clipper->kept, points, ring.count);
        keep_ring_inside(clipper, points, ring.count);
    }
}

struct drawing drawing_clipped(struct task *task, const struct drawing *drawing,
                               const struct page_clip *clip) {
    struct clipper clipper = {task, clip_outline(clip), .inverted = clip->inverted};
    for (size_t i = 0; i < drawing->fills.list.count; i++)
        clip_fill(&clipper, &drawing->fills, &drawing->fills.list.items[i]);
    for (size_t i = 0; i < drawing->strokes.list.count; i++) {
        const struct stroke *stroke = &drawing->strokes.list.items[i];
        clip_stroke(&clipper, stroke, &drawing->strokes.points.items[stroke->first]);
    }
    for (size_t i = 0; i < drawing->texts.count; i++) {
        const struct drawing_text *text = &drawing->texts.items[i];
        float width = text_width(task, text->string, text->size);
        struct vec2 centre = {width / 2, -FONT_CAP_HEIGHT * text->size / 2};
        if (clip_keeps_point(clip, text_place(text, width, centre)))
            drawing_add_text(task, &clipper.kept, *text);
    }
    return clipper.kept;
}
