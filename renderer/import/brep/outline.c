#include "renderer/import/brep/outline.h"

#include <assert.h>

#include "renderer/base/math/bounds.h"
#include "renderer/import/brep/geometry/projection.h"

enum { NOT_A_POLE = -1, AXES_TRIED = 48 };

/* A point is at a pole if a parameter moves it less than this share of what it moves its
 * neighbours. */
static const double POLE_SPEED = 0.02;

typedef LIST(struct point) point_list;

static point_list gather_loop(struct task *task, const struct brep *brep,
                              const struct brep_loop *loop, const struct edge_points *edges) {
    point_list points = {0};
    for (uint32_t i = 0; i < loop->use_count; i++) {
        const struct edge_use *use = &brep->uses.items[loop->first_use + i];
        const struct edge_points *edge = &edges[use->edge];
        for (uint32_t k = 0; k + 1 < edge->count; k++)
            if (!points_coincide(edge_point(edge, use->reversed, k),
                                 edge_point(edge, use->reversed, k + 1)))
                LIST_ADD(task, points, edge_point(edge, use->reversed, k));
        task_spend(task, 10 * edge->count);
    }
    return points;
}

static bool has_seam(const struct brep *brep, const struct brep_face *face) {
    enum { MOST_COMPARED = 200 };
    const struct brep_loop all = brep_face_uses(brep, face);
    const struct edge_use *uses = brep->uses.items;
    for (uint32_t i = 0; i < all.use_count && i < MOST_COMPARED; i++)
        for (uint32_t j = 0; j < i; j++)
            if (uses[all.first_use + i].edge == uses[all.first_use + j].edge)
                return true;
    return false;
}

/* The cosine of the angle from the axis, either way, to the nearest point. */
static double nearness_to_poles(const struct outline *outline, const point_list *loops,
                                uint32_t count, struct point axis) {
    double nearest = 0;
    for (uint32_t i = 0; i < count; i++) {
        for (size_t k = 0; k < loops[i].count; k++)
            nearest = fmax(
                nearest,
                fabs(point_dot(point_sub(loops[i].items[k], outline->surface.axes.origin), axis)));
        task_spend(outline->task, loops[i].count);
    }
    return nearest / outline->surface.minor;
}

/* Any axis will do for a sphere. The file's stays unless another keeps the poles much further off.
 */
static void turn_sphere(struct outline *outline, const point_list *loops, uint32_t count) {
    struct basis *basis = &outline->surface.axes.basis;
    double least = nearness_to_poles(outline, loops, count, basis->w);
    for (int i = 0; i < AXES_TRIED && least > 0.5; i++) {
        double z = (i + 0.5) / AXES_TRIED, angle = i * M_PI * (3 - sqrt(5)), out = sqrt(1 - z * z);
        struct point axis = {out * cos(angle), out * sin(angle), z};
        double nearness = nearness_to_poles(outline, loops, count, axis);
        if (nearness < least) {
            least = nearness;
            *basis = basis_about(axis);
        }
    }
}

/* A cone, and a torus whose tube crosses its axis, go on past their poles with a negative radius.
 * There the torus faces into its tube. */
static void choose_sheet(struct outline *outline, const point_list *loop) {
    struct surface other = outline->surface;
    other.radius = -other.radius;
    other.slope = -other.slope;
    double misses[2] = {0};
    for (size_t i = 0; i < 2 * loop->count; i += 1 + loop->count / 8 * 2) {
        struct projector projectors[2] = {{.surface = &outline->surface}, {.surface = &other}};
        for (int k = 0; k < 2; k++)
            misses[k] += surface_project(&projectors[k], loop->items[i / 2], NULL).distance;
    }
    if (misses[1] < misses[0] / 4) {
        surface_find_domain(&other);
        outline->surface = other;
        outline->reversed ^= other.kind == SURFACE_TORUS;
    }
}

static void suit_surface(struct outline *outline, const point_list *loops, uint32_t count) {
    const struct surface *surface = &outline->surface;
    struct bounds bounds = EMPTY_BOUNDS;
    for (uint32_t i = 0; i < count; i++)
        for (size_t k = 0; k < loops[i].count; k++)
            bounds_add(&bounds, loops[i].items[k]);
    if (bounds_are_empty(&bounds))
        return;
    outline->size = 2 * bounds_radius(&bounds);
    if (surface->kind == SURFACE_SPHERE && !outline->has_seam)
        turn_sphere(outline, loops, count);
    if (surface->kind == SURFACE_CONE ||
        (surface->kind == SURFACE_TORUS && fabs(surface->radius) < surface->minor))
        choose_sheet(outline, loops);
    surface_bound_near(&outline->surface, bounds_middle(&bounds), outline->size);
}

struct projected {
    struct outline_point point;
    double speeds[2]; /* the derivatives' squares */
    int pole;         /* the parameter that does not move it */
};

static void mark_poles(struct projected *all, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const struct projected *before = &all[(i + count - 1) % count],
                               *after = &all[(i + 1) % count];
        all[i].pole = NOT_A_POLE;
        for (int axis = 0; axis < 2; axis++)
            if (all[i].speeds[axis] <
                POLE_SPEED * POLE_SPEED * fmin(before->speeds[axis], after->speeds[axis]))
                all[i].pole = axis;
    }
}

/* An edge through the middle of a horn torus has no way through the parameters. */
static bool jumps_between_poles(const struct surface *surface, const struct projected *all,
                                size_t count) {
    bool jumps = false;
    for (size_t i = 0; surface->kind == SURFACE_TORUS && !surface->period[1] && i < count; i++) {
        const struct projected *before =
            &all[(i + count - 1 - (all[(i + count - 1) % count].pole != NOT_A_POLE)) % count];
        jumps |= all[i].pole == NOT_A_POLE && fabs(all[i].point.uv[1] - before->point.uv[1]) > M_PI;
    }
    return jumps;
}

