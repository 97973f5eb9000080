/*
 * A manual as a zip of manual.md and an SVG for each view. It keeps to the Markdown that GitHub and
 * Python-Markdown, which MkDocs uses, read alike.
 */
#include <ctype.h>
#include <string.h>

#include "renderer/encode/manual/view_svg.h"
#include "renderer/encode/manual/zip.h"

enum { FILE_NAME_SIZE = 48 };
/* Times its size on paper, which is small on a screen. */
static const float ENLARGEMENT = 1.25f;

struct file_name {
    char text[FILE_NAME_SIZE];
};

struct writer {
    struct stream *out;
    struct zip_writer zip;
    const struct document *document;
    const struct job *job;
    struct file_name *files; /* by view; "" until it is written */
};

/* ---- text ---- */

/*
 * Both dialects take a backslash before these, and any character by its number. Full stops, dashes
 * and the like mean something only at a line's start; `www.` and `:` would make links and emoji.
 */
static void put_character(struct stream *out, const char *text, const char *at) {
    const bool starts_line = at == text + strspn(text, "0123456789 ");
    const bool marks_list = at == text ? *at == '-' || *at == '+'
                                       : (*at == '.' || *at == ')') && (unsigned char)at[1] <= ' ';
    const bool is_in_link = (*at == ':' && at[1] && at[1] != ' ') ||
                            (*at == '.' && at - text > 2 && !strncasecmp(at - 3, "www", 3));
    if (strchr("\\`*_[]#", *at) || (starts_line && marks_list))
        stream_print(out, "\\%c", *at);
    else if (strchr("<>&|~${}@^%", *at) || is_in_link || (starts_line && strchr("=!?:", *at)))
        stream_print(out, "&#%d;", *at);
    else
        stream_write(out, iscntrl((unsigned char)*at) ? " " : at, 1);
}

/* On one line. */
static void put_text(const struct writer *writer, const char *before, const char *text,
                     const char *after) {
    while (*text == ' ' || (*text && iscntrl((unsigned char)*text)))
        text++;
    if (!*text)
        return;
    stream_print(writer->out, "%s", before);
    for (const char *at = text; *at; at++)
        put_character(writer->out, text, at);
    stream_print(writer->out, "%s", after);
}

static void put_note(const struct writer *writer, const char *note) {
    char *copy = task_print(writer->out->task, "%s", note);
    for (char *rest = copy; rest;) {
        const char *line = strsep(&rest, "\n");
        put_text(writer, "> ", line, rest ? "  \n" : "\n");
    }
    stream_print(writer->out, "\n");
    pool_free(copy);
}

/* ---- pictures ---- */

/* It has its paper behind it, or its lines would be lost on a dark page. */
static void put_svg(struct stream *out, const struct writer *writer, const struct view_svg *svg,
                    float enlargement) {
    const int *box = svg->box;
    const struct color background = writer->document->background;
    stream_print(out,
                 "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"%d %d %d %d\" width=", box[0],
                 box[1], box[2], box[3]);
    stream_number(out, '"', svg->size.x * enlargement, 2);
    stream_print(out, "mm\" height=");
    stream_number(out, '"', svg->size.y * enlargement, 2);
    stream_print(out, "mm\">\n");
    if (svg->is_round)
        stream_print(out,
                     "<clipPath id=\"round\"><rect width=\"%d\" height=\"%d\" "
                     "rx=\"%d\"/></clipPath><g clip-path=\"url(#round)\">",
                     box[2], box[3], box[2] / 2);
    if (background.a > 0 && !svg->drawing.image.pixels) {
        stream_print(out, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"", box[0],
                     box[1], box[2], box[3]);
        put_hex_color(out, background);
        stream_print(out, "\" opacity=");
        stream_number(out, '"', background.a, 2);
        stream_print(out, "\"/>");
    }
    view_svg_put(out, svg, writer->document, writer->job);
    stream_print(out, "%s\n</svg>\n", svg->is_round ? "</g>" : "");
}

/* A view's file is named for its first use, and `stem` is also its description. */
static void put_picture(struct writer *writer, uint32_t view, const char *stem, float enlargement) {
    if (view == NO_INDEX)
        return;
    char *name = writer->files[view].text;
    if (!*name) {
        snprintf(name, FILE_NAME_SIZE, "images/%s.svg", stem);
        for (char *at = name; *at; at++)
            *at = (char)(*at == ' ' ? '-' : tolower(*at));
        struct stream *file = stream_create(writer->out->task);
        struct view_svg svg = view_svg_draw(writer->out->task, writer->document, view);
        put_svg(file, writer, &svg, enlargement);
        drawing_finish(&svg.drawing);
        zip_writer_add(&writer->zip, name, file);
    }
    stream_print(writer->out, "![%s](%s)", stem, name);
}

