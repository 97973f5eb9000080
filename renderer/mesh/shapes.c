#include "renderer/mesh/shapes.h"

#include <stdlib.h>

#include "renderer/base/parallel.h"
#include "renderer/mesh/compose.h"
#include "renderer/mesh/mesh_arrays.h"

struct extraction {
    struct shapes shapes;
    const struct instance **firsts;
};

static int largest_first(const void *left, const void *right) {
    const struct instance *a = *(const struct instance *const *)left,
                          *b = *(const struct instance *const *)right;
    if (a->face_count != b->face_count)
        return a->face_count > b->face_count ? -1 : 1;
    return (a > b) - (a < b);
}

static void extract(struct task *task, void *context, uint32_t number) {
    struct extraction *extraction = context;
    const struct mesh *whole = extraction->shapes.whole;
    struct piece piece = piece_in_place(whole, extraction->firsts[number]);
    extraction->shapes.each[number] =
        whole->instance_count == 1 ? *whole : mesh_compose(task, whole, &piece, 1);
}

struct shapes shapes_of_mesh(struct task *task, const struct mesh *mesh) {
    uint32_t ids = 0, count = 0;
    for (uint32_t i = 0; i < mesh->instance_count; i++)
        ids = mesh->instances[i].shape >= ids ? mesh->instances[i].shape + 1 : ids;
    uint32_t *places = task_unset_indices(task, ids);
    const struct instance **firsts = task_alloc(task, mesh->instance_count, sizeof *firsts);
    for (uint32_t i = 0; i < mesh->instance_count; i++)
        if (places[mesh->instances[i].shape] == NO_INDEX)
            firsts[places[mesh->instances[i].shape] = count++] = &mesh->instances[i];
    qsort(firsts, count, sizeof *firsts, largest_first);
    for (uint32_t i = 0; i < count; i++)
        places[firsts[i]->shape] = i;

    struct extraction extraction = {{mesh, count, task_alloc(task, count, sizeof(struct mesh)),
                                     task_alloc(task, mesh->instance_count, sizeof(uint32_t))},
                                    firsts};
    for (uint32_t i = 0; i < mesh->instance_count; i++)
        extraction.shapes.of_instance[i] = places[mesh->instances[i].shape];
    parallel_for(task, count, extract, &extraction);
    pool_free(places);
    pool_free(firsts);
    return extraction.shapes;
}

void shapes_finish(struct shapes *shapes) {
    for (uint32_t i = 0; shapes->whole->instance_count > 1 && i < shapes->count; i++)
        mesh_finish(&shapes->each[i]);
    pool_free(shapes->each);
    pool_free(shapes->of_instance);
}

struct instance_map shapes_map_to(const struct shapes *shapes, uint32_t instance) {
    const struct mesh *shape = &shapes->each[shapes->of_instance[instance]];
    return instance_map_between(shape, shape->instances, shapes->whole,
                                &shapes->whole->instances[instance]);
}

/* A pose keeps the order of the instances that it has. */
struct instance_map *instance_maps_to_pose(struct task *task, const struct mesh *source,
                                           const struct mesh *posed) {
    struct instance_map *maps = task_zeroed(task, source->instance_count, sizeof *maps);
    for (uint32_t from = 0, to = 0; from < source->instance_count && to < posed->instance_count;
         from++)
        if (source->instances[from].part == posed->instances[to].part)
            maps[from] = instance_map_between(source, &source->instances[from], posed,
                                              &posed->instances[to++]);
    return maps;
}

bool instance_maps_agree(const struct instance_map *a, const struct instance_map *b) {
    float difference = length3(sub3(a->shift, b->shift));
    for (int i = 0; i < 3; i++)
        difference += length3(sub3(a->turn[i], b->turn[i]));
    return difference < PREPARE.touch_distance / 8;
}
