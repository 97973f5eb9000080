#include "renderer/annotate/annotate.h"

#include <stdio.h>

#include "renderer/annotate/callouts.h"
#include "renderer/annotate/dimensions.h"
#include "renderer/page/drawing/font.h"

/* Shares of the picture: the border, the most that the parts list takes, and the least that is
 * left to the model. */
static const float BORDER = 0.025f, LIST_SHARE = 0.48f, MODEL_SHARE = 0.25f;
static const float STEP_NUMBER_SIZE = 2.4f, LIST_TEXT_SIZE = 0.85f; /* ems */

/* The model's width, were it fitted into an area. */
static float fitted_width(struct vec2 area, float aspect) {
    return lesser(area.x, area.y * aspect);
}

/* On the right or underneath, whichever has the greater rows × text size × model width. */
static void place_list(struct task *task, struct annotation_plan *plan, float aspect) {
    struct table table = parts_list_table(task, plan->annotations.table, plan->annotations.listed);
    float size = LIST_TEXT_SIZE * plan->lettering.text_size;
    struct box2 *area = &plan->figure_area;
    struct vec2 room = sub2(area->high, area->low);
    struct table_layout beside =
        table_lay_out(task, &table, size, (struct vec2){room.x * LIST_SHARE, room.y});
    struct table_layout below =
        table_lay_out(task, &table, size, (struct vec2){room.x, room.y * LIST_SHARE});
    float rows_beside = lesser(beside.block_rows * beside.block_count, table.row_count),
          rows_below = lesser(below.block_rows * below.block_count, table.row_count);
    float gap = plan->lettering.text_size;
    if (rows_beside * beside.text_size *
            fitted_width((struct vec2){room.x - beside.size.x, room.y}, aspect) >=
        rows_below * below.text_size *
            fitted_width((struct vec2){room.x, room.y - below.size.y}, aspect)) {
        plan->list = beside;
        plan->list_corner =
            (struct vec2){area->high.x - beside.size.x, area->low.y + (room.y - beside.size.y) / 2};
        area->high.x = plan->list_corner.x - gap;
    } else {
        plan->list = below;
        plan->list_corner =
            (struct vec2){area->low.x + (room.x - below.size.x) / 2, area->high.y - below.size.y};
        area->high.y = plan->list_corner.y - gap;
    }
    pool_free(table.cells);
}

struct annotation_plan annotations_plan(struct task *task, const struct annotations *annotations,
                                        const struct lettering *lettering, struct vec2 picture,
                                        float aspect) {
    struct annotation_plan plan = {
        *annotations, *lettering,
        .figure_area =
            box2_grown((struct box2){{0, 0}, picture}, -BORDER * lesser(picture.x, picture.y))};
    if (annotations->listed)
        place_list(task, &plan, aspect);
    if (annotations->numbers_steps)
        plan.figure_area.low.y +=
            lesser(FONT_CAP_HEIGHT * STEP_NUMBER_SIZE * lettering->text_size, picture.y / 8);
    struct vec2 room = callouts_room(task, annotations, lettering, picture.x);
    if (annotations->size)
        room = add2(room, (struct vec2){dimensions_room(lettering), dimensions_room(lettering)});
    room = lesser2(
        room, scale2(sub2(plan.figure_area.high, plan.figure_area.low), (1 - MODEL_SHARE) / 2));
    plan.model_area =
        (struct box2){add2(plan.figure_area.low, room), sub2(plan.figure_area.high, room)};
    return plan;
}

void annotations_draw(struct task *task, const struct annotation_plan *plan,
                      const struct visible_set *visible, const struct part_map *map,
                      struct drawing *drawing, struct warnings *warnings) {
    const struct annotations *annotations = &plan->annotations;
    struct box2 drawn = map->box;
    if (annotations->size)
        drawn = dimensions_draw(task, annotations->size, &plan->lettering, visible, drawn, drawing);
    if (drawn.low.x <= drawn.high.x)
        callouts_draw(task,
                      &(struct callout_request){annotations, &plan->lettering, map, visible->camera,
                                                drawn, plan->figure_area},
                      drawing, warnings);
}

struct drawing step_number_drawing(struct task *task, const struct annotation_plan *plan,
                                   int step) {
    struct drawing drawing = {0};
    char text[16];
    snprintf(text, sizeof text, "%d", step + 1);
    drawing_add_text(task, &drawing,
                     (struct drawing_text){text, plan->figure_area.low,
                                           STEP_NUMBER_SIZE * plan->lettering.text_size, 0,
                                           ALIGN_LEFT, plan->lettering.ink, LAYER_LABELS});
    return drawing;
}

struct drawing parts_list_drawing(struct task *task, const struct annotation_plan *plan,
                                  const bool *present, struct warnings *warnings) {
    struct drawing drawing = {0};
    struct table table = parts_list_table(task, plan->annotations.table, present);
    size_t drawn =
        table_draw(task, &table, &plan->list, rule_style(&plan->lettering, LAYER_PARTS_LIST),
                   plan->list_corner, &drawing);
    if (drawn < table.row_count)
        warnings_add(
            warnings,
            "The parts list has room for only %zu of its %zu items; ask for a larger picture.",
            drawn, table.row_count);
    pool_free(table.cells);
    return drawing;
}
