#include "renderer/prepare/intersections/intersect.h"

#include <string.h>

#include "renderer/base/hash_table.h"
#include "renderer/base/math/noise.h"
#include "renderer/base/parallel.h"
#include "renderer/mesh/shapes.h"
#include "renderer/prepare/intersections/contact_faces.h"
#include "renderer/prepare/intersections/crossing_faces.h"

/* However small a shape is, a fan of thin triangles in it may need this much of a scene's steps. */
static const double LEAST_EFFORT = 0.05;

/* It frees the crossings. */
static struct intersections *make_lasting(struct task *task, const struct mesh *mesh,
                                          struct crossings *all) {
    struct intersections head = {all->lines.count + all->folds.count, all->lines.count,
                                 all->self_crossing ? mesh->shell_count : 0, all->incomplete};
    struct intersections *found = task_alloc_lasting(task, intersections_size(&head));
    *found = head;
    if (all->lines.items)
        memcpy(found->lines, all->lines.items, all->lines.count * sizeof *found->lines);
    if (all->folds.items)
        memcpy(found->lines + head.first_fold, all->folds.items,
               all->folds.count * sizeof *found->lines);
    if (all->self_crossing)
        memcpy(found->lines + head.count, all->self_crossing, head.shell_count);
    crossings_finish(all);
    return found;
}

static void copy_shell_flags(struct task *task, struct crossings *all,
                             const struct instance_map *map, const bool *flags) {
    if (!all->self_crossing)
        all->self_crossing = task_zeroed(task, map->target->shell_count, sizeof(bool));
    memcpy(all->self_crossing + map->to->shells.first, flags, map->to->shells.count);
}

/* The first face is on the first map's instance, and the second on the second's. */
static struct intersection map_intersection(const struct instance_map *first,
                                            const struct instance_map *second,
                                            struct intersection line) {
    return (struct intersection){map_line(first, line.line),
                                 {map_face(first, line.faces[0]), map_face(second, line.faces[1])}};
}

struct shape_search {
    struct shapes shapes;
    uint64_t face_count; /* of them all */
    struct crossings *found;
};

static void search_shape(struct task *task, void *context, uint32_t number) {
    const struct shape_search *search = context;
    const struct mesh *shape = &search->shapes.each[number];
    search->found[number] = crossings_within(
        task, shape, fmax((double)shape->face_count / (double)search->face_count, LEAST_EFFORT));
}

static void copy_to_instance(struct task *task, struct crossings *all, const struct crossings *own,
                             const struct instance_map *map) {
    for (size_t i = 0; i < own->lines.count; i++)
        crossings_add(task, all, map_intersection(map, map, own->lines.items[i]), false);
    for (size_t i = 0; i < own->folds.count; i++)
        crossings_add(task, all, map_intersection(map, map, own->folds.items[i]), true);
    if (own->self_crossing)
        copy_shell_flags(task, all, map, own->self_crossing);
    all->incomplete |= own->incomplete;
    task_spend(task, 10 * (own->lines.count + own->folds.count));
}

struct intersections *mesh_intersect_shapes(struct task *task, const struct mesh *mesh) {
    struct shape_search search = {.shapes = shapes_of_mesh(task, mesh)};
    search.found = task_zeroed(task, search.shapes.count, sizeof *search.found);
    for (uint32_t i = 0; i < search.shapes.count; i++)
        search.face_count += search.shapes.each[i].face_count;
    parallel_for(task, search.shapes.count, search_shape, &search);
    struct crossings all = {0};
    for (uint32_t i = 0; i < mesh->instance_count; i++) {
        struct instance_map map = shapes_map_to(&search.shapes, i);
        copy_to_instance(task, &all, &search.found[search.shapes.of_instance[i]], &map);
    }
    for (uint32_t i = 0; i < search.shapes.count; i++)
        crossings_finish(&search.found[i]);
    pool_free(search.found);
    shapes_finish(&search.shapes);
    return make_lasting(task, mesh, &all);
}

/* Coarsely, since equal motions are rounded differently for each instance. */
static uint32_t hash_shift(struct vec3 shift) {
    struct vec3 cell = add_scaled3((struct vec3){0.37f, 0.37f, 0.37f}, shift, 4096);
    return hash_numbers(lrintf(cell.x), lrintf(cell.y), lrintf(cell.z));
}

/* By the mesh's instance: the same for those that have moved together, or else its own. */
static uint32_t *label_instances(struct task *task, const struct mesh *mesh,
                                 const struct mesh *source, const struct instance_map *maps,
                                 bool by_motion) {
    uint32_t *labels = task_alloc(task, mesh->instance_count, sizeof *labels), other;
    struct hash_table motions = {0};
    hash_reserve(task, &motions, mesh->instance_count);
    for (uint32_t i = 0; i < source->instance_count; i++) {
        if (!maps[i].to)
            continue;
        struct hash_probe probe = hash_probe(&motions, hash_shift(maps[i].shift));
        bool found = false;
        while (by_motion && !found && hash_next(&probe, &other))
            found = instance_maps_agree(&maps[i], &maps[other]);
        if (by_motion && !found)
            hash_add(&motions, &probe, i);
        labels[maps[i].to - mesh->instances] = found ? other : i;
    }
    pool_free(motions.slots);
    return labels;
}

/* Those between two instances stay only if the two have one label. */
static struct crossings keep_known(struct task *task, const struct mesh *mesh,
                                   const struct mesh *source, const struct intersections *known,
                                   const struct instance_map *maps, const uint32_t *labels) {
    struct crossings all = {.incomplete = known->incomplete};
    for (size_t i = 0; i < known->count; i++, task_spend(task, 20)) {
        const struct instance_map
            *a = &maps[mesh_instance_of_face(source, known->lines[i].faces[0])],
            *b = &maps[mesh_instance_of_face(source, known->lines[i].faces[1])];
        if (a->to && b->to && labels[a->to - mesh->instances] == labels[b->to - mesh->instances])
            crossings_add(task, &all, map_intersection(a, b, known->lines[i]),
                          i >= known->first_fold);
    }
    const bool *flags = self_crossing_shells(known);
    for (uint32_t i = 0; flags && i < source->instance_count; i++)
        if (maps[i].to)
            copy_shell_flags(task, &all, &maps[i], flags + source->instances[i].shells.first);
    return all;
}

static void add_between(struct task *task, struct crossings *all, const struct mesh *mesh,
                        const uint32_t *labels) {
    struct contact_faces near = contact_faces_find(task, mesh, labels);
    struct crossings found =
        near.count ? crossings_between(task, mesh, near.faces, near.count, near.labels)
                   : (struct crossings){0};
    for (size_t i = 0; i < found.lines.count; i++)
        crossings_add(task, all, found.lines.items[i], false);
    all->incomplete |= found.incomplete;
    crossings_finish(&found);
    pool_free(near.faces);
    pool_free(near.labels);
}

struct intersections *mesh_intersect_instances(struct task *task, const struct mesh *mesh,
                                               const struct mesh *source,
                                               const struct intersections *known,
                                               bool knows_pairs) {
    struct instance_map *maps = instance_maps_to_pose(task, source, mesh);
    uint32_t *labels = label_instances(task, mesh, source, maps, knows_pairs);
    struct crossings all = keep_known(task, mesh, source, known, maps, labels);
    add_between(task, &all, mesh, labels);
    pool_free(maps);
    pool_free(labels);
    return make_lasting(task, mesh, &all);
}
