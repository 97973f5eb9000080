#include "server/work/backend.h"

#include <jansson.h>
#include <malloc.h>
#include <pthread.h>

#include "renderer/base/memory.h"
#include "renderer/import/saved.h"
#include "server/support/machine.h"

/* For a picture's buffers. */
enum { SPARE_HEAP = 24 << 20 };

static struct digest build_digest;

static void hash_build(void) {
    build_digest = import_build_digest();
}

struct digest backend_build_digest(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, hash_build);
    return build_digest;
}

static bool open_disk_cache(struct backend *backend, struct error *error) {
    const struct config *config = backend->config;
    if (!config->data_dir || !config->disk_cache_size)
        return true;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/cache", config->data_dir);
    backend->derived =
        blob_store_create(folder, (uint64_t)config->disk_cache_size, backend_build_digest);
    return backend->derived || error_no_memory(error);
}

bool backend_init(struct backend *backend, const struct config *config, struct error *error) {
    *backend = (struct backend){.config = config};
    /* Each worker has its own heap, and malloc_trim cannot release that heap's spare room. */
    int64_t share = config->max_memory / (32 * config->workers);
    memory_keep_spare((size_t)(share < SPARE_HEAP ? share : SPARE_HEAP));
    json_object_seed(0);
    if (config->library && !(backend->library = library_create(config->library, error)))
        return false;
    if (!open_disk_cache(backend, error))
        return false;
    if (backend->library)
        library_keep_digests_in(backend->library, backend->derived);
    const struct engine_options options = {.device = (int)config->device,
                                           .cpus = usable_cpus(),
                                           .workers = (int)config->workers,
                                           .cache_bytes = (size_t)config->cache_size,
                                           .max_memory = (size_t)config->max_memory,
                                           .max_memory_is_strict = config->max_memory_is_strict};
    backend->engine = engine_create(&options, error);
    return backend->engine != NULL;
}

void backend_finish(struct backend *backend) {
    engine_destroy(backend->engine);
    library_destroy(backend->library);
    blob_store_destroy(backend->derived);
}

void backend_trim_memory(void) {
    malloc_trim(0);
}
