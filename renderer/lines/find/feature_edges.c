/* Lines along the mesh's own flagged edges: creases, boundaries and material borders. */
#include "renderer/lines/find/silhouette.h"

static const struct line_tag ALIASED_EDGE = {LINE_CREASE, TRAIT_ALIASED, NO_INDEX};

/* Gives an edge the kind of highest priority among those of it that are drawn. */
static void add_feature_piece(struct finder *finder, uint32_t edge, bool outline,
                              struct line_point start, struct line_point end) {
    uint8_t flags = finder->mesh->edge_flags[edge];
    const bool is[LINE_KIND_COUNT] = {
        [LINE_SILHOUETTE] = outline && (flags & EDGE_CREASE),
        [LINE_CREASE] = flags & EDGE_CREASE,
        [LINE_BOUNDARY] = flags & EDGE_BOUNDARY,
        [LINE_MATERIAL] = flags & EDGE_MATERIAL,
        [LINE_TANGENT] = flags & EDGE_TANGENT,
        [LINE_SECTION] = flags & EDGE_SECTION,
    };
    int kind = LINE_KIND_COUNT;
    for (int other = 0; other < LINE_KIND_COUNT; other++)
        if (is[other] && (finder->traits[other] & TRAIT_INKED) &&
            (kind == LINE_KIND_COUNT || line_priority(other) < line_priority(kind)))
            kind = other;
    if (kind < LINE_KIND_COUNT)
        finder_add(finder, start, end, tag_on_face(finder, edge / 3, kind, finder->traits[kind]));
    else if (finder->ink->finds_aliased_edges && flags != EDGE_TANGENT)
        finder_add(finder, start, end, ALIASED_EDGE);
}

/* Judged by the smooth normal, at one end of the edge, of a face beside it. */
static bool seems_to_face_eye(const struct finder *finder, uint32_t edge, uint32_t corner) {
    uint32_t vertex = finder->mesh->indices[corner];
    return vertex_is_smooth(finder, vertex) ? finder->visible->vertices[vertex].n_dot_v > 0
                                            : faces_eye(finder, edge);
}

/* An edge must reach the smooth silhouette that ends on it, though the last facet hides part of the
 * way. */
static void add_feature_to_contour(struct finder *finder, uint32_t edge) {
    const struct mesh *mesh = finder->mesh;
    float t;
    struct line_point crossing = contour_crossing(finder, edge, 1, &t);
    struct vec3 lift = sub3(crossing.probe, crossing.at);
    uint32_t twin = mesh->twins[edge];
    for (int end = 0; end < 2; end++) {
        uint32_t corner = end ? next_half_edge(edge) : edge;
        struct vec3 at = mesh->positions[mesh->indices[corner]];
        bool here = seems_to_face_eye(finder, edge, corner);
        bool there =
            twin != NO_INDEX && seems_to_face_eye(finder, twin, end ? twin : next_half_edge(twin));
        bool raised = here || there || twin == NO_INDEX;
        add_feature_piece(
            finder, edge, here != there, (struct line_point){at, raised ? add3(at, lift) : at},
            raised ? crossing
                   : (struct line_point){crossing.at, mix3(mesh_edge_line(mesh, edge).ends[0],
                                                           mesh_edge_line(mesh, edge).ends[1], t)});
    }
}

/* `line` is the edge or a part of it, either way round. */
static void add_feature(struct finder *finder, uint32_t edge, struct line3 line) {
    struct line3 whole = mesh_edge_line(finder->mesh, edge);
    if (dot3(sub3(line.ends[1], line.ends[0]), sub3(whole.ends[1], whole.ends[0])) < 0)
        line = (struct line3){{line.ends[1], line.ends[0]}};
    bool outline = edge_is_outline(finder, edge);
    size_t count = finder->segments.count;
    add_feature_piece(finder, edge, outline, (struct line_point){line.ends[0], line.ends[0]},
                      (struct line_point){line.ends[1], line.ends[1]});
    if (outline && mesh_is_convex_at(finder->mesh, edge))
        shift_outline_probe(finder, edge, count);
}

