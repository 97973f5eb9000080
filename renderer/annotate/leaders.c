/*
 * Slots are assigned so that the leaders' total cost is least (after Ali, Hartmann and Strothotte,
 * "Label layout for interactive 3D illustrations", 2005). Two that then cross swap their slots,
 * which shortens them, so the swapping ends.
 */
#include "renderer/annotate/leaders.h"

#include "renderer/annotate/assignment.h"

enum { MOST_SAMPLES = 64 };

/* A length over another part counts this many times more, and a slot that is grazed so many radii.
 */
static const float OVER_A_PART = 4, OVER_A_SLOT = 40;

struct router {
    struct task *task;
    const struct leader_request *request;
    struct vec2 (*neighbours)[2]; /* by slot: the nearest two others */
};

static uint32_t thing_at(const struct leader_request *request, struct vec2 at) {
    const uint32_t part = part_map_at(request->map, at);
    return part == NO_INDEX ? NO_INDEX : request->things[part];
}

static float length_over_others(const struct leader_request *request, struct vec2 from,
                                struct vec2 to) {
    const float length = distance2(from, to);
    const int count = (int)clamp(length / request->map->pitch, 1, MOST_SAMPLES);
    const uint32_t own = thing_at(request, from);
    int over = 0;
    for (int i = 1; i <= count; i++) {
        const uint32_t thing = thing_at(request, mix2(from, to, (float)i / count));
        over += thing != NO_INDEX && thing != own;
    }
    return length * over / count;
}

static bool grazes(struct vec2 from, struct vec2 to, struct vec2 centre, float radius) {
    const struct vec2 way = sub2(to, from);
    const float along = clamp(dot2(sub2(centre, from), way) / (dot2(way, way) + 1e-9f), 0, 1);
    return distance2(mix2(from, to, along), centre) < 1.2f * radius;
}

static void find_neighbours(struct router *router) {
    const struct vec2 *slots = router->request->slots, far = {1e9f, 1e9f};
    const size_t count = router->request->slot_count;
    router->neighbours = task_alloc(router->task, count, sizeof *router->neighbours);
    for (size_t i = 0; i < count; i++, task_spend(router->task, 4 * count)) {
        struct vec2 *nearest = router->neighbours[i];
        nearest[0] = nearest[1] = far;
        for (size_t k = 0; k < count; k++) {
            const int further = distance2(slots[i], nearest[1]) > distance2(slots[i], nearest[0]);
            if (k != i && distance2(slots[i], slots[k]) < distance2(slots[i], nearest[further]))
                nearest[further] = slots[k];
        }
    }
}

/* Of the best of its anchors, whose depth inside the part is traded against the rest. */
static float cost_of(const struct router *router, const struct leader *leader, size_t slot,
                     struct vec2 *chosen) {
    const struct leader_request *request = router->request;
    const struct vec2 to = request->slots[slot];
    float least = INFINITY;
    for (const struct anchor *anchor = leader->anchors; anchor < leader->anchors + 4; anchor++) {
        float cost = distance2(anchor->at, to) - anchor->depth_score;
        if (cost >= least)
            continue;
        cost += OVER_A_PART * length_over_others(request, anchor->at, to);
        for (int i = 0; i < 2; i++)
            cost += OVER_A_SLOT * request->slot_radius *
                    grazes(anchor->at, to, router->neighbours[slot][i], request->slot_radius);
        *chosen = cost < least ? anchor->at : *chosen;
        least = lesser(least, cost);
        task_spend(router->task, 4 * MOST_SAMPLES);
    }
    return least;
}

static double side_of(const struct leader *leader, struct vec2 point) {
    return ((double)leader->slot.x - leader->anchor.x) * ((double)point.y - leader->anchor.y) -
           ((double)leader->slot.y - leader->anchor.y) * ((double)point.x - leader->anchor.x);
}

static bool cross(const struct leader *a, const struct leader *b) {
    return side_of(a, b->anchor) * side_of(a, b->slot) < 0 &&
           side_of(b, a->anchor) * side_of(b, a->slot) < 0;
}

static void uncross(struct task *task, struct leader *leaders, size_t count) {
    for (bool swapped = true; swapped; task_spend(task, 4 * count * count)) {
        swapped = false;
        for (struct leader *a = leaders; a < leaders + count; a++)
            for (struct leader *b = leaders; b < a; b++)
                if (cross(a, b)) {
                    const struct vec2 slot = a->slot;
                    a->slot = b->slot;
                    b->slot = slot;
                    swapped = true;
                }
    }
}

void leaders_route(struct task *task, const struct leader_request *request, struct leader *leaders,
                   size_t count) {
    struct router router = {task, .request = request};
    const size_t slots = request->slot_count;
    float *costs = task_alloc(task, count * slots, sizeof *costs);
    find_neighbours(&router);
    for (size_t i = 0; i < count * slots; i++)
        costs[i] = cost_of(&router, &leaders[i / slots], i % slots, &(struct vec2){0});
    uint32_t *chosen = assign_least_cost(task, costs, count, slots);
    for (size_t i = 0; i < count; i++) {
        cost_of(&router, &leaders[i], chosen[i], &leaders[i].anchor);
        leaders[i].slot = request->slots[chosen[i]];
    }
    uncross(task, leaders, count);
    pool_free(chosen);
    pool_free(costs);
    pool_free(router.neighbours);
}
