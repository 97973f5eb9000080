#include "api/sections/uploads.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "api/options/options.h"

enum { LONGEST_EXTENSION = 5 };

static const char step_extensions[] = "p21 step stp";
static const char other_extensions[] =
    "3mf bez bpt dae fbx glb gltf iges igs obj off ply stl stpz vrm";

const char *upload_base_name(const char *path) {
    for (const char *at = path; *at; at++)
        if (*at == '/' || *at == '\\')
            path = at + 1;
    return path;
}

/* Of a base name, up to the dot before its type: 3 for "lid.stl" and for "lid.stl.gz". */
static size_t stem_length(const char *name) {
    size_t length = strlen(name);
    if (length > strlen(".gz") && strcasecmp(name + length - strlen(".gz"), ".gz") == 0)
        length -= strlen(".gz");
    const char *dot = memrchr(name, '.', length);
    return dot && dot > name ? (size_t)(dot - name) : length;
}

static bool has_type(const struct file *upload, const char *extensions) {
    const char *name = upload_base_name(upload->name), *at = name + stem_length(name);
    char type[LONGEST_EXTENSION + 1] = "";
    for (size_t i = 0; *at && i < LONGEST_EXTENSION && at[i + 1] && at[i + 1] != '.'; i++)
        type[i] = (char)tolower((unsigned char)at[i + 1]);
    return *type && keys_include(extensions, type);
}

/* Its parts are in further STEP files, which are its companions. */
static bool is_split_assembly(const struct file *upload) {
    static const char *const entities[] = {"DOCUMENT_FILE", "EXTERNAL_IDENTIFICATION"};
    for (size_t i = 0; i < 2 && has_type(upload, step_extensions); i++)
        if (memmem(upload->data, upload->size, entities[i], strlen(entities[i])))
            return true;
    return false;
}

bool *uploads_find_models(struct file_set uploads, struct arena *arena, struct error *error) {
    bool *is_model = arena_take(arena, uploads.count, sizeof *is_model, error);
    if (!is_model || uploads.count < 2)
        return is_model;
    bool steps_are_models = true;
    for (size_t i = 0; steps_are_models && i < uploads.count; i++)
        steps_are_models = !is_split_assembly(&uploads.files[i]);
    /* Beside a model of another type, a zip holds its textures. */
    bool zips_are_models = has_type(uploads.files, "zip");
    for (size_t i = 0; i < uploads.count; i++) {
        const struct file *upload = &uploads.files[i];
        is_model[i] = has_type(upload, other_extensions) ||
                      (zips_are_models && has_type(upload, "zip")) ||
                      ((steps_are_models || i == 0) && has_type(upload, step_extensions));
    }
    return is_model;
}

const char *upload_part_name(const struct file *upload, struct arena *arena, struct error *error) {
    char *name = (char *)arena_copy_name(arena, upload_base_name(upload->name), error);
    if (name)
        name[stem_length(name)] = '\0';
    return name;
}
