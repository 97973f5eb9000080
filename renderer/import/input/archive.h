/* gzip and zip. What they unpack belongs to the inventory, and counts against --max-body. */
#ifndef INKPOT_IMPORT_INPUT_ARCHIVE_H
#define INKPOT_IMPORT_INPUT_ARCHIVE_H

#include "renderer/import/input/inventory.h"

bool archive_is_gzip(const struct file *file);
bool archive_is_zip(const struct file *file);

/* Replaces the file's bytes with what they unpack to. */
bool archive_gunzip(struct inventory *inventory, struct file *file);

/* Adds the zip's files to the inventory, still packed. */
bool archive_open_zip(struct inventory *inventory, const struct file *file);
/* Fills in the member's data, unless it is there already. */
bool archive_unpack(struct inventory *inventory, struct member *member);

#endif
