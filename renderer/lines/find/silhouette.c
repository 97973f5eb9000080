/*
 * On a finely divided smooth surface the silhouette is where interpolated
 * n·v crosses zero (Hertzmann and Zorin, "Illustrating smooth surfaces", 2000). Where facets are
 * large enough to be seen past a stroke, it is the mesh's true edges.
 */
#include "renderer/lines/find/silhouette.h"

static float clearance_at(const struct finder *finder, uint32_t vertex, struct vec3 at) {
    const struct camera *camera = finder->visible->camera;
    return LINES.probe_clearance * row_times(camera->rows[3], at) / camera->scale +
           region_error(mesh_region_of_vertex(finder->mesh, vertex));
}

/*
 * Where n·v is zero along an edge, raised from the chord onto the curve that the end normals
 * suggest. The ends are taken in one order, so the faces on both sides get the same bits.
 */
struct line_point contour_crossing(const struct finder *finder, uint32_t edge, float side,
                                   float *parameter) {
    const struct mesh *mesh = finder->mesh;
    uint32_t a = mesh->indices[edge], b = mesh->indices[next_half_edge(edge)];
    bool swapped = finder->visible->vertices[a].n_dot_v <= 0;
    uint32_t front = swapped ? b : a, back = swapped ? a : b;
    float n_dot_v = finder->visible->vertices[front].n_dot_v,
          t = n_dot_v / (n_dot_v - finder->visible->vertices[back].n_dot_v);
    struct vec3 from = mesh->positions[front], to = mesh->positions[back], along = sub3(to, from);
    struct vec3 from_normal = mesh->contour_normals[front], to_normal = mesh->contour_normals[back];
    struct vec3 normal = unit3(mix3(from_normal, to_normal, t));
    /* Never so far that paper would show between the line and the shading. */
    float lift =
        lesser(t * (1 - t) * dot3(along, sub3(to_normal, from_normal)) / 2, finder->facet_error);
    struct vec3 at = add_scaled3(mix3(from, to, t), normal, lift);
    normal = scale3(normal, side);
    float overhang = greater(0, greater(dot3(sub3(from, at), normal), dot3(sub3(to, at), normal)));
    *parameter = swapped ? 1 - t : t;
    return (struct line_point){at,
                               add_scaled3(at, normal, overhang + clearance_at(finder, front, at))};
}

/* The cosine between ∇(n·v) and the direction to the eye, which has the sign of the radial
 * curvature: 1 on the outside of a solid, −1 where the surface folds back. */
static float outwardness(const struct finder *finder, uint32_t face) {
    const struct mesh *mesh = finder->mesh;
    const uint32_t *at = &mesh->indices[3 * face];
    struct vec3 gradient = {0};
    for (int i = 0; i < 3; i++)
        gradient = add_scaled3(
            gradient, sub3(mesh->positions[at[(i + 2) % 3]], mesh->positions[at[(i + 1) % 3]]),
            finder->visible->vertices[at[i]].n_dot_v);
    return dot3(unit3(cross3(mesh->planes[face].normal, gradient)),
                camera_toward_eye(finder->visible->camera, mesh->positions[at[0]]));
}

/*
 * Which side of the surface a contour is tested on. An inward fold shows on a sheet that is seen
 * from behind. On a solid it is inside: slight ones are kept, or the outline would have gaps.
 */
static float probe_side(const struct finder *finder, uint32_t face) {
    float outward = outwardness(finder, face);
    if (mesh_shell_of_face(finder->mesh, face)->inward)
        return outward >= 0 ? 1 : -1;
    if (outward >= 0)
        return 1;
    return back_face_may_show(finder->visible, face) ||
                   (outward < -LINES.inward_contour_cosine &&
                    mesh_shell_of_face(finder->mesh, face)->class != SURFACE_MACHINED)
               ? -1
               : 1;
}

static void add_contour(struct finder *finder, uint32_t face) {
    if (!vertex_is_smooth(finder, finder->mesh->indices[3 * face]) ||
        edge_is_cut_away(finder, 3 * face))
        return;
    const struct mesh *mesh = finder->mesh;
    bool noisy = mesh->region_table[mesh->regions[mesh->indices[3 * face]]].noisy;
    float side = probe_side(finder, face), t;
    uint32_t skipped = !edge_crosses_contour(finder, 3 * face)       ? 0
                       : !edge_crosses_contour(finder, 3 * face + 1) ? 1
                                                                     : 2;
    finder_add(finder, contour_crossing(finder, 3 * face + (skipped + 1) % 3, side, &t),
               contour_crossing(finder, 3 * face + (skipped + 2) % 3, side, &t),
               tag_on_face(finder, face, LINE_SILHOUETTE,
                           TRAIT_INKED | TRAIT_CURVED | (noisy ? TRAIT_NOISY : 0)));
}

