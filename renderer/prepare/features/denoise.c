/*
 * Takes the noise out of a scan's normals, so that its outline is free of stubble. It stops as soon
 * as they agree with their neighbours, because an outline must stay on the real surface.
 */
#include <string.h>

#include "renderer/prepare/features/normal_filter.h"

/* Returns the mean distance by which the normals moved. */
static float average_once(struct mesh_builder *builder, const struct wedges *wedges,
                          struct vec3 *averaged) {
    const struct vec3 *normals = wedges->normals;
    memset(averaged, 0, wedges->count * sizeof *averaged);
    for (uint32_t face = 0; face < builder->mesh.face_count; face++) {
        if (!face_is_scanned(builder, face))
            continue;
        const uint32_t *at = &wedges->of_corner[3 * face];
        struct vec3 sum = add3(add3(normals[at[0]], normals[at[1]]), normals[at[2]]);
        for (int corner = 0; corner < 3; corner++)
            averaged[at[corner]] = add3(averaged[at[corner]], sum);
    }
    double moved = 0, count = 0;
    for (uint32_t wedge = 0; wedge < wedges->count; wedge++) {
        bool reached = dot3(averaged[wedge], averaged[wedge]) > 0;
        averaged[wedge] = reached ? unit3(averaged[wedge]) : normals[wedge];
        moved += length3(sub3(averaged[wedge], normals[wedge]));
        count += reached;
    }
    task_check_time(builder->task);
    return (float)(moved / fmax(count, 1));
}

void denoise_normals(struct mesh_builder *builder, struct wedges *wedges) {
    struct vec3 *averaged = task_alloc(builder->task, wedges->count, sizeof *averaged);
    /* A coarse mesh's normals differ from their average because of its shape. */
    bool dense = builder->mesh.face_count >= PREPARE.fewest_faces_dense;
    for (int pass = 0; dense && pass < PREPARE.most_denoise_passes &&
                       average_once(builder, wedges, averaged) > PREPARE.noise_radians;
         pass++) {
        struct vec3 *spent = wedges->normals;
        wedges->normals = averaged;
        averaged = spent;
    }
    pool_free(averaged);
}
