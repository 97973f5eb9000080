#include "renderer/view/shadows/floor.h"

#include "renderer/base/math/lanes.h"

/* A shadow is at most this many times as long as its caster is high: a light 18° up. */
static const float LONGEST_SHADOW = 3;
/* A lamp is at least this many times as high as the model. */
static const float LOWEST_LAMP = 1.5f;

struct floor floor_under(struct task *task, const struct mesh *mesh, const struct mesh *other,
                         struct vec3 up) {
    struct floor floor = {up, INFINITY, -INFINITY};
    for (const struct mesh *each = mesh; each; each = each == other ? NULL : other) {
        for (uint32_t i = 0; i < each->vertex_count; i++) {
            floor.level = lesser(floor.level, dot3(up, each->positions[i]));
            floor.top = greater(floor.top, dot3(up, each->positions[i]));
        }
        task_spend(task, each->vertex_count);
    }
    return floor;
}

bool floor_is_seen(const struct floor *floor, const struct camera *camera) {
    return dot3(floor->up, camera_toward_eye(camera, scale3(floor->up, floor->level))) > 0.01f;
}

struct floor_light floor_light_of(const struct floor *floor, const struct lights *lights,
                                  const struct camera *camera) {
    if (lights->count == 0)
        return (struct floor_light){floor->up, 0};
    struct vec3 place = camera_from_view(camera, lights->each->place);
    struct vec3 aside = add_scaled3(place, floor->up, -dot3(floor->up, place));
    float least = greater(length3(aside) / LONGEST_SHADOW, 1e-3f);
    if (!lights->each->is_point)
        return (struct floor_light){
            add_scaled3(floor->up, aside, 1 / greater(dot3(floor->up, place), least)), 0};
    float height = greater(floor_height_of(floor, place),
                           greater(least, LOWEST_LAMP * (floor->top - floor->level)));
    return (struct floor_light){
        scale3(add_scaled3(aside, floor->up, floor->level + height), 1 / height), 1 / height};
}

/* How far the shadow reaches in each of eight directions. */
SIMD_CLONES static void reach_of_shadow(const struct floor *floor, struct floor_light light,
                                        const struct mesh *mesh, const struct vec3 ways[LANES],
                                        float reaches[LANES]) {
    lanes x, y, z, most = ALL_LANES(-INFINITY);
    for (int i = 0; i < LANES; i++)
        x[i] = ways[i].x, y[i] = ways[i].y, z[i] = ways[i].z;
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        float height = floor_height_of(floor, mesh->positions[i]);
        struct vec3 at = add_scaled3(mesh->positions[i], light.toward, -height);
        lanes reach = (x * at.x + y * at.y + z * at.z) * (1 / (1 - height * light.convergence));
        most = GREATER(reach, most);
    }
    *(lanes *)reaches = most;
}

void floor_shadow_corners(struct task *task, const struct floor *floor, struct floor_light light,
                          const struct camera *camera, const struct mesh *mesh, float margin,
                          struct vec3 corners[SHADOW_CORNERS]) {
    _Static_assert((int)SHADOW_CORNERS == (int)LANES, "one direction to a lane");
    const float turn = 2 * M_PI / SHADOW_CORNERS;
    struct vec3 ways[SHADOW_CORNERS];
    float reaches[SHADOW_CORNERS];
    for (int i = 0; i < SHADOW_CORNERS; i++)
        ways[i] = turn3(camera->right, floor->up, i * turn);
    reach_of_shadow(floor, light, mesh, ways, reaches);
    task_spend(task, mesh->vertex_count);
    for (int i = 0; i < SHADOW_CORNERS; i++) {
        float out = reaches[i] + margin, next = reaches[(i + 1) % SHADOW_CORNERS] + margin;
        corners[i] =
            add_scaled3(add_scaled3(scale3(floor->up, floor->level), ways[i], out),
                        cross3(floor->up, ways[i]), (next - out * cosf(turn)) / sinf(turn));
    }
}
