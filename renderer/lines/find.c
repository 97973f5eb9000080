/*
 * Finds every kind of line. On a finely divided smooth surface the silhouette is where interpolated
 * n·v crosses zero (Hertzmann and Zorin, "Illustrating smooth surfaces", 2000). Where facets are
 * large enough to be seen past a stroke, it is the mesh's true edges.
 */
#include "renderer/lines/segments.h"
#include "renderer/view/clip.h"

/* A smooth silhouette is tested this many pixels off the surface, so that its own facets miss it.
 */
static const float PROBE_CLEARANCE = 0.3f;
/* Stair-steps only show along an edge of about this many pixels. */
static const float LONG_FACET_EDGE = 5;

struct finder {
    struct task *task;
    const struct sight *sight;
    const struct mesh *mesh;
    const struct ink *ink;
    float band;
    float finest; /* regions less coarse than this are drawn as smooth */
    uint8_t traits[LINE_KIND_COUNT];
    bool any_cut_out;
    segment_list segments;
};

/* A point of a line, and where its visibility is tested. */
struct anchor {
    struct vec3 at, probe;
};

static bool is_well_inside(const struct finder *finder, struct clip_point point) {
    const struct camera *camera = finder->sight->camera;
    return camera_clearance(camera, point) >= 0 && point.x >= 0 && point.y >= 0 &&
           point.x <= camera->width * point.w && point.y <= camera->height * point.w;
}

static void add_segment(struct finder *finder, struct anchor start, struct anchor end,
                        enum line_kind kind, uint8_t traits) {
    const struct camera *camera = finder->sight->camera;
    float span[2] = {0, 1};
    bool inside = is_well_inside(finder, camera_clip_point(camera, start.at)) &&
                  is_well_inside(finder, camera_clip_point(camera, end.at));
    if (!inside && !clip_line(camera, (struct line3){{start.at, end.at}}, finder->band, span))
        return;
    struct segment segment = {.kind = kind, .traits = traits};
    for (int i = 0; i < 2; i++) {
        struct vec3 at = on_screen(camera_clip_point(camera, mix3(start.at, end.at, span[i])));
        struct vec3 probe =
            on_screen(camera_clip_point(camera, mix3(start.probe, end.probe, span[i])));
        /* Right at the eye, rounding can throw either anywhere. */
        float slack = finder->band + 1;
        segment.ends[i] = (struct vec2){clamp(at.x, -slack, camera->width + slack),
                                        clamp(at.y, -slack, camera->height + slack)};
        bool sane = fabsf(probe.x - segment.ends[i].x) + fabsf(probe.y - segment.ends[i].y) < 64;
        segment.probes[i] =
            sane ? probe : (struct vec3){segment.ends[i].x, segment.ends[i].y, at.z};
    }
    if (segment.ends[0].x != segment.ends[1].x || segment.ends[0].y != segment.ends[1].y)
        LIST_ADD(finder->task, finder->segments, segment);
}

static void add_line(struct finder *finder, struct line3 line, enum line_kind kind,
                     uint8_t traits) {
    add_segment(finder, (struct anchor){line.ends[0], line.ends[0]},
                (struct anchor){line.ends[1], line.ends[1]}, kind, traits);
}

static struct line3 line_of_edge(const struct mesh *mesh, uint32_t edge) {
    return (struct line3){{mesh->positions[mesh->indices[edge]],
                           mesh->positions[mesh->indices[next_half_edge(edge)]]}};
}

static const struct look *look_of_face(const struct sight *sight, uint32_t face) {
    const struct group *groups = sight->mesh->groups;
    uint32_t low = 0, high = sight->mesh->group_count - 1;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (groups[middle].first + groups[middle].count <= face)
            low = middle + 1;
        else
            high = middle;
    }
    return sight->looks[low];
}

bool face_is_solid_at(const struct sight *sight, const struct look *look, uint32_t face,
                      struct vec3 weights) {
    const struct mesh *mesh = sight->mesh;
    const uint32_t *at = &mesh->indices[3 * face];
    struct vec2 uv =
        add2(add2(scale2(mesh->uvs[at[0]], weights.x), scale2(mesh->uvs[at[1]], weights.y)),
             scale2(mesh->uvs[at[2]], weights.z));
    return look_alpha_at(look, uv) * look->color.a >=
           (look->alpha_mode == ALPHA_MASK ? look->alpha_cutoff : 0.5f);
}

