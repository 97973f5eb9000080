/* A hand-made document in each format, read back by librsvg, poppler and ezdxf. */
#include "renderer/page/canvas.h"
#include "renderer/page/drawing/font.h"
#include "renderer/page/drawing/strokes.h"
#include "renderer/page/drawing/table.h"
#include "renderer/page/trim.h"
#include "tests/unit/read_back.h"

#define LABEL "Écrou <M3> & \"Гайка\" 5^2"

enum { WIDTH = 400, HEIGHT = 200 };
static const struct color BLACK = {0, 0, 0, 1};
static const char *const part_paths[] = {"arm/<\"bolt\">", NULL};

struct fixture {
    struct task *task;
    struct document document;
    struct drawing drawings[2];
    struct page_group groups[2];
    struct page pages[2];
    struct warnings warnings;
    void (*check)(struct fixture *fixture);
};

static void run_check(struct task *task, void *context) {
    struct fixture *fixture = context;
    fixture->task = task;
    fixture->check(fixture);
}

/* Runs a check on an empty white page, whose pixels are half a millimetre. */
static void on_a_page(void (*check)(struct fixture *fixture)) {
    struct fixture fixture = {.check = check};
    for (int i = 0; i < 2; i++) {
        fixture.groups[i] =
            (struct page_group){0, 0, WIDTH, HEIGHT, .drawing = &fixture.drawings[i]};
        fixture.pages[i] = (struct page){{WIDTH, HEIGHT}, &fixture.groups[i], .group_count = 1};
    }
    fixture.document = (struct document){.background = {1, 1, 1, 1},
                                         .antialias = true,
                                         .page_count = 1,
                                         .pages = fixture.pages,
                                         .mm_per_pixel = 0.5,
                                         .part_paths = part_paths,
                                         .part_count = 2,
                                         .warnings = &fixture.warnings};
    struct error error = {0};
    task_run(run_check, &fixture, &(struct limits){.deadline = INFINITY}, &error);
    assert_string_equal(error.detail, "");
}

static void add_square(struct fixture *fixture, float x, float y, float side) {
    struct vec2 corners[] = {{x, y}, {x + side, y}, {x + side, y + side}, {x, y + side}};
    drawing_add_ring(fixture->task, fixture->drawings, corners, 4);
}

static void add_label(struct fixture *fixture, int page, const char *string) {
    drawing_add_text(
        fixture->task, &fixture->drawings[page],
        (struct drawing_text){string, {200, 180}, 20, 0, ALIGN_CENTRE, BLACK, LAYER_LABELS});
}

static void add_chain_line(struct fixture *fixture) {
    drawing_add_stroke(fixture->task, fixture->drawings,
                       (struct stroke){.part = 1,
                                       .layer = LAYER_TRAILS,
                                       .width = 2,
                                       .color = BLACK,
                                       .dash = 24,
                                       .gap = 6,
                                       .dot = 2},
                       (struct vec2[]){{150, 20}, {160, 20}, {250, 20}}, 3);
}

static void add_figure(struct fixture *fixture) {
    drawing_add_fill(fixture->task, fixture->drawings,
                     (struct fill){.layer = LAYER_SECTION_HATCH, .color = BLACK});
    add_square(fixture, 20, 20, 100);
    add_square(fixture, 40, 40, 50);
    add_chain_line(fixture);
    add_label(fixture, 0, LABEL);
    drawing_add_text(
        fixture->task, fixture->drawings,
        (struct drawing_text){"42 mm", {350, 20}, 24, 90, ALIGN_RIGHT, BLACK, LAYER_DIMENSIONS});
}

static double ink_of(const struct image *image) {
    double ink = 0;
    for (int i = 0; i < image->width * image->height; i++)
        ink += 1 - image->pixels[4 * i] / 255.0;
    return ink;
}

static struct bytes read_back(struct fixture *fixture, enum format format, const char *command) {
    return read_back_as(fixture->task, &fixture->document, format, command);
}

static void fills_cover_their_area(struct fixture *fixture) {
    struct fill black = {.layer = LAYER_BALLOONS, .color = BLACK};
    drawing_add_fill(fixture->task, fixture->drawings, black);
    add_square(fixture, -10, 20.25f, 100.5f);
    add_square(fixture, 20.5f, 40, 30.25f);
    drawing_add_disc(fixture->task, fixture->drawings, black, (struct vec2){300.3f, 100}, 70);
    struct image image = page_rasterize(fixture->task, &fixture->document, 0);
    assert_float_equal(ink_of(&image), 90.5 * 100.5 - 30.25 * 30.25 + M_PI * 70 * 70, 10);
    assert_int_equal(image_pixel(&image, 30, 50)[0], 255);
    assert_in_range(image_pixel(&image, 5, 20)[0], 63, 65);
}

