/*
 * DXF in millimetres, with y up. It is AutoCAD 2007's, the first in UTF-8, with just the tables,
 * blocks and objects that such a file must have. A file is pairs of lines: a group code, a value.
 */
#include <string.h>

#include "renderer/base/image/pixels.h"
#include "renderer/encode/encode.h"
#include "renderer/encode/stream.h"
#include "renderer/page/drawing/font.h"
#include "renderer/page/drawing/strokes.h"
#include "renderer/page/vector_page.h"

/* The handles that are referred to. The rest are counted from FIRST_FREE_HANDLE. */
enum { MODEL_SPACE = 1, PAPER_SPACE, ROOT, GROUPS, PLOT_STYLES, PLOT_STYLE, FIRST_FREE_HANDLE };

/* Patterns are one unit long, and each polyline scales its own. A gap is negative. */
static const struct linetype {
    const char *name;
    int count;
    double lengths[4];
} linetypes[] = {
    {.name = "ByBlock"},
    {.name = "ByLayer"},
    {.name = "Continuous"},
    {"DASHED", 2, {0.7, -0.3}},
    {"CHAIN", 4, {0.75, -0.1, 0.05, -0.1}},
};

struct writer {
    struct stream *out;
    const struct vector_page *page;
    unsigned next_handle, table;
    double mm;          /* for each pixel */
    struct vec2 origin; /* of the current group, from the page's bottom left corner */
    struct pen pens[LAYER_COUNT];
};

static void put_real(const struct writer *writer, int code, double value) {
    stream_print(writer->out, "%d", code);
    stream_number(writer->out, '\n', value, 5);
    stream_write(writer->out, "\n", 1);
}

static void put_point(const struct writer *writer, int code, struct vec2 point) {
    put_real(writer, code, ((double)point.x + writer->origin.x) * writer->mm);
    put_real(writer, code + 10, -((double)point.y + writer->origin.y) * writer->mm);
}

static void put_object(struct writer *writer, const char *type, unsigned handle, unsigned owner) {
    stream_print(writer->out, "0\n%s\n5\n%X\n330\n%X\n", type,
                 handle ? handle : writer->next_handle++, owner);
}

static void put_color(const struct writer *writer, struct color color) {
    struct pixel pixel = pixel_of_color((struct color){color.r, color.g, color.b, 1});
    stream_print(writer->out, "420\n%d\n",
                 pixel.bytes[0] << 16 | pixel.bytes[1] << 8 | pixel.bytes[2]);
}

/* DXF allows only these, in hundredths of a millimetre. */
static int lineweight_of(const struct writer *writer, float width) {
    static const int weights[] = {0,  5,  9,  13, 15, 18,  20,  25,  30,  35,  40,  50,
                                  53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211};
    size_t i = 0;
    while (i + 1 < sizeof weights / sizeof *weights &&
           weights[i] + weights[i + 1] < 200 * width * writer->mm)
        i++;
    return weights[i];
}

static void begin_table(struct writer *writer, const char *name, int count) {
    writer->table = writer->next_handle++;
    stream_print(writer->out, "0\nTABLE\n2\n%s\n5\n%X\n330\n0\n100\nAcDbSymbolTable\n70\n%d\n",
                 name, writer->table, count);
}

static void put_record(struct writer *writer, const char *type, const char *class, const char *name,
                       unsigned handle) {
    put_object(writer, type, handle, writer->table);
    stream_print(writer->out, "100\nAcDbSymbolTableRecord\n100\nAcDb%sTableRecord\n2\n%s\n70\n0\n",
                 class, name);
}

static void end_table(const struct writer *writer) {
    stream_print(writer->out, "0\nENDTAB\n");
}

/* The view that a CAD program opens with. */
static void put_viewport(struct writer *writer, struct vec2 size) {
    begin_table(writer, "VPORT", 1);
    put_record(writer, "VPORT", "Viewport", "*Active", 0);
    stream_print(writer->out, "10\n0\n20\n0\n11\n1\n21\n1\n");
    put_point(writer, 12, scale2(size, 0.5f));
    put_real(writer, 40, size.y * writer->mm);
    put_real(writer, 41, size.x / size.y);
    end_table(writer);
}

