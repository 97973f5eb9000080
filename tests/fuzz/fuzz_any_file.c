/* Telling formats apart, naming those that are refused, and unpacking gzip and zip. */
#include "renderer/import/decode/decode.h"
#include "tests/fuzz/models.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct references references;
    struct file file = {"", data, size};
    struct error error = {0};
    check_outcome(decode_model(&(struct file_set){&file, 1}, NULL, &small_limits, &error), &error);
    references.size = 0;
    decode_references(&file, &small_limits, &references, &error);
    return 0;
}
