/* OFF, and the three layouts of patches. */
#include "tests/fuzz/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_format(&off_format, data, size);
    fuzz_format(&patches_format, data, size);
    return 0;
}
