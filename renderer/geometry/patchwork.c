#include "renderer/geometry/patchwork.h"
#include "renderer/base/memory_budget.h"

#include <stdlib.h>
#include <string.h>

/* Points are compared on a grid this fine, which forgives rounding in whatever wrote them. */
static const double cells_in_model = 1 << 22;

struct cell {
    int32_t x, y, z;
};

/* A corner or an edge of one patch. Sorting brings together those that are the same. */
struct use {
    struct cell key[4];
    uint32_t patch;
    enum patch_side side;
};

static struct cell cell_of(struct point point) {
    const double offset = 0.3819660113; /* keeps round numbers away from the cells' walls */
    return (struct cell){floor(point.x * cells_in_model + offset),
                         floor(point.y * cells_in_model + offset),
                         floor(point.z * cells_in_model + offset)};
}

static int compare_cells(const struct cell *a, const struct cell *b, size_t count) {
    return memcmp(a, b, count * sizeof *a);
}

static int compare_uses(const void *left, const void *right) {
    const struct use *a = left, *b = right;
    int order = compare_cells(a->key, b->key, 4);
    if (order != 0)
        return order;
    return a->patch != b->patch ? (a->patch < b->patch ? -1 : 1) : (int)a->side - (int)b->side;
}

static bool repeats_previous(const struct use *uses, size_t i) {
    return i > 0 && compare_cells(uses[i].key, uses[i - 1].key, 4) == 0;
}

static struct point *side_point(struct bicubic *surface, enum patch_side side, int index) {
    int fixed = side % 2 * 3;
    return side < SIDE_U0 ? &surface->rows[fixed].points[index]
                          : &surface->rows[index].points[fixed];
}

static struct cubic side_curve(struct bicubic surface, enum patch_side side, bool reversed) {
    struct cubic curve;
    for (int i = 0; i < 4; i++)
        curve.points[reversed ? 3 - i : i] = *side_point(&surface, side, i);
    return curve;
}

static bool measure(struct patchwork *work, const struct model *source, struct error *error) {
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (uint32_t i = 0; i < source->patch_count; i++) {
        const struct patch *patch = &source->patches[i];
        for (int k = 0; k < 3 * patch->order * patch->order; k++) {
            double value = patch->points[k / 3][k % 3];
            if (!(fabs(value) <= 1e30))
                return error_set(error, ERROR_BAD_MODEL,
                                 "Patch %u has the coordinate %g; use numbers within 1e30 of zero.",
                                 i, value);
            low[k % 3] = fmin(low[k % 3], value);
            high[k % 3] = fmax(high[k % 3], value);
        }
    }
    double extent = fmax(fmax(high[0] - low[0], high[1] - low[1]), high[2] - low[2]);
    if (!(extent >= 1e-30))
        return error_set(error, ERROR_BAD_MODEL,
                         "The patches have no size; give points that are not all the same.");
    work->origin =
        (struct point){(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2};
    work->size = extent;
    return true;
}

static struct bicubic normalised(const struct patchwork *work, const struct patch *patch) {
    struct bicubic surface = bicubic_from_patch(patch, work->origin);
    for (int i = 0; i < 16; i++) {
        struct point *point = &surface.rows[i / 4].points[i % 4];
        *point = point_scale(*point, 1 / work->size);
    }
    return surface;
}

/* Here a use's side only numbers the four corners. */
static struct point *corner_of(struct patchwork *work, const struct use *use) {
    return side_point(&work->patches[use->patch].surface, use->side / 2, use->side % 2 * 3);
}

static void weld_corners(struct patchwork *work, struct use *uses, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uses[i] = (struct use){.patch = i / SIDE_COUNT, .side = i % SIDE_COUNT};
        uses[i].key[0] = cell_of(*corner_of(work, &uses[i]));
    }
    qsort(uses, count, sizeof *uses, compare_uses);
    for (size_t i = 0; i < count; i++)
        if (repeats_previous(uses, i))
            *corner_of(work, &uses[i]) = *corner_of(work, &uses[i - 1]);
}

