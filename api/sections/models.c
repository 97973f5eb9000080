#include "api/sections/models.h"

#include <ctype.h>
#include <nettle/sha2.h>
#include <string.h>
#include <strings.h>

#include "api/options/names.h"
#include "api/parse/bytes.h"
#include "api/parse/tree.h"
#include "api/sections/uploads.h"
#include "renderer/base/memory_budget.h"

enum { ID_LENGTH = 2 * sizeof(struct digest) };

static const struct option *model_option(void) {
    return option_find(&job_option, "model");
}

/* ---- uploads ---- */

/* The whole name wins over one that differs in its folder or letter case. */
static const struct file *find_upload(struct model_reader *reader, const char *name) {
    const struct file *found = NULL;
    for (size_t i = reader->uploads.count; i-- > 0;) {
        const struct file *file = &reader->uploads.files[i];
        if (strcmp(file->name, name) == 0 ||
            (!found && *file->name &&
             strcasecmp(upload_base_name(file->name), upload_base_name(name)) == 0))
            found = file;
    }
    reader->used_uploads |= found != NULL;
    return found;
}

/* `main` as the model, with every other upload as a companion, but for a scene's other models. */
static bool use_files(struct model_reader *reader, const struct file *main, struct source *source) {
    struct file *files =
        arena_take(reader->arena, reader->uploads.count + 1, sizeof *files, reader->error);
    if (!files)
        return false;
    size_t count = 0;
    files[count++] = *main;
    for (size_t i = 0; i < reader->uploads.count; i++)
        if (&reader->uploads.files[i] != main &&
            !(reader->is_scene && (i == 0 || reader->is_model[i])))
            files[count++] = reader->uploads.files[i];
    reader->used_uploads = true;
    *source = (struct source){.kind = SOURCE_FILES, .files = {files, count}};
    return true;
}

static bool is_known(const struct digest *digest) {
    static const struct digest unknown;
    return memcmp(digest, &unknown, sizeof unknown) != 0;
}

static bool use_upload(struct model_reader *reader, const struct file *main,
                       struct source *source) {
    if (!use_files(reader, main, source))
        return false;
    /* A scene may place one large upload many times. */
    struct digest *digest = &reader->upload_digests[main - reader->uploads.files];
    if (!is_known(digest))
        *digest = digest_of_files(&source->files);
    source->digest = *digest;
    return true;
}

static bool use_data(struct model_reader *reader, const json_t *data, struct source *source,
                     const struct place *place) {
    struct file file;
    if (!bytes_decode(data, reader->arena, &file, place, reader->error) ||
        !use_files(reader, &file, source))
        return false;
    source->digest = digest_of_files(&source->files);
    return true;
}

/* ---- inline models ---- */

static void hash_array(struct sha256_ctx *hash, const void *array, size_t count, size_t size) {
    uint64_t bytes = array ? count * size : 0;
    sha256_update(hash, sizeof bytes, (const uint8_t *)&bytes);
    if (bytes)
        sha256_update(hash, bytes, array);
}

static struct digest digest_of_model(const struct model *model) {
    struct sha256_ctx hash;
    struct digest digest;
    sha256_init(&hash);
    hash_array(&hash, model->origin, 1, sizeof model->origin);
    hash_array(&hash, model->positions, model->vertex_count, 3 * sizeof(float));
    hash_array(&hash, model->normals, model->vertex_count, 3 * sizeof(float));
    hash_array(&hash, model->uvs, model->vertex_count, 2 * sizeof(float));
    hash_array(&hash, model->colors, model->vertex_count, 4);
    hash_array(&hash, model->indices, model->triangle_count, 3 * sizeof(uint32_t));
    hash_array(&hash, model->edges, model->edge_count, 2 * sizeof(uint32_t));
    for (uint32_t i = 0; i < model->patch_count; i++) {
        const struct patch *patch = &model->patches[i];
        hash_array(&hash, patch->points, (size_t)patch->order * patch->order, sizeof(triple));
    }
    sha256_digest(&hash, sizeof digest.bytes, digest.bytes);
    /* Invert the digest, so that a file made of the same bytes cannot get the same cache key. */
    for (size_t i = 0; i < sizeof digest.bytes; i++)
        digest.bytes[i] = (uint8_t)~digest.bytes[i];
    return digest;
}

