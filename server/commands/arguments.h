/* A command's arguments: the flags of config.h, the flags that have no variable, and job keys. */
#ifndef INKPOT_SERVER_COMMANDS_ARGUMENTS_H
#define INKPOT_SERVER_COMMANDS_ARGUMENTS_H

#include "server/request/query.h"
#include "server/support/config.h"

enum takes {
    TAKES_KEYS = 1,
    TAKES_OUTPUT = 2, /* --output and --update */
    TAKES_JSON = 4,
    TAKES_ANY_WORD = 8, /* each is an operand, even if it looks like a flag */
};

struct syntax {
    enum command flags; /* whose flags in config.h it takes; 0 for none */
    unsigned takes;
};

struct arguments {
    struct config config; /* its operands are those that are not keys */
    struct query keys;
    bool has_output_flag, updates, wants_json;
};

/* Borrows and reorders `words`. arguments_finish must follow, even on failure. */
bool arguments_read(struct arguments *arguments, struct syntax syntax, int count, char **words,
                    struct error *error);
void arguments_finish(struct arguments *arguments);

/* Whether `word` is a flag that takes `next`, which may be NULL, as its value. */
bool flag_takes(const char *word, const char *next);
/* Whether it is key=value, and no file's name. */
bool is_key_operand(const char *word);

/* One line for each flag. */
void flags_print(struct syntax syntax, FILE *stream);

enum { MAX_FLAGS = 64, FLAG_SIZE = 32 };

struct flag_names {
    size_t count;
    char names[MAX_FLAGS][FLAG_SIZE]; /* each with its dashes */
};

struct flag_names flags_list(struct syntax syntax);

#endif
