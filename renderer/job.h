/*
 * A job as plain data: what the renderer is asked to draw. Whoever fills one in has checked every
 * range and owns all that it points to. A number marked "auto" is NAN when the renderer is to
 * choose; a colour marked so is COLOR_UNSET. Angles are degrees, widths are output pixels.
 */
#ifndef INKPOT_RENDERER_JOB_H
#define INKPOT_RENDERER_JOB_H

#include "renderer/base/color.h"
#include "renderer/base/enums.h"
#include "renderer/base/files.h"
#include "renderer/builtins/builtin.h"
#include "renderer/encode/formats.h"
#include "renderer/lines/kinds.h"

enum { MAX_LIGHTS = 4, MAX_RAMP = 64, MAX_VIEWS = 64, MAX_MODELS = 256 };

/* A triple that may be absent: then its first number is NAN. */
typedef double triple[3];

struct ramp {
    int count; /* 0 for none */
    struct color colors[MAX_RAMP];
};

/* ---- model ---- */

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
    int segments;     /* 0 for adaptive */
    double tolerance; /* pixels */
    double explode;
};

/* ---- camera ---- */

struct camera_spec {
    triple up, eye, target; /* each may be absent */
    enum view view;
    double azimuth, elevation; /* auto; each overrides the view's */
    enum projection projection;
    double fov;
    double height; /* auto; makes an auto projection orthographic */
    double margin; /* share of the picture left clear on each side, 0 to 0.45 */
    double zoom;
};

/* ---- style ---- */

struct light {
    triple direction, position; /* exactly one is present */
    struct color color;
    double intensity;
    enum light_space space;
    bool marker;
};

/* Exactly one of bands, steps and ramp is in use. */
struct toon_style {
    int bands;
    int step_count;
    double steps[MAX_RAMP][2]; /* threshold and level, by rising threshold */
    struct ramp ramp, specular_ramp;
    double softness; /* 0..1: how much of n·l a border between tones spreads over */
};

struct gooch_style {
    struct color cool, warm;
    double alpha, beta;
};

struct hatch_style {
    double spacing; /* auto: by the picture's size and `weight` */
    double weight;
    enum hatch_direction direction; /* the coordinate that is cut into stripes */
    double angle;                   /* turns the strokes from that direction */
    int layers;                     /* 1 to 4 */
    double noise;
    struct color ink, paper;
};

struct paint_style {
    double brush; /* auto: the width of the broadest brush */
    double grain; /* 0..1: how much the paper shows */
};

struct line_kind_style {
    bool enabled;
    double width;       /* auto: the width of all lines */
    struct color color; /* auto: the colour of all lines */
    double weight;      /* scales the width only where it comes from the picture's size */
};

struct line_style {
    enum line_method method;
    double width; /* auto: by the picture's size and each kind's weight */
    struct color color;
    double crease_angle; /* auto: by whether each shell looks machined or organic */
    enum hidden_lines hidden;
    double hidden_opacity; /* auto: by `hidden` */
    double taper;          /* 0..1 */
    double wobble;         /* pixels at the default size */
    struct line_kind_style kinds[LINE_KIND_COUNT];
    double depth_gain, normal_gain; /* lines.image */
    double cutoff;                  /* lines.normal */
    struct ramp ramp;               /* lines.normal */
};

struct material_override {
    const char *name;             /* of a material, a part or a model */
    struct color color, specular; /* auto */
    double shininess;             /* auto */
    enum shading shading;
    bool visible;
};

struct style {
    enum shading shading;
    struct color color;      /* auto: the model's own */
    struct color base_color; /* for surfaces that have no colour of their own */
    struct color background; /* auto: hatch.paper */
    int light_count;
    struct light lights[MAX_LIGHTS];
    struct color ambient, diffuse, specular; /* a number n is (n, n, n), and may pass 1 */
    double shininess;
    enum highlight highlight;
    struct toon_style toon;
    struct gooch_style gooch;
    struct hatch_style hatch;
    struct paint_style paint;
    struct line_style lines;
    size_t material_count;
    const struct material_override *materials;
    uint32_t seed;
};

/* ---- frames and output ---- */

struct frames_spec {
    int count; /* 1 for a single picture; equal to view_count where that is not 0 */
    enum orbit orbit;
    int view_count;
    enum view views[MAX_VIEWS];
    int columns; /* 0: as near a square as may be */
    double fps;
};

struct output_spec {
    int width, height; /* of one frame */
    enum format format;
    struct color background; /* auto: the style's */
    enum antialias antialias;
    enum compression compression;
    enum pass pass;
};

struct job {
    size_t model_count;
    const struct model_spec *models;
    struct camera_spec camera;
    struct style style;
    struct frames_spec frames;
    struct output_spec output;
};

#endif
