#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "api/describe/replies.h"
#include "server/commands/commands.h"
#include "server/http/dispatch.h"
#include "server/http/loop.h"
#include "server/models/store.h"
#include "server/support/log.h"

enum { LIGHT_WORKERS = 2, LIGHT_BACKLOG = 1024 };

/* Before any thread starts, so that all of them inherit the mask. */
static int take_signals(void) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a write past `ulimit -f` is then an error like a full disk */
    sigset_t stopping;
    sigemptyset(&stopping);
    sigaddset(&stopping, SIGTERM);
    sigaddset(&stopping, SIGINT);
    sigprocmask(SIG_BLOCK, &stopping, NULL);
    return signalfd(-1, &stopping, SFD_CLOEXEC | SFD_NONBLOCK);
}

/* Connections must leave descriptors for the workers' files and child processes. */
static int64_t connection_limit(const struct config *config) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0)
        return config->max_connections;
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
    rlim_t reserve = 64 + 8 * (rlim_t)config->workers;
    if (files.rlim_max >= reserve + (rlim_t)config->max_connections)
        return config->max_connections;
    return (int64_t)(files.rlim_max > 2 * reserve ? files.rlim_max - reserve : files.rlim_max / 2);
}

static void announce(const struct service *service, const struct listener *listener) {
    const struct config *config = service->config;
    const struct engine *engine = service->backend.engine;
    log_message("info",
                "inkpot " INKPOT_VERSION " draws with %s (%s); workers %" PRId64 ", queue %" PRId64
                ", connections %" PRId64 ", memory %" PRId64 " MiB",
                engine_device_name(engine), engine_is_hardware(engine) ? "hardware" : "software",
                config->workers, config->queue, config->max_connections, config->max_memory >> 20);
    if (!listener->is_loopback && !config->token && !config->signing_key)
        log_message("warning",
                    "%s reaches beyond this machine, and there is no --token or --signing-key: "
                    "whoever can connect can render, store and delete",
                    listener->url);
}

static bool start_pools(struct service *service, struct error *error) {
    const struct worker_pool_options workers = {.name = "worker",
                                                .threads = (size_t)service->config->workers,
                                                .backlog = (size_t)service->config->queue,
                                                .engine = service->backend.engine,
                                                .warm = true,
                                                .run = work_item_run};
    const struct worker_pool_options light_workers = {.name = "light-worker",
                                                      .threads = LIGHT_WORKERS,
                                                      .backlog = LIGHT_BACKLOG,
                                                      .run = work_item_run};
    return (service->workers = worker_pool_create(&workers, error)) &&
           (service->light_workers = worker_pool_create(&light_workers, error));
}

static void stop_pool(struct service *service, struct worker_pool *pool) {
    if (!pool)
        return;
    worker_pool_stop(pool);
    dispatch_collect(service, pool);
    worker_pool_destroy(pool);
}

static bool run_service(struct service *service, int signals, struct error *error) {
    const struct config *config = service->config;
    struct listener listener;
    if (!address_listen(config->host, (int)config->port, &listener, error))
        return false;
    announce(service, &listener);
    store_tidy(config->data_dir);
    clients_init(&service->clients, config);
    TAILQ_INIT(&service->waiting);
    if (getrandom(&service->next_request_id, sizeof service->next_request_id, GRND_NONBLOCK) < 0)
        service->next_request_id = (uint64_t)getpid() << 32;
    service->styles = styles_text();
    service->openapi = openapi_text();
    bool served = (service->styles && service->openapi) || error_no_memory(error);
    served = served && start_pools(service, error) && loop_run(service, &listener, signals, error);
    stop_pool(service, service->light_workers);
    stop_pool(service, service->workers);
    free(service->styles);
    free(service->openapi);
    return served;
}

bool command_serve(const struct config *given, struct error *error) {
    struct config config = *given;
    config.max_connections = connection_limit(given);
    int signals = take_signals();
    if (signals < 0)
        return error_set(error, ERROR_INTERNAL, "cannot watch for signals: %s", strerror(errno));
    struct service service = {.config = &config};
    bool served = backend_init(&service.backend, &config, error) && log_start(error);
    if (served) {
        served = run_service(&service, signals, error);
        log_stop();
    }
    backend_finish(&service.backend);
    close(signals);
    return served;
}