static bool use_inline(struct model_reader *reader, const json_t *tidy, struct source *source,
                       const struct place *place) {
    bool is_mesh = json_object_get(tidy, "mesh");
    struct model *model = model_create(is_mesh ? "mesh" : "patches");
    if (!model)
        return error_no_memory(reader->error);
    if (!(is_mesh ? mesh_read : patches_read)(tidy, model, &reader->budget, place, reader->error)) {
        model_destroy(model);
        return false;
    }
    *source =
        (struct source){.kind = SOURCE_INLINE, .model = model, .digest = digest_of_model(model)};
    return true;
}

/* ---- models by name ---- */

static bool to_id(const char *text, char id[ID_LENGTH + 1]) {
    if (strlen(text) != ID_LENGTH)
        return false;
    for (size_t i = 0; i <= ID_LENGTH; i++)
        id[i] = (char)tolower((unsigned char)text[i]);
    return strspn(id, "0123456789abcdef") == ID_LENGTH;
}

static bool find_stored(struct model_reader *reader, const char *text, struct source *source) {
    char id[ID_LENGTH + 1];
    const struct finder *finder = reader->finder;
    if (to_id(text, id) && finder && finder->stored)
        return finder->stored(finder->context, id, source, reader->error);
    return error_set(reader->error, ERROR_UNKNOWN_MODEL,
                     "No stored model has the id \"%.80s\"; an id is the 64 hex digits that POST "
                     "/v1/models returns.",
                     text);
}

static bool find_file(struct model_reader *reader, const char *path, struct source *source) {
    const struct finder *finder = reader->finder;
    const struct file *upload = find_upload(reader, path);
    if (upload)
        return use_upload(reader, upload, source);
    if (finder && finder->library)
        return finder->library(finder->context, path, source, reader->error);
    return error_set(reader->error, ERROR_UNKNOWN_MODEL,
                     "No file \"%.200s\" was uploaded, and there is no --library to look in.",
                     path);
}

static bool find_any(struct model_reader *reader, json_t *name, struct source *source) {
    const struct option *builtin = option_find(model_option(), "builtin");
    const char *text = json_string_value(name);
    struct nearest_name nearest = {.wanted = text};
    for (size_t i = 0; builtin->names[i]; i++)
        if (names_match(text, builtin->names[i])) {
            *source = (struct source){.kind = SOURCE_BUILTIN, .builtin = (enum builtin)i};
            return true;
        }
    char id[ID_LENGTH + 1];
    struct error *error = reader->error;
    if (to_id(text, id)) {
        if (find_stored(reader, id, source))
            return true;
        struct error not_stored = *error;
        if (error->code == ERROR_UNKNOWN_MODEL && find_file(reader, text, source))
            return true;
        *error = not_stored;
        return false;
    }
    if (find_file(reader, text, source))
        return true;
    if (error->code != ERROR_UNKNOWN_MODEL)
        return false;
    struct phrase advice = {""};
    for (size_t i = 0; builtin->names[i]; i++)
        nearest_name_offer(&nearest, builtin->names[i]);
    if (nearest_name_is_close(&nearest))
        phrase_add(&advice, " Did you mean \"%s\"?", nearest.name);
    struct error no_file = *error;
    return error_set(error, ERROR_UNKNOWN_MODEL, "%s is not a built-in (%s) or a stored id.%s %s",
                     value_describe(name).text, value_expected(builtin).text, advice.text,
                     no_file.detail);
}

static bool point_at(struct model_reader *reader, const struct place *place) {
    place_point(place, reader->error);
    return false;
}

static bool is_url(const char *text) {
    size_t scheme = 0;
    while (text && isalnum((unsigned char)text[scheme]))
        scheme++;
    return scheme > 1 && strncmp(text + scheme, "://", strlen("://")) == 0;
}

