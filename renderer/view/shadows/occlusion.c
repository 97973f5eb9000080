#include "renderer/view/shadows/occlusion.h"

#include "renderer/base/math/lanes.h"

/* How far a surface hides the sky: in the model's radii, and at most as a share of the picture. */
static const float REACH = 0.17f, MOST_REACH = 0.14f;
/* The reach is CELLS_PER_ROOT × √pixels cells, so a larger picture has a finer grid. */
static const float CELLS_PER_ROOT = 2.4f, FINEST_PITCH = 0.7f, TAPS_PER_CELL = 2;
/* Takes the mean over the taps to about 0.7 in a right-angled corner. */
static const float GAIN = 6, FLOOR_GAIN = 0.8f, FAINTEST = 0.2f;
static const float SMOOTHING = 2.5f; /* of normals, in tolerances */
static const float GOLDEN_ANGLE = 2.39996323f;
/* Where a cell has no face. It is out of any reach, and its square is finite. */
static const float NOWHERE = 1e6f;
enum { MOST_TAPS = 128, BLUR_RADIUS = 2 };

/* A place or a normal for each of LANES cells. */
struct lane_vectors {
    lanes x, y, z;
};

#define LOAD_VECTORS(planes, cell)                                                             \
    ((struct lane_vectors){*(lanes *)((planes)[0] + (cell)), *(lanes *)((planes)[1] + (cell)), \
                           *(lanes *)((planes)[2] + (cell))})
#define LANE_DOT(a, b) ((a).x * (b).x + (a).y * (b).y + (a).z * (b).z)
#define LANE_WAY(from, to) \
    ((struct lane_vectors){(to).x - (from).x, (to).y - (from).y, (to).z - (from).z})

struct gatherer {
    struct task *task;
    struct occlusion_map *map;
    float reach;       /* in mesh units */
    int margin;        /* cells that are only neighbours */
    float *normals[3]; /* smoothed */
    int tap_count;
    ptrdiff_t taps[MOST_TAPS];
};

INLINE struct vec3 vector_at(float *const planes[3], size_t cell) {
    return (struct vec3){planes[0][cell], planes[1][cell], planes[2][cell]};
}

INLINE void set_vector(float *const planes[3], size_t cell, struct vec3 vector) {
    planes[0][cell] = vector.x, planes[1][cell] = vector.y, planes[2][cell] = vector.z;
}

/* Also starts each value with what the floor hides. */
static void place_cells(const struct gatherer *gatherer, const struct visible_set *visible,
                        const struct floor *floor) {
    const struct occlusion_map *map = gatherer->map;
    const struct face_buffer *grid = &map->grid;
    const struct camera camera = *visible->camera;
    size_t cell = 0;
    for (int y = 0; y < grid->height; y++, task_spend(gatherer->task, 4 * grid->width))
        for (int x = 0; x < grid->width; x++, cell++) {
            if (grid->faces[cell] == NO_INDEX) {
                set_vector(map->places, cell, (struct vec3){NOWHERE, NOWHERE, NOWHERE});
                continue;
            }
            struct vec3 place = camera_unproject(
                &camera, face_buffer_position(grid, (struct vec2){x, y}), grid->depths[cell]);
            struct vec3 normal =
                scale3(unit3(vector_at(grid->normals, cell)),
                       visible->facings[grid->faces[cell]] == FACING_BACK ? -1 : 1);
            set_vector(map->places, cell, place);
            set_vector(grid->normals, cell, normal);
            if (!floor)
                continue;
            float near = greater(1 - floor_height_of(floor, place) / gatherer->reach, 0);
            map->values[cell] = FLOOR_GAIN * near * near * (1 - dot3(normal, floor->up)) / 2;
        }
}

/* A spiral that is densest near its centre, so that a small joint shows as well as a hollow. */
static void lay_taps(struct gatherer *gatherer, float radius) {
    gatherer->tap_count = clamp_int((int)(TAPS_PER_CELL * radius), 24, MOST_TAPS);
    for (int i = 0; i < gatherer->tap_count; i++) {
        float share = (i + 0.5f) / gatherer->tap_count,
              distance = mix(1, radius, share * (0.4f + 0.6f * share));
        gatherer->taps[i] = lrintf(distance * sinf(i * GOLDEN_ANGLE)) * gatherer->map->grid.width +
                            lrintf(distance * cosf(i * GOLDEN_ANGLE));
    }
}

INLINE bool has_faces(const struct face_buffer *grid, size_t cell) {
    lane_ints filled = *(const lane_ints *)(grid->faces + cell) != -1;
    return lane_bits(&filled);
}

