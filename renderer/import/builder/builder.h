/* The model builder: every format's reader adds its vertices, faces and materials to one. */
#ifndef INKPOT_IMPORT_BUILDER_BUILDER_H
#define INKPOT_IMPORT_BUILDER_BUILDER_H

#include "renderer/base/hash_table.h"
#include "renderer/geometry/model.h"
#include "renderer/import/builder/vertex.h"
#include "renderer/import/input/cad_service.h"
#include "renderer/import/input/dictionary.h"
#include "renderer/import/input/inventory.h"
#include "renderer/job/import_options.h"

struct builder_triangle {
    uint32_t corners[3], material, part;
};

/*
 * A material whose texture is not decoded yet. An image with no name is absent; one with a name
 * and no data is the companion of that name. The alpha mode says how alpha counts if there is any.
 */
struct builder_material {
    struct material material;
    struct file image;
    struct file mask;      /* an image whose brightness or alpha is the texture's alpha */
    struct color backdrop; /* if set, it shows through the texture's alpha */
    bool tinted;           /* the colour multiplies the texture, rather than standing in for it */
};

/* The first part that was made of one of the file's meshes. */
struct original {
    uint32_t part;
    size_t first_triangle, end_triangle; /* the second is 0 until the next part begins */
    size_t first_edge, end_edge;         /* likewise */
    struct affine world;
};

/* Every builder starts with this material, for faces that have none. */
enum { PLAIN_MATERIAL };

/* Functions that return bool set the error when they fail. */
struct model_builder {
    struct inventory *inventory;
    const struct limits *limits;
    struct error *error;
    struct import_options options;
    void (*report_progress)(int percent); /* optional */
    uint32_t spare_cores;
    struct cad_service cad;
    struct warnings warnings;
    double up[3];
    double unit; /* in millimetres; 0 if the file does not say */
    bool exact_normals;
    uint64_t points_skipped;
    bool keep_black_colors; /* otherwise vertex colours that are all black are taken as unused */
    bool textures_replace_colors; /* otherwise vertex colours multiply them */
    bool white_by_default;        /* for materials with no colour, if another has one */
    uint32_t plate_count, body_count, unsound_body_count;

    /* These apply to the triangles added next. */
    uint32_t material, part;
    bool mirrored;     /* their corners are given clockwise */
    uint32_t assembly; /* holds the parts begun next: from 1, or 0 for none */

    GROWING(struct builder_vertex) vertices;
    GROWING(uint32_t) vertex_faces; /* empty, or one for each vertex */
    GROWING(struct exact_shape) exact;
    GROWING(struct builder_triangle) triangles;
    GROWING(uint32_t) edge_ends;
    GROWING(uint32_t) edge_parts;
    GROWING(struct patch) patches;
    GROWING(struct builder_material) materials;
    GROWING(struct part) parts;
    GROWING(struct assembly) assemblies;
    GROWING(uint32_t) polygon; /* the corners given since the last builder_close_polygon */

    struct hash_table shared; /* of `vertices` */

    /* See builder_copy_part. */
    GROWING(struct original) originals;
    struct dictionary originals_by_key;
    uint64_t copied_triangles;
};

bool builder_init(struct model_builder *builder, struct inventory *inventory);
void builder_finish(struct model_builder *builder);

/* Refuses more triangles than the limit, before any is read, and makes room for them. */
bool builder_expect_triangles(struct model_builder *builder, uint64_t count);

bool builder_add_vertex(struct model_builder *builder, const struct builder_vertex *vertex,
                        uint32_t *index);
/* Gives the index of an identical vertex if this function has added one before. */
bool builder_share_vertex(struct model_builder *builder, const struct builder_vertex *vertex,
                          uint32_t *index);
/* The same, and much faster for a hundred or so at a time. */
bool builder_share_vertices(struct model_builder *builder, const struct builder_vertex *vertices,
                            size_t count, uint32_t *indices);

/* Indices must be those of vertices already added. */
bool builder_add_triangle(struct model_builder *builder, const uint32_t corners[3]);
/* It goes to the part of a face that uses `from`, if there is one. */
bool builder_add_edge(struct model_builder *builder, uint32_t from, uint32_t to);
bool builder_add_corner(struct model_builder *builder, uint32_t vertex);
/* Gives the corners added a colour, through vertices of their own. */
bool builder_color_polygon(struct model_builder *builder, const uint8_t color[4]);
/* Triangulates the corners added, whether convex or not. Fewer than three make nothing. */
bool builder_close_polygon(struct model_builder *builder);

/* With no colour or image, blending by any alpha it is given. The name may be in any encoding. */
struct builder_material builder_material_named(const char *name, size_t size);
bool builder_add_material(struct model_builder *builder, const struct builder_material *material,
                          uint32_t *index);
/* Starts a part and makes it the current one. */
bool builder_begin_part(struct model_builder *builder, const char *name, size_t size);
/*
 * Keeps the file's instancing: call it on a part that has just begun, and is placed by `world`. The
 * key's bytes must tell apart all else that its triangles depend on. If an earlier part had that
 * key, this one is now a copy of it; otherwise `*copied` is false, and its triangles are to be
 * added.
 */
bool builder_copy_part(struct model_builder *builder, const void *key, size_t size,
                       const struct affine *world, bool *copied);

/*
 * Starts a sub-assembly within the current one, and makes it current. One with no name is passed
 * over, and one that ends up with nothing to draw is dropped.
 */
bool builder_begin_assembly(struct model_builder *builder, const char *name, size_t size);

/* Notes points or curves, which are not drawn. A file that has nothing else is refused. */
void builder_skip_points(struct model_builder *builder, uint64_t count);

/* Clamps to 0..1, and takes NaN as 0. */
static inline float to_fraction(double value) {
    return value > 0 ? (float)(value < 1 ? value : 1) : 0;
}

static inline uint8_t fraction_to_byte(double value) {
    return (uint8_t)lrintf(to_fraction(value) * 255);
}

#endif
