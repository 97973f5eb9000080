/*
 * Measures each body of a STEP file as the reader meshes it, and prints a line of JSON for each.
 * Usage: step_bodies SPARE_CORES [vertices] < FILE
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "renderer/import/step/meshing.h"

struct measures {
    double volume, area, length;
    struct bounds bounds;
    uint32_t open_edges;
};

/* By vertex: the first that has the same position. */
static uint32_t *weld(struct task *task, const struct body_mesh *mesh) {
    uint32_t *firsts = task_alloc(task, mesh->vertex_count, sizeof *firsts);
    struct hash_table table = {0};
    hash_reserve(task, &table, mesh->vertex_count);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        struct point at = point_add(point_of(mesh->vertices[i].position), (struct point){0});
        struct hash_probe probe = hash_probe(&table, hash_bytes(&at, sizeof at));
        bool known = false;
        while (!known && hash_next(&probe, &firsts[i]))
            known = point_distance(point_of(mesh->vertices[firsts[i]].position), at) == 0;
        if (!known)
            hash_add(&table, &probe, firsts[i] = i);
    }
    return firsts;
}

/* Those that are run more often one way than the other. */
static uint32_t count_open_edges(struct task *task, const struct body_mesh *mesh) {
    const uint32_t *firsts = weld(task, mesh);
    struct pair_map sides = {0};
    uint32_t open = 0;
    for (size_t i = 0; i < (size_t)3 * mesh->triangle_count; i++) {
        const uint32_t *corners = mesh->triangles[i / 3].corners;
        uint32_t a = firsts[corners[i % 3]], b = firsts[corners[(i + 1) % 3]];
        if (a != b)
            *pair_map_at(task, &sides, a < b ? a : b, a < b ? b : a) += a < b ? 1 : -1;
    }
    for (size_t i = 0; i < sides.entries.count; i++)
        open += sides.entries.items[i].value != NO_INDEX;
    return open;
}

static struct measures measure(struct task *task, const struct body_mesh *mesh) {
    struct measures sums = {.bounds = EMPTY_BOUNDS, .open_edges = count_open_edges(task, mesh)};
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        struct point corners[3];
        for (int k = 0; k < 3; k++) {
            corners[k] = point_of(mesh->vertices[mesh->triangles[i].corners[k]].position);
            bounds_add(&sums.bounds, corners[k]);
        }
        struct point from_apex = point_sub(corners[0], point_of(mesh->vertices->position));
        sums.volume += point_dot(from_apex, area_vector(corners)) / 6;
        sums.area += point_length(area_vector(corners)) / 2;
    }
    for (size_t i = 0; i < (size_t)2 * mesh->line_count; i++) {
        bounds_add(&sums.bounds, mesh->lines[i]);
        sums.length += point_distance(mesh->lines[i], mesh->lines[i ^ 1]) / 2;
    }
    return sums;
}

static void print_vertices(const struct body_mesh *mesh) {
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        const struct cad_vertex *vertex = &mesh->vertices[i];
        printf("%s[%.17g,%.17g,%.17g,%.9g,%.9g,%.9g,%u]", i ? "," : "", vertex->position[0],
               vertex->position[1], vertex->position[2], vertex->normal[0], vertex->normal[1],
               vertex->normal[2], vertex->surface);
    }
}

static void print_body(struct task *task, const struct step_body *body, bool with_vertices) {
    const struct body_mesh *mesh = &body->mesh;
    const struct measures sums = measure(task, mesh);
    const double *low = sums.bounds.min, *high = sums.bounds.max;
    printf("{\"id\":%" PRIu64 ",\"sound\":%d,\"missing_faces\":%u,\"open_edges\":%u,"
           "\"triangles\":%u,\"volume\":%.17g,\"area\":%.17g,\"length\":%.17g,",
           body->file->entities.items[body->entity].id, mesh->is_sound,
           mesh->faces_lost + mesh->faces_faulty, sums.open_edges, mesh->triangle_count,
           sums.volume, sums.area, sums.length);
    if (!bounds_are_empty(&sums.bounds))
        printf("\"bounds\":[[%.9g,%.9g,%.9g],[%.9g,%.9g,%.9g]],", low[0], low[1], low[2], high[0],
               high[1], high[2]);
    printf("\"vertices\":[");
    if (with_vertices)
        print_vertices(mesh);
    printf("]}\n");
}

static struct cad_text find_no_file(struct task *task, void *context, const char *name) {
    (void)task, (void)context, (void)name;
    return (struct cad_text){0};
}

static void run(struct task *task, void *context) {
    char **arguments = context;
    LIST(char) text = {0};
    for (int byte; (byte = getchar_unlocked()) != EOF;)
        LIST_ADD(task, text, (char)byte);
    task->spare_cores = strtoul(arguments[1], NULL, 10);
    struct step_tree tree = {.find_file = find_no_file};
    step_tree_read(task, &tree, (struct cad_text){text.items, text.count});
    step_mesh_tree(task, &tree,
                   &(struct model_builder){.limits = task->limits, .error = task->error});
    for (size_t i = 0; i < tree.bodies.count; i++)
        if (tree.bodies.items[i].face_count || tree.bodies.items[i].curve_count)
            print_body(task, &tree.bodies.items[i], arguments[2]);
}

int main(int count, char **arguments) {
    const struct limits limits = {.max_triangles = 50000000, .deadline = INFINITY};
    struct error error = {0};
    if (count > 1 && task_run(run, arguments, &limits, &error))
        return 0;
    fprintf(stderr, "%s\n", count > 1 ? error.detail : "usage: step_bodies SPARE_CORES [vertices]");
    return 1;
}
