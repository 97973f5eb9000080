/* Constrained Delaunay triangulation by gift wrapping: quadratic, which suits a few thousand edges.
 */
#include "renderer/builtins/gearbox/triangulate.h"

#include <math.h>
#include <stdbool.h>

/* Twice the area of abc: positive if c is left of ab, and zero if only rounding says otherwise. */
static double left_of(const struct border_point *a, const struct border_point *b,
                      const struct border_point *c) {
    double area = (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
    return fabs(area) > 1e-9 ? area : 0;
}

static bool crosses(const struct border_edge *edge, const struct border_point *a,
                    const struct border_point *b) {
    return left_of(a, b, &edge->from) * left_of(a, b, &edge->to) < 0 &&
           left_of(&edge->from, &edge->to, a) * left_of(&edge->from, &edge->to, b) < 0;
}

static bool in_sight(const struct border_edge *edges, size_t count, const struct border_edge *base,
                     const struct border_point *apex) {
    double left = fmin(fmin(base->from.x, base->to.x), apex->x);
    double right = fmax(fmax(base->from.x, base->to.x), apex->x);
    for (const struct border_edge *edge = edges; edge < edges + count; edge++) {
        if ((edge->from.x < left && edge->to.x < left) ||
            (edge->from.x > right && edge->to.x > right))
            continue;
        if (crosses(edge, &base->from, apex) || crosses(edge, &base->to, apex))
            return false;
    }
    return true;
}

/* The cotangent of the angle at c: the less it is, the smaller the circle through a, b and c. */
static double narrowness(const struct border_point *a, const struct border_point *b,
                         const struct border_point *c) {
    double area = left_of(a, b, c);
    return area > 0 ? ((a->x - c->x) * (b->x - c->x) + (a->y - c->y) * (b->y - c->y)) / area
                    : INFINITY;
}

/* The point with the widest angle over `base`; if asked, only among those in sight of its ends. */
static const struct border_point *widest(const struct border_edge *edges, size_t count,
                                         const struct border_edge *base, bool in_sight_only) {
    const struct border_point *apex = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        double value = narrowness(&base->from, &base->to, &edges[i].from);
        if (value < least && (!in_sight_only || in_sight(edges, count, base, &edges[i].from))) {
            least = value;
            apex = &edges[i].from;
        }
    }
    return apex;
}

/* Testing sight is the costly part, and the widest of all nearly always passes. */
static const struct border_point *find_apex(const struct border_edge *edges, size_t count,
                                            const struct border_edge *base) {
    const struct border_point *apex = widest(edges, count, base, false);
    return apex && in_sight(edges, count, base, apex) ? apex : widest(edges, count, base, true);
}

/* A new triangle's side either uses up a border edge or, reversed, becomes one. */
static size_t pass_side(struct border_edge *edges, size_t count, struct border_point from,
                        struct border_point to) {
    for (size_t i = 0; i < count; i++) {
        if (edges[i].from.vertex == from.vertex && edges[i].to.vertex == to.vertex) {
            edges[i] = edges[count - 1];
            return count - 1;
        }
    }
    edges[count] = (struct border_edge){to, from};
    return count + 1;
}

size_t triangulate_step(struct border_edge *edges, size_t count, uint32_t triangle[3]) {
    struct border_edge base = edges[--count];
    const struct border_point *found = find_apex(edges, count, &base);
    struct border_point apex = found ? *found : base.from;
    triangle[0] = base.from.vertex;
    triangle[1] = base.to.vertex;
    triangle[2] = apex.vertex;
    if (!found)
        return 0;
    count = pass_side(edges, count, base.to, apex);
    return pass_side(edges, count, apex, base.from);
}
