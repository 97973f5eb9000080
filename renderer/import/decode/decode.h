/* Files to a model, in this process. Only a confined child, a test or a fuzzer may call these. */
#ifndef INKPOT_IMPORT_DECODE_DECODE_H
#define INKPOT_IMPORT_DECODE_DECODE_H

#include "renderer/base/files.h"
#include "renderer/base/limits.h"
#include "renderer/geometry/model.h"
#include "renderer/import/input/cad_service.h"
#include "renderer/import/input/references.h"
#include "renderer/import/input/retry.h"
#include "renderer/job/import_options.h"

struct decode_settings {
    struct import_options options;
    void (*report_progress)(int percent); /* optional */
    uint32_t spare_cores;
    struct cad_service cad;
};

/* `settings` may be NULL. */
struct model *decode_model(const struct file_set *files, const struct decode_settings *settings,
                           const struct limits *limits, struct error *error);

/* A file that is not understood refers to nothing. */
bool decode_references(const struct file *file, const struct limits *limits,
                       struct references *references, struct error *error);

#endif
