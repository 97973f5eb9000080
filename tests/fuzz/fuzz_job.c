/* A request's body. */
#include "tests/fuzz/jobs.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    check_request(&(struct request){.body = {"", data, size}});
    return 0;
}
