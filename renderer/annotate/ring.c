#include "renderer/annotate/ring.h"

/* Unit normals of the slants that a side may have: steps of 15°. */
static const struct vec2 SLANTS[] = {
    {0.2588f, 0.9659f}, {0.5f, 0.866f}, {0.7071f, 0.7071f}, {0.866f, 0.5f}, {0.9659f, 0.2588f}};

/* How far a line with this normal may move in from a corner before it meets a part's box. */
static float free_depth(struct vec2 corner, struct vec2 inward, const struct part_showing *parts,
                        uint32_t count) {
    float depth = INFINITY;
    for (const struct part_showing *part = parts; part < parts + count; part++) {
        struct vec2 nearest = {inward.x > 0 ? part->box.low.x : part->box.high.x,
                               inward.y > 0 ? part->box.low.y : part->box.high.y};
        depth = part->shows ? lesser(depth, dot2(sub2(nearest, corner), inward)) : depth;
    }
    return depth;
}

struct octagon ring_in_box(struct box2 box, const struct part_showing *parts, uint32_t part_count,
                           float clearance, float shortest) {
    static const struct vec2 inwards[4] = {{1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
    struct vec2 size = sub2(box.high, box.low), legs[4] = {0};
    struct octagon ring = {0};
    for (int i = 0; i < 4; i++) {
        struct vec2 in = inwards[i],
                    corner = {in.x > 0 ? box.low.x : box.high.x, in.y > 0 ? box.low.y : box.high.y};
        /* The lengths of its two sides that earlier corners have not cut off. */
        struct vec2 room = {size.x - legs[i ^ 1].x, size.y - legs[3 - i].y};
        for (const struct vec2 *slant = SLANTS; slant < SLANTS + sizeof SLANTS / sizeof *SLANTS;
             slant++) {
            float depth = free_depth(corner, (struct vec2){slant->x * in.x, slant->y * in.y}, parts,
                                     part_count) -
                          clearance;
            depth = lesser(depth, lesser(room.x * slant->x, room.y * slant->y));
            struct vec2 cut = {depth / slant->x, depth / slant->y};
            if (depth > 0 && length2(cut) >= shortest && cut.x * cut.y > legs[i].x * legs[i].y)
                legs[i] = cut;
        }
        struct vec2 ends[2] = {{corner.x, corner.y + in.y * legs[i].y},
                               {corner.x + in.x * legs[i].x, corner.y}};
        ring.corners[ring.count++] = ends[i % 2];
        if (legs[i].x > 0)
            ring.corners[ring.count++] = ends[!(i % 2)];
    }
    return ring;
}
