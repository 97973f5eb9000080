/* A mesh as one camera sees it: what both the drawing and the lines of a frame start from. */
#ifndef INKPOT_VIEW_SIGHT_H
#define INKPOT_VIEW_SIGHT_H

#include "renderer/view/camera.h"
#include "renderer/view/look.h"

/* A cosine between a normal and the line of sight that is smaller than this is edge-on. */
#define GRAZING 2e-4f

enum facing { FACING_FRONT, FACING_EDGE_ON, FACING_BACK };

struct seen_vertex {
    float x, y, depth; /* x is NAN behind the near plane */
    float turn;        /* positive where the contour normal faces the eye */
};

/* Faces in the mesh's order; group g has those from starts[g] up to starts[g + 1]. */
struct face_list {
    uint32_t *faces, *starts;
};

enum { HOLE_CELLS = 64 };

struct sight {
    const struct mesh *mesh;
    const struct camera *camera;
    const struct look *const *looks; /* by group */
    struct seen_vertex *vertices;
    uint8_t *facings;
    struct face_list sides[2]; /* the fronts, with the edge-on; and the backs that may show */
    struct rect cover;         /* every pixel that a face may touch */
    bool clipped;              /* the near plane cuts the mesh */
    bool see_through;          /* any back face may show */
    float holes_top, holes_bottom;
    uint64_t holes[HOLE_CELLS]; /* a bit for each cell of the picture that looks into a hole */
};

/* Without `may_cull`, every back face is drawn. */
struct sight sight_take(struct task *task, const struct mesh *mesh, const struct camera *camera,
                        const struct look *const *looks, bool may_cull);
void sight_finish(struct sight *sight);

/* Whether a face's back could be seen, were it turned to the eye. */
bool sight_is_exposed(const struct sight *sight, uint32_t face);
/* Whether any face has an area within the picture. */
bool sight_shows_a_face(struct task *task, const struct sight *sight);
/* As clip_triangle. */
int sight_clip_face(const struct sight *sight, uint32_t face, float band, struct vec3 *polygon);

static inline struct vec3 seen_at(const struct sight *sight, uint32_t vertex) {
    const struct seen_vertex *seen = &sight->vertices[vertex];
    return (struct vec3){seen->x, seen->y, seen->depth};
}

#endif
