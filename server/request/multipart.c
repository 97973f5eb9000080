#include "server/request/multipart.h"

#include <stdio.h>
#include <string.h>

#include "server/request/query.h"

enum { MAX_HEADER_BYTES = 8192 };

static bool starts_with(const char *text, const char *end, const char *prefix) {
    size_t length = strlen(prefix);
    return (size_t)(end - text) >= length && !strncasecmp(text, prefix, length);
}

/* Copies a token or a quoted string, cut to fit, and returns what follows it. */
static const char *read_value(const char *text, char *value, size_t capacity) {
    bool quoted = *text == '"';
    size_t length = 0;
    for (text += quoted; *text && *text != (quoted ? '"' : ';'); text++) {
        /* Other backslashes stay: old browsers send Windows paths as they are. */
        if (quoted && *text == '\\' && (text[1] == '"' || text[1] == '\\'))
            text++;
        if (length + 1 < capacity)
            value[length++] = *text;
    }
    while (!quoted && length && (value[length - 1] == ' ' || value[length - 1] == '\t'))
        length--;
    value[length] = '\0';
    return text;
}

/* Finds `name` in a header's value, such as `form-data; name="model"`. */
static bool find_parameter(const char *header, const char *name, char *value, size_t capacity) {
    while ((header = strchr(header, ';'))) {
        header += strspn(header, "; \t");
        size_t length = strcspn(header, "=; \t");
        bool wanted = length == strlen(name) && !strncasecmp(header, name, length);
        header += length + strspn(header + length, " \t");
        if (*header != '=')
            continue;
        header = read_value(header + 1 + strspn(header + 1, " \t"), value, capacity);
        if (wanted)
            return true;
    }
    value[0] = '\0';
    return false;
}

/* Moves past the rest of a delimiter's line. False if more text makes it no delimiter. */
static bool end_delimiter(struct multipart *form, const char *text) {
    bool closing = starts_with(text, form->end, "--");
    text += closing ? 2 : 0;
    while (text < form->end && (*text == ' ' || *text == '\t' || *text == '\r'))
        text++;
    if (text < form->end ? *text != '\n' : !closing)
        return false;
    form->done = closing;
    form->next = closing ? form->end : text + 1;
    return true;
}

/* The line feed that starts the next delimiter, or NULL. */
static const char *pass_delimiter(struct multipart *form, const char *from) {
    size_t length = strlen(form->delimiter);
    for (; (from = memmem(from, (size_t)(form->end - from), form->delimiter, length)); from++)
        if (end_delimiter(form, from + length))
            return from;
    return NULL;
}

static bool boundary_of_first_line(const char *text, const char *end, char *boundary) {
    size_t size = (size_t)(end - text);
    const char *line_end = memchr(text, '\n', size < MAX_BOUNDARY ? size : MAX_BOUNDARY);
    if (!starts_with(text, end, "--") || !line_end || !starts_with(line_end + 1, end, "Content-"))
        return false;
    snprintf(boundary, MAX_BOUNDARY, "%.*s", (int)strcspn(text + 2, "\r\n"), text + 2);
    return true;
}

static bool open_form(struct multipart *form, const char *text, const char *boundary) {
    size_t length = (size_t)snprintf(form->delimiter, sizeof form->delimiter, "\n--%s", boundary);
    bool found = (starts_with(text, form->end, form->delimiter + 1) &&
                  end_delimiter(form, text + length - 1)) ||
                 pass_delimiter(form, text);
    form->crlf = found && form->next[-2] == '\r';
    return found;
}

bool multipart_init(struct multipart *form, const struct file *body, const char *content_type) {
    if (!body->size)
        return false;
    const char *text = (const char *)body->data;
    char boundary[MAX_BOUNDARY];
    *form = (struct multipart){.end = text + body->size};
    return (content_type && find_parameter(content_type, "boundary", boundary, sizeof boundary) &&
            open_form(form, text, boundary)) ||
           (boundary_of_first_line(text, form->end, boundary) && open_form(form, text, boundary));
}

static bool read_disposition(const char *header, struct form_part *part) {
    char extended[MAX_PART_NAME]; /* RFC 8187: UTF-8'LANGUAGE'PERCENT-ENCODED */
    part->has_filename = find_parameter(header, "filename", part->filename, MAX_PART_NAME);
    if (find_parameter(header, "filename*", extended, sizeof extended)) {
        const char *language = strchr(extended, '\'');
        const char *name = language ? strchr(language + 1, '\'') : NULL;
        snprintf(part->filename, MAX_PART_NAME, "%s", name ? name + 1 : extended);
        percent_decode(part->filename, false);
        part->has_filename = true;
    }
    return find_parameter(header, "name", part->field, MAX_PART_NAME);
}

static bool read_headers(struct multipart *form, struct form_part *part, struct error *error) {
    bool named = false;
    size_t left = (size_t)(form->end - form->next);
    const char *limit = form->next + (left < MAX_HEADER_BYTES ? left : MAX_HEADER_BYTES);
    for (;;) {
        const char *start = form->next, *end = memchr(start, '\n', (size_t)(limit - start));
        if (!end)
            return error_set(error, ERROR_MALFORMED,
                             "Part %zu of the form has no blank line after its headers.",
                             form->count);
        form->next = end + 1;
        end -= end > start && end[-1] == '\r';
        if (end == start)
            break;
        if (starts_with(start, end, "Content-Disposition:")) {
            char header[MAX_HEADER_BYTES];
            memcpy(header, start, (size_t)(end - start));
            header[end - start] = '\0';
            named = read_disposition(header, part);
        }
    }
    return named || error_set(error, ERROR_MALFORMED,
                              "Part %zu of the form has no name; it needs a header such as "
                              "Content-Disposition: form-data; name=\"model\".",
                              form->count);
}

bool multipart_next(struct multipart *form, struct form_part *part, struct error *error) {
    form->count++;
    if (!read_headers(form, part, error))
        return false;
    /* An empty part may share the line break of its blank line with the delimiter. */
    const char *start = form->next, *end = pass_delimiter(form, start - 1);
    if (!end)
        return error_set(error, ERROR_MALFORMED,
                         "The form is cut short in its part \"%.80s\": no boundary follows it.",
                         part->field);
    end -= form->crlf && end[-1] == '\r';
    part->data = (const uint8_t *)start;
    part->size = end > start ? (size_t)(end - start) : 0;
    return true;
}
