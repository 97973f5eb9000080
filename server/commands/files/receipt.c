#include "server/commands/files/receipt.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/support/disk.h"
#include "server/support/hex.h"

static struct hex hash(const struct receipt *receipt, const uint8_t *picture, size_t size) {
    const struct digest parts[] = {receipt->job, receipt->program, digest_of(picture, size)};
    struct digest whole = digest_of(parts, sizeof parts);
    return hex_of(&whole);
}

static FILE *open_receipt(const char *picture, bool writes) {
    char path[PATH_MAX];
    const char *name = base_name(picture);
    int length = snprintf(path, sizeof path, "%.*s.inkpot", (int)(name - picture), picture);
    if (length >= PATH_MAX)
        return NULL;
    if (writes)
        mkdir(path, 0777); /* if it is still missing, fopen says why */
    snprintf(path + length, sizeof path - (size_t)length, "/%s.receipt", name);
    return fopen(path, writes ? "we" : "re");
}

bool receipt_matches(const struct receipt *receipt) {
    struct hex kept = {""};
    FILE *file = open_receipt(receipt->path, false);
    if (!file)
        return false;
    bool holds = fread(kept.text, 1, HEX_DIGITS, file) == HEX_DIGITS;
    fclose(file);
    int fd = open(receipt->path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    struct bundle picture = {0};
    struct error ignored;
    holds = holds && bundle_read(&picture, fd, "", &(uint64_t){SSIZE_MAX}, &ignored) &&
            !strcmp(kept.text, hash(receipt, picture.files->data, picture.files->size).text);
    close(fd);
    bundle_finish(&picture);
    return holds;
}

bool receipt_write(const struct receipt *receipt, const struct bytes *picture) {
    FILE *file = open_receipt(receipt->path, true);
    if (!file)
        return false;
    fprintf(file, "%s\n", hash(receipt, picture->data, picture->size).text);
    return fclose(file) == 0;
}
