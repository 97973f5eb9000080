/* The lines that a model's author drew on it. */
#include "renderer/lines/find/finder.h"

void find_marked_lines(struct finder *finder) {
    const struct mesh *mesh = finder->mesh;
    for (uint32_t i = 0; (finder->traits[LINE_MARKED] & TRAIT_INKED) && i < mesh->marked_count;
         i++) {
        finder_add_line(finder, mesh->marked[i],
                        (struct line_tag){LINE_MARKED, TRAIT_INKED, mesh->marked_parts[i]});
        task_spend(finder->task, 20);
    }
}
