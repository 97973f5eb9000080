#include "renderer/prepare/fillets/fillets.h"

#include "renderer/base/parallel.h"
#include "renderer/mesh/shapes.h"
#include "renderer/prepare/fillets/fillet_lines.h"

struct shape_search {
    struct shapes shapes;
    float reference_pixel;
    fillet_line_list *found;
};

static void search_shape(struct task *task, void *context, uint32_t number) {
    const struct shape_search *search = context;
    search->found[number] =
        fillet_lines_find(task, &search->shapes.each[number], search->reference_pixel);
}

static struct fillet_line map_fillet(const struct instance_map *map, struct fillet_line line) {
    line.line = map_line(map, line.line);
    line.flanks[0] = map_direction(map, line.flanks[0]);
    line.flanks[1] = map_direction(map, line.flanks[1]);
    line.width *= map->scale;
    line.clearance *= map->scale;
    line.face = map_face(map, line.face);
    return line;
}

static struct fillets *allocate(struct task *task, size_t count) {
    struct fillets *fillets = task_alloc_lasting(task, fillets_size(&(struct fillets){count}));
    fillets->count = 0;
    return fillets;
}

static struct fillets *copy_to_instances(struct task *task, const struct shape_search *search) {
    const struct shapes *shapes = &search->shapes;
    size_t count = 0;
    for (uint32_t i = 0; i < shapes->whole->instance_count; i++)
        count += search->found[shapes->of_instance[i]].count;
    struct fillets *fillets = allocate(task, count);
    for (uint32_t i = 0, chains = 0; i < shapes->whole->instance_count; i++) {
        const fillet_line_list *own = &search->found[shapes->of_instance[i]];
        struct instance_map map = shapes_map_to(shapes, i);
        for (uint32_t k = 0, first_chain = chains; k < own->count; k++) {
            struct fillet_line *line = &fillets->lines[fillets->count++];
            *line = map_fillet(&map, own->items[k]);
            line->chain += first_chain;
            chains = line->chain >= chains ? line->chain + 1 : chains;
        }
    }
    return fillets;
}

struct fillets *mesh_find_fillets(struct task *task, const struct mesh *mesh,
                                  float reference_pixel) {
    struct shape_search search = {shapes_of_mesh(task, mesh), .reference_pixel = reference_pixel};
    search.found = task_zeroed(task, search.shapes.count, sizeof *search.found);
    parallel_for(task, search.shapes.count, search_shape, &search);
    struct fillets *fillets = copy_to_instances(task, &search);
    for (uint32_t i = 0; i < search.shapes.count; i++)
        pool_free(search.found[i].items);
    pool_free(search.found);
    shapes_finish(&search.shapes);
    return fillets;
}

struct fillets *fillets_follow(struct task *task, const struct mesh *mesh,
                               const struct mesh *source, const struct fillets *known) {
    struct instance_map *maps = instance_maps_to_pose(task, source, mesh);
    struct fillets *fillets = allocate(task, known->count);
    for (size_t i = 0; i < known->count; i++) {
        const struct instance_map *map = &maps[mesh_instance_of_face(source, known->lines[i].face)];
        if (map->to)
            fillets->lines[fillets->count++] = map_fillet(map, known->lines[i]);
    }
    pool_free(maps);
    return fillets;
}
