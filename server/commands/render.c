#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "renderer/import/saved.h"
#include "server/commands/commands.h"
#include "server/commands/messages.h"
#include "server/commands/targets.h"
#include "server/work/worker_pool.h"

/* A terminal's progress line is redrawn; a log gets a new line, and so gets one less often. */
enum { TERMINAL_MILLISECONDS = 200, LOG_MILLISECONDS = 2000 };

struct tally {
    const struct targets *targets;
    size_t finished, outcomes[OUTCOME_COUNT];
    bool has_progress_line; /* the terminal's last line is to be overwritten */
};

static void clear_progress(struct tally *tally) {
    if (tally->has_progress_line)
        fputs("\r\033[K", stderr);
    tally->has_progress_line = false;
}

/* Returns the length, which is 0 if it has nothing to report. */
static int describe_progress(const struct drawing *drawing, char *message, size_t size) {
    const struct manual_progress *manual = &drawing->manual_progress;
    if (drawing->progress.converting)
        return snprintf(message, size, "converting, %d%%", drawing->progress.percent);
    switch (atomic_load(&manual->stage)) {
    case MANUAL_PLANNING:
        return snprintf(message, size, "planning the steps");
    case MANUAL_LAYING_OUT:
        return snprintf(message, size, "laying out the pages");
    case MANUAL_DRAWING:
        return snprintf(message, size, "drawing picture %d of %d",
                        manual->drawn + (manual->drawn < manual->view_count), manual->view_count);
    default:
        return drawing->batch->is_manual ? snprintf(message, size, "importing") : 0;
    }
}

/* Of the first input that is being converted from CAD, or made into a manual. */
static void show_progress(struct tally *tally) {
    const struct targets *targets = tally->targets;
    for (size_t i = 0; i < targets->count; i++) {
        const struct drawing *drawing = &targets->drawings[i];
        char message[80];
        int length = describe_progress(drawing, message, sizeof message);
        if (!length)
            continue;
        if (targets->count > 1)
            snprintf(message + length, sizeof message - (size_t)length, " (%zu/%zu)",
                     tally->finished, targets->count);
        clear_progress(tally);
        tally->has_progress_line = isatty(STDERR_FILENO);
        print_message(drawing->input, "", message, tally->has_progress_line ? "" : "\n");
        return;
    }
}

static void summarise(const struct tally *tally) {
    const struct targets *targets = tally->targets;
    const struct drawing *first = targets->drawings;
    const size_t *outcomes = tally->outcomes;
    if (targets->batch.updates)
        fprintf(stderr, "%zu drawn, %zu up to date, %zu failed\n", outcomes[OUTCOME_DRAWN],
                outcomes[OUTCOME_UP_TO_DATE], outcomes[OUTCOME_FAILED]);
    else if (targets->count > 1)
        fprintf(stderr, "%zu drawn, %zu failed\n", outcomes[OUTCOME_DRAWN],
                outcomes[OUTCOME_FAILED]);
    else if (outcomes[OUTCOME_DRAWN] && first->needs_extension && isatty(STDERR_FILENO))
        print_message(first->input, "wrote ", drawing_path(first).text, "\n");
}

static void report(struct tally *tally, const struct drawing *drawing) {
    size_t count = tally->targets->count;
    clear_progress(tally);
    print_warnings(drawing->input, &drawing->warnings);
    if (drawing->outcome == OUTCOME_FAILED)
        print_error(drawing->input, &drawing->error);
    tally->outcomes[drawing->outcome]++;
    tally->finished++;
    tally->has_progress_line = tally->finished < count && isatty(STDERR_FILENO);
    if (tally->has_progress_line)
        fprintf(stderr, "%zu/%zu", tally->finished, count);
    else if (tally->finished == count)
        summarise(tally);
}

static bool draw_all(struct targets *targets, struct error *error) {
    size_t workers = (size_t)targets->batch.common.backend.config->workers;
    const struct worker_pool_options options = {
        .name = "worker",
        .threads = workers < targets->count ? workers : targets->count,
        .backlog = targets->count,
        .engine = targets->batch.common.backend.engine,
        .run = drawing_run};
    struct worker_pool *pool = worker_pool_create(&options, error);
    if (!pool)
        return false;
    struct tally tally = {.targets = targets};
    struct queue *queue = worker_pool_queue(pool);
    for (size_t i = 0; i < targets->count; i++) {
        targets->drawings[i].batch = &targets->batch;
        queue_submit(queue, &targets->drawings[i].item);
    }
    while (tally.finished < targets->count && worker_pool_state(pool, error) != POOL_FAILED) {
        if (!poll(&(struct pollfd){.fd = queue_fd(queue), .events = POLLIN}, 1,
                  isatty(STDERR_FILENO) ? TERMINAL_MILLISECONDS : LOG_MILLISECONDS))
            show_progress(&tally);
        for (const struct queue_item *item; (item = queue_collect(queue));)
            report(&tally, (const struct drawing *)item);
    }
    for (size_t i = 0; i < targets->count; i++)
        queue_withdraw(queue, &targets->drawings[i].item);
    worker_pool_destroy(pool);
    if (tally.finished == targets->count)
        error->code = ERROR_NONE;
    return tally.finished == targets->count && !tally.outcomes[OUTCOME_FAILED];
}

static bool make_and_draw(const struct arguments *arguments,
                          bool (*make)(struct targets *, const struct arguments *, struct error *),
                          struct error *error) {
    struct targets targets = {.batch.updates = arguments->updates};
    if (targets.batch.updates)
        targets.batch.program = import_build_digest();
    bool done = make(&targets, arguments, error) &&
                common_input_init(&targets.batch.common, &arguments->config, error) &&
                draw_all(&targets, error);
    common_input_finish(&targets.batch.common);
    targets_finish(&targets);
    return done;
}

bool command_render(const struct arguments *arguments, struct error *error) {
    return make_and_draw(arguments, targets_make, error);
}

bool command_manual(const struct arguments *arguments, struct error *error) {
    return make_and_draw(arguments, targets_make_manual, error);
}
