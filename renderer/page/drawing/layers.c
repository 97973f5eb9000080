#include "renderer/page/drawing/layers.h"

#define KIND(kind, name, priority, z, ...) [kind] = {name, z},
#define OTHER(layer, name, z) [layer] = {name, z},
static const struct {
    const char *name;
    int z;
} layers[LAYER_COUNT] = {LINE_KIND_LIST(KIND) OTHER_LAYER_LIST(OTHER)};

const char *layer_name(int layer) {
    return layers[layer].name;
}

struct layer_order layers_in_order(void) {
    struct layer_order order;
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        int place = layer;
        for (; place > 0 && layers[order.layers[place - 1]].z > layers[layer].z; place--)
            order.layers[place] = order.layers[place - 1];
        order.layers[place] = layer;
    }
    return order;
}
