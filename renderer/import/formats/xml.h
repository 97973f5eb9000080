/* An XML file as a stream of elements, through expat. Namespace prefixes are dropped. */
#ifndef INKPOT_IMPORT_FORMATS_XML_H
#define INKPOT_IMPORT_FORMATS_XML_H

#include "renderer/import/input/inventory.h"

struct xml_element {
    const char *name;
    const char **attributes; /* names and values in turn, then NULL */
};

/* A function that fails sets the error, and that ends the parse. */
struct xml_handler {
    bool (*open)(void *context, const struct xml_element *element);
    /* Optional. `text` is the start of what stands directly before the closing tag. */
    bool (*close)(void *context, const char *name, const char *text);
};

bool xml_parse(struct inventory *inventory, const struct file *file,
               const struct xml_handler *handler, void *context);

/* NULL if the element lacks it. */
const char *xml_attribute(const struct xml_element *element, const char *name);
/* "" if the element lacks it. */
const char *xml_text(const struct xml_element *element, const char *name);
/* UINT32_MAX if the element lacks it, or it is not a whole number below that. */
uint32_t xml_whole(const struct xml_element *element, const char *name);
/* Reads up to `most` numbers with spaces between; -1 if something else is among them. */
int xml_numbers(const char *text, double *values, int most);

#endif
