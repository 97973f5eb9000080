#include "renderer/builtins/gearbox/solid.h"

#include <stdlib.h>

#include "renderer/geometry/surface.h"
#include "renderer/polygon/triangulate.h"

enum face { BOTTOM, TOP };

/* How far out from a region's outline its own faces end, and its parent's. */
struct margins {
    double own[2], parent[2];
};

static bool resize(void *pointer_to_array, size_t count, size_t size) {
    void **array = pointer_to_array, *grown = reallocarray(*array, count, size);
    if (grown)
        *array = grown;
    return grown;
}

static bool make_room(struct solid_builder *builder, size_t vertices, size_t triangles) {
    struct model *model = builder->model;
    bool ready = !builder->sketch.failed;
    if (ready && model->vertex_count + vertices > builder->vertex_capacity) {
        size_t count = builder->vertex_capacity = 2 * (model->vertex_count + vertices);
        ready = resize(&model->positions, count, 3 * sizeof(float)) &&
                resize(&model->normals, count, 3 * sizeof(float));
    }
    if (ready && model->triangle_count + triangles > builder->triangle_capacity) {
        size_t count = builder->triangle_capacity = 2 * (model->triangle_count + triangles);
        ready = resize(&model->indices, count, 3 * sizeof(uint32_t)) &&
                resize(&model->triangle_materials, count, sizeof(uint32_t)) &&
                resize(&model->triangle_parts, count, sizeof(uint32_t));
    }
    builder->sketch.failed = !ready;
    return ready;
}

static struct point oriented(const struct solid_builder *builder, struct point point) {
    return builder->upright ? (struct point){point.x, point.z, -point.y} : point;
}

static void add_vertex(struct solid_builder *builder, struct point position, struct point normal) {
    surface_add_vertex(builder->model, point_add(builder->origin, oriented(builder, position)),
                       oriented(builder, normal), 0, 0);
}

static void add_triangle(struct solid_builder *builder, uint32_t a, uint32_t b, uint32_t c) {
    struct model *model = builder->model;
    model->triangle_materials[model->triangle_count] = builder->material;
    model->triangle_parts[model->triangle_count] = model->part_count - 1;
    surface_add_triangle(model, a, b, c);
}

/* Joins the last two rings of vertices. A crease is a doubled vertex, whose triangles drop out. */
static void join_rings(struct solid_builder *builder, uint32_t size) {
    uint32_t upper = builder->model->vertex_count - size, lower = upper - size;
    for (uint32_t i = 0; i < size; i++) {
        uint32_t next = (i + 1) % size;
        add_triangle(builder, lower + i, lower + next, upper + next);
        add_triangle(builder, lower + i, upper + next, upper + i);
    }
}

static bool is_sharp(const struct outline_point *point) {
    return point_dot(point->before, point->after) < 1 - 1e-9;
}

/* The point moved `offset` out from its outline, with a mitre at a corner. */
static struct point offset_point(const struct outline_point *point, double offset, double z) {
    struct point moved = point_step(point->at, point_add(point->before, point->after),
                                    offset / (1 + point_dot(point->before, point->after)));
    return (struct point){moved.x, moved.y, z};
}

static void add_ring(struct solid_builder *builder, struct outline path, struct point at,
                     struct point tilt) {
    for (size_t i = 0; i < path.count; i++) {
        const struct outline_point *point = &builder->sketch.points[path.first + i];
        for (int side = !is_sharp(point); side < 2; side++) {
            struct point out = side ? point->after : point->before;
            add_vertex(builder, offset_point(point, at.x, at.y),
                       (struct point){out.x * tilt.x, out.y * tilt.x, tilt.y});
        }
    }
}

/* Carries a profile of (offset, z) round a path. A closed profile ends at its first point again. */
static void sweep(struct solid_builder *builder, struct outline path, struct outline profile,
                  bool closed) {
    size_t most = 4 * path.count * (profile.count + 1), last = profile.count - !closed;
    if (!make_room(builder, most, 2 * most))
        return;
    bool first_ring = true;
    for (size_t i = 0; i <= last; i++) {
        const struct outline_point *point =
            &builder->sketch.points[profile.first + i % profile.count];
        for (int side = i == 0; side <= (i == 0 || (i < last && is_sharp(point))); side++) {
            uint32_t start = builder->model->vertex_count;
            add_ring(builder, path, point->at, side ? point->after : point->before);
            if (!first_ring)
                join_rings(builder, builder->model->vertex_count - start);
            first_ring = false;
        }
    }
}

