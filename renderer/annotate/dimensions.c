#include "renderer/annotate/dimensions.h"

#include <stdio.h>
#include <string.h>

#include "renderer/page/drawing/font.h"

/* In ems: from the model to a dimension line, an extension line's gap and overrun, and an arrow. */
static const float OFFSET = 1.3f, EXTENSION_GAP = 0.3f, ARROW_LENGTH = 0.75f, ARROW_WIDTH = 0.24f;

/* One edge of the box in the picture, and the direction in which its dimension line is offset. */
struct box_edge {
    struct vec2 ends[2], outwards[2];
    struct vec2 normal;
    float score; /* its distance from the centre, along the normal */
};

float dimensions_room(const struct lettering *lettering) {
    return (OFFSET + 1.7f) * lettering->text_size;
}

static struct vec2 corner_in_picture(const struct overall_size *size, const struct camera *camera,
                                     struct vec3 shares) {
    struct vec3 at = on_screen(
        camera_clip_point(camera, add3(size->low, times3(sub3(size->high, size->low), shares))));
    return (struct vec2){at.x, at.y};
}

static struct vec3 unit_axis(int axis) {
    return (struct vec3){axis % 3 == 0, axis % 3 == 1, axis % 3 == 2};
}

/* Extension lines continue whichever adjoining edge of the box is more nearly perpendicular. */
static void choose_outwards(const struct overall_size *size, const struct camera *camera, int axis,
                            struct vec3 start, struct box_edge *edge) {
    float best = 0.5f; /* within 60°, or else they follow the normal */
    edge->outwards[0] = edge->outwards[1] = edge->normal;
    for (int other = axis + 1; other < axis + 3; other++) {
        struct vec3 inwards = scale3(unit_axis(other), dot3(start, unit_axis(other)) ? -1 : 1);
        struct vec2 outwards[2];
        for (int end = 0; end < 2; end++) {
            struct vec2 run =
                sub2(edge->ends[end],
                     corner_in_picture(size, camera,
                                       add3(add_scaled3(start, unit_axis(axis), end), inwards)));
            outwards[end] = length2(run) > 1 ? unit2(run) : (struct vec2){0};
        }
        float square = lesser(dot2(outwards[0], edge->normal), dot2(outwards[1], edge->normal));
        if (square > best) {
            best = square;
            memcpy(edge->outwards, outwards, sizeof outwards);
        }
    }
}

/* Of the four edges along an axis, one on the box's outline: below it, or else on its left. */
static struct box_edge choose_edge(const struct overall_size *size, const struct camera *camera,
                                   int axis) {
    struct vec2 centre = corner_in_picture(size, camera, (struct vec3){0.5f, 0.5f, 0.5f});
    struct box_edge best = {.score = -INFINITY};
    for (int i = 0; i < 4; i++) {
        struct vec3 start =
            add_scaled3(scale3(unit_axis(axis + 1), i & 1), unit_axis(axis + 2), i >> 1);
        struct box_edge edge = {
            .ends = {corner_in_picture(size, camera, start),
                     corner_in_picture(size, camera, add3(start, unit_axis(axis)))}};
        struct vec2 along = unit2(sub2(edge.ends[1], edge.ends[0])), preferred = {-0.4f, 1};
        edge.normal = (struct vec2){-along.y, along.x};
        edge.normal = scale2(edge.normal, dot2(edge.normal, preferred) < 0 ? -1 : 1);
        edge.score = dot2(sub2(mix2(edge.ends[0], edge.ends[1], 0.5f), centre), edge.normal);
        choose_outwards(size, camera, axis, start, &edge);
        best = edge.score > best.score ? edge : best;
    }
    return best;
}

/* How far anything that is drawn reaches past the edge, as exploded parts do. */
static float overhang_of(struct task *task, const struct visible_set *visible,
                         const struct box_edge *edge) {
    float furthest = 0;
    for (uint32_t vertex = 0; vertex < visible->mesh->vertex_count; vertex++) {
        struct vec2 at = {visible->vertices[vertex].x, visible->vertices[vertex].y};
        furthest = greater(dot2(sub2(at, edge->ends[0]), edge->normal), furthest);
    }
    task_spend(task, visible->mesh->vertex_count);
    return furthest;
}

