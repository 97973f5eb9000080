#include "renderer/view/visible/id_buffer.h"

#include "renderer/view/visible/rasterizer.h"

/* In cells: a surface that slopes this steeply does not hide its own points. */
static const float DEPTH_MARGIN = 2.5f;
static const float FAR_OFF = 1e6f;

void id_buffer_clear(struct id_buffer *buffer) {
    for (int y = buffer->used.y0; y < buffer->used.y1; y++)
        for (size_t x = buffer->used.x0, row = (size_t)y * buffer->width;
             x < (size_t)buffer->used.x1; x++) {
            buffer->ids[row + x] = NO_INDEX;
            buffer->depths[row + x] = -INFINITY;
        }
    buffer->used = (struct rect){buffer->width, buffer->height, 0, 0};
}

struct id_buffer id_buffer_create(struct task *task, const struct mesh *mesh,
                                  const struct camera *camera, float pitch) {
    int width = (int)ceilf(camera->width / pitch), height = (int)ceilf(camera->height / pitch);
    struct id_buffer buffer = {task,
                               mesh,
                               *camera,
                               pitch,
                               width,
                               height,
                               task_alloc(task, (size_t)width * height, sizeof(uint32_t)),
                               task_alloc(task, (size_t)width * height, sizeof(float)),
                               {0, 0, width, height}};
    id_buffer_clear(&buffer);
    return buffer;
}

void id_buffer_finish(struct id_buffer *buffer) {
    pool_free(buffer->ids);
    pool_free(buffer->depths);
}

INLINE void draw_triangle(struct id_buffer *buffer, const struct vec3 at[3], uint32_t id) {
    struct raster_triangle triangle = raster_triangle_of(at);
    struct raster_scan scan =
        raster_scan_of(&triangle, (struct rect){0, 0, buffer->width, buffer->height}, 0, 0);
    struct rect *used = &buffer->used;
    for (struct raster_spans spans; triangle.has_area && raster_next_spans(&scan, &spans);)
        for (struct raster_span span; raster_next_span(&spans, &span);) {
            *used = (struct rect){span.first < used->x0 ? span.first : used->x0,
                                  span.y < used->y0 ? span.y : used->y0,
                                  span.last >= used->x1 ? span.last + 1 : used->x1,
                                  span.y >= used->y1 ? span.y + 1 : used->y1};
            uint32_t *ids = &buffer->ids[(size_t)span.y * buffer->width];
            float *depths = &buffer->depths[(size_t)span.y * buffer->width];
            for (int x = span.first; x <= span.last; x++) {
                float depth = RASTER_DEPTH(&triangle, (float)x, (float)span.y);
                ids[x] = depth > depths[x] ? id : ids[x];
                depths[x] = greater(depth, depths[x]);
            }
        }
}

SIMD_CLONES static void draw_group(struct id_buffer *buffer, const struct placed_group *placed) {
    const struct mesh *mesh = buffer->mesh;
    const struct group *group = &mesh->groups[placed->group];
    const struct camera camera = buffer->camera;
    const float per_pixel = 1 / buffer->pitch;
    for (uint32_t face = group->first; face < group->first + group->count; face++) {
        if (!camera.perspective && !mesh->two_sided[face] &&
            dot3(mesh->planes[face].normal, camera.back) < 0)
            continue;
        struct vec3 at[3];
        bool in_range = true;
        for (int i = 0; i < 3; i++) {
            struct clip_point point = camera_clip_point(
                &camera, add3(mesh->positions[mesh->indices[3 * face + i]], placed->offset));
            at[i] = on_screen(point);
            at[i] = (struct vec3){at[i].x * per_pixel - 0.5f, at[i].y * per_pixel - 0.5f, at[i].z};
            in_range &= (point.w > 0) & (fabsf(at[i].x) + fabsf(at[i].y) < FAR_OFF);
        }
        struct vec3 low = lesser3(at[0], lesser3(at[1], at[2])),
                    high = greater3(at[0], greater3(at[1], at[2]));
        if (in_range & (ceilf(low.x) <= high.x) & (ceilf(low.y) <= high.y))
            draw_triangle(buffer, at, placed->id);
    }
    task_spend(buffer->task, 20 * (uint64_t)group->count);
}

void id_buffer_draw(struct id_buffer *buffer, const struct placed_group *groups, size_t count) {
    for (size_t i = 0; i < count; i++)
        draw_group(buffer, &groups[i]);
}

uint32_t id_buffer_hider(const struct id_buffer *buffer, struct vec3 point) {
    uint32_t cell = id_buffer_cell(buffer, point.x, point.y);
    return cell != NO_INDEX && buffer->depths[cell] > point.z + DEPTH_MARGIN * buffer->pitch
               ? buffer->ids[cell]
               : NO_INDEX;
}

void id_buffer_count(const struct id_buffer *buffer, uint32_t *counts) {
    for (int y = buffer->used.y0; y < buffer->used.y1; y++, task_spend(buffer->task, buffer->width))
        for (int x = buffer->used.x0; x < buffer->used.x1; x++)
            if (buffer->ids[(size_t)y * buffer->width + x] != NO_INDEX)
                counts[buffer->ids[(size_t)y * buffer->width + x]]++;
}

/* A group that is its instance's only one has all of its vertices, which are fewer than its
 * corners. */
struct box2 groups_box(struct task *task, const struct mesh *mesh, const struct camera *camera,
                       const struct placed_group *groups, size_t count) {
    struct box2 box = EMPTY_BOX2;
    for (const struct placed_group *placed = groups; count && placed < groups + count; placed++) {
        const struct group *group = &mesh->groups[placed->group];
        const struct instance *instance =
            mesh->instance_count ? &mesh->instances[group->instance] : NULL;
        bool is_whole = instance && instance->face_count == group->count;
        struct range range =
            is_whole ? instance->vertices : (struct range){3 * group->first, 3 * group->count};
        for (uint32_t i = range.first; i < range.first + range.count; i++) {
            struct vec3 at = camera_project(
                camera, add3(mesh->positions[is_whole ? i : mesh->indices[i]], placed->offset));
            box = box2_with(box, (struct vec2){at.x, at.y});
        }
        task_spend(task, 4 * (uint64_t)range.count);
    }
    return box;
}