/* The rim of a leaf's or a label's card is not an edge of anything. */
static bool is_cut_away(const struct finder *finder, uint32_t edge) {
    const struct look *look = finder->any_cut_out ? look_of_face(finder->sight, edge / 3) : NULL;
    if (!look || !look_is_cut_out(look))
        return false;
    int solid = 0;
    for (int sample = 0; sample < 4; sample++) {
        float weights[3] = {0.01f, 0.01f, 0.01f}, along = 0.1f + 0.26f * sample;
        weights[edge % 3] = along;
        weights[(edge + 1) % 3] = 0.99f - along;
        solid += face_is_solid_at(finder->sight, look, edge / 3,
                                  (struct vec3){weights[0], weights[1], weights[2]});
    }
    return solid < 3;
}

/* A scan's true edges are noise, so it stays smooth for longer. */
static bool region_is_smooth(const struct finder *finder, uint32_t region) {
    const struct region *facts = &finder->mesh->region_facts[region];
    return facts->bulge < finder->finest * (facts->noisy ? 3 : 1);
}

static bool is_smooth(const struct finder *finder, uint32_t vertex) {
    return region_is_smooth(finder, finder->mesh->regions[vertex]);
}

static uint8_t organic_trait(const struct finder *finder, uint32_t face) {
    return finder->mesh->face_flags[face] & FACE_ORGANIC ? TRAIT_ORGANIC : 0;
}

static bool turns_away_along(const struct finder *finder, uint32_t edge) {
    const struct seen_vertex *seen = finder->sight->vertices;
    const uint32_t *indices = finder->mesh->indices;
    return (seen[indices[edge]].turn > 0) != (seen[indices[next_half_edge(edge)]].turn > 0);
}

static float clearance_at(const struct finder *finder, uint32_t vertex, struct vec3 at) {
    const struct camera *camera = finder->sight->camera;
    const struct region *facts = &finder->mesh->region_facts[finder->mesh->regions[vertex]];
    return PROBE_CLEARANCE * row_times(camera->rows[3], at) / camera->scale +
           facts->bulge * (facts->noisy ? 3 : 1);
}

/*
 * Where n·v is zero along an edge, raised from the chord onto the curve that the end normals
 * suggest. The ends are taken in one order, so the faces on both sides get the same bits.
 */
static struct anchor crossing_on(const struct finder *finder, uint32_t edge, float side,
                                 float *share) {
    const struct mesh *mesh = finder->mesh;
    uint32_t a = mesh->indices[edge], b = mesh->indices[next_half_edge(edge)];
    bool swapped = finder->sight->vertices[a].turn <= 0;
    uint32_t front = swapped ? b : a, back = swapped ? a : b;
    float turn = finder->sight->vertices[front].turn,
          t = turn / (turn - finder->sight->vertices[back].turn);
    struct vec3 from = mesh->positions[front], to = mesh->positions[back], along = sub3(to, from);
    struct vec3 from_normal = mesh->contour_normals[front], to_normal = mesh->contour_normals[back];
    struct vec3 normal = unit3(mix3(from_normal, to_normal, t));
    /* Never so far that paper would show between the line and the shading. */
    float lift =
        lesser(t * (1 - t) * dot3(along, sub3(to_normal, from_normal)) / 2, finder->finest);
    struct vec3 at = add_scaled3(mix3(from, to, t), normal, lift);
    normal = scale3(normal, side);
    float proud = greater(0, greater(dot3(sub3(from, at), normal), dot3(sub3(to, at), normal)));
    *share = swapped ? 1 - t : t;
    return (struct anchor){at, add_scaled3(at, normal, proud + clearance_at(finder, front, at))};
}

/* From 1 where the surface turns away along the line of sight, as a solid's outside does, to −1
 * where it turns back. */
static float outwardness(const struct finder *finder, uint32_t face) {
    const struct mesh *mesh = finder->mesh;
    const uint32_t *at = &mesh->indices[3 * face];
    struct vec3 gradient = {0};
    for (int i = 0; i < 3; i++)
        gradient = add_scaled3(
            gradient, sub3(mesh->positions[at[(i + 2) % 3]], mesh->positions[at[(i + 1) % 3]]),
            finder->sight->vertices[at[i]].turn);
    return dot3(unit3(cross3(mesh->planes[face].normal, gradient)),
                camera_toward_eye(finder->sight->camera, mesh->positions[at[0]]));
}

