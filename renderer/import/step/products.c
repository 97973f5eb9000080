#include "renderer/import/step/products.h"

#include <string.h>
#include <strings.h>

#include "renderer/import/input/paths.h"
#include "renderer/import/step/frames.h"

enum { MAX_DEPTH = 256, MAX_STEPS = 1 << 22, MAX_DOCUMENT_DEPTH = 4, ITEMS_SEARCHED = 8 };

struct entity_marks {
    uint32_t product; /* in `reader.begun`, from 1 */
    uint32_t body;    /* from 1 */
    uint32_t holder;  /* the product that last came to this item or representation, likewise */
    uint32_t units;   /* of a representation: in `reader.units`, from 1 */
};

struct reader {
    struct task *task;
    struct step_tree *tree;
    struct step_source *source;
    const struct step_document *document;
    const struct step_file *file;
    LIST(struct step_product *) begun;
    LIST(struct step_units) units;
    int depth;
};

/* A use whose product is yet to be read. */
struct planned_use {
    uint32_t product; /* a product definition, or a representation that no product has */
    uint32_t entity;
    struct affine placement;
};

/* A product, while its representations and occurrences are gone through. */
struct draft {
    struct step_product *product;
    uint32_t entity, mark;
    LIST(uint32_t) representations;
    LIST(struct planned_use) occurrences, mapped;
};

static _Noreturn void refuse(struct task *task, const char *cause) {
    error_set(task->error, ERROR_BAD_MODEL, "The STEP file is damaged (%s); export it again.",
              cause);
    task_fail(task);
}

static void take_step(struct reader *reader) {
    task_spend(reader->task, 100);
    if (++reader->tree->steps > MAX_STEPS)
        refuse(reader->task, "its products list millions of shapes");
}

static void decode(struct task *task, const struct step_source *source, uint32_t entity,
                   uint32_t attribute, char *out, size_t capacity) {
    step_decode(step_at(step_parameters(&source->document.file, entity), attribute),
                source->document.charset, out, capacity, task->error);
    if (task->error->code)
        task_fail(task);
}

static bool is_placeholder(const char *name) {
    static const char *const placeholders[] = {"SOLID", "COMPOUND", "COMPSOLID",
                                               "SHELL", "FACE",     "NONE"};
    static const char translator[] = "Open CASCADE STEP translator";
    for (size_t i = 0; i < sizeof placeholders / sizeof *placeholders; i++)
        if (!strcmp(name, placeholders[i]))
            return true;
    return !strncmp(name, translator, strlen(translator));
}

void step_name(struct task *task, const struct step_source *source, uint32_t entity,
               uint32_t attribute, char name[NAME_SIZE]) {
    decode(task, source, entity, attribute, name, NAME_SIZE);
    if (is_placeholder(name))
        memset(name, 0, NAME_SIZE);
}

static uint32_t attribute(const struct reader *reader, uint32_t entity, uint32_t index) {
    return step_reference_at(reader->file, step_parameters(reader->file, entity), index);
}

static bool is_definition(const struct reader *reader, uint32_t entity) {
    return step_is(reader->file, entity, "PRODUCT_DEFINITION") ||
           step_is(reader->file, entity, "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS");
}

static void name_product(struct reader *reader, struct step_product *product, uint32_t definition) {
    uint32_t entity = attribute(reader, attribute(reader, definition, 2), 2);
    reader->tree->fault_count += entity == NO_ENTITY;
    decode(reader->task, reader->source, entity, 1, product->name, NAME_SIZE);
    step_name(reader->task, reader->source, entity, *product->name ? 1 : 0, product->name);
    step_name(reader->task, reader->source, entity, 0, product->part_number);
    if (!strcmp(product->name, product->part_number))
        *product->part_number = '\0';
}

/* The product definition whose shape it is, or else itself. */
static uint32_t owner_of(const struct reader *reader, uint32_t representation) {
    uint32_t owner = step_linked(reader->document, LINK_OWNER, representation);
    return is_definition(reader, owner) ? owner : representation;
}

static bool is_held(const struct reader *reader, const struct draft *draft, uint32_t entity) {
    return entity != NO_ENTITY && reader->source->marks[entity].holder == draft->mark;
}

static void add_representation(struct reader *reader, struct draft *draft, uint32_t entity) {
    reader->tree->fault_count += entity == NO_ENTITY;
    if (entity == NO_ENTITY || is_held(reader, draft, entity))
        return;
    reader->source->marks[entity].holder = draft->mark;
    LIST_ADD(reader->task, draft->representations, entity);
}

