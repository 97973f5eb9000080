/* STEP: its text, its product tree and its mesher, and the extract that OpenCASCADE would get. */
#include "renderer/import/input/charsets.h"
#include "tests/fuzz/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    charsets_load();
    fuzz_format(&step_format, data, size);
    return 0;
}
