#include "renderer/figure/section/section_planes.h"

#include <stdlib.h>

#include "renderer/base/math/bounds.h"
#include "renderer/figure/section/tuning.h"

struct section_plane section_plane_across(const struct part_table *table, int axis, double at,
                                          struct point to_viewer) {
    const struct bounds *bounds = &table->bounds;
    struct point along = point_of_axis(axis);
    double from_middle = (at - 0.5) * (bounds->max[axis] - bounds->min[axis]);
    /* A plane seen edge-on must not change sides with rounding. */
    double sign = point_dot(along, point_unit(to_viewer)) < -1e-6 ? -1 : 1;
    return (struct section_plane){.normal = point_scale(along, sign),
                                  .point = point_step(bounds_middle(bounds), along, from_middle)};
}

struct candidate {
    int axis;
    double level, weight, contour, score;
};

typedef LIST(struct candidate) candidate_list;

static int by_level(const void *a, const void *b) {
    double left = ((const struct candidate *)a)->level,
           right = ((const struct candidate *)b)->level;
    return (left > right) - (left < right);
}

static int heaviest_first(const void *a, const void *b) {
    double left = ((const struct candidate *)a)->weight;
    double right = ((const struct candidate *)b)->weight;
    return left != right ? (left < right) - (left > right) : by_level(a, b);
}

/* The middle of the scene, and the levels that most of its parts are centred on. */
static void add_candidates(struct task *task, const struct part_table *table, int axis,
                           candidate_list *list) {
    struct candidate *centres = task_alloc(task, table->count + 1, sizeof *centres);
    size_t count = 0, distinct = 0;
    centres[count++] =
        (struct candidate){axis, bounds_centre(&table->bounds, axis), .weight = INFINITY};
    for (const struct scene_part *part = table->parts; part < table->parts + table->count; part++)
        if (part->triangle_count)
            centres[count++] = (struct candidate){axis, bounds_centre(&part->bounds, axis),
                                                  .weight = bounds_radius(&part->bounds)};
    qsort(centres, count, sizeof *centres, by_level);
    for (size_t i = 0; i < count; i++)
        if (distinct && centres[i].level - centres[distinct - 1].level <
                            section_tuning.plane_thickness * table->radius)
            centres[distinct - 1].weight += centres[i].weight;
        else
            centres[distinct++] = centres[i];
    qsort(centres, distinct, sizeof *centres, heaviest_first);
    for (size_t i = 0; i < distinct && i < section_tuning.most_plane_candidates; i++)
        LIST_ADD(task, *list, centres[i]);
    pool_free(centres);
}

static double crossing_length(const struct point corners[3], int axis, double level) {
    struct point ends[3];
    int count = 0;
    for (int i = 0; i < 3; i++) {
        struct point a = corners[i], b = corners[(i + 1) % 3];
        double from = point_component(a, axis) - level, to = point_component(b, axis) - level;
        if ((from < 0) != (to < 0))
            ends[count++] = point_step(a, point_sub(b, a), from / (from - to));
    }
    return count == 2 ? point_distance(ends[0], ends[1]) : 0;
}

/*
 * Holes and cavities lengthen a part's contour. Its square root makes a cut through many parts
 * worth more than a long one through few.
 */
static void score_part(struct task *task, const struct part_table *table, uint32_t part,
                       const candidate_list *list) {
    struct candidate *end = list->items + list->count;
    for (uint32_t i = 0; i < table->parts[part].triangle_count; i++) {
        struct point corners[3];
        struct bounds bounds = EMPTY_BOUNDS;
        placed_triangle(&table->placed[part], i, corners);
        for (int k = 0; k < 3; k++)
            bounds_add(&bounds, corners[k]);
        for (struct candidate *plane = list->items; plane < end; plane++)
            if (bounds.min[plane->axis] < plane->level && plane->level <= bounds.max[plane->axis])
                plane->contour += crossing_length(corners, plane->axis, plane->level);
        task_spend(task, list->count);
    }
    for (struct candidate *plane = list->items; plane < end; plane++) {
        const struct bounds *bounds = &table->parts[part].bounds;
        bool halved =
            fabs(plane->level - bounds_centre(bounds, plane->axis)) <
            section_tuning.halved_share * (bounds->max[plane->axis] - bounds->min[plane->axis]);
        double bonus =
            (section_tuning.halved_weight - 1) * (1 - bounds_radius(bounds) / table->radius);
        plane->score += sqrt(plane->contour) * (halved ? 1 + bonus : 1);
        plane->contour = 0;
    }
}

struct section_plane section_plane_choose(struct task *task, const struct part_table *table,
                                          const bool *excepted, double share,
                                          struct point to_viewer,
                                          const struct section_plane *others, int other_count) {
    candidate_list list = {0};
    for (int axis = 0; axis < 3; axis++) {
        bool taken = false;
        for (int i = 0; i < other_count; i++)
            taken |= fabs(point_component(point_unit(others[i].normal), axis)) > M_SQRT1_2 + 1e-9;
        if (!taken && isnan(share))
            add_candidates(task, table, axis, &list);
        else if (!taken)
            LIST_ADD(
                task, list,
                (struct candidate){
                    axis, .level = point_component(
                              section_plane_across(table, axis, share, to_viewer).point, axis)});
    }
    for (uint32_t part = 0; list.count && part < table->count; part++)
        if (!excepted || !excepted[part])
            score_part(task, table, part, &list);
    struct section_plane best =
        section_plane_across(table, 0, isnan(share) ? 0.5 : share, to_viewer);
    double best_score = -1;
    for (size_t i = 0; i < list.count; i++) {
        int axis = list.items[i].axis;
        double size = table->bounds.max[axis] - table->bounds.min[axis];
        double at = size > 0 ? (list.items[i].level - table->bounds.min[axis]) / size : 0.5;
        double facing = sqrt(fabs(point_component(point_unit(to_viewer), axis)));
        double score = list.items[i].score *
                       (1 - section_tuning.off_centre_loss * fabs(2 * at - 1)) *
                       (facing + section_tuning.edge_on_score * (1 - facing));
        if (score > best_score) {
            best_score = score;
            best = section_plane_across(table, axis, at, to_viewer);
        }
    }
    pool_free(list.items);
    return best;
}
