/* The models and job files in a folder and below it. */
#ifndef INKPOT_SERVER_COMMANDS_FILES_FOLDER_H
#define INKPOT_SERVER_COMMANDS_FILES_FOLDER_H

#include "renderer/base/error.h"

struct folder_entry {
    char *path;
    const char *relative; /* the part of `path` below the folder */
    size_t stem;          /* the length of `relative` without its extensions */
};

struct folder_list {
    struct folder_entry *entries; /* sorted by stem, so that equal stems are adjacent */
    size_t count;
};

/*
 * Leaves out hidden names, and follows links. What cannot be read is listed, so that reading it
 * reports the cause. folder_list_finish must follow, even on failure.
 */
bool folder_list(struct folder_list *list, const char *folder, struct error *error);
void folder_list_finish(struct folder_list *list);

/* The length of a path without its file's extension, and without a ".gz" after that. */
size_t stem_length(const char *path);

#endif
