/* Binary and text STL. */
#include "tests/fuzz/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_format(&binary_stl_format, data, size);
    fuzz_format(&missized_binary_stl_format, data, size);
    fuzz_format(&text_stl_format, data, size);
    return 0;
}
