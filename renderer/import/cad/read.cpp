/* STEP and IGES text to a tree of products, through an XCAF document for each file. */
#include <cstdio>
#include <map>
#include <optional>
#include <sstream>
#include <stdexcept>

#include <BRep_Builder.hxx>
#include <IGESCAFControl_Reader.hxx>
#include <Interface_Check.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Interface_Static.hxx>
#include <Message_ProgressScope.hxx>
#include <Quantity_ColorRGBA.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPConstruct_ExternRefs.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepShape_Face.hxx>
#include <TDF_ChildIterator.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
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

#include <Standard_Version.hxx>
#if OCC_VERSION_HEX < 0x070800
#include <TDF_LabelMapHasher.hxx>
#else
using TDF_LabelMapHasher = NCollection_DefaultHasher<TDF_Label>;
#endif

#include "renderer/import/cad/product.hpp"

static cad_text iges_text;

/* The IGES reader takes only a path, and opens it with this. Ours hides OpenCASCADE's own. */
extern "C" __attribute__((visibility("default"))) FILE *OSD_OpenFile(const char *, const char *) {
    return iges_text.data ? fmemopen(const_cast<char *>(iges_text.data), iges_text.size, "r")
                          : nullptr;
}

namespace {

using Shapes = XCAFDoc_ShapeTool;
using ProductsByText = std::map<const char *, Product *>;

constexpr int MAX_DEPTH = 256;

struct Document {
    Conversion &conversion;
    Handle(TDocStd_Document) xcaf = new TDocStd_Document("XCAF");
    NCollection_DataMap<TDF_Label, Product *, TDF_LabelMapHasher> products{};
};

struct MemoryBuffer : std::streambuf {
    explicit MemoryBuffer(cad_text text) {
        char *start = const_cast<char *>(text.data);
        setg(start, start, start + text.size);
    }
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

/* A face's own colour wins over its shell's, and that over its solid's. */
std::vector<Face> faces_of(const Document &document, const TDF_Label &label) {
    TDF_LabelSequence found;
    Shapes::GetSubShapes(label, found);
    std::vector<Face> faces;
    std::multimap<TopAbs_ShapeEnum, TDF_Label> largest_first;
    for (const TDF_Label &piece : found)
        if (!Shapes::GetShape(piece).IsNull())
            largest_first.emplace(Shapes::GetShape(piece).ShapeType(), piece);
    NCollection_DataMap<TopoDS_Shape, uint32_t, TopTools_ShapeMapHasher> colors;
    for (const auto &[type, piece] : largest_first)
        if (uint32_t color = color_of(document, piece))
            for (TopExp_Explorer it(Shapes::GetShape(piece), TopAbs_FACE); it.More(); it.Next())
                colors.Bind(it.Current(), color);
    for (TopExp_Explorer it(Shapes::GetShape(label), TopAbs_FACE); it.More(); it.Next()) {
        const uint32_t *color = colors.Seek(it.Current());
        faces.push_back({TopoDS::Face(it.Current()), color ? *color : uint32_t{CAD_NO_COLOR}});
    }
    return faces;
}

Product *keep(Conversion &conversion, Product product) {
    if (product.faces.empty() && product.uses.empty())
        return nullptr;
    return &conversion.products.emplace_back(std::move(product));
}

Product *product_of(Document &document, const TDF_Label &label, int depth);

void add_uses(Document &document, const TDF_LabelSequence &labels, int depth, Product &assembly) {
    for (const TDF_Label &label : labels) {
        TDF_Label referred = label;
        bool is_instance = Shapes::GetReferredShape(label, referred);
        Use use = {product_of(document, referred, depth + 1),
                   is_instance ? Shapes::GetLocation(label).Transformation() : gp_Trsf(),
                   is_instance ? color_of(document, label) : uint32_t{CAD_NO_COLOR}};
        if (use.product)
            assembly.uses.push_back(use);
    }
}

Product *product_of(Document &document, const TDF_Label &label, int depth) {
    if (Product *const *known = document.products.Seek(label))
        return *known;
    if (depth > MAX_DEPTH)
        throw std::runtime_error("its sub-assemblies are nested too deep, or in a loop");
    Product product;
    product.name = name_of(label);
    product.color = color_of(document, label);
    TDF_LabelSequence components;
    if (Shapes::GetComponents(label, components))
        add_uses(document, components, depth, product);
    else
        product.faces = faces_of(document, label);
    return *document.products.Bound(label, keep(document.conversion, std::move(product)));
}

Product *top_of(Document &document) {
    TDF_LabelSequence roots;
    XCAFDoc_DocumentTool::ShapeTool(document.xcaf->Main())->GetFreeShapes(roots);
    Product top;
    add_uses(document, roots, 0, top);
    return keep(document.conversion, std::move(top));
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

Product *read_iges(Conversion &conversion, const Message_ProgressRange &progress) {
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

Product *read_step(Conversion &conversion, cad_text text, ProductsByText &files,
                   const Message_ProgressRange &progress);

/* A file that is still being read gives no product, which ends a loop of references. */
Product *read_other_file(Conversion &conversion, const char *name, ProductsByText &files,
                         const Message_ProgressRange &progress) {
    cad_text text = conversion.request.find_file(conversion.request.context, name);
    if (!text.data)
        return nullptr;
    return files.count(text.data) ? files[text.data] : read_step(conversion, text, files, progress);
}

/* OpenCASCADE looks for other files on disk, in vain, and leaves their products empty. */
void fill_empty_products(Document &document, STEPCAFControl_Reader &reader, ProductsByText &files,
                         const Message_ProgressRange &progress) {
    STEPConstruct_ExternRefs references(reader.Reader().WS());
    references.LoadExternRefs();
    Message_ProgressScope scope(progress, nullptr, references.NbExternRefs());
    for (int i = 1; i <= references.NbExternRefs(); i++) {
        const char *name = references.FileName(i);
        if (!name || !*name || references.ProdDef(i).IsNull())
            continue;
        TopoDS_Shape shape =
            TransferBRep::ShapeResult(references.TransientProcess(), references.ProdDef(i));
        const TDF_Label *label = shape.IsNull() ? nullptr : reader.GetShapeLabelMap().Seek(shape);
        if (!label || TopExp_Explorer(shape, TopAbs_FACE).More() || Shapes::IsAssembly(*label))
            continue;
        if (Product *other = read_other_file(document.conversion, name, files, scope.Next()))
            document.products.Bind(*label, other);
    }
}

void count_losses(const STEPControl_Reader &reader, cad_result &result) {
    Handle(Interface_InterfaceModel) model = reader.Model();
    Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
    result.syntax_errors += model->GlobalCheck()->NbFails();
    for (int i = 1; !process.IsNull() && i <= model->NbEntities(); i++)
        result.faces_lost += model->Value(i)->IsKind(STANDARD_TYPE(StepShape_Face)) &&
                             TransferBRep::ShapeResult(process, model->Value(i)).IsNull();
}

Product *read_step(Conversion &conversion, cad_text text, ProductsByText &files,
                   const Message_ProgressRange &progress) {
    files[text.data] = nullptr;
    Document document{conversion};
    STEPCAFControl_Reader reader;
    // From 7.7 it would add tessellated shapes as faces with no surface, beside any B-rep.
    Interface_Static::SetIVal("read.step.tessellated", 0);
    reader.SetLayerMode(false);
    reader.SetPropsMode(false);
    reader.SetGDTMode(false);
    reader.SetMatMode(false);
    reader.SetViewMode(false);
    MemoryBuffer buffer(text);
    std::istream stream(&buffer);
    Message_ProgressScope scope(progress, nullptr, 10);
    if (reader.ChangeReader().ReadStream("", stream) != IFSelect_RetDone)
        throw std::runtime_error("its entities cannot be parsed");
    scope.Next(2);
    if (reader.Transfer(document.xcaf, scope.Next(7)))
        fill_empty_products(document, reader, files, scope.Next());
    count_losses(reader.Reader(), conversion.result);
    return files[text.data] = top_of(document);
}

} // namespace

Product *read_products(Conversion &conversion, const Message_ProgressRange &progress) {
    Shapes::SetAutoNaming(false);
    ProductsByText files;
    return conversion.request.is_iges
               ? read_iges(conversion, progress)
               : read_step(conversion, conversion.request.text, files, progress);
}
