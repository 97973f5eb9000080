/* glTF and GLB with their buffers. */
#include "tests/fuzz/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_format(&glb_format, data, size);
    fuzz_format(&gltf_format, data, size);
    return 0;
}
