#include <stdlib.h>
#include <string.h>

#include "renderer/import/import.h"
#include "server/commands/commands.h"

enum { EXIT_USAGE = 2 };

static const struct subcommand {
    const char *name, *synopsis, *summary;
    enum command command;
    int min_operands, max_operands;
    bool imports;
    bool (*run)(const struct config *config, struct error *error);
} subcommands[] = {
    {"serve", "[FLAGS]", "Runs the HTTP service.", COMMAND_SERVE, 0, 0, true, command_serve},
    {"render", "JOB_OR_MODEL... [-o FILE_OR_FOLDER] [key=value ...] [FLAGS]",
     "Draws with no server: inkpot render part.stl -o part.png style=technical", COMMAND_RENDER, 1,
     INT_MAX, true, command_render},
    {"sign", "'QUERY' [FLAGS]", "Prints a signed /v1/render address.", COMMAND_SIGN, 1, 1, false,
     command_sign},
    {"health", "[FLAGS]", "Succeeds if the daemon at --host and --port is ready.", COMMAND_HEALTH,
     0, 0, false, command_health},
    {0},
};

/* Describes one subcommand, or all if `only` is NULL. */
static int print_help(const struct subcommand *only) {
    if (!only)
        puts("Inkpot turns 3D models into illustrations.\n");
    for (const struct subcommand *each = subcommands; each->name; each++)
        if (!only || each == only) {
            printf("inkpot %s %s\n  %s\n\n", each->name, each->synopsis, each->summary);
            config_print_flags(each->command, stdout);
            putchar('\n');
        }
    if (!only)
        puts("inkpot --help | --version\n");
    puts("Every flag is also a variable (--max-body is INKPOT_MAX_BODY); the flag wins.");
    return EXIT_SUCCESS;
}

static int usage_error(const struct subcommand *subcommand, const char *message) {
    fprintf(stderr, "inkpot: %s\n", message);
    for (const struct subcommand *each = subcommands; each->name; each++)
        if (!subcommand || each == subcommand)
            fprintf(stderr, "usage: inkpot %s %s\n", each->name, each->synopsis);
    fputs("`inkpot --help` lists the flags.\n", stderr);
    return EXIT_USAGE;
}

static bool check_operands(const struct subcommand *subcommand, const struct config *config,
                           struct error *error) {
    if (config->operand_count < subcommand->min_operands)
        return error_set(error, ERROR_INVALID_VALUE, "%s needs an argument", subcommand->name);
    if (config->operand_count > subcommand->max_operands)
        return error_set(error, ERROR_INVALID_VALUE, "unexpected argument \"%s\"",
                         config->operands[subcommand->max_operands]);
    return true;
}

static int run(const struct subcommand *subcommand, int count, char **arguments) {
    struct config config;
    struct error error = {0};
    if (!config_read(&config, subcommand->command, count, arguments, &error))
        return usage_error(subcommand, error.detail);
    if (config.wants_help)
        return print_help(subcommand);
    if (!check_operands(subcommand, &config, &error))
        return usage_error(subcommand, error.detail);

    bool done = !subcommand->imports || import_start(&error);
    if (done) {
        done = subcommand->run(&config, &error);
        if (subcommand->imports)
            import_stop();
    }
    if (!done && error.code)
        fprintf(stderr, "inkpot: %s\n", error.detail);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv) {
    if (argc < 2)
        return usage_error(NULL, "a command is needed");
    if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help"))
        return print_help(NULL);
    if (!strcmp(argv[1], "--version") || !strcmp(argv[1], "version")) {
        puts("inkpot " INKPOT_VERSION);
        return EXIT_SUCCESS;
    }
    for (const struct subcommand *each = subcommands; each->name; each++)
        if (!strcmp(argv[1], each->name))
            return run(each, argc - 2, argv + 2);
    char message[128];
    snprintf(message, sizeof message, "there is no command \"%.80s\"", argv[1]);
    return usage_error(NULL, message);
}
