#include "server/work/backend.h"

#include <jansson.h>
#include <malloc.h>

#include "renderer/import/saved.h"
#include "server/machine.h"

/*
 * Left alone, glibc maps and unmaps each job's picture buffers, and the page faults cost as much as
 * the encoding. So buffers up to this size come from the heap, which keeps some room for them.
 * The arrays of a large mesh do not, since they would leave holes that stay resident.
 */
enum { LARGEST_HEAP_BLOCK = 5 << 20, SPARE_HEAP = 24 << 20 };

static bool open_disk_cache(struct backend *backend, struct error *error) {
    const struct config *config = backend->config;
    if (!config->data_dir || !config->disk_cache_size)
        return true;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/cache", config->data_dir);
    backend->derived =
        blob_store_create(folder, (uint64_t)config->disk_cache_size, import_build_digest);
    return backend->derived || error_no_memory(error);
}

bool backend_init(struct backend *backend, const struct config *config, struct error *error) {
    *backend = (struct backend){.config = config};
    mallopt(M_MMAP_THRESHOLD, LARGEST_HEAP_BLOCK);
    /* Each worker has a heap of its own, whose spare room nothing can take back. */
    int64_t share = config->max_memory / (32 * config->workers);
    int spare = share < SPARE_HEAP ? (int)share : SPARE_HEAP;
    mallopt(M_TRIM_THRESHOLD, spare);
    mallopt(M_TOP_PAD, spare / 2);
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
