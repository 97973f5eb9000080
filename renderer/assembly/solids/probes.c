#include "renderer/assembly/solids/probes.h"

#include <stdlib.h>

#include "renderer/base/hash_table.h"
#include "renderer/base/pair_map.h"

/* Lengths are shares of the radius. */
static const float SPACING = 1.0f / 12, EDGE_SPACING = 1.0f / 24, INSET = 1e-3f, MOST_SAG = 0.01f;
static const float SMOOTH_COSINE = 0.77f; /* 40° */
static const double SAME_FLAT_COSINE = 0.99999;
enum { FEWEST_PROBES = 200, MOST_PROBES = 4000 };

void flats_add(struct flats *flats, struct point normal, double area) {
    struct flat *smallest = flats->each;
    for (struct flat *flat = flats->each; flat < flats->each + flats->count; flat++) {
        if (fabs(point_dot(flat->normal, normal)) > SAME_FLAT_COSINE) {
            flat->normal = area > flat->area ? normal : flat->normal;
            flat->area += area;
            return;
        }
        smallest = flat->area < smallest->area ? flat : smallest;
    }
    if (flats->count < MAX_FLATS)
        flats->each[flats->count++] = (struct flat){normal, area};
    else if (area >= smallest->area)
        *smallest = (struct flat){normal, area};
}

static int by_falling_area(const void *a, const void *b) {
    double first = ((const struct flat *)a)->area, second = ((const struct flat *)b)->area;
    return (first < second) - (first > second);
}

void flats_sort(struct flats *flats) {
    qsort(flats->each, flats->count, sizeof *flats->each, by_falling_area);
}

struct sampler {
    struct task *task;
    const struct vec3 *corners;
    uint32_t triangle_count;
    struct vec3 *normals;
    float *areas;
    struct pair_map cells; /* that have a probe beside an edge */
    struct sampled_surface surface;
};

static void find_axes(struct flats *flats, struct vec3 axes[3]) {
    flats_sort(flats);
    axes[0] = vec3_of(flats->each[0].normal);
    for (int i = flats->count - 1; i > 0; i--)
        if (fabs(point_dot(flats->each[i].normal, flats->each[0].normal)) < 1e-3)
            axes[1] = vec3_of(flats->each[i].normal);
    axes[2] = cross3(axes[0], axes[1]);
}

static void measure(struct sampler *sampler) {
    struct sampled_surface *surface = &sampler->surface;
    struct flats flats = {0};
    struct point moment = {0, 0, 0};
    for (size_t i = 0; i < sampler->triangle_count; i++) {
        const struct vec3 *at = &sampler->corners[3 * i];
        struct point corners[3] = {point_load(&at[0].x), point_load(&at[1].x),
                                   point_load(&at[2].x)};
        struct point doubled = area_vector(corners), normal = point_unit(doubled);
        double area = point_length(doubled) / 2;
        sampler->normals[i] = vec3_of(normal);
        sampler->areas[i] = area;
        surface->area += area;
        surface->volume += point_dot(doubled, corners[0]) / 6;
        moment =
            point_step(moment, point_add(corners[0], point_add(corners[1], corners[2])), area / 3);
        if (area > 0)
            flats_add(&flats, normal, area);
    }
    task_spend(sampler->task, (uint64_t)30 * sampler->triangle_count);
    for (size_t i = 0; surface->volume < 0 && i < sampler->triangle_count; i++)
        sampler->normals[i] = scale3(sampler->normals[i], -1);
    surface->volume = fabs(surface->volume);
    surface->centre = vec3_of(point_scale(moment, surface->area > 0 ? 1 / surface->area : 0));
    find_axes(&flats, surface->axes);
}

/* Roberts's R2 sequence, folded into each triangle. */
static void spread_probes(struct sampler *sampler) {
    double area = sampler->surface.area,
           each = area / clamp(area / (SPACING * SPACING), FEWEST_PROBES, MOST_PROBES);
    double owed = each / 2, s = 0.5, t = 0.5;
    for (size_t i = 0; area > 0 && i < sampler->triangle_count; i++) {
        int count = (int)((owed += sampler->areas[i]) / each);
        owed -= count * each;
        for (int k = 0; k < count; k++) {
            const struct vec3 *at = &sampler->corners[3 * i];
            s = fmod(s + 0.7548776662466927, 1);
            t = fmod(t + 0.5698402909980532, 1);
            struct vec3 point = mix3(at[0], mix3(at[1], at[2], t), sqrt(s));
            LIST_ADD(sampler->task, sampler->surface.probes,
                     (struct probe){point, sampler->normals[i], each});
        }
    }
}

static struct vec3 corner_after(const struct sampler *sampler, size_t corner, int steps) {
    return sampler->corners[corner - corner % 3 + (corner + steps) % 3];
}

