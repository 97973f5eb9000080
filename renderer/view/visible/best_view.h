/* Of the oblique views with a model upright, the one that shows most and fills a picture best. */
#ifndef INKPOT_VIEW_VISIBLE_BEST_VIEW_H
#define INKPOT_VIEW_VISIBLE_BEST_VIEW_H

#include "renderer/view/angles.h"
#include "renderer/view/visible/id_buffer.h"

/* An orthographic camera of one pixel to a unit of mesh space, with its origin at pixel (0, 0). */
struct camera camera_along(struct task *task, const struct mesh *mesh, struct point up,
                           struct angles angles);

/* From the same direction, `scale` times as large, with that camera's pixel `centre` in the middle.
 */
struct camera camera_framing(const struct camera *along, struct vec2 centre, float scale, int width,
                             int height);

static inline struct vec2 box2_size(struct box2 box) {
    return sub2(box.high, box.low);
}

static inline struct vec2 box2_middle(struct box2 box) {
    return mix2(box.low, box.high, 0.5f);
}

/* The greatest scale at which a box fits. */
static inline float scale_to_fit(struct box2 box, struct vec2 room) {
    struct vec2 size = box2_size(box);
    return lesser(room.x / greater(size.x, 1e-6f), room.y / greater(size.y, 1e-6f));
}

struct view_question {
    const struct mesh *mesh;
    const struct placed_group *groups; /* their ids are the things that should show, from 0 */
    size_t group_count;
    uint32_t id_count;
    struct point up;
    float aspect; /* the picture's width over its height */
    bool from_below_too;
    bool steep_too; /* in place of that: a tall stack fills a picture only from well above */
    /* More groups, after the others, whose id is `id_count`. They only hide, and are not framed. */
    size_t backdrop_count;
};

struct angles best_view(struct task *task, const struct view_question *question);

#endif
