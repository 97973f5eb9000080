#include "renderer/import/step/document.h"

#include <string.h>
#include <strings.h>

#include "renderer/base/math/noise.h"

struct indexer {
    struct task *task;
    struct step_document *document;
    const struct step_file *file;
    struct charset_guess guess;
};

uint32_t step_first_link(const struct step_document *document, enum step_link kind, uint32_t key) {
    struct hash_probe probe = hash_probe(&document->links_by_key, hash_numbers(key, kind, 0));
    for (uint32_t link; hash_next(&probe, &link);)
        if (document->links.items[link].key == key && document->links.items[link].kind == kind)
            return link;
    return NO_INDEX;
}

uint32_t step_linked(const struct step_document *document, enum step_link kind, uint32_t key) {
    uint32_t link = step_first_link(document, kind, key);
    return link == NO_INDEX ? NO_ENTITY : document->links.items[link].entity;
}

static void add_link(struct indexer *indexer, enum step_link kind, uint32_t key, uint32_t entity) {
    struct step_document *document = indexer->document;
    if (key == NO_ENTITY)
        return;
    uint32_t first = step_first_link(document, kind, key), link = document->links.count;
    LIST_ADD(indexer->task, document->links,
             (struct filed_link){key, kind, entity, NO_INDEX, link});
    if (first != NO_INDEX) {
        document->links.items[document->links.items[first].last].next = link;
        document->links.items[first].last = link;
        return;
    }
    hash_reserve(indexer->task, &document->links_by_key, 1);
    struct hash_probe probe = hash_probe(&document->links_by_key, hash_numbers(key, kind, 0));
    hash_add(&document->links_by_key, &probe, link);
}

struct step_value step_relationship(const struct step_file *file, uint32_t entity) {
    struct step_value simple = step_parameters(file, entity);
    return simple.at ? simple : step_record(file, entity, "REPRESENTATION_RELATIONSHIP");
}

static uint32_t attribute(const struct indexer *indexer, uint32_t entity, uint32_t index) {
    return step_reference_at(indexer->file, step_parameters(indexer->file, entity), index);
}

static void note_name(struct indexer *indexer, uint32_t entity) {
    step_guess_charset(&indexer->guess, step_first(step_parameters(indexer->file, entity)));
}

static void note_names(struct indexer *indexer, uint32_t entity) {
    note_name(indexer, entity);
    step_guess_charset(&indexer->guess, step_at(step_parameters(indexer->file, entity), 1));
}

static void note_definition(struct indexer *indexer, uint32_t entity) {
    LIST_ADD(indexer->task, indexer->document->definitions, entity);
}

/* It is a product in AP203, and in AP214 the definition of a document's version. */
static void note_definition_with_documents(struct indexer *indexer, uint32_t entity) {
    note_definition(indexer, entity);
    STEP_EACH (document, step_at(step_parameters(indexer->file, entity), 4))
        add_link(indexer, LINK_DOCUMENT, entity, step_reference(indexer->file, document));
    add_link(indexer, LINK_DOCUMENT, attribute(indexer, entity, 2), entity);
}

static void note_occurrence(struct indexer *indexer, uint32_t entity) {
    add_link(indexer, LINK_CHILD, attribute(indexer, entity, 3), entity);
}

/* Other properties have shapes too, such as a centre of mass. */
static void note_shape(struct indexer *indexer, uint32_t entity) {
    uint32_t property = attribute(indexer, entity, 0), shape = attribute(indexer, entity, 1);
    if (!step_is(indexer->file, property, "PRODUCT_DEFINITION_SHAPE"))
        return;
    add_link(indexer, LINK_SHAPE, attribute(indexer, property, 2), shape);
    add_link(indexer, LINK_OWNER, shape, attribute(indexer, property, 2));
}

static void note_placement(struct indexer *indexer, uint32_t entity) {
    uint32_t relationship = attribute(indexer, entity, 0),
             occurrence = attribute(indexer, attribute(indexer, entity, 1), 2);
    add_link(indexer, LINK_PLACEMENT, occurrence, relationship);
    add_link(indexer, LINK_OCCURRENCE, relationship, occurrence);
}

static void note_relationship(struct indexer *indexer, uint32_t entity) {
    const struct step_file *file = indexer->file;
    if (!step_is(file, entity, "SHAPE_REPRESENTATION_RELATIONSHIP"))
        return;
    for (uint32_t i = 2; i <= 3; i++)
        add_link(indexer, LINK_RELATIONSHIP,
                 step_reference_at(file, step_relationship(file, entity), i), entity);
}

