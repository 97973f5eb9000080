#include "tests/unit/unit.h"

#include <math.h>
#include <stdlib.h>

#include "renderer/base/hash_table.h"
#include "renderer/base/pair_map.h"
#include "renderer/import/input/dictionary.h"

enum { MANY = 5000 };

static void run(void (*body)(struct task *task, void *context)) {
    assert_true(task_run(body, NULL, &(struct limits){.deadline = INFINITY}, &(struct error){0}));
}

static void add(struct hash_table *table, uint32_t hash, uint32_t number) {
    struct hash_probe probe = hash_probe(table, hash);
    hash_add(table, &probe, number);
}

/* A bit for each number that was added with the hash. None may come twice. */
static uint32_t numbers_with(const struct hash_table *table, uint32_t hash) {
    uint32_t bits = 0, number;
    for (struct hash_probe probe = hash_probe(table, hash); hash_next(&probe, &number);) {
        assert_false(bits >> number & 1);
        bits |= 1u << number;
    }
    return bits;
}

static void an_empty_table_has_nothing(void **state) {
    (void)state;
    assert_int_equal(numbers_with(&(struct hash_table){0}, 0), 0);
    assert_int_equal(numbers_with(&(struct hash_table){0}, UINT32_MAX), 0);
}

/* Both high hashes start in the last slot, so they wrap round into the slots of hash 0. */
static void a_probe_gives_just_the_numbers_of_its_hash(void **state) {
    (void)state;
    const uint32_t hashes[] = {0, UINT32_MAX, UINT32_MAX / 2};
    struct hash_table table = {0};
    assert_true(hash_reserve_lasting(&table, 9));
    for (uint32_t number = 0; number < 9; number++)
        add(&table, hashes[number % 3], number);
    for (int grown = 0; grown < 2; grown++) {
        for (int i = 0; i < 3; i++)
            assert_int_equal(numbers_with(&table, hashes[i]), 0111 << i);
        assert_int_equal(numbers_with(&table, 1), 0);
        assert_true(hash_reserve_lasting(&table, MANY));
    }
    free(table.slots);
}

static void grow_one_at_a_time(struct task *task, void *context) {
    (void)context;
    struct hash_table table = {0};
    for (uint32_t i = 0; i < MANY; i++) {
        hash_reserve(task, &table, 1);
        add(&table, i * 48, i % 32);
        assert_true(table.count < table.capacity); /* a free slot ends every probe */
    }
    assert_int_equal(table.count, MANY);
    assert_int_equal(pool_count(&task->pool), 1);
    for (uint32_t i = 0; i < MANY; i++)
        assert_int_equal(numbers_with(&table, i * 48), 1u << i % 32);
}

static void growing_keeps_every_entry_and_frees_the_old_slots(void **state) {
    (void)state;
    run(grow_one_at_a_time);
}

static void map_pairs(struct task *task, void *context) {
    (void)context;
    struct pair_map map = {0};
    assert_int_equal(pair_map_get(&map, 0, 0), NO_INDEX);
    for (uint32_t i = 0; i < MANY; i++) {
        uint32_t *value = pair_map_at(task, &map, i, i + 1);
        assert_int_equal(*value, NO_INDEX);
        *value = i;
    }
    for (uint32_t i = 0; i < MANY; i++) {
        assert_int_equal(*pair_map_at(task, &map, i, i + 1), i);
        assert_int_equal(pair_map_get(&map, i, i + 1), i);
        assert_int_equal(pair_map_get(&map, i + 1, i), NO_INDEX);
    }
    pair_map_finish(&map);
    assert_int_equal(pool_count(&task->pool), 0);
}

static void a_pair_map_tells_a_pair_from_its_reverse(void **state) {
    (void)state;
    run(map_pairs);
}

static void a_dictionary_takes_any_bytes_and_keeps_the_last_value(void **state) {
    (void)state;
    static const char zeros[100];
    struct dictionary dictionary = {0};
    uint32_t value = 7;
    assert_false(dictionary_find(&dictionary, "", 0, &value));
    assert_int_equal(value, 7);
    for (uint32_t i = 0; i < 2 * sizeof zeros; i++)
        assert_true(dictionary_set(&dictionary, zeros, i % sizeof zeros, i, &(struct error){0}));
    for (size_t size = 0; size < sizeof zeros; size++) {
        assert_true(dictionary_find(&dictionary, zeros, size, &value));
        assert_int_equal(value, sizeof zeros + size);
    }
    assert_false(dictionary_find(&dictionary, "a", 1, &value));
    dictionary_finish(&dictionary);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_empty_table_has_nothing),
        cmocka_unit_test(a_probe_gives_just_the_numbers_of_its_hash),
        cmocka_unit_test(growing_keeps_every_entry_and_frees_the_old_slots),
        cmocka_unit_test(a_pair_map_tells_a_pair_from_its_reverse),
        cmocka_unit_test(a_dictionary_takes_any_bytes_and_keeps_the_last_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
