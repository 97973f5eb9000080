#include "renderer/import/formats/gltf/gltf_json.h"

#include <stdarg.h>
#include <stdio.h>

const json_t *gltf_member(const json_t *object, const char *path) {
    for (;;) {
        size_t size = strcspn(path, ".");
        object = json_object_getn(object, path, size);
        if (!path[size])
            return json_is_null(object) ? NULL : object;
        path += size + 1;
    }
}

double gltf_number(const json_t *object, const char *path, double fallback) {
    const json_t *value = gltf_member(object, path);
    return json_is_number(value) ? json_number_value(value) : fallback;
}

void gltf_numbers(const json_t *object, const char *path, double *values, size_t count) {
    const json_t *array = gltf_member(object, path);
    for (size_t i = 0; i < count && json_is_number(json_array_get(array, i)); i++)
        values[i] = json_number_value(json_array_get(array, i));
}

const char *gltf_text(const json_t *object, const char *path) {
    const char *text = json_string_value(gltf_member(object, path));
    return text ? text : "";
}

size_t gltf_whole(const json_t *value) {
    double number = json_is_number(value) ? json_number_value(value) : -1;
    return number >= 0 && number < UINT32_MAX && number == floor(number) ? (size_t)number
                                                                         : SIZE_MAX;
}

size_t gltf_declared_count(const struct gltf *gltf, const json_t *index) {
    const json_t *accessor =
        json_array_get(gltf_member(gltf->root, "accessors"), gltf_whole(index));
    size_t count = gltf_whole(gltf_member(accessor, "count"));
    return count == SIZE_MAX ? 0 : count;
}

const json_t *gltf_entry(const struct gltf *gltf, const char *list, const json_t *index) {
    const json_t *entries = json_object_get(gltf->root, list);
    const json_t *entry = json_array_get(entries, gltf_whole(index));
    if (!entry && json_is_number(index))
        gltf_fail(gltf, "refers to %s[%.10g], but has %zu of them", list, json_number_value(index),
                  json_array_size(entries));
    else if (!entry)
        gltf_fail(gltf, "lacks a number where one of its %s should be named", list);
    return entry;
}

bool gltf_fail(const struct gltf *gltf, const char *format, ...) {
    char cause[sizeof gltf->builder->error->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return error_set(gltf->builder->error, ERROR_BAD_MODEL, "The glTF file %s; export it again.",
                     cause);
}
