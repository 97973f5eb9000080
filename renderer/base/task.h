/*
 * One job's memory and its way out. Geometry code allocates from the task and never checks for
 * failure: running out of memory or time jumps back to task_run, which frees whatever is left.
 * A task belongs to one thread.
 */
#ifndef INKPOT_BASE_TASK_H
#define INKPOT_BASE_TASK_H

#include <setjmp.h>

#include "renderer/base/limits.h"

/* A set of allocations that are freed together: a ring through their headers. */
struct pool {
    _Alignas(16) struct pool *previous;
    struct pool *next;
    size_t size;
    void (*cleanup)(void *memory);
};

void pool_init(struct pool *pool);
void pool_finish(struct pool *pool);
size_t pool_bytes(const struct pool *pool);
size_t pool_count(const struct pool *pool);
/* Of one allocation, in bytes. */
size_t pool_size(const void *memory);
/* Moves an allocation, which may be NULL, into `pool`, and returns it. */
void *pool_adopt(struct pool *pool, void *memory);
void pool_adopt_all(struct pool *pool, struct pool *from);
/* Frees one allocation early. Accepts NULL. */
void pool_free(void *memory);

struct task {
    const struct limits *limits;
    struct error *error;
    struct pool pool;
    uint64_t work;        /* spent since the clock was last read */
    uint32_t spare_cores; /* that no other job wants: see parallel.h */
    jmp_buf escape;
};

/* False if `body` was abandoned; `error` then says why. */
bool task_run(void (*body)(struct task *task, void *context), void *context,
              const struct limits *limits, struct error *error);

/* In a task of its own, whose memory is freed when it ends, and whose failure is `task`'s. */
void task_run_within(struct task *task, void (*body)(struct task *task, void *context),
                     void *context);

/* As task_run, for a task that the caller has set up, and whose memory it keeps. */
bool task_attempt(struct task *task, void (*body)(struct task *task, void *context), void *context);

/* Abandons the task, whose error has been set. */
_Noreturn void task_fail(struct task *task);
void task_check_time(struct task *task);
void task_check_triangles(struct task *task, uint64_t count);

/* Counts steps of a few nanoseconds each, and checks the time after every million. */
static inline void task_spend(struct task *task, uint64_t steps) {
    task->work += steps;
    if (task->work > 1000000)
        task_check_time(task);
}

void *task_alloc(struct task *task, size_t count, size_t size) __attribute__((returns_nonnull));
void *task_zeroed(struct task *task, size_t count, size_t size) __attribute__((returns_nonnull));
/* NULL if `items` is. */
void *task_copy(struct task *task, const void *items, size_t count, size_t size);
/* As printf, into the task's memory. */
char *task_print(struct task *task, const char *format, ...) PRINTF_LIKE(2);
/* The items with these numbers, in turn. NULL if `items` is. */
void *task_gather(struct task *task, const void *items, const uint32_t *numbers, size_t count,
                  size_t size);
/* Renumbers values, which are below `*distinct`, as they first occur, and counts them there.
 * Returns the old numbers, by the new. */
uint32_t *task_renumber(struct task *task, uint32_t *values, size_t count, uint32_t *distinct);
/* Numbers that all start as NO_INDEX. */
uint32_t *task_unset_indices(struct task *task, size_t count) __attribute__((returns_nonnull));
void *task_resize(struct task *task, void *memory, size_t count, size_t size)
    __attribute__((returns_nonnull));
/* Plain malloc, for a result that outlives the task. */
void *task_alloc_lasting(struct task *task, size_t size) __attribute__((returns_nonnull));
/* Zeroed memory that is handed to `cleanup` before it is freed. */
void *task_guard(struct task *task, size_t size, void (*cleanup)(void *memory))
    __attribute__((returns_nonnull));

#define NO_INDEX UINT32_MAX

/* An array that grows. All zero is an empty one. */
#define LIST(type)              \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

#define LIST_ADD(task, list, ...)                                                                  \
    do {                                                                                           \
        if (!(list).items || (list).count == (list).capacity) {                                    \
            (list).capacity = (list).capacity * 2 + 64;                                            \
            (list).items = task_resize(task, (list).items, (list).capacity, sizeof *(list).items); \
        }                                                                                          \
        (list).items[(list).count] = (__VA_ARGS__);                                                \
        (list).count++;                                                                            \
    } while (0)

#endif
