/* Views of several sizes, placed and clipped on one page, in every format; and their lifetimes. */
#include "renderer/base/image/pixels.h"
#include "renderer/page/canvas.h"
#include "renderer/page/trim.h"
#include "tests/unit/read_back.h"

enum { WIDTH = 200, HEIGHT = 120, VIEW_COUNT = 3, MANY = 20 };
enum content { FILLS, IMAGES, MIXED, LINES, NOTES };

/* A square, a round inset over its right edge, and a view cut to a rectangle that runs off the
 * page. */
static const struct page_group VIEWS[VIEW_COUNT] = {
    {10, 10, 100, 100, .view = 0},
    {70, 30, 60, 60, .view = 1, .clip = {CLIP_CIRCLE, .box = {{5, 5}, {55, 55}}}},
    {140, -20, 50, 80, .view = 2, .clip = {CLIP_RECTANGLE, .box = {{10, 10}, {40, 50}}}},
};
static const char *const PART_PATHS[] = {"bolt"};
static const int GREYS[VIEW_COUNT] = {170, 85, 0};

struct fixture {
    struct task *task;
    enum content content;
    struct drawing bar;
    struct page_group groups[VIEW_COUNT + 1];
    struct page pages[MANY];
    struct document document;
    struct warnings warnings;
    int drawn, handles, failing_view;
    size_t bytes_held[MANY]; /* by the job, as each view starts */
    void (*check)(struct fixture *fixture);
};

/* The inset draws only its upper half, and must hide the square behind the lower half too. */
static int grey_at(double x, double y) {
    if (x > 80 && x < 160 && y > 70 && y < 76)
        return 0;
    if (hypot(x - 100, y - 60) < 25)
        return y < 60 ? GREYS[1] : 255;
    if (x > 150 && x < 180 && y < 30)
        return GREYS[2];
    return x > 10 && x < 110 && y > 10 && y < 110 ? GREYS[0] : 255;
}

static struct color grey(int level) {
    return (struct color){level / 255.0f, level / 255.0f, level / 255.0f, 1};
}

static void add_box(struct task *task, struct drawing *drawing, struct rect box,
                    struct fill style) {
    drawing_add_fill(task, drawing, style);
    drawing_add_ring(
        task, drawing,
        (struct vec2[]){{box.x0, box.y0}, {box.x1, box.y0}, {box.x1, box.y1}, {box.x0, box.y1}}, 4);
}

/* Each view has a line along the page's y = 45 or 5, as wide as the view. The square has a loop
 * too. */
static void add_lines(struct task *task, struct drawing *drawing, int view) {
    struct stroke style = {.part = NO_INDEX, .layer = LAYER_TRAILS, .width = 1, .color = grey(0)};
    float y = (view == 2 ? 5 : 45) - VIEWS[view].y;
    drawing_add_stroke(task, drawing, style,
                       (struct vec2[]){{0, y}, {20, y}, {VIEWS[view].width, y}}, 3);
    style.closed = true;
    if (view == 0)
        drawing_add_stroke(task, drawing, style, (struct vec2[]){{0, 0}, {3, 0}, {3, 4}}, 3);
    drawing_add_text(task, drawing,
                     (struct drawing_text){view ? "out" : "in", {0, 6}, 4, .layer = LAYER_LABELS});
}

static void add_notes(struct task *task, struct drawing_notes *notes) {
    notes->camera.focal = 1;
    LIST_ADD(task, notes->parts, (struct part_note){.shows = true, .high = {8, 8}});
    LIST_ADD(task, notes->parts,
             (struct part_note){.shows = true, .low = {20, 20}, .high = {48, 58}});
    LIST_ADD(task, notes->balloons, (struct balloon_note){1, .centre = {30, 30}});
    LIST_ADD(task, notes->balloons, (struct balloon_note){2, .centre = {90, 50}});
}

static void release_handle(void *handle) {
    (*(struct fixture **)handle)->handles--;
}

