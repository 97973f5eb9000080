#include "server/support/config.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/support/machine.h"

enum kind { TEXT, COUNT, BYTES, SECONDS };

struct flag {
    const char *name, *placeholder;
    unsigned commands;
    enum kind kind;
    size_t offset;
    double min, max;
    const char *fallback; /* NULL if there is none, or if choose_defaults works it out */
    const char *help;
};

enum { SERVE = COMMAND_SERVE, DRAWING = COMMAND_SERVE | COMMAND_RENDER, UNSET = -1 };
#define AT(field) offsetof(struct config, field)

static const struct flag flags[] = {
    {"output", "FILE", COMMAND_RENDER, TEXT, AT(output), 0, 0, NULL,
     "or -o: a file, a folder, or - for standard output"},
    {"host", "ADDRESS", SERVE | COMMAND_HEALTH, TEXT, AT(host), 0, 0, "127.0.0.1",
     "the address to listen on"},
    {"port", "N", SERVE | COMMAND_HEALTH, COUNT, AT(port), 0, 65535, "8080",
     "the port; 0 takes a free one"},
    {"workers", "N", DRAWING, COUNT, AT(workers), 1, 1024, NULL,
     "jobs drawn at once (default: the usable CPUs)"},
    {"queue", "N", SERVE, COUNT, AT(queue), 0, 1e6, NULL,
     "jobs that may wait (default: 16 a worker, at least 64)"},
    {"timeout", "SECONDS", SERVE, SECONDS, AT(timeout), 0.001, 1e6, "30",
     "time for a job, waiting included"},
    {"timeout", "SECONDS", COMMAND_RENDER, SECONDS, AT(timeout), 0.001, 1e6, NULL,
     "time for each input (default: no limit)"},
    {"store-timeout", "SECONDS", SERVE, SECONDS, AT(store_timeout), 0.001, 1e6, NULL,
     "time to store a model (default: 600, or --timeout if that is longer)"},
    {"library", "DIR", DRAWING, TEXT, AT(library), 0, 0, NULL,
     "a folder of models that jobs may name by path"},
    {"data-dir", "DIR", DRAWING, TEXT, AT(data_dir), 0, 0, NULL,
     "stored models (default: ~/.local/state/inkpot)"},
    {"token", "T", SERVE, TEXT, AT(token), 0, 0, NULL, "the bearer token that requests must carry"},
    {"signing-key", "K", SERVE | COMMAND_SIGN, TEXT, AT(signing_key), 0, 0, NULL,
     "the key of signed addresses"},
    {"expires", "SECONDS", COMMAND_SIGN, COUNT, AT(expires), -1e10, 1e10, "3600",
     "how long the address works"},
    {"cors", "ORIGIN", SERVE, TEXT, AT(cors), 0, 0, NULL,
     "origins that browsers may call from: a,b or *"},
    {"max-age", "SECONDS", SERVE, COUNT, AT(max_age), 0, 1e9, "86400",
     "how long caches may keep a picture"},
    {"device", "N", DRAWING, COUNT, AT(device), 0, 1024, NULL,
     "the EGL device (default: the first hardware one)"},
    {"max-body", "BYTES", DRAWING, BYTES, AT(max_body), 1, 1e12, "256MiB",
     "a request, or a job's files, unpacked"},
    {"max-triangles", "N", DRAWING, COUNT, AT(max_triangles), 1, 1e9, "10M",
     "triangles after instancing and tessellation"},
    {"max-pixels", "N", DRAWING, COUNT, AT(max_pixels), 1, 1e10, "67108864",
     "pixels in all frames"},
    {"max-memory", "BYTES", DRAWING, BYTES, AT(max_memory), 1, 1e18, NULL,
     "all memory, import processes included (default: 7/8 of the container's or machine's)"},
    {"max-store", "BYTES", SERVE, BYTES, AT(max_store), 0, 1e18, "10GiB", "all stored models"},
    {"max-buffered", "BYTES", SERVE, BYTES, AT(max_buffered), 1, 1e18, NULL,
     "bodies and replies in memory (default: 2 x --max-body, at least 64MiB)"},
    {"max-connections", "N", SERVE, COUNT, AT(max_connections), 8, 1e6, "1024", "open connections"},
    {"cache-size", "BYTES", DRAWING, BYTES, AT(cache_size), 0, 1e18, "256MiB",
     "memory for prepared models"},
    {"disk-cache-size", "BYTES", DRAWING, BYTES, AT(disk_cache_size), 0, 1e18, "2GiB",
     "prepared models kept under --data-dir"},
    {"idle-timeout", "SECONDS", SERVE, SECONDS, AT(idle_timeout), 1, 1e6, "30",
     "how long a silent client is kept"},
    {"drain-delay", "SECONDS", SERVE, SECONDS, AT(drain_delay), 0, 1e6, "0",
     "how long new jobs are still taken after SIGTERM"},
};
static const struct flag *const flags_end = flags + sizeof flags / sizeof *flags;

