#include "renderer/view/shadows/exposure.h"

#include <string.h>

#include "renderer/base/parallel.h"

/* The share of the light that the deepest hollow loses. */
static const float DEEPEST_OCCLUSION = 0.62f;
/* With flat levels, this much occlusion or more is drawn as FLAT_OCCLUSION, and less as none. */
static const float FLAT_THRESHOLD = 0.36f, FLAT_OCCLUSION = 0.35f;
/* Drawn styles smooth a scan's small bumps away, so those cast nothing: their height as a share of
 * the scan's diameter, and their length in heights. */
static const float SCAN_BUMP = 0.002f, BUMP_LENGTH = 4;
/* Cells stand for the samples between them if a shadow's edge spans this many, and their normals
 * are this alike. */
static const float CELLS_IN_PENUMBRA = 2.5f, SMOOTH_COSINE = 0.8f;
enum { LONGEST_RUN = 64, BAND_SAMPLES = 1 << 20, FEWEST_PARALLEL_SAMPLES = 40000 };

/* Points of one face, along a row of the picture. */
struct run {
    int count;
    struct vec2 first_pixel;
    float step;
    struct vec3 points[LONGEST_RUN];
    float direct[LONGEST_RUN], occlusion[LONGEST_RUN];
};

INLINE struct receiver receiver_of(const struct visible_set *visible, uint32_t face,
                                   struct vec3 point) {
    const struct mesh *mesh = visible->mesh;
    const struct region *region = mesh_region_of_vertex(mesh, mesh->indices[3 * (size_t)face]);
    const struct shell *shell = &mesh->shells[region->shell];
    struct vec3 normal =
        scale3(mesh->planes[face].normal, visible->facings[face] == FACING_BACK ? -1 : 1);
    float bump = shell->class == SURFACE_SCAN ? SCAN_BUMP * shell->diameter : 0;
    return (struct receiver){
        normal, region->bulge + bump, BUMP_LENGTH * (region->bulge + bump),
        clamp(dot3(normal, camera_toward_eye(visible->camera, point)), 0.4f, 1)};
}

INLINE void expose_run(const struct exposure_map *map, uint32_t face, struct run *run) {
    struct receiver receiver = receiver_of(map->visible, face, run->points[0]);
    for (int i = 0; i < run->count; i++)
        run->direct[i] = 1, run->occlusion[i] = 0;
    if (map->casts)
        shadow_map_light(&map->shadows, receiver, run->points, run->count, run->direct);
    if (map->occludes)
        occlusion_along(&map->occlusion, receiver.normal, run->points, run->first_pixel, run->step,
                        run->count, run->occlusion);
}

INLINE Exposure exposure_of(const struct exposure_map *map, float direct, float occlusion) {
    return (Exposure){1 - map->strength * (1 - direct),
                      1 - map->strength * DEEPEST_OCCLUSION * occlusion};
}

INLINE Exposure exposure_in_run(const struct exposure_map *map, const struct run *run, int i,
                                bool is_flat) {
    float direct = run->direct[i], occlusion = run->occlusion[i];
    if (is_flat) {
        direct = direct >= 0.5f;
        occlusion = occlusion >= FLAT_THRESHOLD ? FLAT_OCCLUSION : 0;
    }
    return exposure_of(map, direct, occlusion);
}

Exposure exposure_at(const struct exposure_map *map, uint32_t face, struct vec3 point) {
    struct vec3 pixel = on_screen(camera_clip_point(map->visible->camera, point));
    struct run run;
    run.count = 1, run.first_pixel = (struct vec2){pixel.x, pixel.y}, run.step = 0;
    run.points[0] = point;
    expose_run(map, face, &run);
    return exposure_in_run(map, &run, 0, false);
}

struct exposure_cell {
    Exposure exposure;
    float depth;
    bool is_smooth; /* it and the three to its right and below are of one gently curved surface */
};