static bool check_not_url(struct model_reader *reader, const json_t *tidy,
                          const struct place *place) {
    static const char *const keys[] = {"source", "file", "id", "data"};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        const char *text = json_string_value(json_object_get(tidy, keys[i]));
        if (is_url(text) && !find_upload(reader, text))
            return place_fail(i ? AT_KEY(place, keys[i]) : place, reader->error,
                              strcmp(keys[i], "data") ? ERROR_UNKNOWN_MODEL : ERROR_INVALID_VALUE,
                              "is a URL, and URLs are never fetched. Download the file and send it "
                              "as the body (curl --data-binary @FILE), or store it with POST "
                              "/v1/models and give its id.");
    }
    return true;
}

static bool read_source(struct model_reader *reader, json_t *tidy, struct source *source,
                        const struct place *place) {
    json_t *value;
    if (!check_not_url(reader, tidy, place))
        return false;
    if (json_object_get(tidy, "points") && !json_object_get(tidy, "patches"))
        return place_invalid(AT_KEY(place, "points"), reader->error,
                             "needs \"patches\" beside it, each a list of indices into it.");
    if (json_object_get(tidy, "builtin"))
        return true;
    if (json_object_get(tidy, "mesh") || json_object_get(tidy, "patches"))
        return use_inline(reader, tidy, source, place);
    if ((value = json_object_get(tidy, "data")))
        return use_data(reader, value, source, AT_KEY(place, "data"));
    if ((value = json_object_get(tidy, "source")))
        return find_any(reader, value, source) || point_at(reader, place);
    if ((value = json_object_get(tidy, "id")))
        return find_stored(reader, json_string_value(value), source) ||
               point_at(reader, AT_KEY(place, "id"));
    if ((value = json_object_get(tidy, "file")))
        return find_file(reader, json_string_value(value), source) ||
               point_at(reader, AT_KEY(place, "file"));
    if (reader->uploads.count > 0)
        return use_upload(reader, reader->uploads.files, source);
    return place_invalid(place, reader->error,
                         "%s; give a built-in's name such as \"teapot\", an object with one of "
                         "builtin, mesh, patches, data, id and file, or upload a model file.",
                         tidy ? "has no source" : "is missing");
}

/* ---- textures ---- */

/* Like one that a model file names, an image that is missing is left out with a warning. */
static bool find_image(struct model_reader *reader, const json_t *value, struct file *image,
                       const struct place *place) {
    const struct finder *finder = reader->finder;
    const char *name = json_string_value(value);
    const struct file *upload = *name ? find_upload(reader, name) : NULL;
    if (upload) {
        *image = *upload;
    } else if (bytes_are_inline(value)) {
        return bytes_decode(value, reader->arena, image, place, reader->error);
    } else if (finder && finder->image &&
               !finder->image(finder->context, name, image, reader->error)) {
        if (reader->error->code != ERROR_UNKNOWN_MODEL)
            return point_at(reader, place);
        *image = (struct file){0};
    }
    if (image->size == 0)
        warnings_add(reader->warnings,
                     "The texture \"%.100s\" was left out: it is not an uploaded or library file.",
                     name);
    return true;
}

static bool read_texture(struct model_reader *reader, const json_t *model, const char *key,
                         struct texture_spec *texture, const struct place *place) {
    const json_t *tidy = json_object_get(model, key), *image = json_object_get(tidy, "image");
    place = AT_KEY(place, key);
    texture->image.name = "";
    if (image && texture->mapping == MAPPING_SOLID)
        return place_invalid(AT_KEY(place, "mapping"), reader->error,
                             "is \"solid\", which needs a pattern; an image takes uv, sphere or "
                             "triplanar.");
    if (image)
        return find_image(reader, image, &texture->image, AT_KEY(place, "image"));
    return json_object_size(tidy) == 0 || json_object_get(tidy, "pattern") ||
           place_invalid(place, reader->error, "has neither \"image\" nor \"pattern\"; give one.");
}

static bool read_settings(struct model_reader *reader, json_t *tidy, struct model_spec *spec,
                          const struct place *place) {
    const char *name = json_string_value(json_object_get(tidy, "name"));
    struct error *error = reader->error;
    return limits_check_time(reader->budget.limits, error) &&
           tree_reset(model_option(), spec, error) &&
           tree_apply(model_option(), tidy, spec, place, error) &&
           (!name || (spec->name = arena_copy_name(reader->arena, name, error))) &&
           read_texture(reader, tidy, "texture", &spec->texture, place) &&
           read_texture(reader, tidy, "bump", &spec->bump, place);
}

