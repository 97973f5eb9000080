#include "renderer/lines/find/normal_buffer.h"

#include "renderer/view/clip.h"

struct rasterizer {
    struct task *task;
    const struct visible_set *visible;
    struct normal_buffer buffer;
    float *depths;
    float per_pixel;
};

static inline struct vec3 in_cells(const struct rasterizer *rasterizer, struct vec3 point) {
    struct vec2 origin = rasterizer->buffer.origin;
    return (struct vec3){(point.x - origin.x) * rasterizer->per_pixel,
                         (point.y - origin.y) * rasterizer->per_pixel, point.z};
}

/* Narrows the columns to about those where `start` + `slope` × x is not negative. */
static inline void narrow_columns(float start, float slope, int columns[2]) {
    float root = clamp(-start / slope, columns[0] - 1, columns[1] + 1);
    if (slope > 0.001f)
        columns[0] = clamp_int((int)root - 1, columns[0], columns[1]);
    else if (slope < -0.001f)
        columns[1] = clamp_int((int)root + 2, columns[0], columns[1]);
}

/* Corners are in cells. Normals are interpolated linearly on the screen. */
static inline void draw_triangle(const struct rasterizer *rasterizer, uint32_t face,
                                 const struct vec3 at[3], const struct vec3 normals[3]) {
    const struct normal_buffer *buffer = &rasterizer->buffer;
    struct vec3 low = lesser3(at[0], lesser3(at[1], at[2])),
                high = greater3(at[0], greater3(at[1], at[2]));
    int left = (int)clamp(low.x + 0.999f, 0, buffer->width),
        right = (int)clamp(high.x + 1, 0, buffer->width);
    int top = (int)clamp(low.y + 0.999f, 0, buffer->height),
        bottom = (int)clamp(high.y + 1, 0, buffer->height);
    struct vec3 u = sub3(at[1], at[0]), v = sub3(at[2], at[0]);
    float area = u.x * v.y - u.y * v.x;
    if (left >= right || top >= bottom || area == 0)
        return;
    struct vec2 to_s = {v.y / area, -v.x / area}, to_t = {-u.y / area, u.x / area};
    struct vec3 along_s = sub3(normals[1], normals[0]), along_t = sub3(normals[2], normals[0]);
    for (int y = top; y < bottom; y++) {
        int columns[2] = {left, right};
        /* A long slanting face holds few of the cells within its bounds. */
        if (right - left > 8) {
            struct vec2 offset = {-at[0].x, y - at[0].y};
            narrow_columns(dot2(offset, to_s), to_s.x, columns);
            narrow_columns(dot2(offset, to_t), to_t.x, columns);
            narrow_columns(1 - dot2(offset, add2(to_s, to_t)), -to_s.x - to_t.x, columns);
        }
        for (int x = columns[0]; x < columns[1]; x++) {
            struct vec2 offset = {x - at[0].x, y - at[0].y};
            float s = dot2(offset, to_s), t = dot2(offset, to_t),
                  depth = at[0].z + s * u.z + t * v.z;
            size_t cell = (size_t)y * buffer->width + x;
            /* The allowance leaves no cell on a shared edge to neither face. */
            if (!((lesser(lesser(s, t), 1 - s - t) >= -1e-4f) & (depth > rasterizer->depths[cell])))
                continue;
            rasterizer->depths[cell] = depth;
            buffer->faces[cell] = face;
            if (!buffer->normals[0])
                continue;
            struct vec3 normal = add_scaled3(add_scaled3(normals[0], along_s, s), along_t, t);
            buffer->normals[0][cell] = normal.x;
            buffer->normals[1][cell] = normal.y;
            buffer->normals[2][cell] = normal.z;
        }
    }
    task_spend(rasterizer->task, 4 + (right - left) * (bottom - top));
}

/* What the near plane cuts is drawn flat: it need only hide what is behind it. */
static void draw_clipped_face(const struct rasterizer *rasterizer, uint32_t face) {
    struct vec3 polygon[MOST_CLIPPED_CORNERS],
        normal = rasterizer->visible->mesh->planes[face].normal;
    int count = visible_set_clip_face(rasterizer->visible, face, 0, polygon);
    for (int i = 2; i < count; i++)
        draw_triangle(rasterizer, face,
                      (struct vec3[3]){in_cells(rasterizer, polygon[0]),
                                       in_cells(rasterizer, polygon[i - 1]),
                                       in_cells(rasterizer, polygon[i])},
                      (struct vec3[3]){normal, normal, normal});
}

static void draw_group(const struct rasterizer *rasterizer, int side, uint32_t group) {
    const struct visible_set *visible = rasterizer->visible;
    const struct face_list *list = &visible->sides[side];

    for (uint32_t i = list->starts[group]; i < list->starts[group + 1]; i++) {
        const uint32_t *vertices = &visible->mesh->indices[3 * list->faces[i]];
        struct vec3 at[3], normals[3];
        for (int corner = 0; corner < 3; corner++) {
            at[corner] = in_cells(rasterizer, screen_position(visible, vertices[corner]));
            normals[corner] = visible->mesh->contour_normals[vertices[corner]];
        }
        if (isnan(at[0].x + at[1].x + at[2].x))
            draw_clipped_face(rasterizer, list->faces[i]);
        else
            draw_triangle(rasterizer, list->faces[i], at, normals);
    }
}

static float *filled(struct task *task, size_t count, float value) {
    float *values = task_alloc(task, count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = value;
    return values;
}

struct normal_buffer normal_buffer_draw(struct task *task, const struct visible_set *visible,
                                        struct buffer_request request) {
    float pitch = request.pitch, margin = request.margin;
    struct rect bounds = visible->bounds;
    /* Fixed to the picture and not the model, so that a turntable's frames are sampled alike. */
    struct vec2 first = {floorf(bounds.x0 / pitch) - margin, floorf(bounds.y0 / pitch) - margin};
    struct normal_buffer buffer = {scale2(add2(first, (struct vec2){0.5f, 0.5f}), pitch), pitch,
                                   (int)(bounds.x1 / pitch - first.x + margin) + 1,
                                   .height = (int)(bounds.y1 / pitch - first.y + margin) + 1};
    size_t count = (size_t)buffer.width * buffer.height;
    for (int axis = 0; axis < 3 && !request.faces_only; axis++)
        buffer.normals[axis] = filled(task, count, -component3(visible->camera->back, axis));
    buffer.faces = task_unset_indices(task, count);
    struct rasterizer rasterizer = {task, visible, buffer, filled(task, count, -INFINITY),
                                    1 / pitch};
    for (int side = 0; side < 2; side++)
        for (uint32_t group = 0; group < visible->mesh->group_count; group++)
            if (request.with_glass || !material_is_glass(visible->materials[group]))
                draw_group(&rasterizer, side, group);
    pool_free(rasterizer.depths);
    return buffer;
}

void normal_buffer_finish(struct normal_buffer *buffer) {
    for (int axis = 0; axis < 3; axis++)
        pool_free(buffer->normals[axis]);
    pool_free(buffer->faces);
}
