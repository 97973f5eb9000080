/* The Hungarian method, by one shortest augmenting path for each row: rows² × columns steps. */
#include "renderer/annotate/assignment.h"

#include <math.h>

struct column {
    double potential, distance;
    uint32_t row, previous; /* NO_INDEX if it is free, and at the start of a path */
    bool reached;
};

/* Dijkstra's search over reduced costs. Returns the free column at which the path ends. */
static uint32_t find_path(const float *costs, uint32_t row, struct column *columns,
                          uint32_t count) {
    double offset = 0;
    for (uint32_t from = NO_INDEX;;) {
        uint32_t nearest = NO_INDEX;
        for (uint32_t i = 0; i < count; i++) {
            struct column *column = &columns[i];
            if (column->reached)
                continue;
            double distance = offset + costs[(size_t)row * count + i] - column->potential;
            if (distance < column->distance) {
                column->distance = distance;
                column->previous = from;
            }
            nearest =
                nearest == NO_INDEX || column->distance < columns[nearest].distance ? i : nearest;
        }
        columns[from = nearest].reached = true;
        if ((row = columns[nearest].row) == NO_INDEX)
            return nearest;
        offset = columns[nearest].distance -
                 (costs[(size_t)row * count + nearest] - columns[nearest].potential);
    }
}

static void add_row(const float *costs, uint32_t row, struct column *columns, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        columns[i] =
            (struct column){columns[i].potential, INFINITY, columns[i].row, NO_INDEX, false};
    uint32_t end = find_path(costs, row, columns, count);
    for (uint32_t i = 0; i < count; i++)
        columns[i].potential +=
            columns[i].reached ? columns[i].distance - columns[end].distance : 0;
    for (uint32_t i = end; i != NO_INDEX; i = columns[i].previous)
        columns[i].row = columns[i].previous == NO_INDEX ? row : columns[columns[i].previous].row;
}

uint32_t *assign_least_cost(struct task *task, const float *costs, uint32_t rows,
                            uint32_t columns) {
    struct column *all = task_alloc(task, columns, sizeof *all);
    for (uint32_t i = 0; i < columns; i++)
        all[i] = (struct column){.row = NO_INDEX};
    for (uint32_t row = 0; row < rows; row++) {
        add_row(costs, row, all, columns);
        task_spend(task, (uint64_t)row * columns / 4);
    }
    uint32_t *chosen = task_alloc(task, rows, sizeof *chosen);
    for (uint32_t i = 0; i < columns; i++)
        if (all[i].row != NO_INDEX)
            chosen[all[i].row] = i;
    pool_free(all);
    return chosen;
}