/* They are kept, as the way to a representation's context leads past all its items. */
static struct step_units units_of(struct reader *reader, uint32_t representation) {
    if (representation == NO_ENTITY)
        return step_units_of(reader->file, representation);
    uint32_t *known = &reader->source->marks[representation].units;
    if (!*known) {
        LIST_ADD(reader->task, reader->units, step_units_of(reader->file, representation));
        *known = reader->units.count;
    }
    return reader->units.items[*known - 1];
}

static struct affine frame_of(struct reader *reader, uint32_t entity, uint32_t representation) {
    struct affine frame;
    reader->tree->fault_count +=
        !step_frame(reader->file, entity, units_of(reader, representation).length, &frame);
    return frame;
}

/* Puts a frame of the inner representation on one of the outer. */
static struct affine align_frames(struct reader *reader, uint32_t inner_frame, uint32_t inner,
                                  uint32_t outer_frame, uint32_t outer) {
    struct affine from = frame_of(reader, inner_frame, inner),
                  to = frame_of(reader, outer_frame, outer);
    return affine_between(&from, &to);
}

static bool is_among_first_items(const struct reader *reader, uint32_t item,
                                 uint32_t representation) {
    struct step_value member =
        step_first(step_at(step_representation(reader->file, representation), 1));
    for (int i = 0; i < ITEMS_SEARCHED && member.at; i++, member = step_next(member))
        if (step_reference(reader->file, member) == item)
            return true;
    return false;
}

static uint32_t transformation_of(const struct reader *reader, uint32_t relationship) {
    return step_reference_at(
        reader->file,
        step_record(reader->file, relationship, "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION"),
        0);
}

static uint32_t related(const struct reader *reader, uint32_t relationship, bool second) {
    return step_reference_at(reader->file, step_relationship(reader->file, relationship),
                             2 + second);
}

/* The part should come first, but exporters swap the representations, the frames or both. */
static struct affine placement_by(struct reader *reader, const struct draft *draft,
                                  uint32_t relationship) {
    bool swapped = is_held(reader, draft, related(reader, relationship, false)) &&
                   !is_held(reader, draft, related(reader, relationship, true));
    uint32_t inner = related(reader, relationship, swapped),
             outer = related(reader, relationship, !swapped);
    uint32_t transformation = transformation_of(reader, relationship);
    if (step_is(reader->file, relationship, "SHAPE_REPRESENTATION_RELATIONSHIP") &&
        step_parameters(reader->file, relationship).at)
        return IDENTITY_AFFINE;
    if (!step_is(reader->file, transformation, "ITEM_DEFINED_TRANSFORMATION")) {
        struct affine map = frame_of(reader, transformation, swapped ? inner : outer);
        return swapped ? affine_inverse(&map) : map;
    }
    uint32_t from = attribute(reader, transformation, 2 + swapped),
             to = attribute(reader, transformation, 3 - swapped);
    if (is_held(reader, draft, from) && !is_held(reader, draft, to) &&
        is_among_first_items(reader, to, inner))
        return align_frames(reader, to, inner, from, outer);
    return align_frames(reader, from, inner, to, outer);
}

static void add_mapped_item(struct reader *reader, struct draft *draft, uint32_t item,
                            uint32_t outer) {
    uint32_t map = attribute(reader, item, 1), inner = attribute(reader, map, 1);
    LIST_ADD(reader->task, draft->mapped,
             (struct planned_use){owner_of(reader, inner), item,
                                  align_frames(reader, attribute(reader, map, 0), inner,
                                               attribute(reader, item, 2), outer)});
    if (step_is_hidden(&reader->source->styles, outer))
        step_hide(&reader->source->styles, item);
}

static bool is_solid(const struct reader *reader, uint32_t item) {
    const struct step_file *file = reader->file;
    struct step_value shells = step_at(step_record(file, item, "SHELL_BASED_SURFACE_MODEL"), 1);
    return step_is(file, item, "MANIFOLD_SOLID_BREP") || step_is(file, item, "BREP_WITH_VOIDS") ||
           step_is(file, item, "FACETED_BREP") || step_is(file, item, "TESSELLATED_SOLID") ||
           step_is(file, step_reference_at(file, shells, 0), "CLOSED_SHELL");
}