/*
 * Which side of the surface a contour is tested on. An inward fold shows on a sheet that is seen
 * from behind. On a solid it is inside: slight ones are kept, as they hold the outline together.
 */
static float free_side(const struct finder *finder, uint32_t face) {
    float outward = outwardness(finder, face);
    if (outward >= 0)
        return 1;
    return sight_is_exposed(finder->sight, face) ||
                   (outward < -0.25f && organic_trait(finder, face))
               ? -1
               : 1;
}

static void add_contour(struct finder *finder, uint32_t face) {
    if (!is_smooth(finder, finder->mesh->indices[3 * face]) || is_cut_away(finder, 3 * face))
        return;
    const struct mesh *mesh = finder->mesh;
    bool noisy = mesh->region_facts[mesh->regions[mesh->indices[3 * face]]].noisy;
    float side = free_side(finder, face), share;
    uint32_t skipped = !turns_away_along(finder, 3 * face)       ? 0
                       : !turns_away_along(finder, 3 * face + 1) ? 1
                                                                 : 2;
    add_segment(finder, crossing_on(finder, 3 * face + (skipped + 1) % 3, side, &share),
                crossing_on(finder, 3 * face + (skipped + 2) % 3, side, &share), LINE_SILHOUETTE,
                TRAIT_INKED | TRAIT_CURVED | organic_trait(finder, face) |
                    (noisy ? TRAIT_NOISY : 0));
}

/* Lists what a branch-free pass finds, so that the common face costs no misprediction. */
static void find_contours(struct finder *finder) {
    const struct mesh *mesh = finder->mesh;
    uint8_t *fronts = task_alloc(finder->task, mesh->vertex_count, 1);
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        fronts[vertex] = finder->sight->vertices[vertex].turn > 0;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const uint32_t *at = &mesh->indices[3 * face];
        if ((unsigned)(fronts[at[0]] + fronts[at[1]] + fronts[at[2]] - 1) < 2)
            add_contour(finder, face);
    }
    pool_free(fronts);
}

static bool faces_eye(const struct finder *finder, uint32_t edge) {
    return finder->sight->facings[edge / 3] == FACING_FRONT;
}

/* Whether the faces on an edge lie on one side of it in the picture. */
static bool is_outline(const struct finder *finder, uint32_t edge) {
    const struct mesh *mesh = finder->mesh;
    uint32_t twin = mesh->twins[edge];
    if (twin == NO_INDEX)
        return false;
    bool wound_alike = mesh->points[mesh->indices[edge]] != mesh->points[mesh->indices[twin]];
    return (faces_eye(finder, edge) != faces_eye(finder, twin)) == wound_alike;
}

/*
 * Moves the probe of an outline edge, if one was just added, a hair's breadth off its face. Next to
 * a facet that is all but edge-on, it would otherwise tie with the facet before and be hidden.
 */
static void clear_outline(struct finder *finder, uint32_t edge, size_t count_before) {
    if (finder->segments.count == count_before)
        return;
    struct segment *segment = &finder->segments.items[count_before];
    struct vec2 along = unit2(sub2(segment->ends[1], segment->ends[0]));
    float distance =
        (faces_eye(finder, edge) ? 0.6f : -0.6f) * visibility_margin(finder->sight->camera);
    for (int i = 0; i < 2; i++)
        segment->probes[i] =
            add_scaled3(segment->probes[i], (struct vec3){-along.y, along.x, 0}, distance);
}

static void add_facet_outline(struct finder *finder, uint32_t edge) {
    const struct mesh *mesh = finder->mesh;
    uint8_t traits = finder->traits[LINE_SILHOUETTE];
    if (is_smooth(finder, mesh->indices[edge]))
        traits &= ~TRAIT_INKED;
    if (!traits || (mesh->edge_flags[edge] & EDGE_CREASE) || !is_outline(finder, edge) ||
        is_cut_away(finder, edge))
        return;
    /* A valley between a front and a back face is behind the back one. */
    if (finder->ink->hidden == HIDDEN_NONE && !mesh_is_convex_at(mesh, edge) &&
        !sight_is_exposed(finder->sight, edge / 3))
        return;
    size_t count = finder->segments.count;
    add_line(finder, line_of_edge(mesh, edge), LINE_SILHOUETTE,
             traits | TRAIT_CURVED | organic_trait(finder, edge / 3));
    clear_outline(finder, edge, count);
}

