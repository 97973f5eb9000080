/*
 * A fillet is a run of bends, all one way, between two flanks that are much flatter. Walking across
 * it sums the bends, so the number and shape of its facets do not matter. A cylinder has no flanks:
 * the walk goes right round.
 */
#include "renderer/prepare/fillet_sections.h"

#include "renderer/prepare/section_walk.h"

/* Curvatures, the stronger first, and the axis that it bends about. */
struct principal {
    float curvatures[2];
    struct vec3 axis;
};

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

struct searcher {
    struct task *task;
    const struct mesh *mesh;
    float unit;
    float *bends; /* by half-edge; 0 at a crease or a border */
    float *areas;
    bool *settled, *measured;
    struct principal *principals; /* of the faces that are `measured` */
    struct path paths[2];         /* of the section in hand */
    struct fillet_sections found;
};

/* Adds Σ (φ / 2) |e| ê êᵀ over a face's edges, in the basis (u, v): uu, uv and vv. */
static void add_bends(const struct searcher *searcher, uint32_t face, const struct vec3 basis[2],
                      float weight, struct vec3 *tensor) {
    for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
        if (searcher->bends[edge] == 0)
            continue;
        struct line3 line = mesh_edge_line(searcher->mesh, edge);
        struct vec3 along = sub3(line.ends[1], line.ends[0]);
        float u = dot3(along, basis[0]), v = dot3(along, basis[1]);
        *tensor = add_scaled3(*tensor, (struct vec3){u * u, u * v, v * v},
                              weight * searcher->bends[edge] / (2 * length3(along)));
    }
}

/* The normal cycle's tensor (Cohen-Steiner and Morvan, 2003), over a face and those beside it. */
static struct principal measure_principal(const struct searcher *searcher, uint32_t face) {
    const struct mesh *mesh = searcher->mesh;
    struct line3 side = mesh_edge_line(mesh, 3 * face);
    struct vec3 u = unit3(sub3(side.ends[1], side.ends[0])), tensor = {0};
    struct vec3 basis[2] = {u, cross3(mesh->planes[face].normal, u)};
    float own = searcher->areas[face], area = own;
    add_bends(searcher, face, basis, 1, &tensor);
    for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++) {
        if (mesh->twins[edge] == NO_INDEX || (mesh->edge_flags[edge] & EDGE_CREASE))
            continue;
        uint32_t other = mesh->twins[edge] / 3;
        float weight = lesser(1, own / (searcher->areas[other] + 1e-20f));
        add_bends(searcher, other, basis, weight, &tensor);
        area += weight * searcher->areas[other];
    }
    struct vec2 doubled = {(tensor.x - tensor.z) / 2, tensor.y};
    float mean = (tensor.x + tensor.z) / 2, sign = mean < 0 ? -1 : 1,
          spread = sign * length2(doubled);
    struct vec2 axis = halve_angle(scale2(doubled, sign));
    struct vec3 first = add_scaled3(scale3(basis[0], axis.x), basis[1], axis.y);
    return (struct principal){{(mean + spread) / area, (mean - spread) / area}, first};
}

static const struct principal *principal_of(const struct searcher *searcher, uint32_t face) {
    if (!searcher->measured[face])
        searcher->principals[face] = measure_principal(searcher, face);
    searcher->measured[face] = true;
    return &searcher->principals[face];
}

static void start_section(struct searcher *searcher, uint32_t face, struct vec3 axis) {
    const struct mesh *mesh = searcher->mesh;
    const uint32_t *at = &mesh->indices[3 * face];
    /* Near the centroid, but off it: a regular mesh has vertices in the plane through that. */
    struct vec3 start = mix3(mix3(mesh->positions[at[0]], mesh->positions[at[1]], 0.46f),
                             mesh->positions[at[2]], 0.35f);
    for (int side = 0; side < 2; side++) {
        struct path *path = &searcher->paths[side];
        path->walk =
            section_walk_from(mesh_surface(mesh), face, start, scale3(axis, side ? -1 : 1));
        path->ended = false;
        path->count = 0;
    }
}

