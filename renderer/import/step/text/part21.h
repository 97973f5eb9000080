/*
 * The text of a STEP file (ISO 10303-21). One pass finds the entities, and a value is parsed only
 * when it is asked for. Threads may share a file.
 *
 * Nothing here fails. What is missing or faulty is an absent value or NO_ENTITY, every function
 * takes those, and each gives the same in turn.
 */
#ifndef INKPOT_IMPORT_STEP_TEXT_PART21_H
#define INKPOT_IMPORT_STEP_TEXT_PART21_H

#include "renderer/base/hash_table.h"

#define NO_ENTITY NO_INDEX

/* A parameter: where it starts, and where its entity's text ends. `at` is NULL if it is absent. */
struct step_value {
    const char *at, *end;
};

struct step_entity {
    uint64_t id;            /* as in #id */
    struct step_value text; /* from its type's name, or from the bracket of a complex entity */
};

/* Entities go by their place in `entities`, which is the file's order. It borrows the text. */
struct step_file {
    struct step_value header; /* the text before the first entity */
    LIST(struct step_entity) entities;
    struct hash_table by_id;
    size_t fault_count; /* entities that were left unfinished, or have no id or a used one */
};

struct step_file step_file_index(struct task *task, const char *text, size_t size);

/*
 * The list of an entity's parameters, if it is of this very type. A complex entity has a list for
 * each of its types, of the attributes which that type adds.
 */
struct step_value step_record(const struct step_file *file, uint32_t entity, const char *type);
/* The parameters of an entity that is not complex, whatever its type. */
struct step_value step_parameters(const struct step_file *file, uint32_t entity);

/* The parameters of a record of the header, such as FILE_NAME. */
struct step_value step_header_record(const struct step_file *file, const char *type);
/* The name of an entity's type, or of a complex entity's first. */
struct step_value step_type(const struct step_file *file, uint32_t entity);

static inline bool step_is(const struct step_file *file, uint32_t entity, const char *type) {
    return step_record(file, entity, type).at;
}

/* The members of a list. A typed value, such as LENGTH_MEASURE(2.), is a list of one. */
struct step_value step_first(struct step_value list);
struct step_value step_next(struct step_value member);
struct step_value step_at(struct step_value list, uint32_t index);
uint32_t step_count(struct step_value list);

#define STEP_EACH(member, list) \
    for (struct step_value member = step_first(list); (member).at; (member) = step_next(member))

/* The entity that a value refers to. */
uint32_t step_reference(const struct step_file *file, struct step_value value);

static inline uint32_t step_reference_at(const struct step_file *file, struct step_value list,
                                         uint32_t index) {
    return step_reference(file, step_at(list, index));
}

/*
 * Goes through an entity's text, which `rest` starts as, to the next reference or string, and
 * leaves `rest` just past that. Absent once there is none.
 */
struct step_value step_next_reference_or_string(struct step_value *rest);

/* Typed or not. NAN for anything else, and for a number that is not finite. */
double step_number(struct step_value value);
/* Whether it is this enumeration value, given without its dots: "T" for true. */
bool step_is_word(struct step_value value, const char *word);
/* Whether it is a typed value of this type. */
bool step_is_typed(struct step_value value, const char *type);
/* The text between a string's quotes, with its escapes still in it. */
struct step_value step_string(struct step_value value);

#endif
