/* Balloons and labels: rows and columns round the model, with leaders that do not cross. */
#ifndef INKPOT_ANNOTATE_CALLOUTS_H
#define INKPOT_ANNOTATE_CALLOUTS_H

#include "renderer/annotate/part_map.h"

/* What the callouts need beside the model, and above and below it. */
struct vec2 callouts_room(struct task *task, const struct annotations *annotations,
                          const struct lettering *lettering, float picture_width);

struct callout_request {
    const struct annotations *annotations;
    const struct lettering *lettering;
    const struct part_map *map;
    const struct camera *camera;
    struct box2 keep_clear; /* the model and its dimensions */
    struct box2 area;       /* of the picture that they may use */
};

/* Also records the balloons in the drawing's notes. */
void callouts_draw(struct task *task, const struct callout_request *request,
                   struct drawing *drawing, struct warnings *warnings);

#endif
