#include "renderer/pipeline/frame/overlays.h"

#include "renderer/lines/overlay.h"
#include "renderer/pipeline/layout/framing.h"

/* Pixels at 800, and the least. 8 is 2 mm on A4, within ISO 128's range. */
static const float HATCH_SPACING = 8, CLOSEST_HATCH = 4;
/* Of a cap's own luma, and between that and its hatching's. */
static const float CAP_LIGHT = 0.8f, LEAST_CONTRAST = 0.25f;
/* A chain line's dash, gap and dot, in its widths. */
static const float CHAIN_DASH = 13, CHAIN_GAP = 3.6f, CHAIN_DOT = 0.8f;

static struct stroke thin_stroke(const struct job *job, int layer, float share) {
    struct lettering lettering = lettering_of(job);
    return (struct stroke){
        .layer = layer, .width = share * lettering.line_width, .color = lettering.ink};
}

static void draw_lines(struct task *task, const struct overlay_request *request,
                       overlay_list *lines, struct stroke style, struct drawing *drawing) {
    if (lines->count)
        overlay_draw(task,
                     &(struct trace_request){request->visible, &request->loaded->lines,
                                             &request->loaded->plan.ink},
                     lines->items, lines->count, style, drawing);
    pool_free(lines->items);
}

static float luma(struct color color) {
    return 0.299f * color.r + 0.587f * color.g + 0.114f * color.b;
}

/* Whether ink would be lost on a cap, which is seldom fully lit. */
static bool swallows_ink(const struct overlay_request *request, uint32_t group, struct color ink) {
    const struct resolved_material *cap = request->loaded->materials[group];
    if (cap->shading == SHADING_NONE ||
        !(request->loaded->plan.shades || request->loaded->plan.vector))
        return false;
    float tone = mix(CAP_LIGHT * (luma(cap->color) * material_pattern_brightness(cap) + cap->lift),
                     luma(cap->fade), cap->fade.a);
    return fabsf(tone - luma(ink)) < LEAST_CONTRAST;
}

static void hatch_caps(struct task *task, const struct overlay_request *request,
                       struct drawing *drawing) {
    const struct mesh *mesh = request->visible->mesh;
    float scale = request->visible->camera->scale,
          spacing = greater(HATCH_SPACING * request->loaded->plan.ink.size, CLOSEST_HATCH) / scale;
    struct stroke style = thin_stroke(&request->resolved->job, LAYER_SECTION_HATCH, 0.75f);
    overlay_list lines[2] = {0}; /* in the ink's colour, and in its opposite */
    for (uint32_t i = 0; i < mesh->group_count; i++)
        if (mesh->groups[i].is_cap &&
            request->resolved->job.figure.cuts[mesh->groups[i].plane].fill == FILL_HATCH)
            section_hatch_add(task, request->visible, i, spacing, LINES.depth_margin,
                              &lines[swallows_ink(request, i, style.color)]);
    draw_lines(task, request, &lines[0], style, drawing);
    float opposite = luma(style.color) < 0.5f;
    style.color = (struct color){opposite, opposite, opposite, style.color.a};
    draw_lines(task, request, &lines[1], style, drawing);
}

static struct vec3 in_mesh(const struct mesh *mesh, struct point point) {
    return mesh_point_of(mesh, (double[3]){point.x, point.y, point.z});
}

static void draw_trails(struct task *task, const struct overlay_request *request,
                        const struct pose *pose, struct drawing *drawing) {
    const struct mesh *mesh = request->visible->mesh;
    overlay_list lines = {0};
    for (size_t i = 0; i < pose->trail_count; i++)
        LIST_ADD(task, lines,
                 (struct overlay_line){
                     {{in_mesh(mesh, pose->trails[i].from), in_mesh(mesh, pose->trails[i].to)}},
                     pose->trails[i].part});
    struct stroke style = thin_stroke(&request->resolved->job, LAYER_TRAILS, 0.85f);
    style.dash = CHAIN_DASH * style.width;
    style.gap = CHAIN_GAP * style.width;
    style.dot = CHAIN_DOT * style.width;
    draw_lines(task, request, &lines, style, drawing);
}

