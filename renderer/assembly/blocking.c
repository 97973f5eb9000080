#include "renderer/assembly/blocking.h"

#include "renderer/assembly/tuning.h"

void blocking_spend(struct blocking *graph, uint64_t work) {
    graph->work += work;
    task_spend(graph->task, work);
}

bool blocking_exhausted(const struct blocking *graph) {
    return graph->work > figure_tuning.planning_work;
}

const struct bounds *blocking_extent(struct blocking *graph, uint32_t part, uint32_t axis) {
    const struct blocking_axis *along = &graph->axes.items[axis];
    struct bounds *extent = &along->extents[part];
    if (extent->min[0] > extent->max[0]) {
        *extent = part_geometry_extent(&graph->parts[part].geometry, &along->basis);
        blocking_spend(graph, (uint64_t)3 * graph->parts[part].geometry.triangle_count);
    }
    return extent;
}

struct span {
    float low, high;
};

/* The stretches of a ray inside a solid. An open surface's crossings have no thickness. */
static int find_spans(const struct ray *ray, struct span spans[MAX_CROSSINGS]) {
    int paired = ray->count % 2 == 0, count = 0;
    for (int i = 0; i < ray->count; i += 1 + paired)
        spans[count++] = (struct span){ray->depths[i], ray->depths[i + paired]};
    return count;
}

/*
 * Lowers `gaps` to how far a may move in each sense along one ray. Where the two already overlap,
 * as a screw does its tapped hole, a may leave by an end that it sticks out of but not go deeper.
 */
static void compare_rays(const struct ray *a, const struct ray *b, float gaps[2], bool *embedded) {
    const float tolerance = figure_tuning.depth_tolerance;
    struct span own[MAX_CROSSINGS], other[MAX_CROSSINGS];
    int own_count = find_spans(a, own), other_count = find_spans(b, other);
    for (int i = 0; i < own_count; i++)
        for (int j = 0; j < other_count; j++) {
            float low = other[j].low - own[i].low, high = other[j].high - own[i].high;
            bool ahead = greater(low, high) > tolerance, behind = lesser(low, high) < -tolerance;
            if (ahead == behind)
                *embedded = true;
            else if (ahead)
                gaps[0] = lesser(gaps[0], greater(other[j].low - own[i].high, 0));
            else
                gaps[1] = lesser(gaps[1], greater(own[i].low - other[j].high, 0));
        }
}

static double width_of(const struct bounds *extent, int axis) {
    return extent->max[axis] - extent->min[axis];
}

/* A grid of rays over the overlap of two extents. False if there is none. */
static bool grid_over_overlap(const struct bounds *a, const struct bounds *b,
                              struct ray_grid *grid) {
    double starts[2], cells[2];
    bool far = fmax(a->min[2] - b->max[2], b->min[2] - a->max[2]) > figure_tuning.far_distance;
    int counts[2], most = figure_tuning.most_rays_across / (far ? 2 : 1);
    for (int i = 0; i < 2; i++) {
        double low = fmax(a->min[i], b->min[i]), width = fmin(a->max[i], b->max[i]) - low;
        if (!(width > figure_tuning.depth_tolerance))
            return false;
        double spacing =
            fmin(figure_tuning.least_ray_spacing,
                 fmin(width_of(a, i), width_of(b, i)) / figure_tuning.fewest_rays_across_a_part);
        starts[i] = low - figure_tuning.window_margin * width;
        width *= 1 + 2 * figure_tuning.window_margin;
        counts[i] = (int)fmin(ceil(width / spacing), most);
        cells[i] = width / counts[i];
    }
    *grid = (struct ray_grid){grid->basis, starts[0], starts[1], cells[0],
                              cells[1],    counts[0], counts[1]};
    return true;
}

static void widen(struct span *span, const struct ray *ray) {
    if (ray->count)
        *span = (struct span){lesser(span->low, ray->depths[0]),
                              greater(span->high, ray->depths[ray->count - 1])};
}

