/*
 * Decides visibility along each line's centre (after Cole and Finkelstein, "Two fast methods for
 * high-quality line visibility", 2010), against the triangles themselves instead of a depth buffer.
 * Lines are cut into pieces at the borders of a grid; each triangle then strikes out the samples it
 * hides in the cells it touches. So the answer does not depend on the picture's resolution.
 */
#include "renderer/lines/budget.h"
#include "renderer/lines/segments.h"
#include "renderer/lines/shadow.h"
#include "renderer/view/clip.h"

enum { SAMPLES = 64, SMALLEST_CELL = 4, LARGEST_CELL = 16 };

/* The part of a segment within one cell. */
struct piece {
    float from, to; /* shares of the segment */
    uint32_t segment, cell;
    uint64_t hidden; /* a bit for each sample */
};

struct cell {
    uint32_t first; /* bundle */
    uint32_t count; /* pieces that still have a visible sample */
    float furthest; /* depth */
};

struct occluder {
    struct task *task;
    const struct sight *sight;
    struct vec2 origin;
    float cell_size, per_pixel;
    int columns, rows;
    struct cell *cells;
    LIST(struct piece) pieces;
    struct bundle *bundles;
    float margin;               /* pixels */
    const struct look *cut_out; /* of the faces in hand, or NULL */
};

static void lay_grid(struct occluder *occluder, const segment_list *segments) {
    struct vec3 low = segments->items[0].probes[0], high = low;
    for (size_t i = 0; i < segments->count; i++) {
        const struct vec3 *probes = segments->items[i].probes;
        low = lesser3(low, lesser3(probes[0], probes[1]));
        high = greater3(high, greater3(probes[0], probes[1]));
    }
    float width = high.x - low.x + 2, height = high.y - low.y + 2;
    occluder->cell_size =
        clamp(sqrtf(width * height / segments->count), SMALLEST_CELL, LARGEST_CELL);
    occluder->per_pixel = 1 / occluder->cell_size;
    occluder->origin = (struct vec2){low.x - 1, low.y - 1};
    occluder->columns = (int)(width * occluder->per_pixel) + 1;
    occluder->rows = (int)(height * occluder->per_pixel) + 1;
    occluder->cells = task_alloc(occluder->task, (size_t)occluder->columns * occluder->rows,
                                 sizeof *occluder->cells);
    for (int i = 0; i < occluder->columns * occluder->rows; i++)
        occluder->cells[i] = (struct cell){0, 0, INFINITY};
}

static struct vec2 in_cells(const struct occluder *occluder, struct vec3 point) {
    return scale2(sub2((struct vec2){point.x, point.y}, occluder->origin), occluder->per_pixel);
}

/* The share of the way at which a coordinate leaves cell `index`. */
static float exit_share(float start, float change, int index) {
    return change == 0 ? INFINITY : ((float)(index + (change > 0)) - start) / change;
}

static void cut_segment(struct occluder *occluder, const struct segment *segment, uint32_t number) {
    struct vec2 start = in_cells(occluder, segment->probes[0]);
    struct vec2 change = sub2(in_cells(occluder, segment->probes[1]), start);
    int column = (int)start.x, row = (int)start.y;
    for (float from = 0; from < 1;) {
        float across = exit_share(start.x, change.x, column),
              down = exit_share(start.y, change.y, row);
        float to = lesser(lesser(across, down), 1);
        if (to > from) {
            uint32_t cell = clamp_int(row, 0, occluder->rows - 1) * occluder->columns +
                            clamp_int(column, 0, occluder->columns - 1);
            LIST_ADD(occluder->task, occluder->pieces, (struct piece){from, to, number, cell, 0});
            occluder->cells[cell].count++;
            from = to;
        }
        if (across <= down)
            column += change.x > 0 ? 1 : -1;
        else
            row += change.y > 0 ? 1 : -1;
    }
}

static struct vec3 end_in(const struct bundle *bundle, int lane, int end) {
    return (struct vec3){bundle->x[end][lane], bundle->y[end][lane], bundle->z[end][lane]};
}