static struct projected *project_points(struct outline *outline, struct projector *projector,
                                        const point_list *points) {
    struct projected *all = task_alloc(outline->task, points->count, sizeof *all);
    struct projection found = {0};
    for (size_t i = 0; i < points->count; i++, task_spend(outline->task, 30)) {
        found = surface_project(projector, points->items[i], i ? &found : NULL);
        const struct point *along = found.jet.along;
        all[i] = (struct projected){
            {{found.uv[0], found.uv[1]}, points->items[i]},
            .speeds = {point_dot(along[0], along[0]), point_dot(along[1], along[1])}};
        outline->distance =
            found.distance <= outline->distance ? outline->distance : found.distance;
    }
    mark_poles(all, points->count);
    outline->distance =
        jumps_between_poles(&outline->surface, all, points->count) ? INFINITY : outline->distance;
    return all;
}

static void move_near(const struct surface *surface, double uv[2], const double near[2]) {
    for (int axis = 0; axis < 2; axis++)
        uv[axis] =
            wrap_parameter(uv[axis], near[axis] - surface->period[axis] / 2, surface->period[axis]);
}

/* At a pole the outline runs along the parameter that moves nothing, keeping the face on its left.
 */
static void cross_pole(const struct surface *surface, int axis, const struct outline_point *before,
                       const struct outline_point *pole, struct outline_point *after) {
    double period = surface->period[axis];
    double sign = (pole->uv[!axis] > before->uv[!axis]) == (axis == 0) ? -1 : 1;
    double span = wrap_parameter(sign * (after->uv[axis] - pole->uv[axis]), 0, period);
    if (period)
        after->uv[axis] =
            pole->uv[axis] + sign * (points_coincide(before->at, after->at) ? period : span);
}

/* A horn torus has both of its poles in one place, and a point there is at the nearer one. */
static void approach_pole(const struct surface *surface, int axis, struct outline_point *pole,
                          const double near[2]) {
    pole->uv[axis] = near[axis];
    if (surface->kind == SURFACE_TORUS)
        pole->uv[1] = wrap_parameter(pole->uv[1], near[1] - M_PI, 2 * M_PI);
}

/* A loop with poles starts just past one, so that crossing it closes the loop. */
static struct outline_loop unwrap(const struct outline *outline, const struct projected *all,
                                  size_t count) {
    const struct surface *surface = &outline->surface;
    struct outline_loop loop = {0};
    size_t start = 0;
    assert(count > 0);
    for (size_t i = 0; i < count; i++)
        start = all[i].pole == NOT_A_POLE ? start : i + 1;
    struct outline_point last = all[start % count].point, next = last;
    for (size_t i = 0; i < count; i++) {
        const struct projected *here = &all[(start + i) % count];
        struct outline_point point = next;
        if (here->pole != NOT_A_POLE)
            approach_pole(surface, here->pole, &point, last.uv);
        LIST_ADD(outline->task, loop.points, point);
        next = all[(start + i + 1) % count].point;
        move_near(surface, next.uv, point.uv);
        if (here->pole != NOT_A_POLE) {
            if (i + 1 < count)
                cross_pole(surface, here->pole, &last, &point, &next);
            else
                next.uv[here->pole] = loop.points.items[0].uv[here->pole];
            approach_pole(surface, here->pole, &point, next.uv);
            LIST_ADD(outline->task, loop.points, point);
        }
        last = point;
    }
    for (int axis = 0; axis < 2; axis++)
        if (surface->period[axis])
            loop.advance[axis] =
                surface->period[axis] *
                round((next.uv[axis] - loop.points.items[0].uv[axis]) / surface->period[axis]);
    return loop;
}

static void reverse_points(point_list *points) {
    for (size_t i = 0; 2 * i + 1 < points->count; i++) {
        struct point kept = points->items[i];
        points->items[i] = points->items[points->count - 1 - i];
        points->items[points->count - 1 - i] = kept;
    }
}

void outline_project(struct outline *outline, const struct brep *brep, const struct brep_face *face,
                     const struct edge_points *edges, bool *are_reversed) {
    struct task *task = outline->task;
    point_list *loops = task_alloc(task, face->loop_count, sizeof *loops);
    for (uint32_t i = 0; i < face->loop_count; i++)
        loops[i] = gather_loop(task, brep, &brep->loops.items[face->first_loop + i], edges);
    outline->surface = face->surface;
    outline->reversed = face->reversed;
    outline->has_seam = face->surface.kind != SURFACE_PLANE && has_seam(brep, face);
    suit_surface(outline, loops, face->loop_count);
    struct projector projector = {.task = task, .surface = &outline->surface};
    for (uint32_t i = 0; i < face->loop_count; i++) {
        are_reversed[face->first_loop + i] = false;
        const size_t count = loops[i].count;
        if (count == 0)
            continue;
        if (outline->reversed)
            reverse_points(&loops[i]);
        struct outline_loop loop =
            unwrap(outline, project_points(outline, &projector, &loops[i]), count);
        loop.is_reversed = &are_reversed[face->first_loop + i];
        LIST_ADD(task, outline->loops, loop);
    }
}

void loop_reverse(struct outline_loop *loop) {
    struct outline_point *points = loop->points.items;
    for (size_t i = 0, count = loop->points.count; 2 * i + 1 < count; i++) {
        struct outline_point kept = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = kept;
    }
    for (int axis = 0; axis < 2; axis++)
        loop->advance[axis] = -loop->advance[axis];
    if (loop->is_reversed)
        *loop->is_reversed ^= true;
}
