/* What the module's files share: an assembly as OpenCASCADE shapes, on its way to triangles. */
#ifndef INKPOT_IMPORT_CAD_PRODUCT_HPP
#define INKPOT_IMPORT_CAD_PRODUCT_HPP

#include <deque>
#include <string>
#include <vector>

#include <Message_ProgressRange.hxx>
#include <TopoDS_Face.hxx>
#include <gp_GTrsf.hxx>

#include "renderer/import/cad/cad.h"

struct Face {
    TopoDS_Face shape;
    uint32_t color;
};

struct Product;

struct Use {
    Product *product;
    gp_GTrsf placement;
    uint32_t color;
};

/* It has faces or uses, never both and never neither. */
struct Product {
    std::string name;
    uint32_t color = CAD_NO_COLOR;
    std::vector<Face> faces;
    std::vector<Use> uses;

    std::vector<cad_vertex> vertices;
    std::vector<cad_triangle> triangles;
};

struct Conversion {
    const cad_request &request;
    cad_result &result;
    std::deque<Product> products; /* each after all that it uses */
};

/* The top of the assembly; null if it has no faces. Throws if the text cannot be parsed. */
Product *read_iges(Conversion &conversion, const Message_ProgressRange &progress);

/* A STEP file's faces, with their ids for colours. `lost` counts those that cannot be built. */
std::vector<Face> read_step_faces(cad_text text, uint32_t &lost);

/* In millimetres and radians. */
struct Fineness {
    double deflection, angle;
};

/* Fills in a part's vertices and triangles. Returns how many faces would not mesh. */
size_t mesh_part(Product &part, Fineness fineness, double size,
                 const Message_ProgressRange &progress);

#endif
