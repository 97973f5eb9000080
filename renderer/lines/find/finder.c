#include "renderer/lines/find/finder.h"

#include "renderer/view/opacity.h"
#include "renderer/view/visible/clip.h"

/* Glass has edges where it has this share of its material's opacity. Less is a hole's fringe. */
static const float FAINTEST_GLASS = 0.2f;

struct finder finder_for(struct task *task, const struct trace_request *request) {
    const struct visible_set *visible = request->visible;
    const struct ink *ink = request->ink;
    struct finder finder = {task, visible, visible->mesh, request->sources, .ink = ink};
    finder.facet_error =
        greater(LINES.facet_error, LINES.facet_error_widths * ink->pens[LINE_SILHOUETTE].width) /
        visible->camera->scale;
    finder.skips_occluded = visible_set_is_culled(visible) && ink->hidden == HIDDEN_NONE;
    for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
        finder.traits[kind] =
            (ink->pens[kind].enabled ? TRAIT_INKED : 0) |
            (ink->finds_aliased_edges && !ink_covers(ink, kind) ? TRAIT_ALIASED : 0);
    for (uint32_t group = 0; group < finder.mesh->group_count; group++)
        finder.any_cut_out |= material_is_cut_out(visible->materials[group]);
    return finder;
}

static bool is_well_inside(const struct finder *finder, struct clip_point point) {
    const struct camera *camera = finder->visible->camera;
    return camera_clearance(camera, point) >= 0 && point.x >= 0 && point.y >= 0 &&
           point.x <= camera->width * point.w && point.y <= camera->height * point.w;
}

static inline struct vec3 projected(const struct camera *camera, struct vec3 point) {
    return on_screen(camera_clip_point(camera, point));
}

/* Gives the ends on screen, and moves the points to match. False if nothing is left. */
static bool clip_to_picture(const struct finder *finder, struct line_point points[2],
                            struct vec3 ends[2]) {
    const struct camera *camera = finder->visible->camera;
    const struct line_point start = points[0], end = points[1];
    float span[2] = {0, 1}, slack = finder->ink->band + 1;
    if (!clip_line(camera, (struct line3){{start.at, end.at}}, finder->ink->band, span))
        return false;
    for (int i = 0; i < 2; i++) {
        points[i].probe = mix3(start.probe, end.probe, span[i]);
        struct vec3 at = projected(camera, mix3(start.at, end.at, span[i]));
        /* Right at the eye, rounding can throw it anywhere. */
        ends[i] = (struct vec3){clamp(at.x, -slack, camera->width + slack),
                                clamp(at.y, -slack, camera->height + slack), at.z};
    }
    return true;
}

void finder_add(struct finder *finder, struct line_point start, struct line_point end,
                struct line_tag tag) {
    const struct camera *camera = finder->visible->camera;
    struct line_point points[2] = {start, end};
    struct clip_point first = camera_clip_point(camera, start.at),
                      last = camera_clip_point(camera, end.at);
    struct vec3 ends[2] = {on_screen(first), on_screen(last)};
    if (!(is_well_inside(finder, first) && is_well_inside(finder, last)) &&
        !clip_to_picture(finder, points, ends))
        return;
    struct segment segment = {.part = tag.part, .kind = tag.kind, .traits = tag.traits};
    for (int i = 0; i < 2; i++) {
        struct vec3 probe = projected(camera, points[i].probe);
        bool near = fabsf(probe.x - ends[i].x) + fabsf(probe.y - ends[i].y) < LINES.furthest_probe;
        segment.ends[i] = (struct vec2){ends[i].x, ends[i].y};
        segment.probes[i] = near ? probe : ends[i];
    }
    if (finder->skips_occluded &&
        depth_buffer_hides_box(&finder->visible->depths, segment.probes[0], segment.probes[1], 0))
        return;
    if (ends[0].x != ends[1].x || ends[0].y != ends[1].y)
        LIST_ADD(finder->task, finder->segments, segment);
}

void finder_add_line(struct finder *finder, struct line3 line, struct line_tag tag) {
    finder_add(finder, (struct line_point){line.ends[0], line.ends[0]},
               (struct line_point){line.ends[1], line.ends[1]}, tag);
}

struct line_tag tag_on_face(const struct finder *finder, uint32_t face, enum line_kind kind,
                            uint8_t traits) {
    const struct shell *shell = mesh_shell_of_face(finder->mesh, face);
    /* All of a small shell's lines are short, and its outline is no speck. */
    bool organic =
        shell->class != SURFACE_MACHINED && shell->diameter * finder->visible->camera->scale >
                                                LINES.smallest_organic_shell * finder->ink->size;
    return (struct line_tag){kind, traits | (organic ? TRAIT_ORGANIC : 0),
                             mesh_part_of_face(finder->mesh, face)};
}

bool edge_is_cut_away(const struct finder *finder, uint32_t edge) {
    const struct resolved_material *material =
        finder->any_cut_out ? finder->visible->materials[mesh_group_of_face(finder->mesh, edge / 3)]
                            : NULL;
    if (!material || !material_is_cut_out(material))
        return false;
    int solid = 0;
    for (int sample = 0; sample < 4; sample++) {
        float weights[3] = {0.01f, 0.01f, 0.01f}, along = 0.1f + 0.26f * sample;
        weights[edge % 3] = along;
        weights[(edge + 1) % 3] = 0.99f - along;
        solid += material_is_solid_at(material, finder->mesh, edge / 3,
                                      (struct vec3){weights[0], weights[1], weights[2]},
                                      FAINTEST_GLASS * material->color.a);
    }
    return solid < 3;
}

/* For a kind that is made of finished chains, not of segments. */
void find_later(struct finder *finder) {
    (void)finder;
}

bool face_has_no_lines(const struct finder *finder, uint32_t face) {
    return face_is_absent(finder->visible, face) &&
           (finder->ink->hidden == HIDDEN_NONE || finder->mesh->two_sided[face]);
}
