#include "renderer/import/brep/geometry/spline.h"

/* The degree + 1 basis functions that are not zero at a parameter. */
struct basis_functions {
    uint32_t first;
    double values[MAX_DEGREE + 1], slopes[MAX_DEGREE + 1];
};

/* It is never empty. */
static uint32_t find_span(const struct knots *knots, double t) {
    const struct interval domain = knots_domain(knots);
    uint32_t low = knots->degree, high = knots->count - 1;
    t = fmax(t, domain.low);
    while (low < high) {
        uint32_t middle = (low + high + 1) / 2;
        if (knots->values[middle] <= t && knots->values[middle] < domain.high)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

static void find_basis(const struct knots *knots, double t, struct basis_functions *basis) {
    uint32_t span = find_span(knots, t);
    basis->first = span - knots->degree;
    basis->values[0] = 1;
    basis->slopes[0] = 0;
    for (uint32_t degree = 1; degree <= knots->degree; degree++) {
        double carried = 0, last_share = 0;
        for (uint32_t i = 0; i < degree; i++) {
            double low = knots->values[span + 1 + i - degree], high = knots->values[span + 1 + i];
            double share = basis->values[i] / (high - low);
            basis->values[i] = carried + (high - t) * share;
            basis->slopes[i] = degree * (last_share - share);
            carried = (t - low) * share;
            last_share = share;
        }
        basis->values[degree] = carried;
        basis->slopes[degree] = degree * last_share;
    }
}

static void accumulate(struct control_point *sum, const struct control_point *point,
                       double factor) {
    sum->weighted = point_step(sum->weighted, point->weighted, factor);
    sum->weight += point->weight * factor;
}

/* The quotient rule: (P / w)' = (P' − w' P / w) / w. */
struct jet spline_at(const struct spline *spline, double u, double v) {
    struct basis_functions in_u, in_v;
    find_basis(&spline->knots[0], u, &in_u);
    find_basis(&spline->knots[1], v, &in_v);
    struct control_point sum = {0}, slopes[2] = {0};
    for (uint32_t i = 0; i <= spline->knots[0].degree; i++) {
        const struct control_point *row =
            &spline->points[(size_t)(in_u.first + i) * spline->knots[1].count + in_v.first];
        struct control_point value = {0}, slope = {0};
        for (uint32_t j = 0; j <= spline->knots[1].degree; j++) {
            accumulate(&value, &row[j], in_v.values[j]);
            accumulate(&slope, &row[j], in_v.slopes[j]);
        }
        accumulate(&sum, &value, in_u.values[i]);
        accumulate(&slopes[0], &value, in_u.slopes[i]);
        accumulate(&slopes[1], &slope, in_u.values[i]);
    }
    struct jet jet = {.at = point_scale(sum.weighted, 1 / sum.weight)};
    for (int axis = 0; axis < 2; axis++)
        jet.along[axis] = point_scale(
            point_step(slopes[axis].weighted, jet.at, -slopes[axis].weight), 1 / sum.weight);
    return jet;
}

/* Files' own flags for this are often wrong. The gap is judged against the way across. */
bool spline_is_closed(const struct spline *spline, int axis) {
    enum { PROBES = 5 };
    const struct interval own = knots_domain(&spline->knots[axis]),
                          other = knots_domain(&spline->knots[!axis]);
    double gap = 0, width = 0;
    for (int i = 0; i < (spline->knots[!axis].degree ? PROBES : 1); i++) {
        double at[3][2];
        struct point points[3];
        for (int k = 0; k < 3; k++) {
            at[k][axis] = own.low + (own.high - own.low) * k / 2;
            at[k][!axis] = other.low + (other.high - other.low) * i / (PROBES - 1);
            points[k] = spline_at(spline, at[k][0], at[k][1]).at;
        }
        gap = fmax(gap, point_distance(points[0], points[2]));
        width = fmax(width, point_distance(points[0], points[1]));
    }
    return gap < 1e-4 * width;
}