/* DejaVu Sans has 2048 units to the em, and each digit advances 1303. */
static void text_is_measured_and_trimmed_to(struct fixture *fixture) {
    float width = 4 * 20 * 1303 / 2048.0f;
    assert_float_equal(text_width(fixture->task, "2048", 20), width, 0.01);
    add_label(fixture, 0, "2048");
    struct rect kept = trim_alike(fixture->task, &(struct trim_request){&fixture->document.views, 0,
                                                                        fixture->drawings, 1, WIDTH,
                                                                        HEIGHT, .margin = 3});
    assert_int_equal(kept.x0, (int)(200 - width / 2) - 3);
    assert_int_equal(kept.x1, (int)ceilf(200 + width / 2) + 3);
}

static void a_chain_line_alternates(struct fixture *fixture) {
    static const float expected[][2] = {{150, 174}, {180, 182}, {188, 212}, {218, 220}, {226, 250}};
    struct strokes *strokes = &fixture->drawings->strokes;
    add_chain_line(fixture);
    strokes_cut_dashes(fixture->task, strokes);
    assert_int_equal(strokes->list.count, 5);
    for (size_t i = 0; i < strokes->list.count; i++) {
        const struct stroke *dash = &strokes->list.items[i];
        assert_float_equal(strokes->points.items[dash->first].at.x, expected[i][0], 1e-3);
        assert_float_equal(strokes->points.items[dash->first + dash->count - 1].at.x,
                           expected[i][1], 1e-3);
    }
}

static void other_programs_draw_the_same(struct fixture *fixture) {
    add_figure(fixture);
    struct bytes greys[] = {
        read_back(fixture, FORMAT_PDF, "pdftocairo -png -singlefile -scale-to 400 $f - | " TO_GREY),
        read_back(fixture, FORMAT_SVG, "rsvg-convert -w 400 -h 200 <$f | " TO_GREY)};
    struct image image = page_rasterize(fixture->task, &fixture->document, 0);
    for (int i = 0; i < 2; i++) {
        int differing = 0;
        assert_int_equal(greys[i].size, WIDTH * HEIGHT);
        for (int j = 0; j < WIDTH * HEIGHT; j++)
            differing += abs(greys[i].data[j] - image.pixels[4 * j]) > 170;
        assert_in_range(differing, 0, 20);
    }
}

static void svg_escapes_text_and_names_parts(struct fixture *fixture) {
    add_figure(fixture);
    assert_holds(read_back(fixture, FORMAT_SVG,
                           PYTHON "from xml.etree.ElementTree import parse; "
                                  "print([(g.get('class'), e.get('data-part'), e.text) "
                                  "for g in parse(sys.argv[1]).getroot() for e in g])\" $f"),
                 "[('section-hatch', 'arm/<\"bolt\">', None), ('trails', None, None), "
                 "('dimensions', None, '42 mm'), ('labels', None, '" LABEL "')]");
    assert_null(strstr((char *)read_back(fixture, FORMAT_SVG, "cat $f").data, "balloons"));
    assert_int_equal(fixture->warnings.count, 0);
}

static void pdf_has_searchable_text_on_each_page(struct fixture *fixture) {
    add_label(fixture, 0, LABEL);
    add_label(fixture, 1, "office шаг 2");
    fixture->pages->group_count = 2;
    assert_holds(read_back(fixture, FORMAT_PDF, "pdfinfo $f | tr -s ' '"), "Pages: 1\n");
    fixture->pages->group_count = 1;
    fixture->document.page_count = 2;
    assert_holds(read_back(fixture, FORMAT_PDF, "qpdf --check $f && pdftotext -l 1 $f -"), LABEL);
    assert_holds(read_back(fixture, FORMAT_PDF, "pdftotext -f 2 $f -"), "office шаг 2");
    assert_holds(read_back(fixture, FORMAT_PDF, "pdffonts $f | tr -s ' '"), " yes yes yes ");
    struct bytes first = read_back(fixture, FORMAT_PDF, "cat $f"),
                 again = read_back(fixture, FORMAT_PDF, "cat $f");
    assert_memory_equal(first.data, again.data, first.size);
}

