/* IGES text to a tree of products. */
#include <cstdio>
#include <map>
#include <optional>
#include <stdexcept>

#include <BRep_Builder.hxx>
#include <IGESCAFControl_Reader.hxx>
#include <Interface_Check.hxx>
#include <Quantity_ColorRGBA.hxx>
#include <TDF_ChildIterator.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include "renderer/import/cad/product.hpp"

static cad_text iges_text;

/* The IGES reader takes only a path, and opens it with this. Ours hides OpenCASCADE's own. */
extern "C" __attribute__((visibility("default"))) FILE *OSD_OpenFile(const char *, const char *) {
    return iges_text.data ? fmemopen(const_cast<char *>(iges_text.data), iges_text.size, "r")
                          : nullptr;
}

namespace {

using Shapes = XCAFDoc_ShapeTool;

struct Document {
    Conversion &conversion;
    Handle(TDocStd_Document) xcaf = new TDocStd_Document("XCAF");
};

/* Empty for what exporters write in place of a name. */
std::string name_of(const TDF_Label &label) {
    Handle(TDataStd_Name) attribute;
    if (!label.FindAttribute(TDataStd_Name::GetID(), attribute))
        return "";
    TCollection_AsciiString name(attribute->Get()); /* as UTF-8 */
    name.LeftAdjust();
    name.RightAdjust();
    for (const char *placeholder : {"SOLID", "COMPOUND", "COMPSOLID", "SHELL", "FACE", "NONE"})
        if (name == placeholder)
            return "";
    return name.StartsWith("Open CASCADE STEP translator") ? "" : name.ToCString();
}

uint32_t color_of(const Document &document, const TDF_Label &label) {
    Handle(XCAFDoc_ColorTool) colors = XCAFDoc_DocumentTool::ColorTool(document.xcaf->Main());
    Quantity_ColorRGBA color;
    if (!colors->GetColor(label, XCAFDoc_ColorSurf, color) &&
        !colors->GetColor(label, XCAFDoc_ColorGen, color))
        return CAD_NO_COLOR;
    double channels[4] = {0, 0, 0, color.Alpha()};
    color.GetRGB().Values(channels[0], channels[1], channels[2], Quantity_TOC_sRGB);
    uint32_t packed = 0;
    for (double channel : channels)
        packed = packed << 8 | static_cast<uint8_t>(lround(255 * channel));
    return packed & 0xff ? packed : packed | 0xff;
}

Product *keep(Conversion &conversion, Product product) {
    if (product.faces.empty() && product.uses.empty())
        return nullptr;
    return &conversion.products.emplace_back(std::move(product));
}

/* IGES has no products, so its tree is the shapes' own. The document only names and colours them.
 */
struct IgesTree {
    struct Entry {
        std::string name;
        uint32_t color = CAD_NO_COLOR;
        std::optional<Product *> product;
    };
    Conversion &conversion;
    std::map<const TopoDS_TShape *, Entry> entries;
};

IgesTree::Entry &entry_of(IgesTree &tree, const TopoDS_Shape &shape) {
    return tree.entries[shape.TShape().get()];
}

/* A solid, a subfigure or a named group. Anything else is loose surfaces of the part around it. */
bool stands_alone(IgesTree &tree, const TopoDS_Shape &shape) {
    if (shape.ShapeType() != TopAbs_COMPOUND)
        return shape.ShapeType() == TopAbs_SOLID;
    return !shape.Location().IsIdentity() || !entry_of(tree, shape).name.empty();
}

Product *iges_product(IgesTree &tree, const TopoDS_Shape &shape);

void gather(IgesTree &tree, const TopoDS_Shape &shape, uint32_t color, Product &product) {
    if (shape.ShapeType() == TopAbs_FACE) {
        product.faces.push_back({TopoDS::Face(shape), color});
        return;
    }
    for (TopoDS_Iterator it(shape); it.More(); it.Next()) {
        const TopoDS_Shape &member = it.Value();
        uint32_t own = entry_of(tree, member).color;
        if (!stands_alone(tree, member))
            gather(tree, member, own ? own : color, product);
        else if (Product *inner = iges_product(tree, member))
            product.uses.push_back({inner, member.Location().Transformation(), own ? own : color});
    }
}

Product *iges_product(IgesTree &tree, const TopoDS_Shape &shape) {
    IgesTree::Entry &entry = entry_of(tree, shape);
    if (entry.product)
        return *entry.product;
    Product product, loose;
    product.name = entry.name;
    product.color = entry.color;
    gather(tree, shape.Located({}), CAD_NO_COLOR, product);
    if (!product.uses.empty())
        std::swap(loose.faces, product.faces);
    if (Product *part = keep(tree.conversion, std::move(loose)))
        product.uses.push_back({part, gp_Trsf(), CAD_NO_COLOR});
    return entry.product.emplace(keep(tree.conversion, std::move(product)));
}

Product *top_of_iges(const Document &document, const TopoDS_Shape &everything) {
    IgesTree tree{document.conversion, {}};
    for (TDF_ChildIterator it(XCAFDoc_DocumentTool::ShapesLabel(document.xcaf->Main()), true);
         it.More(); it.Next()) {
        IgesTree::Entry &entry = entry_of(tree, Shapes::GetShape(it.Value()));
        entry.name = entry.name.empty() ? name_of(it.Value()) : entry.name;
        entry.color = entry.color ? entry.color : color_of(document, it.Value());
    }
    TopoDS_Compound top;
    BRep_Builder().MakeCompound(top);
    if (!everything.IsNull())
        BRep_Builder().Add(top, everything);
    return iges_product(tree, top);
}

} // namespace

Product *read_iges(Conversion &conversion, const Message_ProgressRange &progress) {
    Shapes::SetAutoNaming(false);
    Document document{conversion};
    IGESCAFControl_Reader reader;
    reader.SetLayerMode(false);
    reader.SetReadVisible(true); /* blanked entities are construction geometry */
    iges_text = conversion.request.text;
    if (reader.ReadFile("model.igs") != IFSelect_RetDone)
        throw std::runtime_error("its records cannot be parsed");
    reader.Transfer(document.xcaf, progress);
    Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
    for (int i = 1; !process.IsNull() && i <= process->NbMapped(); i++)
        conversion.result.faces_lost +=
            process->MapItem(i)->Check()->HasFailed() && !process->MapItem(i)->HasResult() &&
            strstr(process->Mapped(i)->DynamicType()->Name(), "Surface");
    return top_of_iges(document, reader.OneShape());
}
