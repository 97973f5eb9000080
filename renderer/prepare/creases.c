/*
 * Decides which edges are creases. With no angle given, each shell gets its own: a machined part's
 * sharp edges close up into loops, while those of a scan or a low-poly figure trail off everywhere.
 */
#include "renderer/prepare/builder.h"

struct shell_stats {
    uint32_t creases, loose_ends;
    double area, flat_area;
};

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

static void mark_sharp_edges(struct mesh_builder *builder, struct shell_stats *all_stats) {
    struct mesh *mesh = &builder->mesh;
    double angle = builder->scene->crease_angle;
    bool automatic = isnan(angle);
    /* The allowance keeps rounding from making a crease of an edge at exactly the angle. */
    float limit = cosine_of(automatic ? PREPARE.machined_angle : angle + 0.01) - 1e-6f;
    float exact_limit = automatic ? cosine_of(PREPARE.exact_angle) : limit,
          organic_limit = cosine_of(PREPARE.organic_angle);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (mesh->twins[edge] == NO_INDEX || mesh->twins[edge] < edge)
            continue;
        float cosine = dihedral_cosine(mesh, edge);
        cosine = is_one_sided_join(builder, edge) ? -cosine : cosine;
        bool crease = cosine < limit;
        if (face_is_exact(builder, edge / 3)) {
            float given = given_normal_cosine(builder, edge);
            crease = isnan(given) ? crease : given < exact_limit;
        } else if (crease && automatic && cosine > organic_limit) {
            crease = !is_smoothed_by_author(builder, edge);
        }
        struct shell_stats *stats = &all_stats[builder->face_shells[edge / 3]];
        float area = builder->areas[edge / 3] + builder->areas[mesh->twins[edge] / 3];
        stats->area += area;
        stats->flat_area += cosine > PREPARE.coplanar_cosine ? area : 0;
        stats->creases += crease;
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

static enum shell_class class_of(const struct shell_stats *stats, uint32_t face_count) {
    bool fine = face_count >= PREPARE.fewest_faces_filtered;
    if (!(stats->flat_area < PREPARE.curved_flat_share * stats->area))
        return SHELL_MACHINED;
    if (stats->loose_ends >= PREPARE.fewest_loose_ends &&
        stats->loose_ends > PREPARE.loose_ends_per_crease * stats->creases)
        return fine ? SHELL_SCAN : SHELL_ORGANIC;
    return fine && stats->creases == 0 ? SHELL_SMOOTH : SHELL_MACHINED;
}

static void classify_shells(struct mesh_builder *builder, struct shell_stats *all_stats,
                            const uint8_t *lines) {
    for (uint32_t edge = 0; edge < 3 * builder->mesh.face_count; edge++)
        if (builder->mesh.edge_flags[edge] && lines[builder->ends[edge]] == 1 &&
            !face_item(builder, edge / 3)->model->exact_normals)
            all_stats[builder->face_shells[edge / 3]].loose_ends++;
    for (uint32_t i = 0; i < builder->mesh.shell_count; i++) {
        struct shell *shell = &builder->mesh.shells[i];
        shell->class = class_of(&all_stats[i], shell->face_count);
        shell->dense = shell->face_count >= PREPARE.fewest_faces_dense;
        /* A modelled figure often has a small fold pulled inside out, and is cheap to draw whole.
         */
        shell->two_sided |= shell_has_stray_creases(shell) && !shell->dense;
    }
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
        if (!mesh->edge_flags[edge] || face_is_exact(builder, edge / 3))
            continue;
        if (shell_has_stray_creases(face_shell(builder, edge / 3)))
            set_crease(mesh, edge,
                       dihedral_cosine(mesh, edge) <
                           (is_smoothed_by_author(builder, edge) ? folded_limit : organic_limit));
        else
            follow_fading_crease(builder, edge, lines);
    }
}

void find_creases(struct mesh_builder *builder) {
    struct shell_stats *all_stats =
        task_zeroed(builder->task, builder->mesh.shell_count, sizeof *all_stats);
    builder->mesh.edge_flags = task_zeroed(builder->task, builder->mesh.face_count, 3);
    mark_sharp_edges(builder, all_stats);
    uint8_t *lines = count_lines_at_points(builder);
    classify_shells(builder, all_stats, lines);
    if (isnan(builder->scene->crease_angle))
        refine_by_shell(builder, lines);
    pool_free(lines);
    pool_free(all_stats);
}
