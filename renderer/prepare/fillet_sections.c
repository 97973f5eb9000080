/*
 * A fillet is a run of bends, all one way, between two flanks that are much flatter. Walking across
 * it sums the bends, so the number and shape of its facets do not matter. A cylinder has no flanks:
 * the walk goes right round.
 */
#include "renderer/prepare/fillet_sections.h"

#include "renderer/prepare/section_walk.h"

struct searcher {
    struct task *task;
    const struct mesh *mesh;
    float unit;
    float *bends; /* by half-edge; 0 at a crease or a border */
    float *areas;
    bool *settled;
    LIST(uint32_t) crossed; /* the faces of the section in hand */
    struct fillet_sections found;
};

/* Curvatures, the stronger first, and the axes that they bend about. */
struct principal {
    float curvatures[2];
    struct vec3 axes[2];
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
static struct principal principal_of(const struct searcher *searcher, uint32_t face) {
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
    return (struct principal){{(mean + spread) / area, (mean - spread) / area},
                              {first, cross3(mesh->planes[face].normal, first)}};
}

/* From a face to one side of its fillet. */
struct half_run {
    float turn, width;
    struct vec3 moment; /* Σ bend × place */
    struct vec3 along;  /* Σ |bend| × edge */
    struct vec3 flank;
    bool flanked, endless;
};

/*
 * The run ends where Σ bend − λ × length is greatest, λ being the most that a flank may curve. The
 * walk goes on until that score has fallen too far for another facet to mend.
 */
static struct half_run walk_to_flank(struct searcher *searcher, struct section_walk walk,
                                     float curvature, float least_flank) {
    float sign = curvature < 0 ? -1 : 1, lambda = FILLETS.flank_curvature * fabsf(curvature);
    float best = 0, sharpest = FILLETS.least_bend;
    struct half_run run = {0}, sum = {0};
    size_t kept = searcher->crossed.count;
    while (walk.steps < FILLETS.most_steps && run.turn < FILLETS.most_turn) {
        bool more = section_walk_step(&walk);
        float deficit = best - (sum.turn - lambda * walk.length);
        run.flanked = more ? deficit > sharpest * FILLETS.flank_deficit &&
                                 walk.length - run.width > least_flank
                           : deficit > sharpest * FILLETS.short_flank_deficit &&
                                 walk.length - run.width > FILLETS.shortest_flank * searcher->unit;
        if (run.flanked || !more)
            break;
        float bend = sign * walk.bend;
        sum =
            (struct half_run){sum.turn + bend, walk.length, add_scaled3(sum.moment, walk.at, bend),
                              add_scaled3(sum.along, walk.edge, fabsf(bend)),
                              .flank = searcher->mesh->planes[walk.face].normal};
        if (sum.turn - lambda * walk.length > best) {
            best = sum.turn - lambda * walk.length;
            sharpest = greater(sharpest, bend);
            run = sum;
            kept = searcher->crossed.count;
        }
        LIST_ADD(searcher->task, searcher->crossed, walk.face);
    }
    task_spend(searcher->task, 20 * walk.steps);
    run.endless = walk.steps >= FILLETS.most_steps;
    searcher->crossed.count = run.endless ? searcher->crossed.count : kept;
    return run;
}

static void walk_both_ways(struct searcher *searcher, uint32_t face, struct vec3 axis,
                           float curvature, float least_flank, struct half_run runs[2]) {
    const struct mesh *mesh = searcher->mesh;
    const uint32_t *at = &mesh->indices[3 * face];
    /* Near the centroid, but off it: a regular mesh has vertices in the plane through that. */
    struct vec3 start = mix3(mix3(mesh->positions[at[0]], mesh->positions[at[1]], 0.46f),
                             mesh->positions[at[2]], 0.35f);
    searcher->crossed.count = 0;
    LIST_ADD(searcher->task, searcher->crossed, face);
    for (int side = 0; side < 2; side++)
        runs[side] = walk_to_flank(
            searcher,
            section_walk_from(mesh_surface(mesh), face, start, scale3(axis, side ? -1 : 1)),
            curvature, least_flank);
}

/* Each face round a finely divided cylinder would otherwise walk round it again. */
static void settle_as_round(struct searcher *searcher, struct vec3 axis, float curvature) {
    enum { FEWEST_FACES = 40 };
    for (size_t i = 0; searcher->crossed.count >= FEWEST_FACES && i < searcher->crossed.count;
         i++) {
        uint32_t face = searcher->crossed.items[i];
        if (searcher->settled[face])
            continue;
        struct principal other = principal_of(searcher, face);
        searcher->settled[face] = fabsf(dot3(other.axes[0], axis)) > FILLETS.same_fillet_cosine &&
                                  fabsf(other.curvatures[0]) < 2 * fabsf(curvature);
    }
}

static bool is_fillet(const struct half_run runs[2]) {
    float turn = runs[0].turn + runs[1].turn;
    return runs[0].flanked && runs[1].flanked && runs[0].turn > 0 && runs[1].turn > 0 &&
           turn > FILLETS.least_turn && turn < FILLETS.most_turn;
}

static bool find_run(struct searcher *searcher, uint32_t face, struct vec3 axis, float curvature,
                     bool merging, struct half_run runs[2]) {
    float most = merging ? 1 / (FILLETS.merging_radius * searcher->unit * FILLETS.flank_curvature)
                         : INFINITY;
    float least_flank = merging ? FILLETS.merging_flank * searcher->unit : 0,
          guess = lesser(fabsf(curvature), most);
    walk_both_ways(searcher, face, axis, copysignf(guess, curvature), least_flank, runs);
    float turn = runs[0].turn + runs[1].turn,
          mean = lesser(turn / (runs[0].width + runs[1].width), most);
    /* One face's curvature is a poor guess; the run's mean is a good one. */
    if (turn > 0 && turn < FILLETS.most_turn && fabsf(logf(mean / guess)) > 0.3f)
        walk_both_ways(searcher, face, axis, copysignf(mean, curvature), least_flank, runs);
    return is_fillet(runs);
}

static bool try_section(struct searcher *searcher, uint32_t face, struct vec3 axis,
                        float curvature) {
    struct half_run runs[2];
    /* First, bends that lie too near in the picture to have lines of their own are taken as one. */
    if (!find_run(searcher, face, axis, curvature, true, runs) &&
        !find_run(searcher, face, axis, curvature, false, runs)) {
        if (runs[0].endless || runs[1].endless)
            settle_as_round(searcher, axis, INFINITY);
        else if (runs[0].turn + runs[1].turn >= FILLETS.most_turn)
            settle_as_round(searcher, axis, curvature);
        return false;
    }
    float turn = runs[0].turn + runs[1].turn, width = runs[0].width + runs[1].width;
    /* The plane must hold the edges' own direction, or it would drift off a long facet. */
    struct vec3 along = unit3(sub3(runs[0].along, runs[1].along)),
                across = sub3(runs[0].flank, runs[1].flank);
    across = unit3(add_scaled3(across, along, -dot3(across, along)));
    struct plane middle = {across, dot3(across, add3(runs[0].moment, runs[1].moment)) / turn};
    for (size_t i = 0; i < searcher->crossed.count; i++) {
        uint32_t other = searcher->crossed.items[i];
        /* A much tighter fillet on the way has flanks of its own. */
        if (searcher->settled[other] ||
            (i > 0 && !searcher->mesh->slivers[other] &&
             fabsf(principal_of(searcher, other).curvatures[0]) * FILLETS.flank_curvature * width >
                 turn))
            continue;
        searcher->found.of_face[other] = searcher->found.list.count;
        searcher->settled[other] = true;
    }
    LIST_ADD(searcher->task, searcher->found.list,
             (struct fillet_section){{runs[0].flank, runs[1].flank}, middle, width, curvature > 0});
    return true;
}

static void try_face(struct searcher *searcher, uint32_t face) {
    struct principal principal = principal_of(searcher, face);
    float ratio = principal.curvatures[1] / principal.curvatures[0];
    if (!(fabsf(principal.curvatures[0]) * FILLETS.largest_radius > 1 &&
          ratio < FILLETS.umbilic_ratio))
        return;
    /* At the root of a thin pin, the fillet's curvature may be the weaker. */
    if (!try_section(searcher, face, principal.axes[0], principal.curvatures[0]) &&
        ratio < -FILLETS.flank_curvature)
        try_section(searcher, face, principal.axes[1], principal.curvatures[1]);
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
                                .found.of_face = task_unset_indices(task, mesh->face_count)};
    measure_faces(&searcher);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const float *bends = &searcher.bends[3 * face];
        if (!searcher.settled[face] && !mesh->slivers[face] &&
            fabsf(bends[0]) + fabsf(bends[1]) + fabsf(bends[2]) > 1e-4f)
            try_face(&searcher, face);
        task_spend(task, 40);
    }
    pool_free(searcher.bends);
    pool_free(searcher.areas);
    pool_free(searcher.settled);
    pool_free(searcher.crossed.items);
    return searcher.found;
}