static void set_lane(struct bundle *bundle, int lane, struct vec3 start, struct vec3 end,
                     uint32_t piece) {
    for (int i = 0; i < 2; i++) {
        bundle->x[i][lane] = i ? end.x : start.x;
        bundle->y[i][lane] = i ? end.y : start.y;
        bundle->z[i][lane] = i ? end.z : start.z;
    }
    bundle->pieces[lane] = piece;
}

static void file_pieces(struct occluder *occluder, const segment_list *segments) {
    uint32_t total = 0;
    for (int i = 0; i < occluder->columns * occluder->rows; i++) {
        occluder->cells[i].first = total;
        total += (occluder->cells[i].count + LANES - 1) / LANES;
        occluder->cells[i].count = 0;
    }
    const lanes unused = {NEAREST, NEAREST, NEAREST, NEAREST};
    occluder->bundles = task_alloc(occluder->task, total, sizeof *occluder->bundles);
    for (uint32_t i = 0; i < total; i++)
        occluder->bundles[i] = (struct bundle){.z = {unused, unused}};
    for (uint32_t i = 0; i < occluder->pieces.count; i++) {
        const struct piece *piece = &occluder->pieces.items[i];
        const struct vec3 *probes = segments->items[piece->segment].probes;
        struct vec3 start = mix3(probes[0], probes[1], piece->from),
                    end = mix3(probes[0], probes[1], piece->to);
        struct cell *cell = &occluder->cells[piece->cell];
        set_lane(&occluder->bundles[cell->first + cell->count / LANES], cell->count % LANES, start,
                 end, i);
        cell->count++;
        cell->furthest = lesser(cell->furthest, lesser(start.z, end.z));
    }
}

static bool is_solid_in_front_of(const struct occluder *occluder, uint32_t face,
                                 struct vec3 point) {
    const struct sight *sight = occluder->sight;
    struct clip_point corners[3];
    struct vec2 offsets[3];
    for (int i = 0; i < 3; i++) {
        corners[i] = camera_clip_point(sight->camera,
                                       sight->mesh->positions[sight->mesh->indices[3 * face + i]]);
        offsets[i] = (struct vec2){corners[i].x - point.x * corners[i].w,
                                   corners[i].y - point.y * corners[i].w};
    }
    struct vec3 weights = {cross2(offsets[1], offsets[2]), cross2(offsets[2], offsets[0]),
                           cross2(offsets[0], offsets[1])};
    return face_is_solid_at(sight, occluder->cut_out, face,
                            scale3(weights, 1 / (weights.x + weights.y + weights.z)));
}

static uint64_t without_cut_outs(const struct occluder *occluder, uint32_t face,
                                 const struct bundle *bundle, int lane, uint64_t samples) {
    for (int first = 0; first < SAMPLES; first += 8) {
        uint64_t group = (uint64_t)0xff << first;
        struct vec3 middle =
            mix3(end_in(bundle, lane, 0), end_in(bundle, lane, 1), (first + 4.0f) / SAMPLES);
        if ((samples & group) && !is_solid_in_front_of(occluder, face, middle))
            samples &= ~group;
    }
    return samples;
}

static uint64_t samples_between(float from, float to) {
    int first = (int)(from * SAMPLES + 0.5f), count = (int)(to * SAMPLES + 0.5f) - first;
    return count > 0 ? UINT64_MAX >> (SAMPLES - count) << first : 0;
}

/* A piece that is all hidden gives its lane to the cell's last one. */
static void retire(struct occluder *occluder, struct cell *cell, struct bundle *bundle, int lane) {
    cell->count--;
    struct bundle *last = &occluder->bundles[cell->first + cell->count / LANES];
    int last_lane = cell->count % LANES;
    set_lane(bundle, lane, end_in(last, last_lane, 0), end_in(last, last_lane, 1),
             last->pieces[last_lane]);
    last->z[0][last_lane] = last->z[1][last_lane] = NEAREST;
    if (cell->count == 0)
        cell->furthest = INFINITY;
}

