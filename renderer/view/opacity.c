/* Follows base_color in surface.frag and layer_sample in layer.glsl, with no filtering. */
#include "renderer/view/opacity.h"

#include <string.h>

#include "renderer/view/tone.h"

enum { PATTERN_CELLS = 8 };

static int texel_of(float coordinate, enum wrap_mode wrap, int size) {
    if (wrap == WRAP_REPEAT)
        coordinate -= floorf(coordinate);
    else if (wrap == WRAP_MIRROR)
        coordinate = 1 - fabsf(coordinate - 2 * floorf(coordinate / 2) - 1);
    return (int)clamp(coordinate * size, 0, size - 1);
}

static struct vec3 in_own_space(const float to_own[3][4], struct vec3 point, float w) {
    float out[3];
    for (int i = 0; i < 3; i++)
        out[i] = to_own[i][0] * point.x + to_own[i][1] * point.y + to_own[i][2] * point.z +
                 to_own[i][3] * w;
    return (struct vec3){out[0], out[1], out[2]};
}

/* In repeats of the layer. z is the middle of a cell, unless the mapping is solid. */
static struct vec3 layer_coordinates(const struct layer *layer, struct vec2 uv,
                                     struct vec3 position, struct vec3 normal) {
    const float level = 0.5f / PATTERN_CELLS, offset = 0.37f / PATTERN_CELLS;
    if (layer->mapping == MAPPING_UV)
        return (struct vec3){uv.x * layer->scale, uv.y * layer->scale, level};
    if (layer->mapping == MAPPING_SPHERE) {
        float period = layer->image.image ? 1 : 2.0f / PATTERN_CELLS;
        float u = atan2f(position.x, position.z) / (2 * M_PI) + 0.5f,
              v = 1 - atan2f(hypotf(position.x, position.z), position.y) / M_PI;
        return (struct vec3){u * greater(roundf(layer->scale / period), 1) * period,
                             v * layer->scale, level};
    }
    struct vec3 p =
        scale3(add_scaled3((struct vec3){0.5f, 0.5f, 0.5f}, position, 0.8660254f), layer->scale);
    if (layer->mapping == MAPPING_SOLID)
        return add3(p, (struct vec3){offset, offset, offset});
    if (fabsf(normal.x) >= greater(fabsf(normal.y), fabsf(normal.z)))
        return (struct vec3){normal.x < 0 ? p.z : -p.z, p.y, level};
    if (fabsf(normal.y) >= fabsf(normal.z))
        return (struct vec3){p.x, normal.y < 0 ? p.z : -p.z, level};
    return (struct vec3){normal.z < 0 ? -p.x : p.x, p.y, level};
}

static float ramp_alpha(const struct ramp *ramp, float brightness) {
    float place = clamp(brightness, 0, 1) * (ramp->count - 1);
    int below = clamp_int((int)place, 0, ramp->count - 2);
    return ramp->count < 2 ? 1
                           : mix(ramp->colors[below].a, ramp->colors[below + 1].a, place - below);
}

/* The noisy patterns have no sharp holes, and count as their middle colour. */
static float layer_alpha(const struct layer *layer, struct vec3 at) {
    const struct image *image = layer->image.image;
    if (image) {
        const uint8_t *texel = image_pixel(image, texel_of(at.x, layer->wrap[0], image->width),
                                           texel_of(1 - at.y, layer->wrap[1], image->height));
        return texel[3] / 255.0f *
               ramp_alpha(&layer->colors,
                          luminance((struct vec3){texel[0], texel[1], texel[2]}) / 255);
    }
    float cells = floorf(at.x * PATTERN_CELLS);
    if (layer->pattern == PATTERN_CHECKER)
        cells += floorf(at.y * PATTERN_CELLS) + floorf(at.z * PATTERN_CELLS);
    return ramp_alpha(&layer->colors,
                      layer->pattern < PATTERN_NOISE ? fabsf(fmodf(cells, 2)) : 0.5f);
}

bool material_is_solid_at(const struct resolved_material *material, const struct mesh *mesh,
                          uint32_t face, struct vec3 weights, float least_opacity) {
    struct vec2 uv = {0};
    struct vec3 position = {0};
    float alpha = material->color.a, vertex_alpha = 0;
    for (int i = 0; i < 3; i++) {
        uint32_t vertex = mesh->indices[3 * face + i];
        uint8_t color[4] = {255, 255, 255, 255};
        if (material->vertex_colors)
            memcpy(color, &mesh->colors[vertex], sizeof color);
        vertex_alpha += component3(weights, i) * color[3] / 255;
        position = add_scaled3(position, mesh->positions[vertex], component3(weights, i));
        uv = mesh->uvs ? add2(uv, scale2(mesh->uvs[vertex], component3(weights, i))) : uv;
    }
    if (material->texture.present) {
        const struct placement *placement = material->placement;
        struct vec3 at =
            layer_coordinates(&material->texture, uv, in_own_space(placement->to_own, position, 1),
                              in_own_space(placement->to_own, mesh->planes[face].normal, 0));
        alpha = mix(material->plain.a, alpha * layer_alpha(&material->texture, at),
                    material->texture.strength);
    }
    return alpha * vertex_alpha >=
           (material->alpha_mode == ALPHA_MASK ? material->alpha_cutoff : least_opacity);
}
