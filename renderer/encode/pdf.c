/* PDF, through cairo: paths, embedded text, and any shading that is an image beneath them. */
#include <cairo-ft.h>
#include <cairo-pdf.h>
#include <pthread.h>
#include <string.h>

#include "renderer/base/memory_budget.h"
#include "renderer/encode/encode.h"
#include "renderer/encode/pdf/user_unit.h"
#include "renderer/encode/stream.h"
#include "renderer/page/drawing/font.h"
#include "renderer/page/drawing/strokes.h"
#include "renderer/page/text/library.h"
#include "renderer/page/vector_page.h"

/* A picture with no size on paper has CSS's 96 pixels an inch. */
static const double POINTS_PER_INCH = 72, SCREEN_DPI = 96;

// clang-format off
#define CAIRO_FUNCTIONS(X) \
    X(cairo_pdf_surface_create_for_stream) X(cairo_pdf_surface_set_metadata) X(cairo_create) \
    X(cairo_destroy) X(cairo_status) X(cairo_status_to_string) X(cairo_save) X(cairo_restore) \
    X(cairo_surface_destroy) X(cairo_surface_finish) X(cairo_surface_status) X(cairo_show_page) \
    X(cairo_surface_mark_dirty) X(cairo_image_surface_create) X(cairo_image_surface_get_data) \
    X(cairo_scale) X(cairo_translate) X(cairo_rotate) X(cairo_move_to) X(cairo_clip) \
    X(cairo_pdf_surface_set_size) X(cairo_pdf_surface_restrict_to_version) X(cairo_pdf_surface_add_outline) \
    X(cairo_line_to) X(cairo_curve_to) X(cairo_close_path) X(cairo_stroke) X(cairo_fill) X(cairo_paint) \
    X(cairo_paint_with_alpha) X(cairo_push_group) X(cairo_pop_group_to_source) \
    X(cairo_set_source_rgba) X(cairo_set_source_surface) X(cairo_set_line_width) \
    X(cairo_set_line_cap) X(cairo_set_line_join) X(cairo_set_dash) X(cairo_set_fill_rule) \
    X(cairo_ft_font_face_create_for_pattern) X(cairo_set_font_face) X(cairo_set_font_size) \
    X(cairo_show_text_glyphs) X(cairo_font_face_destroy) X(FcPatternBuild) X(FcPatternDestroy)
// clang-format on

/* Written once, under pthread_once. */
static struct {
    CAIRO_FUNCTIONS(LIBRARY_MEMBER)
    bool is_loaded;
} lib;

struct writer {
    struct task *task;
    struct stream *out; /* NULL once the file is abandoned */
    cairo_surface_t *surface;
    cairo_t *cairo;
    int user_unit;             /* points to one of the file's units */
    double scale;              /* those units to a pixel */
    float opacity;             /* of the current layer */
    cairo_font_face_t **faces; /* by font, into `room`; each is made when it is first needed */
    cairo_font_face_t *room[1 + MOST_INSTALLED_FONTS];
};

static void load_cairo(void) {
#define X(name) {#name, &lib.name},
    static const struct library_function functions[] = {CAIRO_FUNCTIONS(X)};
#undef X
    lib.is_loaded = library_load("libcairo.so.2", functions, sizeof functions / sizeof *functions);
}

static void need_cairo(struct task *task) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_cairo);
    if (lib.is_loaded)
        return;
    error_set(task->error, ERROR_INTERNAL, "PDF needs libcairo.so.2; install libcairo2.");
    task_fail(task);
}

/* Refusing bytes is the only way to stop cairo at the deadline. */
static cairo_status_t write_bytes(void *context, const unsigned char *bytes, unsigned size) {
    struct writer *writer = context;
    return writer->out && limits_check_time(writer->task->limits, writer->task->error) &&
                   stream_write(writer->out, bytes, size)
               ? CAIRO_STATUS_SUCCESS
               : CAIRO_STATUS_WRITE_ERROR;
}

static void destroy_writer(void *memory) {
    struct writer *writer = memory;
    writer->out = NULL;
    lib.cairo_destroy(writer->cairo);
    lib.cairo_surface_destroy(writer->surface);
    for (int i = 0; writer->faces && i <= MOST_INSTALLED_FONTS; i++)
        lib.cairo_font_face_destroy(writer->faces[i]);
}

static void check_status(const struct writer *writer, cairo_status_t status) {
    task_check_time(writer->task);
    stream_check(writer->out);
    if (status == CAIRO_STATUS_SUCCESS)
        return;
    error_set(writer->task->error,
              status == CAIRO_STATUS_NO_MEMORY ? ERROR_OUT_OF_MEMORY : ERROR_INTERNAL,
              "The PDF could not be written: %s.", lib.cairo_status_to_string(status));
    task_fail(writer->task);
}

