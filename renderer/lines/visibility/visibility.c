/*
 * Decides visibility along each line's centre (after Cole and Finkelstein, "Two fast methods for
 * high-quality line visibility", 2010), against the triangles themselves instead of a depth buffer.
 * Lines are cut into pieces at the borders of a grid; each triangle then marks the samples it
 * hides in the cells it touches. So the answer does not depend on the picture's resolution.
 */
#include "renderer/lines/visibility/visibility.h"

#include "renderer/base/parallel.h"
#include "renderer/lines/visibility/pieces.h"
#include "renderer/lines/visibility/triangle_occlusion.h"
#include "renderer/view/opacity.h"
#include "renderer/view/visible/clip.h"

/* Each thread needs a copy of the pieces, which fewer faces than this do not repay. Threads take
 * batches of faces in rotation. */
enum { FEWEST_FACES_FOR_A_THREAD = 6000, BATCH_FACES = 256 };

struct tester {
    struct task *task;
    const struct visible_set *visible;
    struct pieces pieces;
    float margin;                            /* pixels */
    const struct resolved_material *cut_out; /* of the current group, or NULL */
    uint32_t thread,
        thread_count; /* it takes the batches whose number % thread_count is `thread` */

    /* Since hidden pieces were last dropped: */
    uint32_t hidden_count;
    uint64_t tests;
};

static struct vec3 end_of(const struct pieces *pieces, uint32_t place, int end) {
    return (struct vec3){pieces->ends[end][0][place], pieces->ends[end][1][place],
                         pieces->ends[end][2][place]};
}

static bool is_solid_in_front_of(const struct tester *tester, uint32_t face, struct vec3 point) {
    const struct visible_set *visible = tester->visible;
    struct vec3 weights = visible_set_weights_at(visible, face, (struct vec2){point.x, point.y});
    return material_is_solid_at(tester->cut_out, visible->mesh, face, weights, GLASS_OPACITY);
}

static uint64_t without_cut_outs(const struct tester *tester, uint32_t face, uint32_t place,
                                 uint64_t samples) {
    for (int first = 0; first < PIECE_SAMPLES; first += 8) {
        uint64_t group = (uint64_t)0xff << first;
        struct vec3 middle =
            mix3(end_of(&tester->pieces, place, 0), end_of(&tester->pieces, place, 1),
                 (first + 4.0f) / PIECE_SAMPLES);
        if ((samples & group) && !is_solid_in_front_of(tester, face, middle))
            samples &= ~group;
    }
    return samples;
}

static uint64_t samples_between(float from, float to) {
    int first = (int)(from * PIECE_SAMPLES + 0.5f),
        count = (int)(to * PIECE_SAMPLES + 0.5f) - first;
    return count > 0 ? UINT64_MAX >> (PIECE_SAMPLES - count) << first : 0;
}

static void hide_samples(struct tester *tester, uint32_t face, uint32_t place, uint64_t samples) {
    struct pieces *pieces = &tester->pieces;
    if (tester->cut_out)
        samples = without_cut_outs(tester, face, place, samples);
    if ((pieces->list.items[pieces->numbers[place]].hidden |= samples) != UINT64_MAX)
        return;
    pieces->ends[0][2][place] = pieces->ends[1][2][place] = NEAREST;
    tester->hidden_count++;
}

/* The pieces from `place` up to `end`. */
INLINE void occlude_run(struct tester *tester, const struct occlusion_volume *volume, uint32_t face,
                        uint32_t place, uint32_t end) {
    tester->tests += end - place;
    for (; place < end; place += LANES) {
        struct bundle bundle;
        for (int i = 0; i < 2; i++) {
            bundle.x[i] = *(const lanes *)(tester->pieces.ends[i][0] + place);
            bundle.y[i] = *(const lanes *)(tester->pieces.ends[i][1] + place);
            bundle.z[i] = *(const lanes *)(tester->pieces.ends[i][2] + place);
        }
        struct distances distances;
        unsigned hits = volume_may_hide(volume, &bundle, &distances);
        hits &= end - place < LANES ? (1u << (end - place)) - 1 : ~0u;
        if (!hits)
            continue;
        struct hidden_range range;
        volume_hides(volume, &bundle, &distances, &range);
        lane_ints some = range.from < range.to;
        for (hits &= lane_bits(&some); hits; hits &= hits - 1) {
            int lane = __builtin_ctz(hits);
            hide_samples(tester, face, place + lane,
                         samples_between(range.from[lane], range.to[lane]));
        }
    }
}

