/*
 * Links are resolved first, and the result is then walked with links forbidden, so swapping one in
 * between gains nothing. This does the work of openat2's RESOLVE_BENEATH where kernels and seccomp
 * profiles lack that call, and also allows absolute links that stay inside.
 */
#include "server/models/beneath.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int not_found(void) {
    errno = ENOENT;
    return -1;
}

/*
 * Gives the last component of `path` the letter case of its folder's entry. Of several matches it
 * takes the first in byte order.
 */
static bool match_case(char *path) {
    if (access(path, F_OK) == 0)
        return true;
    char *slash = strrchr(path, '/'), *name = slash + 1;
    *slash = '\0';
    DIR *folder = opendir(slash == path ? "/" : path);
    *slash = '/';
    if (!folder)
        return false;
    bool found = false;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (!strcasecmp(entry->d_name, name) && (!found || strcmp(entry->d_name, name) < 0)) {
            memcpy(name, entry->d_name, strlen(name) + 1);
            found = true;
        }
    closedir(folder);
    return found;
}

/* Appends the components of `path` to the root in `full`. False if ".." would leave the root. */
static bool append_path(char full[PATH_MAX], const char *path, bool any_case) {
    size_t root_length = strlen(full), length = root_length;
    while (*(path += strspn(path, "/\\"))) {
        size_t size = strcspn(path, "/\\");
        if (size == 2 && !strncmp(path, "..", 2)) {
            if (length == root_length)
                return false;
            length = (size_t)(strrchr(full, '/') - full);
            full[length] = '\0';
        } else if (size > 1 || *path != '.') {
            if (length + size + 2 > PATH_MAX)
                return false;
            length += (size_t)snprintf(full + length, size + 2, "/%.*s", (int)size, path);
            if (any_case && !match_case(full))
                return false;
        }
        path += size;
    }
    return true;
}

/* Checks the type first, since merely opening a device can have side effects. */
static int open_regular(int folder, const char *name) {
    struct stat status;
    if (fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(status.st_mode))
        return not_found();
    int fd = openat(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (fd < 0 || (fstat(fd, &status) == 0 && S_ISREG(status.st_mode)))
        return fd;
    close(fd);
    return not_found();
}

static int open_without_links(const char *root, char *path) {
    int fd = open(root, O_PATH | O_DIRECTORY | O_CLOEXEC);
    while (fd >= 0 && path) {
        const char *name = strsep(&path, "/");
        int folder = fd;
        fd = path ? openat(folder, name, O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC)
                  : open_regular(folder, name);
        int cause = errno;
        close(folder);
        errno = cause;
    }
    return fd;
}

static int open_file(const char *root, const char *path, bool any_case) {
    /* The root is resolved every time: a deployment may repoint a link to it. */
    char real_root[PATH_MAX], full[PATH_MAX], real[PATH_MAX];
    if (!realpath(root, real_root))
        return not_found();
    size_t length = strcmp(real_root, "/") ? strlen(real_root) : 0;
    snprintf(full, sizeof full, "%.*s", (int)length, real_root);
    if (!append_path(full, path, any_case) || !realpath(full, real) ||
        strncmp(real, real_root, length) || real[length] != '/')
        return not_found();
    return open_without_links(real_root, real + length + 1);
}

int open_beneath(const char *root, const char *path) {
    return open_file(root, path, false);
}

int open_beneath_any_case(const char *root, const char *path) {
    return open_file(root, path, true);
}
