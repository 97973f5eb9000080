#include "renderer/manual/view_choice.h"

#include <string.h>

#include "renderer/base/parallel.h"

/* Seen from below, a product is drawn turned over, as it would lie on the table. */
static const double AZIMUTHS[] = {32, -32, 58, -58, 122, -122, 148, -148}, ELEVATIONS[] = {30, 55};
enum { AZIMUTH_COUNT = 8, UPRIGHT_COUNT = 2 * AZIMUTH_COUNT, VIEW_COUNT = 2 * UPRIGHT_COUNT };

enum { CELLS = 320, MOST_SAMPLES_A_MOVE = 512, STEPS_A_TURN = 3, MOST_TRIES = 6 };

/* What each fault of a view costs a step, at its worst. */
static const struct {
    float hidden, mostly_hidden; /* a new piece; the second below `enough` */
    float enough;
    float seat_hidden;  /* against the view in which it shows best */
    float arrow_hidden; /* at its end */
    float end_on;       /* an arrow points into the page */
    float from_behind, from_below;
    float edge_on; /* a new piece shows little of itself */
    float small;   /* the work fills the picture badly */
    float steep, turned_over, later_azimuth;
    float turn, turn_between_assemblies;
    float half_turn, turning_over; /* further shares of a turn's cost */
} COSTS = {.hidden = 3,
           .mostly_hidden = 4,
           .enough = 0.62f,
           .seat_hidden = 1.8f,
           .arrow_hidden = 1.3f,
           .end_on = 2,
           .from_behind = 0.5f,
           .from_below = 0.4f,
           .edge_on = 0.6f,
           .small = 0.8f,
           .steep = 0.12f,
           .turned_over = 0.15f,
           .later_azimuth = 0.006f,
           .turn = 0.6f,
           .turn_between_assemblies = 0.3f,
           .half_turn = 0.2f,
           .turning_over = 0.3f};

/* How one move looks from one direction. Areas are projected, in any one unit. */
struct sighting {
    float area, waiting, seated; /* its own; the shares of that which show in the two places */
    float arrow;                 /* the share that shows of its end */
};

struct survey {
    const struct product *product;
    float aspect;
    struct camera views[VIEW_COUNT];
    struct sighting (*sightings)[VIEW_COUNT]; /* by move */
    float (*scales)[VIEW_COUNT];              /* by step: at which all of it would fit */
};

/* Of points just short of the seat. Its own piece will be moved out of the way. */
static float share_of_arrow(const struct product *product, const struct id_buffer *built,
                            const struct id_buffer *work, uint32_t number) {
    enum { POINTS = 3 };
    const struct plan_move *move = &product->plan->moves[number];
    const struct vec3 seat = point_in_mesh(product, move->seat),
                      way = unit3(vector_in_mesh(product, move->legs[0].direction));
    int shown = 0;
    for (int i = 0; i < POINTS; i++) {
        struct vec3 at =
            camera_project(&built->camera, add_scaled3(seat, way, 2 * i / built->camera.scale));
        uint32_t hider = id_buffer_hider(work, at);
        shown += id_buffer_hider(built, at) == NO_INDEX && (hider == NO_INDEX || hider == number);
    }
    return (float)shown / POINTS;
}

/* `work` holds the step's pieces where they wait, by move, and `built` what was there before. */
static struct sighting sight_move(const struct product *product, const struct id_buffer *built,
                                  const struct id_buffer *work, uint32_t number) {
    const struct plan_move *move = &product->plan->moves[number];
    const struct part_run parts = plan_move_parts(product->plan, move);
    const struct camera *camera = &built->camera;
    const struct vec3 offset = vector_in_mesh(product, move->offset);
    const size_t count = (size_t)parts.count * SAMPLES_A_PART;
    struct sighting seen = {.area = 1e-30f};
    for (size_t i = 0; i < count; i += (count / MOST_SAMPLES_A_MOVE) | 1) {
        const struct surface_sample *sample =
            &product->samples[(size_t)parts.parts[i / SAMPLES_A_PART] * SAMPLES_A_PART +
                              i % SAMPLES_A_PART];
        float area = dot3(sample->area_vector, camera->back);
        if (area <= 0)
            continue;
        struct vec3 waiting = camera_project(camera, add3(sample->at, offset)),
                    seated = camera_project(camera, sample->at);
        uint32_t hider = id_buffer_hider(work, waiting);
        seen.area += area;
        seen.waiting +=
            id_buffer_hider(built, waiting) == NO_INDEX && (hider == NO_INDEX || hider == number)
                ? area
                : 0;
        if (id_buffer_hider(built, seated) == NO_INDEX)
            seen.seated += id_buffer_hider(work, seated) == NO_INDEX ? area : area / 2;
    }
    task_spend(built->task, 20 * MOST_SAMPLES_A_MOVE);
    return (struct sighting){seen.area, seen.waiting / seen.area, seen.seated / seen.area,
                             share_of_arrow(product, built, work, number)};
}

