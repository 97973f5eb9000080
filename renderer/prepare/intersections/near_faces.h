/* Divides space into cells of few faces, so that faces which are near each other share a cell. */
#ifndef INKPOT_PREPARE_INTERSECTIONS_NEAR_FACES_H
#define INKPOT_PREPARE_INTERSECTIONS_NEAR_FACES_H

#include "renderer/base/math/lanes.h"
#include "renderer/mesh/mesh.h"

/* The search is cut into at most so many shares, each of which one thread takes. */
enum { NEAR_SHARES = 16 };

/* LANES faces. A lane that is not in use has bounds that overlap nothing. */
struct face_block {
    lanes low[3], high[3]; /* with the margin */
    lanes corners[3][3];   /* by corner, then by axis */
    lanes normal[3], offset;
    lane_ints faces, shells, labels, points[3];
};

/* A box, less what lies in front of some planes, and the faces that come within the margin of it.
 */
struct face_cell {
    struct bounds box;
    const struct plane *planes;
    int plane_count;
    const struct face_block *blocks;
    uint32_t block_count;
    int share;
    bool is_crowded; /* it has many faces, as splitting it would not part them */
};

/* Tests one lane of a block against that block's later lanes, and the blocks after it. False ends
 * the search. */
typedef bool face_visitor(struct task *task, void *context, const struct face_cell *cell,
                          const struct face_block *block, int lane);

struct near_search {
    const struct mesh *mesh;
    float margin;
    bool seeks_gaps; /* between shells and across thin walls; else crossings. It spends no steps on
                        a crowded cell. */
    face_visitor *visit;
    void *context;
    double effort; /* its share of the steps that a whole scene may take */
    /* Optional: only these faces are searched, and only for pairs with different labels. */
    const uint32_t *faces, *labels; /* the second is by the mesh's face */
    uint32_t face_count;
};

/* False if it was ended, or gave up. */
bool near_faces_visit(struct task *task, struct near_search request);

/* A point is in exactly one cell. */
bool face_cell_holds(const struct face_cell *cell, struct vec3 point);

/* As lane_bits: the faces of `other` that come after this one, and overlap its bounds. */
INLINE unsigned faces_overlapping(const struct face_block *block, int lane,
                                  const struct face_block *other) {
    lane_ints overlap = LANE_NUMBERS > (other == block ? (float)lane : -1.0f);
    for (int axis = 0; axis < 3; axis++)
        overlap &= (other->low[axis] <= block->high[axis][lane]) &
                   (other->high[axis] >= block->low[axis][lane]);
    return lane_bits(&overlap);
}

/* How one face lies to each of a block's. */
struct face_relation {
    lanes cosine; /* between their normals */
    /* The least and greatest height of its corners over their planes, and of theirs over its. */
    lanes low[2], high[2];
};

INLINE void relate_faces(const struct face_block *block, int lane, const struct face_block *other,
                         struct face_relation *relation) {
    struct vec3 normal = {block->normal[0][lane], block->normal[1][lane], block->normal[2][lane]};
    relation->cosine =
        normal.x * other->normal[0] + normal.y * other->normal[1] + normal.z * other->normal[2];
    for (int i = 0; i < 3; i++) {
        const lanes *own = block->corners[i], *theirs = other->corners[i];
        lanes heights[2] = {other->normal[0] * own[0][lane] + other->normal[1] * own[1][lane] +
                                other->normal[2] * own[2][lane] - other->offset,
                            normal.x * theirs[0] + normal.y * theirs[1] + normal.z * theirs[2] -
                                block->offset[lane]};
        for (int way = 0; way < 2; way++) {
            relation->low[way] = i ? LESSER(heights[way], relation->low[way]) : heights[way];
            relation->high[way] = i ? GREATER(heights[way], relation->high[way]) : heights[way];
        }
    }
}

#endif
