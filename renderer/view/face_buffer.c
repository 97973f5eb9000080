#include "renderer/view/face_buffer.h"

#include "renderer/view/clip.h"
#include "renderer/view/opacity.h"
#include "renderer/view/rasterizer.h"

/* Corners are rounded to this many steps a cell, as llvmpipe's are, so that both cover the same
 * samples. They then move up and left by a quarter of a step, which gives the top-left rule. */
static const float SUBPIXEL_STEPS = 256;
/* Cells, summed over a face's corners. Beyond this its edges would be inexact, so it is clipped. */
static const float FAR_OFF = 65536;

struct face_drawer {
    struct task *task;
    const struct visible_set *visible;
    struct face_buffer buffer;
    float steps_per_pixel;
    struct vec2 first_sample;                     /* in cells of the picture */
    const struct resolved_material *alpha_tested; /* the current group's, or NULL */
};

INLINE struct vec3 in_cells(const struct face_drawer *drawer, struct vec3 point) {
    return (struct vec3){
        rintf(point.x * drawer->steps_per_pixel) / SUBPIXEL_STEPS - drawer->first_sample.x,
        rintf(point.y * drawer->steps_per_pixel) / SUBPIXEL_STEPS - drawer->first_sample.y,
        point.z};
}

INLINE void fill_span(const struct face_buffer *buffer, const struct raster_triangle *triangle,
                      struct raster_span span, uint32_t face) {
    size_t row = (size_t)span.y * buffer->width;
    for (int x = span.first; x <= span.last; x += LANES) {
        lanes columns = LANE_NUMBERS + (float)x, *depths = (lanes *)(buffer->depths + row + x),
              depth = RASTER_DEPTH(triangle, columns, (float)span.y);
        lane_ints *faces = (lane_ints *)(buffer->faces + row + x),
                  nearer = (columns <= (float)span.last) & (depth > *depths);
        *depths = CHOOSE(nearer, depth, *depths);
        *faces = (nearer & (int32_t)face) | (~nearer & *faces);
    }
}

static void fill_alpha_tested_span(const struct face_drawer *drawer,
                                   struct raster_triangle triangle, struct raster_span span,
                                   uint32_t face) {
    const struct face_buffer *buffer = &drawer->buffer;
    const struct resolved_material *material = drawer->alpha_tested;
    for (int x = span.first; x <= span.last; x++) {
        size_t cell = (size_t)span.y * buffer->width + x;
        float depth = RASTER_DEPTH(&triangle, (float)x, (float)span.y);
        struct vec2 pixel = face_buffer_position(buffer, (struct vec2){x, span.y});
        if (depth > buffer->depths[cell] &&
            material_is_solid_at(material, drawer->visible->mesh, face,
                                 visible_set_weights_at(drawer->visible, face, pixel),
                                 ALPHA_TEST_SHARE * material->color.a)) {
            buffer->depths[cell] = depth;
            buffer->faces[cell] = face;
        }
    }
    task_spend(drawer->task, 30 * (span.last - span.first));
}

INLINE void draw_triangle(const struct face_drawer *drawer, const struct vec3 at[3],
                          uint32_t face) {
    const struct face_buffer buffer = drawer->buffer;
    struct vec3 low = lesser3(at[0], lesser3(at[1], at[2])),
                high = greater3(at[0], greater3(at[1], at[2]));
    /* Most faces of a dense mesh lie between samples. */
    if ((ceilf(low.x) > high.x) | (ceilf(low.y) > high.y))
        return;
    struct raster_triangle triangle = raster_triangle_of(at);
    struct raster_scan scan =
        raster_scan_of(&triangle, (struct rect){0, 0, buffer.width, buffer.height}, 0, 0);
    for (struct raster_spans spans; triangle.has_area && raster_next_spans(&scan, &spans);) {
        for (int i = 0; i < spans.count; i++)
            if (drawer->alpha_tested)
                fill_alpha_tested_span(drawer, triangle, raster_span(&spans, i), face);
            else
                fill_span(&buffer, &triangle, raster_span(&spans, i), face);
        task_spend(drawer->task, 20 + (int)greater(scan.most_x - scan.least_x, 0));
    }
}

static void draw_clipped_face(const struct face_drawer *drawer, uint32_t face) {
    struct vec3 polygon[MOST_CLIPPED_CORNERS];
    int count = visible_set_clip_face(drawer->visible, face, 0, polygon);
    for (int i = 2; i < count; i++)
        draw_triangle(drawer,
                      (struct vec3[3]){in_cells(drawer, polygon[0]),
                                       in_cells(drawer, polygon[i - 1]),
                                       in_cells(drawer, polygon[i])},
                      face);
    task_spend(drawer->task, 20);
}

