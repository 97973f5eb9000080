/* One model document of a 3MF package: its objects, and what is to be built from them. */
#ifndef INKPOT_IMPORT_FORMATS_THREEMF_THREEMF_DOCUMENT_H
#define INKPOT_IMPORT_FORMATS_THREEMF_THREEMF_DOCUMENT_H

#include "renderer/import/formats/threemf/threemf_package.h"

/* Reads a model document unless it has been read. Only the root's build counts. */
bool threemf_read_document(struct threemf *package, uint32_t document, bool is_root);

#endif
