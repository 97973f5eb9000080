#include "api/options/short_keys.h"

#include "api/options/names.h"

const struct short_key short_keys[] = {
    {"size", {"output.width", "output.height"}, "The width and height in pixels: 300 or 300x200."},
    {"width", {"output.width"}, NULL},
    {"height", {"output.height"}, NULL},
    {"format", {"output.format"}, NULL},
    {"background", {"output.background"}, NULL},
    {"view", {"camera.view"}, NULL},
    {"color", {"model.color"}, NULL},
    {"v", {NULL}, "Ignored, so that a page can defeat a cache."},
    {0},
};

const struct short_key *short_key_find(const char *key) {
    for (const struct short_key *row = short_keys; row->key; row++)
        if (names_match(row->key, key))
            return row;
    return NULL;
}
