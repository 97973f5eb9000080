/* What a manual is made from, and its parts as things to draw. */
#ifndef INKPOT_MANUAL_PRODUCT_H
#define INKPOT_MANUAL_PRODUCT_H

#include "renderer/assembly/plan.h"
#include "renderer/view/visible/best_view.h"

/* A point of a part's surface, which stands for so much of its area. */
struct surface_sample {
    struct vec3 at, area_vector;
};

struct product {
    const struct mesh *mesh; /* with every part seated */
    const struct part_table *table;
    const struct item_table *items;
    const struct assembly_plan *plan;
    const struct manual_spec *spec;
    struct point up;

    /* By product_index. */
    uint32_t *group_starts, *groups; /* a part's groups are from its start up to the next part's */
    struct surface_sample *samples;  /* SAMPLES_A_PART for each part */
};

enum { SAMPLES_A_PART = 64 };

void product_index(struct task *task, struct product *product);
/* The groups alone. */
void product_list_groups(struct task *task, struct product *product);

static inline const struct plan_move *step_moves(const struct product *product,
                                                 const struct plan_step *step) {
    return &product->plan->moves[step->first_move];
}

/* NULL for a step that the job did not give. */
static inline const struct step_spec *step_spec_of(const struct product *product,
                                                   const struct plan_step *step) {
    return step->given == NO_INDEX ? NULL : &product->spec->steps[step->given];
}

/* Equal for moves that bring the same item, or copies of one sub-assembly. */
static inline uint32_t move_kind(const struct product *product, const struct plan_move *move) {
    return move->piece == NO_INDEX ? product->items->item_count + move->assembly
                                   : product->items->pieces[move->piece].item;
}

static inline struct vec3 vector_in_mesh(const struct product *product, struct point vector) {
    struct point scaled = point_scale(vector, 1 / product->mesh->radius);
    return (struct vec3){scaled.x, scaled.y, scaled.z};
}

static inline struct vec3 point_in_mesh(const struct product *product, struct point point) {
    return vector_in_mesh(product, point_sub(point, point_of(product->mesh->centre)));
}

/* With NO_INDEX for `id`, each group gets its part's number. */
void place_parts(struct task *task, const struct product *product, struct part_run parts,
                 struct vec3 offset, uint32_t id, group_list *list);

static inline void place_move(struct task *task, const struct product *product,
                              const struct plan_move *move, bool seated, uint32_t id,
                              group_list *list) {
    place_parts(task, product, plan_move_parts(product->plan, move),
                seated ? (struct vec3){0} : vector_in_mesh(product, move->offset), id, list);
}

struct box2 parts_box(struct task *task, const struct product *product, const struct camera *camera,
                      struct part_run parts);

/* An orthographic camera's box of a move that is seated, moved to where it waits. */
struct box2 box_backed_off(const struct product *product, const struct camera *camera,
                           const struct plan_move *move, struct box2 seated);

static inline struct box2 box2_union(struct box2 a, struct box2 b) {
    return (struct box2){lesser2(a.low, b.low), greater2(a.high, b.high)};
}

static inline float box2_across(struct box2 box) {
    return greater(box.high.x - box.low.x, box.high.y - box.low.y);
}

#endif
