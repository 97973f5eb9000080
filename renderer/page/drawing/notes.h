/* What a view shows and where, for a program to read. */
#ifndef INKPOT_PAGE_DRAWING_NOTES_H
#define INKPOT_PAGE_DRAWING_NOTES_H

#include "renderer/base/math/vec.h"
#include "renderer/base/task.h"

struct camera_note {
    double eye[3], target[3], up[3];
    bool perspective;
    double focal; /* pixels to a unit: at distance 1 in perspective, else everywhere */
    struct vec2 principal;
};

struct part_note {
    uint32_t part, item;
    double offset[3];
    bool shows;
    struct vec2 low, high;
};

struct balloon_note {
    uint32_t item;
    struct vec2 centre, anchor;
    float radius;
};

struct cut_note {
    double normal[3], point[3];
    int axis;  /* that it is square to, or −1 */
    double at; /* on that, as a share of the bounds */
};

struct drawing_notes {
    struct camera_note camera;
    LIST(struct part_note) parts;
    LIST(struct balloon_note) balloons;
    LIST(struct cut_note) cuts;
};

struct item_note {
    uint32_t item, quantity;
    const char *name, *kind, *size, *part_number;
    bool is_hardware;
    const char **pieces; /* their paths: `piece_count` of them */
    uint32_t piece_count;
};

#endif
