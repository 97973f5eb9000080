/* COLLADA's markup piece by piece, for rewriting. Like assimp, it takes XML that is not
 * well-formed. */
#ifndef INKPOT_IMPORT_FORMATS_COLLADA_COLLADA_MARKUP_H
#define INKPOT_IMPORT_FORMATS_COLLADA_COLLADA_MARKUP_H

#include "renderer/import/input/array.h"
#include "renderer/import/input/scanner.h"

/* A tag or a comment, and the text that follows it without the space that leads it. */
struct markup_piece {
    struct word tag, name, text; /* a closing tag's name starts with its slash */
};

/* The owner frees `text.items`. */
struct markup_writer {
    GROWING(char) text;
    struct error *error;
};

/* Takes the next piece off `rest`. False if there is none. */
bool markup_next(struct word *rest, struct markup_piece *piece);
/* Empty if the tag lacks it. A reference loses its "#". */
struct word markup_attribute(const struct markup_piece *piece, const char *name);
/* Takes the first `count` words off `rest`, with the space after them. */
struct word markup_take_words(struct word *rest, size_t count);
/* The number that the text starts with. */
double markup_number(struct word text, double fallback);

bool markup_put(struct markup_writer *writer, struct word text);
bool markup_put_text(struct markup_writer *writer, const char *text);

#endif
