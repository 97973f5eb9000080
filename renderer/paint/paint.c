/*
 * A thin wash, then broad strokes all over, then finer ones only where the canvas still differs
 * from the picture (after Hertzmann, "Painterly rendering with curved brush strokes of multiple
 * sizes", 1998).
 */
#include "renderer/paint/paint.h"

#include "renderer/base/math/noise.h"
#include "renderer/base/math/simd.h"
#include "renderer/paint/brush.h"
#include "renderer/paint/flow.h"

static const struct coat {
    float radius;  /* as a share of the broadest brush's */
    float spacing; /* in radii */
    float error;   /* the least difference that is repainted, summed over channels */
} coats[] = {{0.5f, 1.9f, -1}, {0.28f, 2.4f, 38}, {0.13f, 2.4f, 70}};

enum { WASH_PALENESS = 44, TONE_COUNT = 14 };
static const float LENGTH = 3.4f; /* half a stroke, in radii */

struct painter {
    struct task *task;
    struct easel easel;
    struct flow flow;
};

/* Paler than the shaded picture, but as opaque, so that a sprite has no thin places between its
 * strokes.
 */
SIMD_CLONES static void wash_row(const uint8_t *shaded, int count, uint8_t *restrict canvas) {
    for (int x = 0; x < count; x++) {
        struct pixel wash;
        for (int i = 0; i < 4; i++)
            wash.bytes[i] = shaded[4 * x + i] +
                            scale_byte(shaded[4 * x + 3] - shaded[4 * x + i], WASH_PALENESS);
        pixel_cover(canvas + 4 * x, wash, 255);
    }
}

/* With straight alpha. False off the shaded picture. */
static bool color_at(const struct image *image, struct vec2 point, struct vec3 *color) {
    if (!(point.x >= 0 && point.y >= 0 && point.x < image->width && point.y < image->height))
        return false;
    const uint8_t *pixel = image_pixel(image, (int)point.x, (int)point.y);
    *color = scale3((struct vec3){pixel[0], pixel[1], pixel[2]}, 255 / greater(pixel[3], 1));
    return pixel[3] > 40;
}

/* Quantises the tone, varies it a little at random, and raises the saturation. */
static struct vec3 mix_on_palette(struct vec3 seen, uint32_t number, uint32_t seed) {
    float tone = greater(dot3(seen, (struct vec3){0.3f, 0.59f, 0.11f}), 1);
    /* The tones are closer in the shadows, where a step shows more. */
    float level = sqrtf(tone / 255) * TONE_COUNT,
          nearest = roundf(level + 0.3f * random_at(number, 1, seed));
    level = (mix(level, nearest, 0.55f) + 0.22f * random_at(number, 10, seed)) / TONE_COUNT;
    float mixed = 255 * level * level;
    struct vec3 grey = {tone, tone, tone};
    struct vec3 color =
        scale3(mix3(grey, seen, 1.08f + 0.14f * random_at(number, 2, seed)), mixed / tone);
    color = add_scaled3(color, (struct vec3){5, 0, -6}, random_at(number, 3, seed));
    color = add_scaled3(color, (struct vec3){-2, 5, -1}, random_at(number, 4, seed));
    return greater3(color, (struct vec3){0});
}

static void shape_dab(const struct painter *painter, struct dab *dab, float radius) {
    uint32_t seed = painter->easel.painting->seed, number = dab->number;
    struct vec2 heading = flow_at(&painter->flow, dab->centre);
    dab->radius = radius * (1 + 0.3f * random_at(number, 5, seed));
    dab->half_length = dab->radius * LENGTH * (1 + 0.35f * random_at(number, 6, seed));
    heading = scale2(heading, number & 64 ? 1 : -1);
    float slopes[2];
    for (int end = 0; end < 2; end++) {
        struct vec2 there = flow_at(
            &painter->flow, add2(dab->centre, scale2(heading, (end - 0.5f) * dab->half_length)));
        slopes[end] = cross2(heading, there) * (dot2(heading, there) < 0 ? -1 : 1);
    }
    dab->bend = clamp((slopes[1] - slopes[0]) / 2, -0.3f, 0.3f) / dab->half_length;
    dab->heading = unit2(add2(
        heading, scale2((struct vec2){-heading.y, heading.x}, 0.16f * random_at(number, 7, seed))));
}

static void paint_at(const struct painter *painter, const struct coat *coat, struct dab dab,
                     float radius) {
    const struct easel *easel = &painter->easel;
    struct vec3 painted = {0};
    if (!color_at(easel->painting->shaded, dab.centre, &dab.seen))
        return;
    color_at(easel->canvas, dab.centre, &painted);
    struct vec3 error = sub3(painted, dab.seen);
    if (fabsf(error.x) + fabsf(error.y) + fabsf(error.z) < coat->error)
        return;
    dab.color = mix_on_palette(dab.seen, dab.number, easel->painting->seed);
    shape_dab(painter, &dab, radius);
    brush_lay(easel, &dab);
    task_spend(painter->task, (uint64_t)(4 * dab.radius * dab.half_length));
}

/* Each sweep takes a random share of a jittered grid, so that strokes overlap in no visible order.
 */
static void apply_coat(const struct painter *painter, const struct coat *coat) {
    enum { SWEEPS = 4 };
    const struct painting *painting = painter->easel.painting;
    float radius = greater(painting->brush * coat->radius, 0.9f), spacing = radius * coat->spacing;
    uint32_t seed = painting->seed + 100 * (uint32_t)(coat - coats);
    struct rect cells = {painting->bounds.x0 / spacing, painting->bounds.y0 / spacing,
                         painting->bounds.x1 / spacing + 1, painting->bounds.y1 / spacing + 1};
    for (uint32_t sweep = 0; sweep < SWEEPS; sweep++)
        for (int row = cells.y0; row < cells.y1; row++) {
            for (int column = cells.x0; column < cells.x1; column++) {
                uint32_t number = hash_numbers(column, row, seed);
                if (number % SWEEPS != sweep)
                    continue;
                struct vec2 cell = {column + 0.5f + 0.45f * random_at(number, 8, seed),
                                    row + 0.5f + 0.45f * random_at(number, 9, seed)};
                paint_at(painter, coat,
                         (struct dab){.centre = scale2(cell, spacing), .number = number / SWEEPS},
                         radius);
            }
            task_spend(painter->task, 4 * (cells.x1 - cells.x0));
        }
}

void paint_picture(struct task *task, const struct painting *painting, struct image *canvas) {
    struct paper *paper = paper_create(task, painting);
    struct painter painter = {task,
                              {.painting = painting, .paper = paper, .canvas = canvas},
                              flow_create(task, painting)};
    struct rect bounds = painting->bounds;
    image_fill(canvas, (struct rect){0, 0, canvas->width, canvas->height},
               pixel_of_color(painting->paper));
    for (int y = bounds.y0; y < bounds.y1; y++)
        wash_row(image_pixel(painting->shaded, bounds.x0, y), bounds.x1 - bounds.x0,
                 image_pixel(canvas, bounds.x0, y));
    for (size_t i = 0; i < sizeof coats / sizeof *coats; i++)
        apply_coat(&painter, &coats[i]);
    paper_emboss(paper, canvas);
    pool_free(painter.flow.doubled);
    pool_free(paper);
}
