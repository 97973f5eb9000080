/* Makes the vertices that are drawn: one for each wedge, split where its corners differ in normal,
 * UV or colour. */
#include "renderer/base/sets.h"
#include "renderer/prepare/features/normals.h"

struct vertex {
    struct vec3 normal;
    uint32_t corner; /* the first to use it */
    uint32_t next;   /* of the same wedge */
};

struct vertex_maker {
    struct mesh_builder *builder;
    struct wedges wedges, whole_points; /* the second only for `normals: smooth` */
    uint32_t *heads;                    /* each wedge's latest vertex */
    LIST(struct vertex) vertices;
    bool own_normals; /* some shading normal is not its wedge's */
};

static struct vec3 shading_normal(const struct vertex_maker *maker, uint32_t corner,
                                  enum normals_mode mode) {
    const struct mesh_builder *builder = maker->builder;
    if (mode == NORMALS_FLAT)
        return builder->mesh.planes[corner / 3].normal;
    if (mode == NORMALS_SMOOTH && maker->whole_points.count)
        return maker->whole_points.normals[maker->whole_points.of_corner[corner]];
    struct vec3 given = builder->normals ? given_normal(builder, corner) : (struct vec3){0};
    return dot3(given, given) > 0 ? given : maker->wedges.normals[maker->wedges.of_corner[corner]];
}

static bool same_vector(struct vec3 a, struct vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static bool same_attributes(const struct mesh_builder *builder, uint32_t corner, uint32_t other) {

    uint32_t a = builder->corners[corner], b = builder->corners[other];
    return (!builder->brep_faces || builder->brep_faces[a] == builder->brep_faces[b]) &&
           (!builder->colors || builder->colors[a] == builder->colors[b]) &&
           (!builder->uvs ||
            (builder->uvs[a].x == builder->uvs[b].x && builder->uvs[a].y == builder->uvs[b].y));
}

static uint32_t vertex_for(struct vertex_maker *maker, uint32_t corner, enum normals_mode mode) {
    uint32_t wedge = maker->wedges.of_corner[corner], *head = &maker->heads[wedge];
    struct vec3 normal = shading_normal(maker, corner, mode);
    int tries_left = PREPARE.most_vertices_of_a_wedge;
    for (uint32_t i = *head; i != NO_INDEX && tries_left--; i = maker->vertices.items[i].next) {
        const struct vertex *vertex = &maker->vertices.items[i];
        if (same_vector(vertex->normal, normal) &&
            same_attributes(maker->builder, corner, vertex->corner))
            return i;
    }
    maker->own_normals |= !same_vector(normal, maker->wedges.normals[wedge]);
    LIST_ADD(maker->builder->task, maker->vertices, (struct vertex){normal, corner, *head});
    return *head = maker->vertices.count - 1;
}

/* Numbers the stretches of surface that creases bound, and gives each wedge its own. */
static uint32_t *find_regions(struct vertex_maker *maker) {
    struct mesh *mesh = &maker->builder->mesh;
    uint32_t *regions = sets_create(maker->builder->task, maker->wedges.count);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const uint32_t *wedges = &maker->wedges.of_corner[3 * face];
        for (int i = 1; i < 3; i++)
            if (regions[wedges[0]] != regions[wedges[i]])
                sets_join(regions, wedges[0], wedges[i]);
    }
    mesh->region_count = sets_number(regions, maker->wedges.count);
    return regions;
}

/* A file's own normals stand, unless they are a dense scan's, which are as noisy as its faces. */
static bool may_filter(const struct mesh_builder *builder, uint32_t corner) {
    const struct shell *shell = face_shell(builder, corner / 3);
    return face_is_scanned(builder, corner / 3) && builder->item.spec->normals != NORMALS_FLAT &&
           (shell_is_dense_scan(shell) || length3(given_normal(builder, corner)) == 0);
}

