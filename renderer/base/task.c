#include "renderer/base/task.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/memory.h"
#include "renderer/base/memory_budget.h"

static struct pool *header_of(void *memory) {
    return (struct pool *)memory - 1;
}

static void link_after(struct pool *pool, struct pool *header) {
    header->previous = pool;
    header->next = pool->next;
    pool->next->previous = header;
    pool->next = header;
}

static void unlink_header(struct pool *header) {
    header->previous->next = header->next;
    header->next->previous = header->previous;
}

static void release(struct pool *header) {
    if (header->cleanup)
        header->cleanup(header + 1);
    free(header);
}

void pool_init(struct pool *pool) {
    *pool = (struct pool){.previous = pool, .next = pool};
}

/* Newest first, so that a cleanup may still use what was there before it. */
void pool_finish(struct pool *pool) {
    for (struct pool *header = pool->next, *next; header != pool; header = next) {
        next = header->next;
        release(header);
    }
    pool_init(pool);
}

size_t pool_bytes(const struct pool *pool) {
    size_t bytes = 0;
    for (const struct pool *header = pool->next; header != pool; header = header->next)
        bytes += sizeof *header + header->size;
    return bytes;
}

size_t pool_count(const struct pool *pool) {
    size_t count = 0;
    for (const struct pool *header = pool->next; header != pool; header = header->next)
        count++;
    return count;
}

size_t pool_size(const void *memory) {
    return ((const struct pool *)memory - 1)->size;
}

void *pool_adopt(struct pool *pool, void *memory) {
    if (memory) {
        unlink_header(header_of(memory));
        link_after(pool, header_of(memory));
    }
    return memory;
}

void pool_adopt_all(struct pool *pool, struct pool *from) {
    while (from->previous != from)
        pool_adopt(pool, from->previous + 1);
}

void pool_free(void *memory) {
    if (!memory)
        return;
    unlink_header(header_of(memory));
    release(header_of(memory));
}

bool task_attempt(struct task *task, void (*body)(struct task *task, void *context),
                  void *context) {
    if (setjmp(task->escape))
        return false;
    body(task, context);
    return true;
}

bool task_run(void (*body)(struct task *task, void *context), void *context,
              const struct limits *limits, struct error *error) {
    struct task task = {.limits = limits, .error = error};
    pool_init(&task.pool);
    bool finished = task_attempt(&task, body, context);
    pool_finish(&task.pool);
    return finished;
}

void task_run_within(struct task *task, void (*body)(struct task *task, void *context),
                     void *context) {
    struct task inner = {task->limits, task->error, .work = task->work,
                         .spare_cores = task->spare_cores};
    pool_init(&inner.pool);
    bool finished = task_attempt(&inner, body, context);
    pool_finish(&inner.pool);
    task->work = inner.work;
    task->spare_cores = inner.spare_cores;
    if (!finished)
        task_fail(task);
}

_Noreturn void task_fail(struct task *task) {
    longjmp(task->escape, 1);
}

void task_check_time(struct task *task) {
    task->work = 0;
    if (!limits_check_time(task->limits, task->error))
        task_fail(task);
}

void task_check_triangles(struct task *task, uint64_t count) {
    if (!limits_check_triangles(task->limits, count, task->error))
        task_fail(task);
}

static _Noreturn void run_out_of_memory(struct task *task) {
    error_no_memory(task->error);
    task_fail(task);
}

static void check_memory(struct task *task, size_t bytes) {
    if (bytes && !memory_check(bytes, task->error))
        task_fail(task);
}

void *task_resize(struct task *task, void *memory, size_t count, size_t size) {
    if (size && count > (SIZE_MAX / 2) / size)
        run_out_of_memory(task);
    /* Charge for filling the memory, so that a stage that allocates also checks the deadline. */
    task_spend(task, count * size / 4);
    struct pool *old = memory ? header_of(memory) : NULL;
    size_t held = old ? old->size : 0;
    check_memory(task, count * size > held ? count * size - held : 0);
    if (old)
        unlink_header(old);
    struct pool *header = realloc(old, sizeof *header + count * size);
    if (!header) {
        free(old);
        run_out_of_memory(task);
    }
    memory_expect_use(header, sizeof *header + count * size);
    *header = (struct pool){.size = count * size};
    link_after(&task->pool, header);
    return header + 1;
}

void *task_alloc(struct task *task, size_t count, size_t size) {
    return task_resize(task, NULL, count, size);
}

void *task_zeroed(struct task *task, size_t count, size_t size) {
    return memset(task_alloc(task, count, size), 0, count * size);
}

void *task_copy(struct task *task, const void *items, size_t count, size_t size) {
    return items ? memcpy(task_alloc(task, count, size), items, count * size) : NULL;
}

char *task_print(struct task *task, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = task_alloc(task, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void *task_gather(struct task *task, const void *items, const uint32_t *numbers, size_t count,
                  size_t size) {
    char *gathered = items ? task_alloc(task, count, size) : NULL;
    for (size_t i = 0; items && i < count; i++)
        memcpy(gathered + i * size, (const char *)items + numbers[i] * size, size);
    return gathered;
}

uint32_t *task_unset_indices(struct task *task, size_t count) {
    return memset(task_alloc(task, count, sizeof(uint32_t)), 0xff, count * sizeof(uint32_t));
}

uint32_t *task_renumber(struct task *task, uint32_t *values, size_t count, uint32_t *distinct) {
    uint32_t *numbers = task_unset_indices(task, *distinct),
             *old = task_alloc(task, *distinct, sizeof *old);
    *distinct = 0;
    for (size_t i = 0; i < count; i++) {
        if (numbers[values[i]] == NO_INDEX)
            old[numbers[values[i]] = (*distinct)++] = values[i];
        values[i] = numbers[values[i]];
    }
    pool_free(numbers);
    return old;
}

void *task_alloc_lasting(struct task *task, size_t size) {
    check_memory(task, size);
    void *memory = malloc(size ? size : 1);
    if (!memory)
        run_out_of_memory(task);
    return memory;
}

void *task_guard(struct task *task, size_t size, void (*cleanup)(void *memory)) {
    void *memory = task_zeroed(task, 1, size);
    header_of(memory)->cleanup = cleanup;
    return memory;
}
