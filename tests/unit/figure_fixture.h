/* Scenes of boxes and turned parts, for the tests of sections and exploded views. */
#ifndef INKPOT_TESTS_FIGURE_FIXTURE_H
#define INKPOT_TESTS_FIGURE_FIXTURE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/math/bounds.h"
#include "renderer/figure/parts/parts.h"
#include "renderer/prepare/prepare.h"

#include <cmocka.h>

enum { SIDES = 24 };

/* No two triangles share a vertex. */
struct fixture {
    struct task task;
    struct error error;
    struct warnings warnings;
    LIST(float) positions;
    LIST(uint32_t) indices, triangle_parts;
    LIST(struct part) parts;
    struct model model;
    struct model_spec spec;
    struct scene_item item;
    struct scene scene;
    struct part_table table;
    struct mesh *mesh;
};

static inline int set_up(void **state) {
    static const struct limits limits = {.deadline = INFINITY, .max_triangles = 10000000};
    static struct fixture f;
    f = (struct fixture){.task = {.limits = &limits, .error = &f.error},
                         .spec.transform.scale = {1, 1, 1}};
    pool_init(&f.task.pool);
    *state = &f;
    return 0;
}

static inline int tear_down(void **state) {
    struct fixture *f = *state;
    mesh_destroy(f->mesh);
    pool_finish(&f->task.pool);
    return 0;
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

static inline void start_again(void **state) {
    tear_down(state);
    set_up(state);
}

static inline uint32_t add_part(struct fixture *f, const char *name) {
    struct part part = {0};
    snprintf(part.name, sizeof part.name, "%s", name);
    LIST_ADD(&f->task, f->parts, part);
    return f->parts.count - 1;
}

static inline void add_quad(struct fixture *f, const struct point corners[4]) {
    for (int i = 0; i < 6; i++) {
        LIST_ADD(&f->task, f->indices, f->positions.count / 3);
        for (int axis = 0; axis < 3; axis++)
            LIST_ADD(&f->task, f->positions, point_component(corners["012023"[i] - '0'], axis));
        if (i % 3 == 0)
            LIST_ADD(&f->task, f->triangle_parts, f->parts.count - 1);
    }
}

static inline void add_box(struct fixture *f, struct point low, struct point high) {
    for (int face = 0; face < 6; face++) {
        struct point corners[4];
        for (int i = 0; i < 4; i++) {
            int bits = "046213750154267302314576"[4 * face + i] - '0';
            corners[i] = (struct point){bits & 1 ? high.x : low.x, bits & 2 ? high.y : low.y,
                                        bits & 4 ? high.z : low.z};
        }
        add_quad(f, corners);
    }
}

/* Turns a counter-clockwise profile of (radius, y) about the y axis. */
static inline void add_turned(struct fixture *f, const double (*profile)[2], int count) {
    for (int i = 0; i < count * SIDES; i++) {
        struct point corners[4];
        for (int k = 0; k < 4; k++) {
            const double *at = profile[(i / SIDES + (k == 1 || k == 2)) % count];
            double angle = 2 * M_PI * ((i + k / 2) % SIDES) / SIDES;
            corners[k] = (struct point){at[0] * cos(angle), at[1], at[0] * sin(angle)};
        }
        add_quad(f, corners);
    }
}

static inline void add_ring(struct fixture *f, double inner, double outer, double y0, double y1) {
    add_turned(f, (const double[][2]){{inner, y0}, {outer, y0}, {outer, y1}, {inner, y1}}, 4);
}

static inline void finish_scene(struct fixture *f) {
    f->model.vertex_count = f->indices.count;
    f->model.positions = f->positions.items;
    f->model.triangle_count = f->triangle_parts.count;
    f->model.indices = f->indices.items;
    f->model.triangle_parts = f->triangle_parts.items;
    f->model.part_count = f->parts.count;
    f->model.parts = f->parts.items;
    f->item = (struct scene_item){&f->model, &f->spec};
    f->scene = (struct scene){.items = &f->item, .count = 1, .crease_angle = NAN};
    f->table = part_table_create(&f->task, &f->scene, NULL);
}

static inline const struct mesh *prepared(struct fixture *f) {
    return f->mesh ? f->mesh : (f->mesh = mesh_prepare(&f->task, &f->scene));
}

static inline void face_corners(const struct mesh *mesh, uint32_t face, struct point corners[3]) {
    for (int i = 0; i < 3; i++)
        corners[i] = mesh_to_scene(mesh, mesh->positions[mesh->indices[3 * face + i]]);
}

static inline struct point random_direction(unsigned short *seed) {
    double xyz[3];
    for (int i = 0; i < 3; i++)
        xyz[i] = erand48(seed) - 0.5;
    return point_unit(point_of(xyz));
}

#endif