static void find_facet_outlines(struct finder *finder) {
    const struct mesh *mesh = finder->mesh;
    bool any_faceted = finder->traits[LINE_SILHOUETTE] & TRAIT_BARE;
    for (uint32_t region = 0; region < mesh->region_count; region++)
        any_faceted |= !region_is_smooth(finder, region);
    const struct face_list *fronts = &finder->sight->sides[0];
    for (uint32_t i = 0; any_faceted && i < fronts->starts[mesh->group_count]; i++) {
        uint32_t first = 3 * fronts->faces[i];
        for (uint32_t edge = first; faces_eye(finder, first) && edge < first + 3; edge++)
            if (mesh->twins[edge] != NO_INDEX && !faces_eye(finder, mesh->twins[edge]))
                add_facet_outline(finder, edge);
    }
}

/* Gives an edge the first of its kinds that is drawn. */
static void add_feature_piece(struct finder *finder, uint32_t edge, bool outline,
                              struct anchor start, struct anchor end) {
    uint8_t flags = finder->mesh->edge_flags[edge];
    const bool is[LINE_KIND_COUNT] = {
        [LINE_SILHOUETTE] = outline && (flags & EDGE_CREASE),
        [LINE_CREASE] = flags & EDGE_CREASE,
        [LINE_BOUNDARY] = flags & EDGE_BOUNDARY,
        [LINE_MATERIAL] = flags & EDGE_MATERIAL,
    };
    int kind = 0;
    while (kind < LINE_KIND_COUNT && !(is[kind] && (finder->traits[kind] & TRAIT_INKED)))
        kind++;
    if (kind < LINE_KIND_COUNT)
        add_segment(finder, start, end, kind,
                    finder->traits[kind] | organic_trait(finder, edge / 3));
    else if (finder->ink->finds_bare_edges)
        add_segment(finder, start, end, LINE_CREASE, TRAIT_BARE);
}

/* As a smooth face beside an edge is seen at one of the edge's ends. */
static bool seems_to_face_eye(const struct finder *finder, uint32_t edge, uint32_t corner) {
    uint32_t vertex = finder->mesh->indices[corner];
    return is_smooth(finder, vertex) ? finder->sight->vertices[vertex].turn > 0
                                     : faces_eye(finder, edge);
}

/* A rim must reach the smooth silhouette that ends on it, though the last facet hides part of the
 * way. */
static void add_feature_to_contour(struct finder *finder, uint32_t edge) {
    const struct mesh *mesh = finder->mesh;
    float share;
    struct anchor crossing = crossing_on(finder, edge, 1, &share);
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
            finder, edge, here != there, (struct anchor){at, raised ? add3(at, lift) : at},
            raised ? crossing
                   : (struct anchor){crossing.at, mix3(line_of_edge(mesh, edge).ends[0],
                                                       line_of_edge(mesh, edge).ends[1], share)});
    }
}

static void add_feature(struct finder *finder, uint32_t edge) {
    struct line3 line = line_of_edge(finder->mesh, edge);
    bool outline = is_outline(finder, edge);
    size_t count = finder->segments.count;
    add_feature_piece(finder, edge, outline, (struct anchor){line.ends[0], line.ends[0]},
                      (struct anchor){line.ends[1], line.ends[1]});
    if (outline && mesh_is_convex_at(finder->mesh, edge))
        clear_outline(finder, edge, count);
}

static bool meets_contour(const struct finder *finder, uint32_t edge) {
    return edge != NO_INDEX && turns_away_along(finder, edge) &&
           is_smooth(finder, finder->mesh->indices[edge]);
}

