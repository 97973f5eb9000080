/* What a child cannot do, and what the daemon will not take from it. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "renderer/base/subtask.h"
#include "renderer/import/import.h"
#include "renderer/import/process/confine.h"
#include "renderer/import/process/reply.h"
#include "tests/unit/unit.h"

static const struct limits limits = {10, 1000, 1000, INFINITY, NULL};

static bool denied(long result) {
    return result == -1 && errno == EPERM;
}

/* Returns 0, or the number of the first thing that went otherwise than it should. */
static int try_everything(const int ends[2]) {
    const bool expected[] = {
        send(ends[0], "", 1, 0) == 1,
        denied(send(ends[1], "", 1, 0)),
        denied(open("/dev/null", O_RDONLY)),
        denied(access(".", F_OK)),
        denied(socket(AF_INET, SOCK_STREAM, 0)),
        denied(kill(getpid(), 0)),
        denied(syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0)),
        denied(execl("/bin/false", "false", (char *)NULL)),
        denied(setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0})),
        denied((long)mmap(NULL, 1, PROT_READ | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)),
    };
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++)
        if (!expected[i])
            return 2 + (int)i;
    return 0;
}

struct attempt {
    const int *ends;
    pthread_t first_thread;
    int failure;
};

static void try_on_second_thread(struct task *task, void *context) {
    (void)task;
    struct attempt *attempt = context;
    attempt->failure =
        pthread_equal(pthread_self(), attempt->first_thread) ? 1 : try_everything(attempt->ends);
}

static void start_second_thread(struct task *task, void *attempt) {
    subtask_finish(task, subtask_start(task, true, try_on_second_thread, attempt));
}

static int try_on_both_threads(const int ends[2]) {
    struct attempt attempt = {ends, pthread_self(), 1};
    if (!confine_process(ends[0], &limits, &(uint32_t){1}, &(struct error){0}) ||
        !task_run(start_second_thread, &attempt, &limits, &(struct error){0}))
        return 1;
    return attempt.failure ? attempt.failure : try_everything(ends);
}

static void a_confined_process_has_only_its_socket(void **state) {
    (void)state;
    int ends[2], status = -1;
    assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
    pid_t child = fork();
    if (child == 0)
        syscall(SYS_exit_group, try_on_both_threads(ends));
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    close(ends[0]);
    close(ends[1]);
}

/* A sound model, with everything in one place so that a test can spoil a piece. */
struct sample {
    struct model model;
    float positions[9];
    uint32_t indices[3], labels[1];
    struct material material;
    struct part parts[3];
};

static void sample_init(struct sample *sample) {
    *sample = (struct sample){.indices = {0, 1, 2}, .material = material_plain("steel")};
    sample->model = (struct model){.format = "obj",
                                   .up = {0, 1, 0},
                                   .vertex_count = 3,
                                   .positions = sample->positions,
                                   .triangle_count = 1,
                                   .indices = sample->indices,
                                   .triangle_materials = sample->labels,
                                   .material_count = 1,
                                   .materials = &sample->material};
}

static enum error_code outcome_of_sending(const struct model *model) {
    int ends[2];
    struct error error = {0};
    assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
    assert_true(reply_send_model(
        &(struct channel){.socket = ends[0], .limits = &limits, .error = &error}, model));
    close(ends[0]);
    struct model *received = reply_receive_model(
        &(struct channel){.socket = ends[1], .limits = &limits, .error = &error});
    close(ends[1]);
    assert_true(!received == (error.code != ERROR_NONE));
    model_destroy(received);
    return error.code;
}

#define ASSERT_REFUSED_AFTER(change)                                          \
    do {                                                                      \
        sample_init(&sample);                                                 \
        (change);                                                             \
        assert_int_equal(outcome_of_sending(&sample.model), ERROR_BAD_MODEL); \
    } while (0)

