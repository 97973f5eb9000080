/* The mesh builder, and the steps that fill it, in the order they run. Private to prepare/. */
#ifndef INKPOT_PREPARE_BUILDER_H
#define INKPOT_PREPARE_BUILDER_H

#include "renderer/prepare/mesh.h"
#include "renderer/prepare/tuning.h"

struct mesh_builder {
    struct task *task;
    const struct scene *scene;
    struct mesh mesh; /* filled in step by step; its arrays belong to the task until the end */
    bool simplified; /* from a finer mesh: already wound outwards, with normals that stand for exact
                        ones */

    /* The models' own vertices. */
    uint32_t vertex_count;
    struct vec3 *positions, *normals;    /* normals are optional */
    const struct vec3 *filtered_normals; /* optional: a finer mesh's */
    struct vec2 *uvs;
    uint32_t *colors;
    uint32_t *item_starts; /* each item's first vertex, then the total */

    struct vec3 *points;
    uint8_t *non_manifold;    /* by point: on an edge of more than two faces */
    uint32_t *corners, *ends; /* the vertex and the point at which each half-edge starts */
    uint32_t *face_groups, *face_shells;
    float *areas; /* 0 for a sliver */
};

void merge_scene(struct mesh_builder *builder);
void weld_vertices(struct mesh_builder *builder);
void order_faces(struct mesh_builder *builder);
void pair_half_edges(struct mesh_builder *builder);
void orient_shells(struct mesh_builder *builder);
void find_face_planes(struct mesh_builder *builder);
void fan_holes(struct mesh_builder *builder);
void check_given_normals(struct mesh_builder *builder);
void find_creases(struct mesh_builder *builder);
void make_vertices(struct mesh_builder *builder);
void measure_regions(struct mesh_builder *builder);
void seal_t_junctions(struct mesh_builder *builder);
void flag_features(struct mesh_builder *builder);

/* In place of merge_scene: starts from fewer of a finished mesh's faces. */
void simplify_faces(struct mesh_builder *builder, const struct mesh *mesh, uint32_t face_count,
                    float error);

/* Merges points on open edges that all but coincide. False if there were none. */
bool close_cracks(struct mesh_builder *builder);
/* Drops faces that repeat a point, and those marked in `unwanted`. */
void drop_faces(struct mesh_builder *builder, const uint8_t *unwanted);
/* The longest edge of a face too thin to have a normal of its own; NO_INDEX for any other. */
uint32_t sliver_base(const struct mesh_builder *builder, uint32_t face, float area);
_Noreturn void fail_as_empty(struct mesh_builder *builder);

static inline const struct scene_item *face_item(const struct mesh_builder *builder,
                                                 uint32_t face) {
    return &builder->scene->items[builder->mesh.groups[builder->face_groups[face]].item];
}

static inline struct shell *face_shell(const struct mesh_builder *builder, uint32_t face) {
    return &builder->mesh.shells[builder->face_shells[face]];
}

static inline struct vec3 corner_position(const struct mesh_builder *builder, uint32_t edge) {
    return builder->points[builder->ends[edge]];
}

static inline struct vec3 face_cross(const struct mesh_builder *builder, uint32_t face) {
    return triangle_cross(corner_position(builder, 3 * face),
                          corner_position(builder, 3 * face + 1),
                          corner_position(builder, 3 * face + 2));
}

static inline bool face_is_exact(const struct mesh_builder *builder, uint32_t face) {
    return builder->normals &&
           (builder->simplified || face_item(builder, face)->model->exact_normals);
}

/* The normal that the model gives at a corner, turned to the face's side; zero if it gives none. */
struct vec3 given_normal(const struct mesh_builder *builder, uint32_t corner);

#endif
