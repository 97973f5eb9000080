/* What one triangle hides of LANES short lines at once, all in screen space. Private to lines/. */
#ifndef INKPOT_LINES_VISIBILITY_TRIANGLE_OCCLUSION_H
#define INKPOT_LINES_VISIBILITY_TRIANGLE_OCCLUSION_H

#include <stdbool.h>

#include "renderer/base/math/lanes.h"
#include "renderer/base/math/vec.h"

/* Lines from (x[0], y[0], z[0]) to (x[1], y[1], z[1]). */
struct bundle {
    lanes x[2], y[2], z[2];
};

/* The points within its bounds, inside its three sides and behind its plane. */
struct occlusion_volume {
    struct vec3 low, high;
    struct vec3 corner, behind;
    struct vec2 inward[3];
    float inset[3], margin;
};

/* At both ends of each line, how far it is behind the plane and inside each side. */
struct distances {
    lanes ends[4][2];
};

/* The hidden range of each line's parameter; none where `from` is not below `to`. */
struct hidden_range {
    lanes from, to;
};

INLINE void volume_set_bounds(struct occlusion_volume *volume, const struct vec3 corners[3],
                              float margin) {
    struct vec3 slack = {margin, margin, -margin};
    volume->low = sub3(lesser3(corners[0], lesser3(corners[1], corners[2])), slack);
    volume->high = add3(greater3(corners[0], greater3(corners[1], corners[2])), slack);
    volume->margin = margin;
}

/*
 * The sides are moved out a little, so that an edge exactly behind another is hidden. Depth is
 * measured square to the face, which keeps a steep face from hiding its own edges.
 * False for a triangle with no area.
 */
INLINE bool volume_set_planes(struct occlusion_volume *volume, const struct vec3 corners[3]) {
    struct vec3 normal = triangle_cross(corners[0], corners[1], corners[2]);
    struct vec3 sides[3] = {sub3(corners[1], corners[0]), sub3(corners[2], corners[1]),
                            sub3(corners[0], corners[2])};
    float winding = copysignf(1, normal.z), scales[4] = {[3] = dot3(normal, normal)};
    for (int i = 0; i < 3; i++)
        scales[i] = sides[i].x * sides[i].x + sides[i].y * sides[i].y;
    for (int i = 0; i < 4; i++)
        scales[i] = winding / sqrtf(scales[i]);
    volume->corner = corners[0];
    volume->behind = scale3(normal, -scales[3]);
    for (int i = 0; i < 3; i++) {
        struct vec3 from = sub3(corners[i], corners[0]);
        volume->inward[i] = (struct vec2){-sides[i].y * scales[i], sides[i].x * scales[i]};
        volume->inset[i] =
            volume->margin / 3 - dot2(volume->inward[i], (struct vec2){from.x, from.y});
    }
    return fabsf(normal.z) > 1e-18f;
}

/* As lane_bits: the lines that no one of the volume's planes has wholly outside. */
INLINE unsigned volume_may_hide(const struct occlusion_volume *volume, const struct bundle *bundle,
                                struct distances *distances) {
    for (int end = 0; end < 2; end++) {
        lanes x = bundle->x[end] - volume->corner.x, y = bundle->y[end] - volume->corner.y;
        distances->ends[3][end] = x * volume->behind.x + y * volume->behind.y +
                                  (bundle->z[end] - volume->corner.z) * volume->behind.z -
                                  volume->margin;
        for (int i = 0; i < 3; i++)
            distances->ends[i][end] =
                x * volume->inward[i].x + y * volume->inward[i].y + volume->inset[i];
    }
    /* Two numbers are both negative if their sign bits are both set. */
    lane_ints outside = {0};
    for (int i = 0; i < 4; i++)
        outside |= (lane_ints)distances->ends[i][0] & (lane_ints)distances->ends[i][1];
    lane_ints may =
        (outside >= 0) & ((bundle->z[0] < volume->high.z) | (bundle->z[1] < volume->high.z));
    return lane_bits(&may);
}

/* Keeps where a linear function, from ends[0] to ends[1], is not negative. */
INLINE void range_clip(struct hidden_range *range, const lanes ends[2]) {
    lanes root = ends[0] / (ends[0] - ends[1]), entry = CHOOSE(ends[1] < 0, ALL_LANES(2), root);
    range->from = CHOOSE((ends[0] < 0) & (entry > range->from), entry, range->from);
    range->to = CHOOSE((ends[1] < 0) & (root < range->to), root, range->to);
}

INLINE void volume_hides(const struct occlusion_volume *volume, const struct bundle *bundle,
                         const struct distances *distances, struct hidden_range *range) {
    range->from = ALL_LANES(0);
    range->to = ALL_LANES(1);
    for (int i = 0; i < 4; i++)
        range_clip(range, distances->ends[i]);
    /* Moving a sliver's sides out would send its tip a long way. */
    bool tall = volume->high.x - volume->low.x < volume->high.y - volume->low.y;
    lanes start = tall ? bundle->y[0] : bundle->x[0], end = tall ? bundle->y[1] : bundle->x[1];
    float low = component3(volume->low, tall), high = component3(volume->high, tall);
    range_clip(range, (lanes[2]){start - low, end - low});
    range_clip(range, (lanes[2]){high - start, high - end});
}

#endif
