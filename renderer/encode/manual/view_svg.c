#include "renderer/encode/manual/view_svg.h"

#include <stdlib.h>

#include "renderer/base/image/pixels.h"
#include "renderer/encode/png.h"
#include "renderer/page/drawing/font.h"
#include "renderer/page/drawing/strokes.h"
#include "renderer/page/trim.h"
#include "renderer/page/vector_page.h"

/* Coordinates are whole numbers of this part of a millimetre. */
static const float UNITS_A_MM = 25, CROP_MARGIN = 2; /* mm */

struct writer {
    struct stream *out;
    const struct drawing *drawing;
    float scale;   /* units to a pixel */
    float opacity; /* of the layer */
    long x, y;     /* the pen */
};

static float scale_of(const struct document *document) {
    return UNITS_A_MM * document->mm_per_pixel;
}

struct view_svg view_svg_draw(struct task *task, const struct document *document, uint32_t view) {
    const struct contents_view *size = &document->contents->views[view];
    struct view_svg svg = {view_draw(task, document->views, (int)view),
                           .is_round = size->role == ROLE_INSET};
    struct box2 box = {.high = {size->width, size->height}};
    if (size->role != ROLE_ITEM && !svg.is_round) {
        struct box2 shown = box2_grown(drawing_bounds(task, &svg.drawing, document->background),
                                       CROP_MARGIN / document->mm_per_pixel);
        shown = (struct box2){greater2(shown.low, box.low), lesser2(shown.high, box.high)};
        box = shown.low.x < shown.high.x && shown.low.y < shown.high.y ? shown : box;
    }
    const float numbers[] = {box.low.x, box.low.y, box.high.x - box.low.x, box.high.y - box.low.y};
    for (int i = 0; i < 4; i++)
        svg.box[i] = (int)lrintf(numbers[i] * scale_of(document));
    svg.size = (struct vec2){svg.box[2] / UNITS_A_MM, svg.box[3] / UNITS_A_MM};
    return svg;
}

void put_hex_color(struct stream *out, struct color color) {
    struct pixel pixel = pixel_of_color((struct color){color.r, color.g, color.b, 1});
    stream_print(out, "#%02x%02x%02x", pixel.bytes[0], pixel.bytes[1], pixel.bytes[2]);
}

static void put_attribute(struct stream *out, const char *name, double value, int decimals) {
    stream_print(out, " %s=", name);
    stream_number(out, '"', value, decimals);
    stream_write(out, "\"", 1);
}

/* `name` is "fill" or "stroke". */
static void put_paint(const struct writer *writer, const char *name, struct color color) {
    stream_print(writer->out, " %s=\"", name);
    put_hex_color(writer->out, color);
    stream_write(writer->out, "\"", 1);
    if (opacity_within(writer->opacity, color) < 1)
        put_attribute(writer->out, *name == 'f' ? "fill-opacity" : "stroke-opacity",
                      opacity_within(writer->opacity, color), 2);
}

/* A minus sign parts two numbers as well as a space does. */
static void put_next(struct stream *out, long value) {
    stream_number(out, value < 0 ? '-' : ' ', (double)labs(value), 0);
}

/* An absolute move, and then relative lines. */
static void put_point(struct writer *writer, uint32_t index, struct vec2 point) {
    const long x = lrintf(point.x * writer->scale), y = lrintf(point.y * writer->scale);
    if (index > 1 && x == writer->x && y == writer->y)
        return;
    if (index > 1)
        put_next(writer->out, x - writer->x);
    else
        stream_number(writer->out, index ? 'l' : 'M', (double)(index ? x - writer->x : x), 0);
    put_next(writer->out, index ? y - writer->y : y);
    writer->x = x;
    writer->y = y;
}

static void put_fill(struct writer *writer, const struct fill *fill) {
    const struct fills *fills = &writer->drawing->fills;
    stream_print(writer->out, "<path");
    if (fill->layer == LAYER_REGIONS)
        stream_print(writer->out, " data-part=\"%u\"", fill->part);
    else
        put_paint(writer, "fill", fill->color);
    stream_print(writer->out, " d=\"");
    for (const struct ring *ring = fills->rings.items + fill->first;
         ring < fills->rings.items + fill->first + fill->count; ring++)
        for (uint32_t i = 0; i < ring->count; i++)
            put_point(writer, i, fills->points.items[ring->first + i]);
    stream_print(writer->out, "\"/>");
    stream_check(writer->out);
}

static void begin_strokes(const struct writer *writer, const struct stroke *stroke, float width) {
    const float lengths[] = {stroke->dash, stroke->gap, stroke->dot, stroke->gap};
    stream_print(writer->out, "<path");
    put_paint(writer, "stroke", stroke->color);
    put_attribute(writer->out, "stroke-width", width, 1);
    if (stroke->gap > 0) {
        stream_print(writer->out, " stroke-dasharray=");
        for (int i = 0; i < (stroke->dot > 0 ? 4 : 2); i++)
            stream_number(writer->out, i ? ' ' : '"', lengths[i] * writer->scale, 1);
        stream_print(writer->out, "\"");
    }
    stream_print(writer->out, " d=\"");
}

