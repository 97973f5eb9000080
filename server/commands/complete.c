/*
 * `inkpot complete WORD...` serves the shells' completion scripts. It takes the words after
 * "inkpot" and prints, a line each, what the last may become. With nothing printed, the shell
 * offers files.
 */
#include <glob.h>
#include <string.h>

#include "api/describe/key_help.h"
#include "api/options/short_keys.h"
#include "server/commands/commands.h"

enum { LONGEST_WORD = 256 };

/* Candidates are `word` up to `kept`, and then something that starts as the rest of it does. */
struct typed {
    const char *word;
    size_t kept;
};

static void offer(struct typed typed, const char *text, const char *end) {
    const char *start = typed.word + typed.kept;
    if (!strncmp(text, start, strlen(start)))
        printf("%.*s%s%s\n", (int)typed.kept, typed.word, text, end);
}

static void offer_values(struct typed typed, const struct option *option) {
    if (!option)
        return;
    for (size_t i = 0; option_name(option, i); i++)
        offer(typed, option_name(option, i), "");
    if (option->type == TYPE_BOOL || option->type == TYPE_CHOICE) {
        offer(typed, "true", "");
        offer(typed, "false", "");
    }
    if (option_takes_auto(option) || option->type == TYPE_SELECTORS)
        offer(typed, "auto", "");
    for (size_t i = 0; option->members && i < 2 && option->shorthand[i]; i++)
        offer_values(typed, option_find(option, option->shorthand[i]));
}

/* `end` follows a whole key. A group's name is also offered with a dot, to go on from. */
static void offer_keys(struct typed typed, const char *end) {
    const char *key = typed.word + typed.kept, *dot = strrchr(key, '.');
    char above[LONGEST_WORD];
    snprintf(above, sizeof above, "%.*s", dot ? (int)(dot - key) : 0, key);
    const struct option *group = key_find(above);
    if (!group || !group->members)
        return;
    typed.kept += dot ? (size_t)(dot + 1 - key) : 0;
    for (const struct short_key *row = short_keys; !dot && row->key; row++)
        if (row->dotted[0])
            offer(typed, row->key, end);
    FOR_EACH_MEMBER (member, group) {
        if (!member->members || member->shorthand[0])
            offer(typed, member->key, end);
        if (member->members)
            offer(typed, member->key, ".");
    }
}

static void offer_commands(struct typed typed) {
    for (const struct subcommand *each = subcommands; each->name; each++)
        if (each->summary)
            offer(typed, each->name, "");
}

static void offer_flags(const char *word, struct syntax syntax) {
    const struct flag_names flags = flags_list(syntax);
    for (size_t i = 0; i < flags.count; i++)
        offer((struct typed){word, 0}, flags.names[i], "");
    offer((struct typed){word, 0}, "--help", "");
    if (syntax.takes & TAKES_KEYS)
        offer_keys((struct typed){word[1] ? word : "--", 2}, "");
}

/* `text` is "key", "--key" or either with "=value". */
static const struct option *option_of(const char *text) {
    char key[LONGEST_WORD];
    const char *start = text + strspn(text, "-");
    snprintf(key, sizeof key, "%.*s", (int)strcspn(start, "="), start);
    return start > text && !strcmp(key, "output") ? NULL : key_find(key);
}

static bool starts_a_file(const char *word) {
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s*", word);
    glob_t found;
    bool exists = glob(pattern, GLOB_NOSORT, NULL, &found) == 0;
    globfree(&found);
    return exists;
}

static void offer_arguments(const struct subcommand *command, const char *before,
                            const char *word) {
    const struct typed whole = {word, 0};
    const char *equals = strchr(word, '=');
    bool takes_keys = command->syntax.takes & TAKES_KEYS;
    if (command->run == command_help) {
        offer_commands(whole);
        offer(whole, "keys", "");
        offer_keys(whole, "");
    } else if (flag_takes(before, *word ? word : "true")) {
        offer_values(whole, takes_keys ? option_of(before) : NULL);
    } else if (equals) {
        offer_values((struct typed){word, (size_t)(equals + 1 - word)},
                     takes_keys ? option_of(word) : NULL);
    } else if (word[0] == '-') {
        offer_flags(word, command->syntax);
    } else if (command->syntax.flags == COMMAND_RENDER && !starts_a_file(word)) {
        offer_values(whole, key_find("model.builtin"));
        if (takes_keys)
            offer_keys(whole, "=");
    }
}

bool command_complete(const struct arguments *arguments, struct error *error) {
    (void)error;
    char *const *words = arguments->config.operands;
    int last = arguments->config.operand_count - 1;
    const struct subcommand *command = last ? subcommand_find(words[0]) : NULL;
    if (last == 0 && words[0][0] != '-')
        offer_commands((struct typed){words[0], 0});
    else
        offer_arguments(command ? command : subcommand_find("render"), last ? words[last - 1] : "",
                        words[last]);
    return true;
}
