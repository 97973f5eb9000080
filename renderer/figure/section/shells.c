#include "renderer/figure/section/shells.h"

#include "renderer/base/math/bounds.h"
#include "renderer/base/math/noise.h"
#include "renderer/base/pair_map.h"
#include "renderer/base/sets.h"
#include "renderer/figure/parts/model_editor.h"
#include "renderer/figure/tuning.h"

struct welder {
    struct task *task;
    double tolerance;
    point_list points;
    struct pair_map cells;   /* the last point in each cell of a grid */
    LIST(uint32_t) previous; /* for each point, the one before it in its cell */
};

struct surface {
    struct task *task;
    point_list points;
    LIST(struct body_face) faces;
    uint32_t *mates; /* for each side, 3 × face + corner, the other on its edge; see find_mates */
};

/* Cells are wide enough that most searches meet only one, and off the round numbers of CAD. */
static uint32_t cell_of(const struct welder *welder, double coordinate) {
    return (uint32_t)(int64_t)fmod(floor(coordinate / (32 * welder->tolerance) + 0.37), 0x1p32);
}

static uint32_t weld(struct welder *welder, struct point at) {
    const double reach = welder->tolerance;
    uint32_t cells[3][2];
    for (int axis = 0; axis < 3; axis++)
        for (int end = 0; end < 2; end++)
            cells[axis][end] = cell_of(welder, point_component(at, axis) + (end ? reach : -reach));
    for (int i = 0; i < 8; i++) {
        uint32_t x = cells[0][i & 1], y = cells[1][i >> 1 & 1], z = cells[2][i >> 2];
        if ((i & 1 && x == cells[0][0]) || (i & 2 && y == cells[1][0]) ||
            (i & 4 && z == cells[2][0]))
            continue;
        for (uint32_t point = pair_map_get(&welder->cells, hash_numbers(x, y, 0) >> 1, z);
             point < welder->points.count; point = welder->previous.items[point]) {
            if (point_distance(welder->points.items[point], at) <= reach)
                return point;
            task_spend(welder->task, 4);
        }
    }
    uint32_t *last = pair_map_at(welder->task, &welder->cells,
                                 hash_numbers(cell_of(welder, at.x), cell_of(welder, at.y), 0) >> 1,
                                 cell_of(welder, at.z));
    LIST_ADD(welder->task, welder->previous, *last);
    *last = welder->points.count;
    LIST_ADD(welder->task, welder->points, at);
    return *last;
}

static struct surface weld_part(struct task *task, const struct model *model,
                                const struct scene_part *part, double tolerance) {
    struct welder welder = {.task = task, .tolerance = tolerance};
    struct surface surface = {.task = task};
    struct pair_map known = {0};
    for (uint32_t i = 0; i < part->triangle_count; i++) {
        struct body_face face = {.material = triangle_material(model, part->triangles[i]),
                                 .cap = NOT_A_CAP};
        for (int k = 0; k < 3; k++) {
            face.vertices[k] = model->indices[(size_t)3 * part->triangles[i] + k];
            uint32_t *point = pair_map_at(task, &known, face.vertices[k], 0);
            if (*point == NO_INDEX)
                *point = weld(&welder, point_load(&model->positions[(size_t)3 * face.vertices[k]]));
            face.points[k] = *point;
        }
        const uint32_t *p = face.points;
        if (p[0] != p[1] && p[1] != p[2] && p[2] != p[0])
            LIST_ADD(task, surface.faces, face);
    }
    pair_map_finish(&known);
    pair_map_finish(&welder.cells);
    pool_free(welder.previous.items);
    surface.points = welder.points;
    return surface;
}

static uint32_t side_end(const struct surface *surface, uint32_t side, int end) {
    return surface->faces.items[side / 3].points[(side + end) % 3];
}

/* Links the sides on each edge in a ring, so a border's side is its own mate. */
static void find_mates(struct surface *surface) {
    struct pair_map edges = {0};
    surface->mates = task_alloc(surface->task, 3 * surface->faces.count, sizeof(uint32_t));
    for (uint32_t side = 0; side < 3 * surface->faces.count; side++) {
        uint32_t a = side_end(surface, side, 0), b = side_end(surface, side, 1);
        uint32_t *first = pair_map_at(surface->task, &edges, a < b ? a : b, a < b ? b : a);
        if (*first == NO_INDEX)
            *first = surface->mates[side] = side;
        surface->mates[side] = surface->mates[*first];
        surface->mates[*first] = side;
    }
    pair_map_finish(&edges);
}