/* Notes each step's scale, and returns a box round all that the assembly's steps show. */
static struct box2 measure_assembly(struct task *task, struct survey *survey, uint32_t assembly,
                                    uint32_t view) {
    const struct product *product = survey->product;
    const struct camera *along = &survey->views[view];
    struct box2 built = EMPTY_BOX2, all = EMPTY_BOX2;
    for (uint32_t i = 0; i < product->plan->step_count; i++) {
        const struct plan_step *step = &product->plan->steps[i];
        if (step->assembly != assembly)
            continue;
        struct box2 shown = built;
        for (const struct plan_move *move = step_moves(product, step);
             move < step_moves(product, step) + step->move_count; move++) {
            struct box2 seated =
                parts_box(task, product, along, plan_move_parts(product->plan, move));
            built = box2_union(built, seated);
            shown = box2_union(shown, box_backed_off(product, along, move, seated));
        }
        survey->scales[i][view] =
            scale_to_fit(box2_union(shown, built), (struct vec2){survey->aspect, 1});
        all = box2_union(all, box2_union(shown, built));
    }
    return all;
}

static void draw_moves(const struct product *product, uint32_t first, uint32_t end, bool seated,
                       struct id_buffer *buffer) {
    group_list groups = {0};
    for (uint32_t i = first; i < end; i++)
        place_move(buffer->task, product, &product->plan->moves[i], seated, i, &groups);
    id_buffer_draw(buffer, groups.items, groups.count);
    pool_free(groups.items);
}

/* A base that the step lays down is, to its other moves, already there. */
static void survey_step(struct survey *survey, const struct plan_step *step, uint32_t view,
                        struct id_buffer *built, struct id_buffer *work) {
    const struct product *product = survey->product;
    const uint32_t end = step->first_move + step->move_count;
    const uint32_t splits[] = {
        step->first_move,
        step->first_move + (step->move_count && !step_moves(product, step)->leg_count), end};
    for (int k = 0; k < 2; k++) {
        id_buffer_clear(work);
        draw_moves(product, splits[k], splits[k + 1], false, work);
        for (uint32_t i = splits[k]; i < splits[k + 1]; i++)
            survey->sightings[i][view] = sight_move(product, built, work, i);
        draw_moves(product, splits[k], splits[k + 1], true, built);
    }
}

/* The assembly grows in one buffer, so each part is drawn just twice for each direction. */
static void survey_assembly(struct task *task, struct survey *survey, uint32_t assembly,
                            uint32_t view) {
    const struct product *product = survey->product;
    struct box2 box = measure_assembly(task, survey, assembly, view);
    if (!(box.low.x <= box.high.x))
        return;
    struct vec2 size = greater2(box2_size(box), (struct vec2){box2_across(box) / 16 + 1e-6f,
                                                              box2_across(box) / 16 + 1e-6f});
    float scale = CELLS / sqrtf(size.x * size.y);
    struct camera camera = camera_framing(&survey->views[view], box2_middle(box), scale,
                                          size.x * scale + 2, size.y * scale + 2);
    struct id_buffer built = id_buffer_create(task, product->mesh, &camera, 1),
                     work = id_buffer_create(task, product->mesh, &camera, 1);
    for (const struct plan_step *step = product->plan->steps;
         step < product->plan->steps + product->plan->step_count; step++) {
        if (step->assembly == assembly)
            survey_step(survey, step, view, &built, &work);
    }
    id_buffer_finish(&built);
    id_buffer_finish(&work);
}

