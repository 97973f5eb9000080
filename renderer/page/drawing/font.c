#include "renderer/page/drawing/font.h"

#include <hb.h>
#include <pthread.h>

#include "renderer/page/drawing/library.h"

#if HB_VERSION_ATLEAST(7, 0, 0)
#define DRAW_GLYPH hb_font_draw_glyph
#else
#define DRAW_GLYPH hb_font_get_glyph_shape
#endif

// clang-format off
#define HARFBUZZ_FUNCTIONS(X) \
    X(hb_blob_create_from_file_or_fail) X(hb_face_create) X(hb_face_get_upem) X(hb_font_create) \
    X(hb_font_make_immutable) X(hb_buffer_create) X(hb_buffer_destroy) X(hb_buffer_add_utf8) \
    X(hb_buffer_guess_segment_properties) X(hb_buffer_allocation_successful) X(hb_shape) \
    X(hb_buffer_get_glyph_infos) X(hb_buffer_get_glyph_positions) X(hb_draw_funcs_create) \
    X(hb_draw_funcs_set_move_to_func) X(hb_draw_funcs_set_line_to_func) \
    X(hb_draw_funcs_set_quadratic_to_func) X(DRAW_GLYPH)
// clang-format on

/* Written once, under pthread_once. */
static struct {
    HARFBUZZ_FUNCTIONS(LIBRARY_MEMBER)
    hb_font_t *font; /* NULL if it could not be loaded */
    hb_draw_funcs_t *pen;
    float units_per_em;
} hb;

enum { CURVE_STEPS = 8, MOST_GLYPH_POINTS = 8192, MOST_GLYPH_RINGS = 256 };

/* In font units. Of a fixed size, since a failed allocation must not jump through HarfBuzz. */
struct outline {
    struct vec2 points[MOST_GLYPH_POINTS];
    struct ring rings[MOST_GLYPH_RINGS];
    uint32_t point_count, ring_count;
};

static void line_to(hb_draw_funcs_t *pen, void *data, hb_draw_state_t *state, float x, float y,
                    void *unused) {
    (void)pen, (void)state, (void)unused;
    struct outline *outline = data;
    if (outline->point_count == MOST_GLYPH_POINTS)
        return;
    outline->points[outline->point_count++] = (struct vec2){x, -y};
    outline->rings[outline->ring_count - 1].count++;
}

static void move_to(hb_draw_funcs_t *pen, void *data, hb_draw_state_t *state, float x, float y,
                    void *unused) {
    struct outline *outline = data;
    if (outline->ring_count < MOST_GLYPH_RINGS)
        outline->rings[outline->ring_count++] = (struct ring){outline->point_count, 0};
    line_to(pen, data, state, x, y, unused);
}

static void quadratic_to(hb_draw_funcs_t *pen, void *data, hb_draw_state_t *state, float control_x,
                         float control_y, float x, float y, void *unused) {
    struct vec2 start = {state->current_x, state->current_y}, control = {control_x, control_y};
    for (int step = 1; step <= CURVE_STEPS; step++) {
        float t = (float)step / CURVE_STEPS;
        struct vec2 at = mix2(mix2(start, control, t), mix2(control, (struct vec2){x, y}, t), t);
        line_to(pen, data, state, at.x, at.y, unused);
    }
}

static void load_font(void) {
#define QUOTED(name) #name
#define X(name) {QUOTED(name), &hb.name},
    static const struct library_function functions[] = {HARFBUZZ_FUNCTIONS(X)};
#undef X
    if (!library_load("libharfbuzz.so.0", functions, sizeof functions / sizeof *functions))
        return;
    hb_blob_t *file = hb.hb_blob_create_from_file_or_fail(FONT_PATH);
    if (!file)
        return;
    hb_face_t *face = hb.hb_face_create(file, 0);
    hb.units_per_em = hb.hb_face_get_upem(face);
    hb.font = hb.hb_font_create(face);
    hb.hb_font_make_immutable(hb.font);
    hb.pen = hb.hb_draw_funcs_create();
    hb.hb_draw_funcs_set_move_to_func(hb.pen, move_to, NULL, NULL);
    hb.hb_draw_funcs_set_line_to_func(hb.pen, line_to, NULL, NULL);
    hb.hb_draw_funcs_set_quadratic_to_func(hb.pen, quadratic_to, NULL, NULL);
}

