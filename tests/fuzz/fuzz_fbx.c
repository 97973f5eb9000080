/* FBX, binary and text. */
#include "tests/fuzz/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_format(size && *data == 'K' ? &binary_fbx_format : &text_fbx_format, data, size);
    return 0;
}