static void draw_arrow(struct task *task, const struct lettering *lettering, struct vec2 tip,
                       struct vec2 heading, struct drawing *drawing) {
    struct vec2 base = sub2(tip, scale2(heading, ARROW_LENGTH * lettering->text_size));
    struct vec2 side =
        scale2((struct vec2){-heading.y, heading.x}, ARROW_WIDTH * lettering->text_size / 2);
    drawing_add_fill(
        task, drawing,
        (struct fill){.part = NO_INDEX, .layer = LAYER_DIMENSIONS, .color = lettering->ink});
    drawing_add_ring(task, drawing, (struct vec2[]){tip, add2(base, side), sub2(base, side)}, 3);
}

/* To four figures, or to the whole unit, with no trailing zeros. */
static void write_length(char *text, size_t capacity, double length, const char *unit) {
    int decimals = clamp_int(3 - (int)floor(log10(length)), 0, 12),
        end = snprintf(text, capacity - 8, length < 1e12 ? "%.*f" : "%.*e", decimals, length);
    while (decimals && text[end - 1] == '0')
        end--;
    end -= text[end - 1] == '.';
    snprintf(text + end, capacity - end, " %s", unit);
}

/* The value reads from the bottom or the right, on the side away from the model. */
static struct box2 draw_value(struct task *task, const struct lettering *lettering,
                              const char *value, const struct vec2 tips[2], struct vec2 normal,
                              struct box2 box, struct drawing *drawing) {
    float size = lettering->text_size;
    struct vec2 along = unit2(sub2(tips[1], tips[0]));
    along = scale2(along, along.x - 0.2f * along.y < 0 ? -1 : 1);
    struct vec2 up = {along.y, -along.x},
                middle = add2(mix2(tips[0], tips[1], 0.5f), scale2(normal, 0.8f * size));
    struct vec2 baseline = sub2(middle, scale2(up, FONT_CAP_HEIGHT * size / 2)),
                half = scale2(along, text_width(task, value, size) / 2);
    drawing_add_text(task, drawing,
                     (struct drawing_text){value, baseline, size,
                                           (float)(atan2f(-along.y, along.x) * 180 / M_PI),
                                           ALIGN_CENTRE, lettering->ink, LAYER_DIMENSIONS});
    struct vec2 outer = add2(middle, scale2(normal, size / 2));
    return box2_with(box2_with(box, add2(outer, half)), sub2(outer, half));
}

struct box2 dimensions_draw(struct task *task, const struct overall_size *size,
                            const struct lettering *lettering, const struct visible_set *visible,
                            struct box2 box, struct drawing *drawing) {
    float em = lettering->text_size;
    for (int axis = 0; axis < 3; axis++) {
        struct box_edge edge = choose_edge(size, visible->camera, axis);
        float length = distance2(edge.ends[0], edge.ends[1]);
        /* Seen end-on, or cut by the near plane, it has no length to show. */
        bool end_on = fabsf(component3(visible->camera->back, axis)) > 0.99f;
        if (end_on || visible->clipped || !(size->lengths[axis] > 0 && length > 0 && length < 1e5f))
            continue;
        float offset = overhang_of(task, visible, &edge) + OFFSET * em;
        struct vec2 tips[2];
        for (int end = 0; end < 2; end++) {
            struct vec2 outwards = edge.outwards[end], gap = scale2(outwards, EXTENSION_GAP * em);
            tips[end] =
                add2(edge.ends[end], scale2(outwards, offset / dot2(outwards, edge.normal)));
            draw_rule(task, drawing, lettering, LAYER_DIMENSIONS, add2(edge.ends[end], gap),
                      add2(tips[end], gap));
            box = box2_with(box, add2(tips[end], gap));
        }
        draw_rule(task, drawing, lettering, LAYER_DIMENSIONS, tips[0], tips[1]);
        for (int end = 0; end < 2; end++) /* from outside, where there is no room between */
            draw_arrow(task, lettering, tips[end],
                       scale2(unit2(sub2(tips[end], tips[!end])),
                              length > 2.5f * ARROW_LENGTH * em ? 1 : -1),
                       drawing);
        char value[48];
        write_length(value, sizeof value, size->lengths[axis], size->unit);
        box = draw_value(task, lettering, value, tips, edge.normal, box, drawing);
    }
    return box;
}
