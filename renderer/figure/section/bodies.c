#include "renderer/figure/section/bodies.h"

#include <stdlib.h>

#include "renderer/base/math/bounds.h"
#include "renderer/base/pair_map.h"
#include "renderer/base/sets.h"
#include "renderer/figure/section/tuning.h"

/* An edge that has only one face, between two of the bodies' points. */
struct border {
    uint32_t from, to, body;
};

struct collector {
    struct task *task;
    const struct mesh *mesh;
    const struct instance *instance;
    struct instance_bodies found;
    uint32_t *bodies;       /* by shell, as sets */
    struct pair_map points; /* by the mesh's point and body */
    LIST(struct border) borders;
};

static uint32_t shell_of(const struct collector *collector, uint32_t face) {
    const struct mesh *mesh = collector->mesh;
    return mesh_shell_of_face(mesh, face) - mesh->shells - collector->instance->shells.first;
}

/* An open shell may be closed by those that its border meets, as at a T-junction. */
static void join_open_shells(const struct collector *collector) {
    const struct mesh *mesh = collector->mesh;
    const struct range points = collector->instance->points;
    uint32_t *bordering = task_unset_indices(collector->task, points.count);
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t rank = 0; rank < collector->instance->groups.count; rank++) {
            const struct group *group = instance_group(mesh, collector->instance, rank);
            for (uint32_t edge = 3 * group->first; edge < 3 * (group->first + group->count);
                 edge++) {
                uint32_t *shell = &bordering[mesh->points[mesh->indices[edge]] - points.first];
                if (pass == 0 && mesh->twins[edge] == NO_INDEX)
                    *shell = shell_of(collector, edge / 3);
                if (pass == 1 && *shell != NO_INDEX)
                    sets_join(collector->bodies, *shell, shell_of(collector, edge / 3));
            }
        }
    pool_free(bordering);
}

static void collect_face(struct collector *collector, uint32_t number, uint32_t rank) {
    const struct mesh *mesh = collector->mesh;
    struct instance_bodies *found = &collector->found;
    uint32_t body = sets_find(collector->bodies, shell_of(collector, number));
    struct body_face face = {.group = rank, .cap = NOT_A_CAP};
    for (int k = 0; k < 3; k++) {
        uint32_t vertex = mesh->indices[3 * number + k];
        uint32_t *point =
            pair_map_at(collector->task, &collector->points, mesh->points[vertex], body);
        if (*point == NO_INDEX) {
            *point = found->points.count;
            LIST_ADD(collector->task, found->points, point_load(&mesh->positions[vertex].x));
        }
        face.points[k] = *point;
        face.vertices[k] = vertex - collector->instance->vertices.first;
    }
    for (int k = 0; k < 3; k++)
        if (mesh->twins[3 * number + k] == NO_INDEX)
            LIST_ADD(collector->task, collector->borders,
                     (struct border){face.points[k], face.points[(k + 1) % 3], body});
    LIST_ADD(collector->task, found->bodies.items[body].faces, face);
}

#define EITHER_WAY(a, b) ((a) < (b) ? (a) : (b)), ((a) < (b) ? (b) : (a))

/* Three faces on one edge, as round an inner wall, leave one with no twin, but no opening. */
static void drop_shared_borders(struct collector *collector) {
    struct pair_map uses = {0};
    struct border *borders = collector->borders.items;
    for (size_t i = 0; i < collector->borders.count; i++)
        *pair_map_at(collector->task, &uses, EITHER_WAY(borders[i].from, borders[i].to)) = 0;
    const struct instance_bodies *found = &collector->found;
    for (size_t body = 0; collector->borders.count && body < found->bodies.count; body++)
        for (size_t side = 0; side < 3 * found->bodies.items[body].faces.count; side++) {
            const uint32_t *points = found->bodies.items[body].faces.items[side / 3].points;
            uint32_t from = points[side % 3], to = points[(side + 1) % 3];
            if (pair_map_get(&uses, EITHER_WAY(from, to)) != NO_INDEX)
                ++*pair_map_at(collector->task, &uses, EITHER_WAY(from, to));
        }
    size_t kept = 0;
    for (size_t i = 0; i < collector->borders.count; i++)
        if (pair_map_get(&uses, EITHER_WAY(borders[i].from, borders[i].to)) == 1)
            borders[kept++] = borders[i];
    collector->borders.count = kept;
    pair_map_finish(&uses);
}

