#include "renderer/prepare/fillets/run_outs.h"

#include "renderer/base/pair_map.h"

enum { MOST_SIDES = 48 };

/* In the fillet's widths. Half of it is crossed, and on a slant. */
static const float LONGEST_RUN_OUT = 1.2f;

/* How many other creases and borders meet at an edge's end. `next` is one that leads on. */
static int count_branches(const struct mesh *mesh, uint32_t edge, uint32_t *next) {
    int count = 0;
    uint32_t spoke = next_half_edge(edge);
    for (int i = 0; spoke != mesh->twins[edge]; i++, spoke = next_half_edge(mesh->twins[spoke])) {
        if (mesh->twins[spoke] == NO_INDEX || i == PREPARE.most_spokes)
            return 2;
        if (mesh->edge_flags[spoke] & EDGE_CREASE) {
            *next = spoke;
            count++;
        }
    }
    return count;
}

struct run_out {
    const struct crease_stop *stop;
    uint32_t edges[MOST_SIDES + 1], count;
    float length; /* infinite if the crease goes on */
};

static struct run_out follow(const struct mesh *mesh, const struct crease_stop *stop,
                             uint32_t edge) {
    struct run_out run = {stop, .edges = {edge}};
    int branches = 1;
    for (struct vec3 from = stop->at; branches == 1 && run.count < MOST_SIDES; run.count++) {
        struct vec3 to = mesh_edge_line(mesh, run.edges[run.count]).ends[1];
        run.length += length3(sub3(to, from));
        from = to;
        branches = count_branches(mesh, run.edges[run.count], &run.edges[run.count + 1]);
    }
    run.length = branches ? INFINITY : run.length;
    return run;
}

static void add_sides(struct task *task, const struct mesh *mesh, const struct run_out *run,
                      fillet_line_list *lines) {
    struct fillet_line side = run->stop->fillet;
    side.flanks[0] = side.flanks[1] =
        mesh->contour_normals[mesh->indices[next_half_edge(run->edges[run->count - 1])]];
    for (uint32_t i = 0; i < run->count; i++) {
        side.line.ends[0] = mesh_edge_line(mesh, run->edges[i]).ends[0];
        side.line.ends[1] = i ? side.line.ends[0] : run->stop->at;
        side.face = run->edges[i] / 3;
        side.run_out = 1 + run->edges[i] % 3;
        LIST_ADD(task, *lines, side);
    }
}

void add_run_outs(struct task *task, const struct mesh *mesh, const struct crease_stop *stops,
                  size_t count, fillet_line_list *lines) {
    LIST(struct run_out) runs = {0};
    struct pair_map by_last_edge = {0};
    for (size_t i = 0; i < 2 * count; i++, task_spend(task, 300)) {
        const struct crease_stop *stop = &stops[i / 2];
        struct run_out run = follow(mesh, stop, i % 2 ? mesh->twins[stop->edge] : stop->edge);
        if (run.length > LONGEST_RUN_OUT * stop->fillet.width)
            continue;
        uint32_t *known = pair_map_at(task, &by_last_edge, run.edges[run.count - 1], 0);
        if (*known == NO_INDEX || !runs.items) {
            *known = runs.count;
            LIST_ADD(task, runs, run);
        } else if (run.length < runs.items[*known].length) {
            runs.items[*known] = run;
        }
    }
    for (size_t i = 0; i < runs.count; i++)
        add_sides(task, mesh, &runs.items[i], lines);
    pool_free(runs.items);
    pair_map_finish(&by_last_edge);
}
