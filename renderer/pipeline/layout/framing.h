/* Fits a job's cameras to its figure, leaving room for what is written round that. */
#ifndef INKPOT_PIPELINE_LAYOUT_FRAMING_H
#define INKPOT_PIPELINE_LAYOUT_FRAMING_H

#include "renderer/annotate/annotate.h"
#include "renderer/pipeline/layout/figure.h"
#include "renderer/view/camera.h"

struct framed_scene {
    const struct camera *cameras;
    int camera_count; /* 1, or one for each frame */
    struct reserved_sides reserved;
    const struct mesh *points;                 /* only its positions and measures are set */
    const struct annotation_plan *annotations; /* NULL for none */
    bool reaches_list;           /* the camera may put some of the model where the parts list is */
    struct extra_points shadows; /* round the ground shadow */
    const char *warning;         /* optional: of what was left outside */
};

/* `mesh` is the figure's only state; or, if it has several, the mesh that they are poses of. */
struct framed_scene frame_scene(struct task *task, const struct job *job,
                                const struct figure *figure, const struct scene *scene,
                                const struct mesh *mesh);

/* As camera_extent, with the ground shadow. */
struct vec2 framed_extent(struct task *task, const struct framed_scene *framed, int camera);

/* `owner` is the JSON pointer of what has the labels. */
struct label *labels_resolve(struct task *task, const struct label_spec *specs, size_t count,
                             const struct part_table *table, const struct mesh *mesh,
                             const char *owner);

struct lettering lettering_of(const struct job *job);

#endif
