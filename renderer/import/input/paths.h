/* Matching the name by which a model refers to a file with the name the file arrived under. */
#ifndef INKPOT_IMPORT_INPUT_PATHS_H
#define INKPOT_IMPORT_INPUT_PATHS_H

#include <stdbool.h>
#include <stddef.h>

enum { PATH_KEY_SIZE = 1024 };

/* What follows the last slash of either kind. */
const char *path_leaf(const char *path);
/* What follows the leaf's last dot; "" if it has none. */
const char *path_extension(const char *path);
/* Replaces each %XX with its byte, in place. */
void path_unescape(char *path);

/*
 * `path`, taken from the folder of the file `beside`, in one spelling: UTF-8, lower case, not
 * escaped, with a slash before each step and no "." or "..".
 */
void path_key(char key[PATH_KEY_SIZE], const char *beside, const char *path);

/* How well two keys agree, counting from their ends; 0 if the leaves differ. */
int path_similarity(const char *key, const char *other);
bool path_same_stem(const char *key, const char *other);

#endif
