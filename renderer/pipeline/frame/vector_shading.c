#include "renderer/pipeline/frame/vector_shading.h"

#include "renderer/pipeline/frame/tiles.h"
#include "renderer/vector/hatch.h"
#include "renderer/vector/tone_fills.h"
#include "renderer/view/visible/face_buffer.h"

/* Tones are traced from about this many samples, and from 1 to MOST_SAMPLES across a pixel. */
static const double SAMPLE_BUDGET = 8e6, COVERED_BUDGET = 1e5;
static const float BOLD_OUTLINE = 1.8f; /* pixels */
enum { MOST_SAMPLES = 4 };

/* Paper that is the background's own colour needs no fill, which suits a plotter. */
static bool has_tones(const struct gl_request *request) {
    bool any = false, paper_shows = !color_equals(request->background, request->style->hatch.paper);
    for (uint32_t group = 0; group < request->visible->mesh->group_count; group++) {
        enum shading shading = request->visible->materials[group]->shading;
        any |= shading == SHADING_HATCH ? paper_shows : shading != SHADING_NONE;
    }
    return any;
}

/* Unlit tones end only where a part or a material does, so bold outlines hide the samples' steps.
 */
static bool lines_cover_borders(const struct gl_request *request) {
    bool covered = !request->exposure && request->lines == LINES_GEOMETRY &&
                   request->line_width >= BOLD_OUTLINE &&
                   request->style->lines.kinds[LINE_SILHOUETTE].enabled &&
                   request->style->lines.wobble == 0;
    for (uint32_t group = 0; group < request->visible->mesh->group_count; group++) {
        const struct resolved_material *material = request->visible->materials[group];
        covered &= material->shading == SHADING_NONE ||
                   (material->shading == SHADING_UNLIT && !material->vertex_colors);
    }
    return covered;
}

static void add_tones(struct task *task, struct gl_context *gl, struct gl_request request,
                      struct drawing *drawing) {
    struct rect bounds = request.visible->bounds;
    if (bounds.x1 <= bounds.x0 || bounds.y1 <= bounds.y0)
        return;
    double area = (double)(bounds.x1 - bounds.x0) * (bounds.y1 - bounds.y0);
    request.samples = (int)clamp(
        sqrt((lines_cover_borders(&request) ? COVERED_BUDGET : SAMPLE_BUDGET) / area) + 0.25, 1,
        MOST_SAMPLES);
    request.antialias = false;
    request.bare_paper = true;
    request.background = (struct color){0, 0, 0, 0};
    struct tiling tiling = tiles_start(task, gl, &request);
    struct face_buffer faces = face_buffer_draw(
        task, request.visible,
        (struct face_buffer_request){1.0f / request.samples, tiles_sampled_area(&tiling),
                                     .with_glass = true, .alpha_test = true});
    struct tone_map map = {.parts = face_buffer_into_parts(task, &faces, request.visible->mesh),
                           .origin = {tiling.area.x0, tiling.area.y0},
                           .samples = request.samples};
    map.colors = tiles_read_samples(&tiling);
    tone_fills_add(task, &map, drawing);
}

void shade_with_vectors(struct task *task, struct gl_context *gl, const struct gl_request *request,
                        struct drawing *drawing) {
    if (has_tones(request))
        add_tones(task, gl, *request, drawing);
    hatch_add_strokes(task,
                      &(struct hatch_request){request->visible, request->style, request->lights,
                                              request->hatch_camera, request->size,
                                              request->exposure},
                      drawing);
}
