#include "renderer/vector/hatch_width.h"

/* How far the smooth surface's gradient may be from the facet's. */
static const float LEAST_GRADIENT_RATIO = 0.7f, MOST_GRADIENT_RATIO = 1.6f;

/* In view space. */
struct surface_point {
    struct vec3 p, n, to_eye;
};

static struct vec3 blend(const struct vec3 *values, const uint32_t *at, struct vec3 weights) {
    return add_scaled3(add_scaled3(scale3(values[at[0]], weights.x), values[at[1]], weights.y),
                       values[at[2]], weights.z);
}

static struct surface_point point_at(const struct hatch_face *face, struct vec3 weights) {
    const struct mesh *mesh = face->request->visible->mesh;
    const struct camera *camera = face->request->visible->camera;
    struct vec3 position = blend(mesh->positions, face->vertices, weights);
    struct vec3 normal = unit3(blend(mesh->filtered_normals, face->vertices, weights));
    return (struct surface_point){camera_to_view(camera, position),
                                  camera_to_view(camera, scale3(normal, face->side)),
                                  camera_to_view(camera, camera_toward_eye(camera, position))};
}

static void set_coordinate(struct hatch_face *face) {
    const struct mesh *mesh = face->request->visible->mesh;
    struct vec3 axis = face->hatching.axes[face->layer];
    bool by_uv = hatching_is_by_uv(&face->request->style->hatch, face->material);
    /* A face square to the axis has no cross-sections. */
    if (!by_uv &&
        fabsf(dot3(axis, point_at(face, (struct vec3){1 / 3.f, 1 / 3.f, 1 / 3.f}).n)) > 0.99995f)
        axis = (struct vec3){axis.y, -axis.z, axis.x};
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

static float gradient_at(const struct hatch_face *face, struct vec3 weights,
                         const struct surface_point *point) {
    float facet = facet_gradient(face, weights);
    struct vec3 axis = face->axis, n = point->n, v = point->to_eye;
    if (dot3(axis, axis) == 0)
        return facet;
    struct vec3 slope = add_scaled3(axis, n, -dot3(axis, v) / greater(dot3(n, v), 0.12f * v.z));
    float smooth =
        greater(hypotf(slope.x, slope.y), 0.02f) * v.z / face->request->visible->camera->scale;
    return clamp(smooth, LEAST_GRADIENT_RATIO * facet, MOST_GRADIENT_RATIO * facet);
}

static float level_of(const struct hatch_face *face, float gradient) {
    return clamp(-log2f(gradient * face->hatching.spacing * 0.75f), -30, 30);
}

int hatch_highest_rank(const struct hatch_face *face, struct vec3 weights) {
    return (int)floorf(level_of(face, LEAST_GRADIENT_RATIO * facet_gradient(face, weights))) + 1;
}

static float luminance(struct vec3 color) {
    return dot3(color, (struct vec3){0.299f, 0.587f, 0.114f});
}

static struct vec3 tinted(struct vec3 color, struct color tint) {
    return times3(color, (struct vec3){tint.r, tint.g, tint.b});
}

static float albedo_at(const struct hatch_face *face, struct vec3 weights) {
    struct vec3 color = {1, 1, 1};
    if (face->material->vertex_colors) {
        color = (struct vec3){0};
        for (int i = 0; i < 3; i++) {
            const uint8_t *bytes = (void *)&face->request->visible->mesh->colors[face->vertices[i]];
            color = add_scaled3(color, (struct vec3){bytes[0], bytes[1], bytes[2]},
                                component3(weights, i) / 255);
        }
    }
    float dark = 1 - luminance(tinted(color, face->material->color));
    return 1 - dark * (0.12f + 0.55f * dark * dark * dark);
}

static float darkness_at(const struct hatch_face *face, const struct surface_point *point,
                         float albedo) {
    const struct style *style = face->request->style;
    const struct lights *lights = face->request->lights;
    struct vec3 v = unit3(point->to_eye), n = point->n;
    float brightness = albedo * luminance(tinted((struct vec3){1, 1, 1}, style->ambient));
    for (const struct placed_light *light = lights->each; light < lights->each + lights->count;
         light++) {
        struct vec3 l = light->is_point ? unit3(sub3(light->place, point->p)) : light->place;
        if (dot3(n, l) <= 0)
            continue;
        float cosine = style->highlight == HIGHLIGHT_BLINN
                           ? dot3(n, unit3(add3(l, v)))
                           : 2 * dot3(n, l) * dot3(n, v) - dot3(l, v);
        brightness += albedo * dot3(n, l) * luminance(tinted(light->color, style->diffuse)) +
                      powf(greater(cosine, 1e-6f), face->material->shininess) *
                          luminance(tinted(light->color, face->material->specular));
    }
    return 1 - lesser(brightness, 1);
}

/*
 * The shader inks where |(1 + t) tri − t| passes the threshold. That wave peaks at 1 on the stripes
 * of the present frequency, and at t on those of the next, which lie between them.
 */
float hatch_width(const struct hatch_face *face, struct vec3 weights, int rank) {
    struct surface_point point = point_at(face, weights);
    float gradient = gradient_at(face, weights, &point), level = level_of(face, gradient);
    float whole = floorf(level), t = level - whole;
    if (rank > whole + 1)
        return 0;
    struct vec2 tone = face->hatching.tones[face->layer];
    float darkness = darkness_at(face, &point, albedo_at(face, weights));
    float depth = clamp((darkness - tone.x) / (1 - tone.x), 0, 1);
    float cover = lesser(2.2f * depth, mix(0.11f, tone.y, depth));
    float threshold = greater(1 - cover * (1 + t), 0.5f * (1 + t) * (1 - cover));
    return greater((rank > whole ? t : 1) - threshold, 0) / ((1 + t) * exp2f(whole) * gradient);
}