static void set_color(const struct writer *writer, struct color color) {
    lib.cairo_set_source_rgba(writer->cairo, color.r, color.g, color.b,
                              opacity_within(writer->opacity, color));
}

static void add_point(const struct writer *writer, uint32_t index, struct vec2 point) {
    (index ? lib.cairo_line_to : lib.cairo_move_to)(writer->cairo, point.x, point.y);
    task_spend(writer->task, 50);
}

static void add_ring(const struct writer *writer, const struct vec2 *points, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        add_point(writer, i, points[i]);
    lib.cairo_close_path(writer->cairo);
}

/* PDF has no arcs. A cubic with handles of 4/3 tan(sweep / 4) radii is within 5 millionths of one
 * of 45°. */
static void add_run(const struct writer *writer, const struct even_run *run) {
    const uint32_t segments = run->count - !run->closed;
    add_point(writer, 0, run->points->at);
    for (uint32_t i = 0; i < segments;) {
        struct path_piece arc = first_path_piece(run->points + i, segments - i, 0.8);
        struct vec2 from = run->points[i].at, to = run->points[i += arc.segments].at;
        double handle = 4.0 / 3 * tan(arc.sweep / 4), x = arc.centre[0], y = arc.centre[1];
        if (arc.radius > 0)
            lib.cairo_curve_to(writer->cairo, from.x - handle * (from.y - y),
                               from.y + handle * (from.x - x), to.x + handle * (to.y - y),
                               to.y - handle * (to.x - x), to.x, to.y);
        else if (i < run->count)
            add_point(writer, i, to);
    }
}

static void draw_stroke(const struct writer *writer, const struct strokes *strokes,
                        const struct stroke *stroke) {
    const double dashes[] = {stroke->dash, stroke->gap, stroke->dot, stroke->gap};
    lib.cairo_set_dash(writer->cairo, dashes, stroke->gap <= 0 ? 0 : stroke->dot > 0 ? 4 : 2, 0);
    set_color(writer, stroke->color);
    for (struct even_run run = {0}; stroke_next_run(strokes, stroke, &run);) {
        add_run(writer, &run);
        if (run.closed)
            lib.cairo_close_path(writer->cairo);
        lib.cairo_set_line_width(writer->cairo, run.width);
        lib.cairo_stroke(writer->cairo);
    }
}

static void draw_fill(const struct writer *writer, const struct fills *fills,
                      const struct fill *fill) {
    for (uint32_t i = 0; i < fill->count; i++) {
        struct ring ring = fills->rings.items[fill->first + i];
        add_ring(writer, &fills->points.items[ring.first], ring.count);
    }
    set_color(writer, fill->color);
    lib.cairo_fill(writer->cairo);
}

/* Which bytes each run of glyphs stands for, in the string's order: this makes text searchable. */
static int find_clusters(const struct text_run *run, const struct glyph *glyphs,
                         cairo_text_cluster_t *clusters) {
    int count = 0;
    size_t start = run->start;
    for (size_t i = 0; i < run->count; i++) {
        size_t next = glyphs[run->is_right_to_left ? run->count - 1 - i : i].cluster;
        if (i > 0 && next > start) {
            clusters[count++].num_bytes = (int)(next - start);
            start = next;
        }
        clusters[count].num_glyphs++;
    }
    clusters[count].num_bytes = (int)(run->end - start);
    return count + 1;
}

/* With the file named, fontconfig neither reads its settings nor picks another font. */
static cairo_font_face_t *face_of(const struct writer *writer, uint32_t font) {
    if (writer->faces[font])
        return writer->faces[font];
    const struct font_file *file = font_file(font);
    FcPattern *pattern = lib.FcPatternBuild(NULL, FC_FILE, FcTypeString, file->path, FC_INDEX,
                                            FcTypeInteger, file->index, (char *)NULL);
    check_status(writer, pattern ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_NO_MEMORY);
    writer->faces[font] = lib.cairo_ft_font_face_create_for_pattern(pattern);
    lib.FcPatternDestroy(pattern);
    return writer->faces[font];
}

