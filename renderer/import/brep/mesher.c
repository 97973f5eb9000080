#include "renderer/import/brep/mesher.h"

#include "renderer/base/parallel.h"
#include "renderer/base/sets.h"
#include "renderer/import/brep/continuity.h"
#include "renderer/import/brep/exact_shapes.h"

enum {
    MOST_HALVINGS = 3,
    MOST_REMESHES = 2,
    FACES_WORTH_A_THREAD = 8,
    MOST_REFINED_TRIANGLES = 4000
};

/* Within a face, exact normals hide facets that would show on an edge. */
static const double INNER_DEFLECTION = 2, INNER_TURN = 2;
/* In deflections: by default, a body about 1% of the size of its model. */
static const double SPECK_RADIUS = 50;
/* Shares of a face's area: with more flawed than the first it is meshed more finely, and with more
 * than the second at the end, it is not sound. */
static const double NOTICED_FLAW = 1e-3, WORST_FLAW = 0.02;

struct edge_state {
    uint32_t faces[2]; /* the first two that use it, or NO_INDEX */
    int halvings;      /* of its segments */
    bool is_stale;
};

struct mesher {
    const struct brep *brep;
    struct segment_limits limits, inner; /* of edges, and within faces */
    struct edge_state *edges;
    struct edge_points *edge_points;
    struct face_mesh *faces;
    bool *loops_reversed;
    LIST(uint32_t) stale_faces;
};

static struct segment_limits halved(struct segment_limits limits, int halvings) {
    return (struct segment_limits){ldexp(limits.deflection, -2 * halvings),
                                   ldexp(limits.turn, -halvings)};
}

static const struct edge_use *uses_of(const struct mesher *mesher, uint32_t face, uint32_t *count) {
    struct brep_loop all = brep_face_uses(mesher->brep, &mesher->brep->faces.items[face]);
    *count = all.use_count;
    return all.use_count ? &mesher->brep->uses.items[all.first_use] : NULL;
}

static void link_edges(struct task *task, struct mesher *mesher) {
    for (size_t i = 0; i < mesher->brep->edges.count; i++)
        mesher->edges[i] = (struct edge_state){{NO_INDEX, NO_INDEX}, .is_stale = true};
    for (uint32_t face = 0, count; face < mesher->brep->faces.count; face++) {
        const struct edge_use *uses = uses_of(mesher, face, &count);
        for (uint32_t i = 0; i < count; i++) {
            uint32_t *faces = mesher->edges[uses[i].edge].faces;
            faces[faces[0] != NO_INDEX] = face;
        }
        LIST_ADD(task, mesher->stale_faces, face);
    }
}

static void divide_edge(struct task *task, void *context, uint32_t number) {
    const struct mesher *mesher = context;
    const struct brep *brep = mesher->brep;
    struct edge_state *edge = &mesher->edges[number];
    if (!edge->is_stale)
        return;
    const struct surface *sides[2];
    for (int k = 0; k < 2; k++)
        sides[k] = edge->faces[k] == NO_INDEX ? NULL : &brep->faces.items[edge->faces[k]].surface;
    struct segment_limits limits = halved(mesher->limits, edge->halvings);
    mesher->edge_points[number] =
        edge_divide(task, brep, &brep->edges.items[number], sides, &limits);
    edge->is_stale = false;
}

static void mesh_stale_face(struct task *task, void *context, uint32_t number) {
    const struct mesher *mesher = context;
    uint32_t face = mesher->stale_faces.items[number], count;
    const struct edge_use *uses = uses_of(mesher, face, &count);
    int halvings = count ? MOST_HALVINGS : 0;
    for (uint32_t i = 0; i < count; i++)
        halvings = mesher->edges[uses[i].edge].halvings < halvings
                       ? mesher->edges[uses[i].edge].halvings
                       : halvings;
    const struct face_request request = {mesher->brep, &mesher->brep->faces.items[face],
                                         mesher->edge_points, halved(mesher->inner, halvings),
                                         mesher->loops_reversed};
    mesher->faces[face] = face_triangulate(task, &request);
}

