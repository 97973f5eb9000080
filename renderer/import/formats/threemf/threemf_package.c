#include "renderer/import/formats/threemf/threemf_package.h"

#include <stdlib.h>
#include <string.h>

uint32_t threemf_find(const struct dictionary *ids, uint32_t document, uint32_t id) {
    uint32_t key[] = {document, id}, index = THREEMF_NONE;
    dictionary_find(ids, (const char *)key, sizeof key, &index);
    return index;
}

bool threemf_register(struct threemf *package, struct dictionary *ids, uint32_t document,
                      uint32_t id, size_t index) {
    uint32_t key[] = {document, id};
    return dictionary_set(ids, (const char *)key, sizeof key, (uint32_t)index,
                          package->builder->error);
}

bool threemf_parse_color(const char *text, struct color *color) {
    size_t count = *text == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;
    if (count < 6)
        return false;
    char digits[] = "000000ff";
    unsigned long rgba = strtoul(memcpy(digits, text + 1, count < 8 ? 6 : 8), NULL, 16);
    *color = (struct color){(rgba >> 24) / 255.0f, (rgba >> 16 & 255) / 255.0f,
                            (rgba >> 8 & 255) / 255.0f, (rgba & 255) / 255.0f};
    return true;
}

uint32_t threemf_property_of(const struct threemf *package, uint32_t group, uint32_t index) {
    if (group >= package->groups.count || index >= package->groups.items[group].count)
        return THREEMF_NONE;
    return (uint32_t)package->groups.items[group].first + index;
}
