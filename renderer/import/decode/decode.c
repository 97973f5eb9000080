#include "renderer/import/decode/decode.h"

#include "renderer/import/builder/assemble.h"
#include "renderer/import/decode/refusals.h"
#include "renderer/import/formats/format.h"
#include "renderer/import/formats/mtl.h"
#include "renderer/import/input/archive.h"
#include "renderer/import/input/paths.h"
#include "renderer/import/input/scanner.h"

enum { MAX_NESTING = 4, MAX_TRIES = 64 };

/* How likely a member of a zip is to be the model. */
enum { NAMED_AS_COMPANION, NAMED_AS_CAD, NAMED_AS_NOTHING, NAMED_AS_ARCHIVE, NAMED_AS_MODEL };

static const struct format *const formats[] = {
#define X(name) &name##_format,
    MODEL_FORMATS(X)
#undef X
};

enum { FORMAT_COUNT = sizeof formats / sizeof(const struct format *) };

/* A file that is ready for its reader. */
struct found {
    const struct format *format; /* NULL if none knows it */
    struct file file;
};

static bool find_model(struct model_builder *builder, struct file file, int depth,
                       struct found *found);

/* A file that no format knows is left as text. */
static bool identify(struct inventory *inventory, struct file file, struct found *found) {
    struct file text = {0};
    for (size_t i = 0; i < FORMAT_COUNT; i++) {
        if (formats[i]->is_text && !text.name && !inventory_as_text(inventory, &file, &text))
            return false;
        *found = (struct found){formats[i], formats[i]->is_text ? text : file};
        if (formats[i]->recognise(&found->file))
            return true;
    }
    *found = (struct found){NULL, text};
    return true;
}

static int model_score(const struct member *member) {
    const char *extension = path_extension(member->key);
    struct word word = {extension, strlen(extension)};
    if (member->referenced)
        return NAMED_AS_COMPANION;
    if (word_among(word, threemf_format.extensions))
        return NAMED_AS_MODEL + threemf_format.priority;
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        if (formats[i]->extensions && word_among(word, formats[i]->extensions))
            return formats[i]->is_cad ? NAMED_AS_CAD : NAMED_AS_MODEL + formats[i]->priority;
    if (word_among(word, "zip gz"))
        return NAMED_AS_ARCHIVE;
    return word_among(word, "png jpg jpeg webp tga bmp gif tif tiff dds mtl bin pdf md html url")
               ? NAMED_AS_COMPANION
               : NAMED_AS_NOTHING;
}

static bool is_likelier(const struct member *member, const struct member *other) {
    int lead = model_score(member) - model_score(other);
    if (lead || member->file.size != other->file.size)
        return lead ? lead > 0 : member->file.size > other->file.size;
    return member < other;
}

/* The likeliest of members[first..end) that comes after members[last]; `end` if there is none. */
static size_t next_candidate(const struct inventory *inventory, size_t first, size_t end,
                             size_t last) {
    const struct member *members = inventory->members.items;
    size_t best = end;
    for (size_t i = first; i < end; i++)
        if (model_score(&members[i]) && (last == end || is_likelier(&members[last], &members[i])) &&
            (best == end || is_likelier(&members[i], &members[best])))
            best = i;
    return best;
}

/* The root file of a STEP assembly is the one that no other names. It is seldom the largest. */
static bool mark_referenced(struct inventory *inventory, size_t first, size_t end) {
    struct references *names = inventory_allocate(inventory, sizeof *names);
    for (size_t i = first; names && i < end; i++) {
        struct member *member = &inventory->members.items[i];
        if (!member->referenced && model_score(member) != NAMED_AS_CAD)
            continue;
        if (!archive_unpack(inventory, member))
            return false;
        names->size = 0;
        step_format.list_references(inventory, &member->file, names);
        if (inventory->error->code)
            return false;
        for (size_t at = 0; at < names->size; at += strlen(names->names + at) + 1) {
            struct member *named = inventory_find(inventory, names->names + at);
            if (named && named != member)
                named->referenced = true;
        }
    }
    return names != NULL;
}

/* As next_candidate, but on coming to the CAD files it first rules out those that are parts. */
static bool choose_candidate(struct inventory *inventory, size_t first, size_t end, size_t *at) {
    size_t last = *at;
    const struct member *members = inventory->members.items;
    *at = next_candidate(inventory, first, end, last);
    if (*at == end || model_score(&members[*at]) != NAMED_AS_CAD ||
        (last < end && model_score(&members[last]) == NAMED_AS_CAD))
        return true;
    if (!mark_referenced(inventory, first, end))
        return false;
    size_t top = next_candidate(inventory, first, end, last);
    *at = top < end ? top : *at; /* they may name each other in a loop */
    return true;
}

