#include "renderer/polygon/delaunay.h"

#include <math.h>

#include "renderer/base/math/noise.h"

static uint32_t tail(const struct delaunay *mesh, uint32_t edge) {
    return mesh->edges[edge].origin;
}

static uint32_t head(const struct delaunay *mesh, uint32_t edge) {
    return mesh->edges[edge ^ 1].origin;
}

static uint32_t next(const struct delaunay *mesh, uint32_t edge) {
    return mesh->edges[edge].next;
}

/* The corner that faces an edge. */
static uint32_t apex(const struct delaunay *mesh, uint32_t edge) {
    return head(mesh, next(mesh, edge));
}

/* 1 if c is left of ab, -1 if right, 0 if on it. */
static int side(const struct delaunay *mesh, uint32_t a, uint32_t b, uint32_t c) {
    const struct delaunay_vertex *v = mesh->vertices;
    int64_t area = (int64_t)(v[b].x - v[a].x) * (v[c].y - v[a].y) -
                   (int64_t)(v[b].y - v[a].y) * (v[c].x - v[a].x);
    return (area > 0) - (area < 0);
}

static int64_t dot_at(const struct delaunay *mesh, uint32_t corner, uint32_t a, uint32_t b) {
    const struct delaunay_vertex *v = mesh->vertices;
    return (int64_t)(v[a].x - v[corner].x) * (v[b].x - v[corner].x) +
           (int64_t)(v[a].y - v[corner].y) * (v[b].y - v[corner].y);
}

/* The in-circle test. It says no where rounding leaves a doubt, so flips cannot go on for ever. */
static bool should_flip(const struct delaunay *mesh, uint32_t edge) {
    if (mesh->edges[edge].winding || next(mesh, edge) == NO_INDEX ||
        next(mesh, edge ^ 1) == NO_INDEX)
        return false;
    const uint32_t corners[3] = {tail(mesh, edge), head(mesh, edge), apex(mesh, edge)};
    const struct delaunay_vertex *far = &mesh->vertices[apex(mesh, edge ^ 1)];
    int64_t x[3], y[3];
    for (int i = 0; i < 3; i++) {
        x[i] = mesh->vertices[corners[i]].x - far->x;
        y[i] = mesh->vertices[corners[i]].y - far->y;
    }
    double determinant = 0, magnitude = 0;
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        double term = (double)(x[i] * x[i] + y[i] * y[i]) * (double)(x[j] * y[k] - y[j] * x[k]);
        determinant += term;
        magnitude += fabs(term);
    }
    return determinant > 1e-14 * magnitude;
}

static void link_triangle(struct delaunay *mesh, uint32_t a, uint32_t b, uint32_t c) {
    mesh->edges[a].next = b;
    mesh->edges[b].next = c;
    mesh->edges[c].next = a;
}

static uint32_t add_edge(struct delaunay *mesh, uint32_t from, uint32_t to) {
    uint32_t edge = mesh->edge_count;
    mesh->edges[mesh->edge_count++] = (struct half_edge){from, NO_INDEX, 0};
    mesh->edges[mesh->edge_count++] = (struct half_edge){to, NO_INDEX, 0};
    mesh->vertices[from].edge = edge;
    return edge;
}

/* Makes an edge the other diagonal of its quadrilateral, whose sides become suspects. */
static void flip(struct delaunay *mesh, uint32_t edge) {
    uint32_t twin = edge ^ 1;
    const uint32_t sides[4] = {next(mesh, edge), next(mesh, next(mesh, edge)), next(mesh, twin),
                               next(mesh, next(mesh, twin))};
    mesh->vertices[tail(mesh, edge)].edge = sides[2];
    mesh->vertices[tail(mesh, twin)].edge = sides[0];
    mesh->edges[edge].origin = tail(mesh, sides[3]);
    mesh->edges[twin].origin = tail(mesh, sides[1]);
    link_triangle(mesh, edge, sides[1], sides[2]);
    link_triangle(mesh, twin, sides[3], sides[0]);
    for (int i = 0; i < 4; i++)
        LIST_ADD(mesh->task, mesh->suspects, sides[i]);
    task_spend(mesh->task, 40);
}

