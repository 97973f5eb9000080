/* Passes a child's questions to a second child, which has OpenCASCADE, and the answers back. */
#ifndef INKPOT_IMPORT_PROCESS_RELAY_H
#define INKPOT_IMPORT_PROCESS_RELAY_H

#include "renderer/import/process/channel.h"
#include "renderer/import/process/spawner.h"

/* All zero at first. The second child starts with the first question. */
struct relay {
    struct child child;
    bool is_running;
    int crashes;
};

/* For a channel's `relay`, whose context is a struct relay. It reads neither message. */
bool relay_question(struct channel *asker);
void relay_finish(struct relay *relay);

#endif
