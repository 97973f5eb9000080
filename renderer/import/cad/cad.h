/*
 * The C interface of inkpot-cad.so, the one part of Inkpot that uses OpenCASCADE. Only a confined
 * child calls it, and what it returns lasts until the next call.
 */
#ifndef INKPOT_IMPORT_CAD_CAD_H
#define INKPOT_IMPORT_CAD_CAD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Colours are 0xRRGGBBAA in sRGB. None has an alpha of 0, so 0 can mean no colour. */
enum { CAD_NO_COLOR = 0 };

/* Faces share no vertices, but theirs have the same bits along a shared edge. */
struct cad_vertex {
    double position[3]; /* millimetres */
    float normal[3];
    uint32_t surface; /* from 1; equal for faces that continue one surface */
};

struct cad_triangle {
    uint32_t corners[3], color;
};

/* One place where a sub-assembly uses a product. */
struct cad_use {
    struct cad_product *product;
    double matrix[3][4];
    uint32_t color; /* overrules the product's */
};

/* A part, which has triangles, or a sub-assembly, which has uses. They form no loop. */
struct cad_product {
    const char *name; /* in the file's own encoding; may be empty */
    uint32_t color;   /* for whatever in it has none */
    const struct cad_use *uses;
    const struct cad_vertex *vertices;
    const struct cad_triangle *triangles;
    size_t use_count, vertex_count, triangle_count;
};

struct cad_text {
    const char *data; /* NULL for a file that is missing */
    size_t size;
};

/* To read an IGES file. */
struct cad_request {
    struct cad_text text;
    double deflection; /* the furthest a triangle may stray, as a share of the model's size */
    double angle;      /* the most that a curve may turn along one segment, in radians */
    void *context;
    void (*progress)(void *context, double done); /* 0..1 */
};

enum cad_status { CAD_READ, CAD_DAMAGED, CAD_NO_MEMORY };

struct cad_result {
    enum cad_status status;
    char cause[200];          /* with CAD_DAMAGED */
    struct cad_product *root; /* NULL if there are no faces */
    double triangles;         /* with instances counted */
    size_t faces_lost;        /* that could not be built or meshed */
};

/* The faces of a STEP file. In place of a colour, each triangle has the id of its face. */
struct cad_body {
    struct cad_vertex *vertices;
    struct cad_triangle *triangles;
    uint32_t vertex_count, triangle_count, faces_lost;
};

struct cad_module {
    const char *version; /* of the Inkpot that it was built with */
    void (*start)(void); /* before the process is confined */
    void (*read_iges)(const struct cad_request *request, struct cad_result *result);
    /* The deflection is in millimetres. A body that fails has no triangles. */
    void (*mesh_body)(struct cad_text text, double deflection, double angle, struct cad_body *body);
};

#define CAD_MODULE_SYMBOL "inkpot_cad_module"

#endif
