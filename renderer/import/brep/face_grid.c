#include "renderer/import/brep/face_grid.h"

enum { FEWEST_ISOLINES = 5, MOST_ISOLINES = 24 };

/* In segments: how far inner points keep from the outline, and the width of a straight direction.
 */
static const double CLEARANCE = 0.4, STRAIGHT_WIDTH = 0.1;

struct grid {
    const struct outline *outline;
    struct spacing spacings[2];
    struct face_points laid;
};

/* Raises `needs`, by step, to what this isoline needs. */
static void measure_isoline(const struct grid *grid, int axis, double level, double *needs) {
    const struct spacing *spacing = &grid->spacings[axis];
    const double low = spacing->parameters[0], high = spacing->parameters[spacing->count - 1],
                 inset = 1e-6 * (high - low);
    struct point last = {0}, last_tangent = {0}, last_normal = {0};
    double uv[2];
    uv[!axis] = level;
    for (uint32_t i = 0; i < spacing->count; i++) {
        uv[axis] = fmin(fmax(spacing->parameters[i], low + inset), high - inset);
        struct jet jet = surface_at(&grid->outline->surface, uv);
        struct point tangent = point_unit(jet.along[axis]), normal = jet_normal(&jet);
        double turn =
            fmax(angle_between(last_tangent, tangent), angle_between(last_normal, normal));
        if (i > 0)
            needs[i] = fmax(
                needs[i], segments_for(&grid->outline->limits, point_distance(last, jet.at), turn));
        last = jet.at;
        last_tangent = tangent;
        last_normal = normal;
    }
    task_spend(grid->outline->task, 100 * spacing->count);
}

static uint32_t count_isolines(const struct grid *grid, int axis) {
    uint32_t samples = grid->spacings[!axis].count;
    if (surface_is_straight(&grid->outline->surface, !axis))
        return 2;
    return samples / 3 < FEWEST_ISOLINES ? FEWEST_ISOLINES
           : samples / 3 > MOST_ISOLINES ? MOST_ISOLINES
                                         : samples / 3;
}

/* The isolines keep off the very sides, where a pole has no direction. */
static void measure_direction(struct grid *grid, int axis) {
    struct spacing *spacing = &grid->spacings[axis];
    const struct spacing *other = &grid->spacings[!axis];
    const double low = other->parameters[0], width = other->parameters[other->count - 1] - low;
    uint32_t lines =
        surface_is_straight(&grid->outline->surface, axis) ? 0 : count_isolines(grid, axis);
    for (uint32_t i = 0; i < lines; i++)
        measure_isoline(grid, axis, low + width * (0.01 + 0.98 * i / (lines - 1)),
                        spacing->segments);
    for (uint32_t i = 1; i < spacing->count; i++)
        spacing->segments[i] += spacing->segments[i - 1];
    /* An even share keeps the map from flattening any stretch. */
    const double total = spacing_total(spacing), even = fmax(STRAIGHT_WIDTH, total / 8);
    const double scale =
        (total > 1 ? whole_segments(total) : fmax(total, STRAIGHT_WIDTH)) / (total + even);
    const double *at = spacing->parameters;
    for (uint32_t i = 1; i < spacing->count; i++)
        spacing->segments[i] = scale * (spacing->segments[i] +
                                        even * (at[i] - at[0]) / (at[spacing->count - 1] - at[0]));
}

static struct interval outline_range(const struct outline *outline, int axis) {
    struct interval range = {INFINITY, -INFINITY};
    for (const struct outline_loop *loop = outline->loops.items; loop != LIST_END(outline->loops);
         loop++)
        for (size_t i = 0; i < loop->points.count; i++) {
            range.low = fmin(range.low, loop->points.items[i].uv[axis]);
            range.high = fmax(range.high, loop->points.items[i].uv[axis]);
        }
    return range;
}

static struct polygon_point flatten(const struct grid *grid, const double uv[2]) {
    if (!grid->spacings[0].count)
        return (struct polygon_point){uv[0], uv[1]};
    return (struct polygon_point){spacing_segments_at(&grid->spacings[0], uv[0]),
                                  spacing_segments_at(&grid->spacings[1], uv[1])};
}

static void add_point(struct grid *grid, struct outline_point point, struct polygon_point flat) {
    LIST_ADD(grid->outline->task, grid->laid.points, point);
    LIST_ADD(grid->outline->task, grid->laid.flat, flat);
}

static struct outline_point unflatten(const struct grid *grid, struct polygon_point flat,
                                      struct point at) {
    return (struct outline_point){{spacing_parameter_at(&grid->spacings[0], flat.x),
                                   spacing_parameter_at(&grid->spacings[1], flat.y)},
                                  at};
}