/* Translucent strokes darken where they cross, which those of one path would not. */
static bool share_a_path(const struct writer *writer, const struct stroke *a,
                         const struct stroke *b) {
    return color_equals(a->color, b->color) && opacity_within(writer->opacity, a->color) == 1 &&
           a->dash == b->dash && a->gap == b->gap && a->dot == b->dot;
}

static void put_strokes(struct writer *writer, int layer) {
    const struct strokes *strokes = &writer->drawing->strokes;
    const struct stroke *open = NULL;
    float open_width = 0;
    for (size_t number = 0; number < strokes->list.count; number++) {
        const struct stroke *stroke = &strokes->list.items[number];
        for (struct even_run run = {0};
             stroke->layer == layer && stroke_next_run(strokes, stroke, &run);) {
            const float width = rintf(10 * run.width * writer->scale) / 10;
            if (!open || width != open_width || !share_a_path(writer, open, stroke)) {
                stream_print(writer->out, "%s", open ? "\"/>" : "");
                begin_strokes(writer, open = stroke, open_width = width);
            }
            for (uint32_t i = 0; i < run.count; i++)
                put_point(writer, i, run.points[i].at);
            stream_write(writer->out, "z", run.closed);
            stream_check(writer->out);
        }
    }
    stream_print(writer->out, "%s", open ? "\"/>" : "");
}

static void put_text(const struct writer *writer, const struct drawing_text *text) {
    static const char *const anchors[] = {
        [ALIGN_LEFT] = "start", [ALIGN_CENTRE] = "middle", [ALIGN_RIGHT] = "end"};
    struct stream *out = writer->out;
    const long x = lrintf(text->at.x * writer->scale), y = lrintf(text->at.y * writer->scale);
    stream_print(out,
                 "<text x=\"%ld\" y=\"%ld\" text-anchor=\"%s\" font-family=\"" FONT_FAMILY
                 ",Verdana,sans-serif\"",
                 x, y, anchors[text->align]);
    if (text->angle != 0)
        stream_print(out, " transform=\"rotate(%ld %ld %ld)\"", lrintf(-text->angle), x, y);
    put_attribute(out, "font-size", text->size * writer->scale, 0);
    put_paint(writer, "fill", text->color);
    stream_print(out, ">");
    stream_escaped(out, text->string);
    stream_print(out, "</text>");
}

static void put_layer(struct writer *writer, int layer) {
    const struct drawing *drawing = writer->drawing;
    if (writer->opacity < 1) {
        stream_print(writer->out, "<g");
        put_attribute(writer->out, "opacity", writer->opacity, 2);
        stream_print(writer->out, ">");
    }
    for (size_t i = 0; i < drawing->fills.list.count; i++)
        if (drawing->fills.list.items[i].layer == layer && drawing->fills.list.items[i].count)
            put_fill(writer, &drawing->fills.list.items[i]);
    put_strokes(writer, layer);
    for (size_t i = 0; i < drawing->texts.count; i++)
        if (drawing->texts.items[i].layer == layer)
            put_text(writer, &drawing->texts.items[i]);
    stream_print(writer->out, "%s", writer->opacity < 1 ? "</g>" : "");
}

struct image_call {
    const struct writer *writer;
    const struct document *document;
    const struct job *job;
};

static void put_image(struct task *task, void *context) {
    const struct image_call *call = context;
    const struct writer *writer = call->writer;
    const struct image *image = &writer->drawing->image;
    stream_print(writer->out, "<image");
    put_attribute(writer->out, "width", image->width * writer->scale, 1);
    put_attribute(writer->out, "height", image->height * writer->scale, 1);
    stream_print(writer->out, " href=\"data:image/png;base64,");
    stream_base64(writer->out, encode_image_as_png(task, image, call->document, call->job));
    stream_print(writer->out, "\"/>");
}

void view_svg_put(struct stream *out, const struct view_svg *svg, const struct document *document,
                  const struct job *job) {
    struct writer writer = {out, &svg->drawing, .scale = scale_of(document)};
    if (svg->drawing.image.pixels) /* in a task of its own, which frees the PNG */
        task_run_within(out->task, put_image, &(struct image_call){&writer, document, job});
    stream_print(out, "<g fill=\"none\" fill-rule=\"evenodd\" stroke-linecap=\"round\" "
                      "stroke-linejoin=\"round\">");
    const struct layer_order order = layers_in_order();
    for (int i = 0; i < LAYER_COUNT; i++) {
        writer.opacity = layer_opacity(document, order.layers[i]);
        if (drawing_has_layer(&svg->drawing, order.layers[i]))
            put_layer(&writer, order.layers[i]);
    }
    stream_print(out, "</g>");
    stream_check(out);
}