static void survey_view(struct task *task, void *context, uint32_t view) {
    struct survey *survey = context;
    for (uint32_t assembly = 0; assembly < survey->product->plan->assembly_count; assembly++)
        survey_assembly(task, survey, assembly, view);
}

static float cost_of_move(const struct survey *survey, uint32_t number, uint32_t view) {
    const struct plan_move *move = &survey->product->plan->moves[number];
    const struct sighting *all = survey->sightings[number], own = all[view];
    struct sighting best = {0};
    for (int i = 0; i < VIEW_COUNT; i++)
        best = (struct sighting){greater(best.area, all[i].area), 0,
                                 greater(best.seated, all[i].seated), 0};
    float cost = COSTS.hidden * (1 - own.waiting) * (1 - own.waiting) +
                 COSTS.mostly_hidden * (own.waiting < COSTS.enough) +
                 COSTS.edge_on * (1 - own.area / greater(best.area, 1e-30f));
    if (move->leg_count == 0)
        return cost;
    float unseen = (best.seated - own.seated) / greater(best.seated, 0.15f);
    float towards = dot3(unit3(vector_in_mesh(survey->product, move->legs[0].direction)),
                         survey->views[view].back);
    float rise = dot3(unit3(vector_in_mesh(survey->product, move->legs[0].direction)),
                      survey->views[view].vertical);
    return cost + COSTS.arrow_hidden * (1 - own.arrow) + COSTS.from_below * greater(-rise, 0) +
           COSTS.seat_hidden * unseen * unseen +
           COSTS.end_on * smooth_step(0.72f, 1, fabsf(towards)) +
           COSTS.from_behind * smooth_step(0.15f, -0.15f, towards);
}

/* The worst move counts as much as all of them together. */
static float cost_of_step(const struct survey *survey, uint32_t number, uint32_t view) {
    const struct plan_step *step = &survey->product->plan->steps[number];
    float sum = 0, worst = 0, best_scale = 1e-30f;
    for (uint32_t i = step->first_move; i < step->first_move + step->move_count; i++) {
        float cost = cost_of_move(survey, i, view);
        sum += cost / step->move_count;
        worst = greater(worst, cost);
    }
    for (int i = 0; i < VIEW_COUNT; i++)
        best_scale = greater(best_scale, survey->scales[number][i]);
    return 0.6f * (sum + worst) + COSTS.small * (1 - survey->scales[number][view] / best_scale) +
           COSTS.steep * (view % UPRIGHT_COUNT >= AZIMUTH_COUNT) +
           COSTS.turned_over * (view >= UPRIGHT_COUNT) +
           COSTS.later_azimuth * (view % AZIMUTH_COUNT);
}

struct choice_table {
    uint32_t count;
    float turns[VIEW_COUNT][VIEW_COUNT]; /* how large each is: 0, or from 1 */
    float (*costs)[VIEW_COUNT];
    uint8_t (*before)[VIEW_COUNT], *chosen;
};

static float size_of_turn(const struct camera *from, const struct camera *to) {
    return from == to ? 0
                      : 1 + COSTS.half_turn * (1 - dot3(from->back, to->back)) / 2 +
                            COSTS.turning_over * (dot3(from->vertical, to->vertical) < 0);
}

static uint8_t cheapest(const float totals[VIEW_COUNT]) {
    uint8_t best = 0;
    for (int view = 1; view < VIEW_COUNT; view++)
        best = totals[view] < totals[best] ? view : best;
    return best;
}

/* By Viterbi's algorithm. Returns how many turns it takes. */
static uint32_t choose_sequence(const struct assembly_plan *plan, const struct choice_table *table,
                                float turn_factor) {
    float totals[VIEW_COUNT] = {0};
    for (uint32_t step = 0; step < table->count; step++) {
        bool same = step > 0 && plan->steps[step].assembly == plan->steps[step - 1].assembly;
        const float turn = turn_factor * (same ? COSTS.turn : COSTS.turn_between_assemblies);
        float next[VIEW_COUNT], ways[VIEW_COUNT];
        for (int view = 0; view < VIEW_COUNT; view++) {
            for (int from = 0; from < VIEW_COUNT; from++)
                ways[from] = totals[from] + turn * table->turns[from][view];
            table->before[step][view] = cheapest(ways);
            next[view] = ways[table->before[step][view]] + table->costs[step][view];
        }
        memcpy(totals, next, sizeof totals);
    }
    uint32_t turns = 0;
    for (uint32_t step = table->count, view = cheapest(totals); step-- > 0;
         view = table->before[step][view]) {
        table->chosen[step] = view;
        turns += table->before[step][view] != view;
    }
    return turns;
}

