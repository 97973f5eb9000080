/* SVG: one group for each layer, over any shading that is an image as an embedded PNG. */
#include "renderer/base/image/pixels.h"
#include "renderer/encode/png.h"
#include "renderer/encode/stream.h"
#include "renderer/page/drawing/font.h"
#include "renderer/page/drawing/strokes.h"
#include "renderer/page/text/bidi.h"
#include "renderer/page/vector_page.h"

/* Writes one layer of one group. */
struct writer {
    struct stream *out;
    const struct document *document;
    int layer;
    struct pen pen; /* the layer's */
    float opacity;  /* the layer's */
    const struct drawing *drawing;
    struct vec2 origin;
};

static void put_attribute(struct stream *out, const char *name, double value) {
    stream_print(out, " %s=", name);
    stream_number(out, '"', value, 2);
    stream_write(out, "\"", 1);
}

static void put_paint(struct stream *out, const char *name, struct color color) {
    struct pixel pixel = pixel_of_color((struct color){color.r, color.g, color.b, 1});
    stream_print(out, " %s=\"#%02x%02x%02x\"", name, pixel.bytes[0], pixel.bytes[1],
                 pixel.bytes[2]);
}

static void put_opacity(struct stream *out, const char *name, float opacity) {
    if (opacity < 1)
        put_attribute(out, name, opacity);
}

static void put_point(const struct writer *writer, uint32_t index, struct vec2 point) {
    if (index)
        stream_write(writer->out, " ", 1);
    stream_number(writer->out, index ? 'L' : 'M', point.x + writer->origin.x, 2);
    stream_number(writer->out, ' ', point.y + writer->origin.y, 2);
}

static void put_ring(const struct writer *writer, const struct vec2 *points, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        put_point(writer, i, points[i]);
    stream_print(writer->out, " Z");
}

static void end_path(const struct writer *writer, uint32_t part) {
    const struct document *document = writer->document;
    if (part < document->part_count && document->part_paths[part]) {
        stream_print(writer->out, " data-part=\"");
        stream_escaped(writer->out, document->part_paths[part]);
        stream_print(writer->out, "\"");
    }
    stream_print(writer->out, "/>\n");
    stream_check(writer->out);
}

static void put_dashes(struct stream *out, const struct stroke *stroke) {
    const float lengths[] = {stroke->dash, stroke->gap, stroke->dot, stroke->gap};
    stream_print(out, " stroke-dasharray=");
    for (int i = 0; i < (stroke->dot > 0 ? 4 : 2); i++)
        stream_number(out, i ? ' ' : '"', lengths[i], 4);
    stream_print(out, "\"");
}

/* An arc is given by its ends, which fix the centre of a half circle poorly; so each is shorter. */
static void put_run(const struct writer *writer, const struct even_run *run) {
    const uint32_t segments = run->count - !run->closed;
    put_point(writer, 0, run->points->at);
    for (uint32_t i = 0; i < segments;) {
        struct path_piece piece = first_path_piece(run->points + i, segments - i, 2.1);
        struct vec2 end = run->points[i += piece.segments].at;
        if (piece.radius == 0) {
            if (i < run->count)
                put_point(writer, i, end);
            continue;
        }
        stream_write(writer->out, " ", 1);
        stream_number(writer->out, 'A', piece.radius, 3);
        stream_number(writer->out, ' ', piece.radius, 3);
        stream_print(writer->out, " 0 0 %d", piece.sweep > 0);
        stream_number(writer->out, ' ', end.x + writer->origin.x, 2);
        stream_number(writer->out, ' ', end.y + writer->origin.y, 2);
    }
}

