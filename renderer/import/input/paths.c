#include "renderer/import/input/paths.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/text/text.h"

const char *path_leaf(const char *path) {
    const char *leaf = path + strlen(path);
    while (leaf > path && leaf[-1] != '/' && leaf[-1] != '\\')
        leaf--;
    return leaf;
}

const char *path_extension(const char *path) {
    const char *dot = strrchr(path_leaf(path), '.');
    return dot ? dot + 1 : path + strlen(path);
}

void path_unescape(char *path) {
    char *out = path;
    for (const char *at = path; *at; at++) {
        if (*at == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            *out++ = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 2;
        } else {
            *out++ = *at;
        }
    }
    *out = '\0';
}

/* Latin-1, Greek and Cyrillic capitals; towlower would need a locale, and so a file. */
static unsigned lower_two_byte_letter(unsigned code) {
    if ((code >= 0xc0 && code <= 0xde && code != 0xd7) || (code >= 0x391 && code <= 0x3ab) ||
        (code >= 0x410 && code <= 0x42f))
        return code + 0x20;
    return code >= 0x400 && code <= 0x40f ? code + 0x50 : code;
}

static void lower_case(char *utf8) {
    for (unsigned char *at = (unsigned char *)utf8; *at; at++) {
        if (*at < 0x80) {
            *at = (unsigned char)tolower(*at);
        } else if (*at >> 5 == 6) {
            unsigned code = lower_two_byte_letter((at[0] & 0x1fU) << 6 | (at[1] & 0x3fU));
            at[0] = (unsigned char)(0xc0 | code >> 6);
            at[1] = (unsigned char)(0x80 | (code & 0x3f));
        }
    }
}

void path_key(char key[PATH_KEY_SIZE], const char *beside, const char *path) {
    char joined[PATH_KEY_SIZE], steps[PATH_KEY_SIZE - 1];
    bool absolute = *path == '/' || *path == '\\' || strchr(path, ':');
    int folder = absolute ? 0 : (int)(path_leaf(beside) - beside);
    snprintf(joined, sizeof joined, "%.*s%s", folder, beside, path);
    path_unescape(joined);
    text_copy_name(steps, sizeof steps, joined, strlen(joined));
    lower_case(steps);

    char *end = key, *rest = NULL;
    for (char *step = strtok_r(steps, "/\\", &rest); step; step = strtok_r(NULL, "/\\", &rest)) {
        if (strcmp(step, "..") == 0) {
            while (end > key && *--end != '/')
                continue;
        } else if (strcmp(step, ".") != 0) {
            *end++ = '/';
            end = mempcpy(end, step, strlen(step));
        }
    }
    *end = '\0';
}

int path_similarity(const char *key, const char *other) {
    size_t left = strlen(key), other_left = strlen(other);
    int steps = 0;
    for (; left && other_left && key[left - 1] == other[other_left - 1]; left--, other_left--)
        steps += key[left - 1] == '/';
    /* A file sent with no folder is a likelier match than one from another folder. */
    return steps ? 3 * steps + !left + !other_left : 0;
}

bool path_same_stem(const char *key, const char *other) {
    const char *leaf = path_leaf(key), *other_leaf = path_leaf(other);
    ptrdiff_t size = path_extension(leaf) - leaf;
    return size == path_extension(other_leaf) - other_leaf && !strncmp(leaf, other_leaf, size);
}
