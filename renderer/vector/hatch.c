/*
 * Hatching gets its tone from the width of its stripes, and a plotter's pen has only one. So where
 * a stripe swells, the pen goes out along one side of it and back along the other, with further
 * loops inside if need be. Each stripe is still one path, and has its true width on screen too.
 */
#include "renderer/vector/hatch.h"

#include <string.h>

#include "renderer/base/hash_table.h"
#include "renderer/base/math/noise.h"
#include "renderer/vector/hatch_lines.h"
#include "renderer/vector/polyline.h"

/* In stripe spacings. */
static const float PEN_WIDTH = 0.125f, SHORTEST_STROKE = 0.35f, WIDTH_SMOOTHING = 0.3f,
                   DRIFT = 0.42f, DRIFT_PERIOD = 6, DRIFT_FADE = 1.5f;
/* In pen widths. */
static const float PASS_STEP = 0.85f, LEAST_SWELL = 0.06f, TOLERANCE = 0.08f, FEATHERING = 0.3f;
/* A stripe is cut where it turns by more than the angle with this cosine. */
static const float SHARPEST_TURN = 0.6f;

struct node {
    struct vec2 at, normal;
    float width, along;
};

struct hatcher {
    struct task *task;
    const struct hatch_request *request;
    struct drawing *drawing;
    int layer;
    float spacing;
    struct stroke style;
    LIST(struct node) nodes; /* of the current stripe */
    point_list path;
};

static uint32_t hash_point(struct vec2 point) {
    uint32_t bits[2];
    memcpy(bits, &point, sizeof bits);
    return hash_numbers(bits[0], bits[1], 0);
}

static bool continues(const struct stripe_piece *piece, const struct stripe_piece *next) {
    struct vec2 joint = piece->ends[1].at;
    return joint.x == next->ends[0].at.x && joint.y == next->ends[0].at.y &&
           piece->group == next->group &&
           dot2(unit2(sub2(joint, piece->ends[0].at)), unit2(sub2(next->ends[1].at, joint))) >
               SHARPEST_TURN;
}

/* For each piece, the one that continues it, or NO_INDEX. Marks those in `follows`. */
static uint32_t *link_pieces(struct task *task, const piece_list *pieces, bool *follows) {
    struct hash_table starts = {0};
    hash_reserve(task, &starts, pieces->count);
    for (size_t i = 0; i < pieces->count; i++) {
        struct hash_probe probe = hash_probe(&starts, hash_point(pieces->items[i].ends[0].at));
        for (uint32_t other; hash_next(&probe, &other);) /* many pieces may start at one point */
            task_spend(task, 1);
        hash_add(&starts, &probe, i);
    }
    uint32_t *next = task_unset_indices(task, pieces->count);
    for (size_t i = 0; i < pieces->count; i++) {
        struct hash_probe probe = hash_probe(&starts, hash_point(pieces->items[i].ends[1].at));
        for (uint32_t other; next[i] == NO_INDEX && hash_next(&probe, &other); task_spend(task, 10))
            if (!follows[other] && continues(&pieces->items[i], &pieces->items[other]))
                follows[next[i] = other] = true;
    }
    pool_free(starts.slots);
    return next;
}

static void add_node(struct hatcher *hatcher, struct stroke_point point) {
    struct node node = {point.at, .width = point.width};
    if (hatcher->nodes.count) {
        const struct node *last = &hatcher->nodes.items[hatcher->nodes.count - 1];
        node.along = last->along + distance2(last->at, point.at);
    }
    LIST_ADD(hatcher->task, hatcher->nodes, node);
}

/* An exponential filter, each way. Small facets would otherwise make a stripe ragged. */
static void smooth_widths(struct node *nodes, size_t count, float length) {
    for (size_t i = 1; i < count; i++)
        nodes[i].width = mix(nodes[i].width, nodes[i - 1].width,
                             expf((nodes[i - 1].along - nodes[i].along) / length));
    for (size_t i = count - 1; i-- > 0;)
        nodes[i].width = mix(nodes[i].width, nodes[i + 1].width,
                             expf((nodes[i].along - nodes[i + 1].along) / length));
}

/* From the chord over `reach` each way, which a tiny piece cannot turn. */
static void set_normals(struct node *nodes, size_t count, float reach) {
    for (size_t i = 0, before = 0, after = 0; i < count; i++) {
        while (before + 1 < i && nodes[before + 1].along <= nodes[i].along - reach)
            before++;
        while (after + 1 < count && nodes[after].along < nodes[i].along + reach)
            after++;
        struct vec2 way = unit2(sub2(nodes[after].at, nodes[before].at));
        nodes[i].normal = (struct vec2){-way.y, way.x};
    }
}

/* Noise that makes a stripe look hand-drawn. It fades out at the ends, which may lie on an outline.
 */
static void drift(const struct hatcher *hatcher, struct node *nodes, size_t count) {
    const struct style *style = hatcher->request->style;
    float spacing = hatcher->spacing, length = nodes[count - 1].along;
    for (struct node *node = nodes; node < nodes + count; node++) {
        struct vec2 place = scale2(node->at, 1 / (DRIFT_PERIOD * spacing));
        float fade =
            smooth_step(0, DRIFT_FADE * spacing, lesser(node->along, length - node->along));
        float shift = noise_at(place.x, place.y, style->seed + hatcher->layer) * DRIFT * spacing *
                      style->hatch.noise * fade;
        node->at = add2(node->at, scale2(node->normal, shift));
    }
}

/* How far from the centre line the loop at this depth runs; below 0 where there is none. */
static float loop_offset(const struct hatcher *hatcher, const struct node *node, int depth) {
    float pen = hatcher->style.width;
    return (node->width - pen) / 2 - depth * PASS_STEP * pen;
}

