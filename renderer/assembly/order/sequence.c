#include "renderer/assembly/order/sequence.h"

#include "renderer/assembly/order/disassembly.h"
#include "renderer/assembly/order/preference.h"

/* Other groupings and bases are tried only with this share of the work, so that the rest is left
 * for the one that is chosen. */
static const double WORK_SHARE = 0.1;
static const double LITTLE_TROUBLE = 1.75;
enum { MOST_TRIALS = 24, OTHER_BASES = 2 };

struct trial {
    unit_list units;
    struct sequence sequence;
};

static struct trial attempt(const struct product *product, unit_list units) {
    return (struct trial){units, disassemble(product, units, units_choose_base(product, units, 0))};
}

/* The same units, but with the proposals of these kinds opened. */
static unit_list opened(const struct product *product, unit_list units, index_list kinds) {
    unit_list more = {0};
    EACH (unit, units)
        if (unit_is_proposal(unit) && list_has(kinds, unit->alike))
            units_propose(product, unit->bodies, true, &more);
        else
            LIST_ADD(product->task, more, *unit);
    return more;
}

/*
 * A sub-assembly may have no way in though its pieces do. All are opened, and if that helps, each
 * kind is closed again unless that does harm. False if it did not help.
 */
static bool improve(const struct product *product, struct trial *best) {
    index_list kinds = {0};
    EACH (unit, best->units)
        if (unit_is_proposal(unit) && !list_has(kinds, unit->alike))
            LIST_ADD(product->task, kinds, unit->alike);
    if (!kinds.count || !blocking_has_spent_under(product, WORK_SHARE))
        return false;
    unit_list closed = best->units;
    struct trial open = attempt(product, opened(product, closed, kinds));
    if (open.sequence.trouble >= best->sequence.trouble)
        return false;
    for (size_t i = kinds.count, trials = 0; i-- > 0 && kinds.count > 1 && trials++ < MOST_TRIALS &&
                                             blocking_has_spent_under(product, WORK_SHARE);) {
        uint32_t kind = kinds.items[i];
        kinds.items[i] = kinds.items[--kinds.count];
        struct trial next = attempt(product, opened(product, closed, kinds));
        if (next.sequence.trouble <= open.sequence.trouble)
            open = next;
        else
            kinds.items[kinds.count++] = kind;
    }
    *best = open;
    return true;
}

/* A lesser base is taken only if it saves a good part of the trouble. */
static void try_other_bases(const struct product *product, struct trial *best) {
    for (int rank = 1; rank <= OTHER_BASES && best->sequence.trouble > LITTLE_TROUBLE &&
                       blocking_has_spent_under(product, WORK_SHARE);
         rank++) {
        uint32_t base = units_choose_base(product, best->units, rank);
        if (base == NO_INDEX)
            return;
        struct sequence other = disassemble(product, best->units, base);
        if (1.5 * other.trouble + LITTLE_TROUBLE < best->sequence.trouble)
            best->sequence = other;
    }
}

static bool has_copy(unit_list units, const struct unit *unit) {
    EACH (other, units)
        if (other != unit && other->alike == unit->alike)
            return true;
    return false;
}

unit_list sequence_find(const struct product *product, index_list loose, unit_list given) {
    unit_list units = {0}, order = {0};
    EACH (unit, given)
        LIST_ADD(product->task, units, *unit);
    units_propose(product, loose, !given.count && loose.count > 1, &units);
    struct trial best = attempt(product, units);
    while (best.sequence.trouble > 0 && improve(product, &best))
        continue;
    try_other_bases(product, &best);
    units = best.sequence.units;
    preference_sort(product, units);
    if (!unit_is_proposal(units.items) || has_copy(units, units.items))
        return units;
    /* The work goes on from the sub-assembly that is the base. */
    order = sequence_find(product, units.items->bodies, order);
    for (size_t i = 1; i < units.count; i++)
        LIST_ADD(product->task, order, units.items[i]);
    return order;
}
