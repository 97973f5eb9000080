#include "renderer/assembly/solids/solid.h"

#include "renderer/base/parallel.h"

static const float LONGEST_RAY = 1e9f;

static void build_trees(struct task *task, struct solid_shape *shape) {
    size_t probe_count = shape->surface.probes.count;
    struct box3 *boxes = task_alloc(task, shape->triangle_count + probe_count, sizeof *boxes);
    for (size_t i = 0; i < shape->triangle_count; i++)
        boxes[i] = box3_of_triangle(&shape->corners[3 * i]);
    shape->triangle_tree = box_tree_create(task, boxes, shape->triangle_count);
    for (size_t i = 0; i < probe_count; i++)
        boxes[i].low = boxes[i].high = shape->surface.probes.items[i].at;
    shape->probe_tree = box_tree_create(task, boxes, probe_count);
    pool_free(boxes);
}

struct making {
    const struct part_table *table;
    struct solid *solids;
    LIST(uint32_t) originals;
};

static void make_original(struct task *task, void *context, uint32_t number) {
    struct making *making = context;
    uint32_t part = making->originals.items[number];
    const struct placed_part *placed = &making->table->placed[part];
    struct solid *solid = &making->solids[part];
    solid->scale = bounds_radius(&solid->bounds);
    solid->to_own =
        affine_shift_and_scale(point_scale(bounds_middle(&solid->bounds), -1), 1 / solid->scale);
    solid->to_scene = affine_inverse(&solid->to_own);
    struct solid_shape *shape = task_alloc(task, 1, sizeof *shape);
    shape->triangle_count = placed->triangle_count;
    shape->corners = task_alloc(task, placed->triangle_count, 3 * sizeof *shape->corners);
    for (size_t i = 0; i < 3 * (size_t)placed->triangle_count; i++)
        shape->corners[i] =
            vec3_of(affine_apply(&solid->to_own, placed_vertex(placed, placed->corners[i])));
    shape->surface = surface_sample(task, shape->corners, shape->triangle_count);
    build_trees(task, shape);
    solid->shape = shape;
}

static bool has_size(const struct part_table *table, uint32_t part) {
    double radius = bounds_radius(&table->parts[part].bounds);
    return table->parts[part].triangle_count && radius > 0 && isfinite(radius);
}

/* The part whose shape it can share; itself if there is none. */
static uint32_t original_of(const struct part_table *table, uint32_t part) {
    const struct placed_part *placed = &table->placed[part];
    uint32_t original = placed->original - table->placed;
    if (original == part || !has_size(table, original))
        return part;
    struct affine motion = placed_part_motion(placed);
    return affine_is_rigid(&motion) ? original : part;
}

struct solid *solids_create(struct task *task, const struct part_table *table) {
    struct solid *solids = task_zeroed(task, table->count, sizeof *solids);
    struct making making = {table, .solids = solids};
    for (uint32_t part = 0; part < table->count; part++) {
        solids[part].bounds = table->parts[part].bounds;
        if (has_size(table, part) && original_of(table, part) == part)
            LIST_ADD(task, making.originals, part);
    }
    parallel_for(task, making.originals.count, make_original, &making);
    for (uint32_t part = 0; part < table->count; part++) {
        if (solids[part].shape || !has_size(table, part))
            continue;
        const struct solid *original = &solids[original_of(table, part)];
        struct affine motion = placed_part_motion(&table->placed[part]),
                      to_scene = affine_product(&motion, &original->to_scene);
        solids[part] = (struct solid){original->shape, to_scene, affine_inverse(&to_scene),
                                      original->scale, solids[part].bounds};
    }
    pool_free(making.originals.items);
    return solids;
}

struct hit {
    float at;
    int winding; /* 1 going in, −1 coming out */
};

/* Möller and Trumbore (1997). */
static bool hit_triangle(const struct vec3 *corners, struct vec3 origin, struct vec3 way,
                         struct hit *hit) {
    struct vec3 u = sub3(corners[1], corners[0]), v = sub3(corners[2], corners[0]),
                from = sub3(origin, corners[0]), p = cross3(way, v), q = cross3(from, u);
    float determinant = dot3(u, p), sign = determinant < 0 ? -1 : 1;
    float s = sign * dot3(from, p), t = sign * dot3(way, q);
    if (!(s >= 0 && t >= 0 && s + t < sign * determinant))
        return false;
    *hit = (struct hit){dot3(v, q) / determinant, (int)sign};
    return true;
}

