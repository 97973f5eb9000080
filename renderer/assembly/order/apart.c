#include "renderer/assembly/order/apart.h"

#include <string.h>

#include "renderer/assembly/order/contacts.h"

/* Two bodies are alternatives if this share of each one's surface has the other behind it. */
static const double LEAST_SHARED = 0.3;
/* A group that touches nothing is built too if it has this share of the largest group's bodies. */
static const double LEAST_SHARE_BUILT = 0.34;

static bool is_preferred(const struct product *product, const bool *wanted, uint32_t a,
                         uint32_t b) {
    const struct body *first = &product->bodies[a], *second = &product->bodies[b];
    if (wanted[a] != wanted[b])
        return wanted[a];
    size_t counts[] = {first->contacts.count, second->contacts.count};
    if (2 * counts[0] > 3 * counts[1] || 2 * counts[1] > 3 * counts[0])
        return counts[0] > counts[1];
    int order = strverscmp(body_name(product, a), body_name(product, b));
    return order ? order < 0 : a < b;
}

static void find_alternatives(const struct product *product, const bool *wanted,
                              struct usage *usage) {
    for (uint32_t a = 0; a < product->count; a++)
        EACH (contact, product->bodies[a].contacts) {
            uint32_t b = contact->other;
            if (wanted[b] || !usage->used[a] || !usage->used[b] || contact->shared < LEAST_SHARED ||
                contact_between(product, b, a)->shared < LEAST_SHARED ||
                !is_preferred(product, wanted, a, b))
                continue;
            usage->used[b] = false;
            usage->rivals[b] = a;
        }
}

/* Of more than two groups, one that has this share of the largest's items, but not all, is a
 * variant. */
static const double LEAST_SHARE_OF_VARIANT = 0.67;

struct group {
    uint32_t count;
    double area;
    struct bounds bounds;
    bool is_wanted;
    uint32_t shared; /* of its bodies, those of an item that the largest group has too */
};

/* Within the product, a body that touches nothing is held by something that is not modelled. */
static bool is_inside(const struct bounds *inner, const struct bounds *outer) {
    struct bounds middle = EMPTY_BOUNDS;
    bounds_add(&middle, bounds_middle(inner));
    return bounds_meet(&middle, outer, 0);
}

static bool is_large(const struct group *group, const struct group *main) {
    return group->count > 1 && group->count >= LEAST_SHARE_BUILT * main->count;
}

static void count_shared(const struct product *product, const uint32_t *sets, struct group *groups,
                         uint32_t main) {
    bool *in_main = task_zeroed(product->task, product->count, sizeof *in_main);
    for (uint32_t i = 0; i < product->count; i++)
        in_main[product->bodies[i].alike] |= sets[i] == main;
    for (uint32_t i = 0; i < product->count; i++)
        groups[sets[i]].shared += in_main[product->bodies[i].alike];
    pool_free(in_main);
}

static void find_loose(const struct product *product, const bool *wanted, struct usage *usage) {
    uint32_t *sets = contacts_connect(product, usage->used);
    struct group *groups = task_zeroed(product->task, product->count, sizeof *groups),
                 *main = groups;
    for (uint32_t i = 0; i < product->count; i++) {
        struct group *group = &groups[sets[i]];
        group->bounds = sets[i] == i ? product->bodies[i].bounds : group->bounds;
        bounds_merge(&group->bounds, &product->bodies[i].bounds);
        group->count += usage->used[i];
        group->area += product->bodies[i].area;
        group->is_wanted |= wanted[i];
    }
    for (struct group *group = groups; group < groups + product->count; group++)
        if (group->is_wanted != main->is_wanted
                ? group->is_wanted && group->count > 1
                : group->count > main->count ||
                      (group->count == main->count && clearly_exceeds(group->area, main->area)))
            main = group;
    uint32_t large = 0;
    count_shared(product, sets, groups, main - groups);
    for (uint32_t i = 0; i < product->count; i++)
        large += is_large(&groups[i], main);
    for (uint32_t i = 0; i < product->count; i++) {
        const struct group *group = &groups[sets[i]];
        bool is_within = is_inside(&group->bounds, &main->bounds);
        bool is_variant = large > 2 && group->shared < group->count &&
                          group->shared >= LEAST_SHARE_OF_VARIANT * group->count;
        bool is_built = is_large(group, main) && !is_variant;
        usage->used[i] &= main->count < 2 || group->is_wanted || is_within || is_built;
        usage->groups[i] = (is_built && !is_within ? group : main) - groups;
    }
    pool_free(sets);
    pool_free(groups);
}

struct usage apart_find(const struct product *product, const bool *wanted) {
    struct usage usage = {task_alloc(product->task, product->count, sizeof(bool)),
                          task_unset_indices(product->task, product->count),
                          task_unset_indices(product->task, product->count)};
    memset(usage.used, true, product->count);
    find_alternatives(product, wanted, &usage);
    find_loose(product, wanted, &usage);
    return usage;
}