static bool meets_contour(const struct finder *finder, uint32_t edge) {
    return edge != NO_INDEX && edge_crosses_contour(finder, edge) &&
           vertex_is_smooth(finder, finder->mesh->indices[edge]);
}

static bool is_not_drawn(const struct finder *finder, uint32_t edge) {
    return face_has_no_lines(finder, edge / 3) || edge_is_cut_away(finder, edge);
}

void find_feature_edges(struct finder *finder) {
    const struct mesh *mesh = finder->mesh;
    const struct visible_set *visible = finder->visible;
    bool contours = finder->traits[LINE_SILHOUETTE] == TRAIT_INKED;
    struct pair_map run_outs = find_run_outs(finder);
    for (uint32_t i = 0; i < mesh->feature_count; i++) {
        if (finder_skips_edge(finder, mesh->features[i]))
            continue;
        uint32_t edge = mesh->features[i], twin = mesh->twins[edge];
        bool behind = twin != NO_INDEX && visible->facings[edge / 3] == FACING_BACK &&
                      visible->facings[twin / 3] == FACING_BACK;
        uint32_t crossed = !contours                     ? NO_INDEX
                           : meets_contour(finder, edge) ? edge
                           : meets_contour(finder, twin) ? twin
                                                         : NO_INDEX;
        task_spend(finder->task, 20);
        if (behind && crossed == NO_INDEX && finder->ink->hidden == HIDDEN_NONE &&
            !back_face_may_show(visible, edge / 3))
            continue;
        if (is_not_drawn(finder, edge) && (twin == NO_INDEX || is_not_drawn(finder, twin)))
            continue;
        uint32_t run_out =
            run_outs.entries.count && !(mesh->edge_flags[edge] & (EDGE_MATERIAL | EDGE_SECTION))
                ? pair_map_get(&run_outs, edge, 0)
                : NO_INDEX;
        if (run_out != NO_INDEX)
            add_feature(finder, edge, finder->sources->fillets->lines[run_out].line);
        else if (crossed != NO_INDEX && (mesh->edge_flags[edge] & (EDGE_CREASE | EDGE_BOUNDARY)))
            add_feature_to_contour(finder, crossed);
        else
            add_feature(finder, edge, mesh_edge_line(mesh, edge));
    }
    pair_map_finish(&run_outs);
}

/* Under flat shading every edge between two tones is a border. */
static void add_facet_borders(struct finder *finder, const struct face_list *list, uint32_t group) {
    const struct mesh *mesh = finder->mesh;

    for (uint32_t i = list->starts[group]; i < list->starts[group + 1]; i++)
        for (uint32_t edge = 3 * list->faces[i]; edge < 3 * list->faces[i] + 3; edge++) {
            uint32_t twin = mesh->twins[edge];
            if (twin == NO_INDEX || twin < edge || mesh->edge_flags[edge])
                continue;
            struct vec3 along = sub3(screen_position(finder->visible, mesh->indices[edge]),
                                     screen_position(finder->visible, mesh->indices[twin]));
            float length_squared = along.x * along.x + along.y * along.y;
            float cosine = dot3(mesh->planes[edge / 3].normal, mesh->planes[twin / 3].normal);
            /* The slighter the bend, the longer the edge must be for its steps to show. */
            if (!(length_squared * (1 - cosine) < LINES.facet_border_size) &&
                cosine < LINES.facet_border_cosine)
                finder_add_line(finder, mesh_edge_line(mesh, edge), ALIASED_EDGE);
        }
}

void find_facet_borders(struct finder *finder) {
    const struct visible_set *visible = finder->visible;
    for (uint32_t group = 0; finder->ink->finds_aliased_edges && group < finder->mesh->group_count;
         group++)
        for (int side = 0; side < 2 && visible->materials[group]->shading == SHADING_FLAT; side++)
            add_facet_borders(finder, &visible->sides[side], group);
}