/* By body: the length of each border loop's vector area, which is nothing for a crack. */
static double *measure_openings(const struct collector *collector) {
    struct task *task = collector->task;
    const point_list *points = &collector->found.points;
    const struct border *borders = collector->borders.items;
    uint32_t *loops = sets_create(task, points->count);
    struct point *areas = task_zeroed(task, points->count, sizeof *areas);
    double *openings = task_zeroed(task, collector->found.bodies.count, sizeof *openings);
    for (size_t i = 0; i < collector->borders.count; i++)
        sets_join(loops, borders[i].from, borders[i].to);
    for (size_t i = 0; i < collector->borders.count; i++) {
        uint32_t loop = sets_find(loops, borders[i].from);
        struct point fan[3] = {points->items[borders[i].from], points->items[borders[i].to],
                               points->items[loop]};
        areas[loop] = point_step(areas[loop], area_vector(fan), 0.5);
    }
    for (size_t i = 0; i < collector->borders.count; i++) {
        struct point *area = &areas[sets_find(loops, borders[i].from)];
        openings[borders[i].body] += point_length(*area);
        *area = (struct point){0};
    }
    pool_free(loops);
    pool_free(areas);
    return openings;
}

static struct instance_bodies collect_shells(struct task *task, const struct mesh *mesh,
                                             const struct instance *instance, double closed_share) {
    uint32_t count = instance->shells.count;
    struct collector collector = {
        task, mesh, instance,
        .found.bodies = {task_zeroed(task, count, sizeof(struct body)), count, count},
        .bodies = sets_create(task, count)};
    join_open_shells(&collector);
    for (uint32_t rank = 0; rank < instance->groups.count; rank++) {
        const struct group *group = instance_group(mesh, instance, rank);
        for (uint32_t face = group->first; face < group->first + group->count; face++)
            collect_face(&collector, face, rank);
    }
    drop_shared_borders(&collector);
    double *excess = measure_openings(&collector);
    for (uint32_t i = 0; i < instance->regions.count; i++) {
        const struct region *region = &mesh->region_table[instance->regions.first + i];
        excess[sets_find(collector.bodies, region->shell - instance->shells.first)] -=
            closed_share * region->area;
    }
    collector.found.bodies.count = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct body *bodies = collector.found.bodies.items;
        bodies[i].closed = excess[i] < 0;
        if (bodies[i].faces.count)
            bodies[collector.found.bodies.count++] = bodies[i];
    }
    pool_free(collector.bodies);
    pair_map_finish(&collector.points);
    pool_free(collector.borders.items);
    pool_free(excess);
    return collector.found;
}

struct closed_shell {
    struct body *body;
    double volume; /* negative if it is wound inwards */
    struct bounds bounds;
    struct point extremes[6];       /* its points on the sides of those bounds */
    struct closed_shell *cavity_of; /* NULL for the outside of a body */
};

static struct closed_shell measure_shell(const point_list *points, struct body *body) {
    struct closed_shell shell = {.body = body, .bounds = EMPTY_BOUNDS};
    struct point apex = points->items[body->faces.items[0].points[0]];
    for (size_t i = 0; i < body->faces.count; i++) {
        struct point corners[3];
        body_face_corners(points, &body->faces.items[i], corners);
        shell.volume += point_dot(point_sub(corners[0], apex), area_vector(corners)) / 6;
        for (int k = 0; k < 3; k++) {
            for (int axis = 0; axis < 3; axis++) {
                if (point_component(corners[k], axis) < shell.bounds.min[axis])
                    shell.extremes[axis] = corners[k];
                if (point_component(corners[k], axis) > shell.bounds.max[axis])
                    shell.extremes[3 + axis] = corners[k];
            }
            bounds_add(&shell.bounds, corners[k]);
        }
    }
    return shell;
}

