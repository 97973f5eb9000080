#include "renderer/lines/chains/ink_map.h"

struct ink_map ink_map_create(struct task *task, const struct chains *chains, const struct ink *ink,
                              float cell_size) {
    struct vec2 low = chains->points.items[0], high = low;
    for (size_t i = 1; i < chains->points.count; i++) {
        low = lesser2(low, chains->points.items[i]);
        high = greater2(high, chains->points.items[i]);
    }
    struct ink_map map = {sub2(low, (struct vec2){2.5f * cell_size, 2.5f * cell_size}),
                          1 / cell_size, (int)((high.x - low.x) / cell_size) + 6,
                          .rows = (int)((high.y - low.y) / cell_size) + 6};
    map.ink = task_zeroed(task, (size_t)map.columns * map.rows, sizeof *map.ink);
    for (size_t i = 0; i < chains->list.count; i++) {
        const struct chain *chain = &chains->list.items[i];
        float share = chain_width(chain, ink) * map.per_pixel * map.per_pixel;
        for (struct chain_sampler sampler = chain_sampler(chains, chain, cell_size * 0.7f);
             !(chain->traits & TRAIT_HIDDEN) && chain_sample(&sampler); task_spend(task, 4))
            map.ink[ink_map_cell(&map, sampler.at)] += share * sampler.length;
    }
    return map;
}

float ink_map_density(const struct ink_map *map, size_t cell) {
    float sum = 0;
    for (const float *row = &map->ink[cell - map->columns]; row <= &map->ink[cell + map->columns];
         row += map->columns)
        sum += row[-1] + row[0] + row[1];
    return sum / 9;
}

bool *ink_map_outline(struct task *task, const struct ink_map *map) {
    size_t count = (size_t)map->columns * map->rows, head = 0, tail = 1;
    bool *reached = task_zeroed(task, count, sizeof *reached);
    uint32_t *queue = task_zeroed(task, count, sizeof *queue);
    reached[0] = true;
    while (head < tail) {
        size_t cell = queue[head++],
               neighbours[] = {cell - 1, cell + 1, cell - map->columns, cell + map->columns};
        for (int i = 0; i < 4; i++) {
            if (neighbours[i] >= count || reached[neighbours[i]])
                continue;
            reached[neighbours[i]] = true;
            if (map->ink[neighbours[i]] == 0)
                queue[tail++] = neighbours[i];
        }
    }
    pool_free(queue);
    return reached;
}
