#include "renderer/assembly/items/hardware/surface.h"

/* Flats are sought among this many triangles, with this many of them as candidates. */
enum { MOST_SAMPLED = 20000, FLAT_CANDIDATES = 12, POWER_ROUNDS = 40 };
/* Cosines: of normals in one flat, and of an end face to the axis that the moments give. */
static const double SAME_FLAT = 0.9998, END_FACE = 0.998, NEAR_END_FACE = 0.97;
/* How unequal the moments across an axis may be: a slot or a thread makes them so. */
static const double MOST_ASYMMETRY = 0.2;

/* The area vectors of the sampled triangles. */
typedef LIST(struct point) facet_list;

/* Symmetric matrices are held as linear maps. */
struct moments {
    double area, volume;
    struct point first;
    struct affine spread, facing; /* ∫ r rᵀ dA and ∫ n nᵀ dA */
};

static inline void add_outer_product(struct affine *sum, struct point v, double weight) {
    const double xyz[3] = {v.x, v.y, v.z};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            sum->rows[i][j] += weight * xyz[i] * xyz[j];
}

/* Over a triangle, ∫ r rᵀ dA = A / 12 × (Σ p pᵀ + Σ p Σ pᵀ). Returns its area vector. */
static struct point add_triangle(struct moments *moments, const struct point corners[3]) {
    struct point facet = point_scale(area_vector(corners), 0.5);
    struct point sum = point_add(corners[0], point_add(corners[1], corners[2]));
    double area = point_length(facet);
    if (area == 0)
        return facet;
    for (int k = 0; k < 4; k++)
        add_outer_product(&moments->spread, k < 3 ? corners[k] : sum, area / 12);
    add_outer_product(&moments->facing, facet, 1 / area);
    moments->first = point_step(moments->first, sum, area / 3);
    moments->area += area;
    return facet;
}

static struct moments integrate(struct task *task, struct part_set set, struct point origin,
                                facet_list *facets) {
    struct moments moments = {0};
    uint64_t total = 0, seen = 0;
    for (uint32_t i = 0; i < set.count; i++)
        total += part_set_at(set, i)->triangle_count;
    uint64_t stride = 1 + total / MOST_SAMPLED;
    for (uint32_t i = 0; i < set.count; i++) {
        const struct placed_part *part = part_set_at(set, i);
        double volume = 0;
        for (uint32_t t = 0; t < part->triangle_count; t++, task_spend(task, 20)) {
            struct point corners[3];
            placed_triangle(part, t, corners);
            for (int k = 0; k < 3; k++)
                corners[k] = point_sub(corners[k], origin);
            struct point facet = add_triangle(&moments, corners);
            volume += point_dot(facet, corners[0]) / 3;
            if (seen++ == 0 || seen == stride + 1) {
                LIST_ADD(task, *facets, facet);
                seen = 1;
            }
        }
        moments.volume += fabs(volume);
    }
    return moments;
}

static double trace(const struct affine *tensor) {
    return tensor->rows[0][0] + tensor->rows[1][1] + tensor->rows[2][2];
}

/* Where two eigenvalues agree, the third is furthest from their mean, so power iteration finds it.
 */
static struct point odd_axis(const struct affine *tensor) {
    struct point axis = {0.53, 0.61, 0.59};
    for (int i = 0; i < POWER_ROUNDS; i++)
        axis = point_unit(point_step(affine_turn(tensor, axis), axis, -trace(tensor) / 3));
    return axis;
}

/* 0 if a turn about the axis leaves the tensor as it is. */
static double asymmetry(const struct affine *tensor, struct point axis) {
    struct basis frame = basis_about(axis);
    struct point u = basis_coordinates(&frame, affine_turn(tensor, frame.u)),
                 v = basis_coordinates(&frame, affine_turn(tensor, frame.v));
    double sum = hypot(u.x - v.y, 2 * u.y) / (u.x + v.y) + 2 * hypot(u.z, v.z) / trace(tensor);
    return isnan(sum) ? INFINITY : sum;
}

/* The sum of the facets that face along or against a unit direction. */
static struct point flat_along(const facet_list *facets, struct point direction, double cosine) {
    struct point sum = {0};
    for (size_t i = 0; i < facets->count; i++) {
        struct point facet = facets->items[i];
        double along = point_dot(facet, direction);
        if (along * along > cosine * cosine * point_dot(facet, facet))
            sum = point_step(sum, facet, copysign(1, along));
    }
    return sum;
}

static double area_square_to(struct point facet, struct point axis) {
    double area = point_length(facet);
    return fabs(point_dot(facet, axis)) < 0.02 * area ? area : 0;
}

/* The unit normal of the largest flat that is square to `axis`, which may be zero; or zero. */
static struct point largest_flat(const facet_list *facets, struct point axis) {
    double total = 0, passed = 0;
    for (size_t i = 0; i < facets->count; i++)
        total += area_square_to(facets->items[i], axis);
    struct point best = {0};
    for (size_t i = 0, tried = 0; i < facets->count; i++) {
        passed += area_square_to(facets->items[i], axis);
        if (passed * FLAT_CANDIDATES <= (tried + 0.5) * total)
            continue;
        tried = (size_t)(passed * FLAT_CANDIDATES / total + 0.5);
        struct point flat = flat_along(facets, point_unit(facets->items[i]), SAME_FLAT);
        best = point_length(flat) > point_length(best) ? flat : best;
    }
    return point_unit(point_step(best, axis, -point_dot(best, axis)));
}

