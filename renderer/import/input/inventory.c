#include "renderer/import/input/inventory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "renderer/base/text/text.h"
#include "renderer/import/input/paths.h"

void inventory_init(struct inventory *inventory, const struct limits *limits, struct error *error) {
    *inventory = (struct inventory){.limits = limits, .error = error, .model_name = ""};
}

void inventory_finish(struct inventory *inventory) {
    for (size_t i = 0; i < inventory->archives.count; i++)
        zip_discard(inventory->archives.items[i]);
    for (size_t i = 0; i < inventory->kept.count; i++)
        free(inventory->kept.items[i]);
    free(inventory->archives.items);
    free(inventory->kept.items);
    free(inventory->members.items);
}

bool inventory_add(struct inventory *inventory, struct member member) {
    char key[PATH_KEY_SIZE];
    path_key(key, "", member.file.name);
    member.key = inventory_copy_text(inventory, key, strlen(key));
    return member.key && APPEND(inventory->members, member, inventory->error);
}

static void *keep(struct inventory *inventory, void *memory) {
    if (memory && APPEND(inventory->kept, memory, inventory->error))
        return memory;
    free(memory);
    error_no_memory(inventory->error);
    return NULL;
}

void *inventory_allocate(struct inventory *inventory, size_t size) {
    return keep(inventory, calloc(size ? size : 1, 1));
}

char *inventory_copy_text(struct inventory *inventory, const char *text, size_t size) {
    return keep(inventory, strndup(text, size));
}

void *inventory_allocate_unpacked(struct inventory *inventory, uint64_t size) {
    if (size > inventory->limits->max_bytes - inventory->bytes_unpacked) {
        error_set(inventory->error, ERROR_TOO_LARGE,
                  "The file decompresses to more than the limit of %" PRIu64
                  " bytes; simplify the model or raise --max-body.",
                  inventory->limits->max_bytes);
        return NULL;
    }
    inventory->bytes_unpacked += size;
    return inventory_allocate(inventory, size);
}

bool inventory_as_text(struct inventory *inventory, const struct file *file, struct file *text) {
    struct text decoded;
    if (!text_init(&decoded, file->data, file->size))
        return error_no_memory(inventory->error);
    *text = (struct file){file->name, (const uint8_t *)decoded.data, decoded.size};
    return !decoded.owned || keep(inventory, decoded.owned);
}

struct member *inventory_find(const struct inventory *inventory, const char *reference) {
    char key[PATH_KEY_SIZE];
    path_key(key, inventory->model_name, reference);
    struct member *best = NULL;
    int best_score = 1;
    for (size_t i = 0; i < inventory->members.count; i++) {
        struct member *member = &inventory->members.items[i];
        int score = 2 * path_similarity(key, member->key);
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

struct member *inventory_find_image(const struct inventory *inventory, const char *reference) {
    static const char *const extensions[] = {"png", "jpg", "jpeg", "webp", "tga",
                                             "bmp", "tif", "tiff", "dds"};
    struct member *found = inventory_find(inventory, reference);
    char key[PATH_KEY_SIZE];
    path_key(key, "", reference);
    for (size_t i = 0; !found && i < inventory->members.count; i++) {
        struct member *member = &inventory->members.items[i];
        for (size_t k = 0; k < sizeof extensions / sizeof *extensions; k++)
            if (!strcmp(path_extension(member->key), extensions[k]) &&
                path_same_stem(key, member->key))
                found = member;
    }
    return found;
}

struct member *inventory_find_only(const struct inventory *inventory, const char *extension) {
    struct member *found = NULL;
    for (size_t i = 0; i < inventory->members.count; i++) {
        if (strcmp(path_extension(inventory->members.items[i].key), extension) != 0)
            continue;
        if (found)
            return NULL;
        found = &inventory->members.items[i];
    }
    return found;
}
