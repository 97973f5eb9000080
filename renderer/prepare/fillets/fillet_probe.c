/*
 * A fillet is a run of bends, all one way, between two flanks that are much flatter. Walking across
 * it sums the bends, so the number and shape of its facets do not matter. A cylinder has no flanks:
 * the walk goes right round.
 */
#include "renderer/prepare/fillets/fillet_probe.h"

#include "renderer/mesh/section_walk.h"

/* An edge that a section crosses. */
struct step {
    struct vec3 at, edge;
    float length, bend;
    uint32_t face; /* beyond it */
};

/* One way along a section. It is read with several thresholds, and walked only as far as needed. */
struct path {
    struct section_walk walk;
    bool ended; /* its last step is onto a crease or a border */
    struct step *steps;
    int count;
};

struct prober prober_create(struct task *task, const struct mesh *mesh, float reference_pixel,
                            const struct principal *principals) {
    struct prober prober = {task, mesh, reference_pixel, principals,
                            .paths = task_alloc(task, 2, sizeof(struct path))};
    for (int side = 0; side < 2; side++)
        prober.paths[side].steps = task_alloc(task, FILLETS.most_steps, sizeof(struct step));
    return prober;
}

void prober_finish(struct prober *prober) {
    for (int side = 0; side < 2; side++)
        pool_free(prober->paths[side].steps);
    pool_free(prober->paths);
    pool_free(prober->faces.items);
}

static void start_section(struct prober *prober, uint32_t face, struct vec3 axis) {
    const struct mesh *mesh = prober->mesh;
    const uint32_t *at = &mesh->indices[3 * face];
    /* Near the centroid, but off it: a regular mesh has vertices in the plane through that. */
    struct vec3 start = mix3(mix3(mesh->positions[at[0]], mesh->positions[at[1]], 0.46f),
                             mesh->positions[at[2]], 0.35f);
    for (int side = 0; side < 2; side++) {
        struct path *path = &prober->paths[side];
        path->walk =
            section_walk_from(mesh_surface(mesh), face, start, scale3(axis, side ? -1 : 1));
        path->ended = false;
        path->count = 0;
    }
}

static void extend_path(struct path *path) {
    struct section_walk *walk = &path->walk;
    path->ended = !section_walk_step(walk);
    path->steps[path->count++] =
        (struct step){walk->at, walk->edge, walk->length, walk->bend, walk->face};
}

/* From a face to one side of its fillet. */
struct half_run {
    float turn, width;
    int steps; /* of its path; the last leads onto the flank */
    bool flanked, endless;
};

/*
 * The run ends where Σ bend − λ × length is greatest, λ being the most that a flank may curve. The
 * walk goes on until that score has fallen too far for another facet to mend.
 */
static struct half_run walk_to_flank(const struct prober *prober, struct path *path,
                                     float curvature, float least_flank) {
    float sign = curvature < 0 ? -1 : 1, lambda = FILLETS.flank_curvature * fabsf(curvature);
    float best = 0, sharpest = FILLETS.least_bend, turn = 0;
    struct half_run run = {0};
    int taken = 0;
    while (taken < FILLETS.most_steps && run.turn < FILLETS.most_turn) {
        if (taken == path->count)
            extend_path(path);
        bool more = !path->ended || taken + 1 < path->count;
        const struct step *step = &path->steps[taken++];
        float deficit = best - (turn - lambda * step->length), flank = step->length - run.width;
        run.flanked = more ? deficit > sharpest * FILLETS.flank_deficit && flank > least_flank
                           : deficit > sharpest * FILLETS.short_flank_deficit &&
                                 flank > FILLETS.shortest_flank * prober->reference_pixel;
        if (run.flanked || !more)
            break;
        turn += sign * step->bend;
        if (turn - lambda * step->length > best) {
            best = turn - lambda * step->length;
            sharpest = greater(sharpest, sign * step->bend);
            run = (struct half_run){turn, step->length, .steps = taken};
        }
    }
    task_spend(prober->task, 10 * taken);
    run.endless = taken >= FILLETS.most_steps;
    return run;
}

static void walk_both_ways(struct prober *prober, float curvature, float least_flank,
                           struct half_run runs[2]) {
    for (int side = 0; side < 2; side++)
        runs[side] = walk_to_flank(prober, &prober->paths[side], curvature, least_flank);
}

/* How many of its path's steps lead onto a face of the run. */
static int faces_in(const struct half_run *run) {
    return run->endless ? FILLETS.most_steps : run->steps - (run->steps > 0);
}

/* Each face round a cylinder would otherwise walk round it again. A short way round may have
 * crossed fillets, so there only the faces that curve just like the first are decided. */
static void mark_cylinder(struct prober *prober, const struct half_run runs[2], struct vec3 axis,
                          float curvature) {
    bool is_long = faces_in(&runs[0]) + faces_in(&runs[1]) >= FILLETS.long_way_round,
         endless = runs[0].endless || runs[1].endless;
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < faces_in(&runs[side]); i++) {
            uint32_t face = prober->paths[side].steps[i].face;
            const struct principal *other = &prober->principals[face];
            float cosine = fabsf(dot3(other->axis, axis)), ratio = other->curvatures[0] / curvature;
            if (is_long
                    ? cosine > FILLETS.same_fillet_cosine && (endless || fabsf(ratio) < 2)
                    : cosine > FILLETS.alike_cosine && fabsf(ratio - 1) < FILLETS.alike_curvature)
                LIST_ADD(prober->task, prober->faces, face);
        }
}

