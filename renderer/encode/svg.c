/* SVG: one group of paths for each layer, over the shading as an embedded PNG. */
#include <nettle/base64.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/pixels.h"
#include "renderer/encode/png.h"

typedef LIST(char) text_list;

/* A path has one width, so a stroke that varies is cut where it passes each share of its pen's. */
static const float WIDTH_STEP = 0.2f;

struct writer {
    struct task *task;
    text_list *text;
};

static char *reserve(struct writer writer, size_t size) {
    text_list *text = writer.text;
    if (!text->items || text->count + size > text->capacity)
        text->items =
            task_resize(writer.task, text->items, text->capacity = 2 * text->capacity + size, 1);
    return text->items + text->count;
}

static void put_bytes(struct writer writer, const char *bytes, size_t size) {
    if (size)
        memcpy(reserve(writer, size), bytes, size);
    writer.text->count += size;
}

PRINTF_LIKE(2) static void put(struct writer writer, const char *format, ...) {
    enum { LONGEST = 400 };
    char *room = reserve(writer, LONGEST);
    va_list arguments;
    va_start(arguments, format);
    writer.text->count += vsnprintf(room, LONGEST, format, arguments);
    va_end(arguments);
}

/* To two decimals, without trailing zeros, whatever the locale. */
static void put_number(struct writer writer, char before, float value) {
    char digits[24], *end = digits + sizeof digits, *start = end;
    long hundredths = lrintf(fabsf(value) * 100);
    for (long rest = hundredths, place = 0; rest || place < 3; rest /= 10, place++) {
        if (place == 2 && start != end)
            *--start = '.';
        if (place >= 2 || start != end || rest % 10)
            *--start = (char)('0' + rest % 10);
    }
    if (value < 0 && hundredths)
        *--start = '-';
    *--start = before;
    put_bytes(writer, start, end - start);
}

static void put_attribute(struct writer writer, const char *name, float value) {
    put(writer, " %s=", name);
    put_number(writer, '"', value);
    put(writer, "\"");
}

static void put_paint(struct writer writer, const char *name, struct color color) {
    struct pixel pixel = pixel_of_color((struct color){color.r, color.g, color.b, 1});
    put(writer, " %s=\"#%02x%02x%02x\"", name, pixel.bytes[0], pixel.bytes[1], pixel.bytes[2]);
}

static void put_points(struct writer writer, const struct stroke_point *points, uint32_t count,
                       bool closed, struct vec2 offset) {
    put(writer, "<path d=\"");
    for (uint32_t i = 0; i < count - closed; i++) {
        if (i)
            put_bytes(writer, " ", 1);
        put_number(writer, i ? 'L' : 'M', points[i].at.x + offset.x);
        put_number(writer, ' ', points[i].at.y + offset.y);
    }
    put(writer, closed ? " Z\"" : "\"");
    task_spend(writer.task, 20 * count);
}

/* Only what differs from the group's pen. */
static void put_stroke_style(struct writer writer, const struct stroke *stroke, float width,
                             const struct pen *group) {
    if (!color_equals(stroke->color, group->color))
        put_paint(writer, "stroke", stroke->color);
    if (width != group->width)
        put_attribute(writer, "stroke-width", width);
    if (stroke->gap > 0)
        put(writer, " stroke-dasharray=\"%d.%04d %d.%04d\"", (int)stroke->dash,
            (int)(fmodf(stroke->dash, 1) * 1e4f), (int)stroke->gap,
            (int)(fmodf(stroke->gap, 1) * 1e4f));
}

static long width_level(const struct stroke_point *start, float pen_width) {
    return lrintf((start[0].width + start[1].width) / 2 / pen_width / WIDTH_STEP);
}

static void put_stroke(struct writer writer, const struct stroke_point *points,
                       const struct stroke *stroke, const struct pen *group, struct vec2 offset) {
    float width = stroke->width;
    for (uint32_t first = 0, last; first + 1 < stroke->count; first = last) {
        long level = width_level(&points[first], width);
        for (last = first + 1;
             last + 1 < stroke->count && width_level(&points[last], width) == level;)
            last++;
        put_points(writer, &points[first], last - first + 1,
                   stroke->closed && last - first + 1 == stroke->count, offset);
        bool full = level == lrintf(1 / WIDTH_STEP) || stroke->layer == LAYER_HIDDEN;
        put_stroke_style(writer, stroke, full ? width : greater(level, 0.5f) * WIDTH_STEP * width,
                         group);
        put(writer, "/>\n");
    }
}

static void check_size(struct writer writer) {
    if (writer.text->count <= writer.task->limits->max_bytes || writer.text->count <= 256 << 20)
        return;
    error_set(writer.task->error, ERROR_TOO_LARGE,
              "The SVG would be larger than --max-body; ask for fewer frames or lines.");
    task_fail(writer.task);
}

static void put_strokes(struct writer writer, const struct document *document, int number,
                        int layer) {
    const struct strokes *strokes = &document->pages[number].strokes;
    for (size_t i = 0; i < strokes->list.count; i++) {
        const struct stroke *stroke = &strokes->list.items[i];
        if (stroke->layer != layer)
            continue;
        put_stroke(writer, &strokes->points.items[stroke->first], stroke, &document->pens[layer],
                   page_origin(document, number));
        check_size(writer);
    }
}

static void put_layer(struct writer writer, const struct document *document, int layer) {
    const struct pen *pen = &document->pens[layer];
    put(writer, "<g class=\"%s\" fill=\"none\"", layer_name(layer));
    put_paint(writer, "stroke", pen->color);
    put_attribute(writer, "stroke-width", pen->width);
    if (pen->color.a < 1)
        put_attribute(writer, "opacity", pen->color.a);
    put(writer, " stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
    for (int number = 0; number < document->page_count; number++)
        put_strokes(writer, document, number, layer);
    put(writer, "</g>\n");
}

static void put_background(struct writer writer, int width, int height, struct color background,
                           struct bytes shading) {
    if (shading.size) {
        put(writer, "<image width=\"%d\" height=\"%d\" xlink:href=\"data:image/png;base64,", width,
            height);
        base64_encode_raw(reserve(writer, BASE64_ENCODE_RAW_LENGTH(shading.size)), shading.size,
                          shading.data);
        writer.text->count += BASE64_ENCODE_RAW_LENGTH(shading.size);
        put(writer, "\"/>\n");
    } else if (background.a > 0) {
        put(writer, "<rect class=\"background\" width=\"%d\" height=\"%d\"", width, height);
        put_paint(writer, "fill", background);
        if (background.a < 1)
            put_attribute(writer, "opacity", background.a);
        put(writer, "/>\n");
    }
}

struct bytes encode_svg(struct task *task, struct document *document, const struct job *job) {
    int width = document->columns * document->width, height = document->rows * document->height;
    struct bytes shading = document->pages->image.pixels ? encode_images_as_png(task, document, job)
                                                         : (struct bytes){0};
    text_list text = {0};
    struct writer writer = {task, &text};
    put(writer,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
        "width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\">\n",
        width, height, width, height);
    put_background(writer, width, height, document->background, shading);
    struct layer_order order = layers_in_order();
    for (int i = 0; i < LAYER_COUNT; i++)
        put_layer(writer, document, order.layers[i]);
    put(writer, "</svg>\n");
    struct bytes file = {task_alloc_lasting(task, text.count), text.count};
    memcpy(file.data, text.items, text.count);
    return file;
}
