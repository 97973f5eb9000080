#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/describe/key_help.h"
#include "api/options/names.h"
#include "renderer/import/import.h"
#include "server/commands/commands.h"
#include "server/commands/messages.h"
#include "server/support/hex.h"

enum { EXIT_USAGE = 2 };

static int usage_error(const struct subcommand *subcommand, const char *message) {
    fprintf(stderr, "inkpot: %s\n", message);
    for (const struct subcommand *each = subcommands; each->name; each++)
        if (subcommand ? each == subcommand : each->summary != NULL)
            fprintf(stderr, "usage: inkpot %s %s\n", each->name, each->synopsis);
    fprintf(stderr, "`inkpot %s%s--help` lists the flags.\n", subcommand ? subcommand->name : "",
            subcommand ? " " : "");
    return EXIT_USAGE;
}

static bool check_operands(const struct subcommand *subcommand, const struct arguments *arguments,
                           struct error *error) {
    const struct config *config = &arguments->config;
    if (config->operand_count < subcommand->min_operands && !arguments->keys.count)
        return error_set(error, ERROR_INVALID_VALUE, "%s needs an argument", subcommand->name);
    if (config->operand_count > subcommand->max_operands)
        return error_set(error, ERROR_INVALID_VALUE, "unexpected argument \"%s\"",
                         config->operands[subcommand->max_operands]);
    return true;
}

static int perform(const struct subcommand *subcommand, const struct arguments *arguments) {
    struct error error = {0};
    bool done = !subcommand->imports || import_start(&error);
    if (done) {
        done = subcommand->run(arguments, &error);
        if (subcommand->imports)
            import_stop();
    }
    if (!done && error.code) {
        print_plainly(stderr, "inkpot: %s", error.detail);
        fputc('\n', stderr);
    }
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run(const struct subcommand *subcommand, int count, char **words) {
    struct arguments arguments;
    struct error error = {0};
    int status = EXIT_SUCCESS;
    bool understood = arguments_read(&arguments, subcommand->syntax, count, words, &error);
    if (understood && arguments.config.wants_help)
        print_help(subcommand);
    else if (understood && check_operands(subcommand, &arguments, &error))
        status = perform(subcommand, &arguments);
    else
        status = usage_error(subcommand, error.detail);
    arguments_finish(&arguments);
    return status;
}

/* Whether it is meant for `render`, and is not a command that was mistyped. */
static bool is_input(const char *word) {
    const struct option *builtin = key_find("model.builtin");
    for (size_t i = 0; option_name(builtin, i); i++)
        if (names_match(word, option_name(builtin, i)))
            return true;
    return !subcommand_find(word) &&
           (strpbrk(word, "./={") || !strcmp(word, "-") || access(word, F_OK) == 0 ||
            hex_read(word, &(struct digest){0}));
}

/* `words` ends with NULL, and so may the result be. */
static const char *first_operand(char **words) {
    while (*words && words[0][0] == '-' && words[0][1])
        words += flag_takes(words[0], words[1]) ? 2 : 1;
    return *words;
}

static int refuse_command(const char *word) {
    struct nearest_name nearest = {.wanted = word};
    for (const struct subcommand *each = subcommands; each->name; each++)
        if (each->summary)
            nearest_name_offer(&nearest, each->name);
    char message[200];
    int length = snprintf(message, sizeof message, "there is no command \"%.80s\"", word);
    if (word[0] == '-')
        snprintf(message + length, sizeof message - (size_t)length,
                 "; flags follow a command, as in `inkpot serve --port 8080`");
    else if (nearest_name_is_close(&nearest))
        snprintf(message + length, sizeof message - (size_t)length, "; did you mean %s?",
                 nearest.name);
    return usage_error(NULL, message);
}

int main(int argc, char **argv) {
    if (argc < 2)
        return usage_error(NULL, "a command or a model is needed");
    if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h")) {
        print_help(NULL);
        return EXIT_SUCCESS;
    }
    if (!strcmp(argv[1], "--version") || !strcmp(argv[1], "version")) {
        puts("inkpot " INKPOT_VERSION);
        return EXIT_SUCCESS;
    }
    const struct subcommand *subcommand = subcommand_find(argv[1]);
    if (subcommand)
        return run(subcommand, argc - 2, argv + 2);
    const char *operand = first_operand(argv + 1);
    if (operand && is_input(operand))
        return run(subcommand_find("render"), argc - 1, argv + 1);
    return refuse_command(argv[1]);
}
