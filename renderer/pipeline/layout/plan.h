/* How a job's frames are made: which passes run, and how each is anti-aliased. */
#ifndef INKPOT_PIPELINE_LAYOUT_PLAN_H
#define INKPOT_PIPELINE_LAYOUT_PLAN_H

#include "renderer/gl/gl.h"
#include "renderer/lines/segments/ink.h"

/* How a ground shadow is drawn. */
enum ground_method { GROUND_NONE, GROUND_TINT, GROUND_WASH, GROUND_FILLS, GROUND_STROKES };

struct render_plan {
    enum gl_pass pass;
    bool shades;      /* false if the surfaces would leave no mark, so GL has nothing to do */
    bool needs_image; /* false if a vector format can do with strokes alone */
    bool vector;      /* the shading is fills and strokes, in place of an image */
    bool paints;      /* some surface is repainted with a brush */
    bool paints_all;
    enum ground_method ground;
    enum line_method lines;
    struct ink ink;
    float line_width; /* for the methods that have one line, not one of each kind */
    struct color background;
    bool antialias;
    int samples;      /* across a pixel of shading */
    int edge_samples; /* across a pixel of the image method's depth and normals */
    bool overlays;    /* this pass has section hatching and trails */
    bool traces, needs_intersections;
};

/* It is the same in every format that holds shading, and in those that only describe a picture. */
bool job_has_ground_shadow(const struct job *job);

struct render_plan plan_job(struct task *task, const struct job *job, const struct mesh *mesh,
                            const struct resolved_material *const *materials,
                            struct warnings *warnings);

#endif
