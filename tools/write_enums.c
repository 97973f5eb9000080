/* Prints, as GLSL macros, the enums that shaders share with C. */
#include <stdio.h>

#include "renderer/gl/variant.h"

#define DEFINE(value, ...) printf("#define %s %d\n", #value, value);

int main(void) {
    SHADING_LIST(DEFINE)
    PASS_SHADING_LIST(DEFINE)
    PATTERN_LIST(DEFINE)
    MAPPING_LIST(DEFINE)
    ATTRIBUTE_LIST(DEFINE)
    DEFINE(VARIANT_ABSENT, )
    return fflush(stdout) != 0;
}
