#include "api/describe/key_help.h"

#include <string.h>

#include "api/options/conditions.h"
#include "api/options/short_keys.h"
#include "api/parse/tree.h"

enum { LINE_LENGTH = 80, INDENT = 2, LABEL_WIDTH = 16, LONGEST_STEP = 100 };

/* A label, and beside it text that is broken between words. */
static void write_entry(FILE *out, const char *label, const char *text) {
    int margin = *label ? INDENT + LABEL_WIDTH : INDENT;
    int column = fprintf(out, "%*s%-*s", INDENT, "", margin - INDENT, label);
    for (bool first = true; *text; first = false) {
        int length = (int)strcspn(text, " ");
        if (!first && column + 1 + length > LINE_LENGTH)
            column = fprintf(out, "\n%*s", margin, "") - 1;
        else if (!first)
            column += fprintf(out, " ");
        column += fprintf(out, "%.*s", length, text);
        text += length + strspn(text + length, " ");
    }
    fputc('\n', out);
}

static void write_option(FILE *out, const struct option *option, const char *name,
                         enum condition needs) {
    fprintf(out, "%s\n", name);
    write_entry(out, "", option->help);
    fputc('\n', out);
    write_entry(out, "Value:", value_forms(option).text);
    const char *initial = option->initial             ? option->initial
                          : option_takes_auto(option) ? "auto"
                                                      : NULL;
    bool is_of_preset = option_is_stored(option) && strncmp(name, "style.", strlen("style.")) == 0;
    struct phrase words = {""};
    if (initial) {
        phrase_add(&words, "%s%s", initial, is_of_preset ? ", unless the preset sets it" : "");
        write_entry(out, "Default:", words.text);
    }
    if (needs != ALWAYS)
        write_entry(out, "Needs:", condition_text(needs));
    if (!option->members)
        return;
    fputs("\nKeys:\n", out);
    FOR_EACH_MEMBER (member, option)
        write_entry(out, member->key, member->help);
}

/* An index or a name stands for any item of a list or a map, and may be left out. */
static bool names_an_item(const struct option *option, const char *step) {
    if (option->type == TYPE_MAP)
        return !option_find(option, step);
    return option->type == TYPE_LIST && *step && !step[strspn(step, "0123456789")];
}

/* The option that a key names. */
struct found {
    const struct option *option;
    struct phrase name;   /* as the table spells it */
    enum condition needs; /* its own, or that of the nearest group above it */
};

static bool find_below(struct found *found, const struct option *option, const char *key,
                       const struct place *place, struct error *error) {
    found->needs = option->needs == ALWAYS ? found->needs : option->needs;
    if (!*key) {
        found->option = option;
        found->name = place_name(place);
        return true;
    }
    char step[LONGEST_STEP];
    size_t length = strcspn(key, ".");
    snprintf(step, sizeof step, "%.*s", (int)length, key);
    const char *rest = key + length + (key[length] == '.');
    if (!option->members)
        return tree_fail_no_keys(step, place, error);
    if (names_an_item(option, step))
        return find_below(found, option, rest, place, error);
    const struct option *member = tree_find_key(option, AT_KEY(place, step), error);
    return member && find_below(found, member, rest, AT_KEY(place, member->key), error);
}

static struct found find(const char *key, struct error *error) {
    const struct short_key *row = short_key_find(key);
    struct found found = {.needs = ALWAYS};
    find_below(&found, &job_option, row && !row->help ? row->dotted[0] : key, NULL, error);
    return found;
}

const struct option *key_find(const char *key) {
    struct error ignored;
    return find(key, &ignored).option;
}

static void write_short_keys(FILE *out) {
    fputs("\nShort keys:\n", out);
    for (const struct short_key *row = short_keys; row->key; row++)
        write_entry(out, row->key, row->help ? row->help : row->dotted[0]);
}

bool key_help_write(FILE *out, const char *key, struct error *error) {
    const struct short_key *row = short_key_find(key);
    if (row && row->help) {
        fprintf(out, "%s\n", row->key);
        write_entry(out, "", row->help);
        return true;
    }
    struct found found = find(key, error);
    if (found.option)
        write_option(out, found.option, found.name.text, found.needs);
    if (found.option == &job_option)
        write_short_keys(out);
    return found.option != NULL;
}
