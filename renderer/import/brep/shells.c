#include "renderer/import/brep/shells.h"

#include <string.h>

/* Whether each edge of a shell is run as often one way as the other, with its loops so turned. */
static bool is_closed(const struct meshed_brep *body, const struct brep_shell *shell,
                      const bool *loops_reversed, int32_t *sums) {
    const struct brep *brep = body->brep;
    bool closed = true;
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t face = shell->first_face; face < shell->first_face + shell->face_count;
             face++)
            for (uint32_t loop = brep->faces.items[face].first_loop,
                          left = brep->faces.items[face].loop_count;
                 left--; loop++)
                for (uint32_t i = 0; i < brep->loops.items[loop].use_count; i++) {
                    const struct edge_use *use =
                        &brep->uses.items[brep->loops.items[loop].first_use + i];
                    const struct edge_points *points = &body->edges[use->edge];
                    bool has_length = points->count > 2 ||
                                      point_distance(points->points[0], points->points[1]) > 0;
                    closed &= pass == 0 || sums[use->edge] == 0 || !has_length;
                    sums[use->edge] =
                        pass ? 0
                             : sums[use->edge] +
                                   (use->reversed != (loops_reversed && loops_reversed[loop]) ? 1
                                                                                              : -1);
                }
    return closed;
}

static double volume_of(const struct meshed_brep *body, const struct brep_shell *shell) {
    double volume = 0;
    const struct cad_vertex *apex = NULL;
    for (const struct face_mesh *face = &body->faces[shell->first_face];
         face < &body->faces[shell->first_face + shell->face_count]; face++)
        for (size_t i = 0; i < face->triangle_count; i++) {
            struct point corners[3];
            apex = apex ? apex : face->vertices;
            for (int k = 0; k < 3; k++)
                corners[k] = point_sub(point_of(face->vertices[face->corners[3 * i + k]].position),
                                       point_of(apex->position));
            volume += point_dot(corners[0], point_cross(corners[1], corners[2])) / 6;
        }
    return volume;
}

bool shell_orient(const struct meshed_brep *body, const struct brep_shell *shell, int32_t *sums) {
    const struct brep_face *faces = body->brep->faces.items;
    bool loops_close = is_closed(body, shell, NULL, sums);
    for (uint32_t i = shell->first_face; loops_close && i < shell->first_face + shell->face_count;
         i++) {
        bool *reversed = &body->loops_reversed[faces[i].first_loop];
        if (!faces[i].loop_count || memchr(reversed, false, faces[i].loop_count))
            continue;
        face_mesh_reverse(&body->faces[i]);
        memset(reversed, false, faces[i].loop_count);
    }
    if (!is_closed(body, shell, body->loops_reversed, sums))
        return false;
    bool inside_out = (volume_of(body, shell) < 0) != (shell->kind == SHELL_VOID);
    for (uint32_t i = 0; inside_out && i < shell->face_count; i++)
        face_mesh_reverse(&body->faces[shell->first_face + i]);
    return true;
}