/* False if the path ends at this step. */
static inline bool path_passes(struct path *path, int step) {
    struct section_walk *walk = &path->walk;
    if (step == path->count) {
        path->ended = !section_walk_step(walk);
        path->steps[path->count++] =
            (struct step){walk->at, walk->edge, walk->length, walk->bend, walk->face};
    }
    return !path->ended || step + 1 < path->count;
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
static struct half_run walk_to_flank(const struct searcher *searcher, struct path *path,
                                     float curvature, float least_flank) {
    float sign = curvature < 0 ? -1 : 1, lambda = FILLETS.flank_curvature * fabsf(curvature);
    float best = 0, sharpest = FILLETS.least_bend, turn = 0;
    struct half_run run = {0};
    int taken = 0;
    while (taken < FILLETS.most_steps && run.turn < FILLETS.most_turn) {
        bool more = path_passes(path, taken);
        const struct step *step = &path->steps[taken++];
        float deficit = best - (turn - lambda * step->length), flank = step->length - run.width;
        run.flanked = more ? deficit > sharpest * FILLETS.flank_deficit && flank > least_flank
                           : deficit > sharpest * FILLETS.short_flank_deficit &&
                                 flank > FILLETS.shortest_flank * searcher->unit;
        if (run.flanked || !more)
            break;
        turn += sign * step->bend;
        if (turn - lambda * step->length > best) {
            best = turn - lambda * step->length;
            sharpest = greater(sharpest, sign * step->bend);
            run = (struct half_run){turn, step->length, .steps = taken};
        }
    }
    task_spend(searcher->task, 10 * taken);
    run.endless = taken >= FILLETS.most_steps;
    return run;
}

static void walk_both_ways(struct searcher *searcher, float curvature, float least_flank,
                           struct half_run runs[2]) {
    for (int side = 0; side < 2; side++)
        runs[side] = walk_to_flank(searcher, &searcher->paths[side], curvature, least_flank);
}

/* How many of its path's steps lead onto a face of the run. */
static int faces_in(const struct half_run *run) {
    return run->endless ? FILLETS.most_steps : run->steps - (run->steps > 0);
}

/* Each face round a cylinder would otherwise walk round it again. A short way round may have
 * crossed fillets, so there only the faces that curve just like the first are settled. */
static void settle_as_round(struct searcher *searcher, const struct half_run runs[2],
                            struct vec3 axis, float curvature) {
    bool is_long = faces_in(&runs[0]) + faces_in(&runs[1]) >= FILLETS.long_way_round,
         endless = runs[0].endless || runs[1].endless;
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < faces_in(&runs[side]); i++) {
            uint32_t face = searcher->paths[side].steps[i].face;
            if (searcher->settled[face])
                continue;
            const struct principal *other = principal_of(searcher, face);
            float cosine = fabsf(dot3(other->axis, axis)), ratio = other->curvatures[0] / curvature;
            searcher->settled[face] =
                is_long
                    ? cosine > FILLETS.same_fillet_cosine && (endless || fabsf(ratio) < 2)
                    : cosine > FILLETS.alike_cosine && fabsf(ratio - 1) < FILLETS.alike_curvature;
        }
}

static bool is_fillet(const struct half_run runs[2]) {
    float turn = runs[0].turn + runs[1].turn;
    return runs[0].flanked && runs[1].flanked && runs[0].turn > 0 && runs[1].turn > 0 &&
           turn > FILLETS.least_turn && turn < FILLETS.most_turn;
}

static bool find_run(struct searcher *searcher, float curvature, bool merging,
                     struct half_run runs[2]) {
    float most = merging ? 1 / (FILLETS.merging_radius * searcher->unit * FILLETS.flank_curvature)
                         : INFINITY;
    float least_flank = merging ? FILLETS.merging_flank * searcher->unit : 0,
          guess = lesser(fabsf(curvature), most);
    walk_both_ways(searcher, copysignf(guess, curvature), least_flank, runs);
    float turn = runs[0].turn + runs[1].turn,
          mean = lesser(turn / (runs[0].width + runs[1].width), most);
    /* One face's curvature is a poor guess; the run's mean is a good one. */
    if (turn > 0 && turn < FILLETS.most_turn && fabsf(logf(mean / guess)) > 0.3f)
        walk_both_ways(searcher, copysignf(mean, curvature), least_flank, runs);
    return is_fillet(runs);
}

