/* What the parts of the FBX reader share: the file's objects and the connections between them. */
#ifndef INKPOT_IMPORT_FORMATS_FBX_FBX_H
#define INKPOT_IMPORT_FORMATS_FBX_FBX_H

#include "renderer/import/builder/placement.h"
#include "renderer/import/formats/fbx/fbx_tree.h"
#include "renderer/import/input/references.h"

/* A source belongs to the object that lists it: a child, its mesh, a material's texture. */
struct fbx_link {
    struct fbx_object *source;
    struct word property; /* that it is connected to, if any */
    struct fbx_link *next;
};

struct fbx_object {
    const struct fbx_record *record;   /* NULL for the root */
    const struct fbx_record *defaults; /* for its properties */
    struct fbx_link *sources, *last_source;

    /* A model's. */
    struct affine world;
    bool placed, in_hidden_layer;
    /* A material's index in the builder, two-sided and then one-sided; 0 until it is used. */
    uint32_t materials[2];
    struct file content; /* a video's, once it is decoded */
};

struct fbx {
    struct inventory *inventory;
    struct model_builder *builder; /* NULL when only references are listed */
    struct fbx_tree tree;
    struct fbx_object *objects; /* the root is first */
    size_t object_count;
};

/* `kind` is the record's name, such as "Deformer". `subclass`, such as "Skin", may be NULL. */
bool fbx_is(const struct fbx_object *object, const char *kind, const char *subclass);
/* The first of this link and those after it whose source is such an object, or NULL. */
const struct fbx_link *fbx_find_link(const struct fbx_link *link, const char *kind,
                                     const char *subclass);
struct fbx_object *fbx_source(const struct fbx_object *object, const char *kind,
                              const char *subclass);
struct word fbx_name(const struct fbx *fbx, const struct fbx_object *object);

// NOLINTBEGIN(bugprone-macro-parentheses)
#define FOR_EACH_SOURCE(link, object, kind, subclass)                                          \
    for (const struct fbx_link *link = fbx_find_link((object)->sources, kind, subclass); link; \
         link = fbx_find_link(link->next, kind, subclass))
// NOLINTEND(bugprone-macro-parentheses)

/* A property's values start at this place in its record. */
enum { FBX_PROPERTY_VALUE = 4 };

/* The object's own, else its default, else NULL. */
const struct fbx_record *fbx_property(const struct fbx_object *object, const char *name);
double fbx_scalar(const struct fbx_object *object, const char *name, double fallback);
void fbx_vector(const struct fbx_object *object, const char *name, double fallback,
                double vector[3]);

/* A material as one mesh uses it. */
struct fbx_surface {
    uint32_t material; /* in the builder */
    struct word uv_set;
    double uv_transform[2][3];
};

/* `material` may be the root, which stands for none. */
bool fbx_load_surface(struct fbx *fbx, struct fbx_object *material, bool single_sided,
                      struct fbx_surface *surface);
void fbx_list_textures(const struct fbx *fbx, struct references *references);

/* `offset` moves the geometry within its model. Every model must have been placed. */
bool fbx_add_mesh(struct fbx *fbx, const struct fbx_object *model,
                  const struct fbx_object *geometry, const struct affine *offset);
bool fbx_add_scene(struct fbx *fbx);

#endif
