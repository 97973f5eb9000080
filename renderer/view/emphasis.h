/* How a figure makes parts stand out or stand back, and how it fills their cut faces. */
#ifndef INKPOT_VIEW_EMPHASIS_H
#define INKPOT_VIEW_EMPHASIS_H

#include "renderer/page/page.h"
#include "renderer/view/materials.h"

/* A manual's earlier work is pale, but with darker lines, as new pieces are placed by them. */
enum emphasis {
    EMPHASIS_NONE,
    EMPHASIS_HIGHLIGHT,
    EMPHASIS_TINT, /* new, but only the base for other new parts */
    EMPHASIS_PALE,
    EMPHASIS_EARLIER,
    EMPHASIS_GHOST
};

/* The background, or white where that is see-through: what pale things fade towards. */
struct color paper_of(struct color background);

/* Replaces the materials of the groups that differ. `emphases` is by part, or NULL. */
void emphasize_materials(struct task *task, const struct job *job, const struct mesh *mesh,
                         const enum emphasis *emphases, struct color paper,
                         const struct resolved_material **materials);

void emphasize_strokes(const enum emphasis *emphases, struct color paper, struct strokes *strokes);

#endif