static void find_frame(const struct moments *moments, const facet_list *facets,
                       struct surface_measures *measures) {
    struct point axis = {0};
    double least = MOST_ASYMMETRY;
    for (int i = 0; i < 2; i++) {
        struct point tried = odd_axis(i ? &moments->facing : &moments->spread);
        double error = asymmetry(&moments->spread, tried) + asymmetry(&moments->facing, tried) / 2;
        if (error < least) {
            least = error;
            axis = tried;
        }
    }
    measures->is_symmetric = least < MOST_ASYMMETRY;
    /* Wires or a lug tilt the moments, but not the ends. */
    if (measures->is_symmetric && point_length(flat_along(facets, axis, END_FACE)) == 0) {
        struct point ends = flat_along(facets, axis, NEAR_END_FACE);
        ends = flat_along(facets, point_unit(ends), END_FACE);
        axis = point_length(ends) > 0 ? point_unit(ends) : axis;
    }
    struct point flat = measures->is_symmetric ? point_unit(flat_along(facets, axis, END_FACE))
                                               : largest_flat(facets, axis);
    axis = point_length(flat) > 0 ? flat : measures->is_symmetric ? axis : point_of_axis(2);
    struct point side = largest_flat(facets, axis);
    measures->frame = point_length(side) > 0 ? (struct basis){side, point_cross(axis, side), axis}
                                             : basis_about(axis);
}

struct bounds surface_bounds(struct part_set set, struct point origin, const struct basis *frame) {
    struct bounds bounds = EMPTY_BOUNDS;
    for (uint32_t i = 0; i < set.count; i++) {
        const struct placed_part *part = part_set_at(set, i);
        for (uint32_t k = 0; k < part->surface_vertex_count; k++)
            bounds_add(&bounds,
                       basis_coordinates(frame, point_sub(placed_vertex(part, k), origin)));
    }
    return bounds;
}

struct surface_measures surface_measure(struct task *task, struct part_set set) {
    struct point origin = bounds_middle(&set.table->parts[set.parts[0]].bounds);
    facet_list facets = {0};
    struct moments moments = integrate(task, set, origin, &facets);
    struct surface_measures measures = {moments.area, moments.volume, origin,
                                        .frame = basis_about(point_of_axis(2))};
    if (moments.area > 0 && isfinite(trace(&moments.spread))) {
        add_outer_product(&moments.spread, moments.first, -1 / moments.area);
        measures.centre = point_step(origin, moments.first, 1 / moments.area);
        find_frame(&moments, &facets, &measures);
    }
    pool_free(facets.items);
    struct bounds box = surface_bounds(set, origin, &measures.frame);
    struct point size = point_sub(point_of(box.max), point_of(box.min));
    struct bounds placed = EMPTY_BOUNDS;
    for (uint32_t i = 0; i < set.count; i++)
        bounds_merge(&placed, &set.table->parts[set.parts[i]].bounds);
    /* The largest flat may be a slanting one, and then the scene's axes fit better. */
    struct point upright = point_sub(point_of(placed.max), point_of(placed.min));
    if (upright.x * upright.y * upright.z < 0.98 * size.x * size.y * size.z)
        size = upright;
    measures.sides[0] = fmax(size.x, fmax(size.y, size.z));
    measures.sides[1] = fmax(fmin(size.x, size.y), fmin(fmax(size.x, size.y), size.z));
    measures.sides[2] = fmin(size.x, fmin(size.y, size.z));
    return measures;
}

struct color surface_color(struct task *task, const struct placed_part *part) {
    const struct model *model = part->model;
    /* Boyer and Moore's majority vote, weighted by area. */
    uint32_t material = 0;
    double lead = 0, total = 0, tint[3] = {0};
    for (uint32_t t = 0; t < part->triangle_count && (model->material_count > 1 || model->colors);
         t++) {
        struct point corners[3];
        placed_triangle(part, t, corners);
        double area = point_length(area_vector(corners));
        uint32_t own = triangle_material(model, part->triangles[t]);
        lead += own == material ? area : -area;
        material = lead < 0 ? own : material;
        lead = fabs(lead);
        total += area;
        for (int k = 0; model->colors && k < 3; k++)
            tint[k] += area *
                       model->colors[(size_t)4 * part->vertices[part->corners[(size_t)3 * t]] + k] /
                       255;
        task_spend(task, 10);
    }
    struct color color = model->material_count ? model->materials[material].color : COLOR_UNSET;
    if (!model->colors || !(total > 0))
        return color;
    color = color_is_set(color) ? color : (struct color){1, 1, 1, 1};
    return (struct color){color.r * tint[0] / total, color.g * tint[1] / total,
                          color.b * tint[2] / total, color.a};
}
