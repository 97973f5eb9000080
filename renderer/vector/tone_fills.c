/*
 * Two fills that only abut let the background through where a viewer anti-aliases their border.
 * So the tones are stacked, and each is spread a little way under those above it: a printer's trap.
 */
#include "renderer/vector/tone_fills.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/base/pair_map.h"
#include "renderer/vector/polyline.h"

static const float TRAP = 1;           /* pixels */
static const float TOLERANCE = 0.5f;   /* samples */
static const float LEAST_AREA = 0.25f; /* of a ring, in square pixels */
enum { SMOOTHING_PASSES = 6 };

/* Samples x0 <= x < x1 of a row. */
struct run {
    int y, x0, x1;
    uint32_t next; /* of the same tone */
};

struct tone {
    struct pixel color;
    uint32_t part, last_run;
    uint32_t number; /* in the order they were found */
    uint64_t area;
};

enum mark { OUTSIDE, INSIDE, TRACED /* inside, and its left side is in a ring */ };

struct tracer {
    struct task *task;
    const struct tone_map *map;
    int width, height;
    LIST(struct tone) tones;
    LIST(struct run) runs, marked;
    struct pair_map numbers; /* of the tones, by part and colour */
    /* By sample, with a border of one all round. */
    uint32_t *levels; /* its tone's place in the stack from 1, or 0 if that is see-through */
    uint8_t *marks;
    point_list ring;
};

static uint32_t word_at(const struct image *image, int x, int y) {
    uint32_t word;
    memcpy(&word, image_pixel(image, x, y), 4);
    return word;
}

static struct tone *tone_of(struct tracer *tracer, uint32_t color, uint32_t part) {
    /* Plus one, as the first of a pair may not be NO_INDEX. */
    uint32_t *number = pair_map_at(tracer->task, &tracer->numbers, part + 1, color);
    if (*number == NO_INDEX) {
        struct tone tone = {.part = part, .last_run = NO_INDEX, .number = tracer->tones.count};
        memcpy(&tone.color, &color, 4);
        *number = tone.number;
        LIST_ADD(tracer->task, tracer->tones, tone);
    }
    return &tracer->tones.items[*number];
}

static void find_runs(struct tracer *tracer, int y) {
    const struct image *colors = &tracer->map->colors;
    const uint32_t *parts = tracer->map->parts + (size_t)y * tracer->width;
    for (int x = 0, end; x < tracer->width; x = end) {
        uint32_t color = word_at(colors, x, y);
        for (end = x + 1;
             end < tracer->width && word_at(colors, end, y) == color && parts[end] == parts[x];)
            end++;
        if (image_pixel(colors, x, y)[3] == 0)
            continue;
        struct tone *tone = tone_of(tracer, color, parts[x]);
        LIST_ADD(tracer->task, tracer->runs, (struct run){y, x, end, tone->last_run});
        tone->last_run = tracer->runs.count - 1;
        tone->area += end - x;
    }
    task_spend(tracer->task, tracer->width);
}

static bool is_opaque(const struct tone *tone) {
    return tone->color.bytes[3] == 255;
}

/* See-through tones go first, as nothing may lie under them; then the largest. */
static int compare_tones(const void *first, const void *second) {
    const struct tone *a = first, *b = second;
    if (is_opaque(a) != is_opaque(b))
        return is_opaque(a) ? 1 : -1;
    if (a->area != b->area)
        return a->area < b->area ? 1 : -1;
    return a->number < b->number ? -1 : 1;
}

static size_t index_of(const struct tracer *tracer, int x, int y) {
    return (size_t)(y + 1) * (tracer->width + 2) + x + 1;
}