/* How far along the curve's chord a point lies, from 0 to 1. */
static double share_of_chord(const struct cubic *curve, struct point point) {
    struct point chord = point_sub(curve->points[3], curve->points[0]);
    return point_dot(point_sub(point, curve->points[0]), chord) / point_dot(chord, chord);
}

/* The slack admits thirds written to a few decimals. */
static bool is_straight(const struct cubic *curve) {
    struct point chord = point_sub(curve->points[3], curve->points[0]);
    for (int i = 1; i <= 2; i++) {
        double share = fmin(fmax(share_of_chord(curve, curve->points[i]), 0), 1);
        struct point nearest = point_step(curve->points[0], chord, share);
        if (point_distance(nearest, curve->points[i]) >= 1e-3 * point_length(chord))
            return false;
    }
    return true;
}

/* A straight edge is known by its ends alone, so a bicubic patch can meet a bilinear one. */
static void write_edge_key(const struct cubic *curve, struct cell key[4]) {
    bool straight = is_straight(curve);
    key[0] = cell_of(curve->points[0]);
    key[1] = cell_of(curve->points[straight ? 0 : 1]);
    key[2] = cell_of(curve->points[straight ? 3 : 2]);
    key[3] = cell_of(curve->points[3]);
}

/* Of an edge's two directions, the one with the lesser key stands for it. */
static struct use edge_use(struct joined_patch *patch, uint32_t index, enum patch_side side) {
    struct use uses[2];
    for (int reversed = 0; reversed < 2; reversed++) {
        struct cubic curve = side_curve(patch->surface, side, reversed);
        uses[reversed] = (struct use){.patch = index, .side = side};
        write_edge_key(&curve, uses[reversed].key);
    }
    patch->reversed[side] = compare_cells(uses[1].key, uses[0].key, 4) < 0;
    return uses[patch->reversed[side]];
}

/* Each collapsed edge gets a seam of its own: it has no neighbour to agree with. */
static void find_seams(struct patchwork *work, struct use *uses, size_t count) {
    for (size_t i = 0; i < count; i++)
        uses[i] = edge_use(&work->patches[i / SIDE_COUNT], i / SIDE_COUNT, i % SIDE_COUNT);
    qsort(uses, count, sizeof *uses, compare_uses);

    struct patch_seam *seam = NULL;
    for (size_t i = 0; i < count; i++) {
        struct joined_patch *patch = &work->patches[uses[i].patch];
        enum patch_side side = uses[i].side;
        bool collapsed = compare_cells(uses[i].key, uses[i].key + 1, 3) == 0;
        for (int k = 1; collapsed && k <= 2; k++)
            *side_point(&patch->surface, side, k) = *side_point(&patch->surface, side, 0);
        if (collapsed || !repeats_previous(uses, i)) {
            seam = seam ? seam + 1 : work->seams;
            *seam = (struct patch_seam){.curve =
                                            side_curve(patch->surface, side, patch->reversed[side]),
                                        .collapsed = collapsed};
        }
        patch->seams[side] = seam;
    }
}

static void refine_seams(struct patchwork *work) {
    for (uint32_t i = 0; i < work->count; i++) {
        struct joined_patch *patch = &work->patches[i];
        for (enum patch_side side = 0; side < SIDE_COUNT; side++)
            division_merge(&patch->seams[side]->division, &patch->divisions[side / 2],
                           patch->reversed[side]);
    }
}

/* A patch takes on a seam's slightly finer division, as a regular grid looks better than a splice.
 */
static void follow_seams(struct joined_patch *patch) {
    for (enum patch_side side = 0; side < SIDE_COUNT; side++) {
        struct division *own = &patch->divisions[side / 2], merged = *own;
        division_merge(&merged, &patch->seams[side]->division, patch->reversed[side]);
        if (division_segments(&merged) <= 1.2 * division_segments(own))
            *own = merged;
    }
}

