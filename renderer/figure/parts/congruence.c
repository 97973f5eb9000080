/*
 * Finds congruent parts by moment invariants: integrals over the surface that no turn or move
 * changes. They are exact, so neither the order of triangles nor a quad's diagonal matters.
 */
#include "renderer/figure/parts/congruence.h"

#include <stdlib.h>

#include "renderer/base/math/point.h"
#include "renderer/base/sets.h"

/* Shares of a part's size and of its distance from the origin: what rounding in a file explains. */
static const double SIZE_TOLERANCE = 2e-4, DISTANCE_TOLERANCE = 1e-6;
/* Keeps the search linear among very many different parts of one size. */
enum { MAX_COMPARISONS = 256 };

enum { AREA, SPREAD_SQUARED, SPREAD_CUBED, SKEW, KURTOSIS, FACING, TWIST, HELIX, INVARIANTS };

struct signature {
    uint32_t part, triangle_count;
    double radius; /* of gyration; 0 if it was not measured, or has no area */
    double tolerance;
    double invariants[INVARIANTS]; /* of the part scaled to radius 1 */
};

/* Where a part stands, and its covariance matrix once it is scaled to radius 1. */
struct inertia {
    double area;
    struct point centre, rows[3];
};

/* Dunavant's cubature of degree 4 on a triangle: each row stands for three points. */
enum { SAMPLES = 6 };
static const struct {
    double coordinate, weight;
} cubature[] = {{0.445948490915965, 0.223381589678011}, {0.091576213509771, 0.109951743655322}};

struct samples {
    int count; /* 0 for a triangle with no area */
    struct point normal, at[SAMPLES];
    double weight[SAMPLES];
};

static struct samples sample_triangle(const struct placed_part *part, size_t triangle,
                                      struct point centre) {
    struct point p[3];
    placed_triangle(part, triangle, p);
    for (int k = 0; k < 3; k++)
        p[k] = point_sub(p[k], centre);
    struct point cross = point_cross(point_sub(p[1], p[0]), point_sub(p[2], p[0]));
    struct point sum = point_add(p[0], point_add(p[1], p[2]));
    double area = point_length(cross) / 2;
    struct samples samples = {.count = area > 0 && isfinite(area) ? SAMPLES : 0,
                              .normal = point_unit(cross)};
    for (int i = 0; i < samples.count; i++) {
        double a = cubature[i / 3].coordinate;
        samples.at[i] = point_step(point_scale(sum, a), p[i % 3], 1 - 3 * a);
        samples.weight[i] = area * cubature[i / 3].weight;
    }
    return samples;
}

static struct point times_covariance(const struct inertia *inertia, struct point v) {
    return (struct point){point_dot(inertia->rows[0], v), point_dot(inertia->rows[1], v),
                          point_dot(inertia->rows[2], v)};
}

/* Also sets the signature's radius. */
static struct inertia measure_inertia(const struct placed_part *part, struct signature *signature) {
    struct inertia inertia = {0};
    struct point sum = {0};
    for (uint32_t t = 0; t < signature->triangle_count; t++) {
        struct samples samples = sample_triangle(part, t, inertia.centre);
        for (int i = 0; i < samples.count; i++) {
            inertia.area += samples.weight[i];
            sum = point_step(sum, samples.at[i], samples.weight[i]);
        }
    }
    if (inertia.area == 0)
        return inertia;
    inertia.centre = point_scale(sum, 1 / inertia.area);
    for (uint32_t t = 0; t < signature->triangle_count; t++) {
        struct samples samples = sample_triangle(part, t, inertia.centre);
        for (int i = 0; i < samples.count; i++) {
            struct point r = samples.at[i];
            inertia.rows[0] = point_step(inertia.rows[0], r, r.x * samples.weight[i]);
            inertia.rows[1] = point_step(inertia.rows[1], r, r.y * samples.weight[i]);
            inertia.rows[2] = point_step(inertia.rows[2], r, r.z * samples.weight[i]);
        }
    }
    double trace = inertia.rows[0].x + inertia.rows[1].y + inertia.rows[2].z;
    for (int k = 0; k < 3; k++)
        inertia.rows[k] = point_scale(inertia.rows[k], 1 / trace);
    signature->radius = sqrt(trace / inertia.area);
    return inertia;
}