static void restore_delaunay(struct delaunay *mesh) {
    while (mesh->suspects.count) {
        uint32_t edge = mesh->suspects.items[--mesh->suspects.count];
        if (should_flip(mesh, edge))
            flip(mesh, edge);
    }
}

void delaunay_init(struct delaunay *mesh, struct task *task, size_t most_points) {
    const int32_t size = 1 << GRID_BITS;
    *mesh = (struct delaunay){.task = task, .vertex_count = 3};
    mesh->vertices = task_alloc(task, most_points + 3, sizeof *mesh->vertices);
    mesh->edges = task_alloc(task, 6 * (most_points + 1), sizeof *mesh->edges);
    mesh->vertices[0] = (struct delaunay_vertex){-size, -size, 0};
    mesh->vertices[1] = (struct delaunay_vertex){5 * size, -size, 0};
    mesh->vertices[2] = (struct delaunay_vertex){-size, 5 * size, 0};
    for (uint32_t i = 0; i < 3; i++)
        add_edge(mesh, i, (i + 1) % 3);
    link_triangle(mesh, 0, 2, 4);
}

void delaunay_finish(struct delaunay *mesh) {
    pool_free(mesh->vertices);
    pool_free(mesh->edges);
    pool_free(mesh->suspects.items);
    pool_free(mesh->crossed.items);
    pool_free(mesh->pending.items);
}

/* An edge of the triangle that holds a vertex. The walk's random turns keep it out of circles. */
static uint32_t locate(struct delaunay *mesh, uint32_t vertex) {
    uint32_t edge = mesh->last_edge;
    for (int passed = 0; passed < 3; task_spend(mesh->task, 4)) {
        if (side(mesh, tail(mesh, edge), head(mesh, edge), vertex) >= 0) {
            edge = next(mesh, edge);
            passed++;
            continue;
        }
        edge = next(mesh, edge ^ 1);
        if (hash_numbers(mesh->walk_steps++, 0, 0) & 256)
            edge = next(mesh, edge);
        passed = 0;
    }
    return edge;
}

uint32_t delaunay_add_point(struct delaunay *mesh, int32_t x, int32_t y) {
    uint32_t vertex = mesh->vertex_count, sides[3], spokes[3];
    mesh->vertices[vertex] = (struct delaunay_vertex){x, y, 0};
    mesh->last_edge = locate(mesh, vertex);
    for (int i = 0; i < 3; i++) {
        sides[i] = i ? next(mesh, sides[i - 1]) : mesh->last_edge;
        const struct delaunay_vertex *corner = &mesh->vertices[tail(mesh, sides[i])];
        if (corner->x == x && corner->y == y)
            return tail(mesh, sides[i]);
    }
    mesh->vertex_count++;
    for (int i = 0; i < 3; i++)
        spokes[i] = add_edge(mesh, vertex, tail(mesh, sides[i]));
    for (int i = 0; i < 3; i++) {
        link_triangle(mesh, spokes[i], sides[i], spokes[(i + 1) % 3] ^ 1);
        LIST_ADD(mesh->task, mesh->suspects, sides[i]);
    }
    for (int i = 0; i < 3; i++)
        if (side(mesh, tail(mesh, sides[i]), head(mesh, sides[i]), vertex) == 0)
            flip(mesh, sides[i]);
    restore_delaunay(mesh);
    return vertex;
}

static void wind(struct delaunay *mesh, uint32_t edge, int32_t winding) {
    mesh->edges[edge].winding += winding;
    mesh->edges[edge ^ 1].winding -= winding;
    LIST_ADD(mesh->task, mesh->suspects, edge);
}

static void postpone(struct delaunay *mesh, uint32_t from, uint32_t to, int32_t winding) {
    if (from != to)
        LIST_ADD(mesh->task, mesh->pending, (struct delaunay_segment){from, to, winding});
}

