#include "renderer/encode/pdf/user_unit.h"

#include <stdio.h>
#include <string.h>

static const double LONGEST_SIDE = 14400;

int pdf_user_unit(const struct document *document, double points_per_pixel) {
    float longest = 1;
    for (int i = 0; i < document->page_count; i++)
        longest = greater(longest, greater(document->pages[i].size.x, document->pages[i].size.y));
    return (int)ceil(longest * points_per_pixel / LONGEST_SIDE);
}

/* The key takes the place of the dictionary's indentation, so that no object moves. */
static bool add_key(char *at, const char *file_end, const char *key) {
    const char *end = memmem(at, file_end - at, ">>\nendobj", 9);
    char *kept = at;
    for (; end && at < end; at++)
        if (*at != ' ' || (kept[-1] != ' ' && kept[-1] != '\n'))
            *kept++ = *at;
    if (!end || (size_t)(end - kept) < strlen(key))
        return false;
    memset(kept, ' ', end - kept);
    memcpy(kept, key, strlen(key)); // NOLINT(bugprone-not-null-terminated-result)
    return true;
}

bool pdf_declare_user_unit(char *file, size_t size, int unit, int page_count) {
    static const char page[] = " 0 obj\n<< /Type /Page ";
    char key[32];
    snprintf(key, sizeof key, "/UserUnit %d", unit);
    for (char *at = file; (at = memmem(at, file + size - at, page, sizeof page - 1));) {
        at += sizeof page - 1;
        page_count -= add_key(at, file + size, key);
    }
    file[strlen("%PDF-1.")] = '6'; /* the first version that has the key */
    return page_count == 0;
}
