#include "renderer/import/step/styles.h"

#include <string.h>
#include <strings.h>

#include "renderer/import/builder/builder.h"
#include "renderer/import/cad/cad.h"

enum { HIDDEN = 1, STYLE_IS_READ = 2 };
enum { MAX_STYLE_DEPTH = 10, MAX_CONTEXTS = 256, OPAQUE = 0xff };

struct reader {
    struct task *task;
    const struct step_document *document;
    const struct step_file *file;
    struct step_styles styles;
};

uint32_t step_color_of(const struct step_styles *styles, uint32_t entity) {
    return entity == NO_ENTITY ? CAD_NO_COLOR : styles->colors[entity];
}

bool step_is_hidden(const struct step_styles *styles, uint32_t entity) {
    return entity != NO_ENTITY && styles->flags[entity] & HIDDEN;
}

static uint32_t named_color(struct step_value name) {
    static const char *const names[] = {"black", "blue",    "green",  "cyan",
                                        "red",   "magenta", "yellow", "white"};
    for (uint32_t i = 0; name.at && i < sizeof names / sizeof *names; i++)
        if ((size_t)(name.end - name.at) == strlen(names[i]) &&
            !strncasecmp(name.at, names[i], strlen(names[i])))
            return (i >> 2) * 0xff000000 | (i >> 1 & 1) * 0xff0000 | (i & 1) * 0xff00 | OPAQUE;
    return CAD_NO_COLOR;
}

static uint32_t plain_color(const struct step_file *file, uint32_t entity) {
    struct step_value list = step_parameters(file, entity);
    if (!step_is(file, entity, "COLOUR_RGB"))
        return named_color(step_string(step_first(list)));
    uint32_t color = 0;
    for (uint32_t i = 1; i <= 3; i++)
        color = (color | fraction_to_byte(step_number(step_at(list, i)))) << 8;
    return color | OPAQUE;
}

/* One that is wholly transparent is opaque, as its programs intend. */
static uint32_t rendering_color(const struct step_file *file, struct step_value list) {
    uint32_t color = plain_color(file, step_reference_at(file, list, 1)), alpha = 0;
    STEP_EACH (property, step_at(list, 2)) {
        struct step_value transparent =
            step_record(file, step_reference(file, property), "SURFACE_STYLE_TRANSPARENT");
        alpha = transparent.at ? fraction_to_byte(1 - step_number(step_first(transparent))) : alpha;
    }
    return color && alpha ? (color & ~OPAQUE) | alpha : color;
}

static uint32_t style_color(struct reader *reader, uint32_t style, int depth);

/* The first colour among them, but the front's before the back's, and with any transparency. */
static uint32_t color_of_styles(struct reader *reader, struct step_value list, int depth) {
    uint32_t front = CAD_NO_COLOR, back = CAD_NO_COLOR;
    STEP_EACH (member, list) {
        uint32_t style = step_reference(reader->file, member),
                 color = style_color(reader, style, depth + 1);
        if (step_is_word(step_first(step_record(reader->file, style, "SURFACE_STYLE_USAGE")),
                         "NEGATIVE"))
            back = color;
        else if (!front)
            front = color;
        else if (color && (color & OPAQUE) != OPAQUE)
            front = (front & ~OPAQUE) | (color & OPAQUE);
    }
    return front ? front : back;
}

static uint32_t read_style(struct reader *reader, uint32_t style, int depth) {
    const struct step_file *file = reader->file;
    struct step_value list = step_parameters(file, style);
    if (step_is(file, style, "PRESENTATION_STYLE_ASSIGNMENT") ||
        step_is(file, style, "PRESENTATION_STYLE_BY_CONTEXT"))
        return color_of_styles(reader, step_first(list), depth);
    if (step_is(file, style, "SURFACE_SIDE_STYLE") || step_is(file, style, "FILL_AREA_STYLE"))
        return color_of_styles(reader, step_at(list, 1), depth);
    if (step_is(file, style, "SURFACE_STYLE_USAGE"))
        return style_color(reader, step_reference_at(file, list, 1), depth + 1);
    if (step_is(file, style, "SURFACE_STYLE_FILL_AREA"))
        return style_color(reader, step_reference_at(file, list, 0), depth + 1);
    if (step_is(file, style, "FILL_AREA_STYLE_COLOUR"))
        return plain_color(file, step_reference_at(file, list, 1));
    if (step_is(file, style, "SURFACE_STYLE_RENDERING") ||
        step_is(file, style, "SURFACE_STYLE_RENDERING_WITH_PROPERTIES"))
        return rendering_color(file, list);
    return CAD_NO_COLOR;
}

