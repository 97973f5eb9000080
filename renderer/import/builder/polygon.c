#include "renderer/import/builder/polygon.h"

#include "renderer/base/math/point.h"
#include "renderer/polygon/triangulate.h"

/* Below this sine an angle counts as straight: files give only a few digits. */
static const double collinear_sine = 1e-5;

/* A polygon laid flat, counter-clockwise, by dropping the axis nearest its normal. */
struct projection {
    const struct polygon *polygon;
    int x, y;
};

static struct point corner_from_first(const struct polygon *polygon, size_t corner) {
    const double *first = polygon->vertices[polygon->indices[0]].position;
    const double *at = polygon->vertices[polygon->indices[corner]].position;
    return (struct point){at[0] - first[0], at[1] - first[1], at[2] - first[2]};
}

static struct projection project(const struct polygon *polygon) {
    struct point sum = {0, 0, 0};
    for (size_t i = 1; i + 1 < polygon->count; i++)
        sum = point_add(
            sum, point_cross(corner_from_first(polygon, i), corner_from_first(polygon, i + 1)));
    const double normal[3] = {sum.x, sum.y, sum.z};
    int axis = fabs(normal[1]) > fabs(normal[0]);
    if (fabs(normal[2]) > fabs(normal[axis]))
        axis = 2;
    int x = (axis + (normal[axis] < 0 ? 2 : 1)) % 3;
    return (struct projection){polygon, x, 3 - axis - x};
}

static struct polygon_point flat_corner(const struct projection *flat, size_t corner) {
    const struct polygon *polygon = flat->polygon;
    const double *at = polygon->vertices[polygon->indices[corner % polygon->count]].position;
    return (struct polygon_point){at[flat->x], at[flat->y]};
}

/* Whether every corner turns left, and all of them together turn once. */
static bool is_convex(const struct projection *flat) {
    int turns = 0;
    for (size_t i = 0; i < flat->polygon->count; i++) {
        struct polygon_point a = flat_corner(flat, i), b = flat_corner(flat, i + 1),
                             c = flat_corner(flat, i + 2);
        struct point in = {b.x - a.x, b.y - a.y, 0}, out = {c.x - b.x, c.y - b.y, 0};
        if (!(point_cross(in, out).z > collinear_sine * point_length(in) * point_length(out)))
            return false;
        turns += in.y < 0 && out.y >= 0;
    }
    return turns == 1;
}

static bool emit(const struct polygon *polygon, uint32_t a, uint32_t b, uint32_t c) {
    const uint32_t *indices = polygon->indices;
    return polygon->emit(polygon->context, (uint32_t[]){indices[a], indices[b], indices[c]});
}

static bool emit_fan(const struct polygon *polygon) {
    for (uint32_t i = 1; i + 1 < polygon->count; i++)
        if (!emit(polygon, 0, i, i + 1))
            return false;
    return true;
}

/* Corners first to last, and back to the first. */
struct contour {
    size_t first, last;
    double area; /* twice it; positive if counter-clockwise */
};

/* From `start` until the polygon is at its first corner again, less any bridge from there. */
static struct contour contour_from(const struct projection *flat, size_t start, size_t *next) {
    const struct polygon *polygon = flat->polygon;
    const uint32_t *indices = polygon->indices;
    for (*next = start + 1; *next < polygon->count && indices[*next] != indices[0];)
        ++*next;
    struct contour contour = {start, *next - 1, 0};
    if (contour.last > start + 1 && indices[contour.last] == indices[start + 1])
        contour = (struct contour){start + 1, contour.last - 1, 0};
    struct polygon_point origin = flat_corner(flat, contour.first);
    for (size_t i = contour.first + 1; i < contour.last; i++) {
        struct polygon_point a = flat_corner(flat, i), b = flat_corner(flat, i + 1);
        contour.area += (a.x - origin.x) * (b.y - origin.y) - (a.y - origin.y) * (b.x - origin.x);
    }
    return contour;
}

/* Every contour but the largest is made to run against it. Returns the number of edges. */
static size_t list_edges(const struct projection *flat, struct polygon_edge *edges) {
    struct contour outline = {0};
    size_t count = 0;
    for (size_t at = 0; at < flat->polygon->count;) {
        struct contour contour = contour_from(flat, at, &at);
        outline = fabs(contour.area) > fabs(outline.area) ? contour : outline;
    }
    for (size_t at = 0; at < flat->polygon->count;) {
        struct contour contour = contour_from(flat, at, &at);
        bool reversed = contour.first != outline.first && contour.area * outline.area > 0;
        for (size_t i = contour.first; i <= contour.last; i++) {
            size_t next = i < contour.last ? i + 1 : contour.first;
            edges[count++] =
                reversed ? (struct polygon_edge){next, i} : (struct polygon_edge){i, next};
        }
    }
    return count;
}

static void emit_concave(struct task *task, void *context) {
    const struct projection *flat = context;
    const struct polygon *polygon = flat->polygon;
    size_t count = polygon->count;
    struct polygon_point *points = task_alloc(task, count, sizeof *points);
    struct polygon_edge *edges = task_alloc(task, count, sizeof *edges);
    for (size_t i = 0; i < count; i++)
        points[i] = flat_corner(flat, i);
    struct triangulation filled = triangulate(task, points, count, edges, list_edges(flat, edges));
    /* A twisted quadrilateral or a polygon with no area still joins its neighbours. */
    if (filled.count == 0 || (count == 4 && filled.count < 2)) {
        if (!emit_fan(polygon))
            task_fail(task);
        return;
    }
    for (size_t i = 0; i < 3 * filled.count; i += 3)
        if (!emit(polygon, filled.corners[i], filled.corners[i + 1], filled.corners[i + 2]))
            task_fail(task);
}

bool polygon_triangulate(const struct polygon *polygon, struct error *error) {
    struct projection flat = project(polygon);
    if (is_convex(&flat))
        return emit_fan(polygon);
    /* The parent process keeps the time. */
    return task_run(emit_concave, &flat, &(struct limits){.deadline = INFINITY}, error);
}