/* Narrows a run of columns to those that a large triangle reaches within one row of cells. */
INLINE void narrow_columns(const struct pieces *pieces, const struct occlusion_volume *volume,
                           int row, int *first, int *last) {
    struct vec2 corner = in_cells(pieces, volume->corner);
    float left = *first, right = *last + 0.5f, down = row + 0.5f - corner.y;
    for (int i = 0; i < 3; i++) {
        struct vec2 inward = volume->inward[i];
        float slack = down * inward.y + fabsf(inward.y) / 2 + volume->inset[i] * pieces->per_pixel +
                      0.05f,
              x = corner.x - slack / inward.x;
        left = inward.x > 0 ? greater(left, x) : left;
        right = inward.x < 0 ? lesser(right, x) : right;
    }
    *first = (int)lesser(left, *last);
    *last = (int)greater(right, *first);
}

INLINE void occlude_with_triangle(struct tester *tester, const struct vec3 corners[3],
                                  uint32_t face) {
    const struct pieces *pieces = &tester->pieces;
    struct occlusion_volume volume;
    volume_set_bounds(&volume, corners, tester->margin);
    struct vec2 low = in_cells(pieces, volume.low), high = in_cells(pieces, volume.high);
    int left = (int)clamp(low.x, 0, pieces->columns - 1),
        right = (int)clamp(high.x, 0, pieces->columns - 1);
    int row = (int)clamp(low.y, 0, pieces->rows - 1),
        bottom = (int)clamp(high.y, 0, pieces->rows - 1);
    const uint32_t *starts = &pieces->starts[row * pieces->columns];
    tester->tests += 1 + bottom - row;
    /* Most triangles come near no line. */
    for (; row <= bottom && starts[left] == starts[right + 1]; row++)
        starts += pieces->columns;
    if (row > bottom || !volume_set_planes(&volume, corners))
        return;
    for (; row <= bottom; row++, starts += pieces->columns) {
        int first = left, last = right;
        if (starts[right + 1] - starts[left] > 3 * LANES && right - left > 2)
            narrow_columns(pieces, &volume, row, &first, &last);
        occlude_run(tester, &volume, face, starts[first], starts[last + 1]);
    }
}

static void occlude_with_clipped_face(struct tester *tester, uint32_t face, float band) {
    struct vec3 polygon[MOST_CLIPPED_CORNERS];
    int count = visible_set_clip_face(tester->visible, face, band, polygon);
    for (int i = 2; i < count; i++)
        occlude_with_triangle(tester, (struct vec3[3]){polygon[0], polygon[i - 1], polygon[i]},
                              face);
    task_spend(tester->task, 20);
}

/* Once most are hidden, and testing them has cost more than dropping them would. */
static void drop_hidden_pieces(struct tester *tester) {
    uint32_t cells = pieces_cell_count(&tester->pieces), listed = tester->pieces.starts[cells];
    if (tester->hidden_count <= listed / 2 || tester->tests < 4 * ((uint64_t)cells + listed))
        return;
    pieces_drop_hidden(&tester->pieces);
    tester->hidden_count = tester->tests = 0;
}