static uint32_t pack(struct vec3 at, float scale) {
    return (lrintf(at.x * scale) & 1023) | (lrintf(at.y * scale) & 1023) << 10 |
           (lrintf(at.z * scale) & 1023) << 20;
}

/* Each lies just within its triangle, so that rays from it miss the edges of flush neighbours. */
static void line_edge(struct sampler *sampler, size_t edge) {
    struct vec3 from = sampler->corners[edge], to = corner_after(sampler, edge, 1),
                normal = sampler->normals[edge / 3],
                middle = mix3(mix3(from, to, 0.43f), corner_after(sampler, edge, 2), 0.31f);
    int count = 1 + (int)(length3(sub3(to, from)) / EDGE_SPACING);
    for (int i = 0; i < count; i++) {
        struct vec3 at = mix3(from, to, (float)i / count);
        uint32_t *cell = pair_map_at(sampler->task, &sampler->cells, pack(at, 1 / EDGE_SPACING),
                                     pack(normal, 0.72f));
        if (*cell != NO_INDEX)
            continue;
        *cell = 0;
        at = mix3(at, middle, lesser(0.5f, 4 * INSET / length3(sub3(middle, at))));
        LIST_ADD(sampler->task, sampler->surface.probes,
                 (struct probe){at, normal, EDGE_SPACING * EDGE_SPACING / 16});
    }
}

static bool is_same(struct vec3 a, struct vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static uint32_t hash_point(struct vec3 at) {
    at = add3(at, (struct vec3){0, 0, 0}); /* so that −0 is 0 */
    return hash_bytes(&at, sizeof at);
}

/* By half-edge: another between the same two points, or NO_INDEX. */
static uint32_t *find_twins(struct sampler *sampler) {
    size_t count = (size_t)3 * sampler->triangle_count, reversed = 0, alike = 0;
    uint32_t *twins = task_unset_indices(sampler->task, count);
    struct hash_table table = {0};
    hash_reserve(sampler->task, &table, count);
    for (size_t edge = 0; edge < count; edge++, task_spend(sampler->task, 20)) {
        struct vec3 from = sampler->corners[edge], to = corner_after(sampler, edge, 1);
        if (sampler->areas[edge / 3] == 0)
            continue;
        struct hash_probe probe = hash_probe(&table, hash_point(from) + hash_point(to));
        for (uint32_t other; twins[edge] == NO_INDEX && hash_next(&probe, &other);) {
            struct vec3 start = sampler->corners[other], end = corner_after(sampler, other, 1);
            bool is_reversed = is_same(start, to) && is_same(end, from);
            if (!is_reversed && !(is_same(start, from) && is_same(end, to)))
                continue;
            twins[twins[edge] = other] = edge;
            ++*(is_reversed ? &reversed : &alike);
        }
        if (twins[edge] == NO_INDEX)
            hash_add(&table, &probe, edge);
    }
    sampler->surface.is_wound = 20 * alike <= reversed;
    pool_free(table.slots);
    return twins;
}

/* A chord of width w that turns by θ from the next sags by w θ / 8. The mean is by length. */
static void follow_edges(struct sampler *sampler) {
    uint32_t *twins = find_twins(sampler);
    double sum = 0, lengths = 0;
    for (size_t edge = 0; edge < (size_t)3 * sampler->triangle_count; edge++) {
        size_t own = edge / 3, other = twins[edge] == NO_INDEX ? own : twins[edge] / 3;
        float cosine = fabsf(dot3(sampler->normals[own], sampler->normals[other]));
        if (sampler->areas[own] == 0)
            continue;
        if (other == own || cosine < SMOOTH_COSINE) {
            line_edge(sampler, edge);
        } else if (cosine < SAME_FLAT_COSINE) {
            sum += 2 * lesser(sampler->areas[own], sampler->areas[other]) * acosf(cosine) / 8;
            lengths += length3(sub3(sampler->corners[edge], corner_after(sampler, edge, 1)));
        }
        task_spend(sampler->task, 20);
    }
    sampler->surface.sag = lengths > 0 ? fmin(2 * sum / lengths, MOST_SAG) : 0;
    pool_free(twins);
}

struct sampled_surface surface_sample(struct task *task, const struct vec3 *corners,
                                      uint32_t triangle_count) {
    struct sampler sampler = {task, corners, triangle_count,
                              task_alloc(task, triangle_count, sizeof(struct vec3)),
                              .areas = task_alloc(task, triangle_count, sizeof(float))};
    measure(&sampler);
    spread_probes(&sampler);
    follow_edges(&sampler);
    pool_free(sampler.normals);
    pool_free(sampler.areas);
    pair_map_finish(&sampler.cells);
    return sampler.surface;
}
