#include "renderer/page/drawing/font.h"

#include <hb.h>
#include <pthread.h>
#include <stdlib.h>

#include "renderer/page/text/bidi.h"
#include "renderer/page/text/library.h"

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
    X(hb_draw_funcs_set_quadratic_to_func) X(hb_draw_funcs_set_cubic_to_func) X(DRAW_GLYPH) \
    X(hb_font_get_nominal_glyph) X(hb_buffer_set_direction) X(hb_unicode_funcs_get_default) \
    X(hb_unicode_script)
// clang-format on

/* Written once, under pthread_once. */
static struct {
    HARFBUZZ_FUNCTIONS(LIBRARY_MEMBER)
    hb_draw_funcs_t *pen; /* NULL if the library could not be loaded */
} hb;

struct font {
    bool is_tried;
    hb_font_t *handle; /* NULL if it could not be loaded */
    float units_per_em;
};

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

static void cubic_to(hb_draw_funcs_t *pen, void *data, hb_draw_state_t *state, float x1, float y1,
                     float x2, float y2, float x, float y, void *unused) {
    const struct vec2 p[] = {{state->current_x, state->current_y}, {x1, y1}, {x2, y2}, {x, y}};
    for (int step = 1; step <= CURVE_STEPS; step++) {
        float t = (float)step / CURVE_STEPS;
        struct vec2 middle = mix2(p[1], p[2], t),
                    at = mix2(mix2(mix2(p[0], p[1], t), middle, t),
                              mix2(middle, mix2(p[2], p[3], t), t), t);
        line_to(pen, data, state, at.x, at.y, unused);
    }
}

static void load_harfbuzz(void) {
#define QUOTED(name) #name
#define X(name) {QUOTED(name), &hb.name},
    static const struct library_function functions[] = {HARFBUZZ_FUNCTIONS(X)};
#undef X
    if (!library_load("libharfbuzz.so.0", functions, sizeof functions / sizeof *functions))
        return;
    hb.pen = hb.hb_draw_funcs_create();
    hb.hb_draw_funcs_set_move_to_func(hb.pen, move_to, NULL, NULL);
    hb.hb_draw_funcs_set_line_to_func(hb.pen, line_to, NULL, NULL);
    hb.hb_draw_funcs_set_quadratic_to_func(hb.pen, quadratic_to, NULL, NULL);
    hb.hb_draw_funcs_set_cubic_to_func(hb.pen, cubic_to, NULL, NULL);
}

const struct font_file *font_file(uint32_t font) {
    static const struct font_file own = {FONT_PATH, 0};
    return font ? installed_font(font - 1) : &own;
}

/* Each is loaded when it is first needed, and kept. */
static const struct font *font_at(uint32_t number) {
    static struct font fonts[1 + MOST_INSTALLED_FONTS];
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    const struct font_file *file = font_file(number);
    struct font *font = &fonts[number];
    pthread_mutex_lock(&lock);
    hb_blob_t *blob = font->is_tried ? NULL : hb.hb_blob_create_from_file_or_fail(file->path);
    font->is_tried = true;
    if (blob) {
        hb_face_t *face = hb.hb_face_create(blob, file->index);
        font->units_per_em = hb.hb_face_get_upem(face);
        font->handle = hb.hb_font_create(face);
        hb.hb_font_make_immutable(font->handle);
    }
    pthread_mutex_unlock(&lock);
    return font;
}

static void need_font(struct task *task) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_harfbuzz);
    if (hb.pen && font_at(0)->handle)
        return;
    error_set(task->error, ERROR_INTERNAL,
              "Text needs libharfbuzz.so.0 and " FONT_PATH "; install libharfbuzz0b and "
              "fonts-dejavu-core.");
    task_fail(task);
}

static bool font_has(uint32_t number, uint32_t code) {
    hb_font_t *font = font_at(number)->handle;
    return font && hb.hb_font_get_nominal_glyph(font, code, &(hb_codepoint_t){0});
}

/* The first that has the character; 0 if none has. */
static uint32_t font_for(uint32_t code) {
    for (uint32_t font = 0; font_file(font); font++)
        if (font_has(font, code))
            return font;
    return 0;
}

/* Marks stay in their letter's font, and digits and punctuation in its script. */
static void find_runs(struct task *task, const struct characters *text,
                      struct shaped_text *shaped) {
    struct text_run *run = NULL;
    hb_script_t script = HB_SCRIPT_COMMON;
    for (const struct character *at = text->items; at < text->items + text->count; at++) {
        hb_script_t own = hb.hb_unicode_script(hb.hb_unicode_funcs_get_default(), at->code);
        uint32_t font = run && own == HB_SCRIPT_INHERITED ? run->font : font_for(at->code);
        bool is_letter = own != HB_SCRIPT_COMMON && own != HB_SCRIPT_INHERITED;
        if (!run || font != run->font || at->level != at[-1].level ||
            (is_letter && script != HB_SCRIPT_COMMON && script != own)) {
            LIST_ADD(task, shaped->runs,
                     (struct text_run){font, at->at, .place = at->place,
                                       .is_right_to_left = at->level % 2});
            run = &shaped->runs.items[shaped->runs.count - 1];
            script = HB_SCRIPT_COMMON;
        }
        script = is_letter ? own : script;
        run->end = at[1].at;
    }
}

