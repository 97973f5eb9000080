/*
 * Over a cell of h × k in (u, v), a triangle strays by at most (L h² + 2 M h k + N k²) / 8, where
 * L, M and N bound the second derivatives (Filip, Magedson and Markot, 1986). Each direction gets
 * half of the tolerance and half of the twist M.
 */
#include "renderer/geometry/division.h"

#include "renderer/geometry/surface.h"

enum { SAMPLES = DIVISION_SPANS + 1 };

/* Keeps counts within 32 bits; any job near it is far past the triangle limit. */
static const double max_need = 1e6;

struct sample {
    struct point position, normal;
    double bend[2]; /* what h² and k² are multiplied by */
};

struct division division_uniform(int segments) {
    struct division division;
    for (int i = 0; i < DIVISION_SPANS; i++)
        division.need[i] = fmin((double)segments / DIVISION_SPANS, max_need);
    return division;
}

/* Acceleration along the curve moves only texture, not shape, so it counts for less. */
static double curve_bend(struct point first, struct point second) {
    struct point tangent = point_unit(first);
    double along = point_dot(second, tangent);
    double across = point_length(point_step(second, tangent, -along));
    return across > fabs(along) / 8 ? across : fabs(along) / 8;
}

static struct sample sample_patch(const struct bicubic *patch, double u, double v) {
    struct surface_point at = bicubic_evaluate(patch, u, v);
    struct point normal = bicubic_normal(patch, &at, u, v);
    /* 2 h k <= r h² + k² / r for any r; this one shares the twist so that cells come out square. */
    double ratio = fmin(fmax(point_length(at.du) / point_length(at.dv), 1.0 / 16), 16);
    double twist = fabs(point_dot(at.duv, normal));
    return (struct sample){
        at.position,
        normal,
        {curve_bend(at.du, at.duu) + twist * ratio, curve_bend(at.dv, at.dvv) + twist / ratio}};
}

static double span_need(const struct sample *from, const struct sample *to, int direction,
                        double tolerance) {
    double bend = fmax(from->bend[direction], to->bend[direction]);
    double for_shape = sqrt(bend / (4 * tolerance)) / DIVISION_SPANS;
    double for_shading = point_distance(from->normal, to->normal) / surface_largest_turn(tolerance);
    double worth_seeing = point_distance(from->position, to->position) / tolerance;
    return fmin(fmax(for_shape, fmin(for_shading, worth_seeing)), max_need);
}

void division_adaptive(const struct bicubic *patch, double tolerance, struct division out[2]) {
    struct sample samples[SAMPLES][SAMPLES]; /* [v][u] */
    for (int j = 0; j < SAMPLES; j++)
        for (int i = 0; i < SAMPLES; i++)
            samples[j][i] =
                sample_patch(patch, (double)i / DIVISION_SPANS, (double)j / DIVISION_SPANS);

    for (int span = 0; span < DIVISION_SPANS; span++) {
        double along_u = 1e-6, along_v = 1e-6; /* never zero, so that cuts are well defined */
        for (int k = 0; k < SAMPLES; k++) {
            along_u =
                fmax(along_u, span_need(&samples[k][span], &samples[k][span + 1], 0, tolerance));
            along_v =
                fmax(along_v, span_need(&samples[span][k], &samples[span + 1][k], 1, tolerance));
        }
        out[0].need[span] = along_u;
        out[1].need[span] = along_v;
    }
}

void division_merge(struct division *into, const struct division *other, bool reversed) {
    for (int i = 0; i < DIVISION_SPANS; i++)
        into->need[i] = fmaxf(into->need[i], other->need[reversed ? DIVISION_SPANS - 1 - i : i]);
}

static double total_need(const struct division *division) {
    double total = 0;
    for (int i = 0; i < DIVISION_SPANS; i++)
        total += division->need[i];
    return total;
}

uint32_t division_segments(const struct division *division) {
    return ceil(total_need(division));
}

double division_cut(const struct division *division, uint32_t index, uint32_t segments) {
    if (index >= segments)
        return 1;
    double left = total_need(division) * index / segments;
    int span = 0;
    while (span < DIVISION_SPANS - 1 && left >= division->need[span])
        left -= division->need[span++];
    return (span + left / division->need[span]) / DIVISION_SPANS;
}
