/* The first line is a body, and each further line is key=value. */
#include <string.h>

#include "tests/fuzz/jobs.h"

enum { MOST_PAIRS = 32 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size), *rest = text;
    if (!text)
        return 0;
    const char *body = strsep(&rest, "\n");
    struct pair pairs[MOST_PAIRS];
    struct request request = {.body = {"", (const uint8_t *)body, strlen(body)}, .pairs = pairs};
    while (rest && request.pair_count < MOST_PAIRS) {
        char *value = strsep(&rest, "\n"), *key = strsep(&value, "=");
        pairs[request.pair_count++] = (struct pair){key, value};
    }
    check_request(&request);
    free(text);
    return 0;
}