/* `set` is the item itself, or the set that has it. */
static void add_body(struct reader *reader, struct draft *draft, uint32_t item, uint32_t set,
                     uint32_t representation) {
    struct step_tree *tree = reader->tree;
    const struct step_styles *styles = &reader->source->styles;
    if (!reader->source->marks[item].body) {
        LIST_ADD(reader->task, tree->bodies,
                 (struct step_body){reader->file, item, .units = units_of(reader, representation)});
        LIST_ADD(reader->task, tree->representations, representation);
        reader->source->marks[item].body = tree->bodies.count;
    }
    LIST_ADD(reader->task, draft->product->items,
             (struct step_item){reader->source->marks[item].body - 1, representation,
                                is_solid(reader, item),
                                step_is_hidden(styles, item) || step_is_hidden(styles, set) ||
                                    step_is_hidden(styles, representation),
                                step_is(reader->file, set, "GEOMETRIC_SET")});
}

/* The members of a set, if it must be taken apart because some are hidden. */
static struct step_value partly_hidden_members(struct reader *reader, uint32_t set) {
    if (step_is(reader->file, set, "GEOMETRIC_CURVE_SET") ||
        step_is(reader->file, set, "GEOMETRIC_SET"))
        STEP_EACH (member, step_at(step_parameters(reader->file, set), 1)) {
            take_step(reader);
            if (step_is_hidden(&reader->source->styles, step_reference(reader->file, member)))
                return step_at(step_parameters(reader->file, set), 1);
        }
    return (struct step_value){0};
}

static void add_item(struct reader *reader, struct draft *draft, uint32_t item,
                     uint32_t representation) {
    take_step(reader);
    reader->tree->fault_count += item == NO_ENTITY;
    if (item == NO_ENTITY || is_held(reader, draft, item))
        return;
    reader->source->marks[item].holder = draft->mark;
    struct step_value members = partly_hidden_members(reader, item);
    STEP_EACH (member, members)
        if (step_reference(reader->file, member) != NO_ENTITY)
            add_body(reader, draft, step_reference(reader->file, member), item, representation);
    if (step_is(reader->file, item, "MAPPED_ITEM"))
        add_mapped_item(reader, draft, item, representation);
    else if (!members.at && !step_is(reader->file, item, "AXIS2_PLACEMENT_3D"))
        add_body(reader, draft, item, item, representation);
}

/* With no transformation it joins two representations of one product. With one, it places the
 * first. */
static void follow_relationship(struct reader *reader, struct draft *draft, uint32_t relationship,
                                uint32_t from) {
    take_step(reader);
    uint32_t first = related(reader, relationship, false),
             other = first == from ? related(reader, relationship, true) : first;
    if (step_first_link(reader->document, LINK_OCCURRENCE, relationship) != NO_INDEX)
        return;
    if (transformation_of(reader, relationship) == NO_ENTITY) {
        if (owner_of(reader, other) == other &&
            (is_definition(reader, draft->entity) || first == from))
            add_representation(reader, draft, other);
    } else if (other == first && !is_held(reader, draft, other)) {
        LIST_ADD(reader->task, draft->mapped,
                 (struct planned_use){owner_of(reader, other), relationship,
                                      placement_by(reader, draft, relationship)});
    }
}

static bool is_tessellation(const struct reader *reader, uint32_t representation) {
    static const char prefix[] = "TESSELLATED_";
    struct step_value type = step_type(reader->file, representation);
    return type.at && (size_t)(type.end - type.at) > strlen(prefix) &&
           !strncasecmp(type.at, prefix, strlen(prefix));
}

/* A product may give its solids both exactly and as triangles. */
static void drop_second_copies(struct reader *reader, struct step_product *product) {
    bool has_exact_solid = false;
    for (size_t i = 0; i < product->items.count; i++)
        has_exact_solid |= product->items.items[i].is_solid &&
                           !is_tessellation(reader, product->items.items[i].representation);
    size_t kept = 0;
    for (size_t i = 0; i < product->items.count; i++)
        if (!has_exact_solid || !is_tessellation(reader, product->items.items[i].representation))
            product->items.items[kept++] = product->items.items[i];
    product->items.count = kept;
}

static void gather_shapes(struct reader *reader, struct draft *draft) {
    const struct step_document *document = reader->document;
    struct step_product *product = draft->product;
    if (!is_definition(reader, draft->entity))
        add_representation(reader, draft, draft->entity);
    STEP_EACH_LINK (link, document, LINK_SHAPE, draft->entity)
        add_representation(reader, draft, document->links.items[link].entity);
    if (draft->representations.count) {
        product->color = step_color_of(&reader->source->styles, *draft->representations.items);
        product->is_hidden = draft->representations.count == 1 &&
                             step_is_hidden(&reader->source->styles, *draft->representations.items);
    }
    for (size_t i = 0; i < draft->representations.count; i++) {
        uint32_t representation = draft->representations.items[i];
        STEP_EACH (item, step_at(step_representation(reader->file, representation), 1))
            add_item(reader, draft, step_reference(reader->file, item), representation);
        STEP_EACH_LINK (link, document, LINK_RELATIONSHIP, representation)
            follow_relationship(reader, draft, document->links.items[link].entity, representation);
    }
    drop_second_copies(reader, product);
}

