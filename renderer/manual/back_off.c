#include "renderer/manual/back_off.h"

/* Shares of a piece's size in the picture: how much of its arrow should show, and the most that it
 * is moved for that. */
static const float OPEN_LENGTH = 0.3f, MOST_MOVED = 0.6f;
/* A way that is foreshortened below this points into the page, and no distance would help. */
static const float LEAST_FORESHORTENING = 0.25f;

static struct vec2 in_picture(const struct camera *along, struct vec3 point) {
    struct vec3 pixel = camera_project(along, point);
    return (struct vec2){pixel.x, pixel.y};
}

/* In mesh space, along its one leg. */
static float further_needed(struct task *task, const struct product *product,
                            const struct plan_move *move, const struct camera *along) {
    const struct mesh *mesh = product->mesh;
    const struct vec2 way =
        in_picture(along, unit3(vector_in_mesh(product, move->legs[0].direction)));
    const float foreshortening = length2(way);
    if (foreshortening < LEAST_FORESHORTENING)
        return 0;
    group_list groups = {0};
    place_move(task, product, move, false, 0, &groups);
    const float size = box2_across(groups_box(task, mesh, along, groups.items, groups.count));
    const struct vec2 seat = in_picture(along, point_in_mesh(product, move->seat)),
                      back = unit2(way);
    float nearest = INFINITY;
    for (size_t i = 0; i < groups.count; i++) {
        const struct group *group = &mesh->groups[groups.items[i].group];
        for (uint32_t corner = 3 * group->first; corner < 3 * (group->first + group->count);
             corner++) {
            struct vec2 ends[2];
            for (int k = 0; k < 2; k++)
                ends[k] = sub2(
                    in_picture(
                        along,
                        add3(mesh->positions[mesh->indices[k ? next_half_edge(corner) : corner]],
                             groups.items[i].offset)),
                    seat);
            float from = cross2(back, ends[0]), to = cross2(back, ends[1]);
            if ((from > 0) != (to > 0))
                nearest = lesser(nearest, dot2(back, mix2(ends[0], ends[1], from / (from - to))));
        }
        task_spend(task, 30 * (uint64_t)group->count);
    }
    pool_free(groups.items);
    return clamp(OPEN_LENGTH * size - nearest, 0, MOST_MOVED * size) / foreshortening;
}

/* Pieces that come the same way move as one, which keeps a stack in order and a row level. */
const struct plan_move *back_off_for_view(struct task *task, const struct product *product,
                                          const struct plan_step *step,
                                          const struct camera *along) {
    struct plan_move *moves =
        task_copy(task, step_moves(product, step), step->move_count, sizeof *moves);
    float *needed = task_zeroed(task, step->move_count, sizeof *needed);
    for (uint32_t i = 0; i < step->move_count; i++)
        needed[i] = moves[i].leg_count == 1 ? further_needed(task, product, &moves[i], along) : 0;
    for (uint32_t i = 0; i < step->move_count;
         i++, task_spend(task, 10 * (uint64_t)step->move_count)) {
        float further = 0;
        for (uint32_t k = 0; moves[i].leg_count == 1 && k < step->move_count; k++)
            if (point_dot(moves[i].legs[0].direction, moves[k].legs[0].direction) > 0.99)
                further = greater(further, needed[k]);
        moves[i].offset = point_step(moves[i].offset, moves[i].legs[0].direction,
                                     further * product->mesh->radius);
    }
    pool_free(needed);
    return moves;
}