/* What a suffix multiplies by; NAN if it is not one. */
static double unit_scale(const char *unit, enum kind kind) {
    static const char prefixes[] = "KMGT";
    unit += strspn(unit, " ");
    if (!*unit || (kind == BYTES && !strcasecmp(unit, "B")))
        return 1;
    if (kind == SECONDS)
        return !strcmp(unit, "s") ? 1 : !strcmp(unit, "ms") ? 1e-3 : !strcmp(unit, "m") ? 60 : NAN;
    const char *prefix = strchr(prefixes, toupper((unsigned char)*unit));
    if (!prefix)
        return NAN;
    double power = (double)(prefix - prefixes + 1);
    const char *rest = unit + 1;
    if (kind == COUNT)
        return *rest ? NAN : pow(1000, power);
    if (!*rest || !strcasecmp(rest, "i") || !strcasecmp(rest, "iB"))
        return pow(1024, power);
    return strcasecmp(rest, "B") ? NAN : pow(1000, power);
}

/* `origin` is the flag or variable as the user wrote it. */
static bool set_flag(struct config *config, const struct flag *flag, const char *origin,
                     const char *value, struct error *error) {
    static const char *const expected[] = {[COUNT] = "a whole number",
                                           [BYTES] = "a size in bytes (or such as 64MiB)",
                                           [SECONDS] = "a number of seconds"};
    void *field = (char *)config + flag->offset;
    if (!value || !*value)
        return error_set(error, ERROR_INVALID_VALUE, "%s needs a value: --%s %s", origin,
                         flag->name, flag->placeholder);
    if (flag->kind == TEXT) {
        *(const char **)field = value;
        return true;
    }
    char *unit;
    double number = strtod(value, &unit);
    bool in_seconds = !strcmp(flag->placeholder, "SECONDS");
    number *= unit_scale(unit, in_seconds ? SECONDS : flag->kind);
    if (unit == value || !(number >= flag->min && number <= flag->max) ||
        (flag->kind == COUNT && fabs(number - round(number)) > 1e-6))
        return error_set(error, ERROR_INVALID_VALUE, "%s is \"%s\"; it takes %s from %g to %g",
                         origin, value, expected[flag->kind], flag->min, flag->max);
    if (flag->kind == SECONDS)
        *(double *)field = number;
    else
        *(int64_t *)field = llround(number);
    return true;
}

static bool read_variable(struct config *config, const struct flag *flag, struct error *error) {
    char name[64];
    snprintf(name, sizeof name, "INKPOT_%s", flag->name);
    for (char *c = name; *c; c++)
        *c = *c == '-' ? '_' : (char)toupper((unsigned char)*c);
    const char *value = getenv(name);
    /* Kubernetes sets INKPOT_PORT=tcp://... in every pod beside a Service named inkpot. */
    if (!value || !*value || (flag->offset == AT(port) && !strncmp(value, "tcp://", 6)))
        value = flag->fallback;
    return !value || set_flag(config, flag, name, value, error);
}

static const struct flag *find_flag(enum command command, const char *argument) {
    const char *name = !strcmp(argument, "-o") ? "output" : argument + 2;
    size_t length = strcspn(name, "=");
    for (const struct flag *flag = flags; flag < flags_end; flag++)
        if ((flag->commands & command) && strlen(flag->name) == length &&
            !strncmp(flag->name, name, length))
            return flag;
    return NULL;
}