static struct drawing draw_view(struct task *task, void *context, int view) {
    struct fixture *fixture = context;
    assert_int_equal(fixture->handles++, 0);
    *(struct fixture **)task_guard(task, sizeof(void *), release_handle) = fixture;
    fixture->bytes_held[fixture->drawn++ % MANY] = pool_bytes(&fixture->task->pool);
    if (view == fixture->failing_view) {
        error_set(task->error, ERROR_BAD_MODEL, "View %d fails.", view);
        task_fail(task);
    }
    struct drawing drawing = {0};
    struct rect whole = {0, 0, VIEWS[view].width, VIEWS[view].height}, inked = whole;
    inked.y1 /= view == 1 ? 2 : 1;
    if (fixture->content == LINES) {
        add_lines(task, &drawing, view);
    } else if (fixture->content == NOTES) {
        add_notes(task, &drawing.notes);
    } else if (fixture->content == IMAGES || (fixture->content == MIXED && view == 0)) {
        drawing.image = image_allocate(task, whole.x1, whole.y1);
        drawing.shaded = whole;
        image_fill(&drawing.image, whole, pixel_of_color(grey(255)));
        image_fill(&drawing.image, inked, pixel_of_color(grey(GREYS[view])));
    } else {
        /* The square's layer is above the inset's, so only clipping can hide it. */
        add_box(task, &drawing, inked,
                (struct fill){.part = NO_INDEX,
                              .layer = view ? LAYER_SHADING : LAYER_MARKERS,
                              .color = grey(GREYS[view])});
    }
    return drawing;
}

static void run_check(struct task *task, void *context) {
    struct fixture *fixture = context;
    fixture->task = task;
    add_box(task, &fixture->bar, (struct rect){0, 10, 120, 16},
            (struct fill){.part = NO_INDEX, .layer = LAYER_PARTS_LIST, .color = grey(0)});
    memcpy(fixture->groups, VIEWS, sizeof VIEWS);
    fixture->groups[VIEW_COUNT] = (struct page_group){
        60, 60, 120, 30, &fixture->bar, .clip = {CLIP_RECTANGLE, .box = {{20, 0}, {100, 30}}}};
    for (int i = 0; i < MANY; i++)
        fixture->pages[i] =
            (struct page){{WIDTH, HEIGHT}, fixture->groups, .group_count = VIEW_COUNT + 1};
    fixture->document = (struct document){fixture->pages,
                                          1,
                                          {draw_view, fixture},
                                          grey(255),
                                          true,
                                          .mm_per_pixel = 1,
                                          .part_paths = PART_PATHS,
                                          .warnings = &fixture->warnings};
    fixture->check(fixture);
}

static struct error on_the_page(void (*check)(struct fixture *fixture), int failing_view) {
    struct fixture fixture = {.check = check, .failing_view = failing_view};
    struct error error = {0};
    task_run(run_check, &fixture, &(struct limits){.deadline = INFINITY}, &error);
    assert_int_equal(fixture.handles, 0);
    return error;
}

static struct bytes read_back(struct fixture *fixture, enum format format, const char *command) {
    return read_back_as(fixture->task, &fixture->document, format, command);
}

/* Pixels within 2 of an edge are left out, as each reader smooths edges in its own way. */
static void assert_shows_the_page(struct bytes greys, enum format format) {
    assert_int_equal(greys.size, WIDTH * HEIGHT);
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        int x = i % WIDTH, y = i / WIDTH, expected = grey_at(x + 0.5, y + 0.5);
        bool near_edge = false;
        for (int corner = 0; corner < 4; corner++)
            near_edge |=
                grey_at(x + (corner & 1 ? 2.5 : -1.5), y + (corner & 2 ? 2.5 : -1.5)) != expected;
        if (!near_edge && abs(greys.data[i] - expected) > (format == FORMAT_JPEG ? 30 : 1))
            fail_msg("%s has %d at %d, %d, not %d", format_info(format)->name, greys.data[i], x, y,
                     expected);
    }
}

