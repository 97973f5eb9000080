#include "renderer/encode/encode.h"

#include <assert.h>

double playable_fps(const struct document *document, const struct job *job) {
    bool is_gif = job->output.format == FORMAT_GIF;
    double fps = frames_played_a_second(&job->frames, &job->output);
    if (document->page_count > 1 && fps < job->frames.fps)
        warnings_add(document->warnings, "%s plays at no more than %g frames a second.",
                     is_gif                              ? "A GIF"
                     : job->output.format == FORMAT_WEBP ? "A WebP"
                                                         : "An APNG",
                     fps);
    return fps;
}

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
