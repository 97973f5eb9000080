/* A job's `model`. */
#ifndef INKPOT_JOB_MODEL_H
#define INKPOT_JOB_MODEL_H

#include "renderer/base/error.h"
#include "renderer/base/store/blob_store.h"
#include "renderer/job/import_options.h"
#include "renderer/job/values.h"

struct model;

enum source_kind { SOURCE_BUILTIN, SOURCE_INLINE, SOURCE_FILES };

struct source {
    enum source_kind kind;
    enum builtin builtin;      /* SOURCE_BUILTIN */
    const struct model *model; /* SOURCE_INLINE: `mesh` or `patches` */
    struct digest digest;      /* SOURCE_INLINE and SOURCE_FILES: names the content in caches */
    /*
     * SOURCE_FILES: either `files`, or `load`, which is called only if the model is not cached.
     * What it gives stays valid until the job ends.
     */
    struct file_set files;
    bool (*load)(void *context, struct file_set *files, struct error *error);
    void (*unload)(void *context); /* optional; after it the files must not be touched */
    void *load_context;
    bool recurring; /* stored or in the library, so work that speeds up later jobs pays */
    struct blob_store *derived; /* optional: keeps that work on disk, with `digest` as its owner */
    struct import_progress *progress; /* optional */
};

/* Absent when it has neither an image nor a pattern. */
struct texture_spec {
    struct file image; /* still encoded; size 0 for none */
    enum pattern pattern;
    enum mapping mapping;
    double scale; /* repeats; 1 is the natural size */
    struct ramp
        colors; /* none, or two or more that the pattern (or image's brightness) runs through */
    double strength; /* a texture's share of the colour, 0..1; a bump's height; 1 by default */
};

/* Scales, then turns about x, y and z in that order, then moves; or applies `matrix`. */
struct transform {
    double translate[3], rotate[3], scale[3];
    bool has_matrix;
    double matrix[4][4]; /* [row][column], affine, not singular */
};

struct model_spec {
    struct source source;
    const char *name;   /* NULL for none */
    struct color color; /* auto: the model's own */
    struct texture_spec texture, bump;
    struct transform transform;
    enum normals_mode normals;
    enum surface_class surface;
    enum sides sides;
    enum length_unit unit; /* see model_unit_millimetres */
    int subdivide;         /* rounds */
    int plate;             /* as in struct import_options */
    int segments;          /* 0 for adaptive */
    double tolerance;      /* pixels */
    double explode;
};

#endif
