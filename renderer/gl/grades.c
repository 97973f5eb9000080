#include "renderer/gl/grades.h"

#include "renderer/gl/hatching.h"

struct grader {
    const struct mesh *mesh;
    struct camera camera;
    int light_count;
    struct vec3 lights[MAX_LIGHTS]; /* in mesh space, and reversed for back faces */
    float side;
};

/* The chord between unit vectors whose dot product is given. */
static inline float chord_of(float cosine) {
    return sqrtf(greater(2 - 2 * cosine, 0));
}

/* Across a face, the mirrored light turns twice as far as the normal, and the eye's direction a
 * little. */
static inline bool may_shine(const struct grader *grader, const uint32_t *at, float normal_spread,
                             float spot) {
    const struct vec3 *positions = grader->mesh->positions;
    struct vec3 normal = grader->mesh->calm_normals[at[0]], light = grader->lights[0];
    struct vec3 sight = camera_toward_eye(&grader->camera, positions[at[0]]);
    struct vec3 a = sub3(positions[at[1]], positions[at[0]]),
                b = sub3(positions[at[2]], positions[at[0]]);
    float per_distance = 1 / length3(sight), size = sqrtf(greater(dot3(a, a), dot3(b, b)));
    float cosine = (2 * dot3(normal, light) * dot3(normal, sight) - dot3(light, sight)) *
                   grader->side * per_distance;
    return !(chord_of(cosine) - 3 * normal_spread -
                 2 * size * grader->camera.convergence * per_distance >
             spot);
}

static void grade_toon(const struct grader *grader, const struct tones *tones,
                       const struct tones *highlight, const uint32_t *faces, uint32_t count,
                       uint8_t *restrict grades) {
    const struct vec3 *normals = grader->mesh->calm_normals;
    float spot = highlight->count ? chord_of(highlight->jumps[0].at) : 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *at = &grader->mesh->indices[3 * faces[i]];
        struct vec3 a = normals[at[0]], b = normals[at[1]], c = normals[at[2]];
        struct vec3 facing = {dot3(a, grader->lights[0]), dot3(b, grader->lights[0]),
                              dot3(c, grader->lights[0])};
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
                                            may_shine(grader, at, chord_of(alike), spot));
        grades[i] = plain ? passed + 1 : GRADE_FULL;
    }
}

static float luminance_of(struct vec3 color) {
    return dot3(color, (struct vec3){0.299f, 0.587f, 0.114f});
}

/* Follows `hatch` in hatch.glsl, at the darkest that a face can be. */
static void grade_hatch(const struct grader *grader, const struct gl_request *request,
                        const struct look *look, const uint32_t *faces, uint32_t count,
                        uint8_t *restrict grades) {
    const struct style *style = request->style;
    const struct vec3 *normals = grader->mesh->calm_normals;
    const struct vec2 *layers = hatching_for(request, look).tones;
    float dusk = 1 - luminance_of(rgb_of(look->color)),
          albedo = 1 - dusk * (0.12f + 0.55f * dusk * dusk * dusk);
    float ambient = albedo * luminance_of(rgb_of(style->ambient)), gains[MAX_LIGHTS],
          noise = 1 + 0.1f * (float)style->hatch.noise;
    for (int j = 0; j < grader->light_count; j++)
        gains[j] =
            albedo * luminance_of(times3(request->lights->each[j].color, rgb_of(style->diffuse)));
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *at = &grader->mesh->indices[3 * faces[i]];
        float light = ambient;
        for (int j = 0; j < grader->light_count; j++) {
            struct vec3 toward = grader->lights[j];
            light += gains[j] * greater(0, lesser(dot3(normals[at[0]], toward),
                                                  lesser(dot3(normals[at[1]], toward),
                                                         dot3(normals[at[2]], toward))));
        }
        int needed = 0;
        for (int j = 0; j < style->hatch.layers; j++)
            needed += (1 - light) * noise + 1e-3f > layers[j].x;
        grades[i] = needed == style->hatch.layers ? GRADE_FULL : needed + 1;
    }
}

bool grade_faces(const struct gl_request *request, const struct look *look, bool back,
                 const uint32_t *faces, uint32_t count, uint8_t *grades) {
    const struct style *style = request->style;
    struct grader grader = {request->sight->mesh, *request->sight->camera, request->lights->count,
                            .side = back ? -1 : 1};
    if (request->pass != GL_PASS_SHADED || look->bump.present)
        return false;
    for (int i = 0; i < grader.light_count; i++) {
        if (request->lights->each[i].is_point)
            return false;
        grader.lights[i] =
            scale3(camera_from_view(&grader.camera, request->lights->each[i].place), grader.side);
    }
    if (look->shading == SHADING_HATCH && !look->texture.present && !look->vertex_colors) {
        grade_hatch(&grader, request, look, faces, count, grades);
        return true;
    }
    if (look->shading != SHADING_TOON || grader.light_count != 1 || style->toon.softness > 0 ||
        style->highlight != HIGHLIGHT_PHONG)
        return false;
    struct tones tones = tones_of_diffuse(style), highlight = tones_of_highlight(style, look);
    grade_toon(&grader, &tones, &highlight, faces, count, grades);
    return true;
}
