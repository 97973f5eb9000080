/* The plane and area of each face. A sliver's own normal is noise, so it takes a neighbour's. */
#include "renderer/prepare/repair/builder.h"

/* A sliver lies in the plane of the face along its base, so the edges round it keep their angles.
 */
static void lend_planes_to_slivers(struct mesh_builder *builder, const uint32_t *bases,
                                   size_t count) {
    const struct mesh *mesh = &builder->mesh;
    for (size_t i = 0; i < count; i++) {
        uint32_t across = mesh->twins[bases[i]];
        for (int step = 0; step < PREPARE.most_slivers_crossed && across != NO_INDEX &&
                           builder->areas[across / 3] == 0;
             step++) {
            uint32_t base = longest_edge(builder, across / 3);
            across = mesh->twins[base == across ? second_longest_edge(builder, base) : base];
        }
        if (across != NO_INDEX)
            mesh->planes[bases[i] / 3] = mesh->planes[across / 3];
    }
}

/*
 * A needle between much wider faces is a step or a fold too fine to see, whatever way it faces.
 * Returns its long edge that has the wide face, or NO_INDEX.
 */
static uint32_t needle_base(const struct mesh_builder *builder, uint32_t face) {
    if (builder->areas[face] > PREPARE.needle_height)
        return NO_INDEX;
    uint32_t base = longest_edge(builder, face),
             edges[2] = {base, second_longest_edge(builder, base)};
    float length = edge_length(builder, base), height = 2 * builder->areas[face] / length;
    for (int i = 0; i < 2 && height < lesser(PREPARE.needle_height, PREPARE.needle_aspect * length);
         i++) {
        uint32_t twin = builder->mesh.twins[edges[i]];
        if (twin != NO_INDEX &&
            builder->areas[face] < PREPARE.needle_aspect * builder->areas[twin / 3])
            return edges[i];
    }
    return NO_INDEX;
}

void find_face_planes(struct mesh_builder *builder) {
    struct mesh *mesh = &builder->mesh;
    LIST(uint32_t) bases = {0};
    mesh->planes = task_alloc(builder->task, mesh->face_count, sizeof *mesh->planes);
    builder->areas = task_alloc(builder->task, mesh->face_count, sizeof *builder->areas);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        struct vec3 cross = face_cross(builder, face), normal = unit3(cross);
        mesh->planes[face] =
            (struct plane){normal, dot3(normal, corner_position(builder, 3 * face))};
        builder->areas[face] = length3(cross) / 2;
    }
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        uint32_t base = sliver_base(builder, face, builder->areas[face]);
        base = base == NO_INDEX && !has_exact_normals(builder) ? needle_base(builder, face) : base;
        if (base != NO_INDEX)
            LIST_ADD(builder->task, bases, base);
    }
    for (size_t i = 0; i < bases.count; i++)
        builder->areas[bases.items[i] / 3] = 0;
    lend_planes_to_slivers(builder, bases.items, bases.count);
    pool_free(bases.items);
}
