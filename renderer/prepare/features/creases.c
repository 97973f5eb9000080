/*
 * Decides which edges are creases. With no angle given, each shell gets its own: a machined part's
 * sharp edges close up into loops, while those of a scan or a low-poly figure trail off everywhere.
 */
#include "renderer/base/sets.h"
#include "renderer/mesh/section_walk.h"
#include "renderer/prepare/features/features.h"

static float cosine_of(double degrees) {
    return (float)cos(RADIANS(degrees));
}

/* The cosine of the angle between the model's own normals across an edge; NAN if it has none. */
static float given_normal_cosine(const struct mesh_builder *builder, uint32_t edge) {
    if (!builder->normals)
        return NAN;
    uint32_t twin = builder->mesh.twins[edge];
    uint32_t here[2] = {edge, next_half_edge(edge)}, there[2] = {next_half_edge(twin), twin};
    float least = 1, most = -1;
    for (int end = 0; end < 2; end++) {
        struct vec3 a = given_normal(builder, here[end]), b = given_normal(builder, there[end]);
        if (dot3(a, a) * dot3(b, b) == 0)
            return NAN;
        least = lesser(least, dot3(a, b));
        most = greater(most, dot3(a, b));
    }
    /* At the tip of a cone the normals differ from face to face, yet the sides are smooth. */
    return most > PREPARE.cone_tip_cosine ? most : least;
}

static bool is_smoothed_by_author(const struct mesh_builder *builder, uint32_t edge) {
    return given_normal_cosine(builder, edge) > PREPARE.smoothed_cosine;
}

static float dihedral_cosine(const struct mesh *mesh, uint32_t edge) {
    uint32_t twin = mesh->twins[edge];
    return dot3(mesh->planes[edge / 3].normal, mesh->planes[twin / 3].normal);
}

static bool is_one_sided_join(const struct mesh_builder *builder, uint32_t edge) {
    return builder->ends[edge] == builder->ends[builder->mesh.twins[edge]];
}

static void set_crease(struct mesh *mesh, uint32_t edge, bool crease) {
    mesh->edge_flags[edge] = mesh->edge_flags[mesh->twins[edge]] = crease ? EDGE_CREASE : 0;
}

static void mark_sharp_edges(struct mesh_builder *builder) {
    struct mesh *mesh = &builder->mesh;
    double angle = builder->crease_angle;
    bool automatic = isnan(angle);
    /* The allowance keeps rounding from making a crease of an edge at exactly the angle. */
    float limit = cosine_of(automatic ? PREPARE.machined_angle : angle + 0.01) - 1e-6f;
    float exact_limit = automatic ? cosine_of(PREPARE.exact_angle) : limit,
          organic_limit = cosine_of(PREPARE.organic_angle),
          brep_limit = cosine_of(PREPARE.brep_angle);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (mesh->twins[edge] == NO_INDEX || mesh->twins[edge] < edge)
            continue;
        float cosine = dihedral_cosine(mesh, edge);
        cosine = is_one_sided_join(builder, edge) ? -cosine : cosine;
        bool crease = cosine < limit;
        if (has_exact_normals(builder)) {
            float given = given_normal_cosine(builder, edge);
            crease = isnan(given) ? crease
                                  : given < (automatic && edge_joins_brep_faces(builder, edge)
                                                 ? brep_limit
                                                 : exact_limit);
        } else if (crease && automatic && cosine > organic_limit) {
            crease = !is_smoothed_by_author(builder, edge);
        }
        if (crease)
            set_crease(mesh, edge, true);
    }
}

/* For each point, how many creases and open edges meet there, counted up to 2. */
static uint8_t *count_lines_at_points(struct mesh_builder *builder) {
    const struct mesh *mesh = &builder->mesh;
    uint8_t *counts = task_zeroed(builder->task, mesh->point_count, 1);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint8_t *count = &counts[builder->ends[edge]];
        if (mesh->twins[edge] == NO_INDEX)
            *count = 2;
        else if (mesh->edge_flags[edge] && *count < 2)
            ++*count;
    }
    return counts;
}

static struct vec3 direction_of(const struct mesh_builder *builder, uint32_t edge) {
    return unit3(
        sub3(corner_position(builder, next_half_edge(edge)), corner_position(builder, edge)));
}

/* The sharpest edge that carries straight on from the end of `edge`, or NO_INDEX. */
static uint32_t continuation_of(const struct mesh_builder *builder, uint32_t edge) {
    const struct mesh *mesh = &builder->mesh;
    struct vec3 heading = direction_of(builder, edge);
    uint32_t best = NO_INDEX, spoke = next_half_edge(edge);
    float sharpest = cosine_of(PREPARE.fading_angle);
    for (int step = 0;
         step < PREPARE.most_spokes && mesh->twins[spoke] != NO_INDEX && !mesh->edge_flags[spoke];
         step++) {
        if (dihedral_cosine(mesh, spoke) < sharpest &&
            dot3(direction_of(builder, spoke), heading) > PREPARE.straight_on_cosine) {
            sharpest = dihedral_cosine(mesh, spoke);
            best = spoke;
        }
        spoke = next_half_edge(mesh->twins[spoke]);
    }
    return best;
}

