/* A mesh in the making, and the steps that make it, in the order they run. Private to prepare/. */
#ifndef INKPOT_PREPARE_SURFACE_H
#define INKPOT_PREPARE_SURFACE_H

#include "renderer/prepare/mesh.h"

/* From this size on, a piece was not modelled face by face. */
enum { FEWEST_FACES_OF_DENSE_SCAN = 20000 };

/* A connected piece. */
struct shell {
    uint32_t face_count;
    bool two_sided;
    bool organic; /* its sharp edges are scattered, not laid out as a machined part's are */
    bool scan;    /* dense and irregular, so its normals are worth smoothing */
};

struct surface {
    struct task *task;
    const struct scene *scene;
    struct mesh mesh; /* filled in step by step; its arrays belong to the task until the end */
    bool simplified; /* from a finer mesh: already wound outwards, with normals that stand for exact
                        ones */

    /* The models' own vertices. */
    uint32_t vertex_count;
    struct vec3 *positions, *normals; /* normals are optional */
    const struct vec3 *calm_normals;  /* optional: a finer mesh's */
    struct vec2 *uvs;
    uint32_t *colors;
    uint32_t *item_starts; /* each item's first vertex, then the total */

    struct vec3 *points;
    uint8_t *tangled;         /* by point: on an edge of more than two faces */
    uint32_t *corners, *ends; /* the vertex and the point at which each half-edge starts */
    uint32_t *face_groups, *face_shells;
    float *areas; /* 0 for a sliver */
    uint32_t shell_count;
    struct shell *shells;
};

void surface_merge(struct surface *surface);
void surface_weld(struct surface *surface);
void surface_order(struct surface *surface);
void surface_connect(struct surface *surface);
void surface_orient(struct surface *surface);
void surface_find_planes(struct surface *surface);
void surface_cap_holes(struct surface *surface);
void surface_check_normals(struct surface *surface);
void surface_find_creases(struct surface *surface);
void surface_make_vertices(struct surface *surface);
void surface_measure_regions(struct surface *surface);
void surface_seal_slits(struct surface *surface);

/* Runs every step after the merge. */
struct mesh *surface_finish(struct surface *surface);

/* Numbers the distinct positions from 0, in order of appearance, and returns how many there are. */
uint32_t weld_positions(struct task *task, const struct vec3 *positions, uint32_t count,
                        uint32_t *numbers);
/* Merges points on open edges that all but coincide. False if there were none. */
bool surface_close_cracks(struct surface *surface);
/* Drops faces that repeat a point, and those marked in `unwanted`. */
void surface_drop_faces(struct surface *surface, const uint8_t *unwanted);
/* The longest edge of a face too thin to have a normal of its own; NO_INDEX for any other. */
uint32_t surface_sliver_base(const struct surface *surface, uint32_t face, float area);
_Noreturn void surface_fail_empty(struct surface *surface);

static inline const struct scene_item *surface_item(const struct surface *surface, uint32_t face) {
    return &surface->scene->items[surface->mesh.groups[surface->face_groups[face]].item];
}

static inline struct vec3 surface_point(const struct surface *surface, uint32_t edge) {
    return surface->points[surface->ends[edge]];
}

static inline struct vec3 surface_face_cross(const struct surface *surface, uint32_t face) {
    return triangle_cross(surface_point(surface, 3 * face), surface_point(surface, 3 * face + 1),
                          surface_point(surface, 3 * face + 2));
}

static inline bool surface_is_exact(const struct surface *surface, uint32_t face) {
    return surface->normals &&
           (surface->simplified || surface_item(surface, face)->model->exact_normals);
}

/* The normal that the model gives at a corner, turned to the face's side; zero if it gives none. */
struct vec3 surface_given_normal(const struct surface *surface, uint32_t corner);

#endif