static bool has_other_candidate(const struct inventory *inventory, size_t first, size_t end,
                                size_t chosen) {
    const struct member *members = inventory->members.items;
    size_t next = next_candidate(inventory, first, end, chosen);
    return next < end && (model_score(&members[next]) >= NAMED_AS_MODEL ||
                          model_score(&members[chosen]) == NAMED_AS_CAD);
}

static bool find_model_in_zip(struct model_builder *builder, const struct file *zip, int depth,
                              struct found *found) {
    struct inventory *inventory = builder->inventory;
    size_t first = inventory->members.count;
    if (!archive_open_zip(inventory, zip))
        return false;
    size_t end = inventory->members.count;
    for (size_t i = first; i < end; i++) {
        if (threemf_format.recognise(&inventory->members.items[i].file)) {
            *found = (struct found){&threemf_format, inventory->members.items[i].file};
            return true;
        }
    }
    struct error refusal;
    refuse_zip_without_model(&refusal);
    size_t at = end;
    for (int tries = 0; tries < MAX_TRIES; tries++) {
        if (!choose_candidate(inventory, first, end, &at))
            return false;
        if (at == end)
            break;
        if (!archive_unpack(inventory, &inventory->members.items[at]))
            return false;
        struct file file = inventory->members.items[at].file;
        if (find_model(builder, file, depth + 1, found)) {
            if (has_other_candidate(inventory, first, end, at))
                warnings_add(&builder->warnings,
                             "The zip holds several models; only \"%.120s\" is drawn.", file.name);
            return true;
        }
        if (builder->error->code != ERROR_UNKNOWN_FORMAT && file.size)
            return false;
        if (!tries && refusal_knows(&file))
            refusal = *builder->error;
        *builder->error = (struct error){0};
    }
    *builder->error = refusal;
    return false;
}

static bool find_model(struct model_builder *builder, struct file file, int depth,
                       struct found *found) {
    if (depth > MAX_NESTING)
        return error_set(builder->error, ERROR_BAD_MODEL,
                         "The file is archives within archives, more than %d deep; send the model "
                         "itself.",
                         MAX_NESTING);
    if (!file.size)
        return error_set(builder->error, ERROR_BAD_MODEL,
                         "The model file is empty; check that it was saved, and its path.");
    if (archive_is_gzip(&file))
        return archive_gunzip(builder->inventory, &file) &&
               find_model(builder, file, depth + 1, found);
    if (archive_is_zip(&file))
        return find_model_in_zip(builder, &file, depth, found);
    if (!identify(builder->inventory, file, found))
        return false;
    /* An STL of the wrong size has no signature, so another format's signature overrules it. */
    if (found->format && !(found->format == &missized_binary_stl_format && refusal_knows(&file)))
        return true;
    return refuse_unknown_file(&found->file, builder->error);
}

static struct model *read_model(struct model_builder *builder, const struct file_set *files) {
    for (size_t i = 1; i < files->count; i++)
        if (!inventory_add(builder->inventory, (struct member){.file = files->files[i]}))
            return NULL;
    struct found found = {0};
    if (!find_model(builder, files->files[0], 0, &found) || !found.format)
        return NULL;
    builder->inventory->model_name = found.file.name;
    if (found.format->z_up)
        memcpy(builder->up, (double[]){0, 0, 1}, sizeof builder->up);
    struct model *model = found.format->read(builder, &found.file)
                              ? assemble_model(builder, found.format->name)
                              : NULL;
    if (!model && found.format->is_text && !found.format->is_cad &&
        builder->error->code == ERROR_BAD_MODEL)
        explain_if_lines_joined(&found.file, builder->error);
    return model;
}

struct model *decode_model(const struct file_set *files, const struct decode_settings *settings,
                           const struct limits *limits, struct error *error) {
    struct inventory inventory;
    struct model_builder builder;
    inventory_init(&inventory, limits, error);
    bool ready = builder_init(&builder, &inventory);
    if (settings) {
        builder.options = settings->options;
        builder.report_progress = settings->report_progress;
        builder.spare_cores = settings->spare_cores;
        builder.cad = settings->cad;
    }
    struct model *model = ready ? read_model(&builder, files) : NULL;
    builder_finish(&builder);
    inventory_finish(&inventory);
    return model;
}

bool decode_references(const struct file *file, const struct limits *limits,
                       struct references *references, struct error *error) {
    struct inventory inventory;
    struct file unpacked = *file;
    struct found found;
    inventory_init(&inventory, limits, error);
    bool read = (!archive_is_gzip(file) || archive_gunzip(&inventory, &unpacked)) &&
                identify(&inventory, unpacked, &found);
    if (read && !found.format && mtl_recognise(&found.file))
        mtl_list_references(&found.file, references);
    else if (read && found.format && found.format->list_references)
        found.format->list_references(&inventory, &found.file, references);
    inventory_finish(&inventory);
    return read && !error_needs_library(error->code);
}
