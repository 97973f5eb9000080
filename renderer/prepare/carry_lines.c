#include "renderer/prepare/carry_lines.h"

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
        if (beyond > furthest && mesh->twins[edge] != NO_INDEX &&
            !(mesh->edge_flags[edge] & EDGE_CREASE)) {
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
    uint32_t face = mesh->heirs[full_face], before = NO_INDEX;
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

struct intersections *intersections_carry(struct task *task, const struct intersections *full,
                                          const struct mesh *mesh) {
    struct intersection *lines = task_copy(task, full->lines, full->count, sizeof *lines);
    for (struct intersection *each = lines; each < lines + full->count; each++)
        for (int i = 0; i < 2; i++)
            each->faces[i] = face_under(task, mesh, each->faces[i], each->line);
    struct intersections *carried = task_alloc_lasting(task, intersections_size(full));
    memcpy(carried, full, intersections_size(full));
    memcpy(carried->lines, lines, full->count * sizeof *lines);
    pool_free(lines);
    return carried;
}

/* Whether a piece carries straight on from the last, over the same face. */
static bool extends(const struct fillet_line *last, const struct fillet_line *next, float *strayed,
                    float deviation) {
    struct vec3 gap = sub3(next->line.ends[0], last->line.ends[1]);
    if (next->chain != last->chain || next->face != last->face ||
        next->clearance != last->clearance || dot3(gap, gap) > 0)
        return false;
    struct vec3 along = unit3(sub3(next->line.ends[1], last->line.ends[0]));
    *strayed += length3(cross3(along, sub3(last->line.ends[1], last->line.ends[0])));
    return *strayed < DECIMATION.line_share * deviation;
}

struct fillets *fillets_carry(struct task *task, const struct fillets *full,
                              const struct mesh *mesh) {
    struct fillet_line *lines = task_alloc(task, full->count, sizeof *lines);
    size_t count = 0;
    float strayed = 0;
    for (size_t i = 0; i < full->count; i++) {
        struct fillet_line next = full->lines[i];
        next.face = face_under(task, mesh, next.face, next.line);
        next.clearance += mesh->deviation;
        if (count && extends(&lines[count - 1], &next, &strayed, mesh->deviation)) {
            lines[count - 1].line.ends[1] = next.line.ends[1];
        } else {
            lines[count++] = next;
            strayed = 0;
        }
    }
    struct fillets *carried = task_alloc_lasting(task, sizeof *carried + count * sizeof *lines);
    carried->count = count;
    memcpy(carried->lines, lines, count * sizeof *lines);
    pool_free(lines);
    return carried;
}
