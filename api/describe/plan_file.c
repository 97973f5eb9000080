#include "api/describe/plan_file.h"

#include <stdio.h>
#include <stdlib.h>

#include "api/parse/tree.h"
#include "api/query.h"
#include "renderer/base/text/text.h"

/* As it was written, unless keys must be laid over it or it has shorthands where the plan goes. */
static json_t *given_job(const struct request *request, struct error *error) {
    const struct file *file = &request->body;
    struct text text = {0};
    json_t *job = !file->size ? json_object()
                  : text_init(&text, file->data, file->size) && text_repair(&text)
                      ? json_loadb(text.data, text.size, 0, NULL)
                      : NULL;
    text_finish(&text);
    if (!job)
        error_set(error, ERROR_MALFORMED, "The job must be JSON for a plan to be written into it.");
    if (!job || !request->pair_count)
        return job;
    json_t *tidy = tree_tidy(&job_option, job, NULL, error);
    json_decref(job);
    if (!tidy || query_apply(tidy, request->pairs, request->pair_count, error))
        return tidy;
    json_decref(tidy);
    return NULL;
}

static json_t *section_of(json_t *job, const char *key) {
    if (!json_is_object(json_object_get(job, key)))
        json_object_set_new(job, key, json_object());
    return json_object_get(job, key);
}

/* The job's rules stay, but for those that only number an item: the plan has them afresh. */
static bool merge_rules(json_t *figure, json_t *numbers) {
    json_t *given = json_object_get(figure, "items"), *rules = json_array();
    for (size_t i = 0; i < tree_list_size(given); i++) {
        json_t *rule = tree_list_item(given, i);
        bool only_numbers = json_object_size(rule) == 2 && json_object_get(rule, "parts") &&
                            json_object_get(rule, "number");
        if (json_is_object(rule) && !only_numbers)
            rules = value_append(rules, json_incref(rule));
    }
    return !(json_array_extend(rules, numbers) | json_object_set_new(figure, "items", rules));
}

static bool merge(json_t *job, json_t *plan) {
    json_t *title = json_object_get(plan, "title");
    if (!merge_rules(section_of(job, "figure"), json_object_get(plan, "items")))
        return false;
    json_t *manual = section_of(job, "manual");
    json_object_del(manual, "enabled");
    json_object_del(manual, "steps");
    return !(title && json_object_set(manual, "title", title)) &&
           !json_object_set(manual, "steps", json_object_get(plan, "steps"));
}

static bool is_table(const json_t *value) {
    return json_is_object(json_array_get(value, 0));
}

static bool holds_table(json_t *value) {
    const char *key;
    json_t *member;
    json_object_foreach (value, key, member)
        if (is_table(member) || holds_table(member))
            return true;
    return false;
}

static void print_value(FILE *out, json_t *value, int indent) {
    if (is_table(value)) {
        for (size_t i = 0; i < json_array_size(value); i++) {
            fprintf(out, "%s\n%*s", i ? "," : "[", indent + 2, "");
            json_dumpf(json_array_get(value, i), out, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
        }
        fprintf(out, "\n%*s]", indent, "");
    } else if (holds_table(value)) {
        const char *key, *before = "{";
        json_t *member;
        json_object_foreach (value, key, member) {
            json_t *name = json_string(key);
            fprintf(out, "%s\n%*s", before, indent + 2, "");
            json_dumpf(name, out, JSON_ENCODE_ANY);
            json_decref(name);
            fputs(": ", out);
            print_value(out, member, indent + 2);
            before = ",";
        }
        fprintf(out, "\n%*s}", indent, "");
    } else {
        json_dumpf(value, out, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    }
}

char *plan_file_text(const struct request *request, const struct bytes *plan, struct error *error) {
    json_t *tree = given_job(request, error);
    if (!tree)
        return NULL;
    json_t *found = json_loadb((const char *)plan->data, plan->size, 0, NULL);
    char *text = NULL;
    size_t size;
    FILE *out = found && merge(tree, found) ? open_memstream(&text, &size) : NULL;
    if (out) {
        print_value(out, tree, 0);
        fputc('\n', out);
    }
    json_decref(found);
    json_decref(tree);
    if (out && !(ferror(out) | fclose(out)))
        return text;
    free(text);
    error_no_memory(error);
    return NULL;
}
