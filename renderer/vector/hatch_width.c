#include "renderer/vector/hatch_width.h"

#include "renderer/view/tone.h"

static struct vec3 blend(const struct vec3 *values, const uint32_t *at, struct vec3 weights) {
    return add_scaled3(add_scaled3(scale3(values[at[0]], weights.x), values[at[1]], weights.y),
                       values[at[2]], weights.z);
}

static SurfacePoint point_at(const struct hatch_face *face, struct vec3 weights) {
    const struct mesh *mesh = face->request->visible->mesh;
    const struct camera *camera = face->request->visible->camera;
    struct vec3 position = blend(mesh->positions, face->vertices, weights);
    struct vec3 normal = unit3(blend(mesh->filtered_normals, face->vertices, weights));
    return (SurfacePoint){camera_to_view(camera, position),
                          camera_to_view(camera, scale3(normal, face->side)),
                          camera_to_view(camera, camera_toward_eye(camera, position))};
}

static void set_coordinate(struct hatch_face *face) {
    const struct mesh *mesh = face->request->visible->mesh;
    struct vec3 axis = face->hatching.axes[face->layer];
    bool by_uv = hatching_is_by_uv(&face->request->style->hatch, face->material);
    if (!by_uv)
        axis = stripe_axis(axis, point_at(face, (struct vec3){1 / 3.f, 1 / 3.f, 1 / 3.f}).n);
    struct vec3 in_mesh = camera_from_view(face->request->visible->camera, axis);
    float values[3];
    for (int i = 0; i < 3; i++) {
        uint32_t vertex = face->vertices[i];
        values[i] = !by_uv      ? dot3(in_mesh, mesh->positions[vertex])
                    : mesh->uvs ? dot2((struct vec2){axis.x, axis.y}, mesh->uvs[vertex])
                                : 0;
    }
    face->values = (struct vec3){values[0], values[1], values[2]};
    face->axis = by_uv ? (struct vec3){0} : axis;
}

/* The rows are the inverse of the corners' (x, y, w): Olano and Greer, 1997. */
bool hatch_face_set(struct hatch_face *face, uint32_t number) {
    const struct visible_set *visible = face->request->visible;
    face->number = number;
    face->vertices = &visible->mesh->indices[3 * (size_t)number];
    struct clip_point corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] =
            camera_clip_point(visible->camera, visible->mesh->positions[face->vertices[i]]);
    face->w = (struct vec3){corners[0].w, corners[1].w, corners[2].w};
    double determinant = 0;
    for (int i = 0; i < 3; i++) {
        struct clip_point a = corners[(i + 1) % 3], b = corners[(i + 2) % 3];
        face->rows[i][0] = (double)a.y * b.w - (double)a.w * b.y;
        face->rows[i][1] = (double)a.w * b.x - (double)a.x * b.w;
        face->rows[i][2] = (double)a.x * b.y - (double)a.y * b.x;
        determinant += face->rows[i][2] * corners[i].w;
    }
    if (!(fabs(determinant) > 1e-9))
        return false;
    for (int i = 0; i < 9; i++)
        face->rows[i / 3][i % 3] /= determinant;
    set_coordinate(face);
    return true;
}

struct vec3 hatch_weights_at(const struct hatch_face *face, struct vec2 pixel) {
    double weights[3], sum = 0;
    for (int i = 0; i < 3; i++)
        sum += weights[i] =
            fmax(face->rows[i][0] * pixel.x + face->rows[i][1] * pixel.y + face->rows[i][2], 1e-30);
    return (struct vec3){weights[0] / sum, weights[1] / sum, weights[2] / sum};
}

/* The coordinate's change over one pixel, on the flat face. */
static float facet_gradient(const struct hatch_face *face, struct vec3 weights) {
    double value = dot3(face->values, weights), x = 0, y = 0;
    for (int i = 0; i < 3; i++) {
        x += (component3(face->values, i) - value) * face->rows[i][0];
        y += (component3(face->values, i) - value) * face->rows[i][1];
    }
    return greater(sqrt(x * x + y * y) * dot3(face->w, weights), 1e-7f);
}

static float level_of(const struct hatch_face *face, float gradient) {
    return clamp(stripe_level(gradient, face->hatching.spacing), -30, 30);
}

int hatch_highest_rank(const struct hatch_face *face, struct vec3 weights) {
    return (int)floorf(level_of(face, LEAST_GRADIENT_RATIO * facet_gradient(face, weights))) + 1;
}

static struct vec3 color_at(const struct hatch_face *face, struct vec3 weights) {
    if (!face->material->vertex_colors)
        return rgb_of(face->material->color);
    struct vec3 color = {0};
    for (int i = 0; i < 3; i++) {
        const uint8_t *bytes = (void *)&face->request->visible->mesh->colors[face->vertices[i]];
        color = add_scaled3(color, (struct vec3){bytes[0], bytes[1], bytes[2]},
                            component3(weights, i) / 255);
    }
    return times3(color, rgb_of(face->material->color));
}

static Exposure exposure_of(const struct hatch_face *face, struct vec3 weights) {
    const struct hatch_request *request = face->request;
    if (!request->exposure || material_is_glass(face->material))
        return (Exposure){1, 1};
    return exposure_at(request->exposure, face->number,
                       blend(request->visible->mesh->positions, face->vertices, weights));
}

static Light light_at(const struct hatch_face *face, SurfacePoint point, Exposure exposure) {
    const struct style *style = face->request->style;
    const struct lights *lights = face->request->lights;
    struct vec3 diffuse = {0}, specular = {0}, gloss = rgb_of(face->material->specular);
    for (const struct placed_light *light = lights->each; light < lights->each + lights->count;
         light++) {
        struct vec3 l = light->is_point ? unit3(sub3(light->place, point.p)) : light->place;
        struct vec3 color =
            scale3(light->color, light_reaching(exposure, (int)(light - lights->each)));
        diffuse = add_scaled3(diffuse, color, diffuse_strength(point, l));
        if (dot3(gloss, gloss) > 0)
            specular = add_scaled3(specular, color,
                                   highlight_strength(point, l, face->material->shininess,
                                                      style->highlight == HIGHLIGHT_BLINN));
    }
    return (Light){add3(rgb_of(style->ambient), times3(diffuse, rgb_of(style->diffuse))),
                   times3(specular, gloss)};
}

/*
 * The wave of stripe_threshold peaks at 1 on the stripes of the present frequency, and at t on
 * those of the next, which lie between them.
 */
float hatch_width(const struct hatch_face *face, struct vec3 weights, int rank) {
    SurfacePoint point = point_at(face, weights);
    float gradient = facet_gradient(face, weights);
    if (dot3(face->axis, face->axis) > 0)
        gradient =
            stripe_gradient(point, face->axis, gradient, face->request->visible->camera->scale);
    float level = level_of(face, gradient), whole = floorf(level), t = level - whole;
    if (rank > whole + 1)
        return 0;
    Exposure exposure = exposure_of(face, weights);
    float brightness =
        exposure.open * hatch_brightness(light_at(face, point, exposure),
                                         hatch_albedo(color_at(face, weights), false));
    float cover = hatch_cover(hatch_darkness(brightness, 0), face->hatching.tones[face->layer]);
    return greater((rank > whole ? t : 1) - stripe_threshold(cover, t), 0) /
           ((1 + t) * exp2f(whole) * gradient);
}
