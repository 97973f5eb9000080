/* A manual as one HTML file that loads nothing. The browser sets its text, and its views are SVG.
 */
#include <string.h>

#include "renderer/encode/manual/view_svg.h"
#include "tools/embedded.h"

extern const struct embedded_file manual_files[];
enum { STYLE_SHEET, SCRIPT };

/* What a later use of a view needs. A width of 0 is one that is not written yet. */
struct written_view {
    int box[4];
    struct vec2 size;
};

struct writer {
    struct stream *out;
    const struct document *document;
    const struct contents *contents;
    const struct job *job;
    struct written_view *views;
};

/* `before` and `after` are markup. Nothing is written for an empty text. */
static void put_text(const struct writer *writer, const char *before, const char *text,
                     const char *after) {
    if (!*text)
        return;
    stream_print(writer->out, "%s", before);
    stream_escaped(writer->out, text);
    stream_print(writer->out, "%s", after);
}

/* With `markup` after each `separator`. */
static void put_parted(const struct writer *writer, const char *text, char separator,
                       const char *markup) {
    char *copy = task_print(writer->out->task, "%s", text);
    for (char *rest = copy; rest;) {
        stream_escaped(writer->out, strsep(&rest, (char[]){separator, 0}));
        if (rest)
            stream_print(writer->out, "%c%s", separator, markup);
    }
    pool_free(copy);
}

/* The style sheet sizes a view from its width and height in mm. */
static void begin_view(const struct writer *writer, const struct written_view *view,
                       const char *label) {
    struct stream *out = writer->out;
    stream_print(out, "<svg viewBox=\"%d %d %d %d\" style=\"--w", view->box[0], view->box[1],
                 view->box[2], view->box[3]);
    stream_number(out, ':', view->size.x, 2);
    stream_print(out, ";--h");
    stream_number(out, ':', view->size.y, 2);
    stream_print(out, *label ? "\" role=\"img\"" : "\" aria-hidden=\"true\"");
    put_text(writer, " aria-label=\"", label, "\"");
    stream_print(out, ">");
}

/* `label` is "" for a view that only repeats the text beside it. */
static void put_view(const struct writer *writer, uint32_t number, const char *label) {
    struct written_view *view = &writer->views[number];
    if (view->box[2]) {
        begin_view(writer, view, label);
        stream_print(writer->out, "<use href=\"#v%u\"/></svg>", number);
        return;
    }
    struct view_svg svg = view_svg_draw(writer->out->task, writer->document, number);
    memcpy(view->box, svg.box, sizeof view->box);
    view->size = svg.size;
    begin_view(writer, view, label);
    stream_print(writer->out, "<g id=\"v%u\">", number);
    view_svg_put(writer->out, &svg, writer->document, writer->job);
    stream_print(writer->out, "</g></svg>");
    drawing_finish(&svg.drawing);
}

static void put_row(const struct writer *writer, const struct contents_row *row, uint32_t view) {
    struct stream *out = writer->out;
    stream_print(out, "<li tabindex=\"0\" data-parts=\"");
    for (uint32_t i = 0; i < row->part_count; i++)
        stream_print(out, i ? " %u" : "%u", row->parts[i]);
    stream_print(out, "\">");
    if (view != NO_INDEX)
        put_view(writer, view, "");
    else
        stream_print(out, "<i>not pictured</i>");
    stream_print(out, "<div><b class=\"count\">%u×</b> ", row->quantity);
    if (row->item)
        stream_print(out, "<span class=\"item\">%u</span> ", row->item);
    stream_print(out, "<span class=\"name\" dir=\"auto\">");
    put_parted(writer, row->name, '_', "<wbr>");
    stream_print(out, "</span> ");
    put_text(writer, "<small>", row->detail, "</small>");
    stream_print(out, "</div></li>\n");
    stream_check(out);
}

static void put_head(const struct writer *writer) {
    struct stream *out = writer->out;
    const struct document *document = writer->document;
    stream_print(
        out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
             "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
             "<meta name=\"generator\" content=\"Inkpot\">\n<link rel=\"icon\" href=\"data:,\">\n");
    put_text(writer, "<title>", writer->contents->title, "</title>\n");
    stream_print(out, "<style>\n:root { --ink: ");
    put_hex_color(out, document->ink);
    stream_print(out, "; --paper: ");
    put_hex_color(out, document->paper);
    stream_print(out, "; --accent: ");
    put_hex_color(out, color_or(writer->job->style.accent, document->ink));
    stream_print(out,
                 "; color-scheme: %s; }\n@page { size:", document->ink.g > 0.5f ? "dark" : "light");
    stream_number(out, ' ', document->pages->size.x * document->mm_per_pixel, 1);
    stream_print(out, "mm");
    stream_number(out, ' ', document->pages->size.y * document->mm_per_pixel, 1);
    stream_print(out, "mm; margin: 12mm; }\n%s</style>\n</head>\n<body>\n",
                 manual_files[STYLE_SHEET].data);
}

static void put_cover(const struct writer *writer) {
    const struct contents *contents = writer->contents;
    stream_print(writer->out, "<header id=\"cover\"%s>\n",
                 contents->cover == NO_INDEX ? "" : " class=\"cover\"");
    put_text(writer, "<h1 dir=\"auto\">", contents->title, "</h1>\n");
    put_text(writer, "<p class=\"summary\">", contents->summary, "</p>\n");
    if (contents->cover != NO_INDEX) {
        stream_print(writer->out, "<figure>");
        put_view(writer, contents->cover, "The finished product");
        stream_print(writer->out, "</figure>\n");
    }
    stream_print(writer->out, "</header>\n");
}