/* Reads the rays that were cast through both. `outline` is the smaller one's area. */
static struct relation read_rays(struct blocking *graph, const struct ray_grid *grid,
                                 double outline) {
    struct relation relation = {.gap = {INFINITY, INFINITY}};
    struct span own = {INFINITY, -INFINITY}, other = own;
    float cell = grid->cell_u * grid->cell_v, share = cell / outline;
    uint8_t *stopped = graph->stopped;
    for (int i = 0, row = grid->columns; i < row * grid->rows; i++) {
        float gaps[2] = {INFINITY, INFINITY};
        widen(&own, &graph->rays[0][i]);
        widen(&other, &graph->rays[1][i]);
        if (graph->rays[0][i].count && graph->rays[1][i].count)
            compare_rays(&graph->rays[0][i], &graph->rays[1][i], gaps, &relation.embedded);
        stopped[i] = (gaps[0] < INFINITY) | (gaps[1] < INFINITY) << 1;
        if (!stopped[i])
            continue;
        int firm =
            i > row && i % row ? stopped[i - 1] & stopped[i - row] & stopped[i - row - 1] : 0;
        for (int sense = 0; sense < 2; sense++) {
            relation.grazed[sense] += stopped[i] >> sense & 1 ? share : 0;
            relation.blocked[sense] += (stopped[i] & firm) >> sense & 1 ? share : 0;
            relation.contact[sense] += gaps[sense] < figure_tuning.contact_distance ? cell : 0;
            relation.gap[sense] = lesser(relation.gap[sense], gaps[sense]);
        }
    }
    relation.clearance[0] = other.high - own.low;
    relation.clearance[1] = own.high - other.low;
    return relation;
}

/* A test on bounding boxes, which saves finding the extents of parts far off an oblique axis. */
static bool may_line_up(const struct basis *basis, const struct bounds *a, const struct bounds *b) {
    struct point apart = point_sub(bounds_middle(a), bounds_middle(b));
    return fabs(point_dot(apart, basis->u)) <=
               bounds_reach(a, basis->u) + bounds_reach(b, basis->u) &&
           fabs(point_dot(apart, basis->v)) <=
               bounds_reach(a, basis->v) + bounds_reach(b, basis->v);
}

static struct relation mirrored(const struct relation *r, uint32_t other) {
    return (struct relation){other,
                             {r->blocked[1], r->blocked[0]},
                             {r->grazed[1], r->grazed[0]},
                             {r->contact[1], r->contact[0]},
                             {r->gap[1], r->gap[0]},
                             {r->clearance[1], r->clearance[0]},
                             r->embedded};
}

/* Adds the relation to the lists of both parts. */
static void relate(struct blocking *graph, uint32_t a, uint32_t b, uint32_t axis) {
    const struct blocking_axis *along = &graph->axes.items[axis];
    struct ray_grid grid = {.basis = along->basis};
    if (!may_line_up(&grid.basis, &graph->parts[a].geometry.bounds,
                     &graph->parts[b].geometry.bounds))
        return;
    const struct bounds *own = blocking_extent(graph, a, axis),
                        *other = blocking_extent(graph, b, axis);
    if (!grid_over_overlap(own, other, &grid))
        return;
    blocking_spend(graph, rays_cast(&grid, &graph->parts[a].geometry, graph->rays[0]));
    blocking_spend(graph, rays_cast(&grid, &graph->parts[b].geometry, graph->rays[1]));
    blocking_spend(graph, (uint64_t)2 * grid.columns * grid.rows);
    struct relation relation = read_rays(
        graph, &grid,
        fmin(width_of(own, 0) * width_of(own, 1), width_of(other, 0) * width_of(other, 1)));
    if (!isfinite(relation.clearance[0]))
        return;
    relation.other = b;
    LIST_ADD(graph->task, along->relations[a], relation);
    LIST_ADD(graph->task, along->relations[b], mirrored(&relation, a));
}

struct relations blocking_relations(struct blocking *graph, uint32_t part, uint32_t axis) {
    struct relations *all = graph->axes.items[axis].relations;
    if (all[part].known)
        return all[part];
    if (!all[part].items) /* even an empty list has an end to point to */
        all[part].items = task_alloc(graph->task, 0, 1);
    all[part].known = true;
    blocking_spend(graph, (uint64_t)3 * graph->count);
    for (uint32_t other = 0; other < graph->count && !blocking_exhausted(graph); other++)
        if (!all[other].known && graph->parts[other].geometry.triangle_count)
            relate(graph, part, other, axis);
    return all[part];
}