static bool read_arguments(struct config *config, enum command command, int count, char **arguments,
                           bool *given, struct error *error) {
    bool only_operands = false;
    for (int i = 0; i < count; i++) {
        char *argument = arguments[i];
        if (only_operands || argument[0] != '-' || !argument[1]) {
            arguments[config->operand_count++] = argument;
        } else if (!strcmp(argument, "--")) {
            only_operands = true;
        } else if (!strcmp(argument, "--help") || !strcmp(argument, "-h")) {
            config->wants_help = true;
        } else {
            const struct flag *flag = find_flag(command, argument);
            char origin[64];
            snprintf(origin, sizeof origin, "%.*s", (int)strcspn(argument, "="), argument);
            if (!flag)
                return error_set(error, ERROR_UNKNOWN_KEY, "this command has no flag %s", origin);
            const char *equals = strchr(argument, '=');
            const char *value = equals ? equals + 1 : i + 1 < count ? arguments[++i] : NULL;
            if (!set_flag(config, flag, origin, value, error))
                return false;
            given[flag - flags] = true;
        }
    }
    return true;
}

/* As the XDG Base Directory Specification has it. */
static const char *state_folder(char folder[PATH_MAX]) {
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (state && state[0] == '/')
        snprintf(folder, PATH_MAX, "%s/inkpot", state);
    else if (home && *home)
        snprintf(folder, PATH_MAX, "%s/.local/state/inkpot", home);
    else
        return NULL;
    return folder;
}

static bool choose_defaults(struct config *config, enum command command, struct error *error) {
    config->max_memory_is_strict = command == COMMAND_SERVE || config->max_memory != UNSET;
    if (config->max_memory == UNSET)
        config->max_memory = (int64_t)(usable_memory() * 7 / 8);
    if (config->workers == UNSET)
        config->workers = usable_cpus();
    if (config->queue == UNSET)
        config->queue = config->workers > 4 ? 16 * config->workers : 64;
    if (config->max_buffered == UNSET)
        config->max_buffered = config->max_body > 32 << 20 ? 2 * config->max_body : 64 << 20;
    if (config->store_timeout == UNSET)
        config->store_timeout = fmax(600, config->timeout);
    if (!config->data_dir)
        config->data_dir = state_folder(config->default_data_dir);
    if (config->max_buffered < config->max_body)
        return error_set(error, ERROR_INVALID_VALUE,
                         "--max-buffered is less than --max-body, so the largest body would never "
                         "fit; raise the one or lower the other");
    return true;
}

bool config_read(struct config *config, enum command command, int count, char **arguments,
                 struct error *error) {
    *config = (struct config){.workers = UNSET,
                              .queue = UNSET,
                              .device = UNSET,
                              .max_buffered = UNSET,
                              .max_memory = UNSET,
                              .timeout = INFINITY,
                              .store_timeout = UNSET,
                              .operands = arguments};
    bool given[sizeof flags / sizeof *flags] = {false};
    if (!read_arguments(config, command, count, arguments, given, error))
        return false;
    if (config->wants_help)
        return true;
    for (const struct flag *flag = flags; flag < flags_end; flag++)
        if ((flag->commands & command) && !given[flag - flags] &&
            !read_variable(config, flag, error))
            return false;
    return choose_defaults(config, command, error);
}

void config_print_flags(enum command command, FILE *stream) {
    for (const struct flag *flag = flags; flag < flags_end; flag++) {
        if (!(flag->commands & command))
            continue;
        fprintf(stream, "  --%s %-*s %s", flag->name, 21 - (int)strlen(flag->name),
                flag->placeholder, flag->help);
        if (flag->fallback)
            fprintf(stream, " (default: %s)", flag->fallback);
        fputc('\n', stream);
    }
}

struct limits config_limits(const struct config *config) {
    return (struct limits){.max_triangles = (uint64_t)config->max_triangles,
                           .max_pixels = (uint64_t)config->max_pixels,
                           .max_bytes = (uint64_t)config->max_body,
                           .deadline = clock_seconds() + config->timeout};
}
