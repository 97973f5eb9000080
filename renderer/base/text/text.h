/* Text as editors and exporters save it, turned into UTF-8. */
#ifndef INKPOT_BASE_TEXT_TEXT_H
#define INKPOT_BASE_TEXT_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Not terminated. Borrows the bytes it was made from unless they had to be converted. */
struct text {
    const char *data;
    size_t size;
    char *owned;
};

/*
 * Drops a byte-order mark, and converts UTF-16 or UTF-32 (with a mark, or known by the zero bytes
 * of its first characters). Other bytes are left as they are, unread. False if memory is short.
 */
bool text_init(struct text *text, const void *bytes, size_t size);
void text_finish(struct text *text);

bool text_is_utf8(const char *bytes, size_t size);
/* Writes up to 4 bytes of UTF-8, and says how many. A code that is no character gives U+FFFD. */
size_t text_put_character(char *out, uint32_t code);

/* Makes it valid UTF-8, reading each byte that is not as Windows-1252. False if memory is short. */
bool text_repair(struct text *text);

/* Repairs a name likewise into `name`, terminated, and cut between characters if it is too long. */
void text_copy_name(char *name, size_t capacity, const char *bytes, size_t size);

#endif
