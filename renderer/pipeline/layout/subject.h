/* What a camera is fitted to when the job does not say: not far specks, and not a baked shadow. */
#ifndef INKPOT_PIPELINE_LAYOUT_SUBJECT_H
#define INKPOT_PIPELINE_LAYOUT_SUBJECT_H

#include "renderer/mesh/mesh.h"

struct subject {
    bool *groups;         /* by group: it is framed. NULL if all are */
    struct bounds bounds; /* of those, in mesh space */
    char warning[WARNING_SIZE];
};

struct subject subject_find(struct task *task, const struct scene *scene, const struct mesh *mesh);

#endif
