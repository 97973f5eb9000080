/* Shares a picture between the model and what is written round it, and writes that. */
#ifndef INKPOT_ANNOTATE_ANNOTATE_H
#define INKPOT_ANNOTATE_ANNOTATE_H

#include "renderer/annotate/part_map.h"
#include "renderer/annotate/parts_list.h"

/* The same for every frame of a job. */
struct annotation_plan {
    struct annotations annotations;
    struct lettering lettering;
    struct list_layout list;
    struct vec2 list_corner;
    struct box2 figure_area; /* all but the parts list */
    struct box2 model_area;  /* that, less the room for callouts and dimensions */
};

/* `aspect` is the model's width over its height in the picture, which places the parts list. */
struct annotation_plan annotations_plan(struct task *task, const struct annotations *annotations,
                                        const struct lettering *lettering, struct vec2 picture,
                                        float aspect);

struct annotated_frame {
    const struct visible_set *visible;
    const struct part_map *map;
    const bool *present; /* by part */
    int number;
};

void annotations_draw(struct task *task, const struct annotation_plan *plan,
                      struct annotated_frame frame, struct drawing *drawing,
                      struct warnings *warnings);

#endif
