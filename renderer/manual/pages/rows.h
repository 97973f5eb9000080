/* Items and sub-assemblies as the inventory and the steps' boxes list them, each with its picture.
 */
#ifndef INKPOT_MANUAL_PAGES_ROWS_H
#define INKPOT_MANUAL_PAGES_ROWS_H

#include "renderer/manual/typesetter.h"
#include "renderer/manual/view_choice.h"

/* The sizes of those pictures, in mm. */
static const struct vec2 BOX_PICTURE = {23, 21}, CARD_PICTURE = {36, 26};

/* By move_kind. Each is worked out when it is first wanted. */
struct portrait {
    struct part_run parts;
    const struct item_piece *piece; /* NULL for a sub-assembly */
    struct camera along;
    uint32_t box_view;
};

struct row_maker {
    struct typesetter *setter;
    struct portrait *portraits;
};

/* `step_views` are by step: a thing is drawn as its first step sees it, if that shows it well. */
struct row_maker row_maker_create(struct typesetter *setter, const struct step_view *step_views);

/* What one copy of the step's assembly needs. Returns how many rows. */
uint32_t step_rows(struct row_maker *maker, const struct plan_step *step,
                   const struct contents_row **rows);
/* What the whole build needs. */
uint32_t inventory_rows(struct row_maker *maker, const struct contents_row **rows);

#endif