/* A ledge that is narrower than a cell is hit by some cells and missed by others. With its own
 * normal it would be dashed, so each normal is averaged with those that are near it in space. */
SIMD_CLONES static void smooth_normals(const struct gatherer *gatherer, int y) {
    const struct occlusion_map *map = gatherer->map;
    const float per_reach = 1 / (SMOOTHING * SMOOTHING * map->tolerance * map->tolerance);
    for (int x = gatherer->margin; x < map->grid.width - gatherer->margin; x += LANES) {
        size_t cell = (size_t)y * map->grid.width + x;
        if (!has_faces(&map->grid, cell))
            continue;
        struct lane_vectors place = LOAD_VECTORS(map->places, cell), sum = {0};
        for (int i = 0; i < 25; i++) {
            size_t at = cell + (ptrdiff_t)(i / 5 - 2) * map->grid.width + i % 5 - 2;
            struct lane_vectors other = LOAD_VECTORS(map->places, at), way = LANE_WAY(place, other),
                                normal = LOAD_VECTORS(map->grid.normals, at);
            lanes weight = GREATER(1 - LANE_DOT(way, way) * per_reach, ALL_LANES(0));
            sum = (struct lane_vectors){sum.x + weight * normal.x, sum.y + weight * normal.y,
                                        sum.z + weight * normal.z};
        }
        lanes length = LANE_DOT(sum, sum) + 1e-12f;
        for (int i = 0; i < LANES; i++)
            length[i] = sqrtf(length[i]);
        *(lanes *)(gatherer->normals[0] + cell) = sum.x / length;
        *(lanes *)(gatherer->normals[1] + cell) = sum.y / length;
        *(lanes *)(gatherer->normals[2] + cell) = sum.z / length;
    }
}

/* A neighbour hides sin² of its elevation over the tangent plane, and less the further off it is.
 */
SIMD_CLONES static void gather_row(const struct gatherer *gatherer, int y) {
    const struct occlusion_map *map = gatherer->map;
    const float per_reach = 1 / (gatherer->reach * gatherer->reach), bias = map->tolerance / 8;
    for (int x = gatherer->margin; x < map->grid.width - gatherer->margin; x += LANES) {
        size_t cell = (size_t)y * map->grid.width + x;
        if (!has_faces(&map->grid, cell))
            continue;
        struct lane_vectors place = LOAD_VECTORS(map->places, cell),
                            normal = LOAD_VECTORS(gatherer->normals, cell);
        lanes sum = {0}, zero = {0};
        for (int i = 0; i < gatherer->tap_count; i++) {
            struct lane_vectors other = LOAD_VECTORS(map->places, cell + gatherer->taps[i]),
                                way = LANE_WAY(place, other);
            lanes square = LANE_DOT(way, way) + 1e-12f, rise = LANE_DOT(way, normal) - bias,
                  near = 1 - square * per_reach;
            sum +=
                (lanes)((rise > zero) & (near > zero) & (lane_ints)(rise * rise * near / square));
        }
        *(lanes *)(map->values + cell) += sum * (GAIN / gatherer->tap_count);
    }
}

/* Along one axis, among the cells of one surface. */
SIMD_CLONES static void blur_row(const struct gatherer *gatherer, int y, ptrdiff_t step,
                                 const float *from, float *to) {
    const struct occlusion_map *map = gatherer->map;
    for (int x = gatherer->margin; x < map->grid.width - gatherer->margin; x += LANES) {
        size_t cell = (size_t)y * map->grid.width + x;
        if (!has_faces(&map->grid, cell))
            continue;
        struct lane_vectors place = LOAD_VECTORS(map->places, cell),
                            normal = LOAD_VECTORS(gatherer->normals, cell);
        lanes sum = {0}, total = ALL_LANES(1e-6f), zero = {0};
        for (int i = -BLUR_RADIUS; i <= BLUR_RADIUS; i++) {
            struct lane_vectors other = LOAD_VECTORS(map->places, cell + i * step),
                                turned = LOAD_VECTORS(gatherer->normals, cell + i * step),
                                way = LANE_WAY(place, other);
            lanes off = LANE_DOT(way, normal) * (1 / map->tolerance);
            lanes weight = GREATER(1 - off * off, zero) * GREATER(LANE_DOT(normal, turned), zero) *
                           (BLUR_RADIUS + 1.5f - fabsf((float)i));
            sum += weight * *(const lanes *)(from + cell + i * step);
            total += weight;
        }
        *(lanes *)(to + cell) = sum / total;
    }
}

