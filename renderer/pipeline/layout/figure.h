/* A job's figure with its selectors resolved and its parts placed. It suits a picture of any size.
 */
#ifndef INKPOT_PIPELINE_LAYOUT_FIGURE_H
#define INKPOT_PIPELINE_LAYOUT_FIGURE_H

#include "renderer/assembly/explode/pose.h"
#include "renderer/pipeline/cache/figure_assets.h"
#include "renderer/view/angles.h"
#include "renderer/view/emphasis.h"

/* One state of the assembly: the whole figure, or one of its steps. The arrays are by part. */
struct figure_state {
    const bool *present;
    const enum emphasis *emphases; /* NULL if all are plain */
    struct pose movement;          /* all zero if nothing has moved */
};

struct figure {
    const struct part_table *table; /* NULL if the job has no figure and no focus */
    const struct item_table *items; /* NULL unless job_shows_items */
    const bool *present;            /* in any state */
    struct bounds assembled;        /* of those parts */
    const struct bounds *bounds;    /* of all the states, if there are several */
    struct cuts cuts;
    struct angles angles; /* that suit the plain model */
    int state_count;
    const struct figure_state *states;
};

bool job_has_figure(const struct job *job);

/* `mesh` is the plain scene's. */
struct figure figure_resolve(struct assets assets, const struct job *job,
                             const struct keyed_scene *scene, const struct mesh *mesh,
                             struct warnings *warnings);

/* By part: what `hide` and `only` leave. It fails the task if that is nothing. */
const bool *figure_present_parts(struct task *task, const struct part_table *table,
                                 const struct figure_spec *spec);

struct cut_request {
    const struct keyed_scene *scene;
    const struct figure *figure; /* its table, and the parts that are present with their bounds */
    const struct cut_spec *specs;
    int count;
    struct point to_viewer;
    const bool *spared; /* optional, by part: besides those that the specs except */
    const char *pointer;
};

struct cuts figure_place_cuts(struct assets assets, const struct cut_request *request);

/* By part; NULL for an absent selector. `pointer` is for the error if it matches nothing. */
bool *figure_select(struct task *task, const struct part_table *table, struct selector selector,
                    const char *pointer);

#endif
