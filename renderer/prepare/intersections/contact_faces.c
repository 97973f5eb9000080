/* Sweep and prune over the instances' bounds (Baraff, 1992). */
#include "renderer/prepare/intersections/contact_faces.h"

#include <stdlib.h>

#include "renderer/base/sets.h"

/* With more pairs to compare for each face, it is quicker to take every face. */
enum { MOST_PAIRS_A_FACE = 16 };

struct sweep {
    const struct instance *instances;
    int axis;
};

static int by_start(const void *left, const void *right, void *context) {
    const struct sweep *sweep = context;
    double a = sweep->instances[*(const uint32_t *)left].bounds.min[sweep->axis],
           b = sweep->instances[*(const uint32_t *)right].bounds.min[sweep->axis];
    return (a > b) - (a < b);
}

static int longest_axis(const struct bounds *bounds) {
    struct point size = point_sub(point_of(bounds->max), point_of(bounds->min));
    return size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
}

static struct bounds overlap_of(const struct bounds *a, const struct bounds *b, double margin) {
    struct bounds overlap;
    for (int axis = 0; axis < 3; axis++) {
        overlap.min[axis] = fmax(a->min[axis], b->min[axis]) - margin;
        overlap.max[axis] = fmin(a->max[axis], b->max[axis]) + margin;
    }
    return overlap;
}

/* By instance: the bounds of all that it shares with the bounds of others. */
static struct bounds *find_contacts(struct task *task, const struct mesh *mesh,
                                    const uint32_t *labels) {
    uint32_t count = mesh->instance_count, *order = sets_create(task, count);
    struct sweep sweep = {mesh->instances, longest_axis(&mesh->bounds)};
    qsort_r(order, count, sizeof *order, by_start, &sweep);
    struct bounds *contacts = task_alloc(task, count, sizeof *contacts);
    for (uint32_t i = 0; i < count; i++)
        contacts[i] = EMPTY_BOUNDS;
    double margin = 2 * PREPARE.copy_distance * mesh->radius;
    int64_t pairs_left = (int64_t)MOST_PAIRS_A_FACE * mesh->face_count;
    for (uint32_t i = 0; i < count && pairs_left > 0; i++)
        for (uint32_t k = i + 1; k < count; k++, pairs_left--, task_spend(task, 2)) {
            const struct bounds *a = &mesh->instances[order[i]].bounds,
                                *b = &mesh->instances[order[k]].bounds;
            if (b->min[sweep.axis] > a->max[sweep.axis] + margin)
                break;
            if (labels[order[i]] == labels[order[k]] || !bounds_meet(a, b, margin))
                continue;
            struct bounds overlap = overlap_of(a, b, margin);
            bounds_merge(&contacts[order[i]], &overlap);
            bounds_merge(&contacts[order[k]], &overlap);
        }
    for (uint32_t i = 0; pairs_left <= 0 && i < count; i++)
        contacts[i] = overlap_of(&mesh->instances[i].bounds, &mesh->instances[i].bounds, margin);
    pool_free(order);
    return contacts;
}

static void add_faces(const struct mesh *mesh, const struct group *group, struct bounds contact,
                      uint32_t label, struct contact_faces *near) {
    struct vec3 low = {contact.min[0], contact.min[1], contact.min[2]},
                high = {contact.max[0], contact.max[1], contact.max[2]};
    for (uint32_t face = group->first; face < group->first + group->count; face++) {
        const uint32_t *at = &mesh->indices[3 * face];
        struct vec3 a = mesh->positions[at[0]], b = mesh->positions[at[1]],
                    c = mesh->positions[at[2]];
        struct vec3 gaps =
            greater3(sub3(lesser3(a, lesser3(b, c)), high), sub3(low, greater3(a, greater3(b, c))));
        near->labels[near->faces[near->count] = face] = label;
        near->count += greater(gaps.x, greater(gaps.y, gaps.z)) <= 0;
    }
}

struct contact_faces contact_faces_find(struct task *task, const struct mesh *mesh,
                                        const uint32_t *labels) {
    struct bounds *contacts = find_contacts(task, mesh, labels);
    struct affine to_mesh = mesh_space_of(mesh);
    struct contact_faces near = {0, task_alloc(task, mesh->face_count, sizeof(uint32_t)),
                                 task_alloc(task, mesh->face_count, sizeof(uint32_t))};
    for (const struct group *group = mesh->groups; group < mesh->groups + mesh->group_count;
         group++)
        if (!bounds_are_empty(&contacts[group->instance]))
            add_faces(mesh, group, bounds_mapped(&contacts[group->instance], &to_mesh),
                      labels[group->instance], &near);
    pool_free(contacts);
    return near;
}
