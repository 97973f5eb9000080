/* The lines along which surfaces pass through each other, which preparation has found. */
#include "renderer/lines/find/finder.h"

void find_intersections(struct finder *finder) {
    const struct intersections *found = finder->sources->intersections;
    uint8_t traits = finder->traits[LINE_INTERSECTION];
    for (size_t i = 0; traits && i < found->count; i++) {
        const uint32_t *faces = found->lines[i].faces;
        if (finder_skips(finder, faces[0]) || finder_skips(finder, faces[1]) ||
            face_has_no_lines(finder, faces[0]) || face_has_no_lines(finder, faces[1]))
            continue;
        struct line_tag tag = {LINE_INTERSECTION,
                               traits | (i < found->first_fold ? 0 : TRAIT_ORGANIC),
                               mesh_part_of_face(finder->mesh, faces[0])};
        finder_add_line(finder, found->lines[i].line, tag);
        task_spend(finder->task, 20);
    }
}
