/* The triangulator, against the areas of polygons. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include "renderer/polygon/triangulate.h"

#include <cmocka.h>

struct shape {
    struct task task;
    LIST(struct polygon_point) points;
    LIST(struct polygon_edge) edges;
    size_t triangles;
};

static int set_up(void **state) {
    static const struct limits limits = {.deadline = INFINITY};
    static struct shape shape;
    shape = (struct shape){.task.limits = &limits};
    pool_init(&shape.task.pool);
    *state = &shape;
    return 0;
}

static int tear_down(void **state) {
    pool_finish(&((struct shape *)*state)->task.pool);
    return 0;
}

/* Returns its signed area. */
static double add_contour(struct shape *shape, const struct polygon_point *points, size_t count) {
    uint32_t first = shape->points.count;
    double area = 0;
    for (size_t i = 0; i < count; i++) {
        size_t next = (i + 1) % count;
        LIST_ADD(&shape->task, shape->points, points[i]);
        LIST_ADD(&shape->task, shape->edges, (struct polygon_edge){first + i, first + next});
        area += (points[i].x * points[next].y - points[i].y * points[next].x) / 2;
    }
    return area;
}

static void add_box(struct shape *shape, double x0, double y0, double x1, double y1) {
    add_contour(shape, (struct polygon_point[]){{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}}, 4);
}

/* Corners lie between half the radius and all of it. A negative radius makes a hole. */
static double add_star(struct shape *shape, double x, double radius, size_t count,
                       unsigned short *seed) {
    struct polygon_point *points = task_alloc(&shape->task, count, sizeof *points);
    for (size_t i = 0; i < count; i++) {
        double angle = copysign(2 * M_PI, radius) * i / count;
        double reach = radius * (1 + erand48(seed)) / 2;
        points[i] = (struct polygon_point){x + reach * cos(angle), reach * sin(angle)};
    }
    return add_contour(shape, points, count);
}

/* The area that the triangles cover. Empties the shape. */
static double filled_area(struct shape *shape) {
    const struct polygon_point *points = shape->points.items;
    struct triangulation filled = triangulate(&shape->task, points, shape->points.count,
                                              shape->edges.items, shape->edges.count);
    double area = 0;
    for (size_t i = 0; i < 3 * filled.count; i += 3) {
        struct polygon_point a = points[filled.corners[i]], b = points[filled.corners[i + 1]],
                             c = points[filled.corners[i + 2]];
        area += fabs((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) / 2;
    }
    shape->triangles = filled.count;
    shape->points.count = shape->edges.count = 0;
    return area;
}

static void stars_with_holes_keep_their_area(void **state) {
    unsigned short seed[3] = {1, 2, 3};
    for (size_t trial = 0; trial < 300; trial++) {
        size_t outer = 12 + trial, inner = 3 + trial % 40;
        double area = add_star(*state, 0, 10, outer, seed);
        area += add_star(*state, -2, -1.9, inner, seed);
        area += add_star(*state, 2, -1.9, inner, seed);
        assert_float_equal(filled_area(*state), area, 1e-4);
        assert_int_equal(((struct shape *)*state)->triangles, outer + 2 * inner + 2);
    }
}

static void a_huge_concave_polygon_keeps_its_area(void **state) {
    double area = add_star(*state, 0, 1, 100000, (unsigned short[]){4, 5, 6});
    assert_float_equal(filled_area(*state), area, 1e-5);
}

/* Squares on a lattice share corners and sides, and some are doubled. */
static void touching_and_doubled_contours_fill_their_union(void **state) {
    unsigned short seed[3] = {7, 8, 9};
    for (int trial = 0; trial < 100; trial++) {
        int covered = 0;
        for (int y = 0; y < 6; y++)
            for (int x = 0; x < 6; x++) {
                int copies = nrand48(seed) % 3;
                covered += copies > 0;
                while (copies--)
                    add_box(*state, x, y, x + 1, y + 1);
            }
        assert_float_equal(filled_area(*state), covered, 1e-6);
    }
}

static void a_hole_may_touch_or_just_cross_its_outline(void **state) {
    for (int i = -1; i <= 1; i++) {
        add_box(*state, 0, 0, 10, 10);
        add_contour(*state, (struct polygon_point[]){{5, i * 1e-4}, {3, 4}, {7, 4}}, 3);
        assert_float_equal(filled_area(*state), 92, 2e-3);
    }
}

static void scribbles_stay_within_their_bounds(void **state) {
    unsigned short seed[3] = {3, 1, 4};
    for (int trial = 0; trial < 200; trial++) {
        struct polygon_point points[60];
        int size = trial % 2 ? 5 : 1000;
        for (int i = 0; i < 60; i++)
            points[i] = (struct polygon_point){nrand48(seed) % size, nrand48(seed) % size};
        add_contour(*state, points, 60);
        assert_true(filled_area(*state) <= (size - 1) * (size - 1));
    }
    add_box(*state, 0, 0, NAN, 1);
    assert_true(filled_area(*state) == 0);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(stars_with_holes_keep_their_area),
        TEST(a_huge_concave_polygon_keeps_its_area),
        TEST(touching_and_doubled_contours_fill_their_union),
        TEST(a_hole_may_touch_or_just_cross_its_outline),
        TEST(scribbles_stay_within_their_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
