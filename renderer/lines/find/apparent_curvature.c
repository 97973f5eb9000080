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

/* A face's normals, interpolated linearly on the screen. */
struct face_normals {
    struct vec2 corner, to_s, to_t; /* (pixel − corner) · to_s is the second corner's weight */
    struct vec3 first, along_s, along_t;
};

/* A face that the near plane cuts is flat: it need only hide what is behind it. */
static inline struct face_normals normals_of_face(const struct visible_set *visible,
                                                  uint32_t face) {
    const uint32_t *at = &visible->mesh->indices[3 * face];
    const struct vec3 *normals = visible->mesh->contour_normals;
    struct vec3 corner = screen_position(visible, at[0]),
                u = sub3(screen_position(visible, at[1]), corner),
                v = sub3(screen_position(visible, at[2]), corner);
    float per_area = 1 / (u.x * v.y - u.y * v.x);
    if (isnan(per_area))
        return (struct face_normals){.first = visible->mesh->planes[face].normal};
    return (struct face_normals){{corner.x, corner.y},
                                 {v.y * per_area, -v.x * per_area},
                                 {-u.y * per_area, u.x * per_area},
                                 normals[at[0]],
                                 sub3(normals[at[1]], normals[at[0]]),
                                 sub3(normals[at[2]], normals[at[0]])};
}

/* Writes only the samples that have a face. */
SIMD_CLONES static void interpolate_row(const struct visible_set *visible,
                                        const struct face_buffer *buffer, int y,
                                        float *normals[3]) {
    size_t row = (size_t)y * buffer->width;
    const uint32_t *faces = buffer->faces + row;
    for (int x = 0, width = buffer->width; x < width;) {
        uint32_t face = faces[x];
        if (face == NO_INDEX) {
            x++;
            continue;
        }
        struct face_normals own = normals_of_face(visible, face);
        for (; x < width && faces[x] == face; x++) {
            struct vec2 offset =
                sub2(face_buffer_position(buffer, (struct vec2){x, y}), own.corner);
            /* Rounding can put a sample many times a sliver's width outside it. */
            float s = clamp(dot2(offset, own.to_s), 0, 1), t = clamp(dot2(offset, own.to_t), 0, 1);
            struct vec3 normal =
                add_scaled3(add_scaled3(own.first, own.along_s, s), own.along_t, t);
            for (int axis = 0; axis < 3; axis++)
                normals[axis][row + x] = component3(normal, axis);
        }
    }
}

/* In mesh space. Where there is no surface, they point away from the eye. */
SIMD_CLONES static void sample_normals(struct task *task, const struct visible_set *visible,
                                       const struct face_buffer *buffer, float *normals[3]) {
    size_t count = (size_t)buffer->width * buffer->height;
    for (int axis = 0; axis < 3; axis++) {
        float *values = normals[axis] = task_alloc(task, count, sizeof *values),
              away = -component3(visible->camera->back, axis);
        for (size_t i = 0; i < count; i++)
            values[i] = away;
    }
    for (int y = 0; y < buffer->height; y++, task_spend(task, buffer->width))
        interpolate_row(visible, buffer, y, normals);
}

SIMD_CLONES static void differentiate(const struct face_buffer *buffer, float *const normals[3],
                                      float *restrict rates, float *restrict cosines,
                                      float *restrict sines) {
    size_t width = buffer->width, count = width * buffer->height;
    const float *x = normals[0], *y = normals[1], *z = normals[2];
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

struct curvature_field curvature_field_create(struct task *task, const struct visible_set *visible,
                                              const struct face_buffer *buffer, float sigma) {
    size_t count = (size_t)buffer->width * buffer->height;
    struct curvature_field field = {
        buffer->width,
        buffer->height,
        task_alloc(task, count, sizeof(float)),
        {task_zeroed(task, count, sizeof(float)), task_zeroed(task, count, sizeof(float))}};
    struct kernel kernel = gaussian(sigma);
    float *normals[3];
    sample_normals(task, visible, buffer, normals);
    for (int axis = 0; axis < 3; axis++) {
        convolve(normals[axis], count, 1, &kernel, field.rates);
        convolve(field.rates, count, buffer->width, &kernel, normals[axis]);
    }
    memset(field.rates, 0, count * sizeof *field.rates);
    differentiate(buffer, normals, field.rates, field.doubled[0], field.doubled[1]);
    for (int axis = 0; axis < 3; axis++)
        pool_free(normals[axis]);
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
