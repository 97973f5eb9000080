/* Frames a step on its work, or as its own camera says. */
#ifndef INKPOT_MANUAL_STEP_FRAMING_H
#define INKPOT_MANUAL_STEP_FRAMING_H

#include "renderer/manual/step_scene.h"
#include "renderer/manual/typesetter.h"

/* In mm on the page: how large a new piece must be. */
static const float SMALLEST_PIECE = 9;

/* In the pixels of the camera along the step. */
struct move_boxes {
    struct box2 waiting, work; /* the second holds its seat too */
};

struct framer {
    struct typesetter *setter;
    struct step_scene scene;
    const struct step_spec *spec; /* never NULL */
    struct camera along;
    struct move_boxes *moves;
    struct box2 all, work;
    float smallest; /* new piece, across */
};

/* `along` is as camera_along gives; the step's own camera overrules it. */
struct framer framer_for(struct typesetter *setter, uint32_t number, const struct camera *along);
/* Its scene's moves stay, as views have them. */
void framer_finish(struct framer *framer);

/* `area` is in mm. */
struct camera main_camera(const struct framer *framer, struct box2 area);

/* By part, for one of the step's keys. */
bool *select_in_step(const struct framer *framer, struct selector selector, const char *key);

/* What a camera that the job gives makes of these groups. `along` has what it leaves open. */
struct camera camera_as_given(struct task *task, const struct product *product,
                              const struct camera_spec *spec, const struct camera *along,
                              group_list groups, struct vec2 pixels);

#endif