/* A triangle on its way through the cells. */
struct caster {
    const struct vec3 *corners;
    uint32_t face;
    struct shadow shadow;
    bool cast; /* most triangles come near no line, so this waits until one is in reach */
};

/* From the last piece back, so that one which is moved into a lane has been dealt with. */
static inline void shade_cell(struct occluder *occluder, struct cell *cell, struct caster *caster) {
    occluder->task->work += cell->count;
    for (uint32_t i = (cell->count + LANES - 1) / LANES; i-- > 0;) {
        struct bundle *bundle = &occluder->bundles[cell->first + i];
        if (!shadow_may_reach(&caster->shadow, bundle))
            continue;
        caster->cast =
            caster->cast || shadow_cast(&caster->shadow, caster->corners, occluder->margin);
        if (!caster->cast)
            return;
        struct shaded shaded = shadow_fall(&caster->shadow, bundle, occluder->margin);
        lane_mask hit = (shaded.from < shaded.to) & (bundle->z[0] < NEAREST);
        for (int lane = any_lane(hit) ? LANES : 0; lane-- > 0;) {
            if (!hit[lane])
                continue;
            uint64_t samples = samples_between(shaded.from[lane], shaded.to[lane]);
            if (occluder->cut_out)
                samples = without_cut_outs(occluder, caster->face, bundle, lane, samples);
            if ((occluder->pieces.items[bundle->pieces[lane]].hidden |= samples) == UINT64_MAX)
                retire(occluder, cell, bundle, lane);
        }
    }
}

/* Narrows a span to where a linear function, `start` to `end`, is not negative. */
static inline void narrow(float start, float end, float span[2]) {
    float root = start / (start - end);
    span[0] = greater(span[0], start < 0 ? (end < 0 ? 2 : root) : 0);
    span[1] = lesser(span[1], end < 0 ? root : 1);
}

/* The columns that a large triangle reaches within one row of cells. */
static void narrow_columns(const struct occluder *occluder, const struct vec3 corners[3], int row,
                           int *first, int *last) {
    float left = INFINITY, right = -INFINITY;
    for (int i = 0; i < 3; i++) {
        struct vec2 from = in_cells(occluder, corners[i]),
                    to = in_cells(occluder, corners[(i + 1) % 3]);
        float span[2] = {0, 1};
        narrow(from.y - row + 0.05f, to.y - row + 0.05f, span);
        narrow(row + 1.05f - from.y, row + 1.05f - to.y, span);
        for (int end = 0; end < 2 && span[0] <= span[1]; end++) {
            left = lesser(left, mix(from.x, to.x, span[end]));
            right = greater(right, mix(from.x, to.x, span[end]));
        }
    }
    *first = (int)clamp(left - 0.05f, *first, *last + 1);
    *last = (int)clamp(right + 0.05f, 0, *last);
}

static inline void shade_triangle(struct occluder *occluder, const struct vec3 corners[3],
                                  uint32_t face) {
    struct caster caster = {.corners = corners, .face = face};
    shadow_bound(&caster.shadow, corners, occluder->margin);
    struct vec2 low = in_cells(occluder, caster.shadow.low),
                high = in_cells(occluder, caster.shadow.high);
    int left = (int)clamp(low.x, 0, occluder->columns - 1),
        right = (int)clamp(high.x, 0, occluder->columns - 1);
    int top = (int)clamp(low.y, 0, occluder->rows - 1),
        bottom = (int)clamp(high.y, 0, occluder->rows - 1);
    bool large = right - left > 3 && bottom - top > 1;
    for (int row = top; row <= bottom; row++) {
        int first = left, last = right;
        if (large)
            narrow_columns(occluder, corners, row, &first, &last);
        struct cell *cells = &occluder->cells[row * occluder->columns];
        for (int column = first; column <= last; column++)
            if (cells[column].furthest < caster.shadow.high.z)
                shade_cell(occluder, &cells[column], &caster);
    }
    task_spend(occluder->task, 2 + (right - left) * (bottom - top) / 4);
}

