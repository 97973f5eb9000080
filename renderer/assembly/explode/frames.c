#include "renderer/assembly/explode/frames.h"

/* Whether it only fits what the step before it finished, which that frame already shows waiting. */
static bool only_fits_last(const struct assembly_plan *plan, const struct plan_step *step) {
    bool fits = step > plan->steps && step->given == NO_INDEX;
    for (uint32_t i = 0; fits && i < step->move_count; i++)
        fits = plan->moves[step->first_move + i].assembly == step[-1].assembly;
    return fits;
}

struct step_frames step_frames_create(struct task *task, const struct assembly_plan *plan,
                                      uint32_t part_count, uint32_t most) {
    struct step_frames frames = {.part_count = part_count,
                                 .frame_of_step =
                                     task_alloc(task, plan->step_count, sizeof(uint32_t)),
                                 .frame_of_part = task_unset_indices(task, part_count)};
    for (uint32_t i = 0; i < plan->step_count; i++)
        frames.frame_of_step[i] = (frames.wanted += !only_fits_last(plan, &plan->steps[i])) - 1;
    frames.count = frames.wanted < most ? frames.wanted : most;
    for (uint32_t i = plan->step_count; i-- > 0;) {
        const struct plan_step *step = &plan->steps[i];
        frames.frame_of_step[i] = (uint64_t)frames.frame_of_step[i] * frames.count / frames.wanted;
        for (uint32_t copy = 0; copy < plan->assemblies[step->assembly].count; copy++)
            for (uint32_t k = 0; k < step->part_count; k++)
                frames.frame_of_part[plan_moved(plan, step, copy).parts[k]] =
                    frames.frame_of_step[i];
    }
    return frames;
}

/* A move that the frame shows before it is made. */
struct waiting {
    const struct plan_move *move;
    struct point shift;
    struct point inner, carried; /* its first part's offset before this, and its host's */
};

struct poser {
    const struct assembly_plan *plan;
    const struct spread *spread;
    struct pose pose;
    struct point *step_shifts; /* by part: what the step in hand has added to its offset */
    LIST(struct waiting) waiting;
};

/* A sub-assembly waits far enough back for what is being fitted to its front. */
static double room_ahead(const struct poser *poser, const struct plan_move *move,
                         struct point direction) {
    struct part_run run = plan_move_parts(poser->plan, move);
    double room = 0;
    for (uint32_t i = 0; i < run.count; i++)
        room = fmax(room, -point_dot(poser->pose.offsets[run.parts[i]], direction));
    return room;
}

/* It is carried along with its host, but its offset already allows for how far ahead its own step
 * puts that. */
static struct waiting waiting_of(const struct poser *poser, const struct plan_step *step,
                                 const struct plan_move *move) {
    const struct spread *spread = poser->spread;
    uint32_t part = poser->plan->parts[move->first_part];
    struct waiting waiting = {move, .inner = poser->pose.offsets[part]};
    if (move->leg_count && (!spread->movable || spread->movable[part])) {
        struct point direction = move->legs[move->leg_count - 1].direction;
        double ahead = 0;
        if (move->host != NO_INDEX) {
            ahead = point_dot(poser->step_shifts[move->host], direction);
            waiting.carried = poser->pose.offsets[move->host];
        }
        waiting.shift = point_step(point_step(waiting.carried, move->offset, spread->amount),
                                   direction, room_ahead(poser, move, direction) - fmax(ahead, 0));
    }
    /* The base of a sub-assembly takes the job's offset when that is fitted. */
    for (size_t i = 0; i < spread->move_count; i++)
        if (spread->moves[i].parts[part] && (move->leg_count || step->assembly == PLAN_PRODUCT))
            waiting.shift = spread->moves[i].offset;
    return waiting;
}

static void add_trails(struct poser *poser) {
    for (size_t i = 0; i < poser->waiting.count; i++) {
        const struct waiting *each = &poser->waiting.items[i];
        const struct plan_move *move = each->move;
        uint32_t part = poser->plan->parts[move->first_part];
        struct point at = point_sub(poser->pose.offsets[part], each->inner);
        struct part_motion motion = {.tip = move->tip, .seat = move->seat};
        if (move->leg_count == 2)
            motion.bend = point_scale(move->legs[0].direction,
                                      poser->spread->amount * move->legs[0].distance);
        pose_add_trail(&poser->pose, part, &motion, at,
                       point_add(point_sub(at, each->shift), each->carried));
    }
}

/* Shows those of a step's moves whose parts the frame has. */
static void hold_back(struct task *task, struct poser *poser, const struct step_frames *frames,
                      uint32_t frame, uint32_t index, bool *added) {
    const struct assembly_plan *plan = poser->plan;
    const struct plan_step *step = &plan->steps[index];
    const struct plan_move *moves = plan->moves + step->first_move,
                           *end = moves + step->all_move_count;
    bool opens_frame = frames->frame_of_step[index] == frame &&
                       (index == 0 || frames->frame_of_step[index - 1] < frame);
    for (const struct plan_move *move = moves; move < end; move++, task_spend(task, 10)) {
        struct part_run run = plan_move_parts(plan, move);
        if (frames->frame_of_part[run.parts[0]] > frame)
            continue;
        struct waiting waiting = waiting_of(poser, step, move);
        LIST_ADD(task, poser->waiting, waiting);
        for (const uint32_t *part = run.parts; part < run.parts + run.count; part++) {
            poser->pose.offsets[*part] = point_add(poser->pose.offsets[*part], waiting.shift);
            poser->step_shifts[*part] = waiting.shift;
            added[*part] |= opens_frame || frames->frame_of_part[*part] == frame;
        }
    }
    for (const struct plan_move *move = moves; move < end; move++)
        for (uint32_t i = 0; i < move->part_count; i++)
            poser->step_shifts[plan->parts[move->first_part + i]] = (struct point){0, 0, 0};
}

struct pose step_frames_pose(struct task *task, const struct assembly_plan *plan,
                             const struct step_frames *frames, uint32_t frame,
                             const struct spread *spread, bool *added) {
    struct poser poser = {plan, spread, pose_create(task, frames->part_count, plan->move_count),
                          .step_shifts =
                              task_zeroed(task, frames->part_count, sizeof(struct point))};
    for (uint32_t i = 0; i < plan->step_count; i++)
        if (frames->frame_of_step[i] >= frame)
            hold_back(task, &poser, frames, frame, i, added);
    add_trails(&poser);
    pool_free(poser.waiting.items);
    pool_free(poser.step_shifts);
    return poser.pose;
}
