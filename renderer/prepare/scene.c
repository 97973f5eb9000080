#include "renderer/prepare/scene.h"

#include <strings.h>

bool scene_item_matches(const struct scene_item *item, uint32_t material, uint32_t part,
                        const struct material_override *override) {
    const struct model *model = item->model;
    const char *names[] = {
        item->spec->name,
        material < model->material_count ? model->materials[material].name : NULL,
        part < model->part_count ? model->parts[part].name : NULL,
    };
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (names[i] && strcasecmp(names[i], override->name) == 0)
            return true;
    return false;
}