/* ---- the book ---- */

static void put_row(struct writer *writer, const struct contents_row *row, uint32_t view,
                    const char *stem) {
    stream_print(writer->out, "| ");
    put_picture(writer, view, stem, 1);
    stream_print(writer->out, " | **%u×** | ", row->quantity);
    if (row->item)
        stream_print(writer->out, "%u", row->item);
    stream_print(writer->out, " | ");
    put_text(writer, "", row->name, "");
    put_text(writer, " (", row->detail, ")");
    stream_print(writer->out, " |\n");
    stream_check(writer->out);
}

static const char TABLE_HEAD[] = "| Picture | Quantity | Item | Name |\n|:-:|--:|--:|:--|\n";

static void put_inventory(struct writer *writer) {
    const struct contents *contents = writer->document->contents;
    const struct contents_row *rows = contents->inventory, *end = rows + contents->inventory_count;
    char stem[32];
    stream_print(writer->out, "## Parts\n\n%s", TABLE_HEAD);
    for (const struct contents_row *row = rows; row < end; row++) {
        snprintf(stem, sizeof stem, "Item %u", row->item);
        put_row(writer, row, row->view, stem);
    }
    put_text(writer, "\n", contents->remark, "\n");
    bool has_begun = false;
    for (const struct contents_row *row = rows; row < end; row++) {
        if (row->true_size_view == NO_INDEX)
            continue;
        if (!has_begun)
            stream_print(writer->out,
                         "\n## Actual size\n\nThese are to one scale, which is 1:1 when printed at "
                         "100%%.\n\n%s",
                         TABLE_HEAD);
        has_begun = true;
        snprintf(stem, sizeof stem, "Item %u actual size", row->item);
        put_row(writer, row, row->true_size_view, stem);
    }
    stream_print(writer->out, "\n");
}

static void put_step(struct writer *writer, const struct contents_step *step, uint32_t number) {
    struct stream *out = writer->out;
    char stem[32];
    if (step->starts_section) {
        put_text(writer, "## ", step->assembly ? step->assembly : "Assembly", "");
        if (step->count > 1)
            stream_print(out, " × %u", step->count);
        stream_print(out, "\n\n");
    }
    stream_print(out, "### Step %u\n\n%s", number, step->row_count ? TABLE_HEAD : "");
    for (uint32_t i = 0; i < step->row_count; i++) {
        const uint32_t item = step->rows[i].item;
        snprintf(stem, sizeof stem, item ? "Item %u small" : "Step %u assembly %u",
                 item ? item : number, i + 1);
        put_row(writer, &step->rows[i], step->rows[i].view, stem);
    }
    stream_print(out, "%s", step->row_count ? "\n" : "");
    put_text(writer, "**↻ ", step->turn ? step->turn : "", "**\n\n");
    snprintf(stem, sizeof stem, "Step %u", number);
    put_picture(writer, step->view, stem, ENLARGEMENT);
    for (uint32_t i = 0; i < step->inset_count; i++) {
        snprintf(stem, sizeof stem, "Step %u detail %c", number, 'A' + i);
        stream_print(out, "\n");
        put_picture(writer, step->insets[i], stem, ENLARGEMENT);
    }
    stream_print(out, "%s", step->view == NO_INDEX ? "" : "\n\n");
    if (*step->note)
        put_note(writer, step->note);
}

struct bytes encode_markdown(struct task *task, const struct document *document,
                             const struct job *job) {
    const struct contents *contents = document->contents;
    struct writer writer = {stream_create(task), zip_writer_create(task), document, job,
                            task_zeroed(task, contents->view_count, sizeof *writer.files)};
    put_text(&writer, "# ", contents->title, "\n\n");
    put_text(&writer, "", contents->summary, "\n\n");
    put_picture(&writer, contents->cover, "Cover", 1);
    stream_print(writer.out, "%s", contents->cover == NO_INDEX ? "" : "\n\n");
    if (contents->inventory_count)
        put_inventory(&writer);
    for (uint32_t i = 0; i < contents->step_count; i++)
        put_step(&writer, &contents->steps[i], i + 1);
    stream_print(writer.out, "## Finished\n\n");
    put_picture(&writer, contents->result, "Finished", 1);
    stream_print(writer.out, "\n");
    zip_writer_add(&writer.zip, "manual.md", writer.out);
    return zip_writer_finish(&writer.zip);
}
