#include <poll.h>
#include <pthread.h>

#include "server/work/queue.h"
#include "tests/unit/unit.h"

enum { THREADS = 4, CAPACITY = 8, ITEMS = 5000 };

/* Plain fields, so that ThreadSanitizer sees whether the queue orders the threads' use of them. */
struct item {
    struct queue_item item;
    int input, output, runs;
    bool withdrawn;
};

static bool is_readable(const struct queue *queue, int milliseconds) {
    return poll(&(struct pollfd){.fd = queue_fd(queue), .events = POLLIN}, 1, milliseconds) == 1;
}

static void capacity_counts_running_items(void **state) {
    (void)state;
    struct queue *queue = queue_create(2);
    struct queue_item items[3] = {0};
    assert_true(queue_submit(queue, &items[0]));
    assert_true(queue_submit(queue, &items[1]));
    assert_false(queue_submit(queue, &items[2]));
    assert_ptr_equal(queue_take(queue), &items[0]);
    assert_false(queue_submit(queue, &items[2]));
    assert_int_equal(queue_load(queue).waiting, 1);
    assert_int_equal(queue_load(queue).running, 1);

    assert_false(is_readable(queue, 0));
    queue_finish(queue, &items[0]);
    assert_true(is_readable(queue, 0));
    assert_true(queue_submit(queue, &items[2]));
    assert_ptr_equal(queue_collect(queue), &items[0]);
    assert_null(queue_collect(queue));
    assert_false(is_readable(queue, 0));
    queue_destroy(queue);
}

static void only_waiting_items_are_withdrawn(void **state) {
    (void)state;
    struct queue *queue = queue_create(3);
    struct queue_item items[3] = {0};
    for (int i = 0; i < 3; i++)
        assert_true(queue_submit(queue, &items[i]));
    assert_ptr_equal(queue_take(queue), &items[0]);
    assert_false(queue_withdraw(queue, &items[0]));
    assert_true(queue_withdraw(queue, &items[1]));
    assert_false(queue_withdraw(queue, &items[1]));
    queue_close(queue);
    assert_ptr_equal(queue_take(queue), &items[2]);
    assert_null(queue_take(queue));
    queue_destroy(queue);
}

static void cheap_items_pass_a_costly_one_until_they_have_cost_as_much(void **state) {
    (void)state;
    struct queue *queue = queue_create(9);
    struct queue_item items[] = {{.cost = 6}, {.cost = 5}, {.cost = 2}, {.cost = 2},
                                 {.cost = 2}, {.cost = 2}, {.cost = 1}};
    for (int i = 0; i < 7; i++)
        assert_true(queue_submit(queue, &items[i]));
    const int order[] = {6, 2, 3, 4, 0, 5, 1};
    for (int i = 0; i < 7; i++)
        assert_ptr_equal(queue_take(queue), &items[order[i]]);
    queue_destroy(queue);
}

static void *work(void *queue) {
    for (struct item *item; (item = (struct item *)queue_take(queue));) {
        item->output = 2 * item->input;
        item->runs++;
        queue_finish(queue, &item->item);
    }
    return NULL;
}

static int collect(struct queue *queue) {
    int count = 0;
    assert_true(is_readable(queue, 60000));
    for (const struct item *item; (item = (struct item *)queue_collect(queue)); count++)
        assert_int_equal(item->output, 2 * item->input);
    return count;
}

static void each_item_runs_once_or_is_withdrawn(void **state) {
    (void)state;
    static struct item items[ITEMS];
    struct queue *queue = queue_create(CAPACITY);
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, work, queue), 0);
    int settled = 0;
    for (int i = 0; i < ITEMS; i++) {
        items[i].input = i;
        while (!queue_submit(queue, &items[i].item))
            settled += collect(queue);
        struct queue_load load = queue_load(queue);
        assert_in_range(load.waiting + load.running, 0, CAPACITY);
        items[i].withdrawn = i % 3 == 0 && queue_withdraw(queue, &items[i].item);
        settled += items[i].withdrawn;
    }
    while (settled < ITEMS)
        settled += collect(queue);
    queue_close(queue);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    for (int i = 0; i < ITEMS; i++)
        assert_int_equal(items[i].runs, !items[i].withdrawn);
    queue_destroy(queue);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(capacity_counts_running_items),
        cmocka_unit_test(only_waiting_items_are_withdrawn),
        cmocka_unit_test(cheap_items_pass_a_costly_one_until_they_have_cost_as_much),
        cmocka_unit_test(each_item_runs_once_or_is_withdrawn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