/*
 * Floods across the edges that have exactly two faces, and marks the faces that are wound against
 * most of that patch.
 */
static void orient_patch(const struct surface *surface, uint32_t seed, uint32_t *queue, bool *seen,
                         bool *reversed) {
    size_t count = 0, against = 0;
    queue[count++] = seed;
    seen[seed] = true;
    for (size_t i = 0; i < count; i++, task_spend(surface->task, 12))
        for (uint32_t side = 3 * queue[i]; side < 3 * queue[i] + 3; side++) {
            uint32_t mate = surface->mates[side], face = mate / 3;
            if (seen[face] || surface->mates[mate] != side)
                continue;
            bool clash = side_end(surface, side, 0) == side_end(surface, mate, 0);
            reversed[face] = reversed[queue[i]] != clash;
            against += reversed[face];
            seen[face] = true;
            queue[count++] = face;
        }
    for (size_t i = 0; 2 * against > count && i < count; i++)
        reversed[queue[i]] = !reversed[queue[i]];
}

static bool *find_reversed(const struct surface *surface) {
    size_t count = surface->faces.count;
    uint32_t *queue = task_alloc(surface->task, count, sizeof *queue);
    bool *seen = task_zeroed(surface->task, count, sizeof *seen);
    bool *reversed = task_zeroed(surface->task, count, sizeof *reversed);
    for (uint32_t face = 0; face < count; face++)
        if (!seen[face])
            orient_patch(surface, face, queue, seen, reversed);
    pool_free(queue);
    pool_free(seen);
    return reversed;
}

/*
 * Each shell's area times `closed_share`, less the area of its openings: the length of each border
 * loop's vector area, which is nothing for a crack or a T-junction.
 */
static double *measure_closure(const struct surface *surface, const bool *reversed,
                               const uint32_t *shells, uint32_t shell_count, double closed_share) {
    struct task *task = surface->task;
    const struct point *points = surface->points.items;
    uint32_t *loops = sets_create(task, surface->points.count), sides = 3 * surface->faces.count;
    struct point *areas = task_zeroed(task, surface->points.count, sizeof *areas);
    double *closure = task_zeroed(task, shell_count, sizeof *closure);
    for (uint32_t side = 0; side < sides; side++)
        if (surface->mates[side] == side)
            sets_join(loops, side_end(surface, side, 0), side_end(surface, side, 1));
    for (uint32_t side = 0; side < sides; side++) {
        uint32_t from = side_end(surface, side, 0), loop = sets_find(loops, from);
        struct point corners[3] = {points[from], points[side_end(surface, side, 1)], points[loop]};
        if (surface->mates[side] == side)
            areas[loop] =
                point_step(areas[loop], area_vector(corners), reversed[side / 3] ? -1 : 1);
        corners[2] = points[side_end(surface, side, 2)];
        if (side % 3 == 0)
            closure[shells[from]] += closed_share * point_length(area_vector(corners));
    }
    for (size_t i = 0; i < surface->points.count; i++)
        closure[shells[i]] -= point_length(areas[i]);
    pool_free(loops);
    pool_free(areas);
    return closure;
}

struct part_bodies shells_find(struct task *task, const struct model *model,
                               const struct scene_part *part, double tolerance) {
    struct surface surface = weld_part(task, model, part, tolerance);
    find_mates(&surface);
    bool *reversed = find_reversed(&surface);
    uint32_t *shells = sets_create(task, surface.points.count);
    for (uint32_t side = 0; side < 3 * surface.faces.count; side++)
        sets_join(shells, side_end(&surface, side, 0), side_end(&surface, side, 1));
    uint32_t count = sets_number(shells, surface.points.count);
    double *closure = measure_closure(&surface, reversed, shells, count,
                                      model->vertex_faces ? figure_tuning.closed_brep_share
                                                          : figure_tuning.closed_share);

    struct body *bodies = task_zeroed(task, count, sizeof *bodies);
    for (size_t i = 0; i < surface.faces.count; i++) {
        struct body_face face = surface.faces.items[i];
        struct body *body = &bodies[shells[face.points[0]]];
        body->closed = closure[body - bodies] > 0;
        if (body->closed && reversed[i])
            body_face_reverse(&face);
        LIST_ADD(task, body->faces, face);
    }
    void *scratch[] = {surface.faces.items, surface.mates, reversed, shells, closure};
    for (size_t i = 0; i < sizeof scratch / sizeof *scratch; i++)
        pool_free(scratch[i]);
    return (struct part_bodies){surface.points, {bodies, count, count}};
}
