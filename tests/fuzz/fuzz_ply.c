/* PLY in each encoding. */
#include "tests/fuzz/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_format(&ply_format, data, size);
    return 0;
}