void solid_turn(struct solid_builder *builder, struct outline section) {
    double radius = 0;
    for (size_t i = 0; i < section.count; i++)
        radius = fmax(radius, builder->sketch.points[section.first + i].at.x);
    /* The widest circle's directions, all starting from the axis. */
    struct outline axis = outline_circle(&builder->sketch, 0, 0, radius);
    for (size_t i = 0; i < axis.count; i++)
        builder->sketch.points[axis.first + i].at = (struct point){0, 0, 0};
    sweep(builder, axis, section, true);
}

/* Where a wall meets a face at height z: `from` and `to` are their normals, in the profile's order.
 */
static void add_wall_end(struct sketch *sketch, const struct region *region, double z,
                         struct point from, struct point to) {
    const struct point corner = {0, z, 0}, straight = {0, 0, 0};
    bool inner = point_cross(from, to).z < 0;
    if (inner && region->fillet > 0) {
        struct point centre = point_step(corner, point_add(from, to), region->fillet);
        double angle = atan2(from.y, from.x);
        sketch_arc(sketch, (struct pulley){centre.x, centre.y, -region->fillet}, angle,
                   angle - M_PI / 2);
    } else if (!inner && region->chamfer > 0) {
        sketch_add(sketch, point_step(corner, to, -region->chamfer), straight, straight);
        sketch_add(sketch, point_step(corner, from, -region->chamfer), straight, straight);
    } else {
        sketch_add(sketch, corner, straight, straight);
    }
}

/* One end of a wall: the face it meets, and where to note how much of that face it takes. */
struct wall_end {
    enum face face;
    double z, *margin;
};

/* A wall that rises faces outwards, and one that falls faces inwards. */
static void add_wall(struct solid_builder *builder, const struct region *region,
                     struct wall_end from, struct wall_end to) {
    if (from.z == to.z)
        return;
    const struct point faces[] = {[BOTTOM] = {0, -1, 0}, [TOP] = {0, 1, 0}};
    struct point wall = {to.z > from.z ? 1 : -1, 0, 0};
    size_t first = builder->sketch.count;
    add_wall_end(&builder->sketch, region, from.z, faces[from.face], wall);
    add_wall_end(&builder->sketch, region, to.z, wall, faces[to.face]);
    struct outline profile = sketch_close(&builder->sketch, first);
    if (profile.count == 0)
        return;
    *from.margin = builder->sketch.points[first].at.x;
    *to.margin = builder->sketch.points[first + profile.count - 1].at.x;
    sweep(builder, region->outline, profile, false);
}

static bool is_hole(const struct region *region) {
    return region->bottom == region->top;
}

static void add_walls(struct solid_builder *builder, const struct region *regions, int index,
                      struct margins *margins) {
    const struct region *region = &regions[index], *parent = &regions[region->parent];
    struct wall_end bottom = {BOTTOM, region->bottom, &margins->own[BOTTOM]};
    struct wall_end top = {TOP, region->top, &margins->own[TOP]};
    struct wall_end parent_bottom = {BOTTOM, parent->bottom, &margins->parent[BOTTOM]};
    struct wall_end parent_top = {TOP, parent->top, &margins->parent[TOP]};
    if (index == 0) {
        add_wall(builder, region, bottom, top);
    } else if (is_hole(region)) {
        add_wall(builder, region, parent_top, parent_bottom);
    } else {
        add_wall(builder, region, parent_top, top);
        add_wall(builder, region, bottom, parent_bottom);
    }
}

/* The flat top or bottom of a region. */
struct flat_face {
    struct solid_builder *builder;
    const struct region *regions;
    const struct margins *margins;
    int count, index;
    enum face face;
    LIST(struct polygon_point) points;
    LIST(struct polygon_edge) edges;
};

/* Adds an outline's vertices to a face, and its edges: backwards, for an inner border. */
static void add_border(struct task *task, struct flat_face *flat, int region) {
    const struct region *own = &flat->regions[flat->index];
    const struct margins *margins = &flat->margins[region];
    struct outline outline = flat->regions[region].outline;
    bool inner = region != flat->index, top = flat->face == TOP;
    double offset = inner ? margins->parent[flat->face] : margins->own[flat->face];
    uint32_t first = flat->points.count;
    if (!make_room(flat->builder, outline.count, 0))
        task_fail(task);
    for (size_t i = 0; i < outline.count; i++) {
        struct point at = offset_point(&flat->builder->sketch.points[outline.first + i], offset,
                                       top ? own->top : own->bottom);
        uint32_t ends[2] = {first + i, first + (i + 1) % outline.count};
        LIST_ADD(task, flat->points, (struct polygon_point){at.x, at.y});
        LIST_ADD(task, flat->edges, (struct polygon_edge){ends[inner], ends[!inner]});
        add_vertex(flat->builder, at, (struct point){0, 0, top ? 1 : -1});
    }
}

