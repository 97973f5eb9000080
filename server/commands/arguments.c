#include "server/commands/arguments.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/describe/key_help.h"
#include "api/options/names.h"
#include "api/options/short_keys.h"
#include "api/parse/values.h"

enum { LONGEST_KEY = 256 };

/* The flags that take no value. */
static const struct toggle {
    const char *name, *letter;
    enum takes takes;
    size_t offset;
    const char *help;
} toggles[] = {
    {"--update", "-u", TAKES_OUTPUT, offsetof(struct arguments, updates),
     "or -u: skip each picture that is up to date"},
    {"--json", NULL, TAKES_JSON, offsetof(struct arguments, wants_json),
     "print JSON, as the HTTP service gives it"},
    {0},
};

static const struct toggle *find_toggle(const char *word) {
    for (const struct toggle *each = toggles; each->name; each++)
        if (!strcmp(word, each->name) || (each->letter && !strcmp(word, each->letter)))
            return each;
    return NULL;
}

static bool starts_with_word(const char *text, const char *word) {
    size_t length = strcspn(text, "= ");
    return length == strlen(word) && !strncmp(text, word, length);
}

static bool is_output_flag(const char *word) {
    return !strcmp(word, "-o") || starts_with_word(word, "--output");
}

/* ---- listing ---- */

void flags_print(struct syntax syntax, FILE *stream) {
    for (const struct toggle *each = toggles; each->name; each++)
        if (syntax.takes & each->takes)
            fprintf(stream, "  %-24s %s\n", each->name, each->help);
    char *text = NULL;
    size_t size;
    FILE *lines = open_memstream(&text, &size);
    if (!lines)
        return;
    config_print_flags(syntax.flags, lines);
    fclose(lines);
    for (char *rest = text, *line; (line = strsep(&rest, "\n")) && *line;)
        if (syntax.takes & TAKES_OUTPUT || !is_output_flag(line + strspn(line, " ")))
            fprintf(stream, "%s\n", line);
    free(text);
}

/* Taken from the help, so that the two cannot differ. */
struct flag_names flags_list(struct syntax syntax) {
    struct flag_names list = {0};
    FILE *help = fmemopen(NULL, 1 << 14, "w+");
    if (!help)
        return list;
    flags_print(syntax, help);
    rewind(help);
    while (list.count < MAX_FLAGS && fscanf(help, " %31s%*[^\n]", list.names[list.count]) == 1)
        list.count++;
    fclose(help);
    return list;
}

/* ---- job keys ---- */

/* Checks only the key's first component: job_read gives a better message for a wrong later one. */
static bool is_key_flag(const char *word) {
    if (strncmp(word, "--", 2) || is_output_flag(word))
        return false;
    char first[LONGEST_KEY];
    snprintf(first, sizeof first, "%.*s", (int)strcspn(word + 2, "=.["), word + 2);
    return short_key_find(first) || option_find(&job_option, first);
}

bool is_key_operand(const char *word) {
    return word[strcspn(word, "={/")] == '=' && access(word, F_OK) != 0;
}

/* A key that is true or false takes no other word, so a file may follow it. */
static bool suits_key(const char *key, const char *word) {
    const struct option *option = key_find(key);
    if (!option || (option->type != TYPE_BOOL && option->type != TYPE_CHOICE))
        return true;
    struct error ignored;
    union any_field field;
    json_t *value = value_from_text(word);
    bool suits = value && value_read(option, value, &field, NULL, &ignored);
    json_decref(value);
    return suits;
}

bool flag_takes(const char *word, const char *next) {
    if (!next || word[0] != '-' || !word[1] || !strcmp(word, "--") || strchr(word, '=') ||
        find_toggle(word) || !strcmp(word, "--help") || !strcmp(word, "-h"))
        return false;
    /* A value may start with one dash, as -30 and -z do. */
    bool is_flag = !strncmp(next, "--", 2) || is_output_flag(next) || find_toggle(next);
    return !is_key_flag(word) || (!is_flag && suits_key(word + 2, next));
}