static void put_linetypes(struct writer *writer) {
    enum { COUNT = sizeof linetypes / sizeof *linetypes };
    begin_table(writer, "LTYPE", COUNT);
    for (const struct linetype *type = linetypes; type < linetypes + COUNT; type++) {
        put_record(writer, "LTYPE", "Linetype", type->name, 0);
        stream_print(writer->out, "3\n\n72\n65\n73\n%d\n40\n%d\n", type->count, type->count > 0);
        for (int i = 0; i < type->count; i++) {
            put_real(writer, 49, type->lengths[i]);
            stream_print(writer->out, "74\n0\n");
        }
    }
    end_table(writer);
}

/* Colour 7 is black on a light screen and white on a dark one. */
static void put_layer(struct writer *writer, const char *name, struct pen pen) {
    put_record(writer, "LAYER", "Layer", name, 0);
    stream_print(writer->out, "62\n7\n");
    if (greater(pen.color.r, greater(pen.color.g, pen.color.b)) > 0.25f)
        put_color(writer, pen.color);
    stream_print(writer->out, "6\nContinuous\n370\n%d\n390\n%X\n", lineweight_of(writer, pen.width),
                 PLOT_STYLE);
}

static void put_tables(struct writer *writer) {
    stream_print(writer->out, "0\nSECTION\n2\nTABLES\n");
    put_viewport(writer, writer->page->page->size);
    put_linetypes(writer);
    begin_table(writer, "LAYER", LAYER_COUNT + 1);
    put_layer(writer, "0", (struct pen){0});
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        if (vector_page_has_layer(writer->page, layer))
            put_layer(writer, layer_name(layer), writer->pens[layer]);
    end_table(writer);
    begin_table(writer, "STYLE", 1);
    put_record(writer, "STYLE", "TextStyle", "Standard", 0);
    stream_print(writer->out, "40\n0\n41\n1\n50\n0\n71\n0\n42\n2.5\n3\n" FONT_FILE "\n4\n\n");
    end_table(writer);
    begin_table(writer, "VIEW", 0);
    end_table(writer);
    begin_table(writer, "UCS", 0);
    end_table(writer);
    begin_table(writer, "APPID", 1);
    put_record(writer, "APPID", "RegApp", "ACAD", 0);
    end_table(writer);
    begin_table(writer, "DIMSTYLE", 0);
    stream_print(writer->out, "100\nAcDbDimStyleTable\n");
    end_table(writer);
    begin_table(writer, "BLOCK_RECORD", 2);
    put_record(writer, "BLOCK_RECORD", "Block", "*Model_Space", MODEL_SPACE);
    put_record(writer, "BLOCK_RECORD", "Block", "*Paper_Space", PAPER_SPACE);
    end_table(writer);
    stream_print(writer->out, "0\nENDSEC\n");
}

static void put_block(struct writer *writer, const char *name, unsigned record) {
    put_object(writer, "BLOCK", 0, record);
    stream_print(writer->out,
                 "100\nAcDbEntity\n8\n0\n100\nAcDbBlockBegin\n2\n%s\n70\n0\n10\n0\n20\n0\n30\n0\n"
                 "3\n%s\n1\n\n",
                 name, name);
    put_object(writer, "ENDBLK", 0, record);
    stream_print(writer->out, "100\nAcDbEntity\n8\n0\n100\nAcDbBlockEnd\n");
}

static void begin_entity(struct writer *writer, const char *type, int layer, struct color color) {
    stream_check(writer->out);
    put_object(writer, type, 0, MODEL_SPACE);
    stream_print(writer->out, "100\nAcDbEntity\n8\n%s\n", layer_name(layer));
    if (!color_equals(color, writer->pens[layer].color))
        put_color(writer, color);
}

static void begin_stroke(struct writer *writer, const char *type, const struct stroke *stroke) {
    begin_entity(writer, type, stroke->layer, stroke->color);
    if (stroke->width != writer->pens[stroke->layer].width)
        stream_print(writer->out, "370\n%d\n", lineweight_of(writer, stroke->width));
    if (stroke->gap > 0) {
        float period =
            stroke->dash + stroke->gap + (stroke->dot > 0 ? stroke->dot + stroke->gap : 0);
        stream_print(writer->out, "6\n%s\n", stroke->dot > 0 ? "CHAIN" : "DASHED");
        put_real(writer, 48, period * writer->mm);
    }
}

