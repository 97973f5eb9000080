/* Frames a step on its work, and adds the insets and ghosts that it needs. */
#ifndef INKPOT_MANUAL_STEP_PICTURE_H
#define INKPOT_MANUAL_STEP_PICTURE_H

#include "renderer/manual/typesetter.h"

/* In mm on the last page. */
struct picture_room {
    struct box2 area, spare; /* the second may take insets, and may be empty */
};

enum { ROOM_CHOICES = 2 };

struct picture_request {
    uint32_t step;              /* of the plan */
    const struct camera *along; /* as camera_along gives; the step's own camera overrules it */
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

/* What a camera that the job gives makes of these groups. `along` has what it leaves open. */
struct camera camera_as_given(struct task *task, const struct product *product,
                              const struct camera_spec *spec, const struct camera *along,
                              group_list groups, struct vec2 pixels);

#endif
