#include "renderer/prepare/detail/carry_lines.h"

#include <string.h>

/* The half-edge that a point lies furthest beyond, of those that the surface carries on across. */
static uint32_t edge_towards(const struct mesh *mesh, uint32_t face, struct vec3 point) {
    uint32_t found = NO_INDEX;
    float furthest = PREPARE.sliver_height;
    for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
        struct line3 line = mesh_edge_line(mesh, edge);
        struct vec3 outward =
            unit3(cross3(sub3(line.ends[1], line.ends[0]), mesh->planes[face].normal));
        float beyond = dot3(outward, sub3(point, line.ends[0]));
        if (beyond > furthest && mesh_is_smooth_at(mesh, edge)) {
            furthest = beyond;
            found = edge;
        }
    }
    return found;
}

/* The face under the middle of a line that lay on this face of the full mesh. */
static uint32_t face_under(struct task *task, const struct mesh *mesh, uint32_t full_face,
                           struct line3 line) {
    struct vec3 middle = mix3(line.ends[0], line.ends[1], 0.5f);
    uint32_t face = mesh->face_remap[full_face], before = NO_INDEX;
    for (int step = 0; step < PREPARE.most_spokes; step++) {
        uint32_t edge = edge_towards(mesh, face, middle);
        task_spend(task, 30);
        /* Over a ridge, a point may lie beyond both of the faces. */
        if (edge == NO_INDEX || mesh->twins[edge] / 3 == before)
            break;
        before = face;
        face = mesh->twins[edge] / 3;
    }
    return face;
}

static void *make_lasting(struct task *task, void *block) {
    void *lasting = memcpy(task_alloc_lasting(task, pool_size(block)), block, pool_size(block));
    pool_free(block);
    return lasting;
}

struct intersections *intersections_carry(struct task *task, const struct intersections *full,
                                          const struct mesh *mesh) {
    struct intersections *carried = task_copy(task, full, 1, intersections_size(full));
    for (struct intersection *each = carried->lines; each < carried->lines + full->count; each++)
        for (int i = 0; i < 2; i++)
            each->faces[i] = face_under(task, mesh, each->faces[i], each->line);
    return make_lasting(task, carried);
}

struct fillets *fillets_carry(struct task *task, const struct fillets *full,
                              const struct mesh *mesh) {
    struct fillets *carried = task_copy(task, full, 1, fillets_size(full));
    for (struct fillet_line *each = carried->lines; each < carried->lines + full->count; each++) {
        each->face = face_under(task, mesh, each->face, each->line);
        each->clearance += mesh->deviation;
    }
    return make_lasting(task, carried);
}
