/* The subcommands. One that fails with ERROR_NONE has already said why. */
#ifndef INKPOT_SERVER_COMMANDS_COMMANDS_H
#define INKPOT_SERVER_COMMANDS_COMMANDS_H

#include "server/commands/arguments.h"

struct subcommand {
    const char *name, *synopsis;
    const char *summary;  /* NULL for one that is not listed */
    const char *examples; /* or NULL */
    struct syntax syntax;
    int min_operands, max_operands;
    bool imports;
    bool (*run)(const struct arguments *arguments, struct error *error);
};

/* Ended by a row with no name. */
extern const struct subcommand subcommands[];

/* NULL if there is none. */
const struct subcommand *subcommand_find(const char *name);

/* Describes one subcommand, or all if `only` is NULL. */
void print_help(const struct subcommand *only);

bool command_serve(const struct config *config, struct error *error);
bool command_render(const struct arguments *arguments, struct error *error);
bool command_manual(const struct arguments *arguments, struct error *error);
bool command_plan(const struct arguments *arguments, struct error *error);
bool command_info(const struct arguments *arguments, struct error *error);
bool command_styles(const struct arguments *arguments, struct error *error);
bool command_help(const struct arguments *arguments, struct error *error);
bool command_sign(const struct arguments *arguments, struct error *error);
bool command_health(const struct arguments *arguments, struct error *error);
bool command_complete(const struct arguments *arguments, struct error *error);

#endif