static bool can_interpolate(const struct exposure_map *map) {
    return map->occludes && !map->is_flat &&
           (!map->casts || map->shadows.penumbra * map->visible->camera->scale >
                               CELLS_IN_PENUMBRA * map->occlusion.grid.pitch);
}

static bool cells_agree(const struct occlusion_map *map, size_t a, size_t b) {
    const struct face_buffer *grid = &map->grid;
    if (grid->faces[a] == NO_INDEX || grid->faces[b] == NO_INDEX)
        return false;
    float cosine = 0, step = 0;
    for (int axis = 0; axis < 3; axis++) {
        const float *normals = grid->normals[axis], *places = map->places[axis];
        cosine += normals[a] * normals[b];
        step += (normals[a] + normals[b]) * (places[a] - places[b]);
    }
    return cosine > SMOOTH_COSINE && fabsf(step) < map->tolerance / 2;
}

static struct exposure_cell *expose_cells(struct task *task, const struct exposure_map *map) {
    const struct face_buffer *grid = &map->occlusion.grid;
    float *const *places = map->occlusion.places;
    size_t width = grid->width, count = width * grid->height;
    struct exposure_cell *cells = task_zeroed(task, count, sizeof *cells);
    for (size_t i = 0; i + width + 1 < count; i++, task_spend(task, 10)) {
        if (grid->faces[i] == NO_INDEX)
            continue;
        struct vec3 point = {places[0][i], places[1][i], places[2][i]};
        float direct = 1;
        if (map->casts)
            shadow_map_light(&map->shadows, receiver_of(map->visible, grid->faces[i], point),
                             &point, 1, &direct);
        cells[i] = (struct exposure_cell){exposure_of(map, direct, map->occlusion.values[i]),
                                          grid->depths[i],
                                          cells_agree(&map->occlusion, i, i + width + 1) &&
                                              cells_agree(&map->occlusion, i + 1, i + width)};
    }
    return cells;
}

/* Whether a small face lies among smooth cells, and not in front of them. */
INLINE bool cells_cover(const struct exposure_map *map, uint32_t face) {
    const struct face_buffer *grid = &map->occlusion.grid;
    const uint32_t *at = &map->visible->mesh->indices[3 * (size_t)face];
    struct vec3 a = screen_position(map->visible, at[0]), b = screen_position(map->visible, at[1]),
                c = screen_position(map->visible, at[2]);
    struct vec3 origin = {grid->origin.x, grid->origin.y, 0};
    struct vec3 low = scale3(sub3(lesser3(a, lesser3(b, c)), origin), 1 / grid->pitch),
                high = scale3(sub3(greater3(a, greater3(b, c)), origin), 1 / grid->pitch);
    if (isnan(a.x + b.x + c.x) | (low.x < 0) | (low.y < 0) |
        (high.x >= lesser(low.x + 2, grid->width)) | (high.y >= lesser(low.y + 2, grid->height)))
        return false;
    bool smooth = true;
    float nearest = -INFINITY;
    for (int i = 0; i < 9; i++) {
        int down = i / 3;
        const struct exposure_cell *cell = map->cells +
                                           (size_t)lesser(low.y + down, high.y) * grid->width +
                                           (size_t)lesser(low.x + i % 3, high.x);
        smooth &= cell->is_smooth;
        nearest = greater(nearest, cell->depth);
    }
    return smooth & (low.z < nearest / grid->pitch + 1);
}

/* Most faces of a dense mesh need not be drawn a second time. */
SIMD_CLONES static struct face_list
uncovered_faces(struct task *task, const struct exposure_map *map, const struct face_list *faces) {
    uint32_t groups = map->visible->mesh->group_count, count = 0;
    struct face_list kept = {task_alloc(task, faces->starts[groups] + 1, sizeof *kept.faces),
                             task_zeroed(task, groups + 1, sizeof *kept.starts)};
    for (uint32_t group = 0; group < groups; kept.starts[++group] = count)
        for (uint32_t i = faces->starts[group]; i < faces->starts[group + 1]; i++) {
            kept.faces[count] = faces->faces[i];
            count += !cells_cover(map, faces->faces[i]);
        }
    task_spend(task, 4 * (uint64_t)faces->starts[groups]);
    return kept;
}

