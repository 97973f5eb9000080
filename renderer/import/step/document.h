/* One STEP file, with the references that its product tree needs turned round. */
#ifndef INKPOT_IMPORT_STEP_DOCUMENT_H
#define INKPOT_IMPORT_STEP_DOCUMENT_H

#include "renderer/import/step/strings.h"

enum step_link {
    LINK_CHILD,      /* an occurrence, under its assembly's product definition */
    LINK_SHAPE,      /* a representation, under the product definition or occurrence that has it */
    LINK_OWNER,      /* the same, the other way round */
    LINK_PLACEMENT,  /* a relationship of representations, under the occurrence that it places */
    LINK_OCCURRENCE, /* the same, the other way round */
    LINK_RELATIONSHIP, /* one between shape representations, under both */
    LINK_DOCUMENT,     /* a document or what leads to one, under what it describes */
    LINK_LOCATION,     /* an external identification, under its document */
    LINK_COUNT
};

struct filed_link {
    uint32_t key, kind, entity;
    uint32_t next, last; /* of those with this key and kind; only the first knows the last */
};

struct step_document {
    struct step_file file;
    enum charset charset;
    bool charset_is_guessed;
    LIST(uint32_t) definitions, representations, styled_items, invisibilities;

    struct hash_table links_by_key;
    LIST(struct filed_link) links;
};

struct step_document step_document_read(struct task *task, const char *text, size_t size);

/* The first link of a kind under an entity, in the file's order; NO_INDEX if there is none. */
uint32_t step_first_link(const struct step_document *document, enum step_link kind, uint32_t key);

#define STEP_EACH_LINK(link, document, kind, key)                                  \
    for (uint32_t link = step_first_link(document, kind, key); (link) != NO_INDEX; \
         (link) = (document)->links.items[link].next)

/* That first link's entity, or NO_ENTITY. */
uint32_t step_linked(const struct step_document *document, enum step_link kind, uint32_t key);

/* The attributes of a relationship of representations, of any kind. */
struct step_value step_relationship(const struct step_file *file, uint32_t entity);

#endif
