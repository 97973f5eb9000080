/* One shape while it is prepared, and the steps that repair it, in the order they run. */
#ifndef INKPOT_PREPARE_REPAIR_BUILDER_H
#define INKPOT_PREPARE_REPAIR_BUILDER_H

#include "renderer/mesh/mesh.h"
#include "renderer/mesh/section_walk.h"
#include "renderer/mesh/tuning.h"
#include "renderer/prepare/repair/raw_mesh.h"

struct mesh_builder {
    struct task *task;
    struct scene_item item;
    double crease_angle;        /* as a scene's */
    const struct plane *planes; /* of a section that made it */
    int plane_count;
    struct mesh mesh; /* filled in step by step; its arrays belong to the task until the end */
    /* Optional: the mesh that this one is a simplified or subdivided copy of. The faces are then
     * already wound outwards, and the normals stand for exact ones. */
    const struct mesh *source;
    uint32_t
        *source_vertices; /* optional: a vertex of it near each of ours; else they are the same */

    /* As in struct raw_mesh. */
    uint32_t vertex_count;
    struct vec3 *positions, *normals;    /* normals are optional */
    const struct vec3 *filtered_normals; /* optional: a finer mesh's */
    struct vec2 *uvs;
    uint32_t *colors;
    uint32_t *brep_faces; /* optional */

    struct vec3 *points;
    uint8_t *non_manifold;    /* by point: on an edge of more than two faces */
    uint32_t *corners, *ends; /* the vertex and the point at which each half-edge starts */
    uint32_t *face_groups, *face_shells;
    bool *backed;  /* by face: one of another colour lies on its back */
    bool *fillers; /* optional, by face: it was added to close a crack */
    float *areas;  /* 0 for a sliver */
};

/* It takes the arrays. */
void builder_take(struct mesh_builder *builder, const struct raw_mesh *raw);

void weld_vertices(struct mesh_builder *builder);
void order_faces(struct mesh_builder *builder);
void pair_half_edges(struct mesh_builder *builder);
void orient_shells(struct mesh_builder *builder);
void find_face_planes(struct mesh_builder *builder);
void fan_holes(struct mesh_builder *builder);

/* Merges points on open edges that all but coincide. False if there were none. */
bool close_cracks(struct mesh_builder *builder);
/* Adds slivers between open edges that run side by side. False if there were none. */
bool fill_cracks(struct mesh_builder *builder);
/* As the file and the job say. */
bool face_is_single_sided(const struct mesh_builder *builder, uint32_t face);
/* Sets each shell's `one_sided`. `signed_volumes` are as the file winds them. */
void choose_sides(struct mesh_builder *builder, const double *signed_volumes);
/* Drops faces that repeat a point, and those marked in `unwanted`. */
void drop_faces(struct mesh_builder *builder, const uint8_t *unwanted);
/* The longest edge of a face too thin to have a normal of its own; NO_INDEX for any other. */
uint32_t sliver_base(const struct mesh_builder *builder, uint32_t face, float area);
static inline struct shell *face_shell(const struct mesh_builder *builder, uint32_t face) {
    return &builder->mesh.shells[builder->face_shells[face]];
}

static inline struct vec3 corner_position(const struct mesh_builder *builder, uint32_t edge) {
    return builder->points[builder->ends[edge]];
}

static inline float edge_length(const struct mesh_builder *builder, uint32_t edge) {
    return length3(
        sub3(corner_position(builder, next_half_edge(edge)), corner_position(builder, edge)));
}

/* Of the two other edges of its face. */
static inline uint32_t second_longest_edge(const struct mesh_builder *builder, uint32_t longest) {
    uint32_t a = next_half_edge(longest), b = previous_half_edge(longest);
    return edge_length(builder, a) >= edge_length(builder, b) ? a : b;
}

static inline uint32_t longest_edge(const struct mesh_builder *builder, uint32_t face) {
    uint32_t other = second_longest_edge(builder, 3 * face);
    return edge_length(builder, 3 * face) >= edge_length(builder, other) ? 3 * face : other;
}

static inline struct vec3 face_cross(const struct mesh_builder *builder, uint32_t face) {
    return triangle_cross(corner_position(builder, 3 * face),
                          corner_position(builder, 3 * face + 1),
                          corner_position(builder, 3 * face + 2));
}

static inline bool has_exact_normals(const struct mesh_builder *builder) {
    return builder->normals && (builder->source || builder->item.model->exact_normals);
}

static inline struct surface_view builder_surface(const struct mesh_builder *builder) {
    return (struct surface_view){builder->points, builder->ends, builder->mesh.twins,
                                 builder->mesh.planes, builder->mesh.edge_flags};
}

/* Whether an edge, which must have a twin, lies between two faces of a B-rep. */
static inline bool edge_joins_brep_faces(const struct mesh_builder *builder, uint32_t edge) {
    return builder->brep_faces &&
           builder->brep_faces[builder->corners[edge]] !=
               builder->brep_faces[builder->corners[builder->mesh.twins[edge]]];
}

/* Whether an edge, which must have a twin, is the border of a section's cut face. */
static inline bool edge_borders_cap(const struct mesh_builder *builder, uint32_t edge) {
    const struct group *a = &builder->mesh.groups[builder->face_groups[edge / 3]],
                       *b = &builder->mesh
                                 .groups[builder->face_groups[builder->mesh.twins[edge] / 3]];
    return a != b && (a->is_cap || b->is_cap);
}

/* The share of a face's neighbours that lie in its plane. */
static inline float face_flatness(const struct mesh *mesh, uint32_t face) {
    int flat = 0, neighbours = 0;
    for (const uint32_t *twin = &mesh->twins[3 * face]; twin < &mesh->twins[3 * face + 3]; twin++)
        if (*twin != NO_INDEX) {
            neighbours++;
            flat += dot3(mesh->planes[face].normal, mesh->planes[*twin / 3].normal) >
                    PREPARE.coplanar_cosine;
        }
    return neighbours ? (float)flat / neighbours : 1;
}

#endif