/* Of surfaces. Each style is read once, however many share it. */
static uint32_t style_color(struct reader *reader, uint32_t style, int depth) {
    task_spend(reader->task, 50);
    if (style == NO_ENTITY || depth > MAX_STYLE_DEPTH)
        return CAD_NO_COLOR;
    if (!(reader->styles.flags[style] & STYLE_IS_READ)) {
        reader->styles.flags[style] |= STYLE_IS_READ;
        uint32_t color = read_style(reader, style, depth);
        reader->styles.colors[style] = color ? color : reader->styles.colors[style];
    }
    return reader->styles.colors[style];
}

bool step_hide(struct step_styles *styles, uint32_t entity) {
    bool is_new = entity != NO_ENTITY && !step_is_hidden(styles, entity);
    if (is_new)
        styles->flags[entity] |= HIDDEN;
    return is_new;
}

static void read_invisibility(struct reader *reader, uint32_t invisibility) {
    const struct step_file *file = reader->file;
    STEP_EACH (member, step_first(step_parameters(file, invisibility))) {
        uint32_t entity = step_reference(file, member);
        if (step_hide(&reader->styles, entity))
            STEP_EACH (item, step_at(step_record(file, entity, "PRESENTATION_LAYER_ASSIGNMENT"), 2))
                step_hide(&reader->styles, step_reference(file, item));
    }
}

/* A context names a use by its relationship, its shape or itself, or a chain of them by a higher
 * usage. */
static void add_context(struct reader *reader, struct instance_style *style, uint32_t context) {
    const struct step_file *file = reader->file;
    if (step_is(file, context, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"))
        context = step_reference_at(file, step_parameters(file, context), 0);
    uint32_t use = step_linked(reader->document, LINK_OCCURRENCE, context);
    use = use != NO_ENTITY ? use : step_linked(reader->document, LINK_OWNER, context);
    use = use != NO_ENTITY ? use : context;
    for (struct step_value higher;
         style->uses.count < MAX_CONTEXTS &&
         (higher = step_record(file, use, "SPECIFIED_HIGHER_USAGE_OCCURRENCE")).at;
         use = step_reference_at(file, higher, 6))
        LIST_ADD(reader->task, style->uses, step_reference_at(file, higher, 7));
    if (style->uses.count < MAX_CONTEXTS &&
        (step_is(file, use, "NEXT_ASSEMBLY_USAGE_OCCURRENCE") || step_is(file, use, "MAPPED_ITEM")))
        LIST_ADD(reader->task, style->uses, use);
}

static bool is_a_whole(const struct step_document *document, uint32_t item) {
    return step_is(&document->file, item, "MAPPED_ITEM") ||
           step_is(&document->file, item, "AXIS2_PLACEMENT_3D") ||
           step_first_link(document, LINK_OWNER, item) != NO_INDEX ||
           step_first_link(document, LINK_RELATIONSHIP, item) != NO_INDEX;
}

static void read_styled_item(struct reader *reader, uint32_t entity) {
    const struct step_file *file = reader->file;
    struct step_value list = step_parameters(file, entity), assignments = step_at(list, 1);
    uint32_t item = step_reference_at(file, list, 2);
    struct instance_style style = {is_a_whole(reader->document, item) ? NO_ENTITY : item,
                                   color_of_styles(reader, assignments, 0),
                                   .is_hidden = step_is_hidden(&reader->styles, entity)};
    STEP_EACH (context, step_at(list, 4))
        add_context(reader, &style, step_reference(file, context));
    style.overrides = style.uses.count > 0;
    /* A style by context is the whole instance's, though it must name some item of the product. */
    struct step_value by_context =
        step_record(file, step_reference_at(file, assignments, 0), "PRESENTATION_STYLE_BY_CONTEXT");
    if (by_context.at && !style.overrides) {
        add_context(reader, &style, step_reference_at(file, by_context, 1));
        style.item = step_is(file, item, "ADVANCED_FACE") ? item : NO_ENTITY;
    }
    if (style.uses.count) {
        LIST_ADD(reader->task, reader->styles.of_instances, style);
    } else if (item != NO_ENTITY) {
        bool yields = step_is(file, entity, "STYLED_ITEM") && reader->styles.colors[item];
        reader->styles.colors[item] =
            style.color && !yields ? style.color : reader->styles.colors[item];
        if (style.is_hidden)
            step_hide(&reader->styles, item);
    }
}

struct step_styles step_styles_read(struct task *task, const struct step_document *document) {
    size_t count = document->file.entities.count;
    struct reader reader = {
        task,
        document,
        &document->file,
        {task_zeroed(task, count, sizeof(uint32_t)), .flags = task_zeroed(task, count, 1)}};
    for (size_t i = 0; i < document->invisibilities.count; i++)
        read_invisibility(&reader, document->invisibilities.items[i]);
    for (size_t i = 0; i < document->styled_items.count; i++)
        read_styled_item(&reader, document->styled_items.items[i]);
    return reader.styles;
}
