/* Looking at a file's bytes. */
#ifndef INKPOT_IMPORT_INPUT_BYTES_H
#define INKPOT_IMPORT_INPUT_BYTES_H

#include <stdbool.h>
#include <string.h>

#include "renderer/base/files.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the readers assume little-endian");

static inline uint32_t load_u32(const uint8_t *at) {
    uint32_t value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline bool file_starts_with(const struct file *file, const char *magic) {
    return file->size >= strlen(magic) && memcmp(file->data, magic, strlen(magic)) == 0;
}

/* Where `text` first appears within the first `reach` bytes, or NULL. */
static inline const char *file_find(const struct file *file, const char *text, size_t reach) {
    return memmem(file->data, file->size < reach ? file->size : reach, text, strlen(text));
}

enum scalar {
    SCALAR_INT8,
    SCALAR_UINT8,
    SCALAR_INT16,
    SCALAR_UINT16,
    SCALAR_INT32,
    SCALAR_UINT32,
    SCALAR_FLOAT,
    SCALAR_DOUBLE
};

static inline size_t scalar_size(enum scalar type) {
    static const uint8_t sizes[] = {1, 1, 2, 2, 4, 4, 4, 8};
    return sizes[type];
}

/* The value that stands for 1 where the type holds a fraction. */
static inline double scalar_unit(enum scalar type) {
    static const double units[] = {INT8_MAX,  UINT8_MAX,  INT16_MAX, UINT16_MAX,
                                   INT32_MAX, UINT32_MAX, 1,         1};
    return units[type];
}

static inline double scalar_load(const uint8_t *at, enum scalar type) {
#define LOAD(name, c_type)                \
    case name: {                          \
        c_type value;                     \
        memcpy(&value, at, sizeof value); \
        return value;                     \
    }
    switch (type) {
        LOAD(SCALAR_INT8, int8_t)
        LOAD(SCALAR_UINT8, uint8_t)
        LOAD(SCALAR_INT16, int16_t)
        LOAD(SCALAR_UINT16, uint16_t)
        LOAD(SCALAR_INT32, int32_t)
        LOAD(SCALAR_UINT32, uint32_t)
        LOAD(SCALAR_FLOAT, float)
        LOAD(SCALAR_DOUBLE, double)
    }
#undef LOAD
    return 0;
}

#endif
