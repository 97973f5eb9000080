#include "renderer/import/bundle.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "renderer/base/text.h"
#include "renderer/import/paths.h"

void bundle_init(struct bundle *bundle, const struct limits *limits, struct error *error) {
    *bundle = (struct bundle){.limits = limits, .error = error, .model_name = ""};
}

void bundle_release(struct bundle *bundle) {
    for (size_t i = 0; i < bundle->archives.count; i++)
        zip_discard(bundle->archives.items[i]);
    for (size_t i = 0; i < bundle->kept.count; i++)
        free(bundle->kept.items[i]);
    free(bundle->archives.items);
    free(bundle->kept.items);
    free(bundle->members.items);
}

bool bundle_add(struct bundle *bundle, struct member member) {
    char key[PATH_KEY_SIZE];
    path_key(key, "", member.file.name);
    member.key = bundle_copy_text(bundle, key, strlen(key));
    return member.key && APPEND(bundle->members, member, bundle->error);
}

static void *keep(struct bundle *bundle, void *memory) {
    if (memory && APPEND(bundle->kept, memory, bundle->error))
        return memory;
    free(memory);
    error_no_memory(bundle->error);
    return NULL;
}

void *bundle_allocate(struct bundle *bundle, size_t size) {
    return keep(bundle, calloc(size ? size : 1, 1));
}

char *bundle_copy_text(struct bundle *bundle, const char *text, size_t size) {
    return keep(bundle, strndup(text, size));
}

void *bundle_allocate_unpacked(struct bundle *bundle, uint64_t size) {
    if (size > bundle->limits->max_bytes - bundle->bytes_unpacked) {
        error_set(bundle->error, ERROR_TOO_LARGE,
                  "The file decompresses to more than the limit of %" PRIu64
                  " bytes; simplify the model or raise --max-body.",
                  bundle->limits->max_bytes);
        return NULL;
    }
    bundle->bytes_unpacked += size;
    return bundle_allocate(bundle, size);
}

bool bundle_as_text(struct bundle *bundle, const struct file *file, struct file *text) {
    struct text decoded;
    if (!text_init(&decoded, file->data, file->size))
        return error_no_memory(bundle->error);
    *text = (struct file){file->name, (const uint8_t *)decoded.data, decoded.size};
    return !decoded.owned || keep(bundle, decoded.owned);
}

struct member *bundle_find(const struct bundle *bundle, const char *reference) {
    char key[PATH_KEY_SIZE];
    path_key(key, bundle->model_name, reference);
    struct member *best = NULL;
    int best_score = 1;
    for (size_t i = 0; i < bundle->members.count; i++) {
        struct member *member = &bundle->members.items[i];
        int score = 2 * path_likeness(key, member->key);
        if (score && strcmp(path_leaf(reference), path_leaf(member->file.name)) == 0)
            score++;
        /* On a tie, the innermost archive wins. */
        if (score >= best_score) {
            best = member;
            best_score = score;
        }
    }
    return best;
}

struct member *bundle_find_image(const struct bundle *bundle, const char *reference) {
    static const char *const extensions[] = {"png", "jpg", "jpeg", "webp", "tga", "bmp"};
    struct member *found = bundle_find(bundle, reference);
    char key[PATH_KEY_SIZE];
    path_key(key, "", reference);
    for (size_t i = 0; !found && i < bundle->members.count; i++) {
        struct member *member = &bundle->members.items[i];
        for (size_t k = 0; k < sizeof extensions / sizeof *extensions; k++)
            if (!strcmp(path_extension(member->key), extensions[k]) &&
                path_same_stem(key, member->key))
                found = member;
    }
    return found;
}

struct member *bundle_find_only(const struct bundle *bundle, const char *extension) {
    struct member *found = NULL;
    for (size_t i = 0; i < bundle->members.count; i++) {
        if (strcmp(path_extension(bundle->members.items[i].key), extension) != 0)
            continue;
        if (found)
            return NULL;
        found = &bundle->members.items[i];
    }
    return found;
}
