/* Straight pieces of line in screen space: found on the mesh, then tested for visibility. */
#ifndef INKPOT_LINES_SEGMENTS_H
#define INKPOT_LINES_SEGMENTS_H

#include "renderer/lines/ink.h"
#include "renderer/prepare/intersect.h"
#include "renderer/view/sight.h"

enum line_trait {
    TRAIT_INKED = 1,
    TRAIT_BARE = 2,    /* the shading's edge shows here and needs anti-aliasing */
    TRAIT_CURVED = 4,  /* the silhouette of a rounded surface, smooth or in facets */
    TRAIT_ORGANIC = 8, /* on a scan or a figure, where short lines are noise */
    TRAIT_NOISY = 16,  /* the smooth silhouette of a dense scan */
    TRAIT_HIDDEN = 32,
};

struct segment {
    struct vec2 ends[2];
    struct vec3 probes[2]; /* the line whose visibility stands for this one's; usually the same */
    uint8_t kind, traits;
};

/* A stretch of a segment that is all visible or all hidden. */
struct span {
    struct vec2 ends[2];
    uint8_t kind, traits;
};

typedef LIST(struct segment) segment_list;
typedef LIST(struct span) span_list;

/* How far behind a face a point must be for the face to hide it, in pixels: 3e-5 of the model's
 * radius. */
static inline float visibility_margin(const struct camera *camera) {
    return 3e-5f * greater(camera->scale, (camera->width + camera->height) / 8.0f);
}

/* `intersections` may be NULL. */
segment_list segments_find(struct task *task, const struct sight *sight,
                           const struct intersections *intersections, const struct ink *ink);

/* Hidden spans are given only for inked segments, and only with `keep_hidden`. */
span_list segments_test(struct task *task, const struct sight *sight, const segment_list *segments,
                        bool keep_hidden);

/* Whether a cut-out look is solid at a point of a face, given by its corners' weights. */
bool face_is_solid_at(const struct sight *sight, const struct look *look, uint32_t face,
                      struct vec3 weights);

#endif
