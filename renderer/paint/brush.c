#include "renderer/paint/brush.h"

#include <string.h>

#include "renderer/base/math/noise.h"
#include "renderer/base/math/simd.h"

/* Paint stops where the shaded picture's colour differs from the stroke's by this much, summed over
 * channels. */
static const float LIKE_COLOR = 60, UNLIKE_COLOR = 110;
enum { LANES = 8 };

/* A dab, with what is the same for all its pixels worked out. */
struct laying {
    struct dab dab;
    float per_length, per_radius, dryness;
    float phase; /* where its bristles start */
};

/* From −1 to 1 and back, once for each unit of a positive number. */
static inline float zigzag(float x) {
    return 4 * fabsf(x - (float)(int)x - 0.5f) - 1;
}

/* How much paint reaches a pixel, and how much lighter its bristle makes it. */
static inline float load_at(const struct laying *laying, struct vec2 offset, float tooth,
                            float *streak) {
    const struct dab *dab = &laying->dab;
    float along = dot2(offset, dab->heading),
          across = cross2(dab->heading, offset) - dab->bend * along * along;
    float place = across * laying->per_radius + laying->phase,
          progress = along * laying->per_length;
    *streak = 0.6f * zigzag(0.71f * place) + 0.5f * zigzag(1.83f * place);
    /* Blunt where the brush lands, narrower and ragged where it lifts. */
    float squared = progress * progress, dry = tooth * laying->dryness;
    float side = dab->radius * (1 - 0.3f * squared * squared - 0.12f * progress) - fabsf(across) +
                 1.5f * dry;
    float end =
        (1 - fabsf(progress) - (0.1f + 0.08f * progress) * (1 - *streak + dry)) * dab->half_length;
    return clamp(lesser(side, end * 0.5f) * 0.8f + 0.5f, 0, 1) *
           (0.86f - 0.1f * progress + 0.06f * *streak);
}

static inline float channel_of(uint32_t pixel, int channel) {
    return (float)(int)(pixel >> PIXEL_SHIFT(channel) & 255);
}

static inline uint32_t painted_channel(uint32_t pixel, int channel, float paint, float load) {
    return (uint32_t)(int)(mix(channel_of(pixel, channel), lesser(paint, 255), load) + 0.5f)
           << PIXEL_SHIFT(channel);
}

static inline void lay_run(const struct laying *laying, struct vec2 start, int count,
                           const float *restrict teeth, const uint8_t *restrict shaded,
                           uint8_t *restrict canvas) {
    const struct dab *dab = &laying->dab;
    for (int x = 0; x < count; x++) {
        uint32_t seen, pixel;
        memcpy(&seen, shaded + 4 * x, 4);
        memcpy(&pixel, canvas + 4 * x, 4);
        float streak,
            load = load_at(laying, (struct vec2){start.x + (float)x, start.y}, teeth[x], &streak);
        float alpha = channel_of(seen, 3) * (1 / 255.0f), light = 1 + 0.045f * streak;
        float unlike = fabsf(channel_of(seen, 0) - dab->seen.x * alpha) +
                       fabsf(channel_of(seen, 1) - dab->seen.y * alpha) +
                       fabsf(channel_of(seen, 2) - dab->seen.z * alpha);
        load *= alpha * clamp((UNLIKE_COLOR - unlike) * (1 / (UNLIKE_COLOR - LIKE_COLOR)), 0, 1);
        pixel = painted_channel(pixel, 0, dab->color.x * light, load) |
                painted_channel(pixel, 1, dab->color.y * light, load) |
                painted_channel(pixel, 2, dab->color.z * light, load) |
                painted_channel(pixel, 3, 255, load);
        memcpy(canvas + 4 * x, &pixel, 4);
    }
}

/* Runs are made whole vectors long where the row allows: a pixel outside the stroke is left as it
 * is. */
SIMD_CLONES static void lay_row(const struct easel *easel, struct laying laying, int y, int left,
                                int right) {
    for (int x = left; x < right; x += PAPER_SIDE) {
        int count = clamp_int((right - x + LANES - 1) / LANES * LANES, 0,
                              clamp_int(easel->canvas->width - x, 0, PAPER_SIDE));
        lay_run(&laying,
                (struct vec2){x + 0.5f - laying.dab.centre.x, y + 0.5f - laying.dab.centre.y},
                count, &easel->paper->tooth[y % PAPER_SIDE][x % PAPER_SIDE],
                image_pixel(easel->painting->shaded, x, y), image_pixel(easel->canvas, x, y));
    }
}

/* Narrows a run of x to where |slope × x + offset| <= limit. */
static void confine(float slope, float offset, float limit, float run[2]) {
    slope = fabsf(slope) > 1e-4f ? slope : 1e-4f;
    float a = (-limit - offset) / slope, b = (limit - offset) / slope;
    run[0] = greater(run[0], lesser(a, b));
    run[1] = lesser(run[1], greater(a, b));
}

void brush_lay(const struct easel *easel, const struct dab *dab) {
    const struct rect bounds = easel->painting->bounds;
    struct laying laying = {*dab, 1 / dab->half_length, 1 / dab->radius,
                            easel->painting->grain * lesser(dab->radius / 5, 1.5f),
                            100 + 20 * random_at(dab->number, 0, 0)};
    struct vec2 heading = dab->heading;
    float sag = dab->bend * dab->half_length * dab->half_length / 2, length = dab->half_length + 1;
    float breadth = 1.05f * dab->radius + fabsf(sag) + 1 + 2 * laying.dryness;
    float reach = fabsf(heading.y) * length + fabsf(heading.x) * (breadth + fabsf(sag));
    int bottom = (int)clamp(dab->centre.y + reach + 1, bounds.y0, bounds.y1);
    for (int y = (int)clamp(dab->centre.y - reach, bounds.y0, bounds.y1); y < bottom; y++) {
        float dy = y + 0.5f - dab->centre.y, run[2] = {-INFINITY, INFINITY};
        confine(heading.x, heading.y * dy, length, run);
        confine(-heading.y, heading.x * dy - sag, breadth, run);
        lay_row(easel, laying, y, (int)clamp(dab->centre.x + run[0], bounds.x0, bounds.x1),
                (int)clamp(dab->centre.x + run[1] + 1, bounds.x0, bounds.x1));
    }
}