static void move_pen(struct hatcher *hatcher, const struct node *node, int depth, float side) {
    const struct camera *camera = hatcher->request->visible->camera;
    float offset = side * greater(loop_offset(hatcher, node, depth), 0);
    struct vec2 at = add2(node->at, scale2(node->normal, offset));
    LIST_ADD(hatcher->task, hatcher->path,
             (struct vec2){clamp(at.x, 0, camera->width), clamp(at.y, 0, camera->height)});
    task_spend(hatcher->task, 10);
}

/* Whether the two sides of this loop leave a gap between them. */
static bool is_hollow(const struct hatcher *hatcher, const struct node *node, int depth) {
    return 2 * loop_offset(hatcher, node, depth) > PASS_STEP * hatcher->style.width;
}

/* Out along one side, by way of each inner loop, and back along the other as far as `home`. */
static void draw_loop(struct hatcher *hatcher, const struct node *first, const struct node *last,
                      const struct node *home, int depth) {
    for (const struct node *node = first, *filled = first; node <= last; node++) {
        move_pen(hatcher, node, depth, 1);
        if (node < filled || node == last || !is_hollow(hatcher, node + 1, depth))
            continue;
        for (filled = node + 1; filled < last && is_hollow(hatcher, filled, depth);)
            filled++;
        draw_loop(hatcher, node, filled, node, depth + 1);
        move_pen(hatcher, node, depth, 1);
    }
    for (ptrdiff_t i = last - first; i >= home - first; i--)
        move_pen(hatcher, &first[i], depth, -1);
}

static void draw_stroke(struct hatcher *hatcher, const struct node *first,
                        const struct node *last) {
    if (last->along - first->along < SHORTEST_STROKE * hatcher->spacing)
        return;
    const struct node *home = first;
    while (home <= last && loop_offset(hatcher, home, 0) < LEAST_SWELL * hatcher->style.width)
        home++;
    hatcher->path.count = 0;
    draw_loop(hatcher, first, last, home > first && home <= last ? home - 1 : home, 0);
    polyline_simplify(hatcher->task, &hatcher->path, TOLERANCE * hatcher->style.width);
    drawing_add_stroke(hatcher->task, hatcher->drawing, hatcher->style, hatcher->path.items,
                       hatcher->path.count);
}

/*
 * The pen is down where the stripe is about half as wide as it, or more, which keeps the mean tone.
 * Each stripe has its own threshold, so that a tone fades out and does not end along a line.
 */
static void draw_stripe(struct hatcher *hatcher) {
    struct node *nodes = hatcher->nodes.items;
    size_t count = hatcher->nodes.count;
    smooth_widths(nodes, count, WIDTH_SMOOTHING * hatcher->spacing);
    set_normals(nodes, count, WIDTH_SMOOTHING * hatcher->spacing);
    float chance = random_at(hash_point(nodes->at), hatcher->layer, hatcher->request->style->seed);
    float thinnest = hatcher->style.width * (0.5f + FEATHERING * chance);
    drift(hatcher, nodes, count);
    for (size_t first = 0, end; first < count; first = end + 1) {
        for (end = first; end < count && nodes[end].width >= thinnest;)
            end++;
        if (end > first)
            draw_stroke(hatcher, &nodes[first], &nodes[end - 1]);
    }
}

static void set_pen(struct hatcher *hatcher, uint32_t group) {
    const struct hatch_request *request = hatcher->request;
    const struct resolved_material *material = request->visible->materials[group];
    hatcher->spacing = hatching_for(&request->style->hatch, material, request->visible->camera,
                                    request->layout, request->size)
                           .spacing;
    hatcher->style = (struct stroke){.part = request->visible->mesh->groups[group].scene_part,
                                     .layer = LAYER_HATCH,
                                     .width = PEN_WIDTH * hatcher->spacing,
                                     .color = request->style->hatch.ink};
    hatcher->style.color.a *= material->alpha_mode == ALPHA_BLEND ? material->color.a : 1;
}

static void draw_layer(struct hatcher *hatcher) {
    struct task *task = hatcher->task;
    piece_list pieces = hatch_lines_find(task, hatcher->request, hatcher->layer);
    bool *follows = task_zeroed(task, pieces.count, 1), *drawn = task_zeroed(task, pieces.count, 1);
    uint32_t *next = link_pieces(task, &pieces, follows);
    /* What the first round leaves are closed rings, which may start anywhere. */
    for (int round = 0; round < 2; round++)
        for (size_t first = 0; first < pieces.count; first++) {
            if (drawn[first] || (round == 0 && follows[first]))
                continue;
            hatcher->nodes.count = 0;
            add_node(hatcher, pieces.items[first].ends[0]);
            for (uint32_t at = first; at != NO_INDEX && !drawn[at]; at = next[at]) {
                drawn[at] = true;
                add_node(hatcher, pieces.items[at].ends[1]);
            }
            set_pen(hatcher, pieces.items[first].group);
            draw_stripe(hatcher);
            task_spend(task, 50 * hatcher->nodes.count);
        }
    pool_free(next);
    pool_free(drawn);
    pool_free(follows);
    pool_free(pieces.items);
}

void hatch_add_strokes(struct task *task, const struct hatch_request *request,
                       struct drawing *drawing) {
    struct hatcher hatcher = {task, request, .drawing = drawing};
    for (; hatcher.layer < request->style->hatch.layers; hatcher.layer++)
        draw_layer(&hatcher);
    pool_free(hatcher.nodes.items);
    pool_free(hatcher.path.items);
}