static uint32_t find_axis(struct blocking *graph, struct point direction) {
    for (size_t i = 0; i < graph->axes.count; i++)
        if (fabs(point_dot(graph->axes.items[i].basis.w, direction)) >
            figure_tuning.same_axis_cosine)
            return i;
    struct blocking_axis axis = {basis_about(direction),
                                 task_alloc(graph->task, graph->count, sizeof *axis.extents),
                                 task_zeroed(graph->task, graph->count, sizeof *axis.relations)};
    for (uint32_t i = 0; i < graph->count; i++)
        axis.extents[i] = EMPTY_BOUNDS;
    LIST_ADD(graph->task, graph->axes, axis);
    /* Charged by its memory, which is what many axes cost. */
    blocking_spend(graph,
                   (uint64_t)graph->count * 8 * (sizeof *axis.extents + sizeof *axis.relations));
    return graph->axes.count - 1;
}

static void list_axes(struct blocking *graph, struct blocking_part *part) {
    for (int i = 0; i < part->geometry.axis_count + 3; i++) {
        uint32_t axis = i < part->geometry.axis_count ? find_axis(graph, part->geometry.axes[i])
                                                      : (uint32_t)(i - part->geometry.axis_count);
        bool listed = false;
        for (int k = 0; k < part->axis_count; k++)
            listed |= part->axes[k] == axis;
        if (!listed)
            part->axes[part->axis_count++] = axis;
    }
}

static void add_touching(struct blocking *graph, uint32_t part, uint32_t other) {
    struct blocking_part *own = &graph->parts[part];
    for (size_t i = 0; i < own->touching.count; i++)
        if (own->touching.items[i] == other)
            return;
    LIST_ADD(graph->task, own->touching, other);
}

static void find_contacts(struct blocking *graph, uint32_t index) {
    struct blocking_part *part = &graph->parts[index];
    const struct bounds *own = blocking_extent(graph, index, part->axes[0]);
    double play = figure_tuning.bore_clearance * fmin(width_of(own, 0), width_of(own, 1));
    part->in_bore = part->geometry.round;
    for (int i = 0; i < part->axis_count; i++) {
        struct relations relations = blocking_relations(graph, index, part->axes[i]);
        bool held[2] = {false, false};
        for (const struct relation *r = relations.items; r < relations.items + relations.count;
             r++) {
            if (r->embedded || r->contact[0] + r->contact[1] > 0) {
                add_touching(graph, index, r->other);
                add_touching(graph, r->other, index);
            }
            for (int sense = 0; sense < 2; sense++)
                held[sense] |= r->embedded || r->gap[sense] < play;
        }
        struct point along = graph->axes.items[part->axes[i]].basis.w;
        if (fabs(point_dot(along, part->geometry.axes[0])) < M_SQRT1_2)
            part->in_bore &= held[0] && held[1];
    }
}

void blocking_init(struct blocking *graph, struct task *task, const struct part_table *table) {
    size_t rays = (size_t)figure_tuning.most_rays_across * figure_tuning.most_rays_across;
    *graph = (struct blocking){.task = task, .count = table->count};
    graph->parts = task_zeroed(task, table->count, sizeof *graph->parts);
    graph->stopped = task_alloc(task, rays, 1);
    for (int i = 0; i < 2; i++)
        graph->rays[i] = task_alloc(task, rays, sizeof(struct ray));
    for (int i = 0; i < 3; i++)
        find_axis(graph, point_of_axis(i));
    for (uint32_t i = 0; i < table->count; i++)
        graph->parts[i].geometry = part_geometry_create(task, table, i);
    for (uint32_t i = 0; i < table->count && !blocking_exhausted(graph); i++)
        if (graph->parts[i].geometry.triangle_count) {
            list_axes(graph, &graph->parts[i]);
            find_contacts(graph, i);
        }
}

void blocking_finish(struct blocking *graph) {
    for (size_t axis = 0; axis < graph->axes.count; axis++) {
        for (uint32_t i = 0; i < graph->count; i++)
            pool_free(graph->axes.items[axis].relations[i].items);
        pool_free(graph->axes.items[axis].relations);
        pool_free(graph->axes.items[axis].extents);
    }
    for (uint32_t i = 0; i < graph->count; i++) {
        part_geometry_finish(&graph->parts[i].geometry);
        pool_free(graph->parts[i].touching.items);
    }
    void *arrays[] = {graph->axes.items, graph->parts, graph->rays[0], graph->rays[1],
                      graph->stopped};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        pool_free(arrays[i]);
}