static void fill_face(struct task *task, void *context) {
    struct flat_face *flat = context;
    uint32_t base = flat->builder->model->vertex_count;
    for (int i = flat->index; i < flat->count; i++)
        if (i == flat->index || flat->regions[i].parent == flat->index)
            add_border(task, flat, i);
    struct triangulation filled = triangulate(task, flat->points.items, flat->points.count,
                                              flat->edges.items, flat->edges.count);
    if (!make_room(flat->builder, 0, filled.count))
        return;
    int second = flat->face == TOP ? 1 : 2;
    for (size_t i = 0; i < filled.count; i++) {
        const uint32_t *corners = &filled.corners[3 * i];
        add_triangle(flat->builder, base + corners[0], base + corners[second],
                     base + corners[3 - second]);
    }
}

static void add_face(struct solid_builder *builder, const struct region *regions,
                     const struct margins *margins, int count, int index, enum face face) {
    struct flat_face flat = {builder, regions, margins, count, index, .face = face};
    struct error error;
    if (!task_run(fill_face, &flat, &(struct limits){.deadline = INFINITY}, &error))
        builder->sketch.failed = true;
}

void solid_extrude(struct solid_builder *builder, const struct region *regions, int count) {
    struct margins margins[MAX_REGIONS] = {0};
    for (int i = 0; i < count; i++)
        add_walls(builder, regions, i, &margins[i]);
    for (int i = 0; i < count; i++)
        for (enum face face = BOTTOM; face <= TOP && !is_hole(&regions[i]); face++)
            add_face(builder, regions, margins, count, i, face);
}

enum { CHORDS_A_FLAT = 4, BOLT_RING = 6 * (CHORDS_A_FLAT + 1) };

/* The rings of a bolt are circles, or hexagons whose corners the cone of the chamfer may lower. */
struct bolt_ring {
    enum { ROUND, HEXAGON, CHAMFERED_HEXAGON } shape;
    double radius, z;
    double tilt; /* of the normal above the horizontal, in degrees */
};

static const double bolt_chamfer_degrees = 40;

static void add_bolt_ring(struct solid_builder *builder, const struct bolt_ring *ring) {
    double tilt = ring->tilt * M_PI / 180;
    for (int i = 0; i < BOLT_RING; i++) {
        int flat = i / (CHORDS_A_FLAT + 1), chord = (i - flat) % (6 * CHORDS_A_FLAT);
        double angle = M_PI / 3 * chord / CHORDS_A_FLAT, middle = M_PI / 3 * (flat + 0.5);
        double from_middle = M_PI / 3 * ((double)(chord % CHORDS_A_FLAT) / CHORDS_A_FLAT - 0.5);
        double radius = ring->shape == ROUND ? ring->radius : ring->radius / cos(from_middle);
        double drop = ring->shape == CHAMFERED_HEXAGON ? radius - ring->radius : 0;
        double facing = ring->shape != ROUND && ring->tilt == 0 ? middle : angle;
        add_vertex(builder,
                   (struct point){radius * cos(angle), radius * sin(angle),
                                  ring->z - drop * tan(bolt_chamfer_degrees * M_PI / 180)},
                   (struct point){cos(facing) * cos(tilt), sin(facing) * cos(tilt), sin(tilt)});
    }
}

void solid_bolt(struct solid_builder *builder, double shank_radius, double length) {
    double r = shank_radius, tip = 0.25 * r, flats = 1.65 * r, crown = 0.96 * flats,
           head = 1.35 * r;
    double cone = 90 - bolt_chamfer_degrees;
    double shoulder = head - (flats - crown) * tan(bolt_chamfer_degrees * M_PI / 180);
    const struct bolt_ring rings[] = {
        {ROUND, 0, -length, -90},
        {ROUND, r - tip, -length, -90},
        {ROUND, r - tip, -length, -45},
        {ROUND, r, tip - length, -45},
        {ROUND, r, tip - length, 0},
        {ROUND, r, 0, 0},
        {ROUND, r, 0, -90},
        {HEXAGON, flats, 0, -90},
        {HEXAGON, flats, 0, 0},
        {CHAMFERED_HEXAGON, flats, shoulder, 0},
        {CHAMFERED_HEXAGON, flats, shoulder, cone},
        {ROUND, crown, head, cone},
        {ROUND, crown, head, 90},
        {ROUND, 0, head, 90},
    };
    size_t count = sizeof rings / sizeof *rings;
    if (!make_room(builder, count * BOLT_RING, 2 * count * BOLT_RING))
        return;
    for (size_t i = 0; i < count; i++) {
        add_bolt_ring(builder, &rings[i]);
        if (i > 0)
            join_rings(builder, BOLT_RING);
    }
}