static void find_features(struct finder *finder) {
    const struct mesh *mesh = finder->mesh;
    const struct sight *sight = finder->sight;
    bool contours = finder->traits[LINE_SILHOUETTE] == TRAIT_INKED;
    for (uint32_t i = 0; i < mesh->feature_count; i++) {
        uint32_t edge = mesh->features[i], twin = mesh->twins[edge];
        bool behind = twin != NO_INDEX && sight->facings[edge / 3] == FACING_BACK &&
                      sight->facings[twin / 3] == FACING_BACK;
        uint32_t crossed = !contours                     ? NO_INDEX
                           : meets_contour(finder, edge) ? edge
                           : meets_contour(finder, twin) ? twin
                                                         : NO_INDEX;
        task_spend(finder->task, 20);
        if (behind && crossed == NO_INDEX && finder->ink->hidden == HIDDEN_NONE &&
            !sight_is_exposed(sight, edge / 3))
            continue;
        if (is_cut_away(finder, edge) && (twin == NO_INDEX || is_cut_away(finder, twin)))
            continue;
        if (crossed != NO_INDEX && (mesh->edge_flags[edge] & (EDGE_CREASE | EDGE_BOUNDARY)))
            add_feature_to_contour(finder, crossed);
        else
            add_feature(finder, edge);
    }
}

/* Under flat shading every edge between two tones is a border. */
static void find_facet_borders(struct finder *finder, const struct face_list *list,
                               uint32_t group) {
    const struct mesh *mesh = finder->mesh;
    const float cos_2_degrees = 0.9994f;
    for (uint32_t i = list->starts[group]; i < list->starts[group + 1]; i++)
        for (uint32_t edge = 3 * list->faces[i]; edge < 3 * list->faces[i] + 3; edge++) {
            uint32_t twin = mesh->twins[edge];
            if (twin == NO_INDEX || twin < edge || mesh->edge_flags[edge])
                continue;
            struct vec3 along = sub3(seen_at(finder->sight, mesh->indices[edge]),
                                     seen_at(finder->sight, mesh->indices[twin]));
            float length_squared = along.x * along.x + along.y * along.y;
            float bend = dot3(mesh->planes[edge / 3].normal, mesh->planes[twin / 3].normal);
            /* The slighter the bend, the longer the edge must be for its steps to show. */
            if (!(length_squared * (1 - bend) < LONG_FACET_EDGE * LONG_FACET_EDGE * 0.06f) &&
                bend < cos_2_degrees)
                add_line(finder, line_of_edge(mesh, edge), LINE_CREASE, TRAIT_BARE);
        }
}

static void add_lines(struct finder *finder, const struct line3 *lines, size_t count,
                      enum line_kind kind, uint8_t traits) {
    for (size_t i = 0; traits && i < count; i++) {
        add_line(finder, lines[i], kind, traits);
        task_spend(finder->task, 20);
    }
}

static void add_intersections(struct finder *finder, const struct intersections *found) {
    uint8_t traits = finder->traits[LINE_INTERSECTION];
    add_lines(finder, found->lines, found->first_fold, LINE_INTERSECTION, traits);
    add_lines(finder, found->lines + found->first_fold, found->count - found->first_fold,
              LINE_INTERSECTION, traits | TRAIT_ORGANIC);
}

segment_list segments_find(struct task *task, const struct sight *sight,
                           const struct intersections *intersections, const struct ink *ink) {
    const struct mesh *mesh = sight->mesh;
    struct finder finder = {task, sight, mesh, ink, .band = ink->band};
    /* The facets must stay under the stroke, or the shading would show past it. */
    finder.finest = greater(0.3f, 0.25f * ink->pens[LINE_SILHOUETTE].width) / sight->camera->scale;
    for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
        finder.traits[kind] = (ink->pens[kind].enabled ? TRAIT_INKED : 0) |
                              (ink->finds_bare_edges && !ink_covers(ink, kind) ? TRAIT_BARE : 0);
    for (uint32_t group = 0; group < mesh->group_count; group++) {
        finder.any_cut_out |= look_is_cut_out(sight->looks[group]);
        for (int side = 0;
             side < 2 && ink->finds_bare_edges && sight->looks[group]->shading == SHADING_FLAT;
             side++)
            find_facet_borders(&finder, &sight->sides[side], group);
    }
    if (finder.traits[LINE_SILHOUETTE] & TRAIT_INKED)
        find_contours(&finder);
    find_facet_outlines(&finder);
    find_features(&finder);
    add_lines(&finder, mesh->marked, mesh->marked_count, LINE_MARKED,
              finder.traits[LINE_MARKED] & TRAIT_INKED);
    if (intersections && finder.traits[LINE_INTERSECTION])
        add_intersections(&finder, intersections);
    return finder.segments;
}