static void shade_clipped_face(struct occluder *occluder, uint32_t face, float band) {
    struct vec3 polygon[MOST_CLIPPED_CORNERS];
    int count = sight_clip_face(occluder->sight, face, band, polygon);
    for (int i = 2; i < count; i++)
        shade_triangle(occluder, (struct vec3[3]){polygon[0], polygon[i - 1], polygon[i]}, face);
    task_spend(occluder->task, 20);
}

static void shade_group(struct occluder *occluder, const struct face_list *list, uint32_t group) {
    const struct sight *sight = occluder->sight;
    const struct look *look = sight->looks[group];
    if (look->alpha_mode == ALPHA_BLEND && look->color.a < 0.75f)
        return; /* glass: lines show through it */
    occluder->cut_out = look_is_cut_out(look) ? look : NULL;
    /* Beyond this, a corner's size would swamp the margins with rounding error. */
    float far_off = 4.0f * (sight->camera->width + sight->camera->height), band = 400;
    for (uint32_t i = list->starts[group]; i < list->starts[group + 1]; i++) {
        uint32_t face = list->faces[i];
        const uint32_t *at = &sight->mesh->indices[3 * face];
        struct vec3 corners[3] = {seen_at(sight, at[0]), seen_at(sight, at[1]),
                                  seen_at(sight, at[2])};
        float size = fabsf(corners[0].x) + fabsf(corners[1].x) + fabsf(corners[2].x) +
                     fabsf(corners[0].y) + fabsf(corners[1].y) + fabsf(corners[2].y);
        if (size < far_off)
            shade_triangle(occluder, corners, face);
        else
            shade_clipped_face(occluder, face, band);
    }
}

struct span_writer {
    struct task *task;
    span_list spans;
    bool keep_hidden;
};

static void write_span(struct span_writer *writer, const struct segment *segment, float from,
                       float to, bool hidden) {
    if (to <= from || (hidden && !(writer->keep_hidden && (segment->traits & TRAIT_INKED))))
        return;
    struct span span = {{mix2(segment->ends[0], segment->ends[1], from),
                         mix2(segment->ends[0], segment->ends[1], to)},
                        segment->kind,
                        hidden ? (segment->traits & ~TRAIT_BARE) | TRAIT_HIDDEN : segment->traits};
    LIST_ADD(writer->task, writer->spans, span);
}

static span_list read_spans(const struct occluder *occluder, const segment_list *segments,
                            bool keep_hidden) {
    struct span_writer writer = {occluder->task, .keep_hidden = keep_hidden};
    float from = 0;
    bool hidden = false;
    for (size_t i = 0; i < occluder->pieces.count; i++) {
        const struct piece *piece = &occluder->pieces.items[i];
        const struct segment *segment = &segments->items[piece->segment];
        uint64_t changes = piece->hidden ^ (piece->hidden << 1 | hidden);
        for (; changes; changes &= changes - 1, hidden = !hidden) {
            float at = mix(piece->from, piece->to, (float)__builtin_ctzll(changes) / SAMPLES);
            write_span(&writer, segment, from, at, hidden);
            from = at;
        }
        if (piece->to == 1) {
            write_span(&writer, segment, from, 1, hidden);
            from = 0;
        }
    }
    return writer.spans;
}

span_list segments_test(struct task *task, const struct sight *sight, const segment_list *segments,
                        bool keep_hidden) {
    if (segments->count == 0)
        return (span_list){0};
    struct occluder occluder = {
        .task = task, .sight = sight, .margin = visibility_margin(sight->camera)};
    lay_grid(&occluder, segments);
    for (size_t i = 0; i < segments->count; i++) {
        cut_segment(&occluder, &segments->items[i], i);
        lines_check_budget(task, occluder.pieces.count);
    }
    if (!occluder.pieces.items)
        return (span_list){0};
    file_pieces(&occluder, segments);
    for (int side = 0; side < 2; side++)
        for (uint32_t group = 0; group < sight->mesh->group_count; group++)
            shade_group(&occluder, &sight->sides[side], group);
    pool_free(occluder.bundles);
    pool_free(occluder.cells);
    span_list spans = read_spans(&occluder, segments, keep_hidden);
    pool_free(occluder.pieces.items);
    return spans;
}
