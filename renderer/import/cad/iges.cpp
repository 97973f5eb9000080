/* IGES text to a tree of products. */
#include <algorithm>
#include <cstdio>
#include <map>
#include <optional>
#include <stdexcept>

#include <BRep_Builder.hxx>
#include <IGESBasic_SingularSubfigure.hxx>
#include <IGESBasic_SubfigureDef.hxx>
#include <IGESCAFControl.hxx>
#include <IGESCAFControl_Reader.hxx>
#include <IGESData_IGESModel.hxx>
#include <IGESData_TransfEntity.hxx>
#include <IGESGraph_Color.hxx>
#include <Interface_Check.hxx>
#include <Quantity_Color.hxx>
#include <TDF_ChildIterator.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <TransferBRep.hxx>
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
    Handle(TDocStd_Document) xcaf = new TDocStd_Document("XCAF");
};

/* Empty for what exporters write in place of a name. */
std::string name_of(const TDF_Label &label) {
    Handle(TDataStd_Name) attribute;
    if (!label.FindAttribute(TDataStd_Name::GetID(), attribute))
        return "";
    /* The reader makes a character of each byte. */
    const TCollection_ExtendedString &wide = attribute->Get();
    TCollection_AsciiString name;
    for (int i = 1; i <= wide.Length(); i++)
        name += static_cast<char>(wide.Value(i));
    name.LeftAdjust();
    name.RightAdjust();
    for (const char *placeholder : {"SOLID", "COMPOUND", "COMPSOLID", "SHELL", "FACE", "NONE"})
        if (name == placeholder)
            return "";
    return name.ToCString();
}

uint32_t packed(double red, double green, double blue) {
    uint32_t color = 0;
    for (double channel : {red, green, blue, 1.0})
        color = color << 8 | static_cast<uint8_t>(lround(255 * std::clamp(channel, 0.0, 1.0)));
    return color;
}

uint32_t packed(const Quantity_Color &color) {
    double red, green, blue;
    color.Values(red, green, blue, Quantity_TOC_sRGB);
    return packed(red, green, blue);
}

uint32_t color_of(const Document &document, const TDF_Label &label) {
    Handle(XCAFDoc_ColorTool) colors = XCAFDoc_DocumentTool::ColorTool(document.xcaf->Main());
    Quantity_Color color;
    if (!colors->GetColor(label, XCAFDoc_ColorSurf, color) &&
        !colors->GetColor(label, XCAFDoc_ColorGen, color))
        return CAD_NO_COLOR;
    return packed(color);
}

Product *keep(Conversion &conversion, Product product) {
    if (product.faces.empty() && product.uses.empty())
        return nullptr;
    return &conversion.products.emplace_back(std::move(product));
}

/* What OpenCASCADE loses of a subfigure's instance. */
struct Instance {
    Handle(IGESBasic_SingularSubfigure) entity;
    uint32_t color;
    std::optional<gp_GTrsf> placement; /* if it scales or mirrors */
};

uint32_t color_of(const IGESData_IGESEntity &entity) {
    if (auto defined = Handle(IGESGraph_Color)::DownCast(entity.Color())) {
        double red, green, blue;
        defined->RGBIntensity(red, green, blue);
        return packed(red / 100, green / 100, blue / 100);
    }
    return entity.DefColor() == IGESData_DefValue
               ? packed(IGESCAFControl::DecodeColor(entity.RankColor()))
               : uint32_t{CAD_NO_COLOR};
}

/* Its scale, then its translation, then its matrix. */
gp_GTrsf placement_of(const IGESBasic_SingularSubfigure &entity, double unit) {
    double scale = entity.HasScaleFactor() && entity.ScaleFactor() != 0 ? entity.ScaleFactor() : 1;
    gp_GTrsf outer = entity.HasTransf() ? entity.CompoundLocation() : gp_GTrsf();
    gp_XYZ offset = entity.Translation();
    outer.Transforms(offset);
    gp_Mat turn;
    for (int i = 0; i < 9; i++)
        turn(i / 3 + 1, i % 3 + 1) = scale * outer.Value(i / 3 + 1, i % 3 + 1);
    return {turn, offset * unit};
}

bool is_rotation(const gp_Mat &matrix) {
    gp_Mat square = matrix * matrix.Transposed();
    for (int i = 0; i < 9; i++)
        if (fabs(square(i / 3 + 1, i % 3 + 1) - (i % 4 == 0)) > 1e-9)
            return false;
    return matrix.Determinant() > 0;
}

/*
 * OpenCASCADE would give one instance's colour to all, and drop one that scales or mirrors. So
 * those are taken from the entities before it sees them.
 */
std::vector<Instance> take_instances(const IGESData_IGESModel &model) {
    std::vector<Instance> instances;
    for (int i = 1; i <= model.NbEntities(); i++) {
        auto entity = Handle(IGESBasic_SingularSubfigure)::DownCast(model.Entity(i));
        if (entity.IsNull())
            continue;
        Instance &instance = instances.emplace_back(Instance{entity, color_of(*entity), {}});
        entity->InitColor(nullptr, 0);
        gp_GTrsf placement = placement_of(*entity, model.GlobalSection().UnitValue());
        if (is_rotation(placement.VectorialPart()))
            continue;
        instance.placement = placement;
        entity->Init(entity->Subfigure(), entity->Translation(), false, 1);
        entity->InitTransf(nullptr);
    }
    return instances;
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
    NCollection_DataMap<TopoDS_Shape, Instance, TopTools_ShapeMapHasher> instances;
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

Use use_of(const IgesTree &tree, const TopoDS_Shape &shape, Product *product, uint32_t color) {
    const Instance *instance = tree.instances.Seek(shape);
    return {product,
            instance && instance->placement ? *instance->placement
                                            : gp_GTrsf(shape.Location().Transformation()),
            instance && instance->color ? instance->color : color};
}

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
            product.uses.push_back(use_of(tree, member, inner, own ? own : color));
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
        product.uses.push_back({part, gp_GTrsf(), CAD_NO_COLOR});
    return entry.product.emplace(keep(tree.conversion, std::move(product)));
}

Product *top_of(IgesTree &tree, const Document &document, const TopoDS_Shape &everything) {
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

bool is_lost_face(const Handle(Standard_Transient) & entity,
                  const Handle(Transfer_Binder) & outcome) {
    return !entity.IsNull() && !outcome.IsNull() && outcome->Check()->HasFailed() &&
           !outcome->HasResult() && strstr(entity->DynamicType()->Name(), "Surface");
}

} // namespace

Product *read_iges(Conversion &conversion, const Message_ProgressRange &progress) {
    Shapes::SetAutoNaming(false);
    Document document;
    IGESCAFControl_Reader reader;
    reader.SetLayerMode(false);
    reader.SetReadVisible(true); /* blanked entities are construction geometry */
    iges_text = conversion.request.text;
    if (reader.ReadFile("model.igs") != IFSelect_RetDone)
        throw std::runtime_error("its records cannot be parsed");
    std::vector<Instance> instances = take_instances(*reader.IGESModel());
    reader.Transfer(document.xcaf, progress);
    Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
    for (int i = 1; !process.IsNull() && i <= process->NbMapped(); i++)
        conversion.result.faces_lost += is_lost_face(process->Mapped(i), process->MapItem(i));
    IgesTree tree{conversion, {}, {}};
    for (size_t i = 0; !process.IsNull() && i < instances.size(); i++)
        tree.instances.Bind(TransferBRep::ShapeResult(process, instances[i].entity), instances[i]);
    return top_of(tree, document, reader.OneShape());
}
