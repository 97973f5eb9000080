#include "renderer/view/lights.h"

static struct vec3 place_in_view(const struct light *light, const struct mesh *mesh,
                                 const struct camera *camera) {
    if (isnan(light->position[0])) {
        struct vec3 direction = direction_of_triple(light->direction);
        return light->space == SPACE_WORLD ? camera_to_view(camera, direction) : direction;
    }
    if (light->space == SPACE_WORLD)
        return camera_to_view(camera, mesh_point_of(mesh, light->position));
    double offset[3];
    for (int i = 0; i < 3; i++)
        offset[i] = mesh->centre[i] + light->position[i];
    return add3(camera->eye, mesh_point_of(mesh, offset));
}

struct lights lights_place(const struct style *style, const struct mesh *mesh,
                           const struct camera *camera, double turn) {
    struct lights lights = {.count = style->light_count};
    for (int i = 0; i < lights.count; i++) {
        const struct light *light = &style->lights[i];
        lights.each[i] = (struct placed_light){
            turn3(place_in_view(light, mesh, camera), camera_to_view(camera, camera->vertical),
                  RADIANS(turn)),
            !isnan(light->position[0]),
            scale3((struct vec3){light->color.r, light->color.g, light->color.b},
                   (float)light->intensity),
        };
    }
    return lights;
}