/* The mapped item in an occurrence's own shape, if the assembly's shape has not placed it already.
 */
static void add_own_mapped_items(struct reader *reader, struct draft *draft, uint32_t occurrence) {
    uint32_t shape = step_linked(reader->document, LINK_SHAPE, occurrence);
    STEP_EACH (member, step_at(step_representation(reader->file, shape), 1)) {
        uint32_t item = step_reference(reader->file, member);
        take_step(reader);
        if (step_is(reader->file, item, "MAPPED_ITEM"))
            add_item(reader, draft, item, shape);
    }
}

/* An occurrence is placed by a relationship, or else by mapped items, or else not at all. */
static void gather_occurrences(struct reader *reader, struct draft *draft) {
    const struct step_document *document = reader->document;
    struct entity_marks *marks = reader->source->marks;
    STEP_EACH_LINK (link, document, LINK_CHILD, draft->entity) {
        uint32_t occurrence = document->links.items[link].entity,
                 child = attribute(reader, occurrence, 4);
        uint32_t relationship = step_linked(document, LINK_PLACEMENT, occurrence);
        if (relationship == NO_ENTITY) {
            add_own_mapped_items(reader, draft, occurrence);
        } else if (child != NO_ENTITY) {
            LIST_ADD(
                reader->task, draft->occurrences,
                (struct planned_use){child, occurrence, placement_by(reader, draft, relationship)});
            marks[child].holder = draft->mark;
        }
    }
    size_t placed = draft->occurrences.count;
    for (size_t i = 0; i < draft->mapped.count; i++)
        if (!is_definition(reader, draft->mapped.items[i].product) ||
            !is_held(reader, draft, draft->mapped.items[i].product))
            LIST_ADD(reader->task, draft->occurrences, draft->mapped.items[i]);
    for (size_t i = 0; i < draft->occurrences.count; i++)
        if (draft->occurrences.items[i].product != NO_ENTITY)
            marks[draft->occurrences.items[i].product].holder = i < placed ? 0 : draft->mark;
    STEP_EACH_LINK (link, document, LINK_CHILD, draft->entity) {
        uint32_t occurrence = document->links.items[link].entity,
                 child = attribute(reader, occurrence, 4);
        reader->tree->fault_count += child == NO_ENTITY;
        if (step_linked(document, LINK_PLACEMENT, occurrence) == NO_ENTITY &&
            !is_held(reader, draft, child))
            LIST_ADD(reader->task, draft->occurrences,
                     (struct planned_use){child, occurrence, IDENTITY_AFFINE});
    }
}

static struct step_product *read_source(struct task *task, struct step_tree *tree,
                                        struct cad_text text, int depth);

/* A document's file, by its location, its id or its name. False if it leads to none. */
static bool name_file(struct reader *reader, uint32_t entity, int depth, char name[PATH_KEY_SIZE]) {
    take_step(reader);
    if (step_is(reader->file, entity, "DOCUMENT_FILE") ||
        step_is(reader->file, entity, "DOCUMENT")) {
        const uint32_t places[] = {step_linked(reader->document, LINK_LOCATION, entity), entity,
                                   entity};
        for (int i = 0; i < 3; i++) {
            decode(reader->task, reader->source, places[i], i == 2, name, PATH_KEY_SIZE);
            if (*path_extension(name) ||
                (*name && i < 2 && step_is(reader->file, entity, "DOCUMENT_FILE")))
                return true;
        }
    }
    STEP_EACH_LINK (link, reader->document, LINK_DOCUMENT, entity)
        if (depth < MAX_DOCUMENT_DEPTH &&
            name_file(reader, reader->document->links.items[link].entity, depth + 1, name))
            return true;
    return false;
}

static void add_use(struct reader *reader, struct step_product *assembly, struct step_use use) {
    use.product->is_used = true;
    LIST_ADD(reader->task, assembly->uses, use);
}

/* The other file's products take its place. One that is still being read gives none, which ends a
 * loop. */
