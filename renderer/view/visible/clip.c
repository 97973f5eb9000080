#include "renderer/view/visible/clip.h"

#include <string.h>

enum { PLANE_COUNT = 5 };

/* Doubles, because a corner cut near the eye is the small difference of large numbers. */
struct wide_point {
    double at[4];
};

static struct wide_point widen(const struct camera *camera, struct vec3 point) {
    struct wide_point wide;
    for (int i = 0; i < 4; i++) {
        const float *row = camera->rows[i];
        wide.at[i] =
            (double)row[0] * point.x + (double)row[1] * point.y + (double)row[2] * point.z + row[3];
    }
    return wide;
}

static double inside_by(const struct camera *camera, const struct wide_point *point, int plane,
                        float band) {
    double w = point->at[3];
    if (plane == 0)
        return camera->near_depth * w - point->at[2];
    if (plane <= 2)
        return point->at[plane - 1] + band * w;
    return ((plane == 3 ? camera->width : camera->height) + (double)band) * w -
           point->at[plane - 3];
}

bool clip_line(const struct camera *camera, struct line3 line, float band, float span[2]) {
    struct wide_point start = widen(camera, line.ends[0]), end = widen(camera, line.ends[1]);
    span[0] = 0;
    span[1] = 1;
    for (int plane = 0; plane < PLANE_COUNT; plane++) {
        double a = inside_by(camera, &start, plane, band), b = inside_by(camera, &end, plane, band);
        if (a < 0 && b < 0)
            return false;
        if (a < 0)
            span[0] = greater(span[0], (float)(a / (a - b)));
        else if (b < 0)
            span[1] = lesser(span[1], (float)(a / (a - b)));
    }
    return span[0] < span[1];
}

/* Sutherland and Hodgman, 1974. */
static int cut_polygon(const struct camera *camera, struct wide_point *corners, int count,
                       int plane, float band) {
    struct wide_point kept[2 * MOST_CLIPPED_CORNERS];
    int kept_count = 0;
    for (int i = 0; i < count; i++) {
        const struct wide_point *from = &corners[i], *to = &corners[(i + 1) % count];
        double a = inside_by(camera, from, plane, band), b = inside_by(camera, to, plane, band);
        if (a >= 0)
            kept[kept_count++] = *from;
        if ((a >= 0) == (b >= 0))
            continue;
        for (int k = 0; k < 4; k++)
            kept[kept_count].at[k] = (from->at[k] * b - to->at[k] * a) / (b - a);
        kept_count++;
    }
    kept_count = kept_count < MOST_CLIPPED_CORNERS ? kept_count : MOST_CLIPPED_CORNERS;
    memcpy(corners, kept, kept_count * sizeof *kept);
    return kept_count;
}

int clip_triangle(const struct camera *camera, const struct vec3 corners[3], float band,
                  struct vec3 polygon[MOST_CLIPPED_CORNERS]) {
    struct wide_point wide[MOST_CLIPPED_CORNERS];
    int count = 3;
    for (int i = 0; i < count; i++)
        wide[i] = widen(camera, corners[i]);
    for (int plane = 0; plane < PLANE_COUNT && count > 0; plane++)
        count = cut_polygon(camera, wide, count, plane, band);
    for (int i = 0; i < count; i++) {
        const double *at = wide[i].at;
        if (!(at[3] > 0))
            return 0;
        polygon[i] = (struct vec3){at[0] / at[3], at[1] / at[3], at[2] / at[3]};
    }
    return count;
}
