/* Makes the vertices that are drawn: one for each wedge, split where its corners look different. */
#include "renderer/base/sets.h"
#include "renderer/prepare/normals.h"

/* How many of a wedge's vertices a corner is compared with before it gets its own. */
enum { PATIENCE = 12 };

struct vertex {
    struct vec3 normal;
    uint32_t corner; /* the first to use it */
    uint32_t next;   /* of the same wedge */
};

struct vertex_maker {
    struct surface *surface;
    struct wedges wedges, whole_points; /* the second only for `normals: smooth` */
    uint32_t *heads;                    /* each wedge's latest vertex */
    LIST(struct vertex) vertices;
    bool own_normals; /* some shading normal is not its wedge's */
};

static struct vec3 shading_normal(const struct vertex_maker *maker, uint32_t corner,
                                  enum normals_mode mode) {
    const struct surface *surface = maker->surface;
    if (mode == NORMALS_FLAT)
        return surface->mesh.planes[corner / 3].normal;
    if (mode == NORMALS_SMOOTH && maker->whole_points.count)
        return maker->whole_points.normals[maker->whole_points.of_corner[corner]];
    struct vec3 given = surface->normals ? surface_given_normal(surface, corner) : (struct vec3){0};
    return dot3(given, given) > 0 ? given : maker->wedges.normals[maker->wedges.of_corner[corner]];
}

static bool same_vector(struct vec3 a, struct vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static bool same_paint(const struct surface *surface, uint32_t corner, uint32_t other) {
    if (!surface->uvs && !surface->colors)
        return true;
    uint32_t a = surface->corners[corner], b = surface->corners[other];
    return (!surface->colors || surface->colors[a] == surface->colors[b]) &&
           (!surface->uvs ||
            (surface->uvs[a].x == surface->uvs[b].x && surface->uvs[a].y == surface->uvs[b].y));
}

static uint32_t vertex_for(struct vertex_maker *maker, uint32_t corner, enum normals_mode mode) {
    uint32_t wedge = maker->wedges.of_corner[corner], *head = &maker->heads[wedge];
    struct vec3 normal = shading_normal(maker, corner, mode);
    int patience = PATIENCE;
    for (uint32_t i = *head; i != NO_INDEX && patience--; i = maker->vertices.items[i].next) {
        const struct vertex *vertex = &maker->vertices.items[i];
        if (same_vector(vertex->normal, normal) &&
            same_paint(maker->surface, corner, vertex->corner))
            return i;
    }
    maker->own_normals |= !same_vector(normal, maker->wedges.normals[wedge]);
    LIST_ADD(maker->surface->task, maker->vertices, (struct vertex){normal, corner, *head});
    return *head = maker->vertices.count - 1;
}

/* Numbers the stretches of surface that creases bound, and gives each wedge its own. */
static uint32_t *find_regions(struct vertex_maker *maker) {
    struct mesh *mesh = &maker->surface->mesh;
    uint32_t *regions = sets_create(maker->surface->task, maker->wedges.count);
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
static bool may_calm(const struct surface *surface, uint32_t corner) {
    const struct shell *shell = &surface->shells[surface->face_shells[corner / 3]];
    return surface_is_scanned(surface, corner / 3) &&
           surface_item(surface, corner / 3)->spec->normals != NORMALS_FLAT &&
           (shell->face_count >= FEWEST_FACES_OF_DENSE_SCAN ||
            length3(surface_given_normal(surface, corner)) == 0);
}

static void fill_calm_normals(const struct vertex_maker *maker) {
    struct surface *surface = maker->surface;
    struct mesh *mesh = &surface->mesh;
    mesh->calm_normals = mesh->normals;
    if (maker->wedges.calm_normals == maker->wedges.normals && !surface->calm_normals)
        return;
    mesh->calm_normals = task_alloc(surface->task, mesh->vertex_count, sizeof *mesh->calm_normals);
    for (uint32_t i = 0; i < maker->vertices.count; i++) {
        uint32_t corner = maker->vertices.items[i].corner;
        mesh->calm_normals[i] = surface->calm_normals
                                    ? surface->calm_normals[surface->corners[corner]]
                                : may_calm(surface, corner)
                                    ? maker->wedges.calm_normals[maker->wedges.of_corner[corner]]
                                    : mesh->normals[i];
    }
}

static void fill_arrays(struct vertex_maker *maker) {
    struct surface *surface = maker->surface;
    struct task *task = surface->task;
    struct mesh *mesh = &surface->mesh;
    uint32_t count = mesh->vertex_count = maker->vertices.count, *regions = find_regions(maker);
    mesh->positions = task_alloc(task, count, sizeof *mesh->positions);
    mesh->normals = task_alloc(task, count, sizeof *mesh->normals);
    mesh->contour_normals =
        maker->own_normals ? task_alloc(task, count, sizeof *mesh->normals) : mesh->normals;
    mesh->points = task_alloc(task, count, sizeof *mesh->points);
    mesh->regions = task_alloc(task, count, sizeof *mesh->regions);
    mesh->uvs = surface->uvs ? task_alloc(task, count, sizeof *mesh->uvs) : NULL;
    mesh->colors = surface->colors ? task_alloc(task, count, sizeof *mesh->colors) : NULL;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t corner = maker->vertices.items[i].corner, wedge = maker->wedges.of_corner[corner];
        mesh->positions[i] = surface_point(surface, corner);
        mesh->normals[i] = maker->vertices.items[i].normal;
        mesh->contour_normals[i] = maker->wedges.normals[wedge];
        mesh->points[i] = surface->ends[corner];
        mesh->regions[i] = regions[wedge];
        if (surface->uvs && mesh->uvs)
            mesh->uvs[i] = surface->uvs[surface->corners[corner]];
        if (surface->colors && mesh->colors)
            mesh->colors[i] = surface->colors[surface->corners[corner]];
    }
    pool_free(regions);
}

void surface_make_vertices(struct surface *surface) {
    struct mesh *mesh = &surface->mesh;
    struct vertex_maker maker = {.surface = surface, .wedges = surface_find_wedges(surface, false)};
    for (size_t i = 0; i < surface->scene->count && !maker.whole_points.count; i++)
        if (surface->scene->items[i].spec->normals == NORMALS_SMOOTH)
            maker.whole_points = surface_find_wedges(surface, true);
    bool bare = !surface->normals && !surface->uvs && !surface->colors;
    maker.vertices.capacity = maker.wedges.count;
    maker.vertices.items =
        task_alloc(surface->task, maker.wedges.count, sizeof *maker.vertices.items);
    maker.heads = task_unset_indices(surface->task, maker.wedges.count);
    mesh->indices = task_alloc(surface->task, mesh->face_count, 3 * sizeof *mesh->indices);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        enum normals_mode mode = surface_item(surface, face)->spec->normals;
        bool alike = bare && mode == NORMALS_AUTO; /* so a wedge has just one vertex */
        for (uint32_t corner = 3 * face; corner < 3 * face + 3; corner++) {
            uint32_t latest = maker.heads[maker.wedges.of_corner[corner]];
            mesh->indices[corner] =
                alike && latest != NO_INDEX ? latest : vertex_for(&maker, corner, mode);
        }
        task_spend(surface->task, 10);
    }
    fill_arrays(&maker);
    fill_calm_normals(&maker);
    wedges_finish(&maker.wedges);
    wedges_finish(&maker.whole_points);
    pool_free(maker.heads);
    pool_free(maker.vertices.items);
}
