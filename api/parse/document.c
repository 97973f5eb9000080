#include "api/parse/document.h"

#include <nettle/base16.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/text/number.h"

enum {
    MAX_DEPTH = 32,
    LONG_STRING = 2048, /* bytes */
    LONG_LIST = 100,    /* plain values; more than any key but a model's own data takes */
    /* What jansson allocates for each, rounded up, and the most it may take for one text. */
    VALUE_COST = 96,
    CONTAINER_COST = 256,
    BUDGET = 32 << 20,
    LONGEST_EXPANDED = 1 << 19, /* bytes; a list of `[],` costs jansson 50 times its text */
    /* In the tree, a span is a string: a NUL, then the struct in hex. */
    NODE_SIZE = 1 + BASE16_ENCODE_LENGTH(sizeof(struct span)),
};

/* Stands in the text for each span. No other string may hold a NUL. */
static const char placeholder[] = "\"\\u0000\"";

struct parser {
    const char *text, *end, *subject;
    struct error *error;
    struct span *spans;
    size_t span_count, span_capacity;
    size_t cost;
    /* Progress through the text as it is fed to jansson, then through the spans once more. */
    const char *fed;
    size_t next_span, placeholder_fed;
};

const char *json_skip_space(const char *at, const char *end) {
    while (at < end && (*at == ' ' || *at == '\n' || *at == '\r' || *at == '\t'))
        at++;
    return at;
}

const char *json_closing_quote(const char *at, const char *end) {
    while ((at = memchr(at + 1, '"', (size_t)(end - at - 1)))) {
        size_t backslashes = 0;
        while (*(at - 1 - backslashes) == '\\')
            backslashes++;
        if (backslashes % 2 == 0)
            return at;
    }
    return end;
}

/* ---- messages ---- */

static const char *advice_at(const struct parser *parser, const char *at) {
    const char *before = at;
    while (before > parser->text && json_skip_space(before - 1, at) == at)
        before--;
    if (at == parser->end)
        return " The text ends too soon.";
    if (*at == '\'')
        return " JSON takes double quotes, not single ones.";
    if (*at == '`')
        return " Remove the Markdown fence.";
    if (*at == '/' || *at == '#')
        return " JSON has no comments.";
    if ((*at == '}' || *at == ']') && before > parser->text && before[-1] == ',')
        return " Remove the comma before it.";
    return "";
}

static bool fail_at(const struct parser *parser, const char *at, const char *reason) {
    size_t line = 1, column = 1;
    for (const char *c = parser->text; c < at; c++) {
        if (*c == '\n' || (*c == '\r' && (c + 1 == parser->end || c[1] != '\n'))) {
            line++;
            column = 1;
        } else if ((*c & 0xc0) != 0x80) {
            column++;
        }
    }
    return error_set(parser->error, ERROR_MALFORMED,
                     "%s is not well-formed JSON at line %zu, column %zu: %s.%s", parser->subject,
                     line, column, reason, advice_at(parser, at));
}

/* ---- finding the spans ---- */

static const char *outer_begin(const struct span *span) {
    return span->begin - !span->is_list;
}

static const char *outer_end(const struct span *span) {
    return span->end + !span->is_list;
}

static bool add_span(struct parser *parser, struct span span) {
    if (parser->span_count == parser->span_capacity) {
        size_t capacity = 2 * parser->span_capacity + 8;
        struct span *spans = realloc(parser->spans, capacity * sizeof *spans);
        if (!spans)
            return error_no_memory(parser->error);
        parser->spans = spans;
        parser->span_capacity = capacity;
    }
    parser->spans[parser->span_count++] = span;
    return true;
}

/* Past a number, a string or null; NULL if none starts here. */
static const char *skip_plain_value(const char *at, const char *end) {
    double ignored;
    if (*at == '"') {
        at = json_closing_quote(at, end);
        return at < end ? at + 1 : NULL;
    }
    if (end - at >= 4 && memcmp(at, "null", 4) == 0)
        return at + 4;
    return number_parse(at, end, &ignored);
}

struct list_scan {
    const char *stop;
    size_t values;
    enum { LIST_CLOSED, LIST_MIXED, LIST_WANTS_VALUE, LIST_WANTS_COMMA } outcome;
};