static void corrupt_replies_are_refused(void **state) {
    (void)state;
    struct sample sample;
    sample_init(&sample);
    assert_int_equal(outcome_of_sending(&sample.model), ERROR_NONE);
    ASSERT_REFUSED_AFTER(sample.indices[2] = 3);
    ASSERT_REFUSED_AFTER(sample.labels[0] = 1);
    ASSERT_REFUSED_AFTER(sample.model.triangle_parts = sample.labels);
    ASSERT_REFUSED_AFTER(sample.model.positions = NULL);
    ASSERT_REFUSED_AFTER(sample.model.triangle_count = 0);
    ASSERT_REFUSED_AFTER(sample.model.part_count = UINT32_MAX);
    ASSERT_REFUSED_AFTER(sample.model.origin[1] = NAN);
    ASSERT_REFUSED_AFTER(sample.model.up[1] = 0);
    ASSERT_REFUSED_AFTER(sample.material.texture = 0);
    ASSERT_REFUSED_AFTER(sample.material.alpha_mode = 7);
    ASSERT_REFUSED_AFTER(sample.material.color.r = 0);
    ASSERT_REFUSED_AFTER(sample.material.name[0] = '\xff');
    ASSERT_REFUSED_AFTER(memset(sample.material.name, 'a', NAME_SIZE));
}

/* Its second and third parts are copies of the first. */
static void sample_add_copies(struct sample *sample) {
    sample->model.triangle_parts = sample->labels;
    sample->model.parts = sample->parts;
    sample->model.part_count = 3;
    sample->parts[1] = sample->parts[2] =
        (struct part){.instance_of = 1, .transform = IDENTITY_AFFINE};
}

#define ASSERT_COPY_REFUSED_AFTER(change) ASSERT_REFUSED_AFTER((sample_add_copies(&sample), change))

static void invalid_copies_are_refused(void **state) {
    (void)state;
    struct sample sample;
    sample_init(&sample);
    sample_add_copies(&sample);
    assert_int_equal(outcome_of_sending(&sample.model), ERROR_NONE);
    ASSERT_COPY_REFUSED_AFTER(sample.parts[1].instance_of = 2); /* of itself */
    ASSERT_COPY_REFUSED_AFTER(sample.parts[1].instance_of = 3); /* of a later part */
    ASSERT_COPY_REFUSED_AFTER(sample.parts[2].instance_of = 2); /* of a copy */
    ASSERT_COPY_REFUSED_AFTER(sample.parts[2].instance_of = UINT32_MAX);
    ASSERT_COPY_REFUSED_AFTER(sample.parts[1].transform.rows[1][1] = 0);
    ASSERT_COPY_REFUSED_AFTER(sample.parts[1].transform.rows[0][3] = NAN);
    ASSERT_COPY_REFUSED_AFTER(sample.model.triangle_parts = (uint32_t[]){1});
}

static void import_works_until_the_job_is_abandoned(void **state) {
    (void)state;
    static const char obj[] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    struct file_set files = {&(struct file){"", (const uint8_t *)obj, sizeof obj - 1}, 1};
    atomic_bool abandoned = false;
    struct limits watched = limits;
    watched.abandoned = &abandoned;
    struct error error = {0};
    assert_true(import_start(&error));
    struct model *model =
        import_model(&files, (struct import_options){0}, 0, NULL, &watched, &error);
    assert_true(model && model->triangle_count == 1);
    model_destroy(model);
    abandoned = true;
    assert_null(import_model(&files, (struct import_options){0}, 0, NULL, &watched, &error));
    assert_int_equal(error.code, ERROR_DEADLINE);
    import_stop();
    assert_true(wait(NULL) == -1 && errno == ECHILD);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_confined_process_has_only_its_socket),
        cmocka_unit_test(corrupt_replies_are_refused),
        cmocka_unit_test(invalid_copies_are_refused),
        cmocka_unit_test(import_works_until_the_job_is_abandoned),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