/* Such a patch is exactly two triangles, even if it is concave. */
static bool is_flat_quadrilateral(const struct patch *patch, const struct bicubic *surface) {
    const struct point *near = surface->rows[0].points, *far = surface->rows[3].points;
    struct point diagonal = point_sub(far[3], near[0]), other = point_sub(far[0], near[3]);
    double gap = point_dot(point_sub(near[3], near[0]), point_unit(point_cross(diagonal, other)));
    return patch->order == 2 && fabs(gap) <= 1 / cells_in_model;
}

static bool divide(struct patchwork *work, const struct model *source, struct fineness fineness,
                   const struct limits *limits, struct error *error) {
    double tolerance = fmax(fineness.tolerance / work->size, 1e-12);
    uint64_t at_least = 0;
    for (uint32_t i = 0; i < work->count; i++) {
        struct division *divisions = work->patches[i].divisions;
        if (fineness.segments > 0)
            divisions[0] = divisions[1] = division_uniform(fineness.segments);
        else if (is_flat_quadrilateral(&source->patches[i], &work->patches[i].surface))
            divisions[0] = divisions[1] = division_uniform(1);
        else
            division_adaptive(&work->patches[i].surface, tolerance, divisions);
        at_least += (uint64_t)division_segments(&divisions[0]) * division_segments(&divisions[1]);
        if (!limits_check_time(limits, error) || !limits_check_triangles(limits, at_least, error))
            return false;
    }
    refine_seams(work);
    for (int round = 0; round < 2; round++) {
        for (uint32_t i = 0; i < work->count; i++)
            follow_seams(&work->patches[i]);
        refine_seams(work);
    }
    return true;
}

bool patchwork_init(struct patchwork *work, const struct model *source, struct fineness fineness,
                    const struct limits *limits, struct error *error) {
    *work = (struct patchwork){.count = source->patch_count};
    if (work->count > MAX_PATCHES)
        return error_set(error, ERROR_TOO_LARGE,
                         "The model has %u patches and the limit is %d; send a mesh instead.",
                         work->count, MAX_PATCHES);
    if (!measure(work, source, error))
        return false;
    size_t side_count = (size_t)SIDE_COUNT * work->count;
    work->patches = calloc(work->count, sizeof *work->patches);
    work->seams = calloc(side_count, sizeof *work->seams);
    struct use *uses = calloc(side_count, sizeof *uses);
    if (!work->patches || !work->seams || !uses) {
        free(uses);
        return error_no_memory(error);
    }
    for (uint32_t i = 0; i < work->count; i++)
        work->patches[i].surface = normalised(work, &source->patches[i]);
    weld_corners(work, uses, side_count);
    bool in_time = limits_check_time(limits, error);
    if (in_time)
        find_seams(work, uses, side_count);
    free(uses);
    return in_time && divide(work, source, fineness, limits, error);
}

void patchwork_finish(struct patchwork *work) {
    free(work->patches);
    free(work->seams);
}

double patchwork_parameter(const struct joined_patch *patch, enum patch_side side, double t) {
    const struct cubic *seam = &patch->seams[side]->curve;
    struct cubic own = side_curve(patch->surface, side, patch->reversed[side]);
    struct point target = cubic_point(seam, t);
    /* Patches may run along one straight edge at different speeds. */
    if (point_distance(cubic_point(&own, t), target) > 4 / cells_in_model) {
        double low = 0, high = 1, share = share_of_chord(seam, target);
        for (int i = 0; i < 32; i++) {
            t = (low + high) / 2;
            *(share_of_chord(seam, cubic_point(&own, t)) < share ? &low : &high) = t;
        }
    }
    return patch->reversed[side] ? 1 - t : t;
}
