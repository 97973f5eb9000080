/* CSV (RFC 4180): the parts list, for a spreadsheet. */
#include <string.h>

#include "renderer/encode/encode.h"
#include "renderer/encode/stream.h"

/* Whether a spreadsheet would run it as a formula, or rewrite it as it does 007, 1E5 and 3-4. */
static bool would_be_changed(const char *text) {
    text += strspn(text, " \t\r\n");
    if (*text && strchr("=+-@", *text))
        return true;
    size_t length = strlen(text), digits = strspn(text, "0123456789");
    if (digits == length)
        return length > 11 || (length > 1 && *text == '0');
    return strpbrk(text, "0123456789") && strspn(text, "0123456789.,:/-+%Ee() ") == length &&
           *text != 'E' && *text != 'e';
}

/* An apostrophe marks a cell as text. Some spreadsheets also divide cells at `;` and tabs. */
static void put_text(struct stream *out, const char *text) {
    bool is_quoted = strpbrk(text, ",;\"\t\r\n") || *text == ' ';
    stream_print(out, ",%s%s", is_quoted ? "\"" : "", would_be_changed(text) ? "'" : "");
    for (; *text; text++)
        stream_write(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    stream_write(out, "\"", is_quoted);
}

static bool is_ascii(const char *text) {
    while (*text && !(*text & 0x80))
        text++;
    return !*text;
}

struct bytes encode_csv(struct task *task, const struct document *document, const struct job *job) {
    (void)job;
    struct stream *out = stream_create(task);
    bool all_ascii = true;
    for (size_t i = 0; i < document->item_count; i++)
        all_ascii &= is_ascii(document->items[i].name) && is_ascii(document->items[i].part_number);
    /* Without the byte-order mark, Excel reads UTF-8 in the system's own code page. */
    stream_print(out, "%sitem,name,quantity,kind,size,part_number\r\n",
                 all_ascii ? "" : "\xef\xbb\xbf");
    for (size_t i = 0; i < document->item_count; i++) {
        const struct item_note *item = &document->items[i];
        stream_print(out, "%u", item->item);
        put_text(out, item->name);
        stream_print(out, ",%u,%s", item->quantity, item->kind);
        put_text(out, item->size);
        put_text(out, item->part_number);
        stream_print(out, "\r\n");
        stream_check(out);
    }
    return stream_finish(out);
}
