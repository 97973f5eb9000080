/* DirectDraw Surface textures: the largest image, in BC1 to BC3 (DXT1 to DXT5) or plain colour. */
#ifndef INKPOT_IMPORT_RASTER_DDS_H
#define INKPOT_IMPORT_RASTER_DDS_H

#include "renderer/import/codecs/codecs.h"

image_decoder dds_decode;

#endif