/* The edge from `from` that runs towards `to`, or else whose triangle lies that way. */
static uint32_t edge_towards(struct delaunay *mesh, uint32_t from, uint32_t to) {
    for (uint32_t edge = mesh->vertices[from].edge;; edge = next(mesh, edge ^ 1)) {
        int turn = side(mesh, from, head(mesh, edge), to);
        if (turn == 0 ? dot_at(mesh, from, head(mesh, edge), to) > 0
                      : turn > 0 && side(mesh, from, apex(mesh, edge), to) < 0)
            return edge;
        task_spend(mesh->task, 4);
    }
}

static double cosine_at(const struct delaunay *mesh, uint32_t corner, uint32_t a, uint32_t b) {
    return (double)dot_at(mesh, corner, a, b) /
           sqrt((double)dot_at(mesh, corner, a, a) * (double)dot_at(mesh, corner, b, b));
}

/*
 * A segment and a constraint cross as the diagonals of a quadrilateral. One is bent through the
 * widest corner. That is at least a right angle, so both pieces are shorter and bending must end.
 */
static void bend(struct delaunay *mesh, struct delaunay_segment segment, uint32_t edge) {
    const uint32_t corners[4] = {segment.from, tail(mesh, edge), segment.to, head(mesh, edge)};
    int widest = 0;
    double least = INFINITY;
    for (int i = 0; i < 4; i++) {
        double cosine = cosine_at(mesh, corners[i], corners[(i + 1) % 4], corners[(i + 3) % 4]);
        widest = cosine < least ? i : widest;
        least = fmin(least, cosine);
    }
    struct delaunay_segment bent = segment;
    if (widest % 2 == 0) {
        bent = (struct delaunay_segment){corners[1], corners[3], mesh->edges[edge].winding};
        wind(mesh, edge, -bent.winding);
        postpone(mesh, segment.from, segment.to, segment.winding);
    }
    postpone(mesh, bent.from, corners[widest], bent.winding);
    postpone(mesh, corners[widest], bent.to, bent.winding);
}

/* Flips the crossed edges until none crosses from-to. One of them can always be flipped. */
static void clear_way(struct delaunay *mesh, uint32_t from, uint32_t to) {
    while (mesh->crossed.count) {
        size_t left = 0;
        for (size_t i = 0; i < mesh->crossed.count; i++) {
            uint32_t edge = mesh->crossed.items[i], a = apex(mesh, edge), b = apex(mesh, edge ^ 1);
            bool convex =
                side(mesh, a, b, tail(mesh, edge)) * side(mesh, a, b, head(mesh, edge)) < 0;
            if (convex)
                flip(mesh, edge);
            if (!convex || side(mesh, from, to, a) * side(mesh, from, to, b) < 0)
                mesh->crossed.items[left++] = edge;
            else
                LIST_ADD(mesh->task, mesh->suspects, edge);
        }
        task_spend(mesh->task, 8 * mesh->crossed.count);
        mesh->crossed.count = left;
    }
}

/* Inserts a segment as far as the first vertex on it, and postpones the rest. */
static void advance(struct delaunay *mesh, struct delaunay_segment segment) {
    uint32_t from = segment.from, to = segment.to;
    uint32_t edge = edge_towards(mesh, from, to), reached = head(mesh, edge);
    mesh->crossed.count = 0;
    for (edge = next(mesh, edge); side(mesh, from, to, reached) != 0;) {
        if (mesh->edges[edge].winding) {
            bend(mesh, segment, edge);
            return;
        }
        LIST_ADD(mesh->task, mesh->crossed, edge);
        reached = apex(mesh, edge ^ 1);
        edge = next(mesh, edge ^ 1);
        if (side(mesh, from, to, reached) < 0)
            edge = next(mesh, edge);
        task_spend(mesh->task, 8);
    }
    clear_way(mesh, from, reached);
    wind(mesh, edge_towards(mesh, from, reached), segment.winding);
    postpone(mesh, reached, to, segment.winding);
}

void delaunay_add_segment(struct delaunay *mesh, uint32_t from, uint32_t to) {
    postpone(mesh, from, to, 1);
    while (mesh->pending.count)
        advance(mesh, mesh->pending.items[--mesh->pending.count]);
    restore_delaunay(mesh);
}
