/* write_reference [--check] PAGE: rewrites the page from its marker on, or checks that part. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/parse/values.h"

enum { LARGEST_PAGE = 1 << 17 };

static const char marker[] =
    "<!-- `ninja -C build reference` writes the rest of this page from api/options/table.c. -->\n";

static void write_row(FILE *out, const struct option *option, const char *name) {
    fprintf(out, "| `%s` | %s", name, value_forms(option).text);
    if (option->initial || option_takes_auto(option))
        fprintf(out, " | `%s`", option->initial ? option->initial : "auto");
    else
        fputs(" |", out);
    fprintf(out, " | %s", option->help);
    if (option->like)
        fprintf(out, " It has the keys of `%s`.", option->like);
    fputs(" |\n", out);
}

static void write_rows(FILE *out, const struct option *group, const struct place *place) {
    FOR_EACH_MEMBER (member, group) {
        const struct place *below = AT_KEY(place, member->key);
        write_row(out, member, place_name(below).text);
        /* Neighbours with the same members, as the kinds of line are, list them once. */
        bool like_previous = member > group->members && member[-1].members == member->members;
        if (!member->members || member->like || member[1].members == member->members)
            continue;
        write_rows(out, member,
                   like_previous               ? AT_KEY(place, "KIND")
                   : member->type == TYPE_MAP  ? AT_KEY(below, "NAME")
                   : member->type == TYPE_LIST ? AT_KEY(below, "N")
                                               : below);
    }
}

static void write_tables(FILE *out) {
    static const char heading[] = "\n| Key | Value | Default | Meaning |\n|---|---|---|---|\n";
    fprintf(out, "%s\n## Sections\n%s", marker, heading);
    FOR_EACH_MEMBER (section, &job_option)
        write_row(out, section, section->key);
    FOR_EACH_MEMBER (section, &job_option) {
        fprintf(out, "\n## %s\n%s", section->key, heading);
        write_rows(out, section, NULL);
    }
}

static int fail(const char *path, const char *reason) {
    fprintf(stderr, "%s: %s\n", path, reason);
    return 1;
}

int main(int argc, char **argv) {
    static char page[LARGEST_PAGE], tables[LARGEST_PAGE];
    bool check = argc == 3 && strcmp(argv[1], "--check") == 0;
    if (argc != 2 && !check)
        return fail("usage", "write_reference [--check] PAGE");
    const char *path = argv[argc - 1];
    FILE *file = fopen(path, "r");
    if (!file)
        return fail(path, "cannot be read");
    size_t size = fread(page, 1, sizeof page - 1, file);
    fclose(file);
    const char *generated = memmem(page, size, marker, strlen(marker));
    if (!generated)
        return fail(path, "has lost its marker");

    if (!(file = fmemopen(tables, sizeof tables, "w")))
        return fail(path, "out of memory");
    write_tables(file);
    fclose(file);
    if (strcmp(generated, tables) == 0)
        return 0;
    if (check)
        return fail(path, "is stale; run `ninja -C build reference`");
    if (!(file = fopen(path, "w")))
        return fail(path, "cannot be written");
    fprintf(file, "%.*s%s", (int)(generated - page), page, tables);
    return fclose(file) == 0 ? 0 : fail(path, "cannot be written");
}