/* `text` is "key=value", or a key whose value is `otherwise`. */
static bool add_key(struct query *keys, const char *text, const char *otherwise,
                    struct error *error) {
    size_t length = strcspn(text, "=");
    const char *value = text[length] ? text + length + 1 : otherwise;
    return query_add(keys, text, length, value, strlen(value), error);
}

static bool take_key_operands(struct arguments *arguments, struct error *error) {
    struct config *config = &arguments->config;
    int count = config->operand_count;
    config->operand_count = 0;
    for (int i = 0; i < count; i++)
        if (!is_key_operand(config->operands[i]))
            config->operands[config->operand_count++] = config->operands[i];
        else if (!add_key(&arguments->keys, config->operands[i], "", error))
            return false;
    return true;
}

/* ---- reading ---- */

static bool check_flag(struct syntax syntax, const char *word, struct error *error) {
    const struct flag_names flags = flags_list(syntax);
    char name[LONGEST_KEY];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    struct nearest_name nearest = {.wanted = name};
    for (size_t i = 0; i < flags.count; i++) {
        if (!strcmp(flags.names[i], strcmp(name, "-o") ? name : "--output"))
            return !find_toggle(name) ||
                   error_set(error, ERROR_INVALID_VALUE, "%s takes no value", name);
        nearest_name_offer(&nearest, flags.names[i] + 2);
    }
    if (syntax.takes & TAKES_KEYS) {
        for (const struct short_key *row = short_keys; row->key; row++)
            nearest_name_offer(&nearest, row->key);
        FOR_EACH_MEMBER (section, &job_option)
            nearest_name_offer(&nearest, section->key);
    }
    if (!nearest_name_is_close(&nearest))
        return error_set(error, ERROR_UNKNOWN_KEY, "this command has no flag %s", name);
    return error_set(error, ERROR_UNKNOWN_KEY, "this command has no flag %s; did you mean --%s?",
                     name, nearest.name);
}

/* Takes out of `words` the flags that config_read does not know. */
static bool take_own_flags(struct arguments *arguments, struct syntax syntax, int *count,
                           char **words, struct error *error) {
    int kept = 0, i = 0;
    while (i < *count && strcmp(words[i], "--")) {
        char *word = words[i++],
             *value = i < *count && flag_takes(word, words[i]) ? words[i++] : NULL;
        const struct toggle *toggle = find_toggle(word);
        bool is_flag = word[0] == '-' && word[1] && strcmp(word, "--help") && strcmp(word, "-h");
        if (toggle && syntax.takes & toggle->takes) {
            *(bool *)((char *)arguments + toggle->offset) = true;
        } else if (syntax.takes & TAKES_KEYS && is_key_flag(word)) {
            if (!add_key(&arguments->keys, word + 2, value ? value : "true", error))
                return false;
        } else if (is_flag && !check_flag(syntax, word, error)) {
            return false;
        } else {
            arguments->has_output_flag |= is_output_flag(word);
            words[kept++] = word;
            if (value)
                words[kept++] = value;
        }
    }
    while (i < *count)
        words[kept++] = words[i++];
    *count = kept;
    return true;
}

bool arguments_read(struct arguments *arguments, struct syntax syntax, int count, char **words,
                    struct error *error) {
    *arguments = (struct arguments){.config = {.operands = words, .operand_count = count}};
    if (syntax.takes & TAKES_ANY_WORD)
        return true;
    return take_own_flags(arguments, syntax, &count, words, error) &&
           config_read(&arguments->config, syntax.flags, count, words, error) &&
           (!(syntax.takes & TAKES_KEYS) || take_key_operands(arguments, error));
}

void arguments_finish(struct arguments *arguments) {
    query_finish(&arguments->keys);
}
