/* Finds which vertices are one point. Different models of a scene are never welded together. */

#include "renderer/base/math/noise.h"
#include "renderer/prepare/repair/builder.h"
#include "renderer/prepare/repair/positions.h"

void drop_faces(struct mesh_builder *builder, const uint8_t *unwanted) {
    uint32_t kept = 0;
    for (uint32_t face = 0; face < builder->mesh.face_count; face++) {
        const uint32_t *ends = &builder->ends[3 * face];
        if (unwanted[face] || ends[0] == ends[1] || ends[1] == ends[2] || ends[2] == ends[0])
            continue;
        for (int i = 0; kept != face && i < 3; i++) {
            builder->ends[3 * kept + i] = ends[i];
            builder->corners[3 * kept + i] = builder->corners[3 * face + i];
        }
        if (builder->fillers)
            builder->fillers[kept] = builder->fillers[face];
        builder->face_groups[kept++] = builder->face_groups[face];
    }
    builder->mesh.face_count = kept;
    if (kept == 0)
        fail_as_empty(builder);
}

void weld_vertices(struct mesh_builder *builder) {
    struct task *task = builder->task;
    struct mesh *mesh = &builder->mesh;
    uint32_t *point_of = task_alloc(task, builder->vertex_count, sizeof *point_of);
    builder->points = task_alloc(task, builder->vertex_count, sizeof *builder->points);
    for (size_t item = 0; item < builder->scene->count; item++) {
        uint32_t first = builder->item_starts[item], end = builder->item_starts[item + 1];
        uint32_t count =
            weld_positions(task, builder->positions + first, end - first, point_of + first);
        for (uint32_t vertex = first; vertex < end; vertex++) {
            point_of[vertex] += mesh->point_count;
            builder->points[point_of[vertex]] = builder->positions[vertex];
        }
        mesh->point_count += count;
    }
    builder->ends = task_alloc(task, mesh->face_count, 3 * sizeof *builder->ends);
    uint8_t *outlying = task_zeroed(task, mesh->face_count, 1);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        struct vec3 point = builder->points[builder->ends[edge] = point_of[builder->corners[edge]]];

        outlying[edge / 3] |= dot3(point, point) > PREPARE.outlying_radius_squared;
    }
    pool_free(point_of);
    pool_free(builder->positions);
    builder->positions = NULL;
    drop_faces(builder, outlying);
    pool_free(outlying);
}

/* Points on open edges, hashed by cells so much wider than a crack that one cell usually does. */
struct boundary_grid {
    const struct vec3 *points;
    uint32_t *heads, *next;
    size_t mask;
};

/* The offset keeps round coordinates, which are common, off the borders of cells. */
static int cell_of(float coordinate) {
    return (int)floorf(coordinate / (16 * PREPARE.crack_width) + 0.37f);
}

static uint32_t *boundary_bucket(const struct boundary_grid *grid, int x, int y, int z,
                                 uint32_t item) {
    return &grid->heads[(hash_numbers(x, y, z) + item) & grid->mask];
}

static uint32_t nearby_in_bucket(const struct boundary_grid *grid, uint32_t first, struct vec3 at) {
    int tries_left = PREPARE.most_candidates;
    for (uint32_t other = first; other != NO_INDEX && tries_left--; other = grid->next[other])
        if (length3(sub3(grid->points[other], at)) <= PREPARE.crack_width)
            return other;
    return NO_INDEX;
}

/* An earlier point that `point` should become; else `point` itself, now entered in the grid. */
static uint32_t find_or_enter(const struct boundary_grid *grid, uint32_t point, uint32_t item) {
    struct vec3 at = grid->points[point];
    for (int x = cell_of(at.x - PREPARE.crack_width); x <= cell_of(at.x + PREPARE.crack_width); x++)
        for (int y = cell_of(at.y - PREPARE.crack_width); y <= cell_of(at.y + PREPARE.crack_width);
             y++)
            for (int z = cell_of(at.z - PREPARE.crack_width);
                 z <= cell_of(at.z + PREPARE.crack_width); z++) {
                uint32_t other = nearby_in_bucket(grid, *boundary_bucket(grid, x, y, z, item), at);
                if (other != NO_INDEX)
                    return other;
            }
    uint32_t *head = boundary_bucket(grid, cell_of(at.x), cell_of(at.y), cell_of(at.z), item);
    grid->next[point] = *head;
    return *head = point;
}

bool close_cracks(struct mesh_builder *builder) {
    struct task *task = builder->task;
    const struct mesh *mesh = &builder->mesh;
    if (mesh->boundary_edges == 0)
        return false;
    struct boundary_grid grid = {builder->points,
                                 .mask = hash_table_mask(mesh->boundary_edges + MAX_MODELS)};
    grid.heads = task_unset_indices(task, grid.mask + 1);
    grid.next = task_alloc(task, mesh->point_count, sizeof *grid.next);
    uint32_t *becomes = task_unset_indices(task, mesh->point_count);
    bool changed = false;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint32_t point = builder->ends[edge];
        bool on_boundary =
            mesh->twins[edge] == NO_INDEX || mesh->twins[previous_half_edge(edge)] == NO_INDEX;
        if (!on_boundary || becomes[point] != NO_INDEX)
            continue;
        becomes[point] =
            find_or_enter(&grid, point, mesh->groups[builder->face_groups[edge / 3]].item);
        changed |= becomes[point] != point;
        task_spend(task, 50);
    }
    for (uint32_t edge = 0; changed && edge < 3 * mesh->face_count; edge++)
        if (becomes[builder->ends[edge]] != NO_INDEX)
            builder->ends[edge] = becomes[builder->ends[edge]];
    pool_free(grid.heads);
    pool_free(grid.next);
    pool_free(becomes);
    return changed;
}