static void put_true_sizes(const struct writer *writer) {
    const struct contents *contents = writer->contents;
    bool has_begun = false;
    for (uint32_t i = 0; i < contents->inventory_count; i++) {
        const struct contents_row *row = &contents->inventory[i];
        if (row->true_size_view == NO_INDEX)
            continue;
        if (!has_begun)
            stream_print(
                writer->out,
                "<section id=\"actual-size\">\n<h2>Actual size</h2>\n<div class=\"ruler\"></div>\n"
                "<p class=\"remark\">At actual size, this ruler is 50 mm long. "
                "<label hidden>Screens differ: hold a real ruler to it, and adjust. "
                "<input type=\"range\" min=\"0.6\" max=\"2.2\" step=\"0.005\" "
                "value=\"1\"></label></p>\n<ul class=\"specimens\">\n");
        has_begun = true;
        put_row(writer, row, row->true_size_view);
    }
    stream_print(writer->out, "%s", has_begun ? "</ul>\n</section>\n" : "");
}

static void put_inventory(const struct writer *writer) {
    const struct contents *contents = writer->contents;
    stream_print(writer->out, "<section id=\"parts\">\n<h2>Parts</h2>\n<ul class=\"cards\">\n");
    for (uint32_t i = 0; i < contents->inventory_count; i++)
        put_row(writer, &contents->inventory[i], contents->inventory[i].view);
    stream_print(writer->out, "</ul>\n");
    put_text(writer, "<p class=\"remark\">", contents->remark, "</p>\n");
    stream_print(writer->out, "</section>\n");
    put_true_sizes(writer);
}

static void put_assembly(const struct writer *writer, const struct contents_step *step) {
    stream_print(writer->out, step->starts_section ? "<h2>" : "<p class=\"assembly\">");
    put_text(writer, "<bdi>", step->assembly ? step->assembly : "Assembly", "</bdi>");
    if (step->count > 1)
        stream_print(writer->out, " <span class=\"times\">× %u</span>", step->count);
    stream_print(writer->out, step->starts_section ? "</h2>\n" : "</p>\n");
}

static void put_pictures(const struct writer *writer, const struct contents_step *step,
                         uint32_t number) {
    char label[48];
    snprintf(label, sizeof label, "Step %u", number);
    stream_print(writer->out, "<figure>");
    put_view(writer, step->view, label);
    stream_print(writer->out, "%s", step->inset_count ? "<div class=\"insets\">" : "");
    for (uint32_t i = 0; i < step->inset_count; i++) {
        snprintf(label, sizeof label, "Detail %c of step %u", 'A' + i, number);
        put_view(writer, step->insets[i], label);
    }
    stream_print(writer->out, "%s</figure>\n", step->inset_count ? "</div>" : "");
}

static void put_step(const struct writer *writer, const struct contents_step *step,
                     uint32_t number) {
    struct stream *out = writer->out;
    stream_print(out, "<section class=\"step\" id=\"step-%u\">\n", number);
    if (step->starts_section || step->assembly)
        put_assembly(writer, step);
    stream_print(
        out,
        "<div class=\"needs\">\n<div><h3><a href=\"#step-%u\" aria-label=\"Step %u\">%u</a></h3>",
        number, number, number);
    put_text(writer,
             "<p class=\"turn\"><svg viewBox=\"-12 -12 24 24\" aria-hidden=\"true\"><path "
             "d=\"M-8.5-3A9 9 0 0 1 8-4M9-10v6.5h-6.5M8.5 3A9 9 0 0 1-8 4M-9 10v-6.5h6.5\"/></svg>",
             step->turn ? step->turn : "", "</p>");
    stream_print(out, "</div>\n%s", step->row_count ? "<ul class=\"box\">\n" : "");
    for (uint32_t i = 0; i < step->row_count; i++)
        put_row(writer, &step->rows[i], step->rows[i].view);
    stream_print(out, "%s</div>\n", step->row_count ? "</ul>\n" : "");
    if (step->view != NO_INDEX)
        put_pictures(writer, step, number);
    if (*step->note) {
        stream_print(out, "<p class=\"note\" dir=\"auto\">");
        put_parted(writer, step->note, '\n', "<br>");
        stream_print(out, "</p>\n");
    }
    stream_print(out, "</section>\n");
}

struct bytes encode_html(struct task *task, const struct document *document,
                         const struct job *job) {
    const struct contents *contents = document->contents;
    const struct writer writer = {stream_create(task), document, contents, job,
                                  task_zeroed(task, contents->view_count, sizeof *writer.views)};
    put_head(&writer);
    stream_print(writer.out, "<main>\n");
    put_cover(&writer);
    if (contents->inventory_count)
        put_inventory(&writer);
    for (uint32_t i = 0; i < contents->step_count; i++)
        put_step(&writer, &contents->steps[i], i + 1);
    stream_print(writer.out, "<section id=\"finished\">\n<h2>Finished</h2>\n<figure>");
    put_view(&writer, contents->result, "The finished product");
    stream_print(
        writer.out,
        "</figure>\n</section>\n</main>\n<script type=\"module\">\n%s</script>\n</body>\n</html>\n",
        manual_files[SCRIPT].data);
    return stream_finish(writer.out);
}
