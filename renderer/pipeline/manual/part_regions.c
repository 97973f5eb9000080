#include "renderer/pipeline/manual/part_regions.h"

#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/vector/tone_fills.h"
#include "renderer/view/visible/id_buffer.h"

/* The outlines cover the error. */
static const float CELLS_ACROSS = 560;

static struct id_buffer draw_parts(struct task *task, const struct resolved_job *resolved) {
    const struct mesh *mesh = resolved->scene.mesh.mesh;
    const struct camera *camera = resolved->views->camera;
    const enum emphasis *emphases = resolved->views->state->emphases;
    group_list groups = {0};
    for (uint32_t i = 0; i < mesh->group_count; i++) {
        const uint32_t part = mesh->groups[i].scene_part;
        if (part != NO_INDEX && !(emphases && emphases[part] == EMPHASIS_GHOST))
            LIST_ADD(task, groups, (struct placed_group){i, .id = part});
    }
    struct id_buffer buffer =
        id_buffer_create(task, mesh, camera,
                         greater(sqrtf((float)camera->width * camera->height) / CELLS_ACROSS, 1));
    id_buffer_draw(&buffer, groups.items, groups.count);
    return buffer;
}

void part_regions_add(struct task *task, const struct resolved_job *resolved,
                      struct drawing *drawing) {
    const struct id_buffer buffer = draw_parts(task, resolved);
    const size_t cells = (size_t)buffer.width * buffer.height;
    const struct tone_map map = {image_allocate(task, buffer.width, buffer.height),
                                 task_copy(task, buffer.ids, cells, sizeof *buffer.ids),
                                 .samples = 1};
    for (size_t i = 0; i < cells; i++)
        memset(map.colors.pixels + 4 * i, buffer.ids[i] == NO_INDEX ? 0 : 255, 4);
    struct drawing regions = {0};
    tone_fills_add(task, &map, &regions);
    for (size_t i = 0; i < regions.fills.points.count; i++)
        regions.fills.points.items[i] = scale2(regions.fills.points.items[i], buffer.pitch);
    for (size_t i = 0; i < regions.fills.list.count; i++) {
        regions.fills.list.items[i].layer = LAYER_REGIONS;
        regions.fills.list.items[i].color = (struct color){0};
    }
    drawing_append(task, drawing, &regions);
}
