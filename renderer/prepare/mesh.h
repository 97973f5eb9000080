/*
 * A scene made ready to draw: merged, welded, wound outwards and put in vertex-cache order.
 * It is moved and scaled to fit the unit sphere ("mesh space"), so every tolerance holds at any
 * model scale. Never changed once made, so threads may share it.
 *
 * Half-edge h = 3 × face + i runs from the face's corner i to its next corner.
 */
#ifndef INKPOT_PREPARE_MESH_H
#define INKPOT_PREPARE_MESH_H

#include "renderer/base/task.h"
#include "renderer/base/vec.h"
#include "renderer/prepare/scene.h"

enum edge_flag {
    EDGE_CREASE = 1,
    EDGE_BOUNDARY = 2,
    EDGE_MATERIAL = 4,
    EDGE_SEAM = 8, /* no line, but colours or normals may jump here */
};

enum face_flag {
    FACE_TWO_SIDED = 1, /* on a piece with no clear inside, so its back may show anywhere */
    FACE_ORGANIC = 2,   /* on a piece where a short line is more likely noise than design */
    FACE_SCANNED = 4,   /* on a dense organic piece, which crosses itself only by mistake */
};

/* The points p with normal · p = offset. */
struct plane {
    struct vec3 normal;
    float offset;
};

/* A run of faces that share a model, a material and a part. */
struct group {
    uint32_t first, count;
    uint32_t item, material, part;
};

/* Where one model lies in mesh space. */
struct placement {
    float to_own[3][4]; /* to the model's own space: y up, its bounds in the unit sphere */
    bool has_colors, has_alpha, has_uvs;
};

/* A stretch of surface that creases bound. */
struct region {
    uint32_t piece; /* equal for regions that are connected */
    float bulge;    /* how far its facets lie from the smooth surface that they suggest */
    bool noisy;     /* a dense scan: they lie on both sides of it, at random */
};

struct line3 {
    struct vec3 ends[2];
};

/* An open edge and the middle of its hole: together, these triangles close the surface. */
struct cap {
    struct vec3 corners[3];
};

struct mesh {
    struct pool pool;         /* owns every array */
    double centre[3], radius; /* scene coordinates are centre + radius × mesh coordinates */
    double min[3], max[3];    /* in scene coordinates */

    uint32_t vertex_count;
    struct vec3 *positions;
    struct vec3 *normals;         /* for shading */
    struct vec3 *contour_normals; /* smooth up to each crease; may be the same array */
    struct vec3 *calm_normals;    /* for drawn styles: blurred on a scan; may be the same array */
    struct vec2 *uvs;             /* optional */
    uint32_t *colors;             /* optional: the bytes r, g, b, a */
    uint32_t *points;             /* equal for vertices that were welded */
    uint32_t *regions;            /* the region that each vertex is in */
    uint32_t point_count, region_count;
    struct region *region_facts; /* by region */

    uint32_t face_count;
    uint32_t *indices; /* the vertex at which each half-edge starts */
    uint32_t *twins;   /* the half-edge across each one, or NO_INDEX */
    uint8_t *edge_flags, *face_flags;
    struct plane *planes;

    uint32_t group_count, feature_count, marked_count, cap_count;
    struct group *groups;
    uint32_t *features; /* one half-edge of each crease, boundary, material border and seam */
    struct line3 *marked;
    struct cap *caps;
    struct placement *placements; /* one for each item of the scene */
    uint32_t boundary_edges;
    /* Seen from the − and the + end of each axis, the share that the largest flat face takes. */
    float blankness[3][2];
};

static inline uint32_t next_half_edge(uint32_t edge) {
    return edge % 3 == 2 ? edge - 2 : edge + 1;
}

static inline uint32_t previous_half_edge(uint32_t edge) {
    return edge % 3 == 0 ? edge + 2 : edge - 1;
}

/* Whether the face across an edge, which must have one, bends away from this face's front. */
static inline bool mesh_is_convex_at(const struct mesh *mesh, uint32_t edge) {
    const struct plane *plane = &mesh->planes[edge / 3];
    uint32_t apex = mesh->indices[previous_half_edge(mesh->twins[edge])];
    return dot3(plane->normal, mesh->positions[apex]) < plane->offset;
}

/* These two give a mesh that outlives the task. */
struct mesh *mesh_prepare(struct task *task, const struct scene *scene);
/* About `face_count` faces, or as many more as keep it within `error` of the original. */
struct mesh *mesh_simplify(struct task *task, const struct scene *scene, const struct mesh *mesh,
                           uint32_t face_count, float error);
void mesh_destroy(struct mesh *mesh);

#endif
