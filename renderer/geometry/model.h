/* A model as its source gives it: not welded, and perhaps untidy. */
#ifndef INKPOT_GEOMETRY_MODEL_H
#define INKPOT_GEOMETRY_MODEL_H

#include <stdint.h>

#include "renderer/base/error.h"
#include "renderer/base/image/color.h"
#include "renderer/base/image/image.h"
#include "renderer/geometry/exact.h"

enum { NAME_SIZE = 96, NO_TEXTURE = -1 };

enum alpha_mode { ALPHA_OPAQUE, ALPHA_MASK, ALPHA_BLEND };
enum wrap_mode { WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR };

struct material {
    char name[NAME_SIZE]; /* UTF-8; may be empty */
    struct color color;   /* COLOR_UNSET where the file gives none, so the style's colour shows */
    int32_t texture;      /* index into the model's textures, or NO_TEXTURE */
    enum wrap_mode wrap[2];
    enum alpha_mode alpha_mode;
    float alpha_cutoff;
    uint32_t single_sided;  /* 1 if the file says that its faces have no back, else 0 */
    uint32_t nearest;       /* 1 if the texture is magnified as sharp squares, else 0 */
    uint32_t texture_alone; /* 1 if the texture stands in for the vertex colours, else 0 */
};

/* One piece of an assembly: what `explode` moves and the `parts` pass colours. */
struct part {
    char name[NAME_SIZE];
    uint32_t parent;             /* the sub-assembly that holds it, from 1; 0 for none */
    char part_number[NAME_SIZE]; /* empty if the file gives none, or only repeats the name */
    uint32_t repeat; /* the 2 of a path's `#2`, where the file's order decides it; otherwise 0 */
    /* If not 0, selectors also know it by its sub-assembly's name with this repeat, as in
     * `case/case#2`. */
    uint32_t alias_repeat;
    /* A copy has no triangles or lines of its own. It has those of this earlier part, counted from
     * 1, which is no copy. 0 for any other part. */
    uint32_t instance_of;
    struct affine transform; /* of a copy: from its original's positions. It is not singular */
};

/* A named group of parts, as it stands in one place: one that is used twice is listed twice. */
struct assembly {
    char name[NAME_SIZE];
    uint32_t parent;             /* an earlier one, from 1; 0 for none */
    char part_number[NAME_SIZE]; /* as a part's */
    uint32_t repeat;             /* likewise */
    uint32_t is_one_product;     /* 1 if its parts are the solids of one CAD product, else 0 */
};

struct patch {
    int order;            /* points a side: 2 (bilinear) or 4 (bicubic Bézier) */
    double points[16][3]; /* u varies fastest; in model coordinates, not from the origin */
};

/*
 * Triangles and lines, or else patches. Every array comes from malloc and belongs to the model; one
 * marked optional may be NULL. Indices are in range. Degenerate, duplicate and non-finite
 * triangles, mixed winding and zero normals are all allowed: preparation deals with them.
 */
struct model {
    char format[16];  /* "stl", "obj", "gltf", "mesh", "patches", "builtin" and so on */
    double origin[3]; /* model coordinates are origin + position, which keeps far models exact */
    double up[3];     /* what the file or its format declares */
    double unit;      /* likewise, in millimetres; 0 if neither does. See units.h */

    uint32_t vertex_count;
    float *positions; /* x, y, z */
    float *normals;   /* optional: x, y, z; all zero for a vertex that has none */
    float *uvs;       /* optional: u, v, with v = 0 at the bottom of an image */
    uint8_t *colors;  /* optional: r, g, b, a in sRGB; face colours need vertices of their own */

    /*
     * Optional: which face of a CAD model's B-rep each vertex lies on, from 1; 0 for none. Faces
     * that continue one surface, such as the halves of a cylinder, have one number. It need only be
     * unique within a part.
     */
    uint32_t *vertex_faces;
    uint32_t exact_count;
    struct exact_shape *exact; /* by part, and measured as the positions are */

    uint32_t triangle_count;
    uint64_t copied_triangle_count; /* that parts which are copies add */
    uint32_t *indices;              /* three a triangle, counter-clockwise from the front */
    uint32_t *triangle_materials;   /* optional: all 0 without it */
    uint32_t *triangle_parts;       /* optional: all 0 without it */

    uint32_t edge_count;
    uint32_t *edges;      /* two vertex indices a marked line */
    uint32_t *edge_parts; /* optional: all 0 without it */

    uint32_t patch_count;
    struct patch *patches;

    uint32_t material_count, part_count, texture_count; /* each may be 0 */
    struct material *materials;
    struct part *parts;
    struct image *textures; /* straight alpha */

    uint32_t assembly_count; /* may be 0 */
    struct assembly *assemblies;

    uint32_t plate_count; /* of the slicer project that it is from; 0 for any other */
    /* Of a STEP file's distinct bodies: all that have faces, and those that failed the mesher's
     * check. */
    uint32_t body_count, unsound_body_count;

    bool exact_normals; /* normals are a true surface's, so they alone say where creases are */
    bool parametric;    /* uvs are that surface's own parameters, fit to hatch along */
    struct warnings warnings;
};

/* An empty model with y up; NULL if memory is short. */
struct model *model_create(const char *format);
void model_destroy(struct model *model);
size_t model_bytes(const struct model *model);

/* Sets `copied_triangle_count`. False if memory is short. */
bool model_count_copies(struct model *model);

/* As they are drawn. */
static inline uint64_t model_placed_triangles(const struct model *model) {
    return model->triangle_count + model->copied_triangle_count;
}

static inline uint32_t triangle_material(const struct model *model, uint32_t triangle) {
    return model->triangle_materials ? model->triangle_materials[triangle] : 0;
}

static inline uint32_t triangle_part(const struct model *model, uint32_t triangle) {
    return model->triangle_parts ? model->triangle_parts[triangle] : 0;
}

static inline uint32_t edge_part(const struct model *model, uint32_t edge) {
    return model->edge_parts ? model->edge_parts[edge] : 0;
}

/* Opaque, with no colour or texture. */
struct material material_plain(const char *name);

#endif
