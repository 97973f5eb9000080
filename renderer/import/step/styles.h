/* What a STEP file says of its items' colours, and which it hides. */
#ifndef INKPOT_IMPORT_STEP_STYLES_H
#define INKPOT_IMPORT_STEP_STYLES_H

#include "renderer/import/step/document.h"

/* It holds only where the tree passes through all its `uses`: occurrences or mapped items. */
struct instance_style {
    uint32_t item; /* a body, a shell or a face; NO_ENTITY for the whole instance */
    uint32_t color;
    bool is_hidden;
    bool overrides; /* also the colours of the bodies in a sub-assembly */
    LIST(uint32_t) uses;
};

struct step_styles {
    uint32_t *colors; /* by entity, as in cad.h */
    uint8_t *flags;
    LIST(struct instance_style) of_instances;
};

struct step_styles step_styles_read(struct task *task, const struct step_document *document);

/* These take NO_ENTITY. The last is false if the entity was hidden already. */
uint32_t step_color_of(const struct step_styles *styles, uint32_t entity);
bool step_is_hidden(const struct step_styles *styles, uint32_t entity);
bool step_hide(struct step_styles *styles, uint32_t entity);

#endif
