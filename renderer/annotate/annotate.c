#include "renderer/annotate/annotate.h"

#include <stdio.h>

#include "renderer/annotate/callouts.h"
#include "renderer/annotate/dimensions.h"
#include "renderer/page/drawing/font.h"

/* Shares of the picture: the border, and the least that is left to the model. */
static const float BORDER = 0.025f, MODEL_SHARE = 0.25f;
static const float STEP_NUMBER_SIZE = 2.4f; /* ems */
/* Tried in turn until every row fits: the share of the picture that the parts list may take, and
 * its text size in ems. It is never made smaller than SMALLEST_LIST_TEXT pixels. */
static const struct {
    float share, text_size;
} LIST_FITS[] = {{0.48f, 0.92f}, {0.62f, 0.92f}, {0.62f, 0.8f}};
static const float SMALLEST_LIST_TEXT = 9;

/* The model's width, were it fitted into an area. */
static float fitted_width(struct vec2 area, float aspect) {
    return lesser(area.x, area.y * aspect);
}

/* On the right or underneath: where more rows fit, or else where the model is larger. */
static void place_list(struct task *task, struct annotation_plan *plan, float aspect) {
    struct table table = parts_list_table(task, plan->annotations.items, plan->annotations.listed);
    struct box2 *area = &plan->figure_area;
    struct vec2 room = sub2(area->high, area->low);
    struct table_layout beside, below;
    for (size_t i = 0; i < sizeof LIST_FITS / sizeof *LIST_FITS; i++) {
        float size =
                  greater(LIST_FITS[i].text_size * plan->lettering.text_size, SMALLEST_LIST_TEXT),
              share = LIST_FITS[i].share;
        beside = table_lay_out(task, &table, size, (struct vec2){room.x * share, room.y}, false);
        below = table_lay_out(task, &table, size, (struct vec2){room.x, room.y * share}, true);
        if (beside.row_count == table.row_count || below.row_count == table.row_count)
            break;
    }
    float gap = plan->lettering.text_size;
    plan->list_is_beside =
        beside.row_count != below.row_count
            ? beside.row_count > below.row_count
            : fitted_width((struct vec2){room.x - beside.size.x, room.y}, aspect) >=
                  fitted_width((struct vec2){room.x, room.y - below.size.y}, aspect);
    if (plan->list_is_beside) {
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

struct box2 clear_of_list(const struct annotation_plan *plan, struct vec2 picture) {
    float gap = plan->lettering.text_size / 2;
    return (struct box2){{0, 0},
                         plan->list_is_beside
                             ? (struct vec2){floorf(plan->list_corner.x - gap), picture.y}
                             : (struct vec2){picture.x, floorf(plan->list_corner.y - gap)}};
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
    struct table table = parts_list_table(task, plan->annotations.items, present);
    size_t drawn =
        table_draw(task, &table, &plan->list, rule_style(&plan->lettering, LAYER_PARTS_LIST),
                   plan->list_corner, &drawing);
    if (drawn < table.row_count)
        warnings_add(warnings,
                     "The parts list has room for only %zu of its %zu items; ask for a larger "
                     "picture, or for csv.",
                     drawn, table.row_count);
    pool_free(table.cells);
    return drawing;
}