static void need_font(struct task *task) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_font);
    if (hb.font)
        return;
    error_set(task->error, ERROR_INTERNAL,
              "Text needs libharfbuzz.so.0 and " FONT_PATH "; install libharfbuzz0b and "
              "fonts-dejavu-core.");
    task_fail(task);
}

static void destroy_buffer(void *buffer) {
    hb.hb_buffer_destroy(*(hb_buffer_t **)buffer);
}

struct shaped_text text_shape(struct task *task, const char *string, float size) {
    need_font(task);
    hb_buffer_t **buffer = task_guard(task, sizeof *buffer, destroy_buffer);
    *buffer = hb.hb_buffer_create();
    hb.hb_buffer_add_utf8(*buffer, string, -1, 0, -1);
    hb.hb_buffer_guess_segment_properties(*buffer);
    hb.hb_shape(hb.font, *buffer, NULL, 0);
    if (!hb.hb_buffer_allocation_successful(*buffer)) {
        error_no_memory(task->error);
        task_fail(task);
    }
    unsigned count;
    const hb_glyph_info_t *infos = hb.hb_buffer_get_glyph_infos(*buffer, &count);
    const hb_glyph_position_t *places = hb.hb_buffer_get_glyph_positions(*buffer, NULL);
    struct shaped_text shaped = {task_alloc(task, count, sizeof *shaped.glyphs), count, 0};
    float scale = size / hb.units_per_em;
    for (unsigned i = 0; i < count; i++) {
        struct vec2 at = {shaped.width + places[i].x_offset * scale, -places[i].y_offset * scale};
        shaped.glyphs[i] = (struct glyph){infos[i].codepoint, infos[i].cluster, at};
        shaped.width += places[i].x_advance * scale;
    }
    pool_free(buffer);
    task_spend(task, 1000 + 100 * count);
    return shaped;
}

float text_width(struct task *task, const char *string, float size) {
    struct shaped_text shaped = text_shape(task, string, size);
    pool_free(shaped.glyphs);
    return shaped.width;
}

struct vec2 text_place(const struct drawing_text *text, float width, struct vec2 point) {
    static const float shares[] = {[ALIGN_LEFT] = 0, [ALIGN_CENTRE] = 0.5f, [ALIGN_RIGHT] = 1};
    float x = point.x - width * shares[text->align];
    float cosine = cos(RADIANS(text->angle)), sine = sin(RADIANS(text->angle));
    return add2(text->at, (struct vec2){x * cosine + point.y * sine, point.y * cosine - x * sine});
}

struct fills text_outlines(struct task *task, const struct drawing_text *text) {
    struct shaped_text shaped = text_shape(task, text->string, text->size);
    struct outline *outline = task_alloc(task, 1, sizeof *outline);
    struct fills fills = {0};
    for (size_t i = 0; i < shaped.count; i++) {
        outline->point_count = outline->ring_count = 0;
        hb.DRAW_GLYPH(hb.font, shaped.glyphs[i].index, hb.pen, outline);
        for (const struct ring *ring = outline->rings; ring < outline->rings + outline->ring_count;
             ring++)
            LIST_ADD(task, fills.rings,
                     (struct ring){fills.points.count + ring->first, ring->count});
        for (uint32_t j = 0; j < outline->point_count; j++) {
            struct vec2 point = scale2(outline->points[j], text->size / hb.units_per_em);
            LIST_ADD(task, fills.points,
                     text_place(text, shaped.width, add2(shaped.glyphs[i].at, point)));
        }
        task_spend(task, 20 * outline->point_count);
    }
    pool_free(outline);
    pool_free(shaped.glyphs);
    return fills;
}

void text_warn_of_missing_glyphs(struct task *task, const char *string, struct warnings *warnings) {
    struct shaped_text shaped = text_shape(task, string, 1);
    size_t i = 0;
    while (i < shaped.count && shaped.glyphs[i].index)
        i++;
    if (i < shaped.count) {
        const char *character = string + shaped.glyphs[i].cluster;
        int length = 1;
        while ((character[length] & 0xc0) == 0x80)
            length++;
        warnings_add(warnings,
                     "The font, " FONT_FAMILY ", has no glyph for \"%.*s\" in \"%.120s\".", length,
                     character, string);
    }
    pool_free(shaped.glyphs);
}
