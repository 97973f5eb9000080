/* What the parts of the 3MF reader share: the package as its XML gives it. */
#ifndef INKPOT_IMPORT_FORMATS_THREEMF_THREEMF_PACKAGE_H
#define INKPOT_IMPORT_FORMATS_THREEMF_THREEMF_PACKAGE_H

#include "renderer/import/builder/placement.h"
#include "renderer/import/input/dictionary.h"

#define THREEMF_NONE UINT32_MAX

enum { THREEMF_MAX_FILAMENTS = 64, THREEMF_MAX_LAYERS = 4 };

/* What a triangle's corner can be given. A whole triangle takes its first corner's material. */
struct threemf_property {
    uint32_t material; /* in the builder */
    uint8_t color[4];
    float uv[2];
};

/* A range of the package's properties. */
struct threemf_group {
    size_t first, count;
};

struct threemf_triangle {
    uint32_t corners[3];
    uint32_t properties[3]; /* THREEMF_NONE for the object's */
    uint32_t filament;      /* that a slicer painted it with, from 1; 0 for none */
};

/* A build item or a component. Documents are members of the inventory, by index. */
struct threemf_reference {
    uint32_t document, id;
    struct affine matrix;
    bool hidden;       /* by the slicer */
    uint32_t filament; /* likewise; 0 for none */
};

/* Its contents are ranges of the package's lists. */
struct threemf_object {
    const char *name;
    uint32_t id;
    bool hidden;
    uint32_t group, property; /* the defaults for its triangles */
    size_t first_point, point_count, first_triangle, triangle_count, first_use, use_count;
    bool counted;
    uint64_t total; /* triangles, with those of its components */
};

/* A slicer's settings for an object, on one of its components, or on a range of its triangles. */
struct threemf_volume {
    uint32_t component;   /* its id, or THREEMF_NONE */
    uint32_t first, last; /* triangles; the first is THREEMF_NONE if there are none */
    uint32_t filament;
    bool hidden;
    uint32_t next; /* of the same object */
};

struct threemf_point {
    double at[3];
};

struct threemf {
    struct model_builder *builder;
    GROWING(struct threemf_point) points;
    GROWING(struct threemf_triangle) triangles;
    GROWING(struct threemf_reference) components, items;
    GROWING(struct threemf_object) objects;
    GROWING(struct threemf_property) properties;
    GROWING(struct threemf_group) groups;
    struct dictionary object_ids, group_ids, texture_ids; /* see threemf_find */
    uint32_t color_materials[2]; /* for colours that are on vertices: opaque, and see-through */

    GROWING(struct threemf_volume) volumes;
    struct dictionary volume_lists;            /* an object's first volume, by its id */
    struct dictionary plates;                  /* from 1, by an object's id and which copy of it */
    uint32_t filaments[THREEMF_MAX_FILAMENTS]; /* materials in the builder; 0 is not a filament */
};

/* An id is unique only within its document. THREEMF_NONE if it is not there. */
uint32_t threemf_find(const struct dictionary *ids, uint32_t document, uint32_t id);
bool threemf_register(struct threemf *package, struct dictionary *ids, uint32_t document,
                      uint32_t id, size_t index);
/* Reads "#RRGGBB" or "#RRGGBBAA". */
bool threemf_parse_color(const char *text, struct color *color);

/* THREEMF_NONE if the group lacks it. */
uint32_t threemf_property_of(const struct threemf *package, uint32_t group, uint32_t index);

#endif
