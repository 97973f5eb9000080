#include "renderer/import/process/relay.h"

#include <string.h>

#include "renderer/import/process/request.h"

/* After so many, questions get an empty answer. */
enum { MAX_CRASHES = 8 };

enum { BLOCK = 1 << 16 };

void relay_finish(struct relay *relay) {
    if (relay->is_running)
        child_finish(&relay->child);
    relay->is_running = false;
}

/*
 * The daemon holds only a block at a time. Whichever end fails, it goes on with the other, so that
 * the asker gets or gives a whole message: one that is cut short ends in bytes that fail its check.
 */
static void pass_on(struct channel *from, struct channel *to, struct channel *asker) {
    char block[BLOCK];
    uint64_t size;
    if (from->broken || !channel_receive(from, &size, sizeof size))
        size = 0;
    if (!to->broken)
        channel_send(to, &size, sizeof size);
    for (size_t part; size && !asker->error->code; size -= part) {
        part = size < BLOCK ? size : BLOCK;
        if (from->broken || !channel_receive(from, block, part))
            memset(block, 0xff, part);
        if (!to->broken)
            channel_send(to, block, part);
    }
}

bool relay_question(struct channel *asker) {
    struct relay *relay = asker->relay_context;
    struct error cause = {0};
    struct channel other = {.limits = asker->limits, .error = &cause};
    bool is_new = !relay->is_running && relay->crashes < MAX_CRASHES;
    if (is_new && !(relay->is_running = child_init(&relay->child, false, asker->error)))
        return false;
    other.socket = relay->child.socket;
    other.broken = !relay->is_running;
    if (is_new)
        request_send(&other, &(struct request){.kind = REQUEST_ANSWERS, .with_cad = true});
    pass_on(asker, &other, asker);
    if (!asker->error->code)
        pass_on(&other, asker, asker);
    if (cause.code && !other.broken)
        *asker->error = cause;
    if (other.broken && relay->is_running) {
        /* A child that was killed from outside says nothing of the body, so the import fails. */
        child_is_orphan(&relay->child);
        relay->crashes++;
        relay_finish(relay);
    }
    return !asker->error->code;
}
