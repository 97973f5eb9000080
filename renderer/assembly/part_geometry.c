#include "renderer/assembly/part_geometry.h"

#include "renderer/assembly/tuning.h"
#include "renderer/base/math/bounds.h"

enum { FLAT_CANDIDATES = 16, POWER_ROUNDS = 40 };

/* A symmetric matrix. */
struct tensor {
    struct point rows[3];
};

static void tensor_add(struct tensor *tensor, struct point v, double weight) {
    for (int i = 0; i < 3; i++)
        tensor->rows[i] = point_step(tensor->rows[i], v, weight * point_component(v, i));
}

static struct point tensor_apply(const struct tensor *tensor, struct point v) {
    return (struct point){point_dot(tensor->rows[0], v), point_dot(tensor->rows[1], v),
                          point_dot(tensor->rows[2], v)};
}

/*
 * Whether two eigenvalues agree and the third does not. Less their mean, the third is then twice
 * the size of the others, and power iteration finds its vector.
 */
static bool find_symmetry_axis(const struct tensor *tensor, struct point *axis) {
    double mean = (tensor->rows[0].x + tensor->rows[1].y + tensor->rows[2].z) / 3;
    *axis = (struct point){0.53, 0.61, 0.59};
    for (int i = 0; i < POWER_ROUNDS; i++)
        *axis = point_unit(point_step(tensor_apply(tensor, *axis), *axis, -mean));
    struct basis basis = basis_about(*axis);
    struct point u = basis_coordinates(&basis, tensor_apply(tensor, basis.u));
    double axial = point_dot(*axis, tensor_apply(tensor, *axis)), lateral = (3 * mean - axial) / 2;
    return 2 * hypot(u.x - lateral, u.y) < figure_tuning.roundness * lateral &&
           fabs(axial - lateral) > figure_tuning.roundness * lateral;
}

static struct point doubled_area(const struct part_geometry *geometry, size_t triangle) {
    struct point corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] = part_geometry_corner(geometry, 3 * triangle + i);
    return area_vector(corners);
}

/* The sum of the area vectors that are parallel or opposite to a direction. */
static struct point flat_towards(const struct part_geometry *geometry, struct point direction,
                                 double cosine) {
    struct point sum = {0, 0, 0};
    for (size_t i = 0; i < geometry->triangle_count; i++) {
        struct point area = doubled_area(geometry, i);
        double along = point_dot(area, direction);
        if (along * along > cosine * cosine * point_dot(area, area))
            sum = point_step(sum, area, along > 0 ? 1 : -1);
    }
    return sum;
}

/* The normal of the largest flat at right angles to `across`, of those sampled by area. */
static struct point largest_flat(const struct part_geometry *geometry, struct point across) {
    struct point best = {0, 0, 0};
    double stride = 2 * geometry->area / FLAT_CANDIDATES, ahead = stride / 2;
    for (size_t i = 0; i < geometry->triangle_count; i++) {
        struct point area = doubled_area(geometry, i);
        ahead -= point_length(area);
        if (ahead >= 0)
            continue;
        ahead = stride + fmod(ahead, stride);
        if (point_length(point_cross(point_unit(area), across)) <
            figure_tuning.same_axis_cosine * point_length(across))
            continue;
        struct point flat =
            flat_towards(geometry, point_unit(area), figure_tuning.same_axis_cosine);
        best = point_length(flat) > point_length(best) ? flat : best;
    }
    return point_unit(best);
}

