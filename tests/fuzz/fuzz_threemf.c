/* The documents of a 3MF package, unzipped so that mutations reach their XML. */
#include "tests/fuzz/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_format(&threemf_format, data, size);
    return 0;
}