/* TWIST and HELIX change sign in a mirror. Normals come in pairs, so winding does not matter. */
static void measure_invariants(const struct placed_part *part, const struct inertia *inertia,
                               struct signature *signature) {
    double *invariants = signature->invariants;
    struct point skew = {0};
    for (uint32_t t = 0; t < signature->triangle_count; t++) {
        struct samples samples = sample_triangle(part, t, inertia->centre);
        for (int i = 0; i < samples.count; i++) {
            struct point r = point_scale(samples.at[i], 1 / signature->radius);
            struct point n = samples.normal, cr = times_covariance(inertia, r);
            double weight = samples.weight[i] / inertia->area, square = point_dot(r, r);
            double swirl = point_dot(n, point_cross(r, cr));
            skew = point_step(skew, r, weight * square);
            invariants[KURTOSIS] += weight * square * square;
            invariants[FACING] += weight * point_dot(n, r) * point_dot(n, r);
            invariants[TWIST] += weight * swirl * point_dot(n, r);
            invariants[HELIX] += weight * swirl * point_dot(n, cr);
        }
    }
    invariants[AREA] = log(inertia->area / (signature->radius * signature->radius)) / 2;
    invariants[SKEW] = point_length(skew);
    for (int k = 0; k < 3; k++) {
        struct point row = inertia->rows[k];
        invariants[SPREAD_SQUARED] += point_dot(row, row);
        invariants[SPREAD_CUBED] += point_dot(row, times_covariance(inertia, row));
    }
}

static void measure(struct task *task, const struct placed_part *part,
                    struct signature *signature) {
    struct inertia inertia = measure_inertia(part, signature);
    task_spend(task, (uint64_t)100 * signature->triangle_count);
    if (signature->radius == 0)
        return;
    measure_invariants(part, &inertia, signature);
    /* A file rounds coordinates as it has them, before any transform. */
    struct point as_stored = point_load(&part->model->positions[(size_t)3 * part->vertices[0]]);
    double distance = point_length(affine_turn(&part->transform, as_stored));
    signature->tolerance = SIZE_TOLERANCE + DISTANCE_TOLERANCE * distance / signature->radius;
}

static bool same_size(const struct signature *a, const struct signature *b) {
    return a->triangle_count == b->triangle_count && a->radius > 0 &&
           fabs(b->radius / a->radius - 1) <= fmax(a->tolerance, b->tolerance);
}

static bool same_shape(const struct signature *a, const struct signature *b) {
    for (int i = 0; i < INVARIANTS; i++)
        if (!(fabs(a->invariants[i] - b->invariants[i]) <= fmax(a->tolerance, b->tolerance)))
            return false;
    return true;
}

static int compare_signatures(const void *left, const void *right) {
    const struct signature *a = left, *b = right;
    if (a->triangle_count != b->triangle_count)
        return a->triangle_count < b->triangle_count ? -1 : 1;
    if (a->radius != b->radius)
        return a->radius < b->radius ? -1 : 1;
    return (a->part > b->part) - (a->part < b->part);
}

/* `signatures` are in order of triangle count. Only those that share a count need measuring. */
static void join_congruent(struct task *task, const struct placed_part *parts,
                           struct signature *signatures, uint32_t count, uint32_t *sets) {
    for (uint32_t i = 0; i < count; i++)
        if ((i > 0 && signatures[i - 1].triangle_count == signatures[i].triangle_count) ||
            (i + 1 < count && signatures[i + 1].triangle_count == signatures[i].triangle_count))
            measure(task, &parts[signatures[i].part], &signatures[i]);
    qsort(signatures, count, sizeof *signatures, compare_signatures);
    /* The first `distinct` entries become one signature for each shape met so far. */
    for (uint32_t i = 0, distinct = 0; i < count; i++) {
        const struct signature *next = &signatures[i], *match = NULL;
        for (uint32_t back = 1; !match && back <= distinct && back <= MAX_COMPARISONS &&
                                same_size(&signatures[distinct - back], next);
             back++)
            if (same_shape(&signatures[distinct - back], next))
                match = &signatures[distinct - back];
        if (match)
            sets_join(sets, match->part, next->part);
        else
            signatures[distinct++] = *next;
        task_spend(task, MAX_COMPARISONS);
    }
}

uint32_t *parts_number_shapes(struct task *task, const struct placed_part *parts, uint32_t count) {
    uint32_t *shapes = sets_create(task, count), originals = 0;
    struct signature *signatures = task_alloc(task, count, sizeof *signatures);
    for (uint32_t i = 0; i < count; i++) {
        struct affine motion = placed_part_motion(&parts[i]);
        if (parts[i].original != &parts[i] && affine_is_rigid(&motion))
            sets_join(shapes, i, parts[i].original - parts);
        else
            signatures[originals++] =
                (struct signature){i, .triangle_count = parts[i].triangle_count};
    }
    qsort(signatures, originals, sizeof *signatures, compare_signatures);
    join_congruent(task, parts, signatures, originals, shapes);
    pool_free(signatures);
    sets_number(shapes, count);
    return shapes;
}