/* A pole is repeated for each triangle that meets there, as an apex has a normal for each. */
static void add_along_pole(struct grid *grid, struct point pole, struct polygon_point from,
                           struct polygon_point to) {
    double count = whole_segments(2 * fmax(fabs(to.x - from.x), fabs(to.y - from.y)));
    for (uint32_t i = 1; i < count; i++, task_spend(grid->outline->task, 50)) {
        struct polygon_point flat = {from.x + (to.x - from.x) * i / count,
                                     from.y + (to.y - from.y) * i / count};
        add_point(grid, unflatten(grid, flat, pole), flat);
    }
}

static void add_loop(struct grid *grid, const struct outline_loop *loop) {
    struct face_points *laid = &grid->laid;
    const uint32_t first = laid->points.count;
    for (size_t i = 0; i < loop->points.count; i++) {
        const struct outline_point *point = &loop->points.items[i],
                                   *next = &loop->points.items[(i + 1) % loop->points.count];
        add_point(grid, *point, flatten(grid, point->uv));
        if (grid->spacings[0].count && points_coincide(point->at, next->at))
            add_along_pole(grid, point->at, flatten(grid, point->uv), flatten(grid, next->uv));
    }
    for (uint32_t i = first; i < laid->points.count; i++)
        LIST_ADD(grid->outline->task, laid->edges,
                 (struct polygon_edge){i, i + 1 < laid->points.count ? i + 1 : first});
}

struct grid_node {
    bool crossed; /* the outline crosses its row an odd number of times just before it */
    bool too_near;
};

struct lattice {
    uint32_t columns, rows; /* of nodes, with those on the sides */
    struct grid_node *nodes;
};

static uint32_t node_from(double at, uint32_t count) {
    return fmin(fmax(ceil(at), 0), count - 1);
}

static double distance_to_segment(double x, double y, struct polygon_point a,
                                  struct polygon_point b) {
    double dx = b.x - a.x, dy = b.y - a.y;
    double share = fmin(fmax(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy), 0), 1);
    return hypot(a.x + share * dx - x, a.y + share * dy - y);
}

static void mark_segment(struct task *task, const struct lattice *lattice, struct polygon_point a,
                         struct polygon_point b) {
    for (uint32_t y = node_from(fmin(a.y, b.y) - CLEARANCE, lattice->rows);
         y < lattice->rows && y <= fmax(a.y, b.y) + CLEARANCE; y++) {
        struct grid_node *row = &lattice->nodes[(size_t)y * lattice->columns];
        if ((a.y > y) != (b.y > y))
            row[node_from(a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y), lattice->columns)].crossed ^=
                true;
        for (uint32_t x = node_from(fmin(a.x, b.x) - CLEARANCE, lattice->columns);
             x < lattice->columns && x <= fmax(a.x, b.x) + CLEARANCE; x++, task_spend(task, 10))
            row[x].too_near |= distance_to_segment(x, y, a, b) < CLEARANCE;
    }
}

static void add_inner_points(struct grid *grid) {
    struct task *task = grid->outline->task;
    const struct surface *surface = &grid->outline->surface;
    double columns = round(spacing_total(&grid->spacings[0])) + 1,
           rows = round(spacing_total(&grid->spacings[1])) + 1;
    if (!(columns > 2 && rows > 2))
        return;
    task_check_triangles(task, fmin(columns * rows, 0x1p62));
    const struct lattice lattice = {columns, rows,
                                    task_zeroed(task, columns * rows, sizeof(struct grid_node))};
    for (size_t i = 0; i < grid->laid.edges.count; i++)
        mark_segment(task, &lattice, grid->laid.flat.items[i],
                     grid->laid.flat.items[grid->laid.edges.items[i].to]);
    for (uint32_t y = 1; y + 1 < lattice.rows; y++) {
        bool inside = false;
        for (uint32_t x = 0; x + 1 < lattice.columns; x++, task_spend(task, 50)) {
            const struct grid_node *node = &lattice.nodes[(size_t)y * lattice.columns + x];
            inside ^= node->crossed;
            if (!inside || node->too_near)
                continue;
            struct outline_point point =
                unflatten(grid, (struct polygon_point){x, y}, (struct point){0});
            struct jet jet = surface_at(surface, point.uv);
            point.at = offset_position(surface, &jet);
            add_point(grid, point, (struct polygon_point){x, y});
        }
    }
}

struct face_points face_points_lay_out(const struct outline *outline) {
    struct grid grid = {.outline = outline};
    const struct interval ranges[2] = {outline_range(outline, 0), outline_range(outline, 1)};
    bool is_curved = outline->surface.kind != SURFACE_PLANE && ranges[0].low < ranges[0].high &&
                     ranges[1].low < ranges[1].high;
    for (int axis = 0; is_curved && axis < 2; axis++)
        grid.spacings[axis] =
            spacing_sample_surface(outline->task, &outline->surface, axis, ranges[axis]);
    for (int axis = 0; is_curved && axis < 2; axis++)
        measure_direction(&grid, axis);
    for (size_t i = 0; i < outline->loops.count; i++)
        add_loop(&grid, &outline->loops.items[i]);
    if (is_curved)
        add_inner_points(&grid);
    return grid.laid;
}
