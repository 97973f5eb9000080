/* What one triangle hides of four short lines at once, all in screen space. Private to occlude.c.
 */
#ifndef INKPOT_LINES_SHADOW_H
#define INKPOT_LINES_SHADOW_H

#include <stdbool.h>
#include <stdint.h>

#include "renderer/base/vec.h"

enum { LANES = 4 };
typedef float lanes __attribute__((vector_size(4 * LANES)));
typedef int32_t lane_mask __attribute__((vector_size(4 * LANES)));

/* Lines from (x[0], y[0], z[0]) to (x[1], y[1], z[1]). An unused lane is nearer than anything. */
struct bundle {
    lanes x[2], y[2], z[2];
    uint32_t pieces[LANES];
};

#define NEAREST 1e30f

/* The points within its bounds, inside its three sides and behind its plane. */
struct shadow {
    struct vec3 low, high;
    struct vec3 corner, behind;
    struct vec2 inward[3];
    float inset[3];
};

/* The hidden share of each line; none where `from` is not below `to`. */
struct shaded {
    lanes from, to;
};

static inline bool any_lane(lane_mask mask) {
    typedef int64_t halves __attribute__((vector_size(4 * LANES)));
    return ((halves)mask)[0] | ((halves)mask)[1];
}

static inline lanes choose(lane_mask mask, lanes chosen, lanes otherwise) {
    return (lanes)((mask & (lane_mask)chosen) | (~mask & (lane_mask)otherwise));
}

static inline void shadow_bound(struct shadow *shadow, const struct vec3 corners[3], float margin) {
    struct vec3 slack = {margin, margin, -margin};
    shadow->low = sub3(lesser3(corners[0], lesser3(corners[1], corners[2])), slack);
    shadow->high = add3(greater3(corners[0], greater3(corners[1], corners[2])), slack);
}

static inline bool shadow_may_reach(const struct shadow *shadow, const struct bundle *bundle) {
    const lanes *x = bundle->x, *y = bundle->y, *z = bundle->z;
    struct vec3 low = shadow->low, high = shadow->high;
    return any_lane(((z[0] < high.z) | (z[1] < high.z)) & ((x[0] <= high.x) | (x[1] <= high.x)) &
                    ((x[0] >= low.x) | (x[1] >= low.x)) & ((y[0] <= high.y) | (y[1] <= high.y)) &
                    ((y[0] >= low.y) | (y[1] >= low.y)));
}

/*
 * The sides are moved out a little, so that an edge exactly behind another is hidden. Depth is
 * measured square to the face, which keeps a steep face from hiding its own edges.
 * False for a triangle with no area.
 */
static inline bool shadow_cast(struct shadow *shadow, const struct vec3 corners[3], float margin) {
    struct vec3 normal = triangle_cross(corners[0], corners[1], corners[2]);
    if (!(fabsf(normal.z) > 0))
        return false;
    float turn = normal.z > 0 ? 1 : -1;
    shadow->corner = corners[0];
    shadow->behind = scale3(unit3(normal), -turn);
    for (int i = 0; i < 3; i++) {
        struct vec3 side = sub3(corners[(i + 1) % 3], corners[i]),
                    from = sub3(corners[i], corners[0]);
        shadow->inward[i] = scale2(unit2((struct vec2){-side.y, side.x}), turn);
        shadow->inset[i] = margin / 3 - dot2(shadow->inward[i], (struct vec2){from.x, from.y});
    }
    return true;
}

/* Keeps where a linear function, `start` to `end`, is not negative. */
static inline void shaded_narrow(struct shaded *shaded, lanes start, lanes end) {
    const lanes beyond = {2, 2, 2, 2};
    lanes root = start / (start - end), entry = choose(end < 0, beyond, root);
    shaded->from = choose((start < 0) & (entry > shaded->from), entry, shaded->from);
    shaded->to = choose((end < 0) & (root < shaded->to), root, shaded->to);
}

static inline struct shaded shadow_fall(const struct shadow *shadow, const struct bundle *bundle,
                                        float margin) {
    lanes x[2], y[2], depth[2];
    for (int end = 0; end < 2; end++) {
        x[end] = bundle->x[end] - shadow->corner.x;
        y[end] = bundle->y[end] - shadow->corner.y;
        depth[end] = x[end] * shadow->behind.x + y[end] * shadow->behind.y +
                     (bundle->z[end] - shadow->corner.z) * shadow->behind.z - margin;
    }
    struct shaded shaded = {{0, 0, 0, 0}, {1, 1, 1, 1}};
    shaded_narrow(&shaded, depth[0], depth[1]);
    for (int i = 0; i < 3; i++)
        shaded_narrow(&shaded,
                      x[0] * shadow->inward[i].x + y[0] * shadow->inward[i].y + shadow->inset[i],
                      x[1] * shadow->inward[i].x + y[1] * shadow->inward[i].y + shadow->inset[i]);
    /* Moving a sliver's sides out would send its tip a long way. */
    bool tall = shadow->high.x - shadow->low.x < shadow->high.y - shadow->low.y;
    const lanes *along = tall ? bundle->y : bundle->x;
    float low = component3(shadow->low, tall), high = component3(shadow->high, tall);
    shaded_narrow(&shaded, along[0] - low, along[1] - low);
    shaded_narrow(&shaded, high - along[0], high - along[1]);
    return shaded;
}

#endif