static void draw_run(const struct writer *writer, const char *string, const struct text_run *run,
                     const struct glyph *shaped) {
    cairo_glyph_t *glyphs = task_alloc(writer->task, run->count, sizeof *glyphs);
    cairo_text_cluster_t *clusters = task_zeroed(writer->task, run->count, sizeof *clusters);
    for (size_t i = 0; i < run->count; i++)
        glyphs[i] = (cairo_glyph_t){shaped[i].index, shaped[i].at.x, shaped[i].at.y};
    int cluster_count = find_clusters(run, shaped, clusters);
    lib.cairo_set_font_face(writer->cairo, face_of(writer, run->font));
    lib.cairo_show_text_glyphs(writer->cairo, string + run->start, (int)(run->end - run->start),
                               glyphs, (int)run->count, clusters, cluster_count,
                               run->is_right_to_left ? CAIRO_TEXT_CLUSTER_FLAG_BACKWARD : 0);
    pool_free(clusters);
    pool_free(glyphs);
}

static void draw_text(const struct writer *writer, const struct drawing_text *text) {
    struct shaped_text shaped = text_shape(writer->task, text->string, text->size);
    struct vec2 start = text_place(text, shaped.width, (struct vec2){0, 0});
    lib.cairo_save(writer->cairo);
    lib.cairo_translate(writer->cairo, start.x, start.y);
    lib.cairo_rotate(writer->cairo, -RADIANS(text->angle));
    lib.cairo_set_font_size(writer->cairo, text->size);
    set_color(writer, text->color);
    for (size_t i = 0; i < shaped.runs.count; i++) {
        const struct text_run *run = &shaped.runs.items[i];
        if (run->count)
            draw_run(writer, text->string, run, &shaped.glyphs.items[run->first]);
    }
    lib.cairo_restore(writer->cairo);
    shaped_text_finish(&shaped);
}

static void draw_layer(const struct writer *writer, const struct drawing *drawing, int layer) {
    if (writer->opacity < 1)
        lib.cairo_push_group(writer->cairo);
    for (size_t i = 0; i < drawing->fills.list.count; i++)
        if (drawing->fills.list.items[i].layer == layer)
            draw_fill(writer, &drawing->fills, &drawing->fills.list.items[i]);
    for (size_t i = 0; i < drawing->strokes.list.count; i++)
        if (drawing->strokes.list.items[i].layer == layer)
            draw_stroke(writer, &drawing->strokes, &drawing->strokes.list.items[i]);
    for (size_t i = 0; i < drawing->texts.count; i++)
        if (drawing->texts.items[i].layer == layer)
            draw_text(writer, &drawing->texts.items[i]);
    if (writer->opacity < 1) {
        lib.cairo_pop_group_to_source(writer->cairo);
        lib.cairo_paint_with_alpha(writer->cairo, writer->opacity);
    }
}

/* Frees the image. cairo's pixels are native words, with alpha in the top byte. */
static void draw_image(const struct writer *writer, struct image *owned) {
    struct image image = *owned;
    cairo_surface_t *surface =
        lib.cairo_image_surface_create(CAIRO_FORMAT_ARGB32, image.width, image.height);
    uint32_t *words = (void *)lib.cairo_image_surface_get_data(surface);
    for (size_t i = 0; words && i < (size_t)image.width * image.height; i++) {
        const uint8_t *pixel = &image.pixels[4 * i];
        words[i] = (uint32_t)pixel[3] << 24 | pixel[0] << 16 | pixel[1] << 8 | pixel[2];
    }
    pool_free(image.pixels);
    *owned = (struct image){0};
    lib.cairo_surface_mark_dirty(surface);
    lib.cairo_set_source_surface(writer->cairo, surface, 0, 0);
    lib.cairo_paint(writer->cairo);
    lib.cairo_surface_destroy(surface);
}

/* An inverted clip is the page with a hole in it. */
static void apply_clip(const struct writer *writer, const struct page_clip *clip,
                       struct box2 page) {
    struct clip_outline outline = clip_outline(clip),
                        edge = clip_outline(&(struct page_clip){CLIP_RECTANGLE, .box = page});
    if (clip->inverted)
        add_ring(writer, edge.points, edge.count);
    add_ring(writer, outline.points, outline.count);
    lib.cairo_clip(writer->cairo);
}

static void draw_group(struct writer *writer, const struct vector_page *page,
                       const struct vector_group *group) {
    struct box2 edge = {scale2(group->origin, -1), sub2(page->page->size, group->origin)};
    lib.cairo_save(writer->cairo);
    lib.cairo_translate(writer->cairo, group->origin.x, group->origin.y);
    for (size_t i = 0; i < group->clips.count; i++)
        apply_clip(writer, &group->clips.items[i], edge);
    struct layer_order order = layers_in_order();
    for (int i = 0; i < LAYER_COUNT; i++) {
        writer->opacity = layer_opacity(page->document, order.layers[i]);
        if (drawing_has_layer(&group->drawing, order.layers[i]))
            draw_layer(writer, &group->drawing, order.layers[i]);
    }
    lib.cairo_restore(writer->cairo);
}