/* The least by which another view must be better for a move's seat, in the costs' units. */
static const float WORTH_A_SECOND_VIEW = 1.25f;
/* A share of a piece. */
static const float SEEN_WHEN_SEATED = 0.06f;

static struct step_view view_of_step(const struct survey *survey, uint32_t number,
                                     uint32_t chosen) {
    const struct plan_step *step = &survey->product->plan->steps[number];
    struct step_view view = {survey->views[chosen], .hidden_move = NO_INDEX,
                             .plainest_move = NO_INDEX};
    float most = WORTH_A_SECOND_VIEW, most_seated = SEEN_WHEN_SEATED;
    for (uint32_t i = 0; i < step->move_count; i++) {
        const uint32_t move = step->first_move + i;
        const struct sighting *all = survey->sightings[move];
        const float own = cost_of_move(survey, move, chosen);
        if (survey->product->plan->moves[move].leg_count &&
            all[chosen].seated > most_seated + 0.02f) {
            most_seated = all[chosen].seated;
            view.plainest_move = i;
        }
        for (uint32_t other = 0; survey->product->plan->moves[move].leg_count && other < VIEW_COUNT;
             other++) {
            const bool shows_more = all[other].arrow > all[chosen].arrow + 0.5f ||
                                    all[other].seated > 2.5f * all[chosen].seated + 0.05f;
            const float gain =
                own - cost_of_move(survey, move, other) -
                COSTS.turn * (size_of_turn(&survey->views[chosen], &survey->views[other]) - 1);
            if (!shows_more || gain <= most)
                continue;
            most = gain;
            view.hidden_move = i;
            view.second = survey->views[other];
        }
    }
    return view;
}

struct step_view *choose_step_views(struct task *task, const struct product *product,
                                    float aspect) {
    const struct assembly_plan *plan = product->plan;
    struct survey survey = {
        product, aspect, .sightings = task_zeroed(task, plan->move_count, sizeof *survey.sightings),
        .scales = task_zeroed(task, plan->step_count, sizeof *survey.scales)};
    for (int i = 0; i < VIEW_COUNT; i++)
        survey.views[i] =
            camera_along(task, product->mesh, point_scale(product->up, i < UPRIGHT_COUNT ? 1 : -1),
                         (struct angles){AZIMUTHS[i % AZIMUTH_COUNT],
                                         ELEVATIONS[i % UPRIGHT_COUNT >= AZIMUTH_COUNT]});
    parallel_for(task, VIEW_COUNT, survey_view, &survey);
    struct choice_table table = {plan->step_count,
                                 .costs = task_zeroed(task, plan->step_count, sizeof *table.costs),
                                 task_alloc(task, plan->step_count, sizeof *table.before),
                                 task_alloc(task, plan->step_count, 1)};
    for (int i = 0; i < VIEW_COUNT * VIEW_COUNT; i++)
        table.turns[i / VIEW_COUNT][i % VIEW_COUNT] =
            size_of_turn(&survey.views[i / VIEW_COUNT], &survey.views[i % VIEW_COUNT]);
    for (uint32_t i = 0; i < plan->step_count; i++)
        for (uint32_t view = 0; plan->steps[i].move_count && view < VIEW_COUNT;
             view++, task_spend(task, 100 * (uint64_t)plan->steps[i].move_count))
            table.costs[i][view] = cost_of_step(&survey, i, view);
    for (int tries = 0;
         choose_sequence(plan, &table, powf(1.5f, tries)) > plan->step_count / STEPS_A_TURN &&
         tries < MOST_TRIES;)
        tries++;
    struct step_view *views = task_alloc(task, plan->step_count, sizeof *views);
    for (uint32_t i = 0; i < plan->step_count; i++)
        views[i] = view_of_step(&survey, i, table.chosen[i]);
    void *spent[] = {survey.sightings, survey.scales, table.costs, table.before, table.chosen};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
    return views;
}
