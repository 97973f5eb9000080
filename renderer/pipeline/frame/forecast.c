#include "renderer/pipeline/frame/forecast.h"

#include <math.h>

#include "renderer/lines/segments/budget.h"
#include "renderer/lines/visibility/pieces.h"

/* The line's Manhattan length in pixels; 0 unless it is all in the picture. */
static float span_on_screen(const struct camera *camera, struct line3 line) {
    struct vec3 ends[2];
    for (int i = 0; i < 2; i++) {
        struct clip_point point = camera_clip_point(camera, line.ends[i]);
        ends[i] = on_screen(point);
        if (!(camera_clearance(camera, point) >= 0 && ends[i].x >= 0 && ends[i].y >= 0 &&
              ends[i].x <= camera->width && ends[i].y <= camera->height))
            return 0;
    }
    return fabsf(ends[0].x - ends[1].x) + fabsf(ends[0].y - ends[1].y);
}

/*
 * A line is cut into a piece for each cell of a grid that it crosses, and there is about a cell for
 * each line. Short lines, and any within a solid, may be culled first, so they do not count.
 */
void forecast_lines(struct task *task, const struct render_plan *plan, const struct mesh *mesh,
                    const struct camera *camera) {
    const float shortest = (camera->width + camera->height) / 16.0f;
    if (!plan->traces || !plan->ink.pens[LINE_BOUNDARY].enabled || mesh->one_sided ||
        mesh->boundary_edges < 10000)
        return;
    for (uint32_t i = 0; i < mesh->shell_count; i++)
        if (!mesh->shells[i].two_sided)
            return;
    double length = 0, count = 1;
    for (uint32_t i = 0; i < mesh->feature_count; i++) {
        uint32_t edge = mesh->features[i];
        float span =
            mesh->twins[edge] == NO_INDEX ? span_on_screen(camera, mesh_edge_line(mesh, edge)) : 0;
        length += span >= shortest ? span : 0;
        count += span >= shortest;
    }
    lines_check_budget(
        task,
        (size_t)(length / piece_cell_size((float)camera->width * camera->height, (float)count)));
}
