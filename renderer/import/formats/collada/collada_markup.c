#include "renderer/import/formats/collada/collada_markup.h"

#include <string.h>

#include "renderer/base/text/number.h"

static bool is_space(char c) {
    return (unsigned char)c <= ' ';
}

static const char *skip_space(const char *at, const char *end) {
    while (at < end && is_space(*at))
        at++;
    return at;
}

static const char *find_or_end(const char *at, const char *end, const char *text) {
    const char *found = memmem(at, end - at, text, strlen(text));
    return found ? found : end;
}

bool markup_next(struct word *rest, struct markup_piece *piece) {
    const char *end = rest->text + rest->size, *start = find_or_end(rest->text, end, "<");
    const char *closer = end - start > 4 && !memcmp(start, "<!--", 4) ? "-->" : ">";
    const char *tag_end = find_or_end(start, end, closer), *name_end = start;
    if (tag_end == end)
        return false;
    while (name_end < tag_end && !is_space(*name_end))
        name_end++;
    tag_end += strlen(closer);
    const char *text = skip_space(tag_end, end), *text_end = find_or_end(text, end, "<");
    *piece = (struct markup_piece){
        {start, tag_end - start}, {start + 1, name_end - start - 1}, {text, text_end - text}};
    *rest = (struct word){text_end, end - text_end};
    return true;
}

struct word markup_attribute(const struct markup_piece *piece, const char *name) {
    const char *end = piece->tag.text + piece->tag.size;
    for (const char *at = piece->tag.text + 1; (at = find_or_end(at, end, name)) < end; at++) {
        const char *sign = skip_space(at + strlen(name), end);
        if (!is_space(at[-1]) || sign == end || *sign != '=')
            continue;
        const char *quote = skip_space(sign + 1, end);
        const char *closer = quote < end ? memchr(quote + 1, *quote, end - quote - 1) : NULL;
        if (!closer)
            break;
        const char *value = quote + 1 + (quote + 1 < closer && quote[1] == '#');
        return (struct word){value, closer - value};
    }
    return (struct word){"", 0};
}

struct word markup_take_words(struct word *rest, size_t count) {
    const char *start = rest->text, *at = start, *end = start + rest->size;
    for (; count && at < end; count--) {
        while (at < end && !is_space(*at))
            at++;
        at = skip_space(at, end);
    }
    *rest = (struct word){at, end - at};
    return (struct word){start, at - start};
}

double markup_number(struct word text, double fallback) {
    double number;
    return number_parse(text.text, text.text + text.size, &number) ? number : fallback;
}

bool markup_put(struct markup_writer *writer, struct word text) {
    if (!RESERVE(writer->text, text.size + 1, writer->error))
        return false;
    memcpy(writer->text.items + writer->text.count, text.text, text.size);
    writer->text.count += text.size;
    return true;
}

bool markup_put_text(struct markup_writer *writer, const char *text) {
    return markup_put(writer, (struct word){text, strlen(text)});
}