/* ---- the scene ---- */

static bool names_a_source(const json_t *tidy) {
    const struct option *source = option_find(model_option(), "source");
    FOR_EACH_MEMBER (member, model_option())
        if (keys_include(source->excludes, member->key) && json_object_get(tidy, member->key))
            return true;
    return false;
}

static struct model_spec *make_specs(struct model_reader *reader, size_t count, struct job *job) {
    struct model_spec *specs = arena_take(reader->arena, count, sizeof *specs, reader->error);
    job->models = specs;
    return specs;
}

/* The first upload, and each further one that is a model. */
static size_t count_uploaded_models(const struct model_reader *reader) {
    size_t count = reader->uploads.count > 0;
    for (size_t i = 1; i < reader->uploads.count; i++)
        count += reader->is_model[i];
    return count;
}

/* Each model file becomes a model with the settings of `tidy`. */
static bool read_uploaded_scene(struct model_reader *reader, json_t *tidy, struct job *job) {
    const struct place *place = AT_KEY(NULL, "model");
    size_t count = count_uploaded_models(reader);
    if (count > MAX_MODELS)
        return place_invalid(place, reader->error,
                             "is %zu uploaded files, and a scene may have %d models; join some.",
                             count, MAX_MODELS);
    struct model_spec *specs = make_specs(reader, count, job), shared = {0};
    if (!specs || !read_settings(reader, tidy, &shared, place))
        return false;
    reader->is_scene = true;
    for (size_t i = 0; i < reader->uploads.count; i++) {
        const struct file *upload = &reader->uploads.files[i];
        if (i > 0 && !reader->is_model[i])
            continue;
        struct model_spec *spec = &specs[job->model_count++];
        *spec = shared;
        if ((!spec->name &&
             !(spec->name = upload_part_name(upload, reader->arena, reader->error))) ||
            !limits_check_time(reader->budget.limits, reader->error) ||
            !use_upload(reader, upload, &spec->source))
            return false;
    }
    return true;
}

static bool read_list(struct model_reader *reader, json_t *list, struct job *job) {
    const struct place *place = AT_KEY(NULL, "model");
    size_t count = list ? tree_list_size(list) : 1;
    struct model_spec *specs = make_specs(reader, count, job);
    if (!specs)
        return false;
    for (size_t i = 0; i < count; i++, job->model_count++) {
        json_t *tidy = tree_list_item(list, i);
        if (!read_settings(reader, tidy, &specs[i], AT_ITEM(place, list, i)) ||
            !read_source(reader, tidy, &specs[i].source, AT_ITEM(place, list, i)))
            return false;
    }
    return reader->used_uploads || reader->uploads.count == 0 ||
           place_invalid(place, reader->error,
                         "names a source, and a file was uploaded as well; leave out the source "
                         "to draw the upload, or leave out the upload.");
}

static void warn_of_unused_models(const struct model_reader *reader) {
    for (size_t i = 0; i < reader->uploads.count; i++)
        if (reader->is_model[i] && !is_known(&reader->upload_digests[i]))
            warnings_add(reader->warnings,
                         "The uploaded model \"%.100s\" was left out: the job names others.",
                         reader->uploads.files[i].name);
}

bool models_read(struct model_reader *reader, json_t *list, struct job *job) {
    reader->is_model = uploads_find_models(reader->uploads, reader->arena, reader->error);
    reader->upload_digests =
        arena_take(reader->arena, reader->uploads.count, sizeof(struct digest), reader->error);
    if (!reader->is_model || !reader->upload_digests)
        return false;
    if (!json_is_array(list) && !names_a_source(list) && count_uploaded_models(reader) > 1)
        return read_uploaded_scene(reader, list, job);
    if (!read_list(reader, list, job))
        return false;
    warn_of_unused_models(reader);
    return true;
}

void models_finish(struct job *job) {
    for (size_t i = 0; i < job->model_count; i++)
        if (job->models[i].source.kind == SOURCE_INLINE)
            model_destroy((struct model *)job->models[i].source.model);
}