static void put_polyline(struct writer *writer, const struct stroke *stroke,
                         const struct stroke_point *points, uint32_t segments) {
    enum { CLOSED = 1, DASHES_RUN_ON = 128 };
    if (segments == 0)
        return;
    bool closed = stroke->closed && segments + 1 == stroke->count;
    begin_stroke(writer, "LWPOLYLINE", stroke);
    stream_print(writer->out, "100\nAcDbPolyline\n90\n%u\n70\n%d\n", segments + !closed,
                 (closed ? CLOSED : 0) | (stroke->gap > 0 ? DASHES_RUN_ON : 0));
    for (uint32_t i = 0; i < segments + !closed; i++)
        put_point(writer, 10, points[i].at);
}

/* An ARC runs anticlockwise, with y up. */
static void put_arc(struct writer *writer, const struct stroke *stroke,
                    const struct path_piece *arc) {
    bool is_circle = stroke->closed && arc->segments + 1 == stroke->count;
    begin_stroke(writer, is_circle ? "CIRCLE" : "ARC", stroke);
    stream_print(writer->out, "100\nAcDbCircle\n");
    put_point(writer, 10, (struct vec2){arc->centre[0], arc->centre[1]});
    put_real(writer, 40, arc->radius * writer->mm);
    if (is_circle)
        return;
    double from = -(arc->start + fmax(arc->sweep, 0)) * 180 / M_PI;
    stream_print(writer->out, "100\nAcDbArc\n");
    put_real(writer, 50, fmod(from + 720, 360));
    put_real(writer, 51, fmod(from + 720 + fabs(arc->sweep) * 180 / M_PI, 360));
}

static void put_stroke(struct writer *writer, const struct strokes *strokes,
                       const struct stroke *stroke) {
    const struct stroke_point *points = &strokes->points.items[stroke->first];
    uint32_t written = 0, segments = stroke->count - 1;
    for (uint32_t i = 0; i < segments;) {
        struct path_piece piece =
            first_path_piece(points + i, segments - i, stroke->closed ? 7 : 6.2);
        if (piece.radius > 0) {
            put_polyline(writer, stroke, points + written, i - written);
            put_arc(writer, stroke, &piece);
            written = i + piece.segments;
        }
        i += piece.segments;
    }
    put_polyline(writer, stroke, points + written, segments - written);
}

/* A solid hatch whose boundaries are polylines, by odd parity. */
static void put_fill(struct writer *writer, const struct fills *fills, const struct fill *fill) {
    begin_entity(writer, "HATCH", fill->layer, fill->color);
    stream_print(writer->out,
                 "100\nAcDbHatch\n10\n0\n20\n0\n30\n0\n210\n0\n220\n0\n230\n1\n2\nSOLID\n70\n1\n"
                 "71\n0\n91\n%u\n",
                 fill->count);
    for (uint32_t i = 0; i < fill->count; i++) {
        struct ring ring = fills->rings.items[fill->first + i];
        stream_print(writer->out, "92\n2\n72\n0\n73\n1\n93\n%u\n", ring.count);
        for (uint32_t j = 0; j < ring.count; j++)
            put_point(writer, 10, fills->points.items[ring.first + j]);
        stream_print(writer->out, "97\n0\n");
    }
    stream_print(writer->out, "75\n0\n76\n1\n98\n0\n");
}

/* A caret, %% and \U+ start DXF's escapes, so each has an escape of its own. */
static void put_escaped(struct stream *out, const char *string) {
    for (const char *at = string; *at; at++) {
        if (*at == '^')
            stream_print(out, "^ ");
        else if (*at == '%' && (at[1] == '%' || (at > string && at[-1] == '%')))
            stream_print(out, "%%%%%%");
        else if (*at == '\\' && at[1] && at[2] == '+')
            stream_print(out, "\\U+005C");
        else
            stream_write(out, at, 1);
    }
}

/* DXF measures text by its capitals, and numbers alignments as enum text_align does. */
static void put_text(struct writer *writer, const struct drawing_text *text) {
    begin_entity(writer, "TEXT", text->layer, text->color);
    stream_print(writer->out, "100\nAcDbText\n");
    float width = text_width(writer->out->task, text->string, text->size);
    put_point(writer, 10, text_place(text, width, (struct vec2){0, 0}));
    put_real(writer, 40, text->size * FONT_CAP_HEIGHT * writer->mm);
    stream_print(writer->out, "1\n");
    put_escaped(writer->out, text->string);
    stream_print(writer->out, "\n");
    put_real(writer, 50, text->angle);
    stream_print(writer->out, "72\n%d\n", (int)text->align);
    put_point(writer, 11, text->at);
    stream_print(writer->out, "100\nAcDbText\n");
}

