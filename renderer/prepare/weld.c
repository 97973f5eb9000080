/* Finds which vertices are one point. Different models of a scene are never welded together. */
#include <string.h>

#include "renderer/base/noise.h"
#include "renderer/prepare/surface.h"

/* Exporters round the two sides of a seam differently by a few units in the last place. */
static const float CRACK_WIDTH = 4e-6f;

uint32_t weld_positions(struct task *task, const struct vec3 *positions, uint32_t count,
                        uint32_t *numbers) {
    size_t mask = hash_table_mask(count);
    uint32_t *table = task_unset_indices(task, mask + 1), distinct = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct vec3 position = positions[i];
        uint32_t bits[3];
        memcpy(bits, &position, sizeof bits);
        size_t slot = hash_numbers(bits[0], bits[1], bits[2]) & mask;
        for (; table[slot] != NO_INDEX; slot = (slot + 1) & mask) {
            uint32_t other[3];
            memcpy(other, &positions[table[slot]], sizeof other);
            if (memcmp(bits, other, sizeof bits) == 0)
                break;
            task_spend(task, 4);
        }
        if (table[slot] == NO_INDEX) {
            table[slot] = i;
            numbers[i] = distinct++;
        } else {
            numbers[i] = numbers[table[slot]];
        }
        task_spend(task, 4);
    }
    pool_free(table);
    return distinct;
}

void surface_drop_faces(struct surface *surface, const uint8_t *unwanted) {
    uint32_t kept = 0;
    for (uint32_t face = 0; face < surface->mesh.face_count; face++) {
        const uint32_t *ends = &surface->ends[3 * face];
        if (unwanted[face] || ends[0] == ends[1] || ends[1] == ends[2] || ends[2] == ends[0])
            continue;
        for (int i = 0; kept != face && i < 3; i++) {
            surface->ends[3 * kept + i] = ends[i];
            surface->corners[3 * kept + i] = surface->corners[3 * face + i];
        }
        surface->face_groups[kept++] = surface->face_groups[face];
    }
    surface->mesh.face_count = kept;
    if (kept == 0)
        surface_fail_empty(surface);
}

void surface_weld(struct surface *surface) {
    struct task *task = surface->task;
    struct mesh *mesh = &surface->mesh;
    uint32_t *point_of = task_alloc(task, surface->vertex_count, sizeof *point_of);
    surface->points = task_alloc(task, surface->vertex_count, sizeof *surface->points);
    for (size_t item = 0; item < surface->scene->count; item++) {
        uint32_t first = surface->item_starts[item], end = surface->item_starts[item + 1];
        uint32_t count =
            weld_positions(task, surface->positions + first, end - first, point_of + first);
        for (uint32_t vertex = first; vertex < end; vertex++) {
            point_of[vertex] += mesh->point_count;
            surface->points[point_of[vertex]] = surface->positions[vertex];
        }
        mesh->point_count += count;
    }
    surface->ends = task_alloc(task, mesh->face_count, 3 * sizeof *surface->ends);
    uint8_t *outlying = task_zeroed(task, mesh->face_count, 1);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        struct vec3 point = surface->points[surface->ends[edge] = point_of[surface->corners[edge]]];
        /* Only a face with no area, which had no say in the bounds, reaches outside them. */
        outlying[edge / 3] |= dot3(point, point) > 1.01f;
    }
    pool_free(point_of);
    pool_free(surface->positions);
    surface->positions = NULL;
    surface_drop_faces(surface, outlying);
    pool_free(outlying);
}

/* Points on open edges, hashed by cells so much wider than a crack that one cell usually does. */
struct rim_grid {
    const struct vec3 *points;
    uint32_t *heads, *next;
    size_t mask;
};

static int cell_of(float coordinate) {
    return (int)floorf(coordinate / (16 * CRACK_WIDTH) + 0.37f);
}

static uint32_t *rim_bucket(const struct rim_grid *grid, int x, int y, int z, uint32_t item) {
    return &grid->heads[(hash_numbers(x, y, z) + item) & grid->mask];
}

static uint32_t nearby_in_bucket(const struct rim_grid *grid, uint32_t first, struct vec3 at) {
    int patience = 32;
    for (uint32_t other = first; other != NO_INDEX && patience--; other = grid->next[other])
        if (length3(sub3(grid->points[other], at)) <= CRACK_WIDTH)
            return other;
    return NO_INDEX;
}

/* An earlier point that `point` should become; else `point` itself, now entered in the grid. */
static uint32_t find_or_enter(const struct rim_grid *grid, uint32_t point, uint32_t item) {
    struct vec3 at = grid->points[point];
    for (int x = cell_of(at.x - CRACK_WIDTH); x <= cell_of(at.x + CRACK_WIDTH); x++)
        for (int y = cell_of(at.y - CRACK_WIDTH); y <= cell_of(at.y + CRACK_WIDTH); y++)
            for (int z = cell_of(at.z - CRACK_WIDTH); z <= cell_of(at.z + CRACK_WIDTH); z++) {
                uint32_t other = nearby_in_bucket(grid, *rim_bucket(grid, x, y, z, item), at);
                if (other != NO_INDEX)
                    return other;
            }
    uint32_t *head = rim_bucket(grid, cell_of(at.x), cell_of(at.y), cell_of(at.z), item);
    grid->next[point] = *head;
    return *head = point;
}

bool surface_close_cracks(struct surface *surface) {
    struct task *task = surface->task;
    const struct mesh *mesh = &surface->mesh;
    if (mesh->boundary_edges == 0)
        return false;
    struct rim_grid grid = {surface->points,
                            .mask = hash_table_mask(mesh->boundary_edges + MAX_MODELS)};
    grid.heads = task_unset_indices(task, grid.mask + 1);
    grid.next = task_alloc(task, mesh->point_count, sizeof *grid.next);
    uint32_t *becomes = task_unset_indices(task, mesh->point_count);
    bool changed = false;
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) {
        uint32_t point = surface->ends[edge];
        bool on_rim =
            mesh->twins[edge] == NO_INDEX || mesh->twins[previous_half_edge(edge)] == NO_INDEX;
        if (!on_rim || becomes[point] != NO_INDEX)
            continue;
        becomes[point] =
            find_or_enter(&grid, point, mesh->groups[surface->face_groups[edge / 3]].item);
        changed |= becomes[point] != point;
        task_spend(task, 50);
    }
    for (uint32_t edge = 0; changed && edge < 3 * mesh->face_count; edge++)
        if (becomes[surface->ends[edge]] != NO_INDEX)
            surface->ends[edge] = becomes[surface->ends[edge]];
    pool_free(grid.heads);
    pool_free(grid.next);
    pool_free(becomes);
    return changed;
}