/* With only the attributes that differ from the layer's. */
static void put_stroke(const struct writer *writer, const struct stroke *stroke) {
    struct stream *out = writer->out;
    for (struct even_run run = {0}; stroke_next_run(&writer->drawing->strokes, stroke, &run);) {
        stream_print(out, "<path d=\"");
        put_run(writer, &run);
        stream_print(out, run.closed ? " Z\"" : "\"");
        if (!color_equals(stroke->color, writer->pen.color))
            put_paint(out, "stroke", stroke->color);
        put_opacity(out, "stroke-opacity", opacity_within(writer->opacity, stroke->color));
        if (run.width != writer->pen.width)
            put_attribute(out, "stroke-width", run.width);
        if (stroke->gap > 0)
            put_dashes(out, stroke);
        end_path(writer, stroke->part);
    }
}

static void put_filling(const struct writer *writer, struct color color) {
    put_paint(writer->out, "fill", color);
    put_opacity(writer->out, "fill-opacity", opacity_within(writer->opacity, color));
    stream_print(writer->out, " stroke=\"none\"");
}

static void put_fill(const struct writer *writer, const struct fill *fill) {
    const struct fills *fills = &writer->drawing->fills;
    stream_print(writer->out, "<path d=\"");
    for (uint32_t i = 0; i < fill->count; i++) {
        struct ring ring = fills->rings.items[fill->first + i];
        put_ring(writer, &fills->points.items[ring.first], ring.count);
        stream_print(writer->out, i + 1 < fill->count ? " " : "\" fill-rule=\"evenodd\"");
    }
    put_filling(writer, fill->color);
    end_path(writer, fill->part);
}

static void put_text(const struct writer *writer, const struct drawing_text *text) {
    static const char *const anchors[] = {
        [ALIGN_LEFT] = "start", [ALIGN_CENTRE] = "middle", [ALIGN_RIGHT] = "end"};
    struct stream *out = writer->out;
    struct vec2 at = add2(text->at, writer->origin);
    stream_print(out, "<text");
    put_attribute(out, "x", at.x);
    put_attribute(out, "y", at.y);
    if (text->angle != 0) {
        stream_print(out, " transform=\"rotate");
        stream_number(out, '(', -text->angle, 2);
        stream_number(out, ' ', at.x, 2);
        stream_number(out, ' ', at.y, 2);
        stream_print(out, ")\"");
    }
    put_attribute(out, "font-size", text->size);
    put_filling(writer, text->color);
    struct characters characters = characters_in_order(out->task, text->string);
    pool_free(characters.items);
    if (characters.is_right_to_left) /* it then starts on the right */
        stream_print(out, " direction=\"rtl\"");
    stream_print(out,
                 " font-family=\"" FONT_FAMILY ", Verdana, sans-serif\" text-anchor=\"%s\" "
                 "xml:space=\"preserve\">",
                 anchors[characters.is_right_to_left ? ALIGN_RIGHT - text->align : text->align]);
    stream_escaped(out, text->string);
    stream_print(out, "</text>\n");
    stream_check(out);
}

static void put_items(const struct writer *writer) {
    const struct drawing *drawing = writer->drawing;
    for (size_t i = 0; i < drawing->fills.list.count; i++)
        if (drawing->fills.list.items[i].layer == writer->layer &&
            drawing->fills.list.items[i].count)
            put_fill(writer, &drawing->fills.list.items[i]);
    for (size_t i = 0; i < drawing->strokes.list.count; i++)
        if (drawing->strokes.list.items[i].layer == writer->layer)
            put_stroke(writer, &drawing->strokes.list.items[i]);
    for (size_t i = 0; i < drawing->texts.count; i++)
        if (drawing->texts.items[i].layer == writer->layer)
            put_text(writer, &drawing->texts.items[i]);
}

/* An inverted clip is the page with a hole in it. */
static void put_clip_paths(struct stream *out, const struct vector_page *page, size_t number) {
    const struct vector_group *group = &page->groups[number];
    struct clip_outline edge =
        clip_outline(&(struct page_clip){CLIP_RECTANGLE, .box.high = page->page->size});
    for (size_t i = 0; i < group->clips.count; i++) {
        struct clip_outline outline = clip_outline(&group->clips.items[i]);
        stream_print(out, "<clipPath id=\"clip-%zu-%zu\"><path clip-rule=\"evenodd\" d=\"", number,
                     i);
        if (group->clips.items[i].inverted)
            put_ring(&(struct writer){.out = out}, edge.points, edge.count);
        put_ring(&(struct writer){out, .origin = group->origin}, outline.points, outline.count);
        stream_print(out, "\"/></clipPath>\n");
    }
}

