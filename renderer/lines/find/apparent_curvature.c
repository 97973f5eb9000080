#include "renderer/lines/find/apparent_curvature.h"

#include <string.h>

#include "renderer/base/math/simd.h"

enum { MOST_TAPS = 12 };

struct kernel {
    int reach;
    float weights[MOST_TAPS + 1];
};

static struct kernel gaussian(float sigma) {
    struct kernel kernel = {.reach = clamp_int((int)(2.5f * sigma + 0.5f), 1, MOST_TAPS)};
    float sum = -1;
    for (int i = 0; i <= kernel.reach; i++)
        sum += 2 * (kernel.weights[i] = expf(-0.5f * i * i / (sigma * sigma)));
    for (int i = 0; i <= kernel.reach; i++)
        kernel.weights[i] /= sum;
    return kernel;
}

/* The grid is taken as one long row. Its empty margin keeps one row from bleeding into the next. */
SIMD_CLONES static void convolve(const float *restrict in, size_t count, size_t stride,
                                 const struct kernel *kernel, float *restrict out) {
    enum { BLOCK = 1024 };
    size_t border = kernel->reach * stride;
    memcpy(out, in, border * sizeof *out);
    memcpy(out + count - border, in + count - border, border * sizeof *out);
    for (size_t first = border; first < count - border; first += BLOCK) {
        size_t end = first + BLOCK < count - border ? first + BLOCK : count - border;
        for (size_t i = first; i < end; i++)
            out[i] = kernel->weights[0] * in[i];
        for (size_t tap = 1; tap <= (size_t)kernel->reach; tap++)
            for (size_t i = first; i < end; i++)
                out[i] += kernel->weights[tap] * (in[i - tap * stride] + in[i + tap * stride]);
    }
}

SIMD_CLONES static void differentiate(const struct face_buffer *buffer, float *restrict rates,
                                      float *restrict cosines, float *restrict sines) {
    size_t width = buffer->width, count = width * buffer->height;
    const float *x = buffer->normals[0], *y = buffer->normals[1], *z = buffer->normals[2];
    for (size_t i = width; i < count - width; i++) {
        struct vec3 across = {x[i + 1] - x[i - 1], y[i + 1] - y[i - 1], z[i + 1] - z[i - 1]};
        struct vec3 down = {x[i + width] - x[i - width], y[i + width] - y[i - width],
                            z[i + width] - z[i - width]};
        float a = dot3(across, across), b = dot3(across, down), c = dot3(down, down);
        cosines[i] = (a - c) / 2;
        sines[i] = b;
        rates[i] = sqrtf((a + c) / 2 + length2((struct vec2){cosines[i], b})) / 2;
    }
}

struct curvature_field curvature_field_create(struct task *task, struct face_buffer *buffer,
                                              float sigma) {
    size_t count = (size_t)buffer->width * buffer->height;
    struct curvature_field field = {
        buffer->width,
        buffer->height,
        task_alloc(task, count, sizeof(float)),
        {task_zeroed(task, count, sizeof(float)), task_zeroed(task, count, sizeof(float))}};
    struct kernel kernel = gaussian(sigma);
    for (int axis = 0; axis < 3; axis++) {
        convolve(buffer->normals[axis], count, 1, &kernel, field.rates);
        convolve(field.rates, count, buffer->width, &kernel, buffer->normals[axis]);
    }
    memset(field.rates, 0, count * sizeof *field.rates);
    differentiate(buffer, field.rates, field.doubled[0], field.doubled[1]);
    return field;
}

void curvature_field_finish(struct curvature_field *field) {
    pool_free(field->rates);
    pool_free(field->doubled[0]);
    pool_free(field->doubled[1]);
}

static float interpolate(const float *values, int width, struct vec2 at) {
    int x = (int)at.x, y = (int)at.y;
    const float *above = &values[(size_t)y * width + x], *below = above + width;
    return mix(mix(above[0], above[1], at.x - x), mix(below[0], below[1], at.x - x), at.y - y);
}

float curvature_rate_at(const struct curvature_field *field, struct vec2 at) {
    return interpolate(field->rates, field->width, at);
}

struct vec2 curvature_axis_at(const struct curvature_field *field, struct vec2 at) {
    return halve_angle((struct vec2){interpolate(field->doubled[0], field->width, at),
                                     interpolate(field->doubled[1], field->width, at)});
}