static void stack_tones(struct tracer *tracer) {
    qsort(tracer->tones.items, tracer->tones.count, sizeof *tracer->tones.items, compare_tones);
    tracer->levels =
        task_zeroed(tracer->task, (size_t)(tracer->width + 2) * (tracer->height + 2), 4);
    for (size_t i = 0; i < tracer->tones.count; i++) {
        const struct tone *tone = &tracer->tones.items[i];
        for (uint32_t at = tone->last_run; is_opaque(tone) && at != NO_INDEX;) {
            struct run run = tracer->runs.items[at];
            for (int x = run.x0; x < run.x1; x++)
                tracer->levels[index_of(tracer, x, run.y)] = i + 1;
            task_spend(tracer->task, run.x1 - run.x0);
            at = run.next;
        }
    }
}

static uint8_t *mark_at(const struct tracer *tracer, int x, int y) {
    return &tracer->marks[index_of(tracer, x, y)];
}

/*
 * Whether a sample and those beside it are this tone's, or under tones of at least this level.
 * A trap that reached the far edge of what covers it would show there as a fringe.
 */
static bool is_covered(const struct tracer *tracer, int x, int y, uint32_t lowest) {
    static const int steps[][2] = {{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}};
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        size_t at = index_of(tracer, x + steps[i][0], y + steps[i][1]);
        if (tracer->levels[at] < lowest && !tracer->marks[at])
            return false;
    }
    return true;
}

/* With a `lowest` level, only the samples that are covered. */
static void mark_run(struct tracer *tracer, struct run run, uint32_t lowest) {
    if (run.y < 0 || run.y >= tracer->height)
        return;
    uint8_t *marks = mark_at(tracer, 0, run.y);
    int end = clamp_int(run.x1, 0, tracer->width);
    for (int x = clamp_int(run.x0, 0, end); x < end; x++) {
        const uint8_t *unmarked = memchr(marks + x, OUTSIDE, end - x);
        int start = x = unmarked ? (int)(unmarked - marks) : end;
        for (; x < end && !marks[x] && (!lowest || is_covered(tracer, x, run.y, lowest)); x++)
            marks[x] = INSIDE;
        if (x > start)
            LIST_ADD(tracer->task, tracer->marked, (struct run){run.y, start, x, 0});
    }
    task_spend(tracer->task, 4 + (run.x1 - run.x0) / 4);
}

static void mark_tone(struct tracer *tracer, uint32_t number) {
    const struct tone *tone = &tracer->tones.items[number];
    const struct run *runs = tracer->runs.items;
    int reach = (int)ceilf(TRAP * tracer->map->samples);
    for (uint32_t at = tone->last_run; at != NO_INDEX; at = runs[at].next)
        mark_run(tracer, runs[at], 0);
    for (int rise = -reach; rise <= reach; rise++) {
        int spread = (int)sqrtf(reach * (reach + 1) - rise * rise);
        for (uint32_t at = tone->last_run; at != NO_INDEX; at = runs[at].next)
            mark_run(tracer,
                     (struct run){runs[at].y + rise, runs[at].x0 - spread, runs[at].x1 + spread, 0},
                     number + 2);
    }
}

/* Walks round the marked samples from the left side of one, noting the middle of each side. */
static void follow_border(struct tracer *tracer, int start_x, int start_y) {
    int x = start_x, y = start_y, out_x = -1, out_y = 0;
    tracer->ring.count = 0;
    do {
        if (out_x < 0)
            *mark_at(tracer, x, y) = TRACED;
        LIST_ADD(tracer->task, tracer->ring,
                 (struct vec2){x + 0.5f + 0.5f * out_x, y + 0.5f + 0.5f * out_y});
        int ahead_x = out_y, ahead_y = -out_x;
        if (!*mark_at(tracer, x + ahead_x, y + ahead_y)) {
            out_x = ahead_x;
            out_y = ahead_y;
        } else if (*mark_at(tracer, x + ahead_x + out_x, y + ahead_y + out_y)) {
            x += ahead_x + out_x;
            y += ahead_y + out_y;
            out_x = -ahead_x;
            out_y = -ahead_y;
        } else {
            x += ahead_x;
            y += ahead_y;
        }
        task_spend(tracer->task, 4 + 2 * SMOOTHING_PASSES);
    } while (x != start_x || y != start_y || out_x >= 0);
}

