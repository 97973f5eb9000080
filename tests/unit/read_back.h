/* Has another program read what an encoder wrote. */
#ifndef INKPOT_TESTS_READ_BACK_H
#define INKPOT_TESTS_READ_BACK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "renderer/encode/encode.h"
#include "tests/unit/unit.h"

#define PYTHON "/usr/bin/python3 -X utf8 -c \"import sys; "
#define TO_GREY                      \
    PYTHON "from PIL import Image; " \
           "sys.stdout.buffer.write(Image.open(sys.stdin.buffer).convert('L').tobytes())\""

/* What a shell command prints, given the document as the file $f. */
static inline struct bytes read_back_as(struct task *task, const struct document *document,
                                        enum format format, const char *command) {
    enum { LONGEST = 1 << 20 };
    struct job job = {.frames.fps = 10,
                      .output = {.format = format, .animate = document->page_count > 1}};
    struct bytes file = encode_document(task, document, &job);
    char path[] = "/tmp/inkpot-page-XXXXXX", line[1000];
    int descriptor = mkstemp(path);
    assert_int_equal(write(descriptor, file.data, file.size), file.size);
    close(descriptor);
    free(file.data);
    snprintf(line, sizeof line, "f=%s; %s", path, command);
    FILE *reader = popen(line, "r"); // NOLINT(cert-env33-c): the commands are the tests' own
    struct bytes printed = {task_zeroed(task, LONGEST + 1, 1), 0};
    printed.size = fread(printed.data, 1, LONGEST, reader);
    int status = pclose(reader);
    unlink(path);
    assert_int_equal(status, 0);
    return printed;
}

static inline void assert_holds(struct bytes printed, const char *expected) {
    if (!strstr((const char *)printed.data, expected))
        fail_msg("%s is not in %s", expected, printed.data);
}

#endif