struct map_maker {
    struct exposure_map *map;
    const struct exposure_request *request;
};

static void draw_one_map(struct task *task, void *context, uint32_t number) {
    const struct map_maker *maker = context;
    struct exposure_map *map = maker->map;
    if (number == 0 && map->casts)
        map->shadows = shadow_map_draw(task, map->visible, maker->request->lights->each,
                                       shadow_softness(maker->request->style),
                                       1 / map->visible->camera->scale);
    if (number == 1 && map->occludes)
        map->occlusion = occlusion_map_draw(task, map->visible, maker->request->floor);
}

struct exposure_map *exposure_map_create(struct task *task,
                                         const struct exposure_request *request) {
    const struct shadow_style *style = &request->style->shadows;
    const struct visible_set *visible = request->visible;
    bool casts = style->cast && request->lights->count > 0;
    if (!style_has_shadows(request->style) || !(casts || style->occlusion) ||
        visible->bounds.x1 <= visible->bounds.x0 || visible->bounds.y1 <= visible->bounds.y0)
        return NULL;
    struct exposure_map *map = task_alloc(task, 1, sizeof *map);
    *map = (struct exposure_map){visible, casts, style->occlusion, (float)style->strength,
                                 .is_flat = request->is_flat};
    parallel_for_if(task, casts && style->occlusion, 2, draw_one_map,
                    &(struct map_maker){map, request});
    if (can_interpolate(map))
        map->cells = expose_cells(task, map);
    for (int side = 0; map->cells && side < 2; side++)
        map->uncovered[side] = uncovered_faces(task, map, &visible->sides[side]);
    return map;
}

void exposure_map_destroy(struct exposure_map *map) {
    if (!map)
        return;
    shadow_map_finish(&map->shadows);
    occlusion_map_finish(&map->occlusion);
    pool_free(map->cells);
    for (int side = 0; side < 2; side++)
        face_list_finish(&map->uncovered[side]);
    pool_free(map);
}

/* Some rows of a tile. */
struct band {
    const struct exposure_map *map;
    struct face_buffer faces;
    uint8_t *bytes;
};

INLINE void store(uint8_t *bytes, Exposure exposure) {
    bytes[0] = (uint8_t)(255 * exposure.direct + 0.5f);
    bytes[1] = (uint8_t)(255 * exposure.open + 0.5f);
}

/* The exposure and the depth, between a cell and the one below it. */
INLINE struct vec3 cells_mixed(const struct exposure_cell *cell, int width, float down) {
    return mix3(
        (struct vec3){cell->exposure.direct, cell->exposure.open, cell->depth},
        (struct vec3){cell[width].exposure.direct, cell[width].exposure.open, cell[width].depth},
        down);
}

/* Settles the samples that are not in front of the surface between four cells, and takes their
 * faces away. */
SIMD_CLONES static void interpolate_row(const struct band *band, int y) {
    const struct face_buffer grid = band->map->occlusion.grid, buffer = band->faces;
    struct vec2 first = scale2(
        sub2(face_buffer_position(&buffer, (struct vec2){0, y}), grid.origin), 1 / grid.pitch);
    float step = buffer.pitch / grid.pitch, top = clamp(first.y, 0, grid.height - 2);
    const struct exposure_cell *cells = band->map->cells + (size_t)top * grid.width;
    size_t row = (size_t)y * buffer.width;
    struct vec3 left = {0}, right = {0};
    for (int x = 0, column = -1; x < buffer.width; x++) {
        float across = clamp(first.x + x * step, 0, grid.width - 2);
        if (!cells[(int)across].is_smooth)
            continue;
        if ((int)across != column) {
            column = (int)across;
            left = cells_mixed(cells + column, grid.width, top - (int)top);
            right = cells_mixed(cells + column + 1, grid.width, top - (int)top);
        }
        struct vec3 mixed = mix3(left, right, across - column);
        if (buffer.depths[row + x] < mixed.z + grid.pitch / 2) {
            store(band->bytes + 2 * (row + x), (Exposure){mixed.x, mixed.y});
            buffer.faces[row + x] = NO_INDEX;
        }
    }
}

