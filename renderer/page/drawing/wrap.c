#include "renderer/page/drawing/wrap.h"

#include <string.h>

#include "renderer/page/drawing/font.h"

static float width_up_to(struct task *task, char *line, char *end, float size) {
    char held = *end;
    *end = '\0';
    float width = text_width(task, line, size);
    *end = held;
    return width;
}

static size_t character_size(const char *at) {
    size_t size = 1;
    while ((at[size] & 0xc0) == 0x80)
        size++;
    return size;
}

/* Up to the next place where a line may end. */
static size_t word_size(const char *at) {
    size_t size = strspn(at, " ");
    size += strcspn(at + size, " \n_-/");
    return size + strspn(at + size, "_-/");
}

/* Up to the next capital that follows a small letter. */
static size_t camel_word_size(const char *at) {
    size_t size = 1;
    while (at[size] && at[size] != '\n' &&
           !(at[size - 1] >= 'a' && at[size - 1] <= 'z' && at[size] >= 'A' && at[size] <= 'Z'))
        size++;
    return size;
}

/* How many bytes fit, in such steps. */
static size_t fitting(struct task *task, char *line, size_t (*step)(const char *), float size,
                      float width) {
    size_t length = 0;
    while (line[length] && line[length] != '\n' &&
           width_up_to(task, line, line + length + step(line + length), size) <= width)
        length += step(line + length);
    return length;
}

struct wrapped_text text_wrap(struct task *task, const char *string, float size, float width) {
    size_t bytes = strlen(string) + 1;
    struct wrapped_text text = {task_alloc(task, bytes, sizeof *text.lines + 2), .size = size};
    char *copy = task_copy(task, string, bytes, 1), *rest = copy,
         *room = (char *)(text.lines + bytes);
    do {
        size_t length = strcspn(rest, "\n");
        float line_width = width_up_to(task, rest, rest + length, size);
        if (line_width > width) {
            length = fitting(task, rest, word_size, size, width);
            length = length ? length : fitting(task, rest, camel_word_size, size, width);
            length = length ? length : fitting(task, rest, character_size, size, width);
            length = length ? length : character_size(rest);
            line_width = width_up_to(task, rest, rest + length, size);
        }
        text.lines[text.count++] = memcpy(room, rest, length);
        text.width = greater(text.width, line_width);
        room[length] = '\0';
        room += length + 1;
        rest += length + (rest[length] == '\n' ? 1 : strspn(rest + length, " "));
    } while (*rest);
    pool_free(copy);
    return text;
}