static void draw_page(struct writer *writer, const struct document *document, int number) {
    struct vector_page page = vector_page_draw(writer->task, document, number);
    lib.cairo_pdf_surface_set_size(writer->surface, page.page->size.x * writer->scale,
                                   page.page->size.y * writer->scale);
    lib.cairo_save(writer->cairo);
    writer->opacity = 1;
    if (page.image.pixels) {
        draw_image(writer, &page.image);
    } else if (document->background.a > 0) {
        set_color(writer, document->background);
        lib.cairo_paint(writer->cairo);
    }
    lib.cairo_restore(writer->cairo); /* drops the context's reference to the image */
    for (size_t i = 0; i < page.group_count; i++)
        draw_group(writer, &page, &page.groups[i]);
    vector_page_finish(&page);
    lib.cairo_show_page(writer->cairo);
    check_status(writer, lib.cairo_status(writer->cairo));
}

static struct writer *writer_create(struct task *task, const struct document *document) {
    double mm = document->mm_per_pixel,
           scale = POINTS_PER_INCH * (mm > 0 ? mm / MM_PER_INCH : 1 / SCREEN_DPI);
    struct vec2 size = document->pages->size;
    need_cairo(task);
    struct writer *writer = task_guard(task, sizeof *writer, destroy_writer);
    int user_unit = pdf_user_unit(document, scale);
    scale /= user_unit;
    *writer = (struct writer){task, stream_create(task), .user_unit = user_unit, .scale = scale};
    writer->faces = writer->room;
    writer->surface = lib.cairo_pdf_surface_create_for_stream(write_bytes, writer, size.x * scale,
                                                              size.y * scale);
    if (user_unit > 1)
        lib.cairo_pdf_surface_restrict_to_version(writer->surface, CAIRO_PDF_VERSION_1_4);
    lib.cairo_pdf_surface_set_metadata(writer->surface, CAIRO_PDF_METADATA_CREATOR, "Inkpot");
    /* With no date, one job always gives the same bytes. */
    lib.cairo_pdf_surface_set_metadata(writer->surface, CAIRO_PDF_METADATA_CREATE_DATE, "");
    writer->cairo = lib.cairo_create(writer->surface);
    lib.cairo_scale(writer->cairo, scale, scale);
    lib.cairo_set_line_cap(writer->cairo, CAIRO_LINE_CAP_ROUND);
    lib.cairo_set_line_join(writer->cairo, CAIRO_LINE_JOIN_ROUND);
    lib.cairo_set_fill_rule(writer->cairo, CAIRO_FILL_RULE_EVEN_ODD);
    return writer;
}

static void add_bookmarks(const struct writer *writer, const struct contents *contents) {
    int section = CAIRO_PDF_OUTLINE_ROOT;
    for (const struct bookmark *mark = contents->bookmarks;
         mark < contents->bookmarks + contents->bookmark_count; mark++) {
        char link[64];
        snprintf(link, sizeof link, "page=%d pos=[0 %ld]", mark->page + 1,
                 lrint(mark->y * writer->scale));
        int id = lib.cairo_pdf_surface_add_outline(
            writer->surface, mark->is_inner ? section : CAIRO_PDF_OUTLINE_ROOT, mark->title, link,
            0);
        section = mark->is_inner ? section : id;
    }
    lib.cairo_pdf_surface_set_metadata(writer->surface, CAIRO_PDF_METADATA_TITLE, contents->title);
}

static void declare_user_unit(const struct writer *writer, int page_count) {
    struct stream *out = writer->out;
    out->failed |= fflush(out->file) != 0;
    stream_check(out);
    if (pdf_declare_user_unit(out->data, out->size, writer->user_unit, page_count))
        return;
    error_set(writer->task->error, ERROR_TOO_LARGE,
              "With this version of cairo a PDF page is at most 5080 mm a side; ask for a smaller "
              "scale, or for SVG.");
    task_fail(writer->task);
}

struct bytes encode_pdf(struct task *task, const struct document *document, const struct job *job) {
    (void)job;
    struct writer *writer = writer_create(task, document);
    for (int i = 0; i < document->page_count; i++)
        draw_page(writer, document, i);
    if (document->contents)
        add_bookmarks(writer, document->contents);
    lib.cairo_surface_finish(writer->surface);
    check_status(writer, lib.cairo_surface_status(writer->surface));
    if (writer->user_unit > 1)
        declare_user_unit(writer, document->page_count);
    return stream_finish(writer->out);
}
