#include "renderer/annotate/annotate.h"

#include <stdio.h>

#include "renderer/annotate/callouts.h"
#include "renderer/annotate/dimensions.h"
#include "renderer/page/drawing/font.h"

/* Shares of the picture: the border, and the least that is left to the model. */
static const float BORDER = 0.025f, MODEL_SHARE = 0.25f;
static const float STEP_NUMBER_SIZE = 2.4f; /* ems */
/* Tried in turn until every row fits. Text is never made smaller than SMALLEST_LIST_TEXT pixels. */
static const struct list_fit {
    float share, text_size; /* of the picture, and in ems */
    bool with_sizes;
} LIST_FITS[] = {
    {0.42f, 0.95f, true}, {0.48f, 0.95f, false}, {0.62f, 0.95f, false}, {0.62f, 0.8f, false}};
static const float SMALLEST_LIST_TEXT = 9;
/* A list whose names wrap is worth this share of the model's width less. */
static const float COST_OF_WRAPPING = 0.15f;

/* The model's width, were it fitted into an area. */
static float fitted_width(struct vec2 area, float aspect) {
    return lesser(area.x, area.y * aspect);
}

static float score_of(const struct table_layout *list, struct vec2 left, float aspect) {
    return fitted_width(left, aspect) * (1 - COST_OF_WRAPPING * list->wraps);
}

/* On the right or underneath: where more rows fit, or else where the model is larger. False if some
 * rows fit in neither place. */
static bool fit_list(struct task *task, struct annotation_plan *plan, const struct list_fit *fit,
                     float aspect) {
    struct table table =
        parts_list_table(task, plan->annotations.items, plan->annotations.listed, fit->with_sizes);
    struct vec2 room = sub2(plan->figure_area.high, plan->figure_area.low);
    float size = greater(fit->text_size * plan->lettering.text_size, SMALLEST_LIST_TEXT);
    struct table_layout beside = table_lay_out(task, &table, size,
                                               (struct vec2){room.x * fit->share, room.y}, false),
                        below = table_lay_out(task, &table, size,
                                              (struct vec2){room.x, room.y * fit->share}, true);
    plan->list_is_beside =
        beside.row_count != below.row_count
            ? beside.row_count > below.row_count
            : score_of(&beside, (struct vec2){room.x - beside.size.x, room.y}, aspect) >=
                  score_of(&below, (struct vec2){room.x, room.y - below.size.y}, aspect);
    plan->list = plan->list_is_beside ? beside : below;
    plan->list_has_sizes = fit->with_sizes;
    pool_free(table.cells);
    return plan->list.row_count == table.row_count;
}

static void place_list(struct task *task, struct annotation_plan *plan, float aspect) {
    for (size_t i = 0; i < sizeof LIST_FITS / sizeof *LIST_FITS; i++)
        if (fit_list(task, plan, &LIST_FITS[i], aspect))
            break;
    struct box2 *area = &plan->figure_area;
    struct vec2 spare = sub2(sub2(area->high, area->low), plan->list.size);
    float gap = plan->lettering.text_size;
    if (plan->list_is_beside) {
        plan->list_corner = (struct vec2){area->low.x + spare.x, area->low.y + spare.y / 2};
        area->high.x = plan->list_corner.x - gap;
    } else {
        plan->list_corner = (struct vec2){area->low.x + spare.x / 2, area->low.y + spare.y};
        area->high.y = plan->list_corner.y - gap;
    }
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
    struct table table =
        parts_list_table(task, plan->annotations.items, present, plan->list_has_sizes);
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
