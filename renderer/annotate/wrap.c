#include "renderer/annotate/wrap.h"

#include <string.h>

#include "renderer/page/drawing/font.h"

static float width_up_to(struct task *task, char *line, char *end, float size) {
    char held = *end;
    *end = '\0';
    float width = text_width(task, line, size);
    *end = held;
    return width;
}

struct wrapped_text text_wrap(struct task *task, const char *string, float size, float width) {
    size_t bytes = strlen(string) + 1;
    char *line = task_copy(task, string, bytes, 1);
    struct wrapped_text text = {task_alloc(task, bytes, sizeof *text.lines), .size = size};
    for (bool more = true; more;) {
        char *end = line + strcspn(line, " \n");
        while (*end == ' ' &&
               width_up_to(task, line, end + 1 + strcspn(end + 1, " \n"), size) <= width)
            end += 1 + strcspn(end + 1, " \n");
        more = *end != '\0';
        *end = '\0';
        text.lines[text.count++] = line;
        text.width = greater(text.width, text_width(task, line, size));
        line = end + 1;
    }
    return text;
}