SIMD_CLONES static void occlude_with_faces(struct tester *tester, const uint32_t *faces,
                                           uint32_t count) {
    const struct visible_set *visible = tester->visible;
    /* Beyond this, a corner's size would swamp the margins with rounding error. */
    float far_off = 4.0f * (visible->camera->width + visible->camera->height), band = 400;
    for (const uint32_t *face = faces; face < faces + count; face++) {
        uint64_t tests = tester->tests;
        const uint32_t *at = &visible->mesh->indices[3 * *face];
        struct vec3 corners[3] = {screen_position(visible, at[0]), screen_position(visible, at[1]),
                                  screen_position(visible, at[2])};
        float size = fabsf(corners[0].x) + fabsf(corners[1].x) + fabsf(corners[2].x) +
                     fabsf(corners[0].y) + fabsf(corners[1].y) + fabsf(corners[2].y);
        if (size < far_off)
            occlude_with_triangle(tester, corners, *face);
        else
            occlude_with_clipped_face(tester, *face, band);
        task_spend(tester->task, 4 + (tester->tests - tests) / 2);
        drop_hidden_pieces(tester);
    }
}

static void occlude_with_group(struct tester *tester, const struct face_list *list,
                               uint32_t group) {
    const struct resolved_material *material = tester->visible->materials[group];
    if (material_is_glass(material))
        return;
    tester->cut_out = material_is_cut_out(material) ? material : NULL;
    for (uint32_t first = list->starts[group], end = list->starts[group + 1], next; first < end;
         first = next) {
        uint32_t batch = first / BATCH_FACES;
        next = (batch + 1) * BATCH_FACES < end ? (batch + 1) * BATCH_FACES : end;
        if (batch % tester->thread_count == tester->thread)
            occlude_with_faces(tester, list->faces + first, next - first);
    }
}

/* On a copy, as testers side by side in memory would share cache lines. */
static void run_tester(struct task *task, void *testers, uint32_t number) {
    struct tester tester = ((struct tester *)testers)[number];
    tester.task = task;
    for (int side = 0; side < 2; side++)
        for (uint32_t group = 0; group < tester.visible->mesh->group_count; group++)
            occlude_with_group(&tester, &tester.visible->sides[side], group);
}

/* A sample is hidden if any face hides it, so the result does not depend on who tests which. */
static void occlude_with_all(struct tester *tester) {
    struct task *task = tester->task;
    const struct visible_set *visible = tester->visible;
    uint32_t faces =
        visible_set_is_culled(visible) ? visible->sides[0].starts[visible->mesh->group_count] : 0;
    uint32_t count = clamp_int(faces / FEWEST_FACES_FOR_A_THREAD, 1, parallel_width(task));
    struct tester *testers = task_alloc(task, count, sizeof *testers);
    for (uint32_t i = 0; i < count; i++) {
        testers[i] = *tester;
        testers[i].thread = i;
        testers[i].thread_count = count;
        testers[i].pieces = i ? pieces_copy(task, &tester->pieces) : tester->pieces;
    }
    parallel_for(task, count, run_tester, testers);
    for (struct tester *other = testers + 1; other < testers + count; other++) {
        for (size_t i = 0; i < tester->pieces.list.count; i++)
            tester->pieces.list.items[i].hidden |= other->pieces.list.items[i].hidden;
        pieces_finish(&other->pieces);
    }
    pool_free(testers);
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
    for (size_t i = 0; i < tester->pieces.list.count; i++) {
        const struct piece *piece = &tester->pieces.list.items[i];
        const struct segment *segment = &segments->items[piece->segment];
        uint64_t changes = piece->hidden ^ (piece->hidden << 1 | hidden);
        for (; changes; changes &= changes - 1, hidden = !hidden) {
            float at = mix(piece->from, piece->to, (float)__builtin_ctzll(changes) / PIECE_SAMPLES);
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
    struct tester tester = {task, visible, pieces_create(task, visible, segments),
                            .margin = visibility_margin(visible->camera)};
    occlude_with_all(&tester);
    span_list spans = read_spans(&tester, segments, keep_hidden);
    pieces_finish(&tester.pieces);
    return spans;
}
