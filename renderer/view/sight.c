#include "renderer/view/sight.h"

#include "renderer/base/simd.h"
#include "renderer/view/clip.h"

SIMD_CLONES static void project_vertices(const struct mesh *mesh, struct camera camera,
                                         struct seen_vertex *restrict seen) {
    const struct vec3 *positions = mesh->positions, *normals = mesh->contour_normals;
    for (size_t i = 0, count = mesh->vertex_count; i < count; i++) {
        struct clip_point point = camera_clip_point(&camera, positions[i]);
        struct vec3 at = on_screen(point);
        seen[i].x = camera_clearance(&camera, point) >= 0 ? at.x : NAN;
        seen[i].y = at.y;
        seen[i].depth = at.z;
        seen[i].turn = dot3(normals[i], camera_toward_eye(&camera, positions[i])) - GRAZING;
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
SIMD_CLONES static void find_cover(struct sight *sight) {
    int width = sight->camera->width, height = sight->camera->height;
    int x0 = width, y0 = height, x1 = 0, y1 = 0, clipped = 0;
    const struct seen_vertex *vertices = sight->vertices;
    for (size_t i = 0, count = sight->mesh->vertex_count; i < count; i++) {
        int x = (int)clamp(vertices[i].x, 0, width), y = (int)clamp(vertices[i].y, 0, height);
        clipped |= vertices[i].x != vertices[i].x;
        x0 = x < x0 ? x : x0;
        y0 = y < y0 ? y : y0;
        x1 = x > x1 ? x : x1;
        y1 = y > y1 ? y : y1;
    }
    sight->clipped = clipped;
    sight->cover = clipped ? (struct rect){0, 0, width, height}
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

static void mark_holes(struct sight *sight) {
    const struct camera *camera = sight->camera;
    for (uint32_t i = 0; i < sight->mesh->cap_count; i++) {
        const struct vec3 *corners = sight->mesh->caps[i].corners;
        if (dot3(triangle_cross(corners[0], corners[1], corners[2]),
                 camera_toward_eye(camera, corners[0])) <= 0)
            continue;
        struct vec3 seen[3];
        for (int corner = 0; corner < 3; corner++)
            seen[corner] = on_screen(camera_clip_point(camera, corners[corner]));
        struct cells cells = cells_under(camera, seen[0], seen[1], seen[2]);
        for (int row = cells.first_row; row <= cells.last_row; row++)
            sight->holes[row] |= cells.columns;
        sight->holes_top =
            lesser(sight->holes_top, lesser(seen[0].y, lesser(seen[1].y, seen[2].y)));
        sight->holes_bottom =
            greater(sight->holes_bottom, greater(seen[0].y, greater(seen[1].y, seen[2].y)));
    }
}

static inline bool is_behind_a_hole(const struct sight *sight, uint32_t face) {
    const uint32_t *at = &sight->mesh->indices[3 * face];
    float a = sight->vertices[at[0]].y, b = sight->vertices[at[1]].y, c = sight->vertices[at[2]].y;
    if (greater(a, greater(b, c)) < sight->holes_top ||
        lesser(a, lesser(b, c)) > sight->holes_bottom)
        return false;
    struct cells cells = cells_under(sight->camera, seen_at(sight, at[0]), seen_at(sight, at[1]),
                                     seen_at(sight, at[2]));
    uint64_t holes = 0;
    for (int row = cells.first_row; row <= cells.last_row; row++)
        holes |= sight->holes[row];
    return holes & cells.columns;
}

bool sight_is_exposed(const struct sight *sight, uint32_t face) {
    return sight->see_through || (sight->mesh->face_flags[face] & FACE_TWO_SIDED) ||
           (sight->holes_top <= sight->holes_bottom && is_behind_a_hole(sight, face));
}

static void list_faces(struct task *task, struct sight *sight) {
    const struct mesh *mesh = sight->mesh;
    uint32_t *fronts = task_alloc(task, mesh->face_count + 1, sizeof *fronts), front_count = 0;
    uint32_t *backs = task_alloc(task, mesh->face_count + 1, sizeof *backs), back_count = 0;
    sight->sides[0] =
        (struct face_list){fronts, task_zeroed(task, mesh->group_count + 1, sizeof *fronts)};
    sight->sides[1] =
        (struct face_list){backs, task_zeroed(task, mesh->group_count + 1, sizeof *backs)};
    const uint8_t *facings = sight->facings;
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
            back_count += sight_is_exposed(sight, face);
        }
        sight->sides[0].starts[group + 1] = front_count;
        sight->sides[1].starts[group + 1] = back_count;
    }
}

struct sight sight_take(struct task *task, const struct mesh *mesh, const struct camera *camera,
                        const struct look *const *looks, bool may_cull) {
    struct sight sight = {.mesh = mesh,
                          .camera = camera,
                          .looks = looks,
                          .holes_top = INFINITY,
                          .holes_bottom = -INFINITY};
    sight.vertices = task_alloc(task, mesh->vertex_count, sizeof *sight.vertices);
    sight.facings = task_alloc(task, mesh->face_count, 1);
    project_vertices(mesh, *camera, sight.vertices);
    find_facings(mesh->planes, mesh->face_count, camera->viewpoint, camera->convergence,
                 sight.facings);
    find_cover(&sight);
    sight.see_through = sight.clipped || !may_cull;
    for (uint32_t group = 0; group < mesh->group_count; group++)
        sight.see_through |= looks[group]->alpha_mode != ALPHA_OPAQUE;
    if (!sight.see_through)
        mark_holes(&sight);
    list_faces(task, &sight);
    return sight;
}

void sight_finish(struct sight *sight) {
    pool_free(sight->vertices);
    pool_free(sight->facings);
    for (int side = 0; side < 2; side++) {
        pool_free(sight->sides[side].faces);
        pool_free(sight->sides[side].starts);
    }
}

int sight_clip_face(const struct sight *sight, uint32_t face, float band, struct vec3 *polygon) {
    const uint32_t *at = &sight->mesh->indices[3 * face];
    const struct vec3 *positions = sight->mesh->positions;
    struct vec3 corners[3] = {positions[at[0]], positions[at[1]], positions[at[2]]};
    return clip_triangle(sight->camera, corners, band, polygon);
}

bool sight_shows_a_face(struct task *task, const struct sight *sight) {
    struct vec3 polygon[MOST_CLIPPED_CORNERS];
    for (uint32_t face = 0; face < sight->mesh->face_count; face++) {
        if (sight->facings[face] != FACING_EDGE_ON && sight_clip_face(sight, face, 0, polygon) >= 3)
            return true;
        task_spend(task, 20);
    }
    return false;
}