static void note_document_reference(struct indexer *indexer, uint32_t entity) {
    STEP_EACH (item, step_at(step_parameters(indexer->file, entity), 2))
        add_link(indexer, LINK_DOCUMENT, step_reference(indexer->file, item),
                 attribute(indexer, entity, 0));
}

static void note_equivalence(struct indexer *indexer, uint32_t entity) {
    add_link(indexer, LINK_DOCUMENT, attribute(indexer, entity, 2), attribute(indexer, entity, 3));
}

static void note_location(struct indexer *indexer, uint32_t entity) {
    note_name(indexer, entity);
    STEP_EACH (item, step_at(step_parameters(indexer->file, entity), 3))
        add_link(indexer, LINK_LOCATION, step_reference(indexer->file, item), entity);
}

static void note_style(struct indexer *indexer, uint32_t entity) {
    LIST_ADD(indexer->task, indexer->document->styled_items, entity);
}

static void note_invisibility(struct indexer *indexer, uint32_t entity) {
    LIST_ADD(indexer->task, indexer->document->invisibilities, entity);
}

static void note_representation(struct indexer *indexer, uint32_t entity) {
    LIST_ADD(indexer->task, indexer->document->representations, entity);
}

#define TYPE(name, note) \
    { name, sizeof(name) - 1, note }

static const struct {
    const char *name;
    size_t length;
    void (*note)(struct indexer *indexer, uint32_t entity);
} TYPES[] = {
    TYPE("PRODUCT", note_names),
    TYPE("DOCUMENT_FILE", note_names),
    TYPE("MANIFOLD_SOLID_BREP", note_name),
    TYPE("BREP_WITH_VOIDS", note_name),
    TYPE("FACETED_BREP", note_name),
    TYPE("TESSELLATED_SOLID", note_name),
    TYPE("SHELL_BASED_SURFACE_MODEL", note_name),
    TYPE("PRODUCT_DEFINITION", note_definition),
    TYPE("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS", note_definition_with_documents),
    TYPE("NEXT_ASSEMBLY_USAGE_OCCURRENCE", note_occurrence),
    TYPE("SHAPE_DEFINITION_REPRESENTATION", note_shape),
    TYPE("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", note_placement),
    TYPE("SHAPE_REPRESENTATION_RELATIONSHIP", note_relationship),
    TYPE("REPRESENTATION_RELATIONSHIP", note_relationship),
    TYPE("APPLIED_DOCUMENT_REFERENCE", note_document_reference),
    TYPE("CC_DESIGN_SPECIFICATION_REFERENCE", note_document_reference),
    TYPE("DOCUMENT_PRODUCT_EQUIVALENCE", note_equivalence),
    TYPE("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT", note_location),
    TYPE("STYLED_ITEM", note_style),
    TYPE("OVER_RIDING_STYLED_ITEM", note_style),
    TYPE("CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM", note_style),
    TYPE("INVISIBILITY", note_invisibility),
    TYPE("SHAPE_REPRESENTATION", note_representation),
    TYPE("ADVANCED_BREP_SHAPE_REPRESENTATION", note_representation),
    TYPE("FACETED_BREP_SHAPE_REPRESENTATION", note_representation),
    TYPE("MANIFOLD_SURFACE_SHAPE_REPRESENTATION", note_representation),
    TYPE("TESSELLATED_SHAPE_REPRESENTATION", note_representation),
    TYPE("GEOMETRICALLY_BOUNDED_SURFACE_SHAPE_REPRESENTATION", note_representation),
    TYPE("GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION", note_representation),
};

struct step_document step_document_read(struct task *task, const char *text, size_t size) {
    struct step_document document = {.file = step_file_index(task, text, size)};
    struct indexer indexer = {task, &document, .file = &document.file};
    for (uint32_t entity = 0; entity < document.file.entities.count;
         entity++, task_spend(task, 20)) {
        struct step_value type = step_type(&document.file, entity);
        for (size_t i = 0; type.at && i < sizeof TYPES / sizeof *TYPES; i++)
            if (TYPES[i].length == (size_t)(type.end - type.at) &&
                *TYPES[i].name == (*type.at & ~32) &&
                !strncasecmp(TYPES[i].name, type.at, TYPES[i].length))
                TYPES[i].note(&indexer, entity);
    }
    document.charset = charset_guess_best(&indexer.guess);
    document.charset_is_guessed = indexer.guess.is_needed;
    return document;
}
