/* What one triangle hides of four short lines at once, all in screen space. Private to
 * visibility.c.
 */
#ifndef INKPOT_LINES_TRIANGLE_OCCLUSION_H
#define INKPOT_LINES_TRIANGLE_OCCLUSION_H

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
struct occlusion_volume {
    struct vec3 low, high;
    struct vec3 corner, behind;
    struct vec2 inward[3];
    float inset[3];
};

/* The hidden range of each line's parameter; none where `from` is not below `to`. */
struct hidden_range {
    lanes from, to;
};

static inline bool any_lane(lane_mask mask) {
    typedef int64_t halves __attribute__((vector_size(4 * LANES)));
    return ((halves)mask)[0] | ((halves)mask)[1];
}

static inline lanes choose(lane_mask mask, lanes chosen, lanes otherwise) {
    return (lanes)((mask & (lane_mask)chosen) | (~mask & (lane_mask)otherwise));
}

static inline void volume_set_bounds(struct occlusion_volume *volume, const struct vec3 corners[3],
                                     float margin) {
    struct vec3 slack = {margin, margin, -margin};
    volume->low = sub3(lesser3(corners[0], lesser3(corners[1], corners[2])), slack);
    volume->high = add3(greater3(corners[0], greater3(corners[1], corners[2])), slack);
}

static inline bool volume_may_hide(const struct occlusion_volume *volume,
                                   const struct bundle *bundle) {
    const lanes *x = bundle->x, *y = bundle->y, *z = bundle->z;
    struct vec3 low = volume->low, high = volume->high;
    return any_lane(((z[0] < high.z) | (z[1] < high.z)) & ((x[0] <= high.x) | (x[1] <= high.x)) &
                    ((x[0] >= low.x) | (x[1] >= low.x)) & ((y[0] <= high.y) | (y[1] <= high.y)) &
                    ((y[0] >= low.y) | (y[1] >= low.y)));
}

/*
 * The sides are moved out a little, so that an edge exactly behind another is hidden. Depth is
 * measured square to the face, which keeps a steep face from hiding its own edges.
 * False for a triangle with no area.
 */
static inline bool volume_set_planes(struct occlusion_volume *volume, const struct vec3 corners[3],
                                     float margin) {
    struct vec3 normal = triangle_cross(corners[0], corners[1], corners[2]);
    if (!(fabsf(normal.z) > 0))
        return false;
    float winding = normal.z > 0 ? 1 : -1;
    volume->corner = corners[0];
    volume->behind = scale3(unit3(normal), -winding);
    for (int i = 0; i < 3; i++) {
        struct vec3 side = sub3(corners[(i + 1) % 3], corners[i]),
                    from = sub3(corners[i], corners[0]);
        volume->inward[i] = scale2(unit2((struct vec2){-side.y, side.x}), winding);
        volume->inset[i] = margin / 3 - dot2(volume->inward[i], (struct vec2){from.x, from.y});
    }
    return true;
}

/* Keeps where a linear function, `start` to `end`, is not negative. */
static inline void range_clip(struct hidden_range *range, lanes start, lanes end) {
    const lanes beyond = {2, 2, 2, 2};
    lanes root = start / (start - end), entry = choose(end < 0, beyond, root);
    range->from = choose((start < 0) & (entry > range->from), entry, range->from);
    range->to = choose((end < 0) & (root < range->to), root, range->to);
}

static inline struct hidden_range volume_hides(const struct occlusion_volume *volume,
                                               const struct bundle *bundle, float margin) {
    lanes x[2], y[2], depth[2];
    for (int end = 0; end < 2; end++) {
        x[end] = bundle->x[end] - volume->corner.x;
        y[end] = bundle->y[end] - volume->corner.y;
        depth[end] = x[end] * volume->behind.x + y[end] * volume->behind.y +
                     (bundle->z[end] - volume->corner.z) * volume->behind.z - margin;
    }
    struct hidden_range range = {{0, 0, 0, 0}, {1, 1, 1, 1}};
    range_clip(&range, depth[0], depth[1]);
    for (int i = 0; i < 3; i++)
        range_clip(&range,
                   x[0] * volume->inward[i].x + y[0] * volume->inward[i].y + volume->inset[i],
                   x[1] * volume->inward[i].x + y[1] * volume->inward[i].y + volume->inset[i]);
    /* Moving a sliver's sides out would send its tip a long way. */
    bool tall = volume->high.x - volume->low.x < volume->high.y - volume->low.y;
    const lanes *along = tall ? bundle->y : bundle->x;
    float low = component3(volume->low, tall), high = component3(volume->high, tall);
    range_clip(&range, along[0] - low, along[1] - low);
    range_clip(&range, high - along[0], high - along[1]);
    return range;
}

#endif
