#include "renderer/view/visible/visible_set.h"

#include <string.h>

#include "renderer/base/math/simd.h"
#include "renderer/view/visible/clip.h"

SIMD_CLONES static void project_vertices(const struct mesh *mesh, struct camera camera,
                                         struct projected_vertex *restrict projected) {
    const struct vec3 *positions = mesh->positions, *normals = mesh->contour_normals;
    for (size_t i = 0, count = mesh->vertex_count; i < count; i++) {
        struct clip_point point = camera_clip_point(&camera, positions[i]);
        struct vec3 at = on_screen(point);
        projected[i].x = camera_clearance(&camera, point) >= 0 ? at.x : NAN;
        projected[i].y = at.y;
        projected[i].depth = at.z;
        projected[i].n_dot_v = dot3(normals[i], camera_toward_eye(&camera, positions[i])) - GRAZING;
    }
}

SIMD_CLONES static void find_facings(const struct plane *planes, size_t count,
                                     struct vec3 viewpoint, float convergence,
                                     uint8_t *restrict facings) {
    for (size_t i = 0; i < count; i++) {
        float cosine = dot3(planes[i].normal, viewpoint) - planes[i].offset * convergence;
        facings[i] = (cosine <= GRAZING) + (cosine < -GRAZING);
    }
}

/* In whole pixels, which unlike floats the compiler may take the least and greatest of in any
 * order. */
SIMD_CLONES static void find_screen_bounds(struct visible_set *visible) {
    int width = visible->camera->width, height = visible->camera->height;
    int x0 = width, y0 = height, x1 = 0, y1 = 0, clipped = 0;
    const struct projected_vertex *vertices = visible->vertices;
    for (size_t i = 0, count = visible->mesh->vertex_count; i < count; i++) {
        int x = (int)clamp(vertices[i].x, 0, width), y = (int)clamp(vertices[i].y, 0, height);
        clipped |= vertices[i].x != vertices[i].x;
        x0 = x < x0 ? x : x0;
        y0 = y < y0 ? y : y0;
        x1 = x > x1 ? x : x1;
        y1 = y > y1 ? y : y1;
    }
    visible->clipped = clipped;
    visible->bounds = clipped ? (struct rect){0, 0, width, height}
                              : rect_grow((struct rect){x0, y0, x1 + 1, y1 + 1}, 1, width, height);
}

/* The cells that a triangle's bounds touch: a run of rows, and one mask for all of them. */
struct cells {
    int first_row, last_row;
    uint64_t columns;
};

static inline struct cells cells_under(const struct camera *camera, struct vec3 a, struct vec3 b,
                                       struct vec3 c) {
    struct vec3 low = lesser3(a, lesser3(b, c)), high = greater3(a, greater3(b, c));
    float across = (float)HOLE_CELLS / camera->width, down = (float)HOLE_CELLS / camera->height;
    int left = (int)clamp(low.x * across, 0, HOLE_CELLS - 1),
        right = (int)clamp(high.x * across, 0, HOLE_CELLS - 1);
    return (struct cells){(int)clamp(low.y * down, 0, HOLE_CELLS - 1),
                          (int)clamp(high.y * down, 0, HOLE_CELLS - 1),
                          (UINT64_MAX << left) & (UINT64_MAX >> (HOLE_CELLS - 1 - right))};
}

static void mark_holes(struct visible_set *visible) {
    const struct camera *camera = visible->camera;
    for (uint32_t i = 0; i < visible->mesh->hole_fan_count; i++) {
        const struct vec3 *corners = visible->mesh->hole_fans[i].corners;
        if (dot3(triangle_cross(corners[0], corners[1], corners[2]),
                 camera_toward_eye(camera, corners[0])) <= 0)
            continue;
        struct vec3 projected[3];
        for (int corner = 0; corner < 3; corner++)
            projected[corner] = on_screen(camera_clip_point(camera, corners[corner]));
        struct cells cells = cells_under(camera, projected[0], projected[1], projected[2]);
        for (int row = cells.first_row; row <= cells.last_row; row++)
            visible->holes[row] |= cells.columns;
        visible->holes_top = lesser(visible->holes_top,
                                    lesser(projected[0].y, lesser(projected[1].y, projected[2].y)));
        visible->holes_bottom =
            greater(visible->holes_bottom,
                    greater(projected[0].y, greater(projected[1].y, projected[2].y)));
    }
}

static inline bool is_behind_a_hole(const struct visible_set *visible, uint32_t face) {
    const uint32_t *at = &visible->mesh->indices[3 * face];
    float a = visible->vertices[at[0]].y, b = visible->vertices[at[1]].y,
          c = visible->vertices[at[2]].y;
    if (greater(a, greater(b, c)) < visible->holes_top ||
        lesser(a, lesser(b, c)) > visible->holes_bottom)
        return false;
    struct cells cells =
        cells_under(visible->camera, screen_position(visible, at[0]),
                    screen_position(visible, at[1]), screen_position(visible, at[2]));
    uint64_t holes = 0;
    for (int row = cells.first_row; row <= cells.last_row; row++)
        holes |= visible->holes[row];
    return holes & cells.columns;
}

