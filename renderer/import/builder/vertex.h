/* A vertex as a file gives it, before the model is recentred and narrowed to floats. */
#ifndef INKPOT_IMPORT_BUILDER_VERTEX_H
#define INKPOT_IMPORT_BUILDER_VERTEX_H

#include <stdint.h>

struct builder_vertex {
    double position[3];
    float normal[3]; /* zero for none */
    float uv[2];
    uint8_t color[4]; /* opaque white for none */
};

#define PLAIN_VERTEX ((struct builder_vertex){.color = {255, 255, 255, 255}})

#endif
