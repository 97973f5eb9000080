#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "renderer/base/cache.h"
#include "tests/unit/unit.h"

struct value {
    int number;
    struct cache *cache;
    struct cache_entry *held; /* released when the value is destroyed */
};

static atomic_int alive;

static void value_destroy(void *pointer) {
    struct value *value = pointer;
    cache_stats(value->cache); /* would deadlock under the cache's lock */
    cache_release(value->cache, value->held);
    free(value);
    alive--;
}

static struct cache_entry *insert(struct cache *cache, int number, size_t bytes) {
    struct value *value = malloc(sizeof *value);
    if (!value)
        abort();
    *value = (struct value){.number = number, .cache = cache};
    alive++;
    struct digest key = digest_of(&number, sizeof number);
    return cache_insert(cache, &key, value, bytes, value_destroy);
}

static struct cache_entry *find(struct cache *cache, int number) {
    struct digest key = digest_of(&number, sizeof number);
    return cache_find(cache, &key);
}

static struct value *value_of(const struct cache_entry *entry) {
    return cache_value(entry);
}

static int has(struct cache *cache, int number) {
    struct cache_entry *entry = find(cache, number);
    int found = entry && value_of(entry)->number == number;
    cache_release(cache, entry);
    return found;
}

static int set_up(void **state) {
    *state = cache_create(100);
    return *state == NULL;
}

static int tear_down(void **state) {
    cache_destroy(*state);
    return alive;
}

static void evicts_the_least_recently_used(void **state) {
    struct cache *cache = *state;
    for (int i = 0; i < 4; i++)
        cache_release(cache, insert(cache, i, 25));
    assert_true(has(cache, 0));
    cache_release(cache, insert(cache, 4, 40));
    assert_true(has(cache, 0) && has(cache, 3) && has(cache, 4));
    assert_false(has(cache, 1) || has(cache, 2));

    struct cache_stats stats = cache_stats(cache);
    assert_int_equal(stats.bytes, 90);
    assert_int_equal(stats.entries, 3);
    assert_int_equal(stats.hits, 4);
    assert_int_equal(stats.misses, 2);
    assert_int_equal(alive, 3);
}

static void a_held_entry_outlives_eviction(void **state) {
    struct cache *cache = *state;
    struct cache_entry *held = insert(cache, 1, 100);
    cache_release(cache, insert(cache, 2, 100));
    assert_true(has(cache, 1));
    assert_int_equal(cache_stats(cache).entries, 1);
    assert_int_equal(value_of(held)->number, 1);
    assert_int_equal(alive, 2);
    cache_release(cache, held);
    assert_false(has(cache, 1));
    assert_int_equal(alive, 1);
}

static void the_first_value_of_a_key_wins(void **state) {
    struct cache *cache = *state;
    struct cache_entry *first = insert(cache, 1, 10), *second = insert(cache, 1, 20);
    assert_ptr_equal(first, second);
    assert_int_equal(alive, 1);
    assert_int_equal(cache_stats(cache).bytes, 10);
    cache_release(cache, first);
    cache_release(cache, second);
}

static void an_oversized_value_is_usable_but_not_kept(void **state) {
    struct cache *cache = *state;
    cache_release(cache, insert(cache, 1, 60));
    struct cache_entry *huge = insert(cache, 2, SIZE_MAX);
    assert_int_equal(value_of(huge)->number, 2);
    assert_true(has(cache, 1));
    cache_release(cache, huge);
    assert_false(has(cache, 2));
    assert_int_equal(alive, 1);
}

static void a_value_may_hold_another_entry(void **state) {
    struct cache *cache = *state;
    struct cache_entry *inner = insert(cache, 1, 10), *outer = insert(cache, 2, 10);
    value_of(outer)->held = inner;
    cache_release(cache, outer);
    assert_int_equal(alive, 2);
}

enum { THREADS = 4, ROUNDS = 20000 };

static atomic_int wrong_values;

static void *churn(void *cache) {
    static atomic_uint next_seed;
    unsigned seed = next_seed++;
    for (int i = 0; i < ROUNDS; i++) {
        int number = rand_r(&seed) % 24;
        struct cache_entry *entry = find(cache, number);
        if (!entry)
            entry = insert(cache, number, (size_t)number * 5);
        if (!entry || value_of(entry)->number != number || cache_stats(cache).bytes > 100)
            wrong_values++;
        cache_release(cache, entry);
    }
    return NULL;
}

static void threads_share_it(void **state) {
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, churn, *state), 0);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    struct cache_stats stats = cache_stats(*state);
    assert_int_equal(wrong_values, 0);
    assert_int_equal(stats.hits + stats.misses, THREADS * ROUNDS);
    assert_int_equal(stats.entries, alive);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(evicts_the_least_recently_used, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_held_entry_outlives_eviction, set_up, tear_down),
        cmocka_unit_test_setup_teardown(the_first_value_of_a_key_wins, set_up, tear_down),
        cmocka_unit_test_setup_teardown(an_oversized_value_is_usable_but_not_kept, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(a_value_may_hold_another_entry, set_up, tear_down),
        cmocka_unit_test_setup_teardown(threads_share_it, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
