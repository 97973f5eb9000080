/* cmocka's assertions are for one thread, so the loops only record what the tests then check. */
#include "tests/unit/unit.h"

#include <math.h>
#include <sched.h>
#include <stdatomic.h>
#include <string.h>

#include "renderer/base/parallel.h"

enum { MOST = 50000, SIDE = 20, CORE_COUNTS = 3 };

static const uint32_t SPARE_CORES[CORE_COUNTS] = {0, 1, 7};

static struct record {
    uint32_t spare_cores, count;
    uint8_t calls[MOST];
    uint32_t run_ends[MOST]; /* by the run's first number */
    uint32_t *squares[SIDE];
    atomic_uint arrived;
    struct error error;
} record;

static void start(struct task *task, void *context) {
    void (**body)(struct task *) = context;
    task->spare_cores = record.spare_cores;
    (*body)(task);
}

static bool run(void (*body)(struct task *task), uint32_t spare_cores, uint32_t count) {
    record = (struct record){.spare_cores = spare_cores, .count = count};
    return task_run(start, &body, &(struct limits){.deadline = INFINITY}, &record.error);
}

static void assert_each_was_called_once(uint32_t count) {
    for (uint32_t number = 0; number < MOST; number++)
        assert_int_equal(record.calls[number], number < count);
}

static void count_call(struct task *task, void *calls, uint32_t number) {
    (void)task;
    ((uint8_t *)calls)[number]++;
}

static void count_calls(struct task *task) {
    parallel_for(task, record.count, count_call, record.calls);
}

static void every_number_is_taken_once(void **state) {
    (void)state;
    const uint32_t counts[] = {0, 1, 2, 7, 8, 9, 1000};
    for (size_t i = 0; i < CORE_COUNTS; i++)
        for (size_t k = 0; k < sizeof counts / sizeof *counts; k++) {
            assert_true(run(count_calls, SPARE_CORES[i], counts[k]));
            assert_each_was_called_once(counts[k]);
        }
}

static void count_run(struct task *task, void *calls, uint32_t first, uint32_t end) {
    record.run_ends[first] = end;
    for (uint32_t number = first; number < end; number++)
        count_call(task, calls, number);
}

static void count_runs(struct task *task) {
    parallel_for_runs(task, record.count, count_run, record.calls);
}

static void runs_cover_the_numbers_and_do_not_depend_on_the_cores(void **state) {
    (void)state;
    static uint32_t serial_ends[MOST];
    const uint32_t counts[] = {0, 1, 8191, 16385, MOST - 1};
    for (size_t k = 0; k < sizeof counts / sizeof *counts; k++)
        for (size_t i = 0; i < CORE_COUNTS; i++) {
            assert_true(run(count_runs, SPARE_CORES[i], counts[k]));
            assert_each_was_called_once(counts[k]);
            if (i == 0)
                memcpy(serial_ends, record.run_ends, sizeof serial_ends);
            assert_memory_equal(record.run_ends, serial_ends, sizeof serial_ends);
        }
}

/* No call ends until all have begun, so each has a thread of its own. */
static void wait_for_the_others(struct task *task, void *calls, uint32_t number) {
    count_call(task, calls, number);
    for (record.arrived++; record.arrived < record.count;)
        sched_yield();
}

static void meet(struct task *task) {
    parallel_for(task, parallel_width(task), wait_for_the_others, record.calls);
}

static void every_spare_core_gets_a_thread(void **state) {
    (void)state;
    for (size_t i = 0; i < CORE_COUNTS; i++) {
        assert_true(run(meet, SPARE_CORES[i], SPARE_CORES[i] + 1));
        assert_each_was_called_once(SPARE_CORES[i] + 1);
    }
}

static void allocate_square(struct task *task, void *context, uint32_t number) {
    wait_for_the_others(task, context, number);
    record.squares[number] = task_copy(task, &(uint32_t){number * number}, 1, sizeof(uint32_t));
}

static void allocate_squares(struct task *task) {
    parallel_for(task, record.count, allocate_square, record.calls);
    assert_int_equal(pool_count(&task->pool), record.count);
    for (uint32_t number = 0; number < record.count; number++)
        assert_int_equal(*record.squares[number], number * number);
}

static void the_calls_memory_passes_to_the_task(void **state) {
    (void)state;
    for (size_t i = 0; i < CORE_COUNTS; i++)
        assert_true(run(allocate_squares, SPARE_CORES[i], SPARE_CORES[i] + 1));
}

static void count_row(struct task *task, void *context, uint32_t row) {
    (void)context;
    parallel_for(task, SIDE, count_call, &record.calls[row * SIDE]);
}

static void count_rows(struct task *task) {
    parallel_for(task, SIDE, count_row, NULL);
}

static void loops_nest(void **state) {
    (void)state;
    for (size_t i = 0; i < CORE_COUNTS; i++) {
        assert_true(run(count_rows, SPARE_CORES[i], 0));
        assert_each_was_called_once(SIDE * SIDE);
    }
}

static void fail_at_one_number(struct task *task, void *first, uint32_t number) {
    task_alloc(task, 1, 100);
    if (*(uint32_t *)first + number != record.count)
        return;
    error_set(task->error, ERROR_BAD_MODEL, "at fault");
    task_fail(task);
}

static void fail_in_row(struct task *task, void *context, uint32_t row) {
    (void)context;
    parallel_for(task, SIDE, fail_at_one_number, &(uint32_t){row * SIDE});
}

static void fail_in_rows(struct task *task) {
    parallel_for(task, SIDE, fail_in_row, NULL);
}

static void a_failure_passes_up_through_nested_loops(void **state) {
    (void)state;
    for (size_t i = 0; i < CORE_COUNTS; i++)
        for (uint32_t failing = 0; failing < SIDE * SIDE; failing += 133) {
            assert_false(run(fail_in_rows, SPARE_CORES[i], failing));
            assert_int_equal(record.error.code, ERROR_BAD_MODEL);
            assert_string_equal(record.error.detail, "at fault");
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_number_is_taken_once),
        cmocka_unit_test(runs_cover_the_numbers_and_do_not_depend_on_the_cores),
        cmocka_unit_test(every_spare_core_gets_a_thread),
        cmocka_unit_test(the_calls_memory_passes_to_the_task),
        cmocka_unit_test(loops_nest),
        cmocka_unit_test(a_failure_passes_up_through_nested_loops),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
