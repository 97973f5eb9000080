#include "renderer/gl/shortcuts.h"

struct chooser {
    const struct mesh *mesh;
    struct camera camera;
    int light_count;
    struct vec3 lights[MAX_LIGHTS]; /* in mesh space, and reversed for back faces */
    float side;
};

static inline struct vec3 incidence_at_corners(const struct chooser *chooser, const uint32_t *at,
                                               int light) {
    const struct vec3 *normals = chooser->mesh->filtered_normals;
    float values[3];
    for (int i = 0; i < 3; i++)
        values[i] = incidence((SurfacePoint){.n = normals[at[i]]}, chooser->lights[light]);
    return (struct vec3){values[0], values[1], values[2]};
}

/* The chord between unit vectors whose dot product is given. */
static inline float chord_of(float cosine) {
    return sqrtf(greater(2 - 2 * cosine, 0));
}

/*
 * Whether any point of a face may lie in the highlight, whose radius is the chord `spot`. Across a
 * face, the reflected light r moves by at most 3 × normal_spread, and the direction v to the eye by
 * 2 × size / distance; so |r − v| at one corner, less those two, bounds it from below.
 */
static inline bool may_shine(const struct chooser *chooser, const uint32_t *at, float normal_spread,
                             float spot) {
    const struct vec3 *positions = chooser->mesh->positions;
    SurfacePoint corner = {.n = chooser->mesh->filtered_normals[at[0]],
                           .to_eye = camera_toward_eye(&chooser->camera, positions[at[0]])};
    struct vec3 a = sub3(positions[at[1]], positions[at[0]]),
                b = sub3(positions[at[2]], positions[at[0]]);
    float per_distance = 1 / length3(corner.to_eye), size = sqrtf(greater(dot3(a, a), dot3(b, b)));
    float cosine = highlight_cosine(corner, chooser->lights[0], false) * chooser->side;
    return !(chord_of(cosine) - 3 * normal_spread -
                 2 * size * chooser->camera.convergence * per_distance >
             spot);
}

static void choose_for_toon(const struct chooser *chooser, const struct tones *tones,
                            const struct tones *highlight, const uint32_t *faces, uint32_t count,
                            uint8_t *restrict shortcuts) {
    const struct vec3 *normals = chooser->mesh->filtered_normals;
    float spot = highlight->count ? chord_of(highlight->jumps[0].at) : 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *at = &chooser->mesh->indices[3 * faces[i]];
        struct vec3 a = normals[at[0]], b = normals[at[1]], c = normals[at[2]];
        struct vec3 facing = incidence_at_corners(chooser, at, 0);
        float low = lesser(facing.x, lesser(facing.y, facing.z)),
              high = greater(facing.x, greater(facing.y, facing.z));
        float alike = lesser(dot3(a, b), lesser(dot3(b, c), dot3(c, a)));
        /* Room for the border's anti-aliasing, and for blended normals being stretched to unit
         * length. */
        float margin = (high - low) / 2 + 2 * (1 - alike) + 1e-4f;
        int passed = 0, reached = 0;
        for (int j = 0; j < tones->count; j++) {
            passed += low - margin > tones->jumps[j].at;
            reached += high + margin > tones->jumps[j].at;
        }
        bool plain = passed == reached && !(highlight->count && high + margin > 0 &&
                                            may_shine(chooser, at, chord_of(alike), spot));
        shortcuts[i] = plain ? passed + 1 : SHORTCUT_NONE;
    }
}

/* Takes each face at its darkest: with no highlight, and each light at its worst corner. */
static void choose_for_hatch(const struct chooser *chooser, const struct gl_request *request,
                             const struct resolved_material *material, const uint32_t *faces,
                             uint32_t count, uint8_t *restrict shortcuts) {
    const struct style *style = request->style;
    const struct vec2 *layers = gl_hatching(request, material).tones;
    float albedo = hatch_albedo(rgb_of(material->color), false), noise = (float)style->hatch.noise;
    float ambient = hatch_brightness((Light){.body = rgb_of(style->ambient)}, albedo),
          gains[MAX_LIGHTS];
    for (int j = 0; j < chooser->light_count; j++)
        gains[j] = hatch_brightness(
            (Light){.body = times3(request->lights->each[j].color, rgb_of(style->diffuse))},
            albedo);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *at = &chooser->mesh->indices[3 * faces[i]];
        float brightness = ambient;
        for (int j = 0; j < chooser->light_count; j++) {
            struct vec3 facing = incidence_at_corners(chooser, at, j);
            brightness += gains[j] * greater(0, lesser(facing.x, lesser(facing.y, facing.z)));
        }
        int needed = 0;
        for (int j = 0; j < style->hatch.layers; j++)
            needed += hatch_darkness(brightness, noise) + 1e-3f > layers[j].x;
        shortcuts[i] = needed == style->hatch.layers ? SHORTCUT_NONE : needed + 1;
    }
}

bool shortcuts_choose(const struct gl_request *request, const struct resolved_material *material,
                      bool back, const uint32_t *faces, uint32_t count, uint8_t *shortcuts) {
    const struct style *style = request->style;
    struct chooser chooser = {request->visible->mesh, *request->visible->camera,
                              request->lights->count, .side = back ? -1 : 1};
    if (request->pass != GL_PASS_SHADED || request->exposure || material->bump.present)
        return false;
    for (int i = 0; i < chooser.light_count; i++) {
        if (request->lights->each[i].is_point)
            return false;
        chooser.lights[i] =
            scale3(camera_from_view(&chooser.camera, request->lights->each[i].place), chooser.side);
    }
    if (material->shading == SHADING_HATCH && !material->texture.present &&
        !material->vertex_colors) {
        choose_for_hatch(&chooser, request, material, faces, count, shortcuts);
        return true;
    }
    if (material->shading != SHADING_TOON || chooser.light_count != 1 || style->toon.softness > 0 ||
        style->highlight != HIGHLIGHT_PHONG)
        return false;
    struct tones tones = tones_of_diffuse(style), highlight = tones_of_highlight(style, material);
    choose_for_toon(&chooser, &tones, &highlight, faces, count, shortcuts);
    return true;
}
