/* One line along each fillet that is narrow enough, in this picture, to read as an edge. */
#include "renderer/lines/find/finder.h"

/* A point of the line, probed off the surface along the mean of the flanks' normals. */
static struct line_point point_on(const struct finder *finder, const struct fillet_line *fillet,
                                  float t) {
    const struct camera *camera = finder->visible->camera;
    struct vec3 at = mix3(fillet->line.ends[0], fillet->line.ends[1], t);
    float lift =
        fillet->clearance + LINES.probe_clearance * row_times(camera->rows[3], at) / camera->scale;
    return (struct line_point){
        at, add_scaled3(at, unit3(add3(fillet->flanks[0], fillet->flanks[1])), lift)};
}

/*
 * Between a flank that faces the eye and one that does not, the silhouette is the edge's line. On a
 * narrow fillet, coarse normals may lose the silhouette while that flank is nearly edge-on, so its
 * line stays for longer; where both are there, it is removed as an overlap.
 */
static bool holds_silhouette(const struct finder *finder, const struct fillet_line *fillet) {
    const struct camera *camera = finder->visible->camera;
    struct vec3 to_eye =
        unit3(camera_toward_eye(camera, mix3(fillet->line.ends[0], fillet->line.ends[1], 0.5f)));
    float a = dot3(fillet->flanks[0], to_eye), b = dot3(fillet->flanks[1], to_eye);
    bool narrow = fillet->width * camera->scale < LINES.narrow_fillet * finder->ink->size;
    /* A hollow's silhouette is inside the solid, so its line stays unless it is seen at a graze. */
    if (!fillet->is_convex &&
        dot3(unit3(add3(fillet->flanks[0], fillet->flanks[1])), to_eye) > LINES.facing_hollow)
        return false;
    return lesser(a, b) < (narrow ? -LINES.turned_flank : LINES.grazing_flank) &&
           greater(a, b) > -LINES.grazing_flank;
}

static bool is_behind(const struct finder *finder, const struct fillet_line *fillet) {
    return finder->visible->facings[fillet->face] == FACING_BACK &&
           finder->ink->hidden == HIDDEN_NONE && !back_face_may_show(finder->visible, fillet->face);
}

static bool has_tangent_lines(const struct finder *finder, uint32_t face) {
    const struct mesh *mesh = finder->mesh;
    return finder->ink->pens[LINE_TANGENT].enabled && mesh->brep_faces &&
           mesh->brep_faces[mesh->indices[3 * face]];
}

static bool stands_for_fillet(const struct finder *finder, const struct fillet_line *fillet) {
    return fillet->width * finder->visible->camera->scale <=
               LINES.widest_fillet * finder->ink->size &&
           !has_tangent_lines(finder, fillet->face);
}

static const struct fillets *fillets_drawn(const struct finder *finder) {
    return finder->traits[LINE_CREASE] & TRAIT_INKED ? finder->sources->fillets : NULL;
}

/* Unless the flank behind it faces the eye, a run-out may be part of the outline. */
struct pair_map find_run_outs(const struct finder *finder) {
    const struct fillets *fillets = fillets_drawn(finder);
    struct pair_map by_edge = {0};
    for (uint32_t i = 0; fillets && i < fillets->count; i++) {
        const struct fillet_line *side = &fillets->lines[i];
        if (!side->run_out || !stands_for_fillet(finder, side) ||
            dot3(side->flanks[0],
                 unit3(camera_toward_eye(finder->visible->camera, side->line.ends[0]))) <
                LINES.turned_flank)
            continue;
        uint32_t edge = 3 * side->face + side->run_out - 1;
        *pair_map_at(finder->task, &by_edge, edge, 0) = i;
        *pair_map_at(finder->task, &by_edge, finder->mesh->twins[edge], 0) = i;
    }
    return by_edge;
}

void find_rounded_edges(struct finder *finder) {
    const struct fillets *fillets = fillets_drawn(finder);
    bool silhouettes = finder->traits[LINE_SILHOUETTE] & TRAIT_INKED;
    for (size_t i = 0; fillets && i < fillets->count; i++) {
        const struct fillet_line *fillet = &fillets->lines[i];
        task_spend(finder->task, 20);
        if (fillet->run_out || !stands_for_fillet(finder, fillet) ||
            finder_skips(finder, fillet->face) || is_behind(finder, fillet) ||
            face_has_no_lines(finder, fillet->face) ||
            (silhouettes && holds_silhouette(finder, fillet)) ||
            edge_is_cut_away(finder, 3 * fillet->face))
            continue;
        finder_add(finder, point_on(finder, fillet, 0), point_on(finder, fillet, 1),
                   tag_on_face(finder, fillet->face, LINE_CREASE,
                               TRAIT_INKED | TRAIT_CURVED | TRAIT_ROUNDED));
    }
}
