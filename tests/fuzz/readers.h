/*
 * Shared by the fuzzers of model readers, which run in this process, without assimp. An input is a
 * model and then its companions, each after a line "@@ NAME".
 */
#ifndef INKPOT_TESTS_FUZZ_READERS_H
#define INKPOT_TESTS_FUZZ_READERS_H

#include <stdlib.h>
#include <string.h>

#include "renderer/import/builder/assemble.h"
#include "renderer/import/formats/format.h"
#include "tests/fuzz/models.h"

/* Each file gets an allocation of its own, so that reading past its end is noticed. */
static inline struct file next_file(struct inventory *inventory, const char **at, const char *end) {
    const char *line_end = memchr(*at, '\n', end - *at), *name = "model";
    if (end - *at > 3 && memcmp(*at, "@@ ", 3) == 0 && line_end) {
        name = inventory_copy_text(inventory, *at + 3, line_end - *at - 3);
        *at = line_end + 1;
    }
    const char *stop = memmem(*at, end - *at, "\n@@ ", 4);
    size_t size = (stop ? stop : end) - *at;
    uint8_t *data = inventory_allocate(inventory, size);
    require(name && data);
    memcpy(data, *at, size);
    *at = stop ? stop + 1 : end;
    return (struct file){name, data, size};
}

/* As if the other process had crashed. */
static inline void *give_no_answer(struct task *task, const void *question, size_t *size) {
    (void)task;
    (void)question;
    *size = 0;
    return NULL;
}

static inline void fuzz_format(const struct format *format, const uint8_t *data, size_t size) {
    static struct references references;
    struct error error = {0};
    struct inventory inventory;
    struct model_builder builder;
    inventory_init(&inventory, &small_limits, &error);
    require(builder_init(&builder, &inventory));
    builder.cad.ask = give_no_answer;
    builder.options.segments = 2; /* so that a curved solid is within the limit of triangles */
    const char *at = (const char *)data, *end = at + size;
    do
        require(
            inventory_add(&inventory, (struct member){.file = next_file(&inventory, &at, end)}));
    while (at < end);

    struct file file = inventory.members.items[0].file;
    require(!format->is_text ||
            inventory_as_text(&inventory, &inventory.members.items[0].file, &file));
    if (format->recognise(&file)) {
        check_outcome(format->read(&builder, &file) ? assemble_model(&builder, format->name) : NULL,
                      &error);
        references.size = 0;
        if (format->list_references)
            format->list_references(&inventory, &file, &references);
    }
    builder_finish(&builder);
    inventory_finish(&inventory);
}

#endif
