#include "renderer/encode/encode.h"

#include "renderer/page/font.h"

struct bytes encode_document(struct task *task, struct document *document, const struct job *job) {
    for (int i = 0; i < document->page_count; i++)
        for (size_t j = 0; j < document->pages[i].texts.count; j++)
            text_warn_of_missing_glyphs(task, document->pages[i].texts.items[j].string,
                                        document->warnings);
#define X(value, name, extension, content_type, traits, encode) encode,
    static encoder *const encoders[] = {FORMAT_LIST(X)};
#undef X
    return encoders[job->output.format](task, document, job);
}
