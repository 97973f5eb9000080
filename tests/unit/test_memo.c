/* memoize makes a value once, and gives nothing from disk that was not written so. */
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "renderer/mesh/invariants.h"
#include "renderer/mesh/pose.h"
#include "renderer/pipeline/cache/saved_mesh.h"
#include "tests/unit/solids.h"

/* One call of memoize, in a task of its own. */
struct call {
    struct cache *cache;
    struct recipe recipe;
    void (*check)(const void *value);
    bool succeeded;
};

static atomic_int makings, started;
static char folder[32];
static struct blob_store *disk;

static struct digest any_build(void) {
    return (struct digest){0};
}

static int set_up(void **state) {
    makings = started = 0;
    disk =
        blob_store_create(mkdtemp(strcpy(folder, "/tmp/inkpot-memo-XXXXXX")), 1 << 24, any_build);
    *state = cache_create(1 << 24);
    return 0;
}

static int tear_down(void **state) {
    cache_destroy(*state);
    blob_store_forget(disk, &(struct digest){0});
    blob_store_destroy(disk);
    return rmdir(folder);
}

static void ask_within(struct task *task, void *context) {
    struct call *call = context;
    call->check(memoize((struct assets){task, call->cache}, &call->recipe));
}

static void *ask(void *context) {
    struct call *call = context;
    struct limits limits = {.max_triangles = 1000, .deadline = INFINITY};
    started++;
    call->succeeded = task_run(ask_within, call, &limits, &(struct error){0});
    return NULL;
}

static int makings_after(struct call call) {
    ask(&call);
    assert_true(call.succeeded);
    return makings;
}

static size_t size_of_text(const void *text) {
    return strlen(text) + 1;
}

static void *make_text(struct assets assets, const void *context) {
    (void)assets, (void)context;
    makings++;
    return strdup("made");
}

static void check_text(const void *text) {
    assert_string_equal(text, "made");
}

static struct call call_for_text(struct cache *cache) {
    static const struct memo_type type = {.size = size_of_text};
    return (struct call){cache, {&type, .make = make_text}, .check = check_text};
}

static void a_value_is_made_once_for_each_key_unless_it_is_transient(void **state) {
    struct call call = call_for_text(*state);
    assert_int_equal(makings_after(call), 1);
    assert_int_equal(makings_after(call), 1);
    call.recipe.key.bytes[0] = 1;
    call.recipe.is_transient = true;
    assert_int_equal(makings_after(call), 2);
    assert_int_equal(makings_after(call), 3);
}

static void the_disk_keeps_what_memory_has_lost(void **state) {
    struct call call = call_for_text(*state);
    call.recipe.disk = disk;
    assert_int_equal(makings_after(call), 1);
    cache_remove(call.cache, &call.recipe.key);
    assert_int_equal(makings_after(call), 1);

    blob_store_forget(disk, &call.recipe.owner);
    call.recipe.must_be_on_disk = true;
    assert_int_equal(makings_after(call), 1);
    cache_remove(call.cache, &call.recipe.key);
    assert_int_equal(makings_after(call), 1);

    blob_store_forget(disk, &call.recipe.owner);
    cache_remove(call.cache, &call.recipe.key);
    assert_int_equal(makings_after(call), 2);
}

enum { THREADS = 8 };

/* The first making lasts until every thread has started, and then fails. */
static void *make_at_second_try(struct assets assets, const void *context) {
    while (started < THREADS)
        usleep(1000);
    if (makings > 0)
        return make_text(assets, context);
    usleep(10000);
    makings++;
    error_no_memory(assets.task->error);
    task_fail(assets.task);
}

static void one_task_makes_for_all_and_another_takes_over_if_it_fails(void **state) {
    struct call calls[THREADS];
    pthread_t threads[THREADS];
    int successes = 0;
    for (int i = 0; i < THREADS; i++) {
        calls[i] = call_for_text(*state);
        calls[i].recipe.make = make_at_second_try;
        assert_int_equal(pthread_create(&threads[i], NULL, ask, &calls[i]), 0);
    }
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
        successes += calls[i].succeeded;
    }
    assert_int_equal(makings, 2);
    assert_int_equal(successes, THREADS - 1);
}

static void *make_cube(struct assets assets, const void *context) {
    (void)context;
    struct soup soup = {.task = assets.task};
    soup_add_box(&soup, (struct vec3){-1, -1, -1}, (struct vec3){1, 1, 1});
    struct mesh copy = mesh_pose(assets.task, soup_prepare(&soup, NAN), &(struct scene_pose){0});
    makings++;
    return mesh_detach(assets.task, &copy);
}

static void check_cube(const void *value) {
    const struct mesh *mesh = value;
    assert_int_equal(mesh->face_count, 12);
    assert_null(mesh_broken_invariant(mesh));
}

static void flip_byte(const char *path, off_t at) {
    uint8_t byte = 0;
    int file = open(path, O_RDWR);
    assert_int_equal(pread(file, &byte, 1, at), 1);
    byte ^= 0xff;
    assert_int_equal(pwrite(file, &byte, 1, at), 1);
    close(file);
}

/* The header is a mesh, and two numbers for each of its arrays. */
static void a_saved_mesh_is_made_again_whichever_byte_of_its_header_is_damaged(void **state) {
#define X(array, length) {0},
    const int header_size = sizeof(struct mesh) + sizeof(uint64_t[][2]){MESH_ARRAYS(X)};
#undef X
    struct call call = {*state,
                        {&MESH_MEMO, .make = make_cube, .disk = disk, .is_transient = true},
                        .check = check_cube};
    assert_int_equal(makings_after(call), 1);
    assert_int_equal(makings_after(call), 1);
    char pattern[sizeof folder + 2];
    glob_t found;
    snprintf(pattern, sizeof pattern, "%s/*", folder);
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (int at = 0; at < header_size; at++) {
        flip_byte(found.gl_pathv[0], at);
        assert_int_equal(makings_after(call), 2 + at);
    }
    globfree(&found);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_value_is_made_once_for_each_key_unless_it_is_transient),
        TEST(the_disk_keeps_what_memory_has_lost),
        TEST(one_task_makes_for_all_and_another_takes_over_if_it_fails),
        TEST(a_saved_mesh_is_made_again_whichever_byte_of_its_header_is_damaged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