static void dxf_keeps_text_holes_and_chain_lines(struct fixture *fixture) {
    add_figure(fixture);
    assert_holds(read_back(fixture, FORMAT_DXF,
                           PYTHON
                           "import ezdxf; d = ezdxf.readfile(sys.argv[1]); a = d.audit(); "
                           "fill, line, _, text = d.modelspace(); "
                           "print(a.errors + a.fixes, [p.vertices[0][:2] for p in fill.paths], "
                           "line.dxf.linetype, text.dxf.align_point, text.plain_text())\" $f"),
                 "[] [(10.0, 90.0), (20.0, 80.0)] CHAIN (100.0, 10.0, 0.0) " LABEL);
}

static void odd_text_is_mended_or_warned_of(struct fixture *fixture) {
    add_label(fixture, 0, "caf\xe9\n\x01\xef\xbf\xbf \xf4\x8f\xbf\xbd");
    assert_holds(read_back(fixture, FORMAT_SVG, "rsvg-convert <$f >/dev/null && cat $f"),
                 ">café    \xf4\x8f\xbf\xbd<");
    assert_holds(read_back(fixture, FORMAT_PDF, "pdftotext $f -"), "café");
    assert_int_equal(fixture->warnings.count, 1);
    assert_non_null(strstr(fixture->warnings.text[0], "no glyph"));
}

static void any_number_of_cores_draws_the_same(struct fixture *fixture) {
    struct vec2 spiral[4000];
    for (int i = 0; i < 4000; i++)
        spiral[i] =
            (struct vec2){400 + 0.12f * i * cosf(0.02f * i), 300 + 0.12f * i * sinf(0.02f * i)};
    add_figure(fixture);
    drawing_add_stroke(fixture->task, fixture->drawings,
                       (struct stroke){.layer = LAYER_HATCH, .width = 3, .color = {0, 0, 1, 0.5f}},
                       spiral, 4000);
    fixture->pages->size = (struct vec2){800, 800};
    fixture->groups->width = fixture->groups->height = 800;
    struct image alone = page_rasterize(fixture->task, &fixture->document, 0);
    for (uint32_t spare = 1; spare < 8; spare += 3) {
        fixture->task->spare_cores = spare;
        assert_memory_equal(page_rasterize(fixture->task, &fixture->document, 0).pixels,
                            alone.pixels, 4 * 800 * 800);
    }
}

/* A row is 1.65 ems high, a cell has half an em on each side, and blocks are an em apart. */
static void a_long_table_runs_in_blocks(struct fixture *fixture) {
    const char *cells[] = {"0", "00", "1", "11", "2", "22", "3", "33"};
    struct table table = {cells, 3, 2, {ALIGN_LEFT, ALIGN_RIGHT}, 1};
    float digit = 10 * 1303 / 2048.0f, block = 3 * digit + 20;
    struct table_layout layout =
        table_lay_out(fixture->task, &table, 10, (struct vec2){100, 50}, false);
    assert_float_equal(layout.size.x, 2 * block + 10, 0.01);
    assert_float_equal(layout.size.y, 3 * 16.5, 0.01);
    struct stroke rule = {.layer = LAYER_PARTS_LIST, .width = 1, .color = BLACK};
    assert_int_equal(
        table_draw(fixture->task, &table, &layout, rule, (struct vec2){7, 0}, fixture->drawings),
        3);
    const struct drawing_text *texts = fixture->drawings->texts.items;
    assert_int_equal(fixture->drawings->texts.count, 10);
    assert_string_equal(texts[7].string, "00");
    assert_string_equal(texts[9].string, "33");
    assert_float_equal(texts[8].at.x, 7 + block + 10 + 5, 0.01);
    assert_float_equal(texts[9].at.x, 7 + 2 * block + 10 - 5, 0.01);
}

static void run(void **state) {
    on_a_page(*(void (**)(struct fixture *)) * state);
}

#define CHECK(check)                                                  \
    {                                                                 \
#check, run, .initial_state = &(void (*)(struct fixture *)) { \
            check                                                     \
        }                                                             \
    }

int main(void) {
    const struct CMUnitTest tests[] = {
        CHECK(fills_cover_their_area),
        CHECK(text_is_measured_and_trimmed_to),
        CHECK(a_chain_line_alternates),
        CHECK(other_programs_draw_the_same),
        CHECK(svg_escapes_text_and_names_parts),
        CHECK(pdf_has_searchable_text_on_each_page),
        CHECK(dxf_keeps_text_holes_and_chain_lines),
        CHECK(odd_text_is_mended_or_warned_of),
        CHECK(any_number_of_cores_draws_the_same),
        CHECK(a_long_table_runs_in_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
