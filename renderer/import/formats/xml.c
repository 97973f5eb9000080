#include "renderer/import/formats/xml.h"

#include <expat.h>
#include <string.h>

#include "renderer/base/text/number.h"
#include "renderer/base/text/text.h"

enum { CHUNK_SIZE = 1 << 18, TEXT_KEPT = 64 };

struct parse {
    XML_Parser parser;
    const struct xml_handler *handler;
    void *context;
    bool failed;
    char text[TEXT_KEPT];
    size_t text_size;
};

static const char *local_name(const char *name) {
    for (const char *at = name; *at; at++)
        if (*at == ':')
            name = at + 1;
    return name;
}

/* expat may call a handler or two more after it is told to stop. */
static void stop(struct parse *parse) {
    parse->failed = true;
    XML_StopParser(parse->parser, XML_FALSE);
}

static void on_open(void *data, const char *name, const char **attributes) {
    struct parse *parse = data;
    parse->text_size = 0;
    if (!parse->failed &&
        !parse->handler->open(parse->context, &(struct xml_element){local_name(name), attributes}))
        stop(parse);
}

static void on_text(void *data, const char *text, int size) {
    struct parse *parse = data;
    for (int i = 0; i < size && parse->text_size < TEXT_KEPT - 1; i++)
        parse->text[parse->text_size++] = text[i];
}

static void on_close(void *data, const char *name) {
    struct parse *parse = data;
    parse->text[parse->text_size] = '\0';
    if (!parse->failed && !parse->handler->close(parse->context, local_name(name), parse->text))
        stop(parse);
}

static bool feed(struct parse *parse, const struct text *text) {
    size_t at = 0;
    /* The declaration must come first, yet some files start with a blank line. */
    while (at < text->size && (unsigned char)text->data[at] <= ' ')
        at++;
    for (bool last = false; !last; at += CHUNK_SIZE) {
        last = text->size - at <= CHUNK_SIZE;
        int size = last ? (int)(text->size - at) : CHUNK_SIZE;
        if (XML_Parse(parse->parser, text->data + at, size, last) != XML_STATUS_OK)
            return false;
    }
    return true;
}

/* An expat that has the 64-bit function deprecates the other. */
static unsigned long line_number(XML_Parser parser) {
#ifdef HAVE_EXPAT_LINE_NUMBER_64
    return (unsigned long)XML_GetCurrentLineNumber64(parser);
#else
    return XML_GetCurrentLineNumber(parser);
#endif
}

static bool report(const struct parse *parse, const struct file *file, struct error *error) {
    enum XML_Error code = XML_GetErrorCode(parse->parser);
    if (parse->failed)
        return false;
    if (code == XML_ERROR_NO_MEMORY)
        return error_no_memory(error);
    return error_set(
        error, ERROR_BAD_MODEL,
        "\"%.120s\" is truncated or not well-formed XML (line %lu: %s); export it again.",
        file->name, line_number(parse->parser), XML_ErrorString(code));
}

bool xml_parse(struct inventory *inventory, const struct file *file,
               const struct xml_handler *handler, void *context) {
    struct text text;
    struct parse parse = {.handler = handler, .context = context};
    if (text_init(&text, file->data, file->size) && text_repair(&text))
        parse.parser = XML_ParserCreate("UTF-8");
    if (!parse.parser) {
        text_finish(&text);
        return error_no_memory(inventory->error);
    }
    XML_SetUserData(parse.parser, &parse);
    XML_SetElementHandler(parse.parser, on_open, handler->close ? on_close : NULL);
    XML_SetCharacterDataHandler(parse.parser, handler->close ? on_text : NULL);
    bool parsed = feed(&parse, &text) || report(&parse, file, inventory->error);
    XML_ParserFree(parse.parser);
    text_finish(&text);
    return parsed;
}

const char *xml_attribute(const struct xml_element *element, const char *name) {
    for (const char **pair = element->attributes; *pair; pair += 2) {
        const char *found = local_name(pair[0]);
        if (*found == *name && strcmp(found, name) == 0)
            return pair[1];
    }
    return NULL;
}

const char *xml_text(const struct xml_element *element, const char *name) {
    const char *value = xml_attribute(element, name);
    return value ? value : "";
}

uint32_t xml_whole(const struct xml_element *element, const char *name) {
    double value = -1;
    xml_numbers(xml_text(element, name), &value, 1);
    return value >= 0 && value < UINT32_MAX && value == (uint32_t)value ? (uint32_t)value
                                                                        : UINT32_MAX;
}

int xml_numbers(const char *text, double *values, int most) {
    const char *end = text + strlen(text);
    for (int count = 0;; count++) {
        while (*text == ' ')
            text++;
        if (!*text || count == most)
            return count;
        text = number_parse(text, end, &values[count]);
        if (!text || (*text && *text != ' '))
            return -1;
    }
}