/* Follows a list for as long as it holds only plain values and lists of them. */
static struct list_scan scan_list(const char *at, const char *end, int depth_left) {
    struct list_scan scan = {.outcome = LIST_WANTS_VALUE};
    bool may_close = false;
    for (int depth = 0; (at = scan.stop = json_skip_space(at, end)) < end;) {
        bool wants_value = scan.outcome == LIST_WANTS_VALUE;
        if (*at == ']' && may_close) {
            scan.outcome = LIST_WANTS_COMMA;
            if (--depth == 0)
                return (struct list_scan){at + 1, scan.values, LIST_CLOSED};
            at++;
        } else if (!wants_value) {
            if (*at++ != ',')
                break;
            scan.outcome = LIST_WANTS_VALUE;
            may_close = false;
        } else if (*at == '[' && depth < depth_left) {
            depth++;
            may_close = true;
            at++;
        } else if (*at == '[' || *at == '{' || *at == 't' || *at == 'f') {
            scan.outcome = LIST_MIXED;
            break;
        } else if ((at = skip_plain_value(at, end))) {
            scan.values++;
            scan.outcome = LIST_WANTS_COMMA;
            may_close = true;
        } else {
            break;
        }
    }
    return scan;
}

/* The next two functions move `at` past the string or list that they have scanned. */
static bool pass_string(struct parser *parser, const char **at) {
    const char *open = *at, *close = json_closing_quote(open, parser->end);
    if (close == parser->end) {
        *at = close;
        return close - open < LONG_STRING || fail_at(parser, open, "this string is never closed");
    }
    *at = close + 1;
    const char *next = json_skip_space(*at, parser->end);
    if (close - open >= LONG_STRING && (next == parser->end || *next != ':'))
        return add_span(parser, (struct span){open + 1, close, false});
    parser->cost += 3 * (size_t)(close - open);
    return true;
}

static bool pass_list(struct parser *parser, const char **at, int *depth, const char **scanned) {
    if (*at >= *scanned) {
        struct list_scan scan = scan_list(*at, parser->end, MAX_DEPTH - *depth);
        *scanned = scan.stop;
        if (scan.values > LONG_LIST && scan.outcome == LIST_CLOSED) {
            struct span span = {*at, scan.stop, true};
            *at = scan.stop;
            return add_span(parser, span);
        }
        if (scan.values > LONG_LIST && scan.outcome != LIST_MIXED)
            return fail_at(parser, scan.stop,
                           scan.outcome == LIST_WANTS_VALUE ? "a finite number expected"
                                                            : "',' or ']' expected");
    }
    ++*at;
    ++*depth;
    parser->cost += CONTAINER_COST;
    return true;
}

/* Leaves the grammar to jansson, except inside spans. */
static bool find_spans(struct parser *parser) {
    int depth = 0;
    const char *scanned = parser->text;
    for (const char *at = parser->text; at < parser->end && depth >= 0;) {
        if (*at == '"' || *at == '[') {
            if (!(*at == '"' ? pass_string(parser, &at) : pass_list(parser, &at, &depth, &scanned)))
                return false;
        } else {
            depth += (*at == '{') - (*at == '}' || *at == ']');
            parser->cost += *at == '{' ? CONTAINER_COST : *at == ',' ? VALUE_COST : 0;
            at++;
        }
        if (depth > MAX_DEPTH)
            return fail_at(parser, at - 1, "it is nested deeper than the limit of 32 levels");
        if (parser->cost > BUDGET)
            return error_set(parser->error, ERROR_TOO_LARGE,
                             "%s has too many keys and values, and no flag raises that limit. Give "
                             "a mesh as lists of numbers alone, or send it as a model file.",
                             parser->subject);
    }
    return true;
}

/* ---- parsing the rest ---- */