static void follow_fading_crease(struct mesh_builder *builder, uint32_t edge, uint8_t *lines) {
    while (lines[builder->ends[next_half_edge(edge)]] == 1) {
        edge = continuation_of(builder, edge);
        if (edge == NO_INDEX || is_smoothed_by_author(builder, edge))
            return;
        set_crease(&builder->mesh, edge, true);
        lines[builder->ends[edge]]++;
        lines[builder->ends[next_half_edge(edge)]]++;
    }
}

static void refine_by_shell(struct mesh_builder *builder, uint8_t *lines) {
    struct mesh *mesh = &builder->mesh;
    float organic_limit = cosine_of(PREPARE.organic_angle),
          folded_limit = cosine_of(PREPARE.folded_angle);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (!mesh->edge_flags[edge] || has_exact_normals(builder))
            continue;
        if (face_shell(builder, edge / 3)->class != SURFACE_MACHINED)
            set_crease(mesh, edge,
                       dihedral_cosine(mesh, edge) <
                           (is_smoothed_by_author(builder, edge) ? folded_limit : organic_limit));
        else
            follow_fading_crease(builder, edge, lines);
    }
}

/* A true shoulder goes right round, or from line to line. What stops short is a flaw of the mesh.
 */
static void keep_connected_shoulders(struct mesh_builder *builder, const uint32_t *edges,
                                     size_t count) {
    if (count == 0)
        return;
    for (size_t i = 0; i < count; i++)
        set_crease(&builder->mesh, edges[i], true);
    uint8_t *lines = count_lines_at_points(builder);
    uint32_t *runs = sets_create(builder->task, builder->mesh.point_count);
    bool *loose = task_zeroed(builder->task, builder->mesh.point_count, sizeof *loose);
    for (size_t i = 0; i < count; i++)
        sets_join(runs, builder->ends[edges[i]], builder->ends[next_half_edge(edges[i])]);
    for (size_t i = 0; i < count; i++) {
        uint32_t start = builder->ends[edges[i]], end = builder->ends[next_half_edge(edges[i])];
        loose[sets_find(runs, start)] |= lines[start] == 1 || lines[end] == 1;
    }
    for (size_t i = 0; i < count; i++)
        set_crease(&builder->mesh, edges[i], !loose[sets_find(runs, builder->ends[edges[i]])]);
    pool_free(lines);
    pool_free(runs);
    pool_free(loose);
}

/* Whether the surface beyond this edge runs flat, curves finely or bends back, and has no like
 * edge. */
static bool stands_alone(const struct mesh_builder *builder, uint32_t edge, float bend) {
    struct section_walk walk = section_walk_across(builder_surface(builder), edge);
    float sum = 0;
    while (fabsf(sum) < 1 && walk.steps < PREPARE.most_spokes && section_walk_step(&walk)) {
        if (walk.bend / bend > PREPARE.shoulder_neighbour_share)
            return false;
        sum += walk.bend / bend * 2;
    }
    return true;
}

/*
 * A shoulder is a crease below the machined angle. It differs from the edge of a facet, which may
 * be as sharp, in that no like edge follows it on either side.
 */
static void mark_shoulders(struct mesh_builder *builder) {
    struct mesh *mesh = &builder->mesh;
    float limit = cosine_of(PREPARE.shoulder_angle);
    LIST(uint32_t) shoulders = {0};
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint32_t twin = mesh->twins[edge];
        if (twin == NO_INDEX || twin < edge || mesh->edge_flags[edge] ||
            dihedral_cosine(mesh, edge) > limit ||
            face_shell(builder, edge / 3)->class != SURFACE_MACHINED ||
            has_exact_normals(builder) || is_smoothed_by_author(builder, edge))
            continue;
        float bend = dihedral_angle(builder_surface(builder), edge);
        if (stands_alone(builder, edge, bend) && stands_alone(builder, twin, bend))
            LIST_ADD(builder->task, shoulders, edge);
        task_spend(builder->task, 100);
    }
    keep_connected_shoulders(builder, shoulders.items, shoulders.count);
    pool_free(shoulders.items);
}

void find_creases(struct mesh_builder *builder) {
    builder->mesh.edge_flags = task_zeroed(builder->task, builder->mesh.face_count, 3);
    mark_sharp_edges(builder);
    uint8_t *lines = count_lines_at_points(builder);
    classify_shells(builder, lines);
    if (isnan(builder->crease_angle)) {
        refine_by_shell(builder, lines);
        mark_shoulders(builder);
    }
    for (uint32_t edge = 0; builder->plane_count && edge < 3 * builder->mesh.face_count; edge++)
        if (builder->mesh.twins[edge] < edge && edge_borders_cap(builder, edge))
            set_crease(&builder->mesh, edge, true);
    pool_free(lines);
}