void solid_cross(const struct solid *solid, struct point origin, struct point direction,
                 struct crossings *crossings) {
    const struct solid_shape *shape = solid->shape;
    struct vec3 from = vec3_of(affine_apply(&solid->to_own, origin)),
                way = solid_own_direction(solid, direction);
    struct box_walk walk =
        box_walk(&shape->triangle_tree, (struct box3){from, from}, way, -LONGEST_RAY, LONGEST_RAY);
    struct hit hits[MAX_CROSSINGS], hit;
    int count = 0, winding = 0;
    for (uint32_t triangle; count < MAX_CROSSINGS && box_walk_next(&walk, &triangle);) {
        if (!hit_triangle(&shape->corners[(size_t)3 * triangle], from, way, &hit))
            continue;
        int place = count++;
        for (; place > 0 && hits[place - 1].at > hit.at; place--)
            hits[place] = hits[place - 1];
        hits[place] = hit;
        winding += hit.winding;
    }
    crossings->count = 0;
    /* Winding numbers join shells that overlap. Where the winding is mixed, parity must do. */
    bool is_wound = shape->surface.is_wound;
    if (count == MAX_CROSSINGS || (is_wound ? winding : count % 2))
        return;
    for (int i = 0; i < count; i++) {
        bool was_outside = winding == 0;
        winding += hits[i].winding;
        if (!is_wound || was_outside || winding == 0)
            crossings->at[crossings->count++] = hits[i].at * solid->scale;
    }
}

static float squared_distance_to_edge(struct vec3 point, struct vec3 a, struct vec3 b) {
    struct vec3 edge = sub3(b, a), from = sub3(point, a);
    float share = clamp(dot3(from, edge) / (dot3(edge, edge) + 1e-30f), 0, 1);
    struct vec3 rest = add_scaled3(from, edge, -share);
    return dot3(rest, rest);
}

/* Or `most`, if that is less. */
static float squared_distance_to_triangle(struct vec3 point, const struct vec3 *corners,
                                          float most) {
    struct vec3 normal = triangle_cross(corners[0], corners[1], corners[2]);
    float height = dot3(normal, sub3(point, corners[0])), size = dot3(normal, normal);
    if (height * height >= most * size)
        return most;
    bool is_over = true;
    for (int i = 0; i < 3; i++) {
        struct vec3 a = corners[i], b = corners[(i + 1) % 3];
        if (dot3(triangle_cross(a, b, point), normal) < 0) {
            is_over = false;
            most = lesser(most, squared_distance_to_edge(point, a, b));
        }
    }
    return is_over ? height * height / size : most;
}

double solid_distance(const struct solid *solid, struct point point, double enough, double most) {
    const struct solid_shape *shape = solid->shape;
    struct vec3 at = vec3_of(affine_apply(&solid->to_own, point));
    struct box_walk walk =
        box_walk(&shape->triangle_tree, (struct box3){at, at}, (struct vec3){1, 1, 1}, 0, 0);
    float reach = most / solid->scale, least = reach * reach;
    walk.pad = (struct vec3){reach, reach, reach};
    for (uint32_t triangle; box_walk_next(&walk, &triangle);) {
        float squared =
            squared_distance_to_triangle(at, &shape->corners[(size_t)3 * triangle], least);
        if (squared >= least)
            continue;
        reach = sqrtf(least = squared);
        walk.pad = (struct vec3){reach, reach, reach};
        if ((most = reach * solid->scale) < enough)
            break;
    }
    return most;
}

struct box_walk solid_walk_probes(const struct solid *solid, const struct bounds *box,
                                  struct point direction, double length) {
    struct bounds own = bounds_mapped(box, &solid->to_own);
    return box_walk(&solid->shape->probe_tree, box3_of(&own), solid_own_direction(solid, direction),
                    0, fmin(length / solid->scale, LONGEST_RAY));
}
