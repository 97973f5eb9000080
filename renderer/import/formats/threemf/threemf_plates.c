#include "renderer/import/formats/threemf/threemf_plates.h"

#include <inttypes.h>

/* Each item's plate, or THREEMF_NONE. Copies of an object are counted in the build's order. */
static bool find_plates(struct threemf *package, uint32_t *plates) {
    struct dictionary last_copies = {0};
    bool found = true;
    for (size_t i = 0; found && i < package->items.count; i++) {
        uint32_t id = package->items.items[i].id, last = threemf_find(&last_copies, 0, id);
        uint32_t copy = last == THREEMF_NONE ? 0 : last + 1;
        plates[i] = threemf_find(&package->plates, id, copy);
        found = threemf_register(package, &last_copies, 0, id, copy);
    }
    dictionary_finish(&last_copies);
    return found;
}

bool threemf_choose_plate(struct threemf *package) {
    struct model_builder *builder = package->builder;
    uint32_t count = builder->plate_count, first = THREEMF_NONE;
    int64_t asked = builder->options.plate;
    if (!count || asked == PLATE_ALL)
        return true;
    if (asked > count)
        return error_set(builder->error, ERROR_INVALID_VALUE,
                         "model.plate is %" PRId64 ", but the project has %" PRIu32 " plate%s.",
                         asked, count, count == 1 ? "" : "s");
    uint32_t *plates =
        inventory_allocate(builder->inventory, package->items.count * sizeof *plates);
    if (!plates || !find_plates(package, plates))
        return false;
    for (size_t i = 0; i < package->items.count; i++)
        first = plates[i] < first ? plates[i] : first;
    if (count == 1 || first == THREEMF_NONE)
        return true;
    uint32_t chosen = asked ? (uint32_t)asked : first;
    if (!asked)
        warnings_add(&builder->warnings,
                     "The project has %" PRIu32 " plates, and only plate %" PRIu32
                     " is drawn; set model.plate to another number, or to all.",
                     count, chosen);
    size_t kept = 0;
    for (size_t i = 0; i < package->items.count; i++)
        if (plates[i] == chosen)
            package->items.items[kept++] = package->items.items[i];
    package->items.count = kept;
    return kept || error_set(builder->error, ERROR_INVALID_VALUE,
                             "model.plate is %" PRIu32 ", but that plate is empty.", chosen);
}