static void every_picture_shows_the_page(struct fixture *fixture) {
    static const char *const readers[FORMAT_COUNT] = {
        [FORMAT_PNG] = TO_GREY " <$f",
        [FORMAT_APNG] = TO_GREY " <$f",
        [FORMAT_WEBP] = TO_GREY " <$f",
        [FORMAT_JPEG] = TO_GREY " <$f",
        [FORMAT_GIF] = TO_GREY " <$f",
        [FORMAT_SVG] = "rsvg-convert -w 200 -h 120 <$f | " TO_GREY,
        [FORMAT_PDF] =
            "pdftocairo -png -singlefile -scale-to-x 200 -scale-to-y 120 $f - | " TO_GREY};
    for (fixture->content = FILLS; fixture->content <= MIXED; fixture->content++)
        for (enum format format = 0; format < FORMAT_COUNT; format++)
            if (readers[format])
                assert_shows_the_page(read_back(fixture, format, readers[format]), format);
}

static void a_round_clip_has_the_area_of_its_circle(struct fixture *fixture) {
    fixture->pages[0] = (struct page){{WIDTH, HEIGHT}, &VIEWS[1], .group_count = 1};
    struct image image = page_rasterize(fixture->task, &fixture->document, 0);
    double area = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        area += (255.0 - image.pixels[4 * i]) / (255 - GREYS[1]);
    assert_float_equal(area, M_PI * 25 * 25 / 2, 2);
}

/* Paints each hatch by parity, in the file's order. */
static void dxf_fills_are_cut(struct fixture *fixture) {
    const char *paint =
        PYTHON "import ezdxf, numpy as n; "
               "y, x = n.mgrid[119.5:0:-1, .5:200]; out = n.full(x.shape, 255, 'u1')\n"
               "for h in ezdxf.readfile(sys.argv[1]).query('HATCH'):\n"
               " v = [p.vertices for p in h.paths]\n"
               " odd = sum(((a[1] > y) != (b[1] > y)) & "
               "(((b[0] - a[0]) * (y - a[1]) > (x - a[0]) * (b[1] - a[1])) == (b[1] > a[1])) "
               "for r in v for a, b in zip(r, r[1:] + r)) % 2\n"
               " out[odd == 1] = h.rgb[0] if h.rgb else 0\n"
               "sys.stdout.buffer.write(out.tobytes())\" $f";
    assert_shows_the_page(read_back(fixture, FORMAT_DXF, paint), FORMAT_DXF);
}

/* The line y = 45 is 15 above the inset's centre, so it meets its edge 20 to each side. */
static void dxf_lines_and_text_are_cut(struct fixture *fixture) {
    fixture->content = LINES;
    assert_holds(read_back(fixture, FORMAT_DXF,
                           PYTHON "import ezdxf; d = ezdxf.readfile(sys.argv[1]); "
                                  "print(d.audit().errors, [t.dxf.text for t in d.query('TEXT')], "
                                  "[(e.closed, round(120 - e[0][1]), [round(p[0]) for p in e]) "
                                  "for e in d.query('LWPOLYLINE')])\" $f"),
                 "[] ['in'] [(False, 45, [10, 30, 80]), (True, 10, [10, 13, 13]), "
                 "(False, 45, [80, 90, 120]), (False, 5, [150, 160, 180])]");
}

static void json_gives_places_and_what_the_clips_leave(struct fixture *fixture) {
    fixture->content = NOTES;
    assert_holds(
        read_back(fixture, FORMAT_JSON,
                  PYTHON "import json\nfor f in json.load(open(sys.argv[1]))['frames']: "
                         "print(*f['place'].values(), [p['box'] for p in f['parts']], "
                         "[b['item'] for b in f['balloons']])\" $f"),
        "0 [10, 10] [100, 100] None [[0, 0, 8, 8], [20, 20, 48, 58]] [1]\n"
        "0 [70, 30] [60, 60] {'shape': 'circle', 'min': [5.0, 5.0], 'max': [55.0, 55.0]} "
        "[None, [20, 20, 48, 55]] [1]\n"
        "0 [140, -20] [50, 80] {'shape': 'rectangle', 'min': [10.0, 10.0], 'max': [40.0, 50.0]} "
        "[None, [20, 20, 40, 50]] [1]\n");
}

