#include "renderer/import/polygon.h"

#include <math.h>
#include <stdlib.h>

enum { CORNERS_ON_STACK = 32 };

/* Below this sine an angle counts as straight: files give only a few digits. */
static const double collinear_sine = 1e-5;

struct corner {
    double x, y;
    uint32_t vertex;
    bool convex;
    struct corner *prev, *next;
    struct corner *next_reflex; /* not convex at first: only these can lie inside an ear */
};

/* Lays the polygon flat, counter-clockwise, by dropping the axis nearest its normal. */
static void project(const struct polygon *polygon, struct corner *corners) {
    const struct builder_vertex *all = polygon->vertices;
    const uint32_t *vertices = polygon->indices;
    size_t count = polygon->count;
    const double *origin = all[vertices[0]].position;
    double normal[3] = {0};
    for (size_t i = 1; i + 1 < count; i++) {
        const double *a = all[vertices[i]].position, *b = all[vertices[i + 1]].position;
        for (int k = 0; k < 3; k++) {
            int u = (k + 1) % 3, v = (k + 2) % 3;
            normal[k] +=
                (a[u] - origin[u]) * (b[v] - origin[v]) - (a[v] - origin[v]) * (b[u] - origin[u]);
        }
    }
    int axis = fabs(normal[1]) > fabs(normal[0]);
    if (fabs(normal[2]) > fabs(normal[axis]))
        axis = 2;
    int x = (axis + (normal[axis] < 0 ? 2 : 1)) % 3, y = 3 - axis - x;
    for (size_t i = 0; i < count; i++) {
        const double *position = all[vertices[i]].position;
        corners[i] = (struct corner){.x = position[x] - origin[x],
                                     .y = position[y] - origin[y],
                                     .vertex = vertices[i],
                                     .prev = &corners[i ? i - 1 : count - 1],
                                     .next = &corners[i + 1 < count ? i + 1 : 0]};
    }
}

/* 1 if the path a, b, c turns left, -1 if right, 0 if it runs straight. */
static int orientation(const struct corner *a, const struct corner *b, const struct corner *c) {
    double ux = b->x - a->x, uy = b->y - a->y, vx = c->x - b->x, vy = c->y - b->y;
    double cross = ux * vy - uy * vx;
    if (cross * cross <=
        collinear_sine * collinear_sine * (ux * ux + uy * uy) * (vx * vx + vy * vy))
        return 0;
    return cross > 0 ? 1 : -1;
}

static void classify(struct corner *corner) {
    corner->convex = orientation(corner->prev, corner, corner->next) > 0;
}

static bool coincident(const struct corner *a, const struct corner *b) {
    return a->x == b->x && a->y == b->y;
}

/* A corner on the diagonal also rules an ear out: clipping it would leave a T-junction. */
static bool is_ear(const struct corner *tip, const struct corner *reflex_list) {
    const struct corner *a = tip->prev, *c = tip->next;
    if (!tip->convex)
        return false;
    for (const struct corner *reflex = reflex_list; reflex; reflex = reflex->next_reflex)
        if (!reflex->convex && orientation(c, a, reflex) >= 0 && orientation(a, tip, reflex) >= 0 &&
            orientation(tip, c, reflex) >= 0 && !coincident(reflex, a) &&
            !coincident(reflex, tip) && !coincident(reflex, c))
            return false;
    return true;
}

static bool clip_ears(const struct polygon *polygon, struct corner *corners) {
    size_t count = polygon->count;
    struct corner *reflex_list = NULL, *tip = &corners[1];
    for (size_t i = 0; i < count; i++) {
        classify(&corners[i]);
        if (!corners[i].convex) {
            corners[i].next_reflex = reflex_list;
            reflex_list = &corners[i];
        }
    }
    for (size_t left = count, tried = 0; left >= 3;) {
        /* A polygon that crosses itself may have no ear: then any convex corner, then any. */
        bool forced = left == 3 || tried >= 2 * left || (tried >= left && tip->convex);
        if (!forced && !coincident(tip, tip->next) && !is_ear(tip, reflex_list)) {
            tip = tip->next;
            tried++;
            continue;
        }
        struct corner *a = tip->prev, *c = tip->next;
        if (!polygon->emit(polygon->context, (uint32_t[]){a->vertex, tip->vertex, c->vertex}))
            return false;
        tip->convex = true; /* clipped, so is_ear must skip it */
        a->next = c;
        c->prev = a;
        classify(a);
        classify(c);
        /* Skipping a corner gives fewer slivers than a fan. */
        tip = c->next;
        left--;
        tried = 0;
    }
    return true;
}

bool polygon_triangulate(const struct polygon *polygon, struct error *error) {
    size_t count = polygon->count;
    struct corner few[CORNERS_ON_STACK];
    struct corner *corners = count <= CORNERS_ON_STACK ? few : calloc(count, sizeof *corners);
    if (!corners)
        return error_no_memory(error);
    project(polygon, corners);
    bool added = clip_ears(polygon, corners);
    if (corners != few)
        free(corners);
    return added;
}