/* A face is crossed if one or two of its corners face the eye. */
static void find_contours(struct finder *finder) {
    const struct mesh *mesh = finder->mesh;
    uint8_t *fronts = task_alloc(finder->task, mesh->vertex_count, 1);
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        fronts[vertex] = finder->visible->vertices[vertex].n_dot_v > 0;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const uint32_t *at = &mesh->indices[3 * face];
        if (!finder_skips(finder, face) &&
            (unsigned)(fronts[at[0]] + fronts[at[1]] + fronts[at[2]] - 1) < 2)
            add_contour(finder, face);
    }
    pool_free(fronts);
}

bool edge_is_outline(const struct finder *finder, uint32_t edge) {
    const struct mesh *mesh = finder->mesh;
    uint32_t twin = mesh->twins[edge];
    if (twin == NO_INDEX)
        return false;
    bool wound_alike = mesh->points[mesh->indices[edge]] != mesh->points[mesh->indices[twin]];
    return (faces_eye(finder, edge) != faces_eye(finder, twin)) == wound_alike;
}

void shift_outline_probe(struct finder *finder, uint32_t edge, size_t count_before) {
    if (finder->segments.count == count_before)
        return;
    struct segment *segment = &finder->segments.items[count_before];
    struct vec2 along = unit2(sub2(segment->ends[1], segment->ends[0]));
    float distance = (faces_eye(finder, edge) ? 1 : -1) * LINES.outline_probe_shift *
                     visibility_margin(finder->visible->camera);
    for (int i = 0; i < 2; i++)
        segment->probes[i] =
            add_scaled3(segment->probes[i], (struct vec3){-along.y, along.x, 0}, distance);
}

static void add_facet_outline(struct finder *finder, uint32_t edge) {
    const struct mesh *mesh = finder->mesh;
    uint8_t traits = finder->traits[LINE_SILHOUETTE];
    if (vertex_is_smooth(finder, mesh->indices[edge]))
        traits &= ~TRAIT_INKED;
    if (!traits || (mesh->edge_flags[edge] & EDGE_CREASE) || !edge_is_outline(finder, edge) ||
        edge_is_cut_away(finder, edge))
        return;
    /* A concave edge between a front and a back face is behind the back one. */
    if (finder->ink->hidden == HIDDEN_NONE && !mesh_is_convex_at(mesh, edge) &&
        !back_face_may_show(finder->visible, edge / 3))
        return;
    size_t count = finder->segments.count;
    finder_add_line(finder, mesh_edge_line(mesh, edge),
                    tag_on_face(finder, edge / 3, LINE_SILHOUETTE, traits | TRAIT_CURVED));
    shift_outline_probe(finder, edge, count);
}

static void find_facet_outlines(struct finder *finder) {
    const struct mesh *mesh = finder->mesh;
    bool any_faceted = finder->traits[LINE_SILHOUETTE] & TRAIT_ALIASED;
    for (uint32_t region = 0; region < mesh->region_count; region++)
        any_faceted |= !region_is_smooth(finder, region);
    const struct face_list *fronts = &finder->visible->sides[0];
    /* Culling has taken out of the list the faces whose outlines are hidden lines. */
    bool listed = finder->skips_occluded || !visible_set_is_culled(finder->visible);
    uint32_t count = listed ? fronts->starts[mesh->group_count] : mesh->face_count;
    for (uint32_t i = 0; any_faceted && i < count; i++) {
        uint32_t first = 3 * (listed ? fronts->faces[i] : i);
        for (uint32_t edge = first; faces_eye(finder, first) && edge < first + 3; edge++)
            if (mesh->twins[edge] != NO_INDEX && !faces_eye(finder, mesh->twins[edge]))
                add_facet_outline(finder, edge);
    }
}

void find_silhouettes(struct finder *finder) {
    if (finder->traits[LINE_SILHOUETTE] & TRAIT_INKED)
        find_contours(finder);
    find_facet_outlines(finder);
}