static void pdf_pages_may_differ_in_size(struct fixture *fixture) {
    fixture->document.page_count = 2;
    fixture->document.mm_per_pixel = MM_PER_INCH / 72;
    fixture->pages[1] = (struct page){{90, 150}, VIEWS, .group_count = 1};
    struct bytes info = read_back(fixture, FORMAT_PDF, "pdfinfo -l 2 $f | tr -s ' '");
    assert_holds(info, "Page 1 size: 200 x 120 pts");
    assert_holds(info, "Page 2 size: 90 x 150 pts");
}

static void a_page_leaves_nothing_behind(struct fixture *fixture) {
    static const enum format formats[] = {FORMAT_PDF, FORMAT_APNG, FORMAT_WEBP, FORMAT_JSON};
    fixture->document.page_count = MANY / VIEW_COUNT;
    for (int i = 0; i < 8; i++) {
        fixture->content = formats[i / 2] == FORMAT_JSON ? NOTES : i % 2 ? LINES : MIXED;
        fixture->drawn = 0;
        read_back(fixture, formats[i / 2], "true");
        assert_int_equal(fixture->drawn, VIEW_COUNT * fixture->document.page_count);
        for (int view = VIEW_COUNT; view < fixture->drawn; view++)
            assert_int_equal(fixture->bytes_held[view], fixture->bytes_held[view % VIEW_COUNT]);
    }
}

/* A 2 × 2 dot at (10 + view, 20). */
static struct drawing draw_dot(struct task *task, void *count, int view) {
    ++*(int *)count;
    struct drawing drawing = {image_allocate(task, 40, 40), .shaded = {0, 0, 40, 40}};
    image_fill(&drawing.image, drawing.shaded, pixel_of_color(grey(255)));
    image_fill(&drawing.image, (struct rect){10 + view, 20, 12 + view, 22},
               pixel_of_color(grey(0)));
    return drawing;
}

static void trimming_draws_again_what_it_cannot_keep(struct fixture *fixture) {
    int drawn = 0;
    struct view_source views = {draw_dot, &drawn};
    struct rect kept =
        trim_alike(fixture->task, &(struct trim_request){&views, 5, NULL, 0, 40, 40, 1, grey(255),
                                                         2 * 4 * 40 * 40});
    assert_memory_equal(&kept, &((struct rect){9, 19, 17, 23}), sizeof kept);
    for (int view = 0; view < 5; view++) {
        struct image image = view_draw(fixture->task, views, view).image;
        assert_int_equal(image.width, 8);
        for (int x = 0; x < 8; x++)
            assert_int_equal(*image_pixel(&image, x, 1), x == view + 1 || x == view + 2 ? 0 : 255);
    }
    assert_int_equal(drawn, 5 + 3);
}

static enum format failing_format;

static void encode_to_failure(struct fixture *fixture) {
    fixture->content = failing_format == FORMAT_JSON ? NOTES : MIXED;
    read_back(fixture, failing_format, "true");
}

static void a_failing_view_fails_the_job_and_is_released(void **state) {
    (void)state;
    for (failing_format = 0; failing_format < FORMAT_COUNT; failing_format++)
        if (failing_format != FORMAT_CSV && !format_has(failing_format, FORMAT_IS_MANUAL))
            assert_string_equal(on_the_page(encode_to_failure, 2).detail, "View 2 fails.");
}

static void run(void **state) {
    assert_string_equal(on_the_page(*(void (**)(struct fixture *)) * state, -1).detail, "");
}

// clang-format off
#define CHECK(check) {#check, run, .initial_state = &(void (*)(struct fixture *)){check}}
// clang-format on

int main(void) {
    const struct CMUnitTest tests[] = {
        CHECK(every_picture_shows_the_page),
        CHECK(a_round_clip_has_the_area_of_its_circle),
        CHECK(dxf_fills_are_cut),
        CHECK(dxf_lines_and_text_are_cut),
        CHECK(json_gives_places_and_what_the_clips_leave),
        CHECK(pdf_pages_may_differ_in_size),
        CHECK(a_page_leaves_nothing_behind),
        CHECK(trimming_draws_again_what_it_cannot_keep),
        cmocka_unit_test(a_failing_view_fails_the_job_and_is_released),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
