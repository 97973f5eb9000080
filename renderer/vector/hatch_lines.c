#include "renderer/vector/hatch_lines.h"

#include "renderer/lines/segments/budget.h"
#include "renderer/lines/visibility/visibility.h"
#include "renderer/view/visible/clip.h"

/* The longest piece, in stripe spacings. */
static const float PIECE_LENGTH = 0.5f;
/* A face that runs from the eye to the horizon would otherwise ask for millions. */
enum { MOST_STRIPES_ON_A_FACE = 1 << 15 };

struct stripe_finder {
    struct task *task;
    struct hatch_face face;
    uint32_t group;
    piece_list pieces;
    segment_list segments; /* one for each piece, whose number is its `part` */
};

/* A point of the current face. */
struct crossing {
    struct vec3 position, weights;
};

/* Always from the lower corner, so that the faces on both sides of an edge get the same point. */
static struct crossing cross_edge(const struct hatch_face *face, int low, int high, double value) {
    const struct vec3 *positions = face->request->visible->mesh->positions;
    double from = component3(face->values, low), to = component3(face->values, high);
    float t = (float)((value - from) / (to - from)), weights[3] = {0};
    weights[low] = 1 - t;
    weights[high] = t;
    return (struct crossing){
        mix3(positions[face->vertices[low]], positions[face->vertices[high]], t),
        {weights[0], weights[1], weights[2]}};
}

static struct crossing crossing_between(const struct crossing ends[2], float t) {
    if (t >= 1)
        return ends[1];
    return (struct crossing){mix3(ends[0].position, ends[1].position, t),
                             mix3(ends[0].weights, ends[1].weights, t)};
}

static void add_piece(struct stripe_finder *finder, const struct vec3 places[2],
                      const float widths[2]) {
    struct vec2 start = {places[0].x, places[0].y}, end = {places[1].x, places[1].y};
    if (!(widths[0] + widths[1] > 0 && distance2(start, end) > 0))
        return;
    LIST_ADD(finder->task, finder->segments,
             (struct segment){.ends = {start, end},
                              .probes = {places[0], places[1]},
                              .part = finder->pieces.count});
    LIST_ADD(finder->task, finder->pieces,
             (struct stripe_piece){{{start, widths[0], 0}, {end, widths[1], 0}}, finder->group});
    lines_check_budget(finder->task, finder->pieces.count);
}

static void add_pieces(struct stripe_finder *finder, const struct crossing whole[2], int rank) {
    const struct camera *camera = finder->face.request->visible->camera;
    float span[2] = {0, 1};
    if (!clip_line(camera, (struct line3){{whole[0].position, whole[1].position}}, 0, span))
        return;
    struct crossing ends[2] = {crossing_between(whole, span[0]), crossing_between(whole, span[1])};
    struct clip_point near = camera_clip_point(camera, ends[0].position),
                      far = camera_clip_point(camera, ends[1].position);
    struct vec3 change = sub3(on_screen(far), on_screen(near)), places[2] = {0};
    float length = lesser(hypotf(change.x, change.y), camera->width + camera->height),
          widths[2] = {0};
    int count = (int)(length / (PIECE_LENGTH * finder->face.hatching.spacing)) + 1;
    for (int i = 0; i <= count; i++) {
        /* Even steps on the screen are uneven ones in space. */
        float t = i * near.w / (i * near.w + (count - i) * far.w);
        struct crossing point = crossing_between(ends, t);
        places[1] = on_screen(camera_clip_point(camera, point.position));
        widths[1] = hatch_width(&finder->face, point.weights, rank);
        if (i > 0)
            add_piece(finder, places, widths);
        places[0] = places[1];
        widths[0] = widths[1];
    }
    task_spend(finder->task, 50 * count);
}

