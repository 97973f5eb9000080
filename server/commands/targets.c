#include "server/commands/targets.h"

#include <errno.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/describe/key_help.h"
#include "server/commands/files/folder.h"

static bool is_folder(const char *path) {
    struct stat status;
    return path && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* Copies both names. */
static struct drawing *add_drawing(struct targets *targets, const char *input, const char *output) {
    if (targets->count == targets->capacity) {
        size_t capacity = 2 * targets->capacity + 1;
        struct drawing *grown = reallocarray(targets->drawings, capacity, sizeof *grown);
        if (!grown)
            return NULL;
        targets->drawings = grown;
        targets->capacity = capacity;
    }
    struct drawing *drawing = &targets->drawings[targets->count++];
    *drawing = (struct drawing){.input = input ? strdup(input) : NULL, .output = strdup(output)};
    return drawing->output && (drawing->input || !input) ? drawing : NULL;
}

/* ---- to one file ---- */

static enum format format_of_path(const char *path) {
    const char *dot = strrchr(base_name(path), '.');
    return dot ? format_named(dot + 1) : FORMAT_COUNT;
}

static bool is_unwritable_picture(const char *path) {
    return has_extension(path, (const char *[]){"avif", "bmp", "eps", "tif", "tiff", NULL});
}

static bool refuse_extension(const char *output, struct error *error) {
    char list[160] = "";
    for (int format = 0; format < FORMAT_COUNT; format++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s.%s",
                 format == 0                 ? ""
                 : format + 1 < FORMAT_COUNT ? ", "
                                             : " and ",
                 format_info(format)->name);
    return error_set(error, ERROR_INVALID_VALUE, "cannot write %s: the formats are %s", output,
                     list);
}

/* Under any of its names. */
static bool has_key(const struct query *keys, const char *key) {
    for (size_t i = 0; i < keys->count; i++)
        if (key_find(keys->pairs[i].key) == key_find(key))
            return true;
    return false;
}

static bool add_file(struct targets *targets, const char *input, const char *output,
                     struct error *error) {
    if (is_unwritable_picture(output))
        return refuse_extension(output, error);
    if (targets->batch.updates && !strcmp(output, "-"))
        return error_set(error, ERROR_INVALID_VALUE, "--update needs a file or folder; give -o");
    if (!has_key(targets->batch.keys, "output.format"))
        targets->batch.named_format = format_of_path(output);
    return add_drawing(targets, input, output) || error_no_memory(error);
}

/* ---- into a folder ---- */

static int compare_names(const void *a, const void *b) {
    return strcmp(a, b);
}

/* The first input called "part" gives part.png, the next part-2.png, and so on. */
static struct drawing *add_named(struct targets *targets, const char *input, const char *folder,
                                 const char *stem, size_t length) {
    char wanted[PATH_MAX], name[PATH_MAX];
    snprintf(wanted, sizeof wanted, "%s%s%.*s", folder, *base_name(folder) ? "/" : "", (int)length,
             stem);
    snprintf(name, sizeof name, "%s", wanted);
    for (size_t number = 2; tfind(name, &targets->outputs, compare_names); number++)
        snprintf(name, sizeof name, "%s-%zu", wanted, number);
    struct drawing *drawing = add_drawing(targets, input, name);
    if (!drawing || !tsearch(drawing->output, &targets->outputs, compare_names))
        return NULL;
    drawing->needs_extension = true;
    return drawing;
}

static bool add_input(struct targets *targets, const char *input, const char *output,
                      struct error *error) {
    const char *name =
        input && input[0] != '{' && strcmp(input, "-") ? base_name(input) : "picture";
    return add_named(targets, input, output, name, stem_length(name)) || error_no_memory(error);
}

static bool have_same_stem(const struct folder_entry *a, const struct folder_entry *b) {
    return a->stem == b->stem && !memcmp(a->relative, b->relative, a->stem);
}

/* Beside part.obj, part.stl gives part.stl.png: a number would not say which is which. */
static bool add_entry(struct targets *targets, const struct folder_list *list, size_t i,
                      const char *output) {
    const struct folder_entry *entry = &list->entries[i];
    bool has_namesake = (i > 0 && have_same_stem(entry - 1, entry)) ||
                        (i + 1 < list->count && have_same_stem(entry, entry + 1));
    struct drawing *drawing = add_named(targets, entry->path, output, entry->relative,
                                        has_namesake ? strlen(entry->relative) : entry->stem);
    if (drawing)
        drawing->may_hold_no_model = has_extension(entry->path, (const char *[]){"zip", NULL});
    return drawing != NULL;
}

/*
 * A folder among several inputs becomes a sub-folder of the output, so that naming each entry of a
 * folder gives the same files as naming the folder.
 */
static bool add_folder(struct targets *targets, const char *folder, bool is_alone,
                       const char *output, struct error *error) {
    char copy[PATH_MAX], below[PATH_MAX];
    size_t length = (size_t)snprintf(copy, sizeof copy, "%s", folder);
    while (length && length < sizeof copy && copy[length - 1] == '/')
        copy[--length] = '\0';
    const char *name = base_name(copy);
    bool is_named = !is_alone && name[strspn(name, ".")];
    snprintf(below, sizeof below, "%s%s%s", output, is_named && *base_name(output) ? "/" : "",
             is_named ? name : "");
    struct folder_list list;
    bool done = folder_list(&list, folder, error);
    for (size_t i = 0; done && i < list.count; i++)
        done = add_entry(targets, &list, i, below) || error_no_memory(error);
    folder_list_finish(&list);
    return done;
}

static bool add_to_folder(struct targets *targets, char *const *inputs, int count,
                          const char *output, struct error *error) {
    for (int i = 0; i < count; i++)
        if (is_folder(inputs[i]) ? !add_folder(targets, inputs[i], count == 1, output, error)
                                 : !add_input(targets, inputs[i], output, error))
            return false;
    if (!targets->count)
        return error_set(error, ERROR_UNKNOWN_MODEL, "there is no model or job file in %s",
                         inputs[0]);
    return make_folders(output) || error_set(error, ERROR_STORAGE, "cannot make the folder %s: %s",
                                             output, strerror(errno));
}

/* ---- which of the two ---- */

/*
 * Whether the last operand is the output, as in `render part.stl out.png`. Only one model may come
 * before it, so that a shell glob whose last match is a picture does not overwrite that. A .json
 * file is a job, and a .zip file holds a model.
 */
static bool ends_with_output(const struct arguments *arguments) {
    int count = arguments->config.operand_count;
    bool follows_one_model = count == 2 || (count == 1 && has_key(&arguments->keys, "model"));
    if (arguments->has_output_flag || !follows_one_model)
        return false;
    const char *last = arguments->config.operands[count - 1];
    enum format format = format_of_path(last);
    return last[0] != '{' && !is_folder(last) &&
           ((format != FORMAT_COUNT && format != FORMAT_JSON && format != FORMAT_ZIP) ||
            is_unwritable_picture(last));
}

bool targets_make(struct targets *targets, const struct arguments *arguments, struct error *error) {
    char *const *inputs = arguments->config.operands;
    int count = arguments->config.operand_count;
    const char *output = ends_with_output(arguments) ? inputs[--count] : arguments->config.output;
    targets->batch.keys = &arguments->keys;
    targets->batch.named_format = FORMAT_COUNT;
    if (count > 1 && !output && !*base_name(inputs[count - 1]) && access(inputs[count - 1], F_OK))
        return error_set(error, ERROR_UNKNOWN_MODEL,
                         "there is no folder %s to draw; to write there, put -o before it",
                         inputs[count - 1]);
    char *const keys_alone[] = {NULL};
    if (!count) {
        inputs = keys_alone;
        count = 1;
    }
    if (!output)
        output = count == 1 && inputs[0] && !strcmp(inputs[0], "-") ? "-" : ".";
    if (!*base_name(output) || is_folder(output))
        return add_to_folder(targets, inputs, count, output, error);
    if (count == 1 && !is_folder(inputs[0]))
        return add_file(targets, inputs[0], output, error);
    if (!strcmp(output, "-") || format_of_path(output) != FORMAT_COUNT)
        return error_set(error, ERROR_INVALID_VALUE, "-o takes a folder, not %s, since %s", output,
                         count > 1 ? "there are several inputs" : "a folder is being drawn");
    return add_to_folder(targets, inputs, count, output, error);
}

/* ---- a manual ---- */

static bool add_key(struct targets *targets, const char *key, const char *value,
                    struct error *error) {
    return query_add(&targets->keys, key, strlen(key), value, strlen(value), error);
}

/* The format is known before the job is read, since a manual's defaults depend on it. */
static bool add_manual_keys(struct targets *targets, const struct query *keys, const char *output,
                            struct error *error) {
    for (size_t i = 0; i < keys->count; i++)
        if (!add_key(targets, keys->pairs[i].key, keys->pairs[i].value, error))
            return false;
    targets->batch.keys = &targets->keys;
    if (!add_key(targets, "manual.enabled", "true", error))
        return false;
    if (has_key(keys, "output.format") || is_folder(output) || !strchr(base_name(output), '.'))
        return true;
    const enum format format = format_of_path(output);
    return format != FORMAT_COUNT
               ? add_key(targets, "output.format", format_info(format)->name, error)
               : error_set(error, ERROR_INVALID_VALUE,
                           "cannot write %s: a manual's formats are .pdf, .html, .zip (Markdown "
                           "and SVG), .gif, .webp, .csv and .json",
                           output);
}

static bool names_a_manual(const char *operand) {
    const enum format format = format_of_path(operand);
    return operand[0] != '{' && format != FORMAT_COUNT && format != FORMAT_JSON &&
           format != FORMAT_ZIP;
}

bool targets_make_manual(struct targets *targets, const struct arguments *arguments,
                         struct error *error) {
    char *const *operands = arguments->config.operands;
    int count = arguments->config.operand_count;
    const char *output = arguments->config.output, *model = count ? operands[0] : NULL;
    if (!arguments->has_output_flag && count > 1 && names_a_manual(operands[count - 1]))
        output = operands[--count];
    if (count > 2)
        return error_set(
            error, ERROR_INVALID_VALUE,
            "unexpected argument \"%s\": a manual takes one model, one job and -o FILE",
            operands[2]);
    if (is_folder(model))
        return error_set(error, ERROR_INVALID_VALUE,
                         "%s is a folder, and a manual is of one assembly's file", model);
    if (!output)
        output = model && !strcmp(model, "-") ? "-" : ".";
    targets->batch.job = count > 1 ? operands[1] : NULL;
    targets->batch.named_format = FORMAT_COUNT;
    targets->batch.is_manual = true;
    if (!add_manual_keys(targets, &arguments->keys, output, error))
        return false;
    return !*base_name(output) || is_folder(output)
               ? add_to_folder(targets, count ? operands : (char *[]){NULL}, 1, output, error)
               : add_file(targets, model, output, error);
}

static void keep_name(void *name) {
    (void)name;
}

void targets_finish(struct targets *targets) {
    tdestroy(targets->outputs, keep_name);
    for (size_t i = 0; i < targets->count; i++) {
        free(targets->drawings[i].input);
        free(targets->drawings[i].output);
    }
    free(targets->drawings);
    query_finish(&targets->keys);
}
