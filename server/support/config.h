/* The command line and the INKPOT_ variables. */
#ifndef INKPOT_SERVER_SUPPORT_CONFIG_H
#define INKPOT_SERVER_SUPPORT_CONFIG_H

#include <limits.h>
#include <stdio.h>

#include "renderer/base/limits.h"

/* Bits, so that a flag can belong to several. */
enum command { COMMAND_SERVE = 1, COMMAND_RENDER = 2, COMMAND_SIGN = 4, COMMAND_HEALTH = 8 };

/* One field a flag; config.c says what each means. Text that was not given is NULL. */
struct config {
    const char *host, *library, *data_dir, *token, *signing_key, *cors, *output;
    int64_t port, workers, queue, device, max_connections, max_age, expires;
    int64_t max_body, max_triangles, max_pixels, max_buffered, max_store, cache_size,
        disk_cache_size, max_memory;
    bool max_memory_is_strict; /* the command line's default only makes jobs take turns */
    double timeout, store_timeout, idle_timeout, drain_delay;

    char **operands; /* the arguments that are not flags */
    int operand_count;
    bool wants_help;
    char default_data_dir[PATH_MAX];
};

/* Borrows `arguments`, which follow the command's name, and moves the operands to their front. */
bool config_read(struct config *config, enum command command, int count, char **arguments,
                 struct error *error);
void config_print_flags(enum command command, FILE *stream);

/* The limits of a job that starts now. */
struct limits config_limits(const struct config *config);

#endif
