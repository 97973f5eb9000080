#include <errno.h>
#include <poll.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/commands/commands.h"
#include "server/commands/drawing.h"
#include "server/work/worker_pool.h"

/* A terminal's progress line is redrawn; a log gets a new line, and so gets one less often. */
enum { TERMINAL_MILLISECONDS = 200, LOG_MILLISECONDS = 2000 };

struct plan {
    struct batch batch;
    struct drawing *drawings;
    size_t count, finished, failed;
    bool has_progress_line; /* the terminal's last line is to be overwritten */
};

/* ---- what to draw ---- */

static bool read_operands(struct plan *plan, const struct config *config, struct error *error) {
    plan->drawings = calloc((size_t)config->operand_count, sizeof *plan->drawings);
    if (!plan->drawings)
        return error_no_memory(error);
    for (int i = 0; i < config->operand_count; i++) {
        const char *operand = config->operands[i];
        size_t length = strcspn(operand, "={/");
        if (operand[length] != '=' || access(operand, F_OK) == 0)
            plan->drawings[plan->count++].input = operand;
        else if (!query_add(&plan->batch.keys, operand, length, operand + length + 1,
                            strlen(operand + length + 1), error))
            return false;
    }
    if (!plan->count)
        plan->count = 1;
    return true;
}

/* ---- where to write it ---- */

static enum format format_of_path(const char *path) {
    const char *dot = strrchr(base_name(path), '.');
    return dot ? format_named(dot + 1) : FORMAT_COUNT;
}

static bool refuse_extension(const char *output, struct error *error) {
    char list[160] = "";
    for (int format = 0; format < FORMAT_COUNT; format++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s.%s",
                 format == 0                 ? ""
                 : format + 1 < FORMAT_COUNT ? ", "
                                             : " and ",
                 format_info(format)->name);
    return error_set(error, ERROR_INVALID_VALUE, "cannot write %s: the formats are %s", output,
                     list);
}

static bool follow_extension(struct batch *batch, const char *output, struct error *error) {
    static const char key[] = "output.format";
    enum format format = format_of_path(output);
    if (format == FORMAT_COUNT)
        return !has_extension(output,
                              (const char *[]){"avif", "bmp", "eps", "tif", "tiff", NULL}) ||
               refuse_extension(output, error);
    for (size_t i = 0; i < batch->keys.count; i++)
        if (!strcasecmp(batch->keys.pairs[i].key, key))
            return true;
    /* A job that asks for an APNG may be written to a .png file. */
    batch->wants_png = format == FORMAT_PNG;
    const char *name = format_info(format)->name;
    return batch->wants_png || query_add(&batch->keys, key, strlen(key), name, strlen(name), error);
}

/* An input's name without its folder and extensions. */
static void find_stem(const char *input, char stem[NAME_MAX]) {
    bool named = input && input[0] != '{' && strcmp(input, "-");
    snprintf(stem, NAME_MAX, "%s", named ? base_name(input) : "picture");
    if (has_extension(stem, (const char *[]){"gz", NULL}))
        *strrchr(stem, '.') = '\0';
    char *dot = strrchr(stem, '.');
    if (dot && dot != stem)
        *dot = '\0';
}

static int compare_names(const void *a, const void *b) {
    return strcmp(a, b);
}

static void keep_name(void *name) {
    (void)name;
}

/* The first input called "part" gives part.png, the next part-2.png, and so on. */
static bool name_output(struct drawing *drawing, const char *folder, void **taken) {
    char stem[NAME_MAX], name[PATH_MAX];
    find_stem(drawing->input, stem);
    snprintf(name, sizeof name, "%s/%s", folder, stem);
    for (size_t number = 2; tfind(name, taken, compare_names); number++)
        snprintf(name, sizeof name, "%s/%s-%zu", folder, stem, number);
    drawing->needs_extension = true;
    drawing->output = strdup(name);
    return drawing->output && tsearch(drawing->output, taken, compare_names);
}

static bool plan_folder(struct plan *plan, const char *folder, struct error *error) {
    if (!make_folders(folder))
        return error_set(error, ERROR_STORAGE, "cannot make the folder %s: %s", folder,
                         strerror(errno));
    void *taken = NULL;
    bool named = true;
    for (size_t i = 0; named && i < plan->count; i++)
        named = name_output(&plan->drawings[i], folder, &taken);
    tdestroy(taken, keep_name);
    return named || error_no_memory(error);
}

