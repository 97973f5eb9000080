/* Straight pieces of line in screen space: found on the mesh, then tested for visibility. */
#ifndef INKPOT_LINES_SEGMENTS_SEGMENTS_H
#define INKPOT_LINES_SEGMENTS_SEGMENTS_H

#include "renderer/lines/segments/ink.h"

#include "renderer/prepare/fillets/fillets.h"
#include "renderer/prepare/intersections/intersections.h"
#include "renderer/view/visible/visible_set.h"

enum line_trait {
    TRAIT_INKED = 1,
    TRAIT_ALIASED = 2, /* no stroke covers the shading's jagged edge here */
    TRAIT_CURVED = 4,  /* the silhouette of a rounded surface, smooth or in facets */
    TRAIT_ORGANIC = 8, /* on a scan or a figure, where short lines are noise */
    TRAIT_NOISY = 16,  /* the smooth silhouette of a dense scan */
    TRAIT_HIDDEN = 32,
    TRAIT_ROUNDED = 64, /* along a fillet, so its place is only approximate */
};

/* What lines are found from, besides the mesh. It is the same for every view. */
struct line_sources {
    const struct intersections *intersections;
    const struct fillets *fillets; /* NULL if rounded edges are not drawn */
};

/* All that a frame's lines are traced from. */
struct trace_request {
    const struct visible_set *visible;
    const struct line_sources *sources;
    const struct ink *ink;
};

struct segment {
    struct vec2 ends[2];
    struct vec3 probes[2]; /* the line whose visibility stands for this one's; usually the same */
    uint32_t part;         /* of the scene */
    uint8_t kind, traits;
};

/* A stretch of a segment that is all visible or all hidden. */
struct span {
    struct vec2 ends[2];
    uint32_t part; /* of the scene */
    uint8_t kind, traits;
};

typedef LIST(struct segment) segment_list;
typedef LIST(struct span) span_list;

/* How far behind a face a point must be for the face to hide it, in pixels. */
static inline float visibility_margin(const struct camera *camera) {
    return LINES.depth_margin * greater(camera->scale, (camera->width + camera->height) / 8.0f);
}

#endif
