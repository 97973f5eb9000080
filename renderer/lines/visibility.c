/*
 * Decides visibility along each line's centre (after Cole and Finkelstein, "Two fast methods for
 * high-quality line visibility", 2010), against the triangles themselves instead of a depth buffer.
 * Lines are cut into pieces at the borders of a grid; each triangle then strikes out the samples it
 * hides in the cells it touches. So the answer does not depend on the picture's resolution.
 */
#include "renderer/lines/visibility.h"
#include "renderer/base/subtask.h"
#include "renderer/lines/budget.h"
#include "renderer/lines/triangle_occlusion.h"
#include "renderer/view/clip.h"
#include "renderer/view/opacity.h"

enum { SAMPLES = 64, SMALLEST_CELL = 2, LARGEST_CELL = 16 };
/* With fewer faces a second thread costs more than it saves; with more, the two take turns of so
 * many. */
enum { FEWEST_FACES_TO_SHARE = 12000, FACES_IN_A_TURN = 256 };

/* The part of a segment within one cell. */
struct piece {
    float from, to; /* parameters along the segment */
    uint32_t segment, cell;
    uint64_t hidden; /* a bit for each sample */
};

struct cell {
    uint32_t first; /* bundle */
    uint32_t count; /* pieces that still have a visible sample */
    float furthest; /* depth */
};

struct tester {
    struct task *task;
    const struct visible_set *visible;
    struct vec2 origin;
    float cell_size, per_pixel;
    int columns, rows;
    struct cell *cells;
    LIST(struct piece) pieces;
    struct bundle *bundles;
    uint32_t bundle_count;
    uint32_t turn, last_turn;                /* its share of the faces: 0 of 0, or 0 or 1 of 1 */
    float margin;                            /* pixels */
    const struct resolved_material *cut_out; /* of the faces in hand, or NULL */
};

static void lay_grid(struct tester *tester, const segment_list *segments) {
    struct vec3 low = segments->items[0].probes[0], high = low;
    for (size_t i = 0; i < segments->count; i++) {
        const struct vec3 *probes = segments->items[i].probes;
        low = lesser3(low, lesser3(probes[0], probes[1]));
        high = greater3(high, greater3(probes[0], probes[1]));
    }
    float width = high.x - low.x + 2, height = high.y - low.y + 2;
    tester->cell_size = clamp(sqrtf(width * height / segments->count), SMALLEST_CELL, LARGEST_CELL);
    tester->per_pixel = 1 / tester->cell_size;
    tester->origin = (struct vec2){low.x - 1, low.y - 1};
    tester->columns = (int)(width * tester->per_pixel) + 1;
    tester->rows = (int)(height * tester->per_pixel) + 1;
    tester->cells =
        task_alloc(tester->task, (size_t)tester->columns * tester->rows, sizeof *tester->cells);
    for (int i = 0; i < tester->columns * tester->rows; i++)
        tester->cells[i] = (struct cell){0, 0, INFINITY};
}

static struct vec2 in_cells(const struct tester *tester, struct vec3 point) {
    return scale2(sub2((struct vec2){point.x, point.y}, tester->origin), tester->per_pixel);
}

/* The parameter at which a coordinate leaves cell `index`. */
static float exit_parameter(float start, float change, int index) {
    return change == 0 ? INFINITY : ((float)(index + (change > 0)) - start) / change;
}

