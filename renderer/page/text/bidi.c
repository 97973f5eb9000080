#include "renderer/page/text/bidi.h"

#include <fribidi.h>
#include <pthread.h>
#include <string.h>

#include "renderer/page/text/library.h"

enum { FIRST_RIGHT_TO_LEFT = 0x590 };

/* Written once, under pthread_once. */
static struct { LIBRARY_MEMBER(fribidi_log2vis) } lib;

static void load_fribidi(void) {
    library_load("libfribidi.so.0",
                 &(struct library_function){"fribidi_log2vis", &lib.fribidi_log2vis}, 1);
}

static uint32_t decode(const uint8_t *bytes, uint32_t *at) {
    uint32_t code = bytes[(*at)++];
    if (code < 0x80)
        return code;
    int more = code >= 0xf0 ? 3 : code >= 0xe0 ? 2 : code >= 0xc0 ? 1 : -1;
    for (code &= 0x7f >> (more + 1); more > 0 && (bytes[*at] & 0xc0) == 0x80; more--)
        code = code << 6 | (bytes[(*at)++] & 0x3f);
    return more ? 0xfffd : code;
}

static void reorder(struct task *task, struct characters *text) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_fribidi);
    if (!lib.fribidi_log2vis) {
        error_set(task->error, ERROR_INTERNAL,
                  "This text needs libfribidi.so.0; install libfribidi0.");
        task_fail(task);
    }
    FriBidiChar *codes = task_alloc(task, text->count, sizeof *codes);
    FriBidiStrIndex *places = task_alloc(task, text->count, sizeof *places);
    FriBidiLevel *levels = task_alloc(task, text->count, sizeof *levels);
    FriBidiParType direction = FRIBIDI_PAR_ON;
    for (uint32_t i = 0; i < text->count; i++)
        codes[i] = text->items[i].code;
    if (!lib.fribidi_log2vis(codes, (FriBidiStrIndex)text->count, &direction, NULL, places, NULL,
                             levels)) {
        error_no_memory(task->error);
        task_fail(task);
    }
    for (uint32_t i = 0; i < text->count; i++) {
        text->items[i].place = places[i];
        text->items[i].level = levels[i];
    }
    text->is_right_to_left = FRIBIDI_IS_RTL(direction);
    pool_free(codes);
    pool_free(places);
    pool_free(levels);
}

struct characters characters_in_order(struct task *task, const char *string) {
    struct characters text = {.items = task_zeroed(task, strlen(string) + 1, sizeof *text.items)};
    bool may_turn = false;
    for (uint32_t at = 0; string[at]; text.items[++text.count].at = at) {
        struct character *character = &text.items[text.count];
        character->code = decode((const uint8_t *)string, &at);
        character->place = text.count;
        may_turn |= character->code >= FIRST_RIGHT_TO_LEFT;
    }
    if (may_turn)
        reorder(task, &text);
    return text;
}