bool back_face_may_show(const struct visible_set *visible, uint32_t face) {
    return visible->see_through || visible->mesh->two_sided[face] ||
           (visible->inside_out &&
            visible->inside_out[mesh_shell_of_face(visible->mesh, face) - visible->mesh->shells]) ||
           (visible->holes_top <= visible->holes_bottom && is_behind_a_hole(visible, face));
}

static void list_faces(struct task *task, struct visible_set *visible) {
    const struct mesh *mesh = visible->mesh;
    uint32_t *fronts = task_alloc(task, mesh->face_count + 1, sizeof *fronts), front_count = 0;
    uint32_t *backs = task_alloc(task, mesh->face_count + 1, sizeof *backs), back_count = 0;
    visible->sides[0] =
        (struct face_list){fronts, task_zeroed(task, mesh->group_count + 1, sizeof *fronts)};
    visible->sides[1] =
        (struct face_list){backs, task_zeroed(task, mesh->group_count + 1, sizeof *backs)};
    const uint8_t *facings = visible->facings;
    for (uint32_t group = 0; group < mesh->group_count; group++) {
        uint32_t first = mesh->groups[group].first, end = first + mesh->groups[group].count;
        uint32_t listed = back_count;
        for (uint32_t face = first; face < end; face++) {
            fronts[front_count] = backs[listed] = face;
            front_count += facings[face] != FACING_BACK;
            listed += facings[face] == FACING_BACK;
        }
        for (uint32_t i = back_count; i < listed; i++) {
            uint32_t face = backs[back_count] = backs[i];
            back_count += !face_is_absent(visible, face) && back_face_may_show(visible, face);
        }
        visible->sides[0].starts[group + 1] = front_count;
        visible->sides[1].starts[group + 1] = back_count;
    }
}

struct visible_set visible_set_find(struct task *task, const struct mesh *mesh,
                                    const struct camera *camera,
                                    const struct resolved_material *const *materials,
                                    const bool *inside_out) {
    struct visible_set visible = {.mesh = mesh,
                                  .camera = camera,
                                  .materials = materials,
                                  .inside_out = inside_out,
                                  .holes_top = INFINITY,
                                  .holes_bottom = -INFINITY};
    visible.vertices = task_alloc(task, mesh->vertex_count, sizeof *visible.vertices);
    visible.facings = task_alloc(task, mesh->face_count, 1);
    project_vertices(mesh, *camera, visible.vertices);
    find_facings(mesh->planes, mesh->face_count, camera->viewpoint, camera->convergence,
                 visible.facings);
    visible.one_sided =
        memchr(visible.facings, FACING_FRONT, mesh->face_count) ? mesh->one_sided : NULL;
    find_screen_bounds(&visible);
    visible.see_through = visible.clipped;
    for (uint32_t group = 0; group < mesh->group_count; group++)
        visible.see_through |= materials[group]->alpha_mode != ALPHA_OPAQUE;
    if (!visible.see_through)
        mark_holes(&visible);
    list_faces(task, &visible);
    return visible;
}

void visible_set_finish(struct visible_set *visible) {
    pool_free(visible->vertices);
    pool_free(visible->facings);
    for (int side = 0; side < 2; side++) {
        face_list_finish(&visible->sides[side]);
        face_list_finish(&visible->at_pixel_centres[side]);
    }
    pool_free(visible->occluded);
    depth_buffer_finish(&visible->depths);
}

struct vec3 visible_set_weights_at(const struct visible_set *visible, uint32_t face,
                                   struct vec2 pixel) {
    const struct mesh *mesh = visible->mesh;
    struct vec2 offsets[3];
    for (int i = 0; i < 3; i++) {
        struct clip_point corner =
            camera_clip_point(visible->camera, mesh->positions[mesh->indices[3 * face + i]]);
        offsets[i] = (struct vec2){corner.x - pixel.x * corner.w, corner.y - pixel.y * corner.w};
    }
    struct vec3 weights = {cross2(offsets[1], offsets[2]), cross2(offsets[2], offsets[0]),
                           cross2(offsets[0], offsets[1])};
    return scale3(weights, 1 / (weights.x + weights.y + weights.z));
}

int visible_set_clip_face(const struct visible_set *visible, uint32_t face, float band,
                          struct vec3 *polygon) {
    const uint32_t *at = &visible->mesh->indices[3 * face];
    const struct vec3 *positions = visible->mesh->positions;
    struct vec3 corners[3] = {positions[at[0]], positions[at[1]], positions[at[2]]};
    return clip_triangle(visible->camera, corners, band, polygon);
}

bool visible_set_has_face(struct task *task, const struct visible_set *visible) {
    struct vec3 polygon[MOST_CLIPPED_CORNERS];
    for (uint32_t face = 0; face < visible->mesh->face_count; face++) {
        if (visible->facings[face] != FACING_EDGE_ON &&
            visible_set_clip_face(visible, face, 0, polygon) >= 3)
            return true;
        task_spend(task, 20);
    }
    return false;
}
