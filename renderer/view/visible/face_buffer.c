#include "renderer/view/visible/face_buffer.h"

#include "renderer/view/opacity.h"
#include "renderer/view/visible/clip.h"
#include "renderer/view/visible/rasterizer.h"

/* Adding and subtracting this rounds a float to 1/256, as llvmpipe rounds corners, so that both
 * cover the same samples. */
static const float ROUNDER = 3 << 14;
/* A sample lies a quarter of that step past its cell's centre, which gives the top-left rule. */
static const float SAMPLE_OFFSET = 0.5f + 1.0f / 1024;
/* Cells, summed over a face's corners. Beyond this its edges would be inexact, so it is clipped. */
static const float FAR_OFF = 65536;

struct face_drawer {
    struct task *task;
    const struct visible_set *visible;
    struct face_buffer buffer;
    float cells_per_pixel;
    struct vec2 first_sample;                     /* in cells of the picture */
    const struct resolved_material *alpha_tested; /* the current group's, or NULL */
};

INLINE struct vec3 in_cells(const struct face_drawer *drawer, struct vec3 point) {
    return (struct vec3){
        point.x * drawer->cells_per_pixel + ROUNDER - ROUNDER - drawer->first_sample.x,
        point.y * drawer->cells_per_pixel + ROUNDER - ROUNDER - drawer->first_sample.y, point.z};
}

/* Each axis of the normal is linear on the screen: at_corner + (sample − corner) · (per_x, per_y).
 */
struct normal_planes {
    struct vec3 at_corner, per_x, per_y;
};

INLINE struct normal_planes normal_planes_of(const struct vec3 at[3],
                                             const struct vec3 normals[3]) {
    struct vec3 u = sub3(at[1], at[0]), v = sub3(at[2], at[0]);
    float area = u.x * v.y - u.y * v.x, per_area = area != 0 ? 1 / area : 0;
    struct vec3 along_u = scale3(sub3(normals[1], normals[0]), per_area),
                along_v = scale3(sub3(normals[2], normals[0]), per_area);
    return (struct normal_planes){normals[0], add_scaled3(scale3(along_u, v.y), along_v, -u.y),
                                  add_scaled3(scale3(along_v, u.x), along_u, -v.x)};
}

INLINE void fill_span(const struct face_buffer *buffer, const struct raster_triangle *triangle,
                      const struct normal_planes *planes, struct raster_span span, uint32_t face) {
    size_t cell = (size_t)span.y * buffer->width + span.first;
    float down = span.y - triangle->corner.y;
    for (int x = span.first; x <= span.last; x += LANES, cell += LANES) {
        lanes columns = LANE_NUMBERS + (float)x, *depths = (lanes *)(buffer->depths + cell),
              depth = RASTER_DEPTH(triangle, columns, (float)span.y);
        lane_ints *faces = (lane_ints *)(buffer->faces + cell),
                  nearer = (columns <= (float)span.last) & (depth > *depths);
        *depths = CHOOSE(nearer, depth, *depths);
        *faces = (nearer & (int32_t)face) | (~nearer & *faces);
        for (int axis = 0; buffer->normals[0] && axis < 3; axis++) {
            lanes *held = (lanes *)(buffer->normals[axis] + cell),
                  normal = component3(planes->at_corner, axis) +
                           down * component3(planes->per_y, axis) +
                           (columns - triangle->corner.x) * component3(planes->per_x, axis);
            *held = CHOOSE(nearer, normal, *held);
        }
    }
}

static bool passes_alpha_test(const struct face_drawer *drawer, uint32_t face, int x, int y) {
    const struct resolved_material *material = drawer->alpha_tested;
    struct vec2 pixel = face_buffer_position(&drawer->buffer, (struct vec2){x, y});
    task_spend(drawer->task, 30);
    return material_is_solid_at(material, drawer->visible->mesh, face,
                                visible_set_weights_at(drawer->visible, face, pixel),
                                ALPHA_TEST_SHARE * material->color.a);
}

/* Most faces of a dense mesh lie between samples. */
INLINE bool may_hold_a_sample(const struct vec3 at[3]) {
    struct vec3 low = lesser3(at[0], lesser3(at[1], at[2])),
                high = greater3(at[0], greater3(at[1], at[2]));
    return (ceilf(low.x) <= high.x) & (ceilf(low.y) <= high.y);
}

