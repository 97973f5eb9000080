#include "tests/unit/unit.h"

#include <math.h>

#include "renderer/base/sets.h"
#include "renderer/base/subtask.h"

static const struct limits NO_DEADLINE = {.deadline = INFINITY};

struct journal {
    int cleaned[4], count;
    bool finished;
};

struct entry {
    struct journal *journal;
    int number;
};

static void note_cleanup(void *memory) {
    struct entry *entry = memory;
    entry->journal->cleaned[entry->journal->count++] = entry->number;
}

static void guard_two_then_work(struct task *task, void *journal) {
    for (int number = 1; number <= 2; number++)
        *(struct entry *)task_guard(task, sizeof(struct entry), note_cleanup) =
            (struct entry){journal, number};
    for (int step = 0; step < 100; step++)
        task_spend(task, 100000);
    ((struct journal *)journal)->finished = true;
}

static void cleanups_run_newest_first_however_a_task_ends(void **state) {
    (void)state;
    for (int late = 0; late < 2; late++) {
        struct journal journal = {0};
        struct error error = {0};
        struct limits limits = {.deadline = late ? clock_seconds() - 1 : INFINITY};
        assert_int_equal(task_run(guard_two_then_work, &journal, &limits, &error), !late);
        assert_int_equal(journal.finished, !late);
        assert_int_equal(error.code, late ? ERROR_DEADLINE : ERROR_NONE);
        assert_int_equal(journal.count, 2);
        assert_int_equal(journal.cleaned[0], 2);
    }
}

static void ask_for_too_much(struct task *task, void *context) {
    (void)context;
    task_alloc(task, SIZE_MAX / 4, 8);
}

static void a_size_that_overflows_fails_the_task(void **state) {
    (void)state;
    struct error error = {0};
    assert_false(task_run(ask_for_too_much, NULL, &NO_DEADLINE, &error));
    assert_int_equal(error.code, ERROR_OUT_OF_MEMORY);
}

struct kept {
    struct pool pool;
    int *squares;
};

static void keep_squares(struct task *task, void *context) {
    struct kept *kept = context;
    LIST(int) squares = {0};
    for (int i = 0; i < 1000; i++)
        LIST_ADD(task, squares, i * i);
    kept->squares = pool_adopt(&kept->pool, squares.items);
}

static void adopted_memory_outlives_its_task(void **state) {
    (void)state;
    struct kept kept;
    struct error error = {0};
    pool_init(&kept.pool);
    assert_true(task_run(keep_squares, &kept, &NO_DEADLINE, &error));
    assert_int_equal(kept.squares[999], 999 * 999);
    assert_true(pool_bytes(&kept.pool) >= 1000 * sizeof(int));
    pool_finish(&kept.pool);
}

static void join_by_remainder(struct task *task, void *context) {
    (void)context;
    uint32_t *sets = sets_create(task, 30);
    for (uint32_t i = 29; i >= 3; i--)
        sets_join(sets, i, i - 3);
    assert_int_equal(sets_number(sets, 30), 3);
    for (uint32_t i = 0; i < 30; i++)
        assert_int_equal(sets[i], i % 3);
}

static void sets_are_numbered_by_their_first_members(void **state) {
    (void)state;
    struct error error = {0};
    assert_true(task_run(join_by_remainder, NULL, &NO_DEADLINE, &error));
}

static void fill_number(struct task *task, void *context) {
    int **number = context;
    *(*number = task_alloc(task, 1, sizeof **number)) = 42;
}

static void fetch_number_aside(struct task *task, void *threaded) {
    int **number = task_zeroed(task, 1, sizeof *number);
    subtask_finish(task, subtask_start(task, *(bool *)threaded, fill_number, number));
    assert_int_equal(**number, 42);
}

static void fail_aside(struct task *task, void *threaded) {
    subtask_finish(task, subtask_start(task, *(bool *)threaded, ask_for_too_much, NULL));
}

static void fail_beside_aside(struct task *task, void *threaded) {
    subtask_start(task, *(bool *)threaded, fill_number, task_zeroed(task, 1, sizeof(int *)));
    ask_for_too_much(task, NULL);
}

static void an_aside_passes_on_its_memory_and_its_failure(void **state) {
    (void)state;
    for (int round = 0; round < 100; round++) {
        bool threaded = round % 2;
        struct error error = {0};
        assert_true(task_run(fetch_number_aside, &threaded, &NO_DEADLINE, &error));
        assert_false(task_run(fail_aside, &threaded, &NO_DEADLINE, &error));
        assert_int_equal(error.code, ERROR_OUT_OF_MEMORY);
        assert_false(task_run(fail_beside_aside, &threaded, &NO_DEADLINE, &error));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cleanups_run_newest_first_however_a_task_ends),
        cmocka_unit_test(a_size_that_overflows_fails_the_task),
        cmocka_unit_test(adopted_memory_outlives_its_task),
        cmocka_unit_test(an_aside_passes_on_its_memory_and_its_failure),
        cmocka_unit_test(sets_are_numbered_by_their_first_members),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
