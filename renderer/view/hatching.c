#include "renderer/view/hatching.h"

/* Automatic spacing in pixels: at 800, and the least that still reads as lines. */
static const float SPACING = 6.5f, CLOSEST_SPACING = 3.7f;

/* By the number of layers: the darkness at which each starts, and its widest share of ink. */
static const struct vec2 layer_tones[MOST_HATCH_LAYERS][MOST_HATCH_LAYERS] = {
    {{0.08f, 0.72f}},
    {{0.10f, 0.36f}, {0.58f, 0.32f}},
    {{0.10f, 0.32f}, {0.54f, 0.28f}, {0.80f, 0.22f}},
    {{0.10f, 0.30f}, {0.44f, 0.26f}, {0.66f, 0.22f}, {0.82f, 0.20f}},
};

/*
 * Cross-sections close into rings where the surface faces along their axis. These axes, in view
 * space, put the rings on the usually lit side, and cross at wide angles on the dark one.
 */
static const struct vec3 view_axes[MOST_HATCH_LAYERS] = {
    {-0.36f, 0.78f, 0.51f}, {-0.88f, -0.18f, 0.44f}, {0.34f, 0.86f, 0.38f}, {-0.83f, 0.50f, 0.25f}};

/* How each layer mixes the asked coordinate (y) with the one across it (x). */
static const struct vec3 layer_mixes[MOST_HATCH_LAYERS] = {
    {0, 1, 0}, {1, 0, 0}, {1, 1, 0}, {1, -1, 0}};

float hatching_spacing(const struct hatch_style *hatch, float size) {
    return isnan(hatch->spacing) ? greater(SPACING * size * hatch->weight, CLOSEST_SPACING)
                                 : hatch->spacing;
}

bool hatching_is_by_uv(const struct hatch_style *hatch, const struct resolved_material *material) {
    if (hatch->direction == HATCH_AUTO)
        return material->parametric && hatch->angle == 0;
    return material->has_uvs && (hatch->direction == HATCH_U || hatch->direction == HATCH_V);
}

/* In mesh space. */
static struct vec3 axis_of_layer(const struct camera *layout, enum hatch_direction direction,
                                 int layer) {
    if (direction < HATCH_X)
        return camera_from_view(layout, unit3(view_axes[layer]));
    struct vec3 own = {direction == HATCH_X, direction == HATCH_Y, direction == HATCH_Z};
    struct vec3 across = unit3(cross3(own, add_scaled3(layout->back, layout->right, 0.01f)));
    struct vec3 mixed =
        add_scaled3(scale3(own, layer_mixes[layer].y), across, layer_mixes[layer].x);
    /* Leaning towards the viewer is what makes a crossing layer curve. */
    return unit3(add_scaled3(mixed, layout->back, layer ? 0.45f : 0));
}

struct hatching hatching_for(const struct hatch_style *hatch,
                             const struct resolved_material *material, const struct camera *camera,
                             const struct camera *layout, float size) {
    struct hatching hatching = {.tones = layer_tones[hatch->layers - 1]};
    hatching.spacing = hatching_spacing(hatch, size);
    for (int i = 0; i < hatch->layers; i++) {
        int layer = hatch->direction == HATCH_U && i < 2 ? 1 - i : i;
        if (hatching_is_by_uv(hatch, material))
            hatching.axes[i] =
                turn3(layer_mixes[layer], (struct vec3){0, 0, 1}, RADIANS(hatch->angle));
        else
            hatching.axes[i] =
                camera_to_view(camera, turn3(axis_of_layer(layout, hatch->direction, layer),
                                             layout->back, RADIANS(hatch->angle)));
    }
    return hatching;
}