/* An outline may cross itself when it is divided coarsely. Its neighbours take the same edges. */
static void refine_flawed_faces(struct task *task, struct mesher *mesher) {
    uint32_t count;
    for (size_t i = 0; i < mesher->stale_faces.count; i++) {
        const struct face_mesh *mesh = &mesher->faces[mesher->stale_faces.items[i]];
        const struct edge_use *uses = uses_of(mesher, mesher->stale_faces.items[i], &count);
        bool is_flawed = !mesh->triangle_count || (mesh->flawed_area > NOTICED_FLAW * mesh->area &&
                                                   mesh->triangle_count < MOST_REFINED_TRIANGLES);
        for (uint32_t k = 0; is_flawed && k < count; k++) {
            struct edge_state *edge = &mesher->edges[uses[k].edge];
            edge->halvings += !edge->is_stale;
            edge->is_stale = true;
        }
    }
    mesher->stale_faces.count = 0;
    for (uint32_t face = 0; face < mesher->brep->faces.count; face++) {
        const struct edge_use *uses = uses_of(mesher, face, &count);
        bool is_stale = false;
        for (uint32_t k = 0; k < count; k++)
            is_stale |= mesher->edges[uses[k].edge].is_stale;
        if (is_stale) {
            face_mesh_finish(&mesher->faces[face]);
            LIST_ADD(task, mesher->stale_faces, face);
        }
    }
}

/* A face that is narrower than the deflection cannot be seen to be wrong. */
static bool is_sound(const struct mesher *mesher, const struct face_mesh *face) {
    double deflection = mesher->limits.deflection;
    return !face->is_lost &&
           face->flawed_area <= WORST_FLAW * face->area + 16 * deflection * deflection;
}

static void check_body(struct task *task, const struct mesher *mesher, struct body_mesh *mesh) {
    const struct brep *brep = mesher->brep;
    const struct meshed_brep body = {brep, mesher->edge_points, mesher->faces,
                                     mesher->loops_reversed};
    int32_t *sums = task_zeroed(task, brep->edges.count, sizeof *sums);
    mesh->faces_faulty = brep->faces_faulty;
    mesh->faces_lost = brep->faces_unknown;
    mesh->is_sound = !brep->faces_unknown;
    for (size_t i = 0; i < brep->faces.count; i++) {
        mesh->faces_lost += mesher->faces[i].is_lost;
        mesh->is_sound &= is_sound(mesher, &mesher->faces[i]);
    }
    for (size_t i = 0; i < brep->shells.count; i++)
        mesh->is_sound &= shell_orient(&body, &brep->shells.items[i], sums) ||
                          brep->shells.items[i].kind == SHELL_OPEN || brep->faces_faulty;
}

static uint32_t *number_surfaces(struct task *task, const struct mesher *mesher) {
    const struct brep *brep = mesher->brep;
    uint32_t *sets = sets_create(task, brep->faces.count);
    for (size_t i = 0; i < brep->edges.count; i++) {
        const uint32_t *faces = mesher->edges[i].faces;
        if (faces[1] != NO_INDEX && sets_find(sets, faces[0]) != sets_find(sets, faces[1]) &&
            faces_continue(task, &brep->faces.items[faces[0]], &brep->faces.items[faces[1]],
                           &brep->edges.items[i]))
            sets_join(sets, faces[0], faces[1]);
    }
    sets_number(sets, brep->faces.count);
    return sets;
}

static void append_face(struct body_mesh *mesh, const struct face_mesh *face, uint32_t surface) {
    for (size_t i = 0; i < face->triangle_count; i++) {
        const uint32_t *corners = &face->corners[3 * i], first = mesh->vertex_count;
        mesh->triangles[mesh->triangle_count++] = (struct cad_triangle){
            .corners = {first + corners[0], first + corners[1], first + corners[2]}};
    }
    for (uint32_t i = 0; i < face->vertex_count; i++) {
        mesh->vertices[mesh->vertex_count] = face->vertices[i];
        mesh->vertices[mesh->vertex_count++].surface = surface;
    }
}