static struct fillet_section section_of_runs(const struct searcher *searcher,
                                             const struct half_run runs[2], bool convex) {
    struct vec3 flanks[2], moment = {0}, along = {0};
    for (int side = 0; side < 2; side++) {
        const struct step *steps = searcher->paths[side].steps;
        for (const struct step *step = steps; step < steps + runs[side].steps; step++) {
            moment = add_scaled3(moment, step->at, convex ? step->bend : -step->bend);
            along = add_scaled3(along, step->edge, side ? -fabsf(step->bend) : fabsf(step->bend));
        }
        flanks[side] = searcher->mesh->planes[steps[runs[side].steps - 1].face].normal;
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

static void settle_in_next_section(struct searcher *searcher, uint32_t face) {
    searcher->found.of_face[face] = searcher->found.list.count;
    searcher->settled[face] = true;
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

static void add_section(struct searcher *searcher, uint32_t face, const struct half_run runs[2],
                        bool convex) {
    struct fillet_section section = section_of_runs(searcher, runs, convex);
    if (!searcher->settled[face])
        settle_in_next_section(searcher, face);
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < faces_in(&runs[side]); i++) {
            uint32_t other = searcher->paths[side].steps[i].face;
            /* A much tighter fillet on the way has flanks of its own. */
            if (!searcher->settled[other] && lies_along(searcher->mesh, other, &section) &&
                (searcher->mesh->slivers[other] ||
                 !(fabsf(principal_of(searcher, other)->curvatures[0]) * FILLETS.flank_curvature *
                       section.width >
                   runs[0].turn + runs[1].turn)))
                settle_in_next_section(searcher, other);
        }
    LIST_ADD(searcher->task, searcher->found.list, section);
}

static bool try_section(struct searcher *searcher, uint32_t face, struct vec3 axis,
                        float curvature) {
    struct half_run runs[2];
    start_section(searcher, face, axis);
    /* First, bends that lie too near in the picture to have lines of their own are taken as one. */
    if (find_run(searcher, curvature, true, runs) || find_run(searcher, curvature, false, runs)) {
        add_section(searcher, face, runs, curvature > 0);
        return true;
    }
    if (runs[0].endless || runs[1].endless || runs[0].turn + runs[1].turn >= FILLETS.most_turn)
        settle_as_round(searcher, runs, axis, curvature);
    return false;
}

static void try_face(struct searcher *searcher, uint32_t face) {
    struct principal principal = *principal_of(searcher, face);
    float ratio = principal.curvatures[1] / principal.curvatures[0];
    if (!(fabsf(principal.curvatures[0]) * FILLETS.largest_radius > 1 &&
          ratio < FILLETS.umbilic_ratio))
        return;
    /* At the root of a thin pin, the fillet's curvature may be the weaker. */
    if (!try_section(searcher, face, principal.axis, principal.curvatures[0]) &&
        ratio < -FILLETS.flank_curvature)
        try_section(searcher, face, cross3(searcher->mesh->planes[face].normal, principal.axis),
                    principal.curvatures[1]);
}

static void measure_faces(struct searcher *searcher) {
    const struct mesh *mesh = searcher->mesh;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const uint32_t *at = &mesh->indices[3 * face];
        searcher->settled[face] = mesh_region_of_vertex(mesh, at[0])->free_form;
        if (searcher->settled[face])
            continue;
        searcher->areas[face] =
            length3(triangle_cross(mesh->positions[at[0]], mesh->positions[at[1]],
                                   mesh->positions[at[2]])) /
            2;
        for (uint32_t edge = 3 * face; edge < 3 * face + 3; edge++)
            if (mesh->twins[edge] < edge && !(mesh->edge_flags[edge] & EDGE_CREASE))
                searcher->bends[edge] = searcher->bends[mesh->twins[edge]] =
                    dihedral_angle(mesh_surface(mesh), edge);
        task_spend(searcher->task, 30);
    }
}

struct fillet_sections fillet_sections_find(struct task *task, const struct mesh *mesh,
                                            float unit) {
    struct searcher searcher = {task,
                                mesh,
                                unit,
                                task_zeroed(task, mesh->face_count, 3 * sizeof(float)),
                                task_zeroed(task, mesh->face_count, sizeof(float)),
                                task_alloc(task, mesh->face_count, sizeof(bool)),
                                task_zeroed(task, mesh->face_count, sizeof(bool)),
                                task_alloc(task, mesh->face_count, sizeof(struct principal)),
                                .found.of_face = task_unset_indices(task, mesh->face_count)};
    for (int side = 0; side < 2; side++)
        searcher.paths[side].steps = task_alloc(task, FILLETS.most_steps, sizeof(struct step));
    measure_faces(&searcher);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const float *bends = &searcher.bends[3 * face];
        if (!searcher.settled[face] && !mesh->slivers[face] &&
            fabsf(bends[0]) + fabsf(bends[1]) + fabsf(bends[2]) > 1e-4f)
            try_face(&searcher, face);
        task_spend(task, 40);
    }
    void *spent[] = {searcher.bends,         searcher.areas,      searcher.settled,
                     searcher.measured,      searcher.principals, searcher.paths[0].steps,
                     searcher.paths[1].steps};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
    return searcher.found;
}