static void cut_segment(struct tester *tester, const struct segment *segment, uint32_t number) {
    struct vec2 start = in_cells(tester, segment->probes[0]);
    struct vec2 change = sub2(in_cells(tester, segment->probes[1]), start);
    int column = (int)start.x, row = (int)start.y;
    for (float from = 0; from < 1;) {
        float across = exit_parameter(start.x, change.x, column),
              down = exit_parameter(start.y, change.y, row);
        float to = lesser(lesser(across, down), 1);
        if (to > from) {
            uint32_t cell = clamp_int(row, 0, tester->rows - 1) * tester->columns +
                            clamp_int(column, 0, tester->columns - 1);
            bool buried =
                visible_set_is_culled(tester->visible) &&
                depth_buffer_hides_line(&tester->visible->depths,
                                        mix3(segment->probes[0], segment->probes[1], from),
                                        mix3(segment->probes[0], segment->probes[1], to));
            LIST_ADD(tester->task, tester->pieces,
                     (struct piece){from, to, number, cell, buried ? UINT64_MAX : 0});
            tester->cells[cell].count += !buried;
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

static void file_pieces(struct tester *tester, const segment_list *segments) {
    uint32_t total = 0;
    for (int i = 0; i < tester->columns * tester->rows; i++) {
        tester->cells[i].first = total;
        total += (tester->cells[i].count + LANES - 1) / LANES;
        tester->cells[i].count = 0;
    }
    tester->bundle_count = total;
    const lanes unused = {NEAREST, NEAREST, NEAREST, NEAREST};
    tester->bundles = task_alloc(tester->task, total, sizeof *tester->bundles);
    for (uint32_t i = 0; i < total; i++)
        tester->bundles[i] = (struct bundle){.z = {unused, unused}};
    for (uint32_t i = 0; i < tester->pieces.count; i++) {
        const struct piece *piece = &tester->pieces.items[i];
        if (piece->hidden)
            continue;
        const struct vec3 *probes = segments->items[piece->segment].probes;
        struct vec3 start = mix3(probes[0], probes[1], piece->from),
                    end = mix3(probes[0], probes[1], piece->to);
        struct cell *cell = &tester->cells[piece->cell];
        set_lane(&tester->bundles[cell->first + cell->count / LANES], cell->count % LANES, start,
                 end, i);
        cell->count++;
        cell->furthest = lesser(cell->furthest, lesser(start.z, end.z));
    }
}

static bool is_solid_in_front_of(const struct tester *tester, uint32_t face, struct vec3 point) {
    const struct visible_set *visible = tester->visible;
    struct clip_point corners[3];
    struct vec2 offsets[3];
    for (int i = 0; i < 3; i++) {
        corners[i] = camera_clip_point(
            visible->camera, visible->mesh->positions[visible->mesh->indices[3 * face + i]]);
        offsets[i] = (struct vec2){corners[i].x - point.x * corners[i].w,
                                   corners[i].y - point.y * corners[i].w};
    }
    struct vec3 weights = {cross2(offsets[1], offsets[2]), cross2(offsets[2], offsets[0]),
                           cross2(offsets[0], offsets[1])};
    return material_is_solid_at(tester->cut_out, visible->mesh, face,
                                scale3(weights, 1 / (weights.x + weights.y + weights.z)), false);
}

static uint64_t without_cut_outs(const struct tester *tester, uint32_t face,
                                 const struct bundle *bundle, int lane, uint64_t samples) {
    for (int first = 0; first < SAMPLES; first += 8) {
        uint64_t group = (uint64_t)0xff << first;
        struct vec3 middle =
            mix3(end_in(bundle, lane, 0), end_in(bundle, lane, 1), (first + 4.0f) / SAMPLES);
        if ((samples & group) && !is_solid_in_front_of(tester, face, middle))
            samples &= ~group;
    }
    return samples;
}

static uint64_t samples_between(float from, float to) {
    int first = (int)(from * SAMPLES + 0.5f), count = (int)(to * SAMPLES + 0.5f) - first;
    return count > 0 ? UINT64_MAX >> (SAMPLES - count) << first : 0;
}

/* A piece that is all hidden gives its lane to the cell's last one. */
static void drop_hidden_piece(struct tester *tester, struct cell *cell, struct bundle *bundle,
                              int lane) {
    cell->count--;
    struct bundle *last = &tester->bundles[cell->first + cell->count / LANES];
    int last_lane = cell->count % LANES;
    set_lane(bundle, lane, end_in(last, last_lane, 0), end_in(last, last_lane, 1),
             last->pieces[last_lane]);
    last->z[0][last_lane] = last->z[1][last_lane] = NEAREST;
    if (cell->count == 0)
        cell->furthest = INFINITY;
}

/* The triangle being tested against the cells that it covers. */
struct triangle {
    const struct vec3 *corners;
    uint32_t face;
    struct occlusion_volume volume;
    bool has_planes; /* most triangles come near no line, so this waits until one is in reach */
};

/* From the last piece back, so that one which is moved into a lane has been dealt with. */
static inline void occlude_cell(struct tester *tester, struct cell *cell,
                                struct triangle *triangle) {
    tester->task->work += cell->count;
    for (uint32_t i = (cell->count + LANES - 1) / LANES; i-- > 0;) {
        struct bundle *bundle = &tester->bundles[cell->first + i];
        if (!volume_may_hide(&triangle->volume, bundle))
            continue;
        triangle->has_planes =
            triangle->has_planes ||
            volume_set_planes(&triangle->volume, triangle->corners, tester->margin);
        if (!triangle->has_planes)
            return;
        struct hidden_range range = volume_hides(&triangle->volume, bundle, tester->margin);
        lane_mask hit = (range.from < range.to) & (bundle->z[0] < NEAREST);
        for (int lane = any_lane(hit) ? LANES : 0; lane-- > 0;) {
            if (!hit[lane])
                continue;
            uint64_t samples = samples_between(range.from[lane], range.to[lane]);
            if (tester->cut_out)
                samples = without_cut_outs(tester, triangle->face, bundle, lane, samples);
            if ((tester->pieces.items[bundle->pieces[lane]].hidden |= samples) == UINT64_MAX)
                drop_hidden_piece(tester, cell, bundle, lane);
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
static void narrow_columns(const struct tester *tester, const struct vec3 corners[3], int row,
                           int *first, int *last) {
    float left = INFINITY, right = -INFINITY;
    for (int i = 0; i < 3; i++) {
        struct vec2 from = in_cells(tester, corners[i]),
                    to = in_cells(tester, corners[(i + 1) % 3]);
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

static inline void occlude_with_triangle(struct tester *tester, const struct vec3 corners[3],
                                         uint32_t face) {
    struct triangle triangle = {.corners = corners, .face = face};
    volume_set_bounds(&triangle.volume, corners, tester->margin);
    struct vec2 low = in_cells(tester, triangle.volume.low),
                high = in_cells(tester, triangle.volume.high);
    int left = (int)clamp(low.x, 0, tester->columns - 1),
        right = (int)clamp(high.x, 0, tester->columns - 1);
    int top = (int)clamp(low.y, 0, tester->rows - 1),
        bottom = (int)clamp(high.y, 0, tester->rows - 1);
    bool large = right - left > 3 && bottom - top > 1;
    for (int row = top; row <= bottom; row++) {
        int first = left, last = right;
        if (large)
            narrow_columns(tester, corners, row, &first, &last);
        struct cell *cells = &tester->cells[row * tester->columns];
        for (int column = first; column <= last; column++)
            if (cells[column].furthest < triangle.volume.high.z)
                occlude_cell(tester, &cells[column], &triangle);
    }
    task_spend(tester->task, 2 + (right - left) * (bottom - top) / 4);
}

static void occlude_with_clipped_face(struct tester *tester, uint32_t face, float band) {
    struct vec3 polygon[MOST_CLIPPED_CORNERS];
    int count = visible_set_clip_face(tester->visible, face, band, polygon);
    for (int i = 2; i < count; i++)
        occlude_with_triangle(tester, (struct vec3[3]){polygon[0], polygon[i - 1], polygon[i]},
                              face);
    task_spend(tester->task, 20);
}

static void occlude_with_group(struct tester *tester, const struct face_list *list,
                               uint32_t group) {
    const struct visible_set *visible = tester->visible;
    const struct resolved_material *material = visible->materials[group];
    if (material_is_glass(material))
        return;
    tester->cut_out = material_is_cut_out(material) ? material : NULL;
    /* Beyond this, a corner's size would swamp the margins with rounding error. */
    float far_off = 4.0f * (visible->camera->width + visible->camera->height), band = 400;
    for (uint32_t i = list->starts[group]; i < list->starts[group + 1]; i++) {
        if ((i / FACES_IN_A_TURN & tester->last_turn) != tester->turn) {
            i |= FACES_IN_A_TURN - 1;
            continue;
        }
        uint32_t face = list->faces[i];
        const uint32_t *at = &visible->mesh->indices[3 * face];
        struct vec3 corners[3] = {screen_position(visible, at[0]), screen_position(visible, at[1]),
                                  screen_position(visible, at[2])};
        float size = fabsf(corners[0].x) + fabsf(corners[1].x) + fabsf(corners[2].x) +
                     fabsf(corners[0].y) + fabsf(corners[1].y) + fabsf(corners[2].y);
        if (size < far_off)
            occlude_with_triangle(tester, corners, face);
        else
            occlude_with_clipped_face(tester, face, band);
    }
}

static void occlude_with_share(struct task *task, void *context) {
    struct tester tester = *(struct tester *)context;
    tester.task = task;
    for (int side = 0; side < 2; side++)
        for (uint32_t group = 0; group < tester.visible->mesh->group_count; group++)
            occlude_with_group(&tester, &tester.visible->sides[side], group);
}

/* A sample is hidden if any face hides it, so two testers may each take some of the faces. */
static void occlude_with_all(struct tester *tester) {
    struct task *task = tester->task;
    const struct visible_set *visible = tester->visible;
    if (!task->spare_core ||
        visible->sides[0].starts[visible->mesh->group_count] < FEWEST_FACES_TO_SHARE ||
        !visible_set_is_culled(visible)) {
        occlude_with_share(task, tester);
        return;
    }
    tester->last_turn = 1;
    struct tester *other = task_copy(task, tester, 1, sizeof *tester);
    other->turn = 1;
    other->cells = task_copy(task, tester->cells, (size_t)tester->columns * tester->rows,
                             sizeof *tester->cells);
    other->bundles =
        task_copy(task, tester->bundles, tester->bundle_count, sizeof *tester->bundles);
    other->pieces.items =
        task_copy(task, tester->pieces.items, tester->pieces.count, sizeof(struct piece));
    subtask_run_both(task, occlude_with_share, tester, other);
    for (size_t i = 0; i < tester->pieces.count; i++)
        tester->pieces.items[i].hidden |= other->pieces.items[i].hidden;
    void *spent[] = {other->cells, other->bundles, other->pieces.items, other};
    for (size_t i = 0; i < sizeof spent / sizeof *spent; i++)
        pool_free(spent[i]);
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
                        segment->part,
                        segment->kind,
                        hidden ? (segment->traits & ~TRAIT_ALIASED) | TRAIT_HIDDEN
                               : segment->traits};
    LIST_ADD(writer->task, writer->spans, span);
}

static span_list read_spans(const struct tester *tester, const segment_list *segments,
                            bool keep_hidden) {
    struct span_writer writer = {tester->task, .keep_hidden = keep_hidden};
    float from = 0;
    bool hidden = false;
    for (size_t i = 0; i < tester->pieces.count; i++) {
        const struct piece *piece = &tester->pieces.items[i];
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

span_list segments_test(struct task *task, const struct visible_set *visible,
                        const segment_list *segments, bool keep_hidden) {
    if (segments->count == 0)
        return (span_list){0};
    struct tester tester = {
        .task = task, .visible = visible, .margin = visibility_margin(visible->camera)};
    lay_grid(&tester, segments);
    for (size_t i = 0; i < segments->count; i++) {
        cut_segment(&tester, &segments->items[i], i);
        lines_check_budget(task, tester.pieces.count);
    }
    if (!tester.pieces.items)
        return (span_list){0};
    file_pieces(&tester, segments);
    occlude_with_all(&tester);
    pool_free(tester.bundles);
    pool_free(tester.cells);
    span_list spans = read_spans(&tester, segments, keep_hidden);
    pool_free(tester.pieces.items);
    return spans;
}
