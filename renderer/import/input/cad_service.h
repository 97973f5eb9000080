/* A reader's way to OpenCASCADE, which runs in another process. See cad/question.h. */
#ifndef INKPOT_IMPORT_INPUT_CAD_SERVICE_H
#define INKPOT_IMPORT_INPUT_CAD_SERVICE_H

#include "renderer/base/task.h"

struct cad_service {
    /*
     * Optional. It replaces `size` with the answer's, which is in the task's memory, and is empty
     * if the other process crashed.
     */
    void *(*ask)(struct task *task, const void *question, size_t *size);
    bool is_missing; /* an answer has said that there is no module */
};

#endif