static size_t feed(void *buffer, size_t capacity, void *context) {
    struct parser *parser = context;
    bool spans_left = parser->next_span < parser->span_count;
    const char *stop = spans_left ? outer_begin(&parser->spans[parser->next_span]) : parser->end;
    bool at_span = spans_left && parser->fed == stop;
    const char *from = at_span ? placeholder + parser->placeholder_fed : parser->fed;
    size_t size = at_span ? strlen(from) : (size_t)(stop - from);
    size = size < capacity ? size : capacity;
    memcpy(buffer, from, size);
    if (!at_span) {
        parser->fed += size;
    } else if ((parser->placeholder_fed += size) == strlen(placeholder)) {
        parser->placeholder_fed = 0;
        parser->fed = outer_end(&parser->spans[parser->next_span++]);
    }
    return size;
}

/* The last character that jansson read, given how many bytes it was fed. */
static const char *locate(const struct parser *parser, size_t position) {
    const char *at = parser->text;
    for (size_t i = 0; i < parser->span_count; i++) {
        size_t before = (size_t)(outer_begin(&parser->spans[i]) - at);
        if (position <= before)
            break;
        if (position <= before + strlen(placeholder))
            return at + before;
        position -= before + strlen(placeholder);
        at = outer_end(&parser->spans[i]);
    }
    size_t left = (size_t)(parser->end - at);
    return at + (position > left ? left : position - (position > 0));
}

static void report(const struct parser *parser, const json_error_t *fault) {
    enum json_error_code code = json_error_code(fault);
    if (code == json_error_out_of_memory || !fault->text[0])
        error_no_memory(parser->error);
    else if (code == json_error_premature_end_of_input)
        fail_at(parser, parser->end, fault->text);
    else
        fail_at(parser, locate(parser, (size_t)fault->position), fault->text);
}

/* Objects keep their order, so placeholders are met in the order of the spans. */
static bool attach_spans(struct parser *parser, json_t *value) {
    for (size_t i = 0; i < json_array_size(value); i++)
        if (!attach_spans(parser, json_array_get(value, i)))
            return false;
    for (void *member = json_object_iter(value); member;
         member = json_object_iter_next(value, member))
        if (!attach_spans(parser, json_object_iter_value(member)))
            return false;
    if (!json_is_string(value) || strlen(json_string_value(value)) == json_string_length(value))
        return true;
    if (parser->next_span == parser->span_count)
        return error_set(parser->error, ERROR_MALFORMED,
                         "%s has \\u0000 in a string; remove it, or give binary data as base64.",
                         parser->subject);
    char node[NODE_SIZE] = "";
    const struct span *span = &parser->spans[parser->next_span++];
    base16_encode_update(node + 1, sizeof *span, (const uint8_t *)span);
    return json_string_setn(value, node, sizeof node) == 0 || error_no_memory(parser->error);
}

json_t *document_parse(const char *text, size_t size, const char *subject, struct error *error) {
    struct parser parser = {
        .text = text, .end = text + size, .fed = text, .subject = subject, .error = error};
    json_t *tree = NULL;
    if (find_spans(&parser)) {
        json_error_t fault = {0};
        tree = json_load_callback(feed, &parser,
                                  JSON_REJECT_DUPLICATES | JSON_DECODE_ANY |
                                      JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL,
                                  &fault);
        parser.next_span = 0;
        if (!tree) {
            report(&parser, &fault);
        } else if (!attach_spans(&parser, tree)) {
            json_decref(tree);
            tree = NULL;
        }
    }
    free(parser.spans);
    return tree;
}

bool document_span(const json_t *value, struct span *span) {
    if (json_string_length(value) != NODE_SIZE || json_string_value(value)[0])
        return false;
    struct base16_decode_ctx decoder;
    uint8_t bytes[BASE16_DECODE_LENGTH(NODE_SIZE)];
    size_t size;
    base16_decode_init(&decoder);
    base16_decode_update(&decoder, &size, bytes, NODE_SIZE - 1, json_string_value(value) + 1);
    memcpy(span, bytes, sizeof *span);
    return true;
}

json_t *document_expand(json_t *value) {
    struct span span;
    json_t *whole = NULL;
    if (document_span(value, &span) && span.end - span.begin <= LONGEST_EXPANDED)
        whole = json_loadb(outer_begin(&span), (size_t)(outer_end(&span) - outer_begin(&span)),
                           JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, NULL);
    return whole ? whole : json_incref(value);
}