static void gather_faces(struct task *task, const struct mesher *mesher, struct body_mesh *mesh) {
    const struct brep *brep = mesher->brep;
    const uint32_t *surfaces = number_surfaces(task, mesher);
    list_exact_shapes(task, &(struct meshed_brep){brep, mesher->edge_points, mesher->faces, NULL},
                      surfaces, mesh);
    uint64_t vertices = 0, triangles = 0;
    for (size_t i = 0; i < brep->faces.count; i++) {
        vertices += mesher->faces[i].vertex_count;
        triangles += mesher->faces[i].triangle_count;
    }
    task_check_triangles(task, triangles);
    mesh->vertices = task_alloc(task, vertices, sizeof *mesh->vertices);
    mesh->triangles = task_alloc(task, triangles, sizeof *mesh->triangles);
    mesh->faces = task_alloc(task, brep->faces.count, sizeof *mesh->faces);
    for (const struct brep_shell *shell = brep->shells.items; shell != LIST_END(brep->shells);
         shell++)
        for (uint32_t i = shell->first_face; i < shell->first_face + shell->face_count; i++) {
            mesh->faces[mesh->face_count++] =
                (struct meshed_face){brep->faces.items[i].source, shell->source,
                                     mesh->triangle_count, mesher->faces[i].triangle_count};
            append_face(mesh, &mesher->faces[i], surfaces[i] + 1);
        }
}

static void gather_wires(struct task *task, const struct mesher *mesher, struct body_mesh *mesh) {
    LIST(struct point) ends = {0};
    for (size_t i = 0; i < mesher->brep->edges.count; i++)
        for (uint32_t k = 1;
             mesher->brep->edges.items[i].is_wire && k < 2 * mesher->edge_points[i].count - 1; k++)
            LIST_ADD(task, ends, mesher->edge_points[i].points[k / 2]);
    mesh->lines = ends.items;
    mesh->line_count = ends.count / 2;
}

struct body_work {
    const struct brep *brep;
    struct segment_limits limits, inner;
    struct pool *keeper;
    struct body_mesh mesh;
};

static void mesh_body(struct task *task, void *context) {
    struct body_work *work = context;
    const struct brep *brep = work->brep;
    struct mesher mesher = {brep,
                            work->limits,
                            work->inner,
                            task_alloc(task, brep->edges.count, sizeof *mesher.edges),
                            task_zeroed(task, brep->edges.count, sizeof *mesher.edge_points),
                            task_zeroed(task, brep->faces.count, sizeof *mesher.faces),
                            .loops_reversed = task_zeroed(task, brep->loops.count, sizeof(bool))};
    link_edges(task, &mesher);
    for (int round = 0; round == 0 || (round <= MOST_HALVINGS && mesher.stale_faces.count);
         round++) {
        bool is_large = mesher.stale_faces.count >= FACES_WORTH_A_THREAD;
        parallel_for_if(task, is_large, brep->edges.count, divide_edge, &mesher);
        parallel_for_if(task, is_large, mesher.stale_faces.count, mesh_stale_face, &mesher);
        if (round < MOST_HALVINGS)
            refine_flawed_faces(task, &mesher);
    }
    struct body_mesh *mesh = &work->mesh;
    check_body(task, &mesher, mesh);
    gather_faces(task, &mesher, mesh);
    gather_wires(task, &mesher, mesh);
    void *kept[] = {mesh->vertices, mesh->triangles, mesh->faces, mesh->lines, mesh->exact};
    for (size_t i = 0; i < sizeof kept / sizeof *kept; i++)
        pool_adopt(work->keeper, kept[i]);
}

/*
 * The share of a solid's volume that lies between its facets and its surface. Along a side, the
 * surface bulges by (Δnormal · Δposition) / 8, and over a triangle by a third of the three sides'.
 */
