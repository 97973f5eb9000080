/* Two faces are at least as far apart as their bounds are, and as either is from the other's plane.
 */
#include "renderer/prepare/detail/clearance.h"

#include "renderer/prepare/intersections/near_faces.h"

struct search {
    float reach, *clearances;
};

INLINE void find_gaps(const struct face_block *block, int lane, const struct face_block *other,
                      const struct face_relation *relation, float reach, lanes *gaps) {
    *gaps = ALL_LANES(0);
    for (int way = 0; way < 2; way++) {
        lanes gap = GREATER(relation->low[way], -relation->high[way]);
        *gaps = GREATER(*gaps, gap);
    }
    for (int axis = 0; axis < 3; axis++) {
        /* Each of the two bounds has a margin of half the reach. */
        lanes gap = reach + GREATER(other->low[axis] - block->high[axis][lane],
                                    block->low[axis][lane] - other->high[axis]);
        *gaps = GREATER(*gaps, gap);
    }
}

SIMD_CLONES static bool test_face(struct task *task, void *context, const struct face_cell *cell,
                                  const struct face_block *block, int lane) {
    (void)task;
    const struct search *search = context;
    float *own = &search->clearances[block->faces[lane]];
    /* Testing its pairs would take too long, so they are taken to touch. */
    if (cell->is_crowded) {
        *own = 0;
        return true;
    }
    for (const struct face_block *other = block; other < cell->blocks + cell->block_count;
         other++) {
        unsigned near = faces_overlapping(block, lane, other);
        if (!near)
            continue;
        struct face_relation relation;
        relate_faces(block, lane, other, &relation);
        lane_ints foreign =
            (other->shells != block->shells[lane]) | (relation.cosine < DECIMATION.opposed_cosine);
        near &= lane_bits(&foreign);
        if (!near)
            continue;
        lanes gaps;
        find_gaps(block, lane, other, &relation, search->reach, &gaps);
        for (; near; near &= near - 1) {
            int i = __builtin_ctz(near);
            *own = lesser(*own, gaps[i]);
            search->clearances[other->faces[i]] =
                lesser(search->clearances[other->faces[i]], gaps[i]);
        }
    }
    return true;
}

float *mesh_clearances(struct task *task, const struct mesh *mesh, float reach) {
    float *clearances = task_alloc(task, mesh->face_count, sizeof *clearances);
    for (uint32_t face = 0; face < mesh->face_count; face++)
        clearances[face] = reach;
    struct search *both = task_alloc(task, 2, sizeof *both);
    both[0] = (struct search){reach, clearances};
    both[1] =
        (struct search){reach, task_copy(task, clearances, mesh->face_count, sizeof *clearances)};
    bool complete = near_faces_visit(
        task, (struct near_search){mesh, reach / 2, true, test_face, {&both[0], &both[1]}});
    for (uint32_t face = 0; face < mesh->face_count; face++)
        clearances[face] = complete ? lesser(clearances[face], both[1].clearances[face]) : 0;
    pool_free(both[1].clearances);
    pool_free(both);
    return clearances;
}