static bool plan_outputs(struct plan *plan, const char *output, struct error *error) {
    const char *first = plan->drawings[0].input;
    if (!output)
        output = plan->count == 1 && first && !strcmp(first, "-") ? "-" : ".";
    struct stat status;
    if (!*base_name(output) || (stat(output, &status) == 0 && S_ISDIR(status.st_mode)))
        return plan_folder(plan, output, error);
    if (plan->count == 1)
        return follow_extension(&plan->batch, output, error) &&
               ((plan->drawings[0].output = strdup(output)) || error_no_memory(error));
    if (!strcmp(output, "-") || format_of_path(output) != FORMAT_COUNT)
        return error_set(error, ERROR_INVALID_VALUE,
                         "there are %zu inputs, so -o takes a folder, not %s", plan->count, output);
    return plan_folder(plan, output, error);
}

/* ---- drawing ---- */

/* Messages quote files, whose control characters must not reach a terminal. */
static void print_message(const struct drawing *drawing, const char *prefix, const char *message,
                          const char *end) {
    char line[2048];
    const char *input = drawing->input && drawing->input[0] != '{' ? drawing->input : "job";
    snprintf(line, sizeof line, "inkpot: %s: %s%s", input, prefix, message);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = '?';
    fprintf(stderr, "%s%s", line, end);
}

static void clear_progress(struct plan *plan) {
    if (plan->has_progress_line)
        fputs("\r\033[K", stderr);
    plan->has_progress_line = false;
}

/* Of the first input that is being converted from CAD. */
static void show_progress(struct plan *plan) {
    for (size_t i = 0; i < plan->count; i++) {
        const struct drawing *drawing = &plan->drawings[i];
        if (!drawing->progress.converting)
            continue;
        char message[80];
        int length =
            snprintf(message, sizeof message, "converting, %d%%", drawing->progress.percent);
        if (plan->count > 1)
            snprintf(message + length, sizeof message - (size_t)length, " (%zu/%zu)",
                     plan->finished, plan->count);
        clear_progress(plan);
        plan->has_progress_line = isatty(STDERR_FILENO);
        print_message(drawing, "", message, plan->has_progress_line ? "" : "\n");
        return;
    }
}

static void report(struct plan *plan, const struct drawing *drawing) {
    clear_progress(plan);
    for (size_t i = 0; i < drawing->warnings.count; i++)
        print_message(drawing, "warning: ", drawing->warnings.text[i], "\n");
    if (drawing->error.code) {
        char place[sizeof drawing->error.pointer + 2] = "";
        if (drawing->error.pointer[0])
            snprintf(place, sizeof place, "%s: ", drawing->error.pointer);
        print_message(drawing, place, drawing->error.detail, "\n");
        plan->failed++;
    }
    plan->finished++;
    plan->has_progress_line = plan->finished < plan->count && isatty(STDERR_FILENO);
    if (plan->has_progress_line)
        fprintf(stderr, "%zu/%zu", plan->finished, plan->count);
    else if (plan->count > 1 && plan->finished == plan->count)
        fprintf(stderr, "%zu drawn, %zu failed\n", plan->count - plan->failed, plan->failed);
}

static bool draw_all(struct plan *plan, struct error *error) {
    size_t workers = (size_t)plan->batch.backend.config->workers;
    const struct worker_pool_options options = {.name = "worker",
                                                .threads =
                                                    workers < plan->count ? workers : plan->count,
                                                .backlog = plan->count,
                                                .engine = plan->batch.backend.engine,
                                                .run = drawing_run};
    struct worker_pool *pool = worker_pool_create(&options, error);
    if (!pool)
        return false;
    struct queue *queue = worker_pool_queue(pool);
    for (size_t i = 0; i < plan->count; i++) {
        plan->drawings[i].batch = &plan->batch;
        queue_submit(queue, &plan->drawings[i].item);
    }
    while (plan->finished < plan->count && worker_pool_state(pool, error) != POOL_FAILED) {
        if (!poll(&(struct pollfd){.fd = queue_fd(queue), .events = POLLIN}, 1,
                  isatty(STDERR_FILENO) ? TERMINAL_MILLISECONDS : LOG_MILLISECONDS))
            show_progress(plan);
        for (const struct queue_item *item; (item = queue_collect(queue));)
            report(plan, (const struct drawing *)item);
    }
    for (size_t i = 0; i < plan->count; i++)
        queue_withdraw(queue, &plan->drawings[i].item);
    worker_pool_destroy(pool);
    if (plan->finished == plan->count)
        error->code = ERROR_NONE;
    return plan->finished == plan->count && !plan->failed;
}

bool command_render(const struct config *config, struct error *error) {
    struct plan plan = {0};
    bool done = read_operands(&plan, config, error) && plan_outputs(&plan, config->output, error) &&
                (plan.batch.disk = library_create("/", error)) &&
                backend_init(&plan.batch.backend, config, error) && draw_all(&plan, error);
    backend_finish(&plan.batch.backend);
    library_destroy(plan.batch.disk);
    query_finish(&plan.batch.keys);
    for (size_t i = 0; i < plan.count; i++)
        free(plan.drawings[i].output);
    free(plan.drawings);
    return done;
}
