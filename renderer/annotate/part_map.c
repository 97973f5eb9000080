#include "renderer/annotate/part_map.h"

#include "renderer/view/visible/face_buffer.h"

/* Reference pixels. An anchor gains nothing by lying further inside its part than this. */
static const float ENOUGH_DEPTH = 11;
/* A leader may be this many times longer than the depth that its anchor gains by it. */
static const float LENGTH_FOR_DEPTH = 15;
/* A larger picture is sampled at every second or third pixel. */
static const float MOST_CELLS_ACROSS = 3000;
/* Of the grid that is kept. */
static const float COARSE_CELLS_ACROSS = 400;

/* Steps to the nearest cell of another part, in two sweeps (Rosenfeld and Pfaltz, 1966). */
static uint8_t *depths_within_parts(struct task *task, const uint32_t *parts, size_t width,
                                    size_t count) {
    uint8_t *depths = task_zeroed(task, count, 1);
    for (size_t i = width; i < count - width; i++) {
        bool inner = parts[i] != NO_INDEX && parts[i - 1] == parts[i] && parts[i + 1] == parts[i] &&
                     parts[i - width] == parts[i] && parts[i + width] == parts[i];
        depths[i] = inner ? clamp_int(1 + (depths[i - 1] < depths[i - width] ? depths[i - 1]
                                                                             : depths[i - width]),
                                      0, 250)
                          : 0;
    }
    for (size_t i = count - width; i-- > width;) {
        int from_below =
            1 + (depths[i + 1] < depths[i + width] ? depths[i + 1] : depths[i + width]);
        depths[i] = depths[i] < from_below ? depths[i] : from_below;
    }
    return depths;
}

static void add_cell(struct part_showing *part, struct vec2 at, float pitch, float depth) {
    struct vec2 half = {pitch / 2, pitch / 2};
    const float outwards[4] = {-at.x, at.x, -at.y, at.y};
    for (int side = 0; side < 4; side++) {
        float score = LENGTH_FOR_DEPTH * depth + outwards[side];
        if (!part->shows || score > part->anchors[side].score)
            part->anchors[side] = (struct anchor){at, LENGTH_FOR_DEPTH * depth, score};
    }
    part->box = box2_with(
        box2_with(part->shows ? part->box : (struct box2){at, at}, sub2(at, half)), add2(at, half));
    part->shows = true;
}

/* `wanted` marks the parts to record, or is NULL for all. */
static void locate_parts(struct task *task, const struct visible_set *visible, bool with_glass,
                         const bool *wanted, float reference_pixel, struct part_map *map) {
    const struct camera *camera = visible->camera;
    float pitch = 1 + 2 * floorf(greater(camera->width, camera->height) / MOST_CELLS_ACROSS / 1.5f);
    struct face_buffer buffer =
        face_buffer_draw(task, visible,
                         (struct face_buffer_request){pitch, face_buffer_cells(visible, pitch, 1),
                                                      .with_glass = with_glass});
    size_t count = (size_t)buffer.width * buffer.height;
    uint32_t *parts = face_buffer_into_parts(task, &buffer, visible->mesh);
    uint8_t *depths = depths_within_parts(task, parts, buffer.width, count);
    for (int y = 0; y < buffer.height; y++, task_spend(task, buffer.width))
        for (int x = 0; x < buffer.width; x++) {
            size_t i = (size_t)y * buffer.width + x;
            struct vec2 at = face_buffer_position(&buffer, (struct vec2){x, y});
            if (parts[i] == NO_INDEX || (wanted && !wanted[parts[i]]) ||
                !(at.x > 0 && at.y > 0 && at.x < camera->width && at.y < camera->height))
                continue;
            add_cell(&map->parts[parts[i]], at, pitch,
                     lesser(depths[i] * pitch, ENOUGH_DEPTH * reference_pixel));
            if (!with_glass)
                map->cells[(size_t)(at.y / map->pitch) * map->columns +
                           (size_t)(at.x / map->pitch)] = parts[i];
        }
    pool_free(depths);
    pool_free(parts);
}

struct part_map part_map_create(struct task *task, const struct visible_set *visible,
                                uint32_t part_count, float reference_pixel) {
    struct part_map map = {task_zeroed(task, part_count, sizeof *map.parts),
                           {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}},
                           .pitch = ceilf(greater(visible->camera->width, visible->camera->height) /
                                          COARSE_CELLS_ACROSS)};
    map.columns = (int)(visible->camera->width / map.pitch) + 1;
    map.rows = (int)(visible->camera->height / map.pitch) + 1;
    map.cells = task_unset_indices(task, (size_t)map.columns * map.rows);
    locate_parts(task, visible, false, NULL, reference_pixel, &map);
    bool *glass = task_zeroed(task, part_count, sizeof *glass), any_glass = false;
    for (uint32_t group = 0; group < visible->mesh->group_count; group++)
        if (material_is_glass(visible->materials[group]))
            any_glass = glass[visible->mesh->groups[group].scene_part] = true;
    if (any_glass)
        locate_parts(task, visible, true, glass, reference_pixel, &map);
    for (uint32_t part = 0; part < part_count; part++)
        if (map.parts[part].shows)
            map.box =
                box2_with(box2_with(map.box, map.parts[part].box.low), map.parts[part].box.high);
    pool_free(glass);
    return map;
}