static void fill_filtered_normals(const struct vertex_maker *maker) {
    struct mesh_builder *builder = maker->builder;
    struct mesh *mesh = &builder->mesh;
    mesh->filtered_normals = mesh->normals;
    if (maker->wedges.filtered_normals == maker->wedges.normals && !builder->filtered_normals)
        return;
    mesh->filtered_normals =
        task_alloc(builder->task, mesh->vertex_count, sizeof *mesh->filtered_normals);
    for (uint32_t i = 0; i < maker->vertices.count; i++) {
        uint32_t corner = maker->vertices.items[i].corner;
        mesh->filtered_normals[i] =
            builder->filtered_normals ? builder->filtered_normals[builder->corners[corner]]
            : may_filter(builder, corner)
                ? maker->wedges.filtered_normals[maker->wedges.of_corner[corner]]
                : mesh->normals[i];
    }
}

static void fill_arrays(struct vertex_maker *maker) {
    struct mesh_builder *builder = maker->builder;
    struct task *task = builder->task;
    struct mesh *mesh = &builder->mesh;
    uint32_t count = mesh->vertex_count = maker->vertices.count, *regions = find_regions(maker);
    mesh->positions = task_alloc(task, count, sizeof *mesh->positions);
    mesh->normals = task_alloc(task, count, sizeof *mesh->normals);
    mesh->contour_normals =
        maker->own_normals ? task_alloc(task, count, sizeof *mesh->normals) : mesh->normals;
    mesh->points = task_alloc(task, count, sizeof *mesh->points);
    mesh->regions = task_alloc(task, count, sizeof *mesh->regions);
    mesh->brep_faces =
        builder->brep_faces ? task_alloc(task, count, sizeof *mesh->brep_faces) : NULL;
    mesh->uvs = builder->uvs ? task_alloc(task, count, sizeof *mesh->uvs) : NULL;
    mesh->colors = builder->colors ? task_alloc(task, count, sizeof *mesh->colors) : NULL;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t corner = maker->vertices.items[i].corner, wedge = maker->wedges.of_corner[corner];
        mesh->positions[i] = corner_position(builder, corner);
        mesh->normals[i] = maker->vertices.items[i].normal;
        mesh->contour_normals[i] = maker->wedges.normals[wedge];
        mesh->points[i] = builder->ends[corner];
        mesh->regions[i] = regions[wedge];
        if (builder->brep_faces && mesh->brep_faces)
            mesh->brep_faces[i] = builder->brep_faces[builder->corners[corner]];
        if (builder->uvs && mesh->uvs)
            mesh->uvs[i] = builder->uvs[builder->corners[corner]];
        if (builder->colors && mesh->colors)
            mesh->colors[i] = builder->colors[builder->corners[corner]];
    }
    pool_free(regions);
}

void make_vertices(struct mesh_builder *builder) {
    struct mesh *mesh = &builder->mesh;
    struct vertex_maker maker = {.builder = builder, .wedges = find_wedges(builder, false)};
    enum normals_mode mode = builder->item.spec->normals;
    if (mode == NORMALS_SMOOTH)
        maker.whole_points = find_wedges(builder, true);
    /* Then a wedge has just one vertex. */
    bool alike = mode == NORMALS_AUTO && !builder->brep_faces && !builder->normals &&
                 !builder->uvs && !builder->colors;
    maker.vertices.capacity = maker.wedges.count;
    maker.vertices.items =
        task_alloc(builder->task, maker.wedges.count, sizeof *maker.vertices.items);
    maker.heads = task_unset_indices(builder->task, maker.wedges.count);
    mesh->indices = task_alloc(builder->task, mesh->face_count, 3 * sizeof *mesh->indices);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        for (uint32_t corner = 3 * face; corner < 3 * face + 3; corner++) {
            uint32_t latest = maker.heads[maker.wedges.of_corner[corner]];
            mesh->indices[corner] =
                alike && latest != NO_INDEX ? latest : vertex_for(&maker, corner, mode);
        }
        task_spend(builder->task, 10);
    }
    fill_arrays(&maker);
    fill_filtered_normals(&maker);
    wedges_finish(&maker.wedges);
    wedges_finish(&maker.whole_points);
    pool_free(maker.heads);
    pool_free(maker.vertices.items);
}