/* The second moment of a triangle is area / 12 × (Σ p pᵀ + (Σ p)(Σ p)ᵀ). */
static void find_axes(struct part_geometry *geometry) {
    struct tensor spread = {0}, facing = {0};
    struct point middle = geometry->centre, moment = {0, 0, 0};
    for (size_t i = 0; i < geometry->triangle_count; i++) {
        struct point normal = doubled_area(geometry, i), sum = {0, 0, 0};
        double area = point_length(normal) / 2;
        for (int k = 0; k < 3; k++) {
            struct point corner = point_sub(part_geometry_corner(geometry, 3 * i + k), middle);
            tensor_add(&spread, corner, area / 12);
            sum = point_add(sum, corner);
        }
        tensor_add(&spread, sum, area / 12);
        tensor_add(&facing, point_unit(normal), area);
        moment = point_step(moment, sum, area / 3);
        geometry->area += area;
    }
    if (!(geometry->area > 0))
        return;
    tensor_add(&spread, moment, -1 / geometry->area);
    struct point axis;
    geometry->round = find_symmetry_axis(&spread, &axis) || find_symmetry_axis(&facing, &axis);
    if (geometry->round) { /* a keyway tilts the moments, but not the end faces */
        struct point ends = flat_towards(geometry, axis, figure_tuning.refine_axis_cosine);
        geometry->axes[geometry->axis_count++] = point_length(ends) > 0 ? point_unit(ends) : axis;
        geometry->centre = point_step(middle, moment, 1 / geometry->area);
        return;
    }
    geometry->axes[0] = largest_flat(geometry, (struct point){0, 0, 0});
    geometry->axes[1] = largest_flat(geometry, geometry->axes[0]);
    geometry->axes[2] = point_unit(point_cross(geometry->axes[0], geometry->axes[1]));
    while (geometry->axis_count < MAX_OWN_AXES &&
           point_length(geometry->axes[geometry->axis_count]) > 0)
        geometry->axis_count++;
}

struct part_geometry part_geometry_create(struct task *task, const struct part_table *table,
                                          uint32_t part) {
    struct part_geometry geometry = {table->parts[part].triangle_count, .bounds = EMPTY_BOUNDS};
    geometry.corners = task_alloc(task, geometry.triangle_count, 3 * sizeof *geometry.corners);
    geometry.chunks =
        task_alloc(task, geometry.triangle_count / CHUNK_TRIANGLES + 1, sizeof *geometry.chunks);
    struct point middle = bounds_middle(&table->bounds);
    for (size_t i = 0; i < geometry.triangle_count; i++) {
        struct bounds *chunk = &geometry.chunks[i / CHUNK_TRIANGLES];
        struct point corners[3];
        placed_triangle(&table->placed[part], i, corners);
        if (i % CHUNK_TRIANGLES == 0)
            *chunk = EMPTY_BOUNDS;
        for (int k = 0; k < 3; k++) {
            struct point at = point_scale(point_sub(corners[k], middle), 1 / table->radius);
            geometry.corners[3 * i + k] = (struct vec3){at.x, at.y, at.z};
            bounds_add(chunk, at);
        }
        bounds_merge(&geometry.bounds, chunk);
    }
    if (geometry.triangle_count) {
        geometry.centre = bounds_middle(&geometry.bounds);
        geometry.radius = bounds_radius(&geometry.bounds);
        find_axes(&geometry);
    }
    task_spend(task, (uint64_t)200 * geometry.triangle_count);
    return geometry;
}

void part_geometry_finish(struct part_geometry *geometry) {
    pool_free(geometry->corners);
    pool_free(geometry->chunks);
}

bool part_geometry_may_enter(struct task *task, const struct part_geometry *geometry,
                             struct bounds box, struct point offset) {
    for (int i = 0; i < 3; i++) {
        box.min[i] += point_component(offset, i);
        box.max[i] += point_component(offset, i);
    }
    if (!bounds_meet(&geometry->bounds, &box, 0))
        return false;
    for (size_t i = 0; i < geometry->triangle_count; i++, task_spend(task, 4)) {
        if (i % CHUNK_TRIANGLES == 0 &&
            !bounds_meet(&geometry->chunks[i / CHUNK_TRIANGLES], &box, 0)) {
            i += CHUNK_TRIANGLES - 1;
            continue;
        }
        struct bounds triangle = EMPTY_BOUNDS;
        for (int k = 0; k < 3; k++)
            bounds_add(&triangle, part_geometry_corner(geometry, 3 * i + k));
        if (bounds_meet(&triangle, &box, 0))
            return true;
    }
    return false;
}

bool part_geometries_may_meet(struct task *task, const struct part_geometry *a,
                              const struct part_geometry *b, struct point offset) {
    return part_geometry_may_enter(task, a, b->bounds, offset) &&
           part_geometry_may_enter(task, b, a->bounds, point_scale(offset, -1));
}
