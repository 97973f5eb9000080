#include "renderer/lines/grid.h"

#include "renderer/lines/budget.h"

void grid_init(struct grid *grid, struct task *task, const struct chains *chains) {
    struct vec2 low = {0}, high = {0};
    size_t count = 1;
    for (size_t i = 0; i < chains->list.count; i++)
        for (uint32_t j = 0; j < chains->list.items[i].count; j++, count++) {
            struct vec2 point = chains->points.items[chains->list.items[i].first + j];
            low = lesser2(low, point);
            high = greater2(high, point);
        }
    struct vec2 size = sub2(high, low);
    *grid =
        (struct grid){task, low, .per_pixel = 1 / clamp(sqrtf(size.x * size.y / count) / 2, 3, 32)};
    grid->columns = (int)(size.x * grid->per_pixel) + 1;
    grid->rows = (int)(size.y * grid->per_pixel) + 1;
    grid->heads = task_unset_indices(task, (size_t)grid->columns * grid->rows);
}

void grid_finish(struct grid *grid) {
    pool_free(grid->heads);
    pool_free(grid->stretches.items);
    pool_free(grid->links.items);
    pool_free(grid->cells.items);
    pool_free(grid->found.items);
}

static void list_cells(struct grid *grid, struct vec2 start, struct vec2 end, float radius) {
    struct vec2 a = scale2(sub2(start.y < end.y ? start : end, grid->origin), grid->per_pixel);
    struct vec2 b = scale2(sub2(start.y < end.y ? end : start, grid->origin), grid->per_pixel);
    float reach = radius * grid->per_pixel, rise = greater(b.y - a.y, 1e-9f);
    int last_row = (int)clamp(b.y + reach, 0, grid->rows - 1);
    grid->cells.count = 0;
    for (int row = (int)clamp(a.y - reach, 0, grid->rows - 1); row <= last_row; row++) {
        float enter = mix(a.x, b.x, clamp((row - reach - a.y) / rise, 0, 1));
        float leave = mix(a.x, b.x, clamp((row + 1 + reach - a.y) / rise, 0, 1));
        int last = (int)clamp(greater(enter, leave) + reach, 0, grid->columns - 1);
        for (int column = (int)clamp(lesser(enter, leave) - reach, 0, grid->columns - 1);
             column <= last; column++)
            LIST_ADD(grid->task, grid->cells, row * grid->columns + column);
    }
}

void grid_add(struct grid *grid, struct vec2 start, struct vec2 end, uint32_t chain) {
    list_cells(grid, start, end, 0);
    for (size_t i = 0; i < grid->cells.count; i++) {
        uint32_t *head = &grid->heads[grid->cells.items[i]];
        LIST_ADD(grid->task, grid->links, (struct grid_link){grid->stretches.count, *head});
        *head = grid->links.count - 1;
    }
    LIST_ADD(grid->task, grid->stretches, (struct stretch){start, end, chain, 0});
    lines_check_budget(grid->task, grid->links.count / 2);
}

void grid_search(struct grid *grid, struct vec2 start, struct vec2 end, float radius) {
    list_cells(grid, start, end, radius);
    grid->found.count = 0;
    grid->searches++;
    for (size_t i = 0; i < grid->cells.count; i++)
        for (uint32_t link = grid->heads[grid->cells.items[i]]; link != NO_INDEX;
             link = grid->links.items[link].next) {
            uint32_t number = grid->links.items[link].stretch;
            if (grid->stretches.items[number].last_search != grid->searches)
                LIST_ADD(grid->task, grid->found, number);
            grid->stretches.items[number].last_search = grid->searches;
            task_spend(grid->task, 4);
        }
}

void grid_of_visible_chains(struct grid *grid, struct task *task, const struct chains *chains) {
    grid_init(grid, task, chains);
    for (uint32_t i = 0; i < chains->list.count; i++) {
        const struct chain *chain = &chains->list.items[i];
        for (uint32_t j = chain->first + 1;
             !(chain->traits & TRAIT_HIDDEN) && j < chain->first + chain->count; j++)
            grid_add(grid, chains->points.items[j - 1], chains->points.items[j], i);
    }
}