static float ring_area(const point_list *ring) {
    float area = 0;
    for (size_t i = 2; i < ring->count; i++)
        area +=
            cross2(sub2(ring->items[i - 1], ring->items[0]), sub2(ring->items[i], ring->items[0]));
    return fabsf(area) / 2;
}

/* A binomial filter, which takes out the samples' stair-steps. */
static void smooth_ring(point_list *ring) {
    struct vec2 *points = ring->items;
    for (int pass = 0; pass < SMOOTHING_PASSES; pass++) {
        struct vec2 first = points[0], before = points[ring->count - 1];
        for (size_t i = 0; i < ring->count; i++) {
            struct vec2 own = points[i], after = i + 1 < ring->count ? points[i + 1] : first;
            points[i] = mix2(own, mix2(before, after, 0.5f), 0.5f);
            before = own;
        }
    }
}

static void add_ring(struct tracer *tracer, struct drawing *drawing) {
    point_list *ring = &tracer->ring;
    float samples = tracer->map->samples;
    if (ring_area(ring) < LEAST_AREA * samples * samples)
        return;
    smooth_ring(ring);
    struct vec2 first = ring->items[0];
    LIST_ADD(tracer->task, *ring, first);
    polyline_simplify(tracer->task, ring, TOLERANCE);
    for (size_t i = 0; i < ring->count; i++)
        ring->items[i] = add2(tracer->map->origin, scale2(ring->items[i], 1 / samples));
    drawing_add_ring(tracer->task, drawing, ring->items, ring->count - 1);
}

static void add_fill(struct tracer *tracer, uint32_t number, struct drawing *drawing) {
    const struct tone *tone = &tracer->tones.items[number];
    const uint8_t *bytes = tone->color.bytes;
    float alpha = bytes[3];
    drawing_add_fill(tracer->task, drawing,
                     (struct fill){.part = tone->part,
                                   .layer = LAYER_SHADING,
                                   .color = {bytes[0] / alpha, bytes[1] / alpha, bytes[2] / alpha,
                                             alpha / 255}});
    tracer->marked.count = 0;
    mark_tone(tracer, number);
    for (size_t i = 0; i < tracer->marked.count; i++) {
        struct run run = tracer->marked.items[i];
        if (*mark_at(tracer, run.x0, run.y) == INSIDE && !*mark_at(tracer, run.x0 - 1, run.y)) {
            follow_border(tracer, run.x0, run.y);
            add_ring(tracer, drawing);
        }
    }
    for (size_t i = 0; i < tracer->marked.count; i++) {
        struct run run = tracer->marked.items[i];
        memset(mark_at(tracer, run.x0, run.y), OUTSIDE, run.x1 - run.x0);
    }
}

void tone_fills_add(struct task *task, const struct tone_map *map, struct drawing *drawing) {
    struct tracer tracer = {task, map, map->colors.width, .height = map->colors.height};
    for (int y = 0; y < tracer.height; y++)
        find_runs(&tracer, y);
    pool_free(map->colors.pixels);
    pool_free(map->parts);
    pair_map_finish(&tracer.numbers);
    if (tracer.tones.count == 0)
        return;
    stack_tones(&tracer);
    tracer.marks = task_zeroed(task, tracer.width + 2, tracer.height + 2);
    for (size_t i = 0; i < tracer.tones.count; i++)
        add_fill(&tracer, i, drawing);
    void *scratch[] = {tracer.tones.items, tracer.runs.items, tracer.marked.items,
                       tracer.levels,      tracer.marks,      tracer.ring.items};
    for (size_t i = 0; i < sizeof scratch / sizeof *scratch; i++)
        pool_free(scratch[i]);
}
