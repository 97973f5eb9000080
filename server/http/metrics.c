#include "server/http/metrics.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "renderer/base/memory_budget.h"

const char *const timing_names[TIMING_COUNT] = {"queue", "import", "prepare",
                                                "draw",  "lines",  "encode"};

/* The last bucket has no bound. */
static const double bounds[BUCKET_COUNT - 1] = {
    0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30};

static void observe(struct histogram *histogram, double seconds) {
    size_t bucket = 0;
    while (bucket < BUCKET_COUNT - 1 && seconds > bounds[bucket])
        bucket++;
    histogram->buckets[bucket]++;
    histogram->sum += seconds;
}

void metrics_count_picture(struct metrics *metrics, const double timings[TIMING_COUNT]) {
    double total = 0;
    for (size_t i = 0; i < TIMING_COUNT; i++) {
        observe(&metrics->stage_seconds[i], timings[i]);
        total += timings[i];
    }
    observe(&metrics->picture_seconds, total);
    metrics->pictures++;
}

static void print_family(FILE *out, const char *name, const char *type, const char *help) {
    fprintf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void print_single(FILE *out, const char *name, const char *type, double value,
                         const char *help) {
    print_family(out, name, type, help);
    fprintf(out, "%s %.15g\n", name, value);
}

/* `stage` may be NULL. */
static void print_histogram(FILE *out, const char *name, const char *stage,
                            const struct histogram *histogram) {
    char first_label[32] = "", only_label[32] = "";
    if (stage) {
        snprintf(first_label, sizeof first_label, "stage=\"%s\",", stage);
        snprintf(only_label, sizeof only_label, "{stage=\"%s\"}", stage);
    }
    uint64_t count = 0;
    for (size_t i = 0; i < BUCKET_COUNT; i++) {
        char bound[16] = "+Inf";
        if (i < BUCKET_COUNT - 1)
            snprintf(bound, sizeof bound, "%g", bounds[i]);
        count += histogram->buckets[i];
        fprintf(out, "%s_bucket{%sle=\"%s\"} %" PRIu64 "\n", name, first_label, bound, count);
    }
    fprintf(out, "%s_sum%s %.9g\n", name, only_label, histogram->sum);
    fprintf(out, "%s_count%s %" PRIu64 "\n", name, only_label, count);
}

static void print_counters(FILE *out, const struct metrics *metrics) {
    print_family(out, "inkpot_requests_total", "counter", "Requests, by HTTP status.");
    for (int status = 0; status < STATUS_COUNT; status++)
        if (metrics->requests[status] || status == 200)
            fprintf(out, "inkpot_requests_total{status=\"%d\"} %" PRIu64 "\n", status,
                    metrics->requests[status]);
    print_single(out, "inkpot_renders_total", "counter", metrics->pictures, "Pictures drawn.");
    print_single(out, "inkpot_jobs_abandoned_total", "counter", metrics->abandoned,
                 "Jobs dropped because their client had gone.");
    print_single(out, "inkpot_requests_shared_total", "counter", metrics->shared,
                 "Requests that joined an equal one in flight.");
    print_family(out, "inkpot_render_seconds", "histogram", "Time for a picture, queue included.");
    print_histogram(out, "inkpot_render_seconds", NULL, &metrics->picture_seconds);
    print_family(out, "inkpot_stage_seconds", "histogram", "Time for each stage of a picture.");
    for (size_t i = 0; i < TIMING_COUNT; i++)
        print_histogram(out, "inkpot_stage_seconds", timing_names[i], &metrics->stage_seconds[i]);
}

static void print_gauges(FILE *out, const struct gauges *now) {
    print_single(out, "inkpot_ready", "gauge", now->ready, "1 while /ready answers 200.");
    print_single(out, "inkpot_workers", "gauge", now->workers, "Worker threads.");
    print_single(out, "inkpot_workers_busy", "gauge", now->queue.running, "Workers with a job.");
    print_single(out, "inkpot_queue_depth", "gauge", now->queue.waiting, "Jobs that are waiting.");
    print_single(out, "inkpot_queue_capacity", "gauge", now->queue.capacity - now->workers,
                 "Jobs that may wait.");
    print_single(out, "inkpot_connections", "gauge", now->connections, "Open connections.");
    print_single(out, "inkpot_buffered_bytes", "gauge", now->buffered_bytes,
                 "Request bodies and replies in memory.");
    struct memory_stats memory = memory_stats();
    print_single(out, "inkpot_memory_bytes", "gauge", memory.used_bytes,
                 "Memory that counts against --max-memory.");
    print_single(out, "inkpot_memory_limit_bytes", "gauge", memory.max_bytes, "--max-memory.");
    print_single(out, "inkpot_jobs_restarted_total", "counter", memory.restarts,
                 "Jobs that gave up their memory to an older one.");
    print_single(out, "inkpot_cache_hits_total", "counter", now->cache.hits,
                 "Look-ups that the model cache answered.");
    print_single(out, "inkpot_cache_misses_total", "counter", now->cache.misses,
                 "Look-ups that the model cache could not answer.");
    print_single(out, "inkpot_cache_bytes", "gauge", now->cache.bytes, "Size of the model cache.");
    print_single(out, "inkpot_cache_entries", "gauge", now->cache.entries,
                 "Entries in the model cache.");
}

static void print_process(FILE *out) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    double seconds = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                     (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) * 1e-6;
    print_single(out, "process_cpu_seconds_total", "counter", seconds, "User and system CPU time.");
    print_single(out, "process_resident_memory_bytes", "gauge", memory_resident_bytes(0),
                 "Resident memory.");
    print_family(out, "inkpot_build_info", "gauge", "The running version.");
    fputs("inkpot_build_info{version=\"" INKPOT_VERSION "\"} 1\n", out);
}

char *metrics_text(const struct metrics *metrics, const struct gauges *gauges) {
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    print_counters(out, metrics);
    print_gauges(out, gauges);
    print_process(out);
    bool failed = ferror(out);
    if (fclose(out) == 0 && !failed)
        return text;
    free(text);
    return NULL;
}