static void read_other_file(struct reader *reader, struct step_product *product,
                            uint32_t definition) {
    char name[PATH_KEY_SIZE];
    if (!name_file(reader, definition, 0, name))
        return;
    struct cad_text text = reader->tree->find_file(reader->task, reader->tree->context, name);
    struct step_product *top =
        text.data ? read_source(reader->task, reader->tree, text, reader->depth) : NULL;
    product->is_elsewhere = !top;
    if (!top)
        return;
    add_use(reader, product, (struct step_use){top, IDENTITY_AFFINE, .entity = NO_ENTITY});
    if (top->uses.count != 1 || *top->uses.items->product->name)
        *product->name = *product->part_number = '\0';
}

static void finish_product(struct reader *reader, struct step_product *product) {
    product->height = 1;
    for (size_t i = 0; i < product->uses.count; i++)
        if (product->uses.items[i].product->height >= product->height)
            product->height = product->uses.items[i].product->height + 1;
    if (product->height > MAX_DEPTH)
        refuse(reader->task, "its sub-assemblies are nested too deep");
    product->source = reader->source;
    product->number = reader->tree->products.count;
    LIST_ADD(reader->task, reader->tree->products, product);
}

static struct step_product *read_product(struct reader *reader, uint32_t entity) {
    struct entity_marks *marks = &reader->source->marks[entity];
    struct step_product *known =
        marks->product && reader->begun.items ? reader->begun.items[marks->product - 1] : NULL;
    if (known && !known->height)
        refuse(reader->task, "a sub-assembly contains itself, in a loop");
    if (known)
        return known;
    if (++reader->depth > MAX_DEPTH)
        refuse(reader->task, "its sub-assemblies are nested too deep");
    struct step_product *product = task_zeroed(reader->task, 1, sizeof *product);
    LIST_ADD(reader->task, reader->begun, product);
    struct draft draft = {product, entity, .mark = marks->product = reader->begun.count};
    if (is_definition(reader, entity))
        name_product(reader, product, entity);
    gather_shapes(reader, &draft);
    gather_occurrences(reader, &draft);
    pool_free(draft.representations.items);
    pool_free(draft.mapped.items);
    for (size_t i = 0; i < draft.occurrences.count; i++) {
        const struct planned_use *use = &draft.occurrences.items[i];
        if (use->product != NO_ENTITY)
            add_use(reader, product,
                    (struct step_use){read_product(reader, use->product), use->placement,
                                      .entity = use->entity});
    }
    pool_free(draft.occurrences.items);
    if (!product->items.count && !product->uses.count &&
        (reader->depth > 1 || step_first_link(reader->document, LINK_SHAPE, entity) != NO_INDEX))
        read_other_file(reader, product, entity);
    reader->depth--;
    finish_product(reader, product);
    return product;
}

/* Where no product has a shape, as in a file of bare geometry, the shapes stand for themselves. */
static void read_products(struct reader *reader) {
    const struct step_document *document = reader->document;
    size_t bodies = reader->tree->bodies.count;
    for (size_t i = 0; i < document->definitions.count; i++)
        read_product(reader, document->definitions.items[i]);
    bool has_shapes = reader->tree->bodies.count > bodies;
    for (size_t i = 0; !has_shapes && i < document->representations.count; i++)
        if (!reader->source->marks[document->representations.items[i]].holder)
            read_product(reader, document->representations.items[i]);
}

static struct step_product *read_source(struct task *task, struct step_tree *tree,
                                        struct cad_text text, int depth) {
    for (size_t i = 0; i < tree->sources.count; i++, task_spend(task, 1))
        if (tree->sources.items[i]->text == text.data)
            return tree->sources.items[i]->top;
    struct step_source *source = task_zeroed(task, 1, sizeof *source);
    LIST_ADD(task, tree->sources, source);
    source->text = text.data;
    source->document = step_document_read(task, text.data, text.size);
    source->styles = step_styles_read(task, &source->document);
    source->marks = task_zeroed(task, source->document.file.entities.count, sizeof *source->marks);
    tree->fault_count += source->document.file.fault_count;
    struct reader reader = {task,          tree, source, &source->document, &source->document.file,
                            .depth = depth};
    read_products(&reader);
    struct step_product *top = task_zeroed(task, 1, sizeof *top);
    for (size_t i = 0; i < reader.begun.count; i++) {
        struct step_product *root = reader.begun.items[i];
        if (!root->is_used && (root->items.count || root->uses.count))
            add_use(&reader, top, (struct step_use){root, IDENTITY_AFFINE, .entity = NO_ENTITY});
    }
    finish_product(&reader, top);
    pool_free(source->marks);
    pool_free(reader.begun.items);
    pool_free(reader.units.items);
    return source->top = top;
}

struct step_product *step_tree_read(struct task *task, struct step_tree *tree,
                                    struct cad_text text) {
    return read_source(task, tree, text, 0);
}
