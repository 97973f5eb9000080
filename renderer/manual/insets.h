/* Chooses what a step's insets enlarge, and divides its room between them and its picture. */
#ifndef INKPOT_MANUAL_INSETS_H
#define INKPOT_MANUAL_INSETS_H

#include "renderer/manual/step_framing.h"
#include "renderer/manual/view_choice.h"

/* In mm on the last page. */
struct picture_room {
    struct box2 area, spare; /* the second may take insets, and may be empty */
};

enum detail_kind {
    DETAIL_CLOSER,
    DETAIL_SECOND_VIEW, /* of a seat that the picture does not show */
    DETAIL_IN_PLACE,    /* the pieces once they are seated */
};

/* A circle in the pixels of the camera along the step. */
struct detail {
    struct vec2 centre;
    float radius;
    enum detail_kind kind;
    uint32_t move; /* of the step, unless it is only DETAIL_CLOSER */
};

/* The main picture, and the insets in a line beside it. Places are in mm on the page. */
struct inset_plan {
    struct box2 picture;
    struct camera camera;
    struct vec2 first, step; /* the middles of the insets */
    float diameter;
    struct detail details[MAX_INSETS];
    uint32_t count;
};

/* `visibility` is by move. */
struct inset_plan plan_insets(const struct framer *framer, struct picture_room room,
                              const struct step_view *view, const float *visibility);

/* Round a move where it waits and where it goes. */
struct detail detail_of_work(const struct framer *framer, uint32_t move);

#endif
