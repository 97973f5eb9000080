#include "renderer/import/codecs/codecs.h"

__attribute__((visibility("default"))) const struct codecs_module inkpot_codecs = {
    INKPOT_VERSION, codecs_decode_draco, codecs_decode_tiff};
