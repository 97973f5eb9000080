/* Two faces are at least as far apart as their bounds are, and as either is from the other's plane.
 */
#include "renderer/prepare/detail/clearance.h"

#include <stdatomic.h>
#include <string.h>

#include "renderer/prepare/intersections/near_faces.h"

/* The clearances are floats that are not negative, whose bits are in the same order as they are. */
struct search {
    float reach;
    atomic_uint *clearances;
};

static inline void lower(atomic_uint *clearance, float gap) {
    uint32_t bits, seen = atomic_load_explicit(clearance, memory_order_relaxed);
    gap = fabsf(gap);
    memcpy(&bits, &gap, sizeof bits);
    while (bits < seen && !atomic_compare_exchange_weak(clearance, &seen, bits)) {
    }
}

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
    atomic_uint *own = &search->clearances[block->faces[lane]];
    /* Testing its pairs would take too long, so they are taken to touch. */
    if (cell->is_crowded) {
        lower(own, 0);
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
            lower(own, gaps[i]);
            lower(&search->clearances[other->faces[i]], gaps[i]);
        }
    }
    return true;
}

float *mesh_clearances(struct task *task, const struct mesh *mesh, float reach) {
    struct search search = {reach, (atomic_uint *)task_unset_indices(task, mesh->face_count)};
    bool complete = near_faces_visit(
        task, (struct near_search){mesh, reach / 2, true, test_face, &search, .effort = 1});
    float *clearances = task_alloc(task, mesh->face_count, sizeof *clearances);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        lower(&search.clearances[face], complete ? reach : 0);
        uint32_t bits = search.clearances[face];
        memcpy(&clearances[face], &bits, sizeof bits);
    }
    pool_free(search.clearances);
    return clearances;
}
