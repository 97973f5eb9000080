/* An FBX file's objects, their properties and the connections between them. */
#ifndef INKPOT_IMPORT_FORMATS_FBX_FBX_OBJECTS_H
#define INKPOT_IMPORT_FORMATS_FBX_FBX_OBJECTS_H

#include "renderer/import/builder/placement.h"
#include "renderer/import/formats/fbx/fbx_tree.h"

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

/* Parses the file and connects its objects. Finish `fbx->tree` on failure too. */
bool fbx_open(struct fbx *fbx, const struct file *file);
/* A top-level record such as "GlobalSettings", or NULL. */
const struct fbx_record *fbx_section(const struct fbx *fbx, const char *name);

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

#endif