static double volume_missed(const struct body_mesh *mesh) {
    double volume = 0, missed = 0;
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        struct point corners[3], normals[3];
        for (int k = 0; k < 3; k++) {
            const struct cad_vertex *vertex = &mesh->vertices[mesh->triangles[i].corners[k]];
            corners[k] = point_sub(point_of(vertex->position), point_of(mesh->vertices->position));
            normals[k] = point_load(vertex->normal);
        }
        double area = point_length(area_vector(corners)) / 2;
        volume += point_dot(corners[0], area_vector(corners)) / 6;
        for (int k = 0; k < 3; k++)
            missed += area / 24 *
                      point_dot(point_sub(normals[k], normals[(k + 1) % 3]),
                                point_sub(corners[k], corners[(k + 1) % 3]));
    }
    return fabs(missed / volume);
}

/* A speck is not worth the triangles. */
static bool has_volume_to_keep(const struct brep *brep, struct brep_fineness fineness) {
    struct bounds bounds = brep_rough_bounds(brep);
    return fineness.volume_share > 0 && brep->shells.count &&
           brep->shells.items->kind == SHELL_OUTER && !brep->faces_faulty &&
           bounds_radius(&bounds) > SPECK_RADIUS * fineness.deflection;
}

/* What is missed goes as the deflection, and as the square of the turn. */
static struct segment_limits scaled(struct segment_limits limits, double share) {
    return (struct segment_limits){limits.deflection * share, limits.turn * sqrt(share)};
}

struct body_mesh brep_mesh(struct task *task, const struct brep *brep,
                           struct brep_fineness fineness) {
    const struct segment_limits limits = {fineness.deflection, fineness.angle / 2};
    struct body_work work = {
        brep,
        limits,
        {INNER_DEFLECTION * limits.deflection, fmin(INNER_TURN * limits.turn, M_PI_2)},
        .keeper = &task->pool};
    task_run_within(task, mesh_body, &work);
    for (int i = 0; i < MOST_REMESHES && work.mesh.is_sound && has_volume_to_keep(brep, fineness);
         i++) {
        double share = fineness.volume_share / volume_missed(&work.mesh);
        if (!(share < 1))
            break;
        work.inner = scaled(work.inner, fmax(0.85 * share, 0.2));
        work.limits = scaled(work.limits, fmax(0.85 * share, 0.8));
        work.limits.turn = fmin(work.limits.turn, work.inner.turn);
        void *spent[] = {work.mesh.vertices, work.mesh.triangles, work.mesh.faces, work.mesh.lines,
                         work.mesh.exact};
        for (size_t k = 0; k < sizeof spent / sizeof *spent; k++)
            pool_free(spent[k]);
        work.mesh = (struct body_mesh){0};
        task_run_within(task, mesh_body, &work);
    }
    return work.mesh;
}

static void add_surface_bounds(struct bounds *bounds, const struct surface *surface) {
    const struct interval *domain = surface->domain;
    for (int i = 0;
         i < 25 && isfinite(domain[0].high - domain[0].low + domain[1].high - domain[1].low); i++)
        bounds_add(bounds,
                   surface_at(surface, (double[]){domain[0].low + (domain[0].high - domain[0].low) *
                                                                      (i % 5) / 4,
                                                  domain[1].low + (domain[1].high - domain[1].low) *
                                                                      (i - i % 5) / 20})
                       .at);
}

struct bounds brep_rough_bounds(const struct brep *brep) {
    struct bounds bounds = EMPTY_BOUNDS;
    for (const struct brep_edge *edge = brep->edges.items; edge != LIST_END(brep->edges); edge++) {
        int steps = edge->curve.kind == CURVE_LINE ? 1 : 8;
        for (int i = 0; i <= steps; i++)
            bounds_add(
                &bounds,
                curve_at(&edge->curve, edge->ends[0] + (edge->ends[1] - edge->ends[0]) * i / steps)
                    .at);
    }
    for (size_t i = 0; i < brep->faces.count; i++)
        if (!brep->faces.items[i].loop_count)
            add_surface_bounds(&bounds, &brep->faces.items[i].surface);
    return bounds;
}
