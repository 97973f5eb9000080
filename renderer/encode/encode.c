#include "renderer/encode/encode.h"

#include <assert.h>

struct bytes encode_document(struct task *task, const struct document *document,
                             const struct job *job) {
    assert(document->page_count == 1 || output_is_animated(&job->output) ||
           format_has(job->output.format, FORMAT_HAS_PAGES) ||
           format_has(job->output.format, FORMAT_IS_DATA));
#define X(value, name, extension, content_type, traits, encode) encode,
    static encoder *const encoders[] = {FORMAT_LIST(X)};
#undef X
    return encoders[job->output.format](task, document, job);
}
