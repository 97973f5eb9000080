/* What the files of the option table share. To add a key: a field in the job, and a row. */
#ifndef INKPOT_API_OPTIONS_TABLE_H
#define INKPOT_API_OPTIONS_TABLE_H

#include <stddef.h>

#include "api/options/options.h"

/* A row starts with one of these. IN is the struct that its group is stored as. */
#define FIELD(field, kind, start) NAMED(#field, field, kind, start)
#define NAMED(name, field, kind, start) \
    .key = (name), .type = TYPE_##kind, .offset = offsetof(IN, field), .initial = (start)
#define OTHER(name, kind) .key = (name), .type = TYPE_##kind
#define GROUP(field, rows) FIELD(field, GROUP, NULL), .members = (rows)

#define AUTO NULL
#define RANGE(low, high) .min = (low), .max = (high)
#define USUALLY(low, high) .usual = {(low), (high)}
#define NAME_OF(value, ...) FIRST_OF(__VA_ARGS__, ),
#define FIRST_OF(first, ...) first
#define NAMES_OF(list) .names = ((const char *const[]){list(NAME_OF) NULL})
#define NAMES_OR_AUTO(list) .names = ((const char *const[]){list(NAME_OF) "auto", NULL})

extern const struct option model_options[], camera_options[], style_options[], figure_options[],
    cut_options[], label_options[], manual_options[], frames_options[], output_options[];

#endif