INLINE void draw_triangle(const struct face_drawer *drawer, const struct vec3 at[3],
                          const struct vec3 normals[3], uint32_t face) {
    const struct face_buffer buffer = drawer->buffer;
    struct raster_triangle triangle = raster_triangle_of(at);
    struct raster_scan scan =
        raster_scan_of(&triangle, (struct rect){0, 0, buffer.width, buffer.height}, 0, 0);
    struct normal_planes planes =
        buffer.normals[0] ? normal_planes_of(at, normals) : (struct normal_planes){0};
    for (struct raster_spans spans; triangle.has_area && raster_next_spans(&scan, &spans);) {
        for (struct raster_span span; raster_next_span(&spans, &span);) {
            if (!drawer->alpha_tested)
                fill_span(&buffer, &triangle, &planes, span, face);
            for (int x = span.first; drawer->alpha_tested && x <= span.last; x++)
                if (passes_alpha_test(drawer, face, x, span.y))
                    fill_span(&buffer, &triangle, &planes, (struct raster_span){span.y, x, x},
                              face);
        }
        task_spend(drawer->task, 20 + (int)greater(scan.most_x - scan.least_x, 0));
    }
}

/* It is drawn flat, as the clipped corners have no normals. */
static void draw_clipped_face(const struct face_drawer *drawer, uint32_t face) {
    struct vec3 polygon[MOST_CLIPPED_CORNERS], normal = drawer->visible->mesh->planes[face].normal;
    int count = visible_set_clip_face(drawer->visible, face, 0, polygon);
    for (int i = 2; i < count; i++)
        draw_triangle(drawer,
                      (struct vec3[3]){in_cells(drawer, polygon[0]),
                                       in_cells(drawer, polygon[i - 1]),
                                       in_cells(drawer, polygon[i])},
                      (struct vec3[3]){normal, normal, normal}, face);
    task_spend(drawer->task, 20);
}

SIMD_CLONES static void draw_group(const struct face_drawer *drawer, const struct face_list *list,
                                   uint32_t group) {
    const struct visible_set *visible = drawer->visible;
    const struct vec3 *normals = visible->mesh->contour_normals;
    for (uint32_t i = list->starts[group], end = list->starts[group + 1]; i < end; i++) {
        const uint32_t *vertices = &visible->mesh->indices[3 * list->faces[i]];
        struct vec3 at[3];
        float size = 0; /* NAN if the near plane cuts the face */
        for (int corner = 0; corner < 3; corner++) {
            at[corner] = in_cells(drawer, screen_position(visible, vertices[corner]));
            size += fabsf(at[corner].x) + fabsf(at[corner].y);
        }
        if (!(size < FAR_OFF))
            draw_clipped_face(drawer, list->faces[i]);
        else if (may_hold_a_sample(at))
            draw_triangle(
                drawer, at,
                (struct vec3[3]){normals[vertices[0]], normals[vertices[1]], normals[vertices[2]]},
                list->faces[i]);
    }
    task_spend(drawer->task, 4 * (list->starts[group + 1] - list->starts[group]));
}

struct rect face_buffer_cells(const struct visible_set *visible, float pitch, int margin) {
    struct rect bounds = visible->bounds;
    return (struct rect){(int)(bounds.x0 / pitch) - margin, (int)(bounds.y0 / pitch) - margin,
                         (int)(bounds.x1 / pitch) + margin + 1,
                         (int)(bounds.y1 / pitch) + margin + 1};
}

SIMD_CLONES static float *filled(struct task *task, size_t count, float value) {
    float *values = task_alloc(task, count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = value;
    return values;
}

/* LANES cells may be read and written from any of its samples. */
static struct face_buffer empty_buffer(struct task *task, const struct camera *camera,
                                       struct face_buffer_request request) {
    struct rect cells = request.cells;
    struct face_buffer buffer = {
        scale2((struct vec2){cells.x0 + 0.5f, cells.y0 + 0.5f}, request.pitch), request.pitch,
        cells.x1 - cells.x0, .height = cells.y1 - cells.y0};
    size_t count = (size_t)buffer.width * buffer.height + LANES;
    buffer.faces = task_unset_indices(task, count);
    buffer.depths = filled(task, count, -INFINITY);
    for (int axis = 0; request.with_normals && axis < 3; axis++)
        buffer.normals[axis] = filled(task, count, -component3(camera->back, axis));
    return buffer;
}

struct face_buffer face_buffer_draw(struct task *task, const struct visible_set *visible,
                                    struct face_buffer_request request) {
    struct face_drawer drawer = {
        task, visible, empty_buffer(task, visible->camera, request), 1 / request.pitch,
        .first_sample = {request.cells.x0 + SAMPLE_OFFSET, request.cells.y0 + SAMPLE_OFFSET}};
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
    for (int axis = 0; axis < 3; axis++)
        pool_free(buffer->normals[axis]);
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
