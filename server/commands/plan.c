/* `inkpot plan`: writes a manual's items and steps as a job for a person to edit. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "api/describe/plan_file.h"
#include "server/commands/commands.h"
#include "server/commands/files/input.h"
#include "server/commands/messages.h"

static bool write_text(const char *path, const char *text, struct error *error) {
    FILE *file = strcmp(path, "-") ? fopen(path, "we") : stdout;
    bool written = file && fputs(text, file) >= 0;
    if (file && (file == stdout ? fflush(file) : fclose(file)) != 0)
        written = false;
    return written ||
           error_set(error, ERROR_STORAGE, "%s cannot be written: %s.", path, strerror(errno));
}

static bool is_the_job(const struct input *input, const char *path) {
    const struct stamp *job = input->job_file.count ? &input->job_stamp : &input->stamp;
    struct stat status;
    return input->text.size && stat(path, &status) == 0 && status.st_dev == job->device &&
           status.st_ino == job->inode;
}

static bool write_plan(const struct arguments *arguments, const struct common_input *common,
                       struct input *input, struct error *error) {
    const char *output = arguments->has_output_flag ? arguments->config.output : "-";
    if (input_includes(input, output) && !is_the_job(input, output))
        return error_set(
            error, ERROR_INVALID_VALUE,
            "The plan would replace %s, which it is made from; give another name with -o.", output);
    struct request request = {input->text, .pairs = arguments->keys.pairs,
                              .pair_count = arguments->keys.count};
    struct picture plan = {0};
    bool done = (input->job->manual.enabled || input_set(input, "manual.enabled", "true", error)) &&
                engine_plan(common->backend.engine, input->job, &input->limits, &plan, error);
    char *text = done ? plan_file_text(&request, &plan.file, error) : NULL;
    done = text && write_text(output, text, error);
    if (done)
        print_warnings(arguments->config.operands[0], &plan.warnings);
    free(text);
    free(plan.file.data);
    return done;
}

bool command_plan(const struct arguments *arguments, struct error *error) {
    const struct config *config = &arguments->config;
    if (arguments->updates)
        return error_set(
            error, ERROR_INVALID_VALUE,
            "--update is for pictures; to bring a plan up to date, give it after the model");
    struct common_input common = {0};
    bool done = common_input_init(&common, config, error);
    if (done) {
        struct input input;
        struct error failure = {0};
        done = input_read_with_job(&input, &common, config->operands[0],
                                   config->operand_count > 1 ? config->operands[1] : NULL,
                                   &arguments->keys, &failure) &&
               write_plan(arguments, &common, &input, &failure);
        if (!done)
            print_error(config->operands[0], &failure);
        input_finish(&input);
    }
    common_input_finish(&common);
    return done;
}
