/* Typed arrays that grow. All zero is empty; the owner frees `items`. */
#ifndef INKPOT_IMPORT_INPUT_ARRAY_H
#define INKPOT_IMPORT_INPUT_ARRAY_H

#include "renderer/base/error.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): a type cannot be put in parentheses. */
#define GROWING(type)           \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

/* Each is false, with the error set, if memory is short. */
#define RESERVE(array, extra, error)                                                               \
    ((array).capacity - (array).count >= (extra) ||                                                \
     grow_items(&(array).items, &(array).capacity, (array).count + (extra), sizeof *(array).items, \
                error))
#define APPEND(array, item, error) \
    (RESERVE(array, 1, error) && ((array).items[(array).count++] = (item), true))

/* `pointer` is the address of the array's `items`. */
bool grow_items(void *pointer, size_t *capacity, size_t wanted, size_t item_size,
                struct error *error);

#endif