static void put_entities(struct writer *writer, const struct drawing *drawing, int layer) {
    for (size_t i = 0; i < drawing->fills.list.count; i++)
        if (drawing->fills.list.items[i].layer == layer && drawing->fills.list.items[i].count)
            put_fill(writer, &drawing->fills, &drawing->fills.list.items[i]);
    for (size_t i = 0; i < drawing->strokes.list.count; i++)
        if (drawing->strokes.list.items[i].layer == layer)
            put_stroke(writer, &drawing->strokes, &drawing->strokes.list.items[i]);
    for (size_t i = 0; i < drawing->texts.count; i++)
        if (drawing->texts.items[i].layer == layer)
            put_text(writer, &drawing->texts.items[i]);
}

static void put_objects(struct writer *writer) {
    struct stream *out = writer->out;
    stream_print(out, "0\nSECTION\n2\nOBJECTS\n");
    put_object(writer, "DICTIONARY", ROOT, 0);
    stream_print(out,
                 "100\nAcDbDictionary\n3\nACAD_GROUP\n350\n%X\n3\nACAD_PLOTSTYLENAME\n350\n%X\n",
                 GROUPS, PLOT_STYLES);
    put_object(writer, "DICTIONARY", GROUPS, ROOT);
    stream_print(out, "100\nAcDbDictionary\n");
    put_object(writer, "ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT);
    stream_print(
        out, "100\nAcDbDictionary\n3\nNormal\n350\n%X\n100\nAcDbDictionaryWithDefault\n340\n%X\n",
        PLOT_STYLE, PLOT_STYLE);
    put_object(writer, "ACDBPLACEHOLDER", PLOT_STYLE, PLOT_STYLES);
    stream_print(out, "0\nENDSEC\n");
}

/* $HANDSEED need only be above every handle, and $INSUNITS 4 is millimetres. This version's text is
 * UTF-8 whatever its code page, but some readers refuse a file that names none. */
static void put_header(const struct writer *writer, struct vec2 size) {
    stream_print(writer->out,
                 "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1021\n9\n$DWGCODEPAGE\n3\nANSI_1252\n"
                 "9\n$HANDSEED\n5\n7FFFFFFF\n"
                 "9\n$INSUNITS\n70\n4\n9\n$MEASUREMENT\n70\n1\n9\n$EXTMIN\n10\n0\n20\n0\n30\n0\n"
                 "9\n$EXTMAX\n");
    put_point(writer, 10, (struct vec2){size.x, 0});
    stream_print(writer->out, "30\n0\n0\nENDSEC\n0\nSECTION\n2\nCLASSES\n0\nENDSEC\n");
}

/* DXF has no clipping that every reader follows, so the geometry itself is cut. */
static void apply_clips(struct task *task, struct vector_group *group) {
    for (size_t i = 0; i < group->clips.count; i++) {
        struct drawing clipped = drawing_clipped(task, &group->drawing, &group->clips.items[i]);
        if (i > 0) /* the first may be borrowed */
            drawing_finish(&group->drawing);
        group->drawing = clipped;
    }
}

struct bytes encode_dxf(struct task *task, const struct document *document, const struct job *job) {
    (void)job;
    struct vector_page page = vector_page_draw(task, document, 0);
    for (size_t i = 0; i < page.group_count; i++)
        apply_clips(task, &page.groups[i]);
    struct vec2 size = page.page->size, bottom_left = {0, size.y};
    struct writer writer = {stream_create(task), &page, FIRST_FREE_HANDLE,
                            .mm = document->mm_per_pixel, .origin = {0, -size.y}};
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        writer.pens[layer] = layer_pen(&page, layer);
    put_header(&writer, size);
    put_tables(&writer);
    stream_print(writer.out, "0\nSECTION\n2\nBLOCKS\n");
    put_block(&writer, "*Model_Space", MODEL_SPACE);
    put_block(&writer, "*Paper_Space", PAPER_SPACE);
    stream_print(writer.out, "0\nENDSEC\n0\nSECTION\n2\nENTITIES\n");
    struct layer_order order = layers_in_order();
    for (int i = 0; i < LAYER_COUNT; i++)
        for (size_t j = 0; j < page.group_count; j++) {
            writer.origin = sub2(page.groups[j].origin, bottom_left);
            put_entities(&writer, &page.groups[j].drawing, order.layers[i]);
        }
    stream_print(writer.out, "0\nENDSEC\n");
    put_objects(&writer);
    stream_print(writer.out, "0\nEOF\n");
    return stream_finish(writer.out);
}
