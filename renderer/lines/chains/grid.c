#include "renderer/lines/chains/grid.h"

#include "renderer/base/math/simd.h"
#include "renderer/lines/segments/budget.h"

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
    pool_free(grid->found.items);
}

/* The cells within reach of a stretch, which runs down the picture from `top`; in cells. */
struct footprint {
    struct vec2 top, along;
    float reach, per_rise;
    int first_row, last_row;
};

struct columns {
    int first, last;
};

static inline struct footprint footprint_of(const struct grid *grid, struct vec2 start,
                                            struct vec2 end, float radius) {
    bool falls = start.y < end.y;
    struct vec2 top =
        scale2(sub2((struct vec2){falls ? start.x : end.x, lesser(start.y, end.y)}, grid->origin),
               grid->per_pixel);
    struct vec2 along =
        scale2((struct vec2){falls ? end.x - start.x : start.x - end.x, fabsf(end.y - start.y)},
               grid->per_pixel);
    float reach = radius * grid->per_pixel;
    return (struct footprint){top,
                              along,
                              reach,
                              1 / greater(along.y, 1e-9f),
                              (int)clamp(top.y - reach, 0, grid->rows - 1),
                              (int)clamp(top.y + along.y + reach, 0, grid->rows - 1)};
}

static inline struct columns columns_in_row(const struct grid *grid,
                                            const struct footprint *footprint, int row) {
    float down = row - footprint->top.y, reach = footprint->reach;
    float enter = footprint->top.x +
                  footprint->along.x * clamp((down - reach) * footprint->per_rise, 0, 1),
          leave = footprint->top.x +
                  footprint->along.x * clamp((down + 1 + reach) * footprint->per_rise, 0, 1);
    return (struct columns){(int)clamp(lesser(enter, leave) - reach, 0, grid->columns - 1),
                            (int)clamp(greater(enter, leave) + reach, 0, grid->columns - 1)};
}

SIMD_CLONES void grid_add(struct grid *grid, struct vec2 start, struct vec2 end, uint32_t chain) {
    struct footprint footprint = footprint_of(grid, start, end, 0);
    for (int row = footprint.first_row; row <= footprint.last_row; row++) {
        struct columns columns = columns_in_row(grid, &footprint, row);
        for (int column = columns.first; column <= columns.last; column++) {
            uint32_t *head = &grid->heads[row * grid->columns + column];
            LIST_ADD(grid->task, grid->links, (struct grid_link){grid->stretches.count, *head});
            *head = grid->links.count - 1;
        }
    }
    LIST_ADD(grid->task, grid->stretches, (struct stretch){start, end, chain, 0});
    if (grid->found.capacity <= grid->stretches.count) { /* so that a search always has room */
        grid->found.capacity = 2 * grid->stretches.capacity;
        grid->found.items =
            task_resize(grid->task, grid->found.items, grid->found.capacity, sizeof(uint32_t));
    }
    lines_check_budget(grid->task, grid->links.count / 2);
}

SIMD_CLONES void grid_search(struct grid *grid, struct vec2 start, struct vec2 end, float radius) {
    struct footprint footprint = footprint_of(grid, start, end, radius);
    uint32_t search = ++grid->searches, found = 0, steps = 0;
    for (int row = footprint.first_row; row <= footprint.last_row; row++) {
        struct columns columns = columns_in_row(grid, &footprint, row);
        for (int column = columns.first; column <= columns.last; column++)
            for (uint32_t link = grid->heads[row * grid->columns + column]; link != NO_INDEX;
                 link = grid->links.items[link].next, steps++) {
                uint32_t number = grid->found.items[found] = grid->links.items[link].stretch;
                found += grid->stretches.items[number].last_search != search;
                grid->stretches.items[number].last_search = search;
            }
    }
    grid->found.count = found;
    task_spend(grid->task, 4 * steps);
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
