/* A manual's pages, as the `json` format gives them: each view, and what shows in it. */
#ifndef INKPOT_PIPELINE_MANUAL_PAGES_JSON_H
#define INKPOT_PIPELINE_MANUAL_PAGES_JSON_H

#include "renderer/encode/stream.h"
#include "renderer/pipeline/manual/book_views.h"

/* Writes the list. */
void manual_json_pages(struct stream *out, struct cache *cache, const struct loaded_manual *manual);

#endif