SIMD_CLONES static void draw_group(const struct face_drawer *drawer, const struct face_list *list,
                                   uint32_t group) {
    const struct visible_set *visible = drawer->visible;
    for (uint32_t i = list->starts[group], end = list->starts[group + 1]; i < end; i++) {
        const uint32_t *vertices = &visible->mesh->indices[3 * list->faces[i]];
        struct vec3 at[3];
        float size = 0; /* NAN if the near plane cuts the face */
        for (int corner = 0; corner < 3; corner++) {
            at[corner] = in_cells(drawer, screen_position(visible, vertices[corner]));
            size += fabsf(at[corner].x) + fabsf(at[corner].y);
        }
        if (size < FAR_OFF)
            draw_triangle(drawer, at, list->faces[i]);
        else
            draw_clipped_face(drawer, list->faces[i]);
    }
    task_spend(drawer->task, 4 * (list->starts[group + 1] - list->starts[group]));
}

struct rect face_buffer_cells(const struct visible_set *visible, float pitch, int margin) {
    struct rect bounds = visible->bounds;
    return (struct rect){(int)(bounds.x0 / pitch) - margin, (int)(bounds.y0 / pitch) - margin,
                         (int)(bounds.x1 / pitch) + margin + 1,
                         (int)(bounds.y1 / pitch) + margin + 1};
}

/* LANES cells may be read and written from any of its samples. */
SIMD_CLONES static struct face_buffer empty_buffer(struct task *task, struct rect cells,
                                                   float pitch) {
    int width = cells.x1 - cells.x0, height = cells.y1 - cells.y0;
    size_t count = (size_t)width * height + LANES;
    float *depths = task_alloc(task, count, sizeof *depths);
    for (size_t i = 0; i < count; i++)
        depths[i] = -INFINITY;
    return (struct face_buffer){scale2((struct vec2){cells.x0 + 0.5f, cells.y0 + 0.5f}, pitch),
                                pitch,
                                width,
                                height,
                                task_unset_indices(task, count),
                                depths};
}

struct face_buffer face_buffer_draw(struct task *task, const struct visible_set *visible,
                                    struct face_buffer_request request) {
    const float centre = 0.5f + 0.25f / SUBPIXEL_STEPS;
    struct face_drawer drawer = {
        task, visible, empty_buffer(task, request.cells, request.pitch),
        SUBPIXEL_STEPS / request.pitch,
        .first_sample = {request.cells.x0 + centre, request.cells.y0 + centre}};
    const struct face_list *sides = request.pitch == 1 && visible_set_is_culled(visible)
                                        ? visible->at_pixel_centres
                                        : visible->sides;
    for (int side = 0; side < 2; side++)
        for (uint32_t group = 0; group < visible->mesh->group_count; group++) {
            const struct resolved_material *material = visible->materials[group];
            drawer.alpha_tested =
                request.alpha_test && material_is_cut_out(material) ? material : NULL;
            if (request.with_glass || !material_is_glass(material))
                draw_group(&drawer, &sides[side], group);
        }
    return drawer.buffer;
}

void face_buffer_finish(struct face_buffer *buffer) {
    pool_free(buffer->faces);
    pool_free(buffer->depths);
}

uint32_t *face_buffer_into_values(struct task *task, struct face_buffer *buffer,
                                  const struct mesh *mesh, const uint32_t *values, uint32_t empty) {
    uint32_t *cells = buffer->faces;
    /* By face plus one, so that NO_INDEX wraps round to the first entry. */
    uint32_t *table = task_alloc(task, (size_t)mesh->face_count + 1, sizeof *table);
    table[0] = empty;
    for (uint32_t group = 0; group < mesh->group_count; group++)
        for (size_t i = 0, first = mesh->groups[group].first, count = mesh->groups[group].count;
             i < count; i++)
            table[first + i + 1] = values[group];
    for (size_t i = 0, count = (size_t)buffer->width * buffer->height; i < count; i++)
        cells[i] = table[cells[i] + 1];
    pool_free(table);
    pool_free(buffer->depths);
    return cells;
}

uint32_t *face_buffer_into_parts(struct task *task, struct face_buffer *buffer,
                                 const struct mesh *mesh) {
    uint32_t *parts = task_alloc(task, mesh->group_count, sizeof *parts);
    for (uint32_t group = 0; group < mesh->group_count; group++)
        parts[group] = mesh->groups[group].scene_part;
    uint32_t *cells = face_buffer_into_values(task, buffer, mesh, parts, NO_INDEX);
    pool_free(parts);
    return cells;
}
