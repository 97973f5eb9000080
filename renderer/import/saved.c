#include "renderer/import/saved.h"

#include <nettle/sha2.h>
#include <stdio.h>
#include <sys/auxv.h>

#include "renderer/import/cad/library.h"
#include "renderer/import/codecs/library.h"
#include "renderer/import/input/module.h"
#include "renderer/import/process/reply.h"

static bool hash_file(struct sha256_ctx *hash, const char *path) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    uint8_t block[1 << 14];
    for (size_t size; (size = fread(block, 1, sizeof block, file));)
        sha256_update(hash, size, block);
    fclose(file);
    return true;
}

struct digest import_build_digest(void) {
    struct sha256_ctx hash;
    struct digest digest;
    sha256_init(&hash);
    /* A process that cannot read itself trusts only its own blobs, by the kernel's random bytes. */
    if (!hash_file(&hash, "/proc/self/exe"))
        sha256_update(&hash, 16, (const uint8_t *)getauxval(AT_RANDOM));
    static const char *const modules[] = {CAD_MODULE_NAME, CODECS_MODULE_NAME};
    for (size_t i = 0; i < sizeof modules / sizeof *modules; i++) {
        char path[PATH_MAX];
        module_path(modules[i], path);
        hash_file(&hash, path);
    }
    sha256_digest(&hash, sizeof digest.bytes, digest.bytes);
    return digest;
}

bool saved_model_write(struct blob *blob, const struct model *model, const struct limits *limits) {
    struct channel channel = {.blob = blob, .limits = limits, .error = &(struct error){0}};
    return reply_send_model(&channel, model);
}

struct model *saved_model_read(struct blob *blob, const struct limits *limits) {
    struct channel channel = {.blob = blob, .limits = limits, .error = &(struct error){0}};
    return reply_receive_model(&channel);
}
