/*
 * Files under a root folder, and nothing outside it. A path is taken from the root whether or not
 * it starts with a slash, and either slash separates its components.
 */
#ifndef INKPOT_SERVER_MODELS_BENEATH_H
#define INKPOT_SERVER_MODELS_BENEATH_H

/*
 * Opens a regular file for reading. Links are followed if they end beneath the root. Returns -1
 * with errno set; whatever lies outside, or is a folder, a pipe or a device, gives ENOENT.
 */
int open_beneath(const char *root, const char *path);

/* The same, but a component that does not exist may be matched in another letter case. */
int open_beneath_any_case(const char *root, const char *path);

#endif