SIMD_CLONES static void expose_row(const struct band *band, int y) {
    const struct exposure_map *map = band->map;
    const struct camera camera = *map->visible->camera;
    const struct face_buffer buffer = band->faces;
    const uint32_t *faces = buffer.faces + (size_t)y * buffer.width;
    const float *depths = buffer.depths + (size_t)y * buffer.width;
    uint8_t *bytes = band->bytes + (size_t)2 * y * buffer.width;
    struct run run;
    run.step = buffer.pitch;
    for (int x = 0; x < buffer.width; x += run.count) {
        run.count = 1;
        if (faces[x] == NO_INDEX)
            continue;
        while (run.count < LONGEST_RUN && x + run.count < buffer.width &&
               faces[x + run.count] == faces[x])
            run.count++;
        run.first_pixel = face_buffer_position(&buffer, (struct vec2){x, y});
        for (int i = 0; i < run.count; i++)
            run.points[i] = camera_unproject(
                &camera, (struct vec2){run.first_pixel.x + i * run.step, run.first_pixel.y},
                depths[x + i]);
        expose_run(map, faces[x], &run);
        for (int i = 0; i < run.count; i++)
            store(bytes + 2 * (x + i), exposure_in_run(map, &run, i, map->is_flat));
    }
}

struct tile_exposer {
    const struct exposure_map *map;
    struct rect tile;
    int samples, band_rows;
    uint8_t *bytes;
};

static void expose_band(struct task *task, void *context, uint32_t number) {
    const struct tile_exposer *exposer = context;
    struct rect cells = exposer->tile;
    int skipped = (int)number * exposer->band_rows;
    cells.y0 += skipped;
    cells.y1 = clamp_int(cells.y0 + exposer->band_rows, cells.y0, cells.y1);
    struct visible_set visible = *exposer->map->visible;
    for (int side = 0; exposer->map->cells && side < 2; side++)
        visible.sides[side] = visible.at_pixel_centres[side] = exposer->map->uncovered[side];
    struct band band = {exposer->map,
                        face_buffer_draw(task, &visible,
                                         (struct face_buffer_request){1.0f / exposer->samples,
                                                                      cells, .alpha_test = true}),
                        exposer->bytes + (size_t)2 * (cells.x1 - cells.x0) * skipped};
    for (int y = 0; y < band.faces.height; y++, task_spend(task, 8 * band.faces.width)) {
        if (band.map->cells)
            interpolate_row(&band, y);
        expose_row(&band, y);
    }
    face_buffer_finish(&band.faces);
}

/* The bands do not depend on the cores, as the last bit of a sample's place depends on its band. */
uint8_t *exposure_draw(struct task *task, const struct exposure_map *map, struct rect tile,
                       int samples) {
    int height = tile.y1 - tile.y0;
    size_t count = (size_t)(tile.x1 - tile.x0) * height;
    int bands = (int)(count / BAND_SAMPLES) + (count < FEWEST_PARALLEL_SAMPLES ? 1 : 2);
    struct tile_exposer exposer = {map, tile, samples, height / bands + 1,
                                   task_alloc(task, count, 2)};
    memset(exposer.bytes, 255, 2 * count);
    parallel_for_if(task, bands > 1, (height + exposer.band_rows - 1) / exposer.band_rows,
                    expose_band, &exposer);
    return exposer.bytes;
}
