#include <string.h>

#include "api/describe/key_help.h"
#include "server/commands/commands.h"

static const char variables[] =
    "Each listed flag with a value is also a variable (--max-body is INKPOT_MAX_BODY).";

static void print_command(const struct subcommand *command) {
    printf("inkpot %s %s\n  %s\n\n", command->name, command->synopsis, command->summary);
    if (command->examples)
        printf("Examples:\n%s\n", command->examples);
    if (flags_list(command->syntax).count) {
        puts("Flags:");
        flags_print(command->syntax, stdout);
        putchar('\n');
    }
}

static void print_overview(void) {
    puts("Inkpot turns 3D models into illustrations.\n\nCommands:");
    for (const struct subcommand *each = subcommands; each->name; each++)
        if (each->summary)
            printf("  %-8s %s\n", each->name, each->summary);
    puts("\ninkpot [COMMAND] --help | --version\n");
    /* Commands that share their flags are neighbours, and the first stands for all. */
    for (const struct subcommand *each = subcommands; each->name; each++)
        if (each->syntax.flags &&
            (each == subcommands || each[-1].syntax.flags != each->syntax.flags))
            print_command(each);
}

void print_help(const struct subcommand *only) {
    if (only)
        print_command(only);
    else
        print_overview();
    if (!only || only->syntax.flags)
        puts(variables);
}

static bool explain(const char *word, struct error *error) {
    const struct subcommand *command = subcommand_find(word);
    if (!strcmp(word, "--help") || !strcmp(word, "-h"))
        command = subcommand_find("help");
    if (command && command->summary) {
        print_help(command);
        /* `manual` is also a section of a job. */
        if (!key_find(word))
            return true;
        putchar('\n');
    }
    /* As it was typed in a command: --width, or style=hatch. */
    char key[256];
    word += strspn(word, "-");
    snprintf(key, sizeof key, "%.*s", (int)strcspn(word, "="), word);
    return key_help_write(stdout, strcmp(key, "keys") ? key : "", error);
}

bool command_help(const struct arguments *arguments, struct error *error) {
    const struct config *config = &arguments->config;
    if (!config->operand_count)
        print_help(NULL);
    for (int i = 0; i < config->operand_count; i++) {
        if (i)
            putchar('\n');
        if (!explain(config->operands[i], error))
            return false;
    }
    return true;
}
