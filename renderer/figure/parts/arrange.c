#include "renderer/figure/parts/arrange.h"

#include "renderer/base/math/bounds.h"
#include "renderer/base/pair_map.h"
#include "renderer/figure/parts/model_editor.h"
#include "renderer/geometry/part_list.h"

struct arranger {
    struct model_editor editor;
    const struct model *source;
    struct affine from_scene;
    const struct point *offsets; /* from the model's first part */
    struct pair_map copies;      /* (vertex, part) to that part's own vertex */
};

/* Moves a vertex with a part. One that several parts share is copied for all but its owner. */
static uint32_t move_vertex(struct arranger *arranger, uint32_t vertex, uint32_t part) {
    struct model_editor *editor = &arranger->editor;
    if (!arranger->offsets)
        return vertex;
    struct point moved = point_add(point_load(&arranger->source->positions[(size_t)3 * vertex]),
                                   affine_turn(&arranger->from_scene, arranger->offsets[part]));
    if (editor->vertex_parts[vertex] == part) {
        point_store(moved, &editor->model->positions[(size_t)3 * vertex]);
        return vertex;
    }
    uint32_t *copy = pair_map_at(editor->task, &arranger->copies, vertex, part);
    if (*copy == NO_INDEX)
        *copy = editor_blend_vertex(editor, vertex, vertex, 0, moved);
    return *copy;
}

static const struct model *arrange_model(struct task *task, const struct model *source,
                                         const struct affine *to_scene, const struct point *offsets,
                                         const bool *present) {
    struct arranger arranger = {editor_begin(task, source), source, affine_inverse(to_scene),
                                .offsets = offsets};
    for (size_t triangle = 0; triangle < source->triangle_count; triangle++) {
        uint32_t part = triangle_part(source, triangle), vertices[3];
        if (present && !present[part])
            continue;
        for (int i = 0; i < 3; i++)
            vertices[i] = move_vertex(&arranger, source->indices[3 * triangle + i], part);
        editor_add_triangle(&arranger.editor, vertices, triangle_material(source, triangle), part);
    }
    for (size_t line = 0; line < source->edge_count; line++) {
        const uint32_t *ends = &source->edges[2 * line];
        uint32_t part = arranger.editor.vertex_parts[ends[0]];
        if (present && !present[part])
            continue;
        uint32_t from = move_vertex(&arranger, ends[0], part);
        editor_add_line(&arranger.editor, from, move_vertex(&arranger, ends[1], part));
    }
    pair_map_finish(&arranger.copies);
    return editor_end(&arranger.editor);
}

struct scene scene_arrange(struct task *task, const struct scene *scene,
                           const struct part_table *table, const struct point *offsets,
                           const bool *present) {
    struct scene_item *items = task_alloc(task, scene->count, sizeof *items);
    for (size_t i = 0; i < scene->count; i++) {
        uint32_t first = table->models[i].first_part;
        bool changed = false;
        items[i] = scene->items[i];
        for (uint32_t part = first; part < first + model_part_count(items[i].model); part++)
            changed |= (present && !present[part]) || (offsets && point_length(offsets[part]) > 0);
        if (changed)
            items[i].model =
                arrange_model(task, items[i].model, &table->models[i].to_scene,
                              offsets ? offsets + first : NULL, present ? present + first : NULL);
    }
    struct scene arranged = *scene;
    arranged.items = items;
    return arranged;
}
