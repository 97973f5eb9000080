/* Tells a job from a model file. */
#include <string.h>

#include "api/options/options.h"
#include "api/parse/document.h"
#include "api/request.h"
#include "renderer/base/text/text.h"

enum { SAMPLE_BYTES = 1 << 16, STL_HEADER = 80, STL_TRIANGLE = 50 };

/* Its header is free text, which may well start with a brace. */
static bool is_binary_stl(const struct file *file) {
    if (file->size < STL_HEADER + 4)
        return false;
    const uint8_t *bytes = file->data + STL_HEADER;
    uint64_t count = bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint64_t)bytes[3] << 24;
    return file->size == STL_HEADER + 4 + count * STL_TRIANGLE;
}

static bool is_gltf_key(const char *key) {
    static const char *const keys[] = {"asset",       "accessors",      "buffers",
                                       "bufferViews", "extensionsUsed", "extensionsRequired"};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        if (strcmp(key, keys[i]) == 0)
            return true;
    return false;
}

/* Decides by the first top-level key that belongs to glTF or to a job. */
static bool is_gltf(const char *at, const char *end, bool undecided) {
    for (ptrdiff_t depth = 0; at < end; at++) {
        depth += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
        if (*at != '"')
            continue;
        const char *name = at + 1;
        if ((at = json_closing_quote(at, end)) == end)
            break;
        const char *next = json_skip_space(at + 1, end);
        char key[24] = "";
        if (depth != 1 || next == end || *next != ':' || (size_t)(at - name) >= sizeof key)
            continue;
        memcpy(key, name, (size_t)(at - name));
        if (is_gltf_key(key) || option_find(&job_option, key))
            return is_gltf_key(key);
    }
    return undecided;
}

/*
 * A job that a shell or an editor has mangled should be reported as bad JSON, not as a bad model.
 */
static bool starts_like_json(const char *at, const char *end) {
    if (at == end)
        return false;
    if (*at == '\'' || *at == '"' || *at == '/' || *at == '`')
        return memchr(at, '{', (size_t)(end - at)) != NULL;
    return *at == '{' || *at == '[';
}

bool is_job_text(const struct file *body) {
    struct text text;
    size_t sample = body->size < SAMPLE_BYTES ? body->size : SAMPLE_BYTES;
    if (body->size == 0 || is_binary_stl(body) || !text_init(&text, body->data, sample))
        return false;
    /* Text that had to be converted is judged by the sample alone. */
    const char *sample_end = text.data + text.size;
    const char *end = text.owned ? sample_end : (const char *)body->data + body->size;
    const char *at = json_skip_space(text.data, end);
    bool is_job = starts_like_json(at, at < sample_end ? sample_end : end) &&
                  !memchr(text.data, '\0', text.size < STL_HEADER + 4 ? 0 : STL_HEADER + 4) &&
                  !is_gltf(at, end, text.owned && sample < body->size);
    text_finish(&text);
    return is_job;
}