static void put_group(struct writer *writer, const struct vector_group *group, size_t number) {
    if (!drawing_has_layer(&group->drawing, writer->layer))
        return;
    writer->drawing = &group->drawing;
    writer->origin = group->origin;
    for (size_t i = 0; i < group->clips.count; i++)
        stream_print(writer->out, "<g clip-path=\"url(#clip-%zu-%zu)\">\n", number, i);
    put_items(writer);
    for (size_t i = 0; i < group->clips.count; i++)
        stream_print(writer->out, "</g>\n");
}

static void put_layer(struct stream *out, const struct vector_page *page, int layer) {
    const struct document *document = page->document;
    struct writer writer = {out, document, layer, layer_pen(page, layer),
                            .opacity = layer_opacity(document, layer)};
    stream_print(out,
                 "<g class=\"%s\" inkscape:groupmode=\"layer\" inkscape:label=\"%s\" fill=\"none\"",
                 layer_name(layer), layer_name(layer));
    put_paint(out, "stroke", writer.pen.color);
    put_attribute(out, "stroke-width", writer.pen.width);
    put_opacity(out, "opacity", writer.opacity);
    stream_print(out, " stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
    for (size_t i = 0; i < page->group_count; i++)
        put_group(&writer, &page->groups[i], i);
    stream_print(out, "</g>\n");
}

static void put_image(struct stream *out, struct vec2 size, struct bytes png) {
    stream_print(out, "<image width=\"%ld\" height=\"%ld\" xlink:href=\"data:image/png;base64,",
                 lrintf(size.x), lrintf(size.y));
    stream_base64(out, png);
    stream_print(out, "\"/>\n");
}

static void put_background(struct stream *out, struct vec2 size, struct color background) {
    stream_print(out, "<rect class=\"background\"");
    put_attribute(out, "width", size.x);
    put_attribute(out, "height", size.y);
    put_paint(out, "fill", background);
    put_opacity(out, "opacity", background.a);
    stream_print(out, "/>\n");
}

static void put_root(struct stream *out, struct vec2 size, double mm_per_pixel) {
    const char *unit = mm_per_pixel > 0 ? "mm" : "";
    double scale = mm_per_pixel > 0 ? mm_per_pixel : 1;
    stream_print(out, "<svg xmlns=\"http://www.w3.org/2000/svg\" "
                      "xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
                      "xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" width=");
    stream_number(out, '"', size.x * scale, 3);
    stream_print(out, "%s\" height=", unit);
    stream_number(out, '"', size.y * scale, 3);
    stream_print(out, "%s\" viewBox=\"0 0", unit);
    stream_number(out, ' ', size.x, 3);
    stream_number(out, ' ', size.y, 3);
    stream_print(out, "\">\n");
}

struct bytes encode_svg(struct task *task, const struct document *document, const struct job *job) {
    struct stream *out = stream_create(task);
    struct vector_page page = vector_page_draw(task, document, 0);
    struct vec2 size = page.page->size;
    put_root(out, size, document->mm_per_pixel);
    if (page.image.pixels)
        put_image(out, size, encode_image_as_png(task, &page.image, document, job));
    else if (document->background.a > 0)
        put_background(out, size, document->background);
    for (size_t i = 0; i < page.group_count; i++)
        put_clip_paths(out, &page, i);
    struct layer_order order = layers_in_order();
    for (int i = 0; i < LAYER_COUNT; i++)
        if (vector_page_has_layer(&page, order.layers[i]))
            put_layer(out, &page, order.layers[i]);
    stream_print(out, "</svg>\n");
    return stream_finish(out);
}
