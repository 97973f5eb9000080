/* The projected vertices, and the faces that survive back-face culling, for one camera. */
#ifndef INKPOT_VIEW_VISIBLE_VISIBLE_SET_H
#define INKPOT_VIEW_VISIBLE_VISIBLE_SET_H

#include "renderer/view/camera.h"
#include "renderer/view/materials.h"
#include "renderer/view/visible/depth_buffer.h"

/* A cosine between a normal and the line of sight that is smaller than this is edge-on. */
#define GRAZING 2e-4f

enum facing { FACING_FRONT, FACING_EDGE_ON, FACING_BACK };

struct projected_vertex {
    float x, y, depth; /* x is NAN behind the near plane */
    float n_dot_v;     /* of the contour normal, less GRAZING */
};

/* Faces in the mesh's order; group g has those from starts[g] up to starts[g + 1]. */
struct face_list {
    uint32_t *faces, *starts;
};

static inline void face_list_finish(struct face_list *list) {
    pool_free(list->faces);
    pool_free(list->starts);
}

enum { HOLE_CELLS = 64, CLUSTER_FACES = 16 };

struct visible_set {
    const struct mesh *mesh;
    const struct camera *camera;
    const struct resolved_material *const *materials; /* by group */
    struct projected_vertex *vertices;
    uint8_t *facings;
    struct face_list sides[2]; /* the fronts, with the edge-on; and the backs that may show */
    struct rect bounds;        /* every pixel that a face may touch */
    bool clipped;              /* the near plane cuts the mesh */
    const bool *one_sided;  /* the mesh's, or NULL where backs must be drawn for anything to show */
    bool see_through;       /* any back face may show */
    const bool *inside_out; /* optional, by shell: some of it may be, so its backs may show */
    float holes_top, holes_bottom;
    uint64_t holes[HOLE_CELLS]; /* a bit for each cell of the picture that looks into a hole */

    /* Only after occlusion culling; else all zero. */
    struct depth_buffer depths;
    bool *occluded; /* for each run of CLUSTER_FACES faces: `depths` hides it, and its lines */
    struct face_list at_pixel_centres[2]; /* those of `sides` that may be the nearest at one */
};

struct visible_set visible_set_find(struct task *task, const struct mesh *mesh,
                                    const struct camera *camera,
                                    const struct resolved_material *const *materials,
                                    const bool *inside_out);
void visible_set_finish(struct visible_set *visible);

/* False if, turned from the eye, this face is certain to be behind a front face. */
bool back_face_may_show(const struct visible_set *visible, uint32_t face);
/* Whether any face has an area within the picture. */
bool visible_set_has_face(struct task *task, const struct visible_set *visible);
/* The barycentric weights, in mesh space, of the point of a face's plane that a pixel shows. */
struct vec3 visible_set_weights_at(const struct visible_set *visible, uint32_t face,
                                   struct vec2 pixel);
/* As clip_triangle. */
int visible_set_clip_face(const struct visible_set *visible, uint32_t face, float band,
                          struct vec3 *polygon);

/* Whether it is a single-sided face that is turned from the eye. */
static inline bool face_is_absent(const struct visible_set *visible, uint32_t face) {
    return visible->one_sided && visible->one_sided[face] && visible->facings[face] == FACING_BACK;
}

static inline struct vec3 screen_position(const struct visible_set *visible, uint32_t vertex) {
    const struct projected_vertex *projected = &visible->vertices[vertex];
    return (struct vec3){projected->x, projected->y, projected->depth};
}

static inline bool visible_set_is_culled(const struct visible_set *visible) {
    return visible->occluded;
}

/* Only in a set that is culled. */
static inline bool face_is_occluded(const struct visible_set *visible, uint32_t face) {
    return visible->occluded[face / CLUSTER_FACES];
}

#endif
