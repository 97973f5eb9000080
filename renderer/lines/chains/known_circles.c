#include "renderer/lines/chains/known_circles.h"

/* In pixels: a circle that is squashed by less is still one, and a smaller one is a dot. */
static const float MOST_SQUASH = 0.01f, SMALLEST_RADIUS = 0.2f;

static void add_if_round(struct task *task, const struct camera *camera,
                         const struct exact_circle *exact, double deviation, double bulge,
                         uint32_t instance, circle_list *circles) {
    struct vec3 at;
    point_store(exact->centre, &at.x);
    struct clip_point middle = camera_clip_point(camera, at);
    struct vec3 centre = on_screen(middle);
    float scale = camera->scale / middle.w, radius = exact->radius * scale;
    double sine = point_length(point_cross(exact->axis, point_load(&camera->back.x)));
    /* In perspective a tilt also shifts the rim sideways. */
    if (radius > SMALLEST_RADIUS &&
        radius * sine * (camera->perspective ? 1 : sine) < MOST_SQUASH &&
        fabsf(centre.x - camera->width / 2.0f) < radius + camera->width &&
        fabsf(centre.y - camera->height / 2.0f) < radius + camera->height)
        LIST_ADD(task, *circles,
                 (struct circle){
                     {centre.x, centre.y}, radius, deviation * scale, bulge * scale, instance});
}

static void add_cut(struct task *task, const struct camera *camera, const struct exact_shape *shape,
                    struct point on_plane, struct point normal, uint32_t instance,
                    circle_list *circles) {
    struct exact_circle cuts[2];
    for (int i = exact_shape_cut(shape, on_plane, normal, cuts); i-- > 0;)
        add_if_round(task, camera, &cuts[i], 2 * shape->deviation, 2 * shape->deviation, instance,
                     circles);
}

/* Without perspective, the outline of a sphere or a torus is its cut through the middle. */
static void add_shape(struct task *task, const struct visible_set *visible, uint32_t number,
                      const struct exact_shape *shape, circle_list *circles) {
    const struct mesh *mesh = visible->mesh;
    const struct instance *instance = &mesh->instances[number];
    const struct camera *camera = visible->camera;
    if (shape->kind == EXACT_CIRCLE)
        add_if_round(task, camera,
                     &(struct exact_circle){shape->origin, shape->axis, shape->radius},
                     shape->deviation, 0, number, circles);
    if (shape->kind <= EXACT_CIRCLE)
        return;
    if (!camera->perspective && shape->kind != EXACT_CONE)
        add_cut(task, camera, shape, shape->origin, point_load(&camera->back.x), number, circles);
    for (uint32_t rank = instance->groups.count; rank-- > 0;) {
        const struct group *cap = instance_group(mesh, instance, rank);
        if (!cap->is_cap)
            break;
        if (cap->count)
            add_cut(task, camera, shape,
                    point_load(&mesh->positions[mesh->indices[3 * cap->first]].x),
                    point_load(&mesh->planes[cap->first].normal.x), number, circles);
    }
}

circle_list known_circles(struct task *task, const struct visible_set *visible) {
    const struct mesh *mesh = visible->mesh;
    circle_list circles = {0};
    for (uint32_t i = 0; i < mesh->instance_count; i++)
        for (uint32_t k = 0; k < mesh->instances[i].exact.count; k++, task_spend(task, 50))
            add_shape(task, visible, i, &mesh->exact[mesh->instances[i].exact.first + k], &circles);
    return circles;
}
