/* Divides a picture between the model and its annotations, and draws the annotations. */
#ifndef INKPOT_ANNOTATE_ANNOTATE_H
#define INKPOT_ANNOTATE_ANNOTATE_H

#include "renderer/annotate/part_map.h"
#include "renderer/annotate/parts_list.h"

/* The same for every frame of a job. */
struct annotation_plan {
    struct annotations annotations;
    struct lettering lettering;
    struct table_layout list;
    struct vec2 list_corner;
    bool list_is_beside; /* on the right; else underneath */
    bool list_has_sizes;
    struct box2 figure_area; /* all but the parts list */
    struct box2 model_area;  /* that, less the room for callouts and dimensions */
};

/* `aspect` is the model's width over its height in the picture, which places the parts list. */
struct annotation_plan annotations_plan(struct task *task, const struct annotations *annotations,
                                        const struct lettering *lettering, struct vec2 picture,
                                        float aspect);

/* The side of the picture that a plan with a parts list leaves to the model. */
struct box2 clear_of_list(const struct annotation_plan *plan, struct vec2 picture);

/* What points at the model, and so is part of its view: dimensions, labels and balloons. */
void annotations_draw(struct task *task, const struct annotation_plan *plan,
                      const struct visible_set *visible, const struct part_map *map,
                      struct drawing *drawing, struct warnings *warnings);

/* These are drawings of their own, to be placed over a view. `step` counts from 0. */
struct drawing step_number_drawing(struct task *task, const struct annotation_plan *plan, int step);
/* `present` marks the parts to count, or is NULL for all. */
struct drawing parts_list_drawing(struct task *task, const struct annotation_plan *plan,
                                  const bool *present, struct warnings *warnings);

#endif
