/*
 * Triangles made ready to draw: welded, wound outwards and put in vertex-cache order. A shape is
 * a mesh that was prepared by itself; a scene's mesh is composed of instances of shapes. It is
 * moved and scaled to fit the unit sphere ("mesh space"), so every tolerance holds at any model
 * scale. Never changed once made, so threads may share it.
 *
 * Half-edge h = 3 × face + i runs from the face's corner i to its next corner.
 */
#ifndef INKPOT_MESH_MESH_H
#define INKPOT_MESH_MESH_H

#include "renderer/base/math/vec.h"
#include "renderer/base/task.h"
#include "renderer/mesh/scene.h"
#include "renderer/mesh/tuning.h"

enum edge_flag {
    EDGE_CREASE = 1,
    EDGE_BOUNDARY = 2,
    EDGE_MATERIAL = 4,
    EDGE_TANGENT = 16, /* two faces of a B-rep meet smoothly */
    EDGE_SECTION = 32, /* made by a cut */
    EDGE_SEAM = 8,     /* no line, but colours or normals may jump here */
};

/* A connected set of faces. */
struct shell {
    uint32_t face_count;
    enum surface_class class; /* never auto */
    float diameter;           /* of its bounds */
    bool two_sided;           /* it has no clear inside, so its back may show anywhere */
    bool one_sided; /* it keeps the file's winding, and its single-sided faces have no back */
    bool backed;    /* all its faces are single-sided, as another shell is its other side */
    bool inward;    /* it is one-sided, and seen from within */
    bool miswound;  /* the file winds its faces against each other */
};

static inline bool shell_is_dense_scan(const struct shell *shell) {
    return shell->class == SURFACE_SCAN && shell->face_count >= PREPARE.fewest_faces_dense;
}

/* The points p with normal · p = offset. */
struct plane {
    struct vec3 normal;
    float offset;
};

/* The numbers from `first` up to, but without, first + count. */
struct range {
    uint32_t first, count;
};

/* A run of faces that share an instance, a material and a part. A material's are neighbours. */
struct group {
    uint32_t first, count;
    uint32_t item, material, part; /* the last two are numbered within the item's model */
    uint32_t scene_part;           /* numbered through all of the items */
    uint32_t instance, rank;       /* the second numbers it within its shape */
    bool is_cap;                   /* a section's cut face */
    uint32_t plane, pattern;       /* of a cap; the second differs between neighbouring parts */
};

/* One placed copy of a shape. No edge joins it to another. */
struct instance {
    uint32_t shape; /* equal for copies */
    /* Of the scene. Parts whose surfaces join are one shape, and this is the first of them. */
    uint32_t part;
    struct affine transform; /* rigid, in scene coordinates: from where the shape was prepared */
    struct bounds bounds;    /* in scene coordinates */
    struct range vertices, points, regions, shells, hole_fans;
    struct range groups; /* of the mesh's `instance_groups` */
    uint32_t face_count, machined_face_count, boundary_edges;
    struct range exact;
};

/* Where one model lies in mesh space. */
struct placement {
    float to_own[3][4]; /* to the model's own space: y up, its bounds in the unit sphere */
    bool has_colors, has_alpha, has_uvs;
    float brightness; /* of its vertex colours */
};

/* A stretch of surface that creases bound. */
struct region {
    uint32_t shell;
    float bulge; /* how far its facets lie from the smooth surface that they suggest */
    bool noisy;  /* a dense scan: they lie on both sides of it, at random */
    float area;
    struct vec3 area_vector; /* the sum of its faces' normals, each times its area */
    bool free_form; /* sculpted, so it has form lines; else engineered, with rounded edges */
};

struct line3 {
    struct vec3 ends[2];
};

/* An open edge and the middle of its hole: together, these triangles close the surface. */
struct fan_triangle {
    struct vec3 corners[3];
};

struct mesh {
    struct pool pool;         /* owns every array */
    double centre[3], radius; /* scene coordinates are centre + radius × mesh coordinates */
    struct bounds bounds;     /* in scene coordinates */

    uint32_t vertex_count;
    struct vec3 *positions;
    struct vec3 *normals;          /* for shading */
    struct vec3 *contour_normals;  /* smooth up to each crease; may be the same array */
    struct vec3 *filtered_normals; /* for drawn styles: blurred on a scan; may be the same array */
    struct vec2 *uvs;              /* optional */
    uint32_t *colors;              /* optional: the bytes r, g, b, a */
    uint32_t *brep_faces;          /* optional: as a model's vertex_faces */
    uint32_t *points;              /* equal for vertices that were welded */
    uint32_t *regions;             /* the region that each vertex is in */
    uint32_t point_count, region_count, shell_count;
    struct region *region_table;
    struct shell *shells;