/* By the parity of a ray's crossings. The ray runs along no edge that a designer would draw. */
static bool holds_point(const point_list *points, const struct body *body, struct point from) {
    const struct point ray = {0.5377, 0.3188, 0.7806};
    bool inside = false;
    for (size_t i = 0; i < body->faces.count; i++) {
        struct point p[3];
        body_face_corners(points, &body->faces.items[i], p);
        for (int k = 0; k < 3; k++)
            p[k] = point_sub(p[k], from);
        double volume = point_dot(p[0], point_cross(p[1], p[2]));
        bool hit = true;
        for (int k = 0; hit && k < 3; k++)
            hit = point_dot(ray, point_cross(p[k], p[(k + 1) % 3])) * volume > 0;
        inside ^= hit;
    }
    return inside;
}

static bool encloses(struct task *task, const point_list *points, const struct closed_shell *outer,
                     const struct closed_shell *inner, int64_t *work) {
    --*work;
    for (int axis = 0; axis < 3; axis++)
        if (inner->bounds.min[axis] <= outer->bounds.min[axis] ||
            inner->bounds.max[axis] >= outer->bounds.max[axis])
            return false;
    if (*work <= 0)
        return inner->volume * outer->volume < 0;
    for (int i = 0; i < 6; i++) {
        *work -= outer->body->faces.count;
        task_spend(task, 4 * outer->body->faces.count);
        if (!holds_point(points, outer->body, inner->extremes[i]))
            return false;
    }
    return true;
}

static int largest_first(const void *left, const void *right) {
    const struct closed_shell *a = left, *b = right;
    if (fabs(a->volume) != fabs(b->volume))
        return fabs(a->volume) > fabs(b->volume) ? -1 : 1;
    return (a->body > b->body) - (a->body < b->body);
}

/* A shell is a cavity if the smallest one round it is not. */
static void nest(struct task *task, const point_list *points, struct closed_shell *shells,
                 size_t count) {
    int64_t work = section_tuning.nesting_work;
    qsort(shells, count, sizeof *shells, largest_first);
    for (size_t inner = 1; inner < count; inner++)
        for (size_t outer = work > 0 ? inner : 1; outer-- > 0; task_spend(task, 2))
            if (encloses(task, points, &shells[outer], &shells[inner], &work)) {
                shells[inner].cavity_of = shells[outer].cavity_of ? NULL : &shells[outer];
                break;
            }
}

/* The group with most of the area, if one has, by Boyer and Moore's majority vote. */
static void choose_surface(const point_list *points, struct body *body) {
    double lead = 0;
    for (size_t i = 0; i < body->faces.count; i++) {
        const struct body_face *face = &body->faces.items[i];
        struct point corners[3];
        body_face_corners(points, face, corners);
        double area = point_length(area_vector(corners));
        lead += i > 0 && face->group == body->group ? area : -area;
        if (i == 0 || lead < 0) {
            body->group = face->group;
            body->vertex = face->vertices[0];
            lead = -lead;
        }
    }
}

/* Winds a shell away from the solid, and hands a cavity's faces to the body round it. */
static void orient_shell(struct task *task, const struct closed_shell *shell) {
    struct body *body = shell->body;
    for (size_t i = 0; i < body->faces.count; i++) {
        if ((shell->volume < 0) != (shell->cavity_of != NULL))
            body_face_reverse(&body->faces.items[i]);
        if (shell->cavity_of)
            LIST_ADD(task, shell->cavity_of->body->faces, body->faces.items[i]);
    }
    if (shell->cavity_of)
        body->faces.count = 0;
}

struct instance_bodies bodies_find(struct task *task, const struct mesh *mesh,
                                   const struct instance *instance, double closed_share) {
    struct instance_bodies found = collect_shells(task, mesh, instance, closed_share);
    struct closed_shell *shells = task_alloc(task, found.bodies.count, sizeof *shells);
    size_t count = 0;
    for (size_t i = 0; i < found.bodies.count; i++) {
        struct body *body = &found.bodies.items[i];
        choose_surface(&found.points, body);
        if (body->closed)
            shells[count++] = measure_shell(&found.points, body);
        task_spend(task, 20 * body->faces.count);
    }
    nest(task, &found.points, shells, count);
    for (size_t i = 0; i < count; i++)
        orient_shell(task, &shells[i]);
    pool_free(shells);
    return found;
}

void bodies_finish(struct instance_bodies *found) {
    for (size_t i = 0; i < found->bodies.count; i++)
        pool_free(found->bodies.items[i].faces.items);
    pool_free(found->bodies.items);
    pool_free(found->points.items);
}
