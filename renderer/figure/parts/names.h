/* Names without the marks that CAD programs add to them. */
#ifndef INKPOT_FIGURE_PARTS_NAMES_H
#define INKPOT_FIGURE_PARTS_NAMES_H

#include "renderer/base/task.h"

/*
 * Less any ending that marks a version, a copy or a file: `v12`, `(1)`, `:2`, `.003`, `<1>`,
 * `(Mirror)`, `^Other Assembly`, `.step`. A name that is nothing else is kept. The task's memory.
 */
char *name_cleaned(struct task *task, const char *name);

/* Whether it has a mark such as `v12`, as a design does that is linked into another. */
bool name_has_version(const char *name);

#endif
