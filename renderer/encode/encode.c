#include "renderer/encode/encode.h"

struct bytes encode_document(struct task *task, const struct document *document,
                             const struct job *job) {
#define X(value, name, extension, content_type, traits, encode) encode,
    static encoder *const encoders[] = {FORMAT_LIST(X)};
#undef X
    return encoders[job->output.format](task, document, job);
}
