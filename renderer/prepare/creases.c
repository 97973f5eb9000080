/*
 * Decides which edges are creases. With no angle given, each piece gets its own: a machined part's
 * sharp edges close up into loops, while those of a scan or a low-poly figure trail off everywhere.
 */
#include "renderer/prepare/surface.h"

static const double MACHINED_ANGLE = 32; /* a 12-sided cylinder is round, a chamfer is not */
static const double ORGANIC_ANGLE = 72;
static const double FOLDED_ANGLE =
    110;                               /* on a figure, a crease even where its author smoothed it */
static const double FADING_ANGLE = 10; /* a crease is followed until it is this flat */
static const double EXACT_ANGLE = 20;  /* exact normals have no faceting to allow for */
static const float LOOSE_ENDS_OF_ORGANIC = 0.1f; /* for each sharp edge */
enum { FEWEST_FACES_OF_SCAN = 4000, FEWEST_LOOSE_ENDS = 5 };

struct census {
    uint32_t creases, loose_ends;
    double area, flat_area;
};

static float cosine_of(double degrees) {
    return (float)cos(RADIANS(degrees));
}

/* The cosine of the angle between the model's own normals across an edge; NAN if it has none. */
static float given_bend(const struct surface *surface, uint32_t edge) {
    if (!surface->normals)
        return NAN;
    uint32_t twin = surface->mesh.twins[edge];
    uint32_t here[2] = {edge, next_half_edge(edge)}, there[2] = {next_half_edge(twin), twin};
    float least = 1, most = -1;
    for (int end = 0; end < 2; end++) {
        struct vec3 a = surface_given_normal(surface, here[end]),
                    b = surface_given_normal(surface, there[end]);
        if (dot3(a, a) * dot3(b, b) == 0)
            return NAN;
        least = lesser(least, dot3(a, b));
        most = greater(most, dot3(a, b));
    }
    /* At the tip of a cone the normals differ from face to face, yet the sides are smooth. */
    return most > 0.9999f ? most : least;
}

static bool is_smoothed_by_author(const struct surface *surface, uint32_t edge) {
    return given_bend(surface, edge) > 0.995f;
}

static float facet_bend(const struct mesh *mesh, uint32_t edge) {
    uint32_t twin = mesh->twins[edge];
    return dot3(mesh->planes[edge / 3].normal, mesh->planes[twin / 3].normal);
}

static bool is_one_sided_join(const struct surface *surface, uint32_t edge) {
    return surface->ends[edge] == surface->ends[surface->mesh.twins[edge]];
}

static void set_crease(struct mesh *mesh, uint32_t edge, bool crease) {
    mesh->edge_flags[edge] = mesh->edge_flags[mesh->twins[edge]] = crease ? EDGE_CREASE : 0;
}

static void mark_sharp_edges(struct surface *surface, struct census *censuses) {
    struct mesh *mesh = &surface->mesh;
    double angle = surface->scene->crease_angle;
    bool automatic = isnan(angle);
    /* The allowance keeps rounding from making a crease of an edge at exactly the angle. */
    float limit = cosine_of(automatic ? MACHINED_ANGLE : angle + 0.01) - 1e-6f;
    float exact_limit = automatic ? cosine_of(EXACT_ANGLE) : limit,
          organic_limit = cosine_of(ORGANIC_ANGLE);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (mesh->twins[edge] == NO_INDEX || mesh->twins[edge] < edge)
            continue;
        float bend = facet_bend(mesh, edge);
        bend = is_one_sided_join(surface, edge) ? -bend : bend;
        bool crease = bend < limit;
        if (surface_is_exact(surface, edge / 3)) {
            float given = given_bend(surface, edge);
            crease = isnan(given) ? crease : given < exact_limit;
        } else if (crease && automatic && bend > organic_limit) {
            crease = !is_smoothed_by_author(surface, edge);
        }
        struct census *census = &censuses[surface->face_shells[edge / 3]];
        float area = surface->areas[edge / 3] + surface->areas[mesh->twins[edge] / 3];
        census->area += area;
        census->flat_area += bend > 0.9999998f ? area : 0;
        census->creases += crease;
        if (crease)
            set_crease(mesh, edge, true);
    }
}