    uint32_t face_count, machined_face_count;
    uint32_t *indices; /* the vertex at which each half-edge starts */
    uint32_t *twins;   /* the half-edge across each one, or NO_INDEX */
    uint8_t *edge_flags;
    bool *two_sided; /* its back may show anywhere */
    bool *one_sided; /* optional: its back is not there at all */
    bool *slivers;   /* its plane is a neighbour's */
    struct plane *planes;

    uint32_t group_count, feature_count, marked_count, hole_fan_count;
    struct group *groups;
    uint32_t instance_count; /* 0 in a decimated mesh */
    struct instance *instances;
    uint32_t *instance_groups; /* each instance's groups in turn, by rank */
    uint32_t *features; /* one half-edge of each crease, boundary, material border and seam */
    struct line3 *marked;
    uint32_t *marked_parts;
    struct fan_triangle *hole_fans;
    uint32_t exact_count;
    struct exact_shape *exact;
    struct placement *placements; /* one for each item of the scene */
    bool has_marked_lines;        /* even in a sample, which leaves them out */
    uint32_t boundary_edges;
    struct warnings *warnings; /* optional: from making its figure */

    /* Only in a decimated mesh: for each face of the full one, a face that is in or near its place;
     * and how far the two surfaces may be apart. */
    uint32_t *face_remap;
    float deviation;

    /* Seen from the − or the + end of each axis it is one flat wall, and from the other it is not.
     */
    bool bare_walls[3][2];
};

static inline uint32_t next_half_edge(uint32_t edge) {
    return edge % 3 == 2 ? edge - 2 : edge + 1;
}

static inline uint32_t previous_half_edge(uint32_t edge) {
    return edge % 3 == 0 ? edge + 2 : edge - 1;
}

/* Neither a crease nor a border. */
static inline bool mesh_is_smooth_at(const struct mesh *mesh, uint32_t edge) {
    return mesh->twins[edge] != NO_INDEX && !(mesh->edge_flags[edge] & EDGE_CREASE);
}

/* Whether the face across an edge, which must have one, bends away from this face's front. */
static inline bool mesh_is_convex_at(const struct mesh *mesh, uint32_t edge) {
    const struct plane *plane = &mesh->planes[edge / 3];
    uint32_t apex = mesh->indices[previous_half_edge(mesh->twins[edge])];
    return dot3(plane->normal, mesh->positions[apex]) < plane->offset;
}

static inline struct line3 mesh_edge_line(const struct mesh *mesh, uint32_t edge) {
    return (struct line3){{mesh->positions[mesh->indices[edge]],
                           mesh->positions[mesh->indices[next_half_edge(edge)]]}};
}

static inline const struct region *mesh_region_of_vertex(const struct mesh *mesh, uint32_t vertex) {
    return &mesh->region_table[mesh->regions[vertex]];
}

static inline const struct shell *mesh_shell_of_face(const struct mesh *mesh, uint32_t face) {
    return &mesh->shells[mesh_region_of_vertex(mesh, mesh->indices[3 * face])->shell];
}

/* From scene coordinates. */
static inline struct affine mesh_space_of(const struct mesh *mesh) {
    return affine_shift_and_scale(point_scale(point_of(mesh->centre), -1), 1 / mesh->radius);
}

static inline struct point mesh_to_scene(const struct mesh *mesh, struct vec3 point) {
    return point_step(point_of(mesh->centre), point_load(&point.x), mesh->radius);
}

static inline const struct group *instance_group(const struct mesh *mesh,
                                                 const struct instance *instance, uint32_t rank) {
    return &mesh->groups[mesh->instance_groups[instance->groups.first + rank]];
}

static inline bool mesh_is_mostly_machined(const struct mesh *mesh) {
    return mesh->machined_face_count > mesh->face_count / 2;
}

static inline uint32_t mesh_group_of_face(const struct mesh *mesh, uint32_t face) {
    uint32_t low = 0, high = mesh->group_count - 1;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (mesh->groups[middle].first + mesh->groups[middle].count <= face)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static inline uint32_t mesh_instance_of_face(const struct mesh *mesh, uint32_t face) {
    return mesh->groups[mesh_group_of_face(mesh, face)].instance;
}

static inline uint32_t mesh_part_of_face(const struct mesh *mesh, uint32_t face) {
    return mesh->groups[mesh_group_of_face(mesh, face)].scene_part;
}

#endif
