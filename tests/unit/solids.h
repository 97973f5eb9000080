/* Small meshes of known shape, and a task to prepare them in. */
#ifndef INKPOT_TESTS_UNIT_SOLIDS_H
#define INKPOT_TESTS_UNIT_SOLIDS_H

#include <stdlib.h>

#include "renderer/base/math/noise.h"
#include "renderer/prepare/prepare.h"
#include "tests/unit/unit.h"

/* Unwelded triangles, as an STL file has them. */
struct soup {
    struct task *task;
    LIST(struct vec3) corners;
};

static inline void soup_add(struct soup *soup, struct vec3 a, struct vec3 b, struct vec3 c) {
    LIST_ADD(soup->task, soup->corners, a);
    LIST_ADD(soup->task, soup->corners, b);
    LIST_ADD(soup->task, soup->corners, c);
}

static inline void soup_add_box(struct soup *soup, struct vec3 low, struct vec3 high) {
    static const int quads[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                    {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
    struct vec3 at[8];
    for (int i = 0; i < 8; i++)
        at[i] =
            (struct vec3){i & 1 ? high.x : low.x, i & 2 ? high.y : low.y, i & 4 ? high.z : low.z};
    for (int i = 0; i < 6; i++) {
        soup_add(soup, at[quads[i][0]], at[quads[i][1]], at[quads[i][2]]);
        soup_add(soup, at[quads[i][0]], at[quads[i][2]], at[quads[i][3]]);
    }
}

static inline struct vec3 turned_about_y(struct vec2 point, int step, int steps) {
    double angle = 2 * M_PI * (step % steps) / steps;
    return (struct vec3){point.x * sin(angle), point.y, point.x * cos(angle)};
}

/* A profile of (radius, height), from the bottom up. */
static inline void soup_add_turned(struct soup *soup, const struct vec2 *profile, int count,
                                   int sides) {
    for (int i = 0; i + 1 < count; i++)
        for (int side = 0; side < sides; side++) {
            struct vec3 a = turned_about_y(profile[i], side, sides),
                        b = turned_about_y(profile[i], side + 1, sides);
            struct vec3 c = turned_about_y(profile[i + 1], side + 1, sides),
                        d = turned_about_y(profile[i + 1], side, sides);
            soup_add(soup, a, b, c);
            soup_add(soup, a, c, d);
        }
}

static inline void soup_add_ball(struct soup *soup, int rings) {
    struct vec2 *profile = task_zeroed(soup->task, rings + 1, sizeof *profile);
    for (int i = 0; i <= rings; i++)
        profile[i] = (struct vec2){i % rings ? sin(M_PI * i / rings) : 0, -cos(M_PI * i / rings)};
    soup_add_turned(soup, profile, rings + 1, 2 * rings);
}

static inline struct vec3 random_point(uint32_t number, uint32_t seed) {
    return (struct vec3){random_at(number, 0, seed), random_at(number, 1, seed),
                         random_at(number, 2, seed)};
}

static inline void destroy_held_mesh(void *held) {
    mesh_destroy(*(struct mesh **)held);
}

/* The mesh lasts as long as the task. */
static inline const struct mesh *soup_prepare(const struct soup *soup, double crease_angle) {
    uint32_t count = soup->corners.count, *indices = task_alloc(soup->task, count, sizeof *indices);
    for (uint32_t i = 0; i < count; i++)
        indices[i] = i;
    struct model model = {.vertex_count = count,
                          .positions = (float *)soup->corners.items,
                          .triangle_count = count / 3,
                          .indices = indices};
    struct model_spec spec = {.transform.scale = {1, 1, 1}};
    struct scene scene = {&(struct scene_item){&model, &spec}, 1, .crease_angle = crease_angle};
    struct mesh **held = task_guard(soup->task, sizeof *held, destroy_held_mesh);
    return *held = mesh_prepare(soup->task, &scene);
}

static inline void run_test_body(struct task *task, void *context) {
    (*(void (**)(struct task *))context)(task);
}

static inline void run_in_task(void (*body)(struct task *task)) {
    struct limits limits = {.max_triangles = 10000000, .deadline = INFINITY};
    struct error error = {0};
    if (!task_run(run_test_body, &body, &limits, &error))
        fail_msg("%s", error.detail);
}

/* Defines a cmocka test whose body has a `task`. */
#define TASK_TEST(name)                         \
    static void name##_body(struct task *task); \
    static void name(void **state) {            \
        (void)state;                            \
        run_in_task(name##_body);               \
    }                                           \
    static void name##_body(struct task *task)

#endif