/* It runs from the edge on which the coordinate rises past `value` to that on which it falls. */
static void add_stripe(struct stripe_finder *finder, double value, int rank) {
    const struct hatch_face *face = &finder->face;
    struct crossing ends[2];
    int found = 0;
    for (int from = 0; from < 3; from++) {
        int to = (from + 1) % 3;
        bool falls = component3(face->values, from) > value;
        if (falls == (component3(face->values, to) > value))
            continue;
        ends[falls] = falls ? cross_edge(face, to, from, value) : cross_edge(face, from, to, value);
        found++;
    }
    if (found == 2)
        add_pieces(finder, ends, rank);
}

static void add_face(struct stripe_finder *finder, uint32_t number) {
    struct hatch_face *face = &finder->face;
    struct vec3 polygon[MOST_CLIPPED_CORNERS];
    int corners = visible_set_clip_face(face->request->visible, number, 1, polygon),
        rank = INT8_MIN;
    task_spend(finder->task, 100);
    if (corners < 3 || !hatch_face_set(face, number))
        return;
    float low = INFINITY, high = -INFINITY;
    for (int i = 0; i < corners; i++) {
        struct vec3 weights = hatch_weights_at(face, (struct vec2){polygon[i].x, polygon[i].y});
        rank = clamp_int(hatch_highest_rank(face, weights), rank, INT8_MAX);
        low = lesser(low, dot3(face->values, weights));
        high = greater(high, dot3(face->values, weights));
    }
    if (!(low <= high && greater(-low, high) < 1e9f))
        return;
    while (ldexp(high - low, rank) > MOST_STRIPES_ON_A_FACE)
        rank--;
    int64_t first = (int64_t)floor(ldexp(low, rank)), last = (int64_t)ceil(ldexp(high, rank));
    for (int64_t step = first; step <= last; step++)
        add_stripe(finder, ldexp((double)step, -rank),
                   step ? rank - __builtin_ctzll(step) : INT8_MIN);
    task_spend(finder->task, 10 * (last - first));
}

static void add_group(struct stripe_finder *finder) {
    struct hatch_face *face = &finder->face;
    const struct hatch_request *request = face->request;
    face->material = request->visible->materials[finder->group];
    if (face->material->shading != SHADING_HATCH)
        return;
    face->hatching = hatching_for(&request->style->hatch, face->material, request->visible->camera,
                                  request->layout, request->size);
    for (int side = 0; side < 2; side++) {
        const struct face_list *list = &request->visible->sides[side];
        face->side = side ? -1 : 1;
        for (uint32_t i = list->starts[finder->group]; i < list->starts[finder->group + 1]; i++)
            add_face(finder, list->faces[i]);
    }
}

/* An end that visibility did not cut stays exactly where it was. */
static struct stroke_point point_of_piece(const struct stripe_piece *piece, struct vec2 at,
                                          int end) {
    const struct stroke_point *ends = piece->ends;
    if (distance2(at, ends[end].at) < 2e-3f)
        return ends[end];
    float t = distance2(at, ends[0].at) / distance2(ends[1].at, ends[0].at);
    return (struct stroke_point){at, .width = mix(ends[0].width, ends[1].width, lesser(t, 1))};
}

piece_list hatch_lines_find(struct task *task, const struct hatch_request *request, int layer) {
    struct stripe_finder finder = {task, .face = {request, .layer = layer}};
    for (; finder.group < request->visible->mesh->group_count; finder.group++)
        add_group(&finder);
    piece_list shown = {0};
    if (finder.pieces.count == 0)
        return shown;
    span_list spans = segments_test(task, request->visible, &finder.segments, false);
    for (size_t i = 0; i < spans.count; i++) {
        const struct span *span = &spans.items[i];
        const struct stripe_piece *piece = &finder.pieces.items[span->part];
        LIST_ADD(task, shown,
                 (struct stripe_piece){{point_of_piece(piece, span->ends[0], 0),
                                        point_of_piece(piece, span->ends[1], 1)},
                                       piece->group});
    }
    pool_free(spans.items);
    pool_free(finder.segments.items);
    pool_free(finder.pieces.items);
    return shown;
}
