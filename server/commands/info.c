#include <stdlib.h>
#include <string.h>

#include "api/describe/key_help.h"
#include "api/describe/replies.h"
#include "renderer/geometry/units.h"
#include "server/commands/commands.h"
#include "server/commands/files/input.h"
#include "server/commands/messages.h"
#include "server/support/hex.h"

enum { INDENT = 2, SIZE_COLUMNS = 28, ITEM_SIZE_COLUMNS = 24 };

struct size_text {
    char text[64];
};

static struct size_text size_of(const double *min, const double *max) {
    struct size_text size;
    snprintf(size.text, sizeof size.text, "%.5g x %.5g x %.5g", max[0] - min[0], max[1] - min[1],
             max[2] - min[2]);
    return size;
}

static void print_summary(const struct model_facts *facts) {
    const double *min = facts->min, *max = facts->max;
    enum length_unit unit = unit_of_length(facts->unit);
    printf("  Format:     %s\n  Triangles:  %u\n  Size:       %s ", facts->format, facts->triangles,
           size_of(min, max).text);
    if (unit == UNIT_AUTO)
        printf("units of %.7g mm\n", facts->unit);
    else
        puts(unit_name(unit));
    printf("  Bounds:     %.5g, %.5g, %.5g to %.5g, %.5g, %.5g\n", min[0], min[1], min[2], max[0],
           max[1], max[2]);
    printf("  Open edges: %u\n", facts->boundary_edges);
    for (size_t i = 0; i < facts->material_count; i++)
        print_plainly(stdout, "%s%s", i ? ", " : "  Materials:  ", facts->materials[i]);
    printf("%s  Parts:      %u\n", facts->material_count ? "\n" : "", facts->parts);
}

/* A line for each of its sub-assemblies that the part before is not in, and then its own. */
static void print_part(const struct part_facts *part, const char *previous) {
    const char *step = part->path;
    int indent = 0;
    for (const char *slash; (slash = strchr(step, '/')); step = slash + 1, indent += INDENT)
        if (strncmp(part->path, previous, (size_t)(slash + 1 - part->path))) {
            print_plainly(stdout, "  %4s  %-*s  %*s%.*s/", "", SIZE_COLUMNS, "", indent, "",
                          (int)(slash - step), step);
            putchar('\n');
        }
    print_plainly(stdout, "  %4u  %-*s  %*s%s", part->item, SIZE_COLUMNS,
                  size_of(part->min, part->max).text, indent, "", step);
    putchar('\n');
}

static void print_items(const struct model_facts *facts) {
    printf("\n  Item   Qty  %-8s %-*s  Name\n", "Kind", ITEM_SIZE_COLUMNS, "Size");
    for (size_t i = 0; i < facts->item_count; i++) {
        const struct item_facts *item = &facts->items[i];
        print_plainly(stdout, "  %4u  %4u  %-8s %-*s  %s", item->number, item->quantity,
                      item_kind_name(item->kind), ITEM_SIZE_COLUMNS, item->size, item->name);
        if (item->part_number[0])
            print_plainly(stdout, " [%s]", item->part_number);
        putchar('\n');
    }
}

static int compare_paths(const void *first, const void *second) {
    const struct part_facts *a = first, *b = second;
    return strverscmp(a->path, b->path);
}

/* Sorts the parts, since a file need not keep a sub-assembly's together. */
static void print_facts(const char *name, struct model_facts *facts) {
    qsort(facts->part_list, facts->listed_count, sizeof *facts->part_list, compare_paths);
    print_plainly(stdout, "%s", name);
    putchar('\n');
    print_summary(facts);
    print_items(facts);
    printf("\n  Item  %-*s  Part\n", SIZE_COLUMNS, "Size");
    for (size_t i = 0; i < facts->listed_count; i++)
        print_part(&facts->part_list[i], i ? facts->part_list[i - 1].path : "");
    if (facts->listed_count < facts->parts)
        printf("  and %zu more\n", facts->parts - facts->listed_count);
    fflush(stdout);
    print_warnings(name, &facts->warnings);
}

static bool print_json(const struct source *source, const struct model_facts *facts,
                       struct error *error) {
    struct hex id = hex_of(&source->digest);
    const char *builtin = option_name(key_find("model.builtin"), source->builtin);
    char *text = facts_text(source->kind == SOURCE_BUILTIN ? builtin : id.text, facts);
    if (!text)
        return error_no_memory(error);
    fputs(text, stdout);
    free(text);
    return true;
}

static bool describe(const struct arguments *arguments, const struct common_input *common,
                     const char *name, struct error *error) {
    struct input input;
    bool done = input_read(&input, common, name, &arguments->keys, error);
    for (size_t i = 0; done && i < input.job->model_count; i++) {
        const struct source *source = &input.job->models[i].source;
        struct model_facts facts;
        done = engine_inspect(common->backend.engine, source, &input.limits, &facts, error);
        if (done && arguments->wants_json)
            done = print_json(source, &facts, error);
        else if (done)
            print_facts(name, &facts);
        model_facts_finish(&facts);
    }
    input_finish(&input);
    return done;
}

bool command_info(const struct arguments *arguments, struct error *error) {
    const struct config *config = &arguments->config;
    struct common_input common = {0};
    bool ready = common_input_init(&common, config, error), done = ready;
    for (int i = 0; ready && i < config->operand_count; i++) {
        struct error failure = {0};
        if (i && !arguments->wants_json)
            putchar('\n');
        if (!describe(arguments, &common, config->operands[i], &failure)) {
            print_error(config->operands[i], &failure);
            done = false;
        }
    }
    common_input_finish(&common);
    return done;
}
