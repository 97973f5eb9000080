/* Adds a step's picture to the book, with the insets and ghosts that it needs. */
#ifndef INKPOT_MANUAL_STEP_PICTURE_H
#define INKPOT_MANUAL_STEP_PICTURE_H

#include "renderer/manual/insets.h"

enum { ROOM_CHOICES = 2 };

struct picture_request {
    uint32_t step;                /* of the plan */
    const struct step_view *view; /* the step's own camera overrules it */
    struct picture_room rooms[ROOM_CHOICES];
    int room_count; /* a later one is taken only if the picture is clearly larger there */
};

struct step_picture {
    struct camera camera; /* of the main view */
    int room;
};

/* Adds the views to the book, to the page and to `contents`. */
struct step_picture set_step_picture(struct typesetter *setter,
                                     const struct picture_request *request,
                                     struct contents_step *contents);

#endif
