/* OBJ with its MTL files and textures. */
#include "tests/fuzz/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_format(&obj_format, data, size);
    return 0;
}