static int leftmost_first(const void *left, const void *right) {
    const struct text_run *a = left, *b = right;
    return (a->place > b->place) - (a->place < b->place);
}

static void destroy_buffer(void *buffer) {
    hb.hb_buffer_destroy(*(hb_buffer_t **)buffer);
}

static void shape_run(struct task *task, const char *string, float size, struct text_run *run,
                      struct shaped_text *shaped) {
    const struct font *font = font_at(run->font);
    hb_buffer_t **buffer = task_guard(task, sizeof *buffer, destroy_buffer);
    *buffer = hb.hb_buffer_create();
    hb.hb_buffer_add_utf8(*buffer, string, -1, run->start, (int)(run->end - run->start));
    hb.hb_buffer_set_direction(*buffer,
                               run->is_right_to_left ? HB_DIRECTION_RTL : HB_DIRECTION_LTR);
    hb.hb_buffer_guess_segment_properties(*buffer);
    hb.hb_shape(font->handle, *buffer, NULL, 0);
    if (!hb.hb_buffer_allocation_successful(*buffer)) {
        error_no_memory(task->error);
        task_fail(task);
    }
    const hb_glyph_info_t *infos = hb.hb_buffer_get_glyph_infos(*buffer, &run->count);
    const hb_glyph_position_t *places = hb.hb_buffer_get_glyph_positions(*buffer, NULL);
    float scale = size / font->units_per_em;
    run->first = shaped->glyphs.count;
    for (uint32_t i = 0; i < run->count; i++) {
        struct vec2 at = {shaped->width + places[i].x_offset * scale, -places[i].y_offset * scale};
        LIST_ADD(task, shaped->glyphs, (struct glyph){infos[i].codepoint, infos[i].cluster, at});
        shaped->width += places[i].x_advance * scale;
    }
    pool_free(buffer);
    task_spend(task, 1000 + 100 * run->count);
}

struct shaped_text text_shape(struct task *task, const char *string, float size) {
    need_font(task);
    struct characters text = characters_in_order(task, string);
    struct shaped_text shaped = {0};
    find_runs(task, &text, &shaped);
    pool_free(text.items);
    if (shaped.runs.items)
        qsort(shaped.runs.items, shaped.runs.count, sizeof *shaped.runs.items, leftmost_first);
    for (size_t i = 0; i < shaped.runs.count; i++)
        shape_run(task, string, size, &shaped.runs.items[i], &shaped);
    return shaped;
}

void shaped_text_finish(struct shaped_text *shaped) {
    pool_free(shaped->glyphs.items);
    pool_free(shaped->runs.items);
}

float text_width(struct task *task, const char *string, float size) {
    struct shaped_text shaped = text_shape(task, string, size);
    shaped_text_finish(&shaped);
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
    for (size_t i = 0, run = 0; i < shaped.glyphs.count; i++) {
        while (i >= shaped.runs.items[run].first + shaped.runs.items[run].count)
            run++;
        const struct font *font = font_at(shaped.runs.items[run].font);
        outline->point_count = outline->ring_count = 0;
        hb.DRAW_GLYPH(font->handle, shaped.glyphs.items[i].index, hb.pen, outline);
        for (const struct ring *ring = outline->rings; ring < outline->rings + outline->ring_count;
             ring++)
            LIST_ADD(task, fills.rings,
                     (struct ring){fills.points.count + ring->first, ring->count});
        for (uint32_t j = 0; j < outline->point_count; j++) {
            struct vec2 point = scale2(outline->points[j], text->size / font->units_per_em);
            LIST_ADD(task, fills.points,
                     text_place(text, shaped.width, add2(shaped.glyphs.items[i].at, point)));
        }
        task_spend(task, 20 * outline->point_count);
    }
    pool_free(outline);
    shaped_text_finish(&shaped);
    return fills;
}

static const char *package_with(uint32_t code) {
    bool is_cjk = (code >= 0x1100 && code < 0x1200) || (code >= 0x2e80 && code < 0xa000) ||
                  (code >= 0xac00 && code < 0xd800) || (code >= 0xf900 && code < 0xfb00) ||
                  (code >= 0xff00 && code < 0xfff0) || (code >= 0x20000 && code < 0x40000);
    return is_cjk                              ? "fonts-noto-cjk"
           : code >= 0x1f300 && code < 0x1fb00 ? "fonts-symbola"
                                               : "fonts-noto-core";
}

void text_warn_of_missing_glyphs(struct task *task, const char *string, struct warnings *warnings) {
    struct shaped_text shaped = text_shape(task, string, 1);
    size_t i = 0;
    while (i < shaped.glyphs.count && shaped.glyphs.items[i].index)
        i++;
    if (i < shaped.glyphs.count) {
        const char *character = string + shaped.glyphs.items[i].cluster;
        struct characters rest = characters_in_order(task, character);
        warnings_add(
            warnings,
            "There is no glyph for \"%.*s\" in \"%.100s\" in any installed font; install %s.",
            (int)rest.items[1].at, character, string, package_with(rest.items->code));
        pool_free(rest.items);
    }
    shaped_text_finish(&shaped);
}