static void note_parts(struct task *task, const struct overlay_request *request,
                       const struct part_map *map, struct drawing_notes *notes) {
    const struct mesh *mesh = request->visible->mesh;
    const struct point *offsets = request->view->state->movement.offsets;
    bool *held = task_zeroed(task, request->resolved->table->count, sizeof *held);
    for (uint32_t i = 0; i < mesh->group_count; i++)
        held[mesh->groups[i].scene_part] |= mesh->groups[i].count > 0;
    for (uint32_t part = 0; part < request->resolved->table->count; part++) {
        struct point offset = offsets ? offsets[part] : (struct point){0};
        const struct part_showing *showing = &map->parts[part];
        if (held[part])
            LIST_ADD(
                task, notes->parts,
                (struct part_note){part,
                                   item_number_of_part(request->resolved->scene.figure.items, part),
                                   {offset.x, offset.y, offset.z},
                                   showing->shows,
                                   showing->box.low,
                                   showing->box.high});
    }
    pool_free(held);
}

static struct camera_note note_camera(const struct camera *camera, const struct mesh *mesh) {
    const struct camera_spec spec = camera_as_spec(camera, mesh);
    struct camera_note note = {.perspective = camera->perspective,
                               .focal = camera->perspective ? camera->focal
                                                            : camera->focal / mesh->radius,
                               .principal = camera->principal};
    for (int axis = 0; axis < 3; axis++) {
        note.eye[axis] = spec.eye[axis];
        note.target[axis] = spec.target[axis];
        note.up[axis] = spec.up[axis];
    }
    return note;
}

static struct cut_note note_cut(const struct section_plane *plane, const struct bounds *bounds) {
    struct point normal = point_unit(plane->normal), on = plane->point;
    struct cut_note note = {{normal.x, normal.y, normal.z}, {on.x, on.y, on.z}, -1, 0.5};
    for (int axis = 0; axis < 3; axis++) {
        double size = bounds->max[axis] - bounds->min[axis];
        if (fabs(note.normal[axis]) < 1)
            continue;
        note.axis = axis;
        note.at = size > 0 ? (note.point[axis] - bounds->min[axis]) / size : note.at;
    }
    return note;
}

void overlays_draw(struct task *task, const struct overlay_request *request,
                   struct drawing *drawing, struct warnings *warnings) {
    const struct annotation_plan *annotations = request->resolved->scene.framed.annotations;
    const struct figure_state *state = request->view->state;
    if (request->loaded->plan.overlays && request->resolved->job.figure.cut_count)
        hatch_caps(task, request, drawing);
    if (state->emphases)
        emphasize_strokes(state->emphases, paper_of(request->loaded->plan.background),
                          &drawing->strokes);
    if (request->loaded->plan.overlays)
        draw_trails(task, request, &state->movement, drawing);
    bool describes = format_has(request->resolved->job.output.format, FORMAT_IS_DATA);
    if (!annotations && !describes)
        return;
    struct part_map map = part_map_create(task, request->visible, request->resolved->table->count,
                                          request->loaded->plan.ink.size);
    if (annotations)
        annotations_draw(task, annotations, request->visible, &map, drawing, warnings);
    if (describes) {
        note_parts(task, request, &map, &drawing->notes);
        const struct figure *figure = &request->resolved->scene.figure;
        for (int i = 0; i < figure->cuts.count; i++)
            LIST_ADD(task, drawing->notes.cuts,
                     note_cut(&figure->cuts.planes[i], &figure->assembled));
        drawing->notes.camera = note_camera(request->visible->camera, request->visible->mesh);
    }
    pool_free(map.parts);
}
