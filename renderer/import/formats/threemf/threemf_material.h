/* 3MF's base materials, and the colours, textures and mixtures of its materials extension. */
#ifndef INKPOT_IMPORT_FORMATS_THREEMF_THREEMF_MATERIAL_H
#define INKPOT_IMPORT_FORMATS_THREEMF_THREEMF_MATERIAL_H

#include "renderer/import/formats/threemf/threemf_package.h"
#include "renderer/import/formats/xml.h"

/* Where a document's materials are being read. */
struct threemf_material_reader {
    struct threemf *package;
    uint32_t document;
    uint32_t material; /* of the current group of texture coordinates */
    uint32_t layers[THREEMF_MAX_LAYERS];
    int layer_count;
    double constituents[THREEMF_MAX_FILAMENTS];
    int constituent_count;
};

/* Passes over an element that is not a material resource or one of its entries. */
bool threemf_read_material(struct threemf_material_reader *materials,
                           const struct xml_element *element);

#endif