/* An S-curve. A shallow dent would be a smudge, and a deep hollow is never quite black. */
SIMD_CLONES static void grade(float *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        float square = values[i] * values[i];
        values[i] *= square / ((square + FAINTEST * FAINTEST) * sqrtf(1 + square));
    }
}

static void gather_and_blur(const struct gatherer *gatherer, size_t count) {
    const struct occlusion_map *map = gatherer->map;
    int width = map->grid.width, end = map->grid.height - gatherer->margin;
    float *blurred = task_zeroed(gatherer->task, count, sizeof *blurred);
    for (int y = gatherer->margin; y < end; y++) {
        smooth_normals(gatherer, y);
        gather_row(gatherer, y);
        blur_row(gatherer, y, 1, map->values, blurred);
        task_spend(gatherer->task, (uint64_t)width * gatherer->tap_count / 4);
    }
    for (int y = gatherer->margin; y < end; y++)
        blur_row(gatherer, y, width, blurred, map->values);
    grade(map->values, count);
    pool_free(blurred);
}

struct occlusion_map occlusion_map_draw(struct task *task, const struct visible_set *visible,
                                        const struct floor *floor) {
    const struct camera *camera = visible->camera;
    float pixels =
        lesser(REACH * camera->scale, MOST_REACH * greater(camera->width, camera->height));
    float pitch = greater(sqrtf(pixels) / CELLS_PER_ROOT, FINEST_PITCH);
    float radius = greater(pixels / pitch, BLUR_RADIUS);
    struct occlusion_map map = {.tolerance = 1.5f * pitch / camera->scale};
    struct gatherer gatherer = {task, &map, pixels / camera->scale, .margin = (int)radius + 2};
    map.grid = face_buffer_draw(
        task, visible,
        (struct face_buffer_request){pitch, face_buffer_cells(visible, pitch, gatherer.margin + 1),
                                     .with_normals = true, .alpha_test = true});
    size_t count = (size_t)map.grid.width * map.grid.height + LANES;
    for (int axis = 0; axis < 3; axis++) {
        map.places[axis] = task_zeroed(task, count, sizeof(float));
        gatherer.normals[axis] = task_zeroed(task, count, sizeof(float));
    }
    map.values = task_zeroed(task, count, sizeof(float));
    place_cells(&gatherer, visible, floor);
    lay_taps(&gatherer, radius);
    gather_and_blur(&gatherer, count);
    for (int axis = 0; axis < 3; axis++)
        pool_free(gatherer.normals[axis]);
    return map;
}

void occlusion_map_finish(struct occlusion_map *map) {
    face_buffer_finish(&map->grid);
    for (int axis = 0; axis < 3; axis++)
        pool_free(map->places[axis]);
    pool_free(map->values);
}

/* The two cells of one column above and below a row, mixed: their weight, and their weighted sum.
 */
INLINE struct vec2 column_at(const struct occlusion_map *map, struct plane plane, size_t cell,
                             float down) {
    struct vec2 mixed = {0};
    for (int i = 0; i < 2; i++, cell += map->grid.width) {
        float off =
            (dot3(plane.normal, vector_at(map->places, cell)) - plane.offset) / map->tolerance;
        float alike = greater(dot3(plane.normal, vector_at(map->grid.normals, cell)), 0.1f);
        float weight = (i ? down : 1 - down) * alike * alike / (1 + 4 * off * off);
        mixed = add2(mixed, (struct vec2){weight, weight * map->values[cell]});
    }
    return mixed;
}

/* Bilinear, but cells count for less the further they are from the face's plane. */
SIMD_CLONES void occlusion_along(const struct occlusion_map *map, struct vec3 normal,
                                 const struct vec3 *points, struct vec2 first_pixel, float step,
                                 int count, float *occlusion) {
    const struct face_buffer *grid = &map->grid;
    const struct plane plane = {normal, dot3(normal, *points)};
    struct vec2 first = scale2(sub2(first_pixel, grid->origin), 1 / grid->pitch), left = {0},
                right = {0};
    float y = clamp(first.y, 0, grid->height - 2), down = y - (int)y;
    size_t row = (size_t)y * grid->width;
    step /= grid->pitch;
    for (int i = 0, column = -2; i < count; i++) {
        float x = clamp(first.x + i * step, 0, grid->width - 2);
        if ((int)x != column) {
            left = (int)x == column + 1 ? right : column_at(map, plane, row + (int)x, down);
            column = (int)x;
            right = column_at(map, plane, row + column + 1, down);
        }
        struct vec2 mixed = mix2(left, right, x - column);
        occlusion[i] = mixed.y / (mixed.x + 1e-6f);
    }
}
