#include "renderer/paint/brush.h"

#include "renderer/base/simd.h"

/* Paint stops where the subject's colour differs from the stroke's by this much, summed over
 * channels. */
static const float LIKE_COLOR = 60, UNLIKE_COLOR = 110;
static const float BRISTLES_ACROSS = 7;

/* A dab, with what is the same for all its pixels worked out. */
struct laying {
    struct dab dab;
    const float *bristles;
    float per_length, per_radius, dryness;
};

/* How much paint reaches a pixel, and how much lighter its bristle makes it. */
static inline float load_at(const struct laying *laying, struct vec2 offset, float tooth,
                            float *streak) {
    const struct dab *dab = &laying->dab;
    float along = dot2(offset, dab->heading),
          across = cross2(dab->heading, offset) - dab->bend * along * along;
    float place = clamp(across * laying->per_radius * 0.5f + 0.5f, 0, 1) * BRISTLES_ACROSS,
          progress = along * laying->per_length;
    int bristle = (int)place;
    *streak = mix(laying->bristles[bristle], laying->bristles[bristle + 1], place - (float)bristle);
    /* Blunt where the brush lands, narrower and ragged where it lifts. */
    float squared = progress * progress;
    float side = dab->radius * (1 - 0.3f * squared * squared - 0.12f * progress) - fabsf(across) +
                 tooth * laying->dryness * 1.5f;
    float end = (1 - fabsf(progress) -
                 (0.1f + 0.08f * progress) * (1 - *streak + tooth * laying->dryness)) *
                dab->half_length;
    return clamp(lesser(side, end * 0.5f) * 0.8f + 0.5f, 0, 1) *
           (0.86f - 0.1f * progress + 0.06f * *streak);
}

SIMD_CLONES static void lay_run(struct laying laying, struct vec2 start, int count,
                                const float *restrict teeth, const uint8_t *restrict subject,
                                uint8_t *restrict canvas) {
    const struct dab *dab = &laying.dab;
    for (int x = 0; x < count; x++) {
        float streak,
            load = load_at(&laying, (struct vec2){start.x + (float)x, start.y}, teeth[x], &streak);
        float alpha = subject[4 * x + 3] * (1 / 255.0f);
        float unlike = fabsf(subject[4 * x] - dab->seen.x * alpha) +
                       fabsf(subject[4 * x + 1] - dab->seen.y * alpha) +
                       fabsf(subject[4 * x + 2] - dab->seen.z * alpha);
        load *= alpha * clamp((UNLIKE_COLOR - unlike) * (1 / (UNLIKE_COLOR - LIKE_COLOR)), 0, 1);
        float light = 1 + 0.04f * streak;
        canvas[4 * x] = (int)(mix(canvas[4 * x], lesser(dab->color.x * light, 255), load) + 0.5f);
        canvas[4 * x + 1] =
            (int)(mix(canvas[4 * x + 1], lesser(dab->color.y * light, 255), load) + 0.5f);
        canvas[4 * x + 2] =
            (int)(mix(canvas[4 * x + 2], lesser(dab->color.z * light, 255), load) + 0.5f);
        canvas[4 * x + 3] = (int)(mix(canvas[4 * x + 3], 255, load) + 0.5f);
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
    enum { LANES = 32 };
    const struct rect cover = easel->painting->cover;
    struct laying laying = {*dab, &easel->bristles[dab->number % (BRISTLES - 16)],
                            1 / dab->half_length, 1 / dab->radius,
                            easel->painting->grain * lesser(dab->radius / 5, 1.5f)};
    struct vec2 heading = dab->heading;
    float sag = dab->bend * dab->half_length * dab->half_length / 2, length = dab->half_length + 1;
    float breadth = 1.05f * dab->radius + fabsf(sag) + 1 + 2 * laying.dryness;
    float reach = fabsf(heading.y) * length + fabsf(heading.x) * (breadth + fabsf(sag));
    int bottom = (int)clamp(dab->centre.y + reach + 1, cover.y0, cover.y1);
    for (int y = (int)clamp(dab->centre.y - reach, cover.y0, cover.y1); y < bottom; y++) {
        float dy = y + 0.5f - dab->centre.y, run[2] = {-INFINITY, INFINITY};
        confine(heading.x, heading.y * dy, length, run);
        confine(-heading.y, heading.x * dy - sag, breadth, run);
        int right = (int)clamp(dab->centre.x + run[1] + 1, cover.x0, cover.x1);
        for (int x = (int)clamp(dab->centre.x + run[0], cover.x0, cover.x1); x < right;
             x += LANES) {
            int count = clamp_int(easel->canvas->width - x, 0, LANES);
            lay_run(laying, (struct vec2){x + 0.5f - dab->centre.x, dy}, count,
                    &easel->paper->tooth[y % PAPER_SIDE][x % PAPER_SIDE],
                    image_pixel(easel->painting->subject, x, y), image_pixel(easel->canvas, x, y));
        }
    }
}
