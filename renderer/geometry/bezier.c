#include "renderer/geometry/bezier.h"

/* A curve's value and its first two derivatives. */
struct jet {
    struct point value, first, second;
};

/* Exact at both ends, and where a equals b. */
static inline struct point mix(struct point a, struct point b, double t) {
    return t < 0.5 ? point_step(a, point_sub(b, a), t) : point_step(b, point_sub(a, b), 1 - t);
}

/* De Casteljau's construction, whose last two levels also give the derivatives. */
static inline struct jet cubic_jet(const struct cubic *curve, double t) {
    const struct point *p = curve->points;
    struct point a = mix(p[0], p[1], t), b = mix(p[1], p[2], t), c = mix(p[2], p[3], t);
    struct point ab = mix(a, b, t), bc = mix(b, c, t);
    return (struct jet){mix(ab, bc, t), point_scale(point_sub(bc, ab), 3),
                        point_scale(point_sub(point_sub(c, b), point_sub(b, a)), 6)};
}

struct point cubic_point(const struct cubic *curve, double t) {
    return cubic_jet(curve, t).value;
}

static struct point control_point(const struct patch *patch, int index, struct point origin) {
    const double *xyz = patch->points[index];
    return point_sub((struct point){xyz[0], xyz[1], xyz[2]}, origin);
}

static struct point bilinear_point(const struct patch *patch, double u, double v,
                                   struct point origin) {
    return mix(mix(control_point(patch, 0, origin), control_point(patch, 1, origin), u),
               mix(control_point(patch, 2, origin), control_point(patch, 3, origin), u), v);
}

struct bicubic bicubic_from_patch(const struct patch *patch, struct point origin) {
    struct bicubic bicubic;
    for (int row = 0; row < 4; row++)
        for (int i = 0; i < 4; i++)
            bicubic.rows[row].points[i] = patch->order == 4
                                              ? control_point(patch, 4 * row + i, origin)
                                              : bilinear_point(patch, i / 3.0, row / 3.0, origin);
    return bicubic;
}

struct surface_point bicubic_evaluate(const struct bicubic *patch, double u, double v) {
    struct cubic values, firsts, seconds;
    for (int row = 0; row < 4; row++) {
        struct jet jet = cubic_jet(&patch->rows[row], u);
        values.points[row] = jet.value;
        firsts.points[row] = jet.first;
        seconds.points[row] = jet.second;
    }
    struct jet position = cubic_jet(&values, v), du = cubic_jet(&firsts, v);
    return (struct surface_point){.position = position.value,
                                  .du = du.value,
                                  .dv = position.first,
                                  .duu = cubic_point(&seconds, v),
                                  .duv = du.first,
                                  .dvv = position.second};
}

/* Whether du × dv stands clear of rounding error, which scales with the largest derivative. */
static bool spans_a_plane(const struct surface_point *at) {
    struct point cross = point_cross(at->du, at->dv);
    double scale = point_dot(at->du, at->du) + point_dot(at->dv, at->dv) +
                   point_dot(at->duu, at->duu) + point_dot(at->duv, at->duv) +
                   point_dot(at->dvv, at->dvv);
    return point_dot(cross, cross) > 1e-20 * scale * scale;
}

struct point bicubic_normal(const struct bicubic *patch, const struct surface_point *at, double u,
                            double v) {
    static const double steps_inwards[] = {1e-7, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1};
    struct surface_point near = *at;
    for (size_t i = 0; !spans_a_plane(&near); i++) {
        if (i == sizeof steps_inwards / sizeof *steps_inwards)
            return (struct point){0, 0, 0};
        double step = steps_inwards[i];
        near =
            bicubic_evaluate(patch, u < 0.5 ? u + step : u - step, v < 0.5 ? v + step : v - step);
    }
    return point_unit(point_cross(near.du, near.dv));
}