/* For each point, how many creases and open edges meet there, counted up to 2. */
static uint8_t *count_lines_at_points(struct surface *surface) {
    const struct mesh *mesh = &surface->mesh;
    uint8_t *counts = task_zeroed(surface->task, mesh->point_count, 1);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint8_t *count = &counts[surface->ends[edge]];
        if (mesh->twins[edge] == NO_INDEX)
            *count = 2;
        else if (mesh->edge_flags[edge] && *count < 2)
            ++*count;
    }
    return counts;
}

static void classify_shells(struct surface *surface, struct census *censuses,
                            const uint8_t *lines) {
    for (uint32_t edge = 0; edge < 3 * surface->mesh.face_count; edge++)
        if (surface->mesh.edge_flags[edge] && lines[surface->ends[edge]] == 1 &&
            !surface_item(surface, edge / 3)->model->exact_normals)
            censuses[surface->face_shells[edge / 3]].loose_ends++;
    for (uint32_t i = 0; i < surface->shell_count; i++) {
        const struct census *census = &censuses[i];
        struct shell *shell = &surface->shells[i];
        bool curved = census->flat_area < 0.25 * census->area;
        shell->organic = curved && census->loose_ends >= FEWEST_LOOSE_ENDS &&
                         census->loose_ends > LOOSE_ENDS_OF_ORGANIC * census->creases;
        /* A modelled figure often has a small fold pulled inside out, and is cheap to draw whole.
         */
        shell->two_sided |= shell->organic && shell->face_count < FEWEST_FACES_OF_DENSE_SCAN;
        shell->scan = curved && shell->face_count >= FEWEST_FACES_OF_SCAN &&
                      (shell->organic || census->creases == 0);
    }
}

static struct vec3 direction_of(const struct surface *surface, uint32_t edge) {
    return unit3(sub3(surface_point(surface, next_half_edge(edge)), surface_point(surface, edge)));
}

/* The sharpest edge that carries straight on from the end of `edge`, or NO_INDEX. */
static uint32_t continuation_of(const struct surface *surface, uint32_t edge) {
    const struct mesh *mesh = &surface->mesh;
    struct vec3 heading = direction_of(surface, edge);
    uint32_t best = NO_INDEX, spoke = next_half_edge(edge);
    float sharpest = cosine_of(FADING_ANGLE);
    for (int turn = 0; turn < 64 && mesh->twins[spoke] != NO_INDEX && !mesh->edge_flags[spoke];
         turn++) {
        if (facet_bend(mesh, spoke) < sharpest &&
            dot3(direction_of(surface, spoke), heading) > 0.9f) {
            sharpest = facet_bend(mesh, spoke);
            best = spoke;
        }
        spoke = next_half_edge(mesh->twins[spoke]);
    }
    return best;
}

static void follow_fading_crease(struct surface *surface, uint32_t edge, uint8_t *lines) {
    while (lines[surface->ends[next_half_edge(edge)]] == 1) {
        edge = continuation_of(surface, edge);
        if (edge == NO_INDEX || is_smoothed_by_author(surface, edge))
            return;
        set_crease(&surface->mesh, edge, true);
        lines[surface->ends[edge]]++;
        lines[surface->ends[next_half_edge(edge)]]++;
    }
}

static void refine_by_shell(struct surface *surface, uint8_t *lines) {
    struct mesh *mesh = &surface->mesh;
    float organic_limit = cosine_of(ORGANIC_ANGLE), folded_limit = cosine_of(FOLDED_ANGLE);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        if (!mesh->edge_flags[edge] || surface_is_exact(surface, edge / 3))
            continue;
        if (surface->shells[surface->face_shells[edge / 3]].organic)
            set_crease(mesh, edge,
                       facet_bend(mesh, edge) <
                           (is_smoothed_by_author(surface, edge) ? folded_limit : organic_limit));
        else
            follow_fading_crease(surface, edge, lines);
    }
}

void surface_find_creases(struct surface *surface) {
    struct census *censuses = task_zeroed(surface->task, surface->shell_count, sizeof *censuses);
    surface->mesh.edge_flags = task_zeroed(surface->task, surface->mesh.face_count, 3);
    mark_sharp_edges(surface, censuses);
    uint8_t *lines = count_lines_at_points(surface);
    classify_shells(surface, censuses, lines);
    if (isnan(surface->scene->crease_angle))
        refine_by_shell(surface, lines);
    pool_free(lines);
    pool_free(censuses);
}