static bool is_fillet(const struct half_run runs[2]) {
    float turn = runs[0].turn + runs[1].turn;
    return runs[0].flanked && runs[1].flanked && runs[0].turn > 0 && runs[1].turn > 0 &&
           turn > FILLETS.least_turn && turn < FILLETS.most_turn;
}

static bool find_run(struct prober *prober, float curvature, bool merging,
                     struct half_run runs[2]) {
    float most =
        merging ? 1 / (FILLETS.merging_radius * prober->reference_pixel * FILLETS.flank_curvature)
                : INFINITY;
    float least_flank = merging ? FILLETS.merging_flank * prober->reference_pixel : 0,
          guess = lesser(fabsf(curvature), most);
    walk_both_ways(prober, copysignf(guess, curvature), least_flank, runs);
    float turn = runs[0].turn + runs[1].turn,
          mean = lesser(turn / (runs[0].width + runs[1].width), most);
    /* One face's curvature is a poor guess; the run's mean is a good one. */
    if (turn > 0 && turn < FILLETS.most_turn && fabsf(logf(mean / guess)) > 0.3f)
        walk_both_ways(prober, copysignf(mean, curvature), least_flank, runs);
    return is_fillet(runs);
}

static struct fillet_section section_of_runs(const struct prober *prober,
                                             const struct half_run runs[2], bool convex) {
    struct vec3 flanks[2], moment = {0}, along = {0};
    for (int side = 0; side < 2; side++) {
        const struct step *steps = prober->paths[side].steps;
        for (const struct step *step = steps; step < steps + runs[side].steps; step++) {
            moment = add_scaled3(moment, step->at, convex ? step->bend : -step->bend);
            along = add_scaled3(along, step->edge, side ? -fabsf(step->bend) : fabsf(step->bend));
        }
        flanks[side] = prober->mesh->planes[steps[runs[side].steps - 1].face].normal;
    }
    /* The plane must hold the edges' own direction, or it would drift off a long facet. */
    along = unit3(along);
    struct vec3 across = sub3(flanks[0], flanks[1]);
    across = unit3(add_scaled3(across, along, -dot3(across, along)));
    return (struct fillet_section){{flanks[0], flanks[1]},
                                   {across, dot3(across, moment) / (runs[0].turn + runs[1].turn)},
                                   runs[0].width + runs[1].width,
                                   convex};
}

/* A fillet runs parallel to both of its flanks. A slanting section at a corner also clips the tips
 * of long faces that do not. */
static bool lies_along(const struct mesh *mesh, uint32_t face,
                       const struct fillet_section *section) {
    float rise = 0;
    for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
        struct line3 line = mesh_edge_line(mesh, edge);
        for (int side = 0; side < 2; side++)
            rise =
                greater(rise, fabsf(dot3(section->flanks[side], sub3(line.ends[1], line.ends[0]))));
    }
    return rise < FILLETS.most_rise * section->width;
}

static void add_section(struct prober *prober, struct probe *probe, const struct half_run runs[2],
                        bool convex) {
    struct fillet_section section = probe->section = section_of_runs(prober, runs, convex);
    LIST_ADD(prober->task, prober->faces, probe->face);
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < faces_in(&runs[side]); i++) {
            uint32_t other = prober->paths[side].steps[i].face;
            /* A much tighter fillet on the way has flanks of its own. */
            if (lies_along(prober->mesh, other, &section) &&
                (prober->mesh->slivers[other] || !(fabsf(prober->principals[other].curvatures[0]) *
                                                       FILLETS.flank_curvature * section.width >
                                                   runs[0].turn + runs[1].turn)))
                LIST_ADD(prober->task, prober->faces, other);
        }
}

static bool try_section(struct prober *prober, struct probe *probe, struct vec3 axis,
                        float curvature) {
    struct half_run runs[2];
    start_section(prober, probe->face, axis);
    /* First, bends that lie too near in the picture to have lines of their own are taken as one. */
    if (find_run(prober, curvature, true, runs) || find_run(prober, curvature, false, runs)) {
        add_section(prober, probe, runs, curvature > 0);
        return true;
    }
    if (runs[0].endless || runs[1].endless || runs[0].turn + runs[1].turn >= FILLETS.most_turn)
        mark_cylinder(prober, runs, axis, curvature);
    probe->first_of_section = prober->faces.count;
    return false;
}

bool face_may_be_fillet(const struct prober *prober, uint32_t face) {
    const struct principal *principal = &prober->principals[face];
    return principal->is_bent && !prober->mesh->slivers[face] &&
           fabsf(principal->curvatures[0]) * FILLETS.largest_radius > 1 &&
           principal->curvatures[1] / principal->curvatures[0] < FILLETS.umbilic_ratio;
}

struct probe probe_face(struct prober *prober, uint32_t face) {
    struct principal principal = prober->principals[face];
    struct probe probe = {face, prober->faces.count, .first_of_section = prober->faces.count};
    /* At the root of a thin pin, the fillet's curvature may be the weaker. */
    if (!try_section(prober, &probe, principal.axis, principal.curvatures[0]) &&
        principal.curvatures[1] / principal.curvatures[0] < -FILLETS.flank_curvature)
        try_section(prober, &probe, cross3(prober->mesh->planes[face].normal, principal.axis),
                    principal.curvatures[1]);
    probe.end = prober->faces.count;
    return probe;
}
