#include "renderer/paint/flow.h"

#include "renderer/base/math/noise.h"

enum { BLUR_PASSES = 3 };

static float tone_at(const struct image *shaded, int x, int y) {
    const uint8_t *pixel = image_pixel(shaded, clamp_int(x, 0, shaded->width - 1),
                                       clamp_int(y, 0, shaded->height - 1));
    return (0.3f * pixel[0] + 0.6f * pixel[1] + 0.1f * pixel[2] + pixel[3]) / 255;
}

/* Scharr's weights, which favour no direction. A strong edge counts for little more than a soft
 * one. */
static struct vec2 doubled_gradient(const struct image *shaded, int x, int y, int step) {
    struct vec2 gradient = {0};
    for (int i = -1; i <= 1; i++) {
        float weight = i ? 0.19f : 0.62f;
        gradient.x += weight * (tone_at(shaded, x + step, y + i * step) -
                                tone_at(shaded, x - step, y + i * step));
        gradient.y += weight * (tone_at(shaded, x + i * step, y + step) -
                                tone_at(shaded, x + i * step, y - step));
    }
    struct vec2 way = unit2(gradient);
    return scale2((struct vec2){way.x * way.x - way.y * way.y, 2 * way.x * way.y},
                  lesser(length2(gradient) * 30, 2));
}

static void blur_line(struct vec2 *values, int count, size_t stride) {
    struct vec2 before = values[0];
    for (int i = 0; i < count; i++) {
        struct vec2 here = values[i * stride], after = values[(i + 1 < count ? i + 1 : i) * stride];
        values[i * stride] = scale2(add2(add2(before, here), after), 1 / 3.0f);
        before = here;
    }
}

struct flow flow_create(struct task *task, const struct painting *painting) {
    const struct image *shaded = painting->shaded;
    struct flow flow = {.step = (int)greater(painting->brush / 2.5f, 3)};
    flow.columns = shaded->width / flow.step + 2;
    flow.rows = shaded->height / flow.step + 2;
    flow.doubled = task_alloc(task, (size_t)flow.columns * flow.rows, sizeof *flow.doubled);
    for (int row = 0; row < flow.rows; row++) {
        for (int column = 0; column < flow.columns; column++) {
            /* Where the tone is flat, a right-handed painter's slant, with a little noise. */
            struct vec2 habit = {0.1f * noise_at(column / 9.0f, row / 9.0f, painting->seed), 0.1f};
            flow.doubled[row * flow.columns + column] = add2(
                habit, doubled_gradient(shaded, column * flow.step, row * flow.step, flow.step));
        }
        task_spend(task, 20 * flow.columns);
    }
    for (int pass = 0; pass < BLUR_PASSES; pass++) {
        for (int row = 0; row < flow.rows; row++)
            blur_line(flow.doubled + (size_t)row * flow.columns, flow.columns, 1);
        for (int column = 0; column < flow.columns; column++)
            blur_line(flow.doubled + column, flow.rows, flow.columns);
        task_check_time(task);
    }
    return flow;
}

struct vec2 flow_at(const struct flow *flow, struct vec2 point) {
    float x = clamp(point.x / flow->step, 0, flow->columns - 1.01f),
          y = clamp(point.y / flow->step, 0, flow->rows - 1.01f);
    const struct vec2 *above = &flow->doubled[(int)y * flow->columns + (int)x],
                      *below = above + flow->columns;
    x -= (float)(int)x;
    struct vec2 doubled =
        unit2(mix2(mix2(above[0], above[1], x), mix2(below[0], below[1], x), y - (float)(int)y));
    /* Half the angle gives the gradient; strokes run square to it. */
    float cosine = sqrtf(greater(0, (1 + doubled.x) / 2)),
          sine = copysignf(sqrtf(greater(0, (1 - doubled.x) / 2)), doubled.y);
    return (struct vec2){-sine, cosine};
}
