/* The module's entries. For IGES it reads, meshes each part once, and lays the tree out for C. */
#include <algorithm>
#include <cstdio>
#include <map>

#include <BRepBndLib.hxx>
#include <Bnd_Box.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Message_ProgressIndicator.hxx>
#include <Message_ProgressScope.hxx>
#include <OSD.hxx>
#include <Standard_ErrorHandler.hxx>
#include <Standard_OutOfMemory.hxx>

#include "renderer/import/cad/product.hpp"

namespace {

class Progress : public Message_ProgressIndicator {
    const cad_request &request;

  public:
    explicit Progress(const cad_request &given) : request(given) {
    }

    void Show(const Message_ProgressScope &, Standard_Boolean) override {
        request.progress(request.context, GetPosition());
    }
};

/* A product that the top uses, however indirectly. */
struct Layout {
    Bnd_Box box;
    double triangles = 0;
    std::vector<cad_use> uses;
    cad_product product{};
};

using Layouts = std::map<const Product *, Layout>;

const Bnd_Box &measure(const Product &product, Layouts &layouts) {
    auto [entry, is_new] = layouts.try_emplace(&product);
    Bnd_Box &box = entry->second.box;
    if (!is_new)
        return box;
    for (const Face &face : product.faces) {
        Bnd_Box own;
        BRepBndLib::Add(face.shape, own, false);
        own.SetGap(0);
        if (!own.IsOpen())
            box.Add(own);
    }
    for (const Use &use : product.uses) {
        const Bnd_Box &inner = measure(*use.product, layouts);
        for (int i = 0; i < 8 && !inner.IsVoid(); i++) {
            gp_XYZ corner = inner.CornerMin().XYZ();
            for (int axis = 1; axis <= 3; axis++)
                if (i >> (axis - 1) & 1)
                    corner.SetCoord(axis, inner.CornerMax().Coord(axis));
            use.placement.Transforms(corner);
            box.Add(gp_Pnt(corner));
        }
    }
    return box;
}

/* The size that sets the tolerance. A long model may be seen end on, so its second side counts. */
double size_of(const Bnd_Box &box) {
    if (box.IsVoid())
        return 1;
    gp_XYZ extent = box.CornerMax().XYZ() - box.CornerMin().XYZ();
    double sides[] = {extent.X(), extent.Y(), extent.Z()};
    std::sort(sides, sides + 3);
    return std::max(sides[1], sides[2] / 4);
}

void lay_out(const Product &product, Layouts &layouts) {
    Layout &layout = layouts[&product];
    layout.triangles = static_cast<double>(product.triangles.size());
    for (const Use &use : product.uses) {
        Layout &inner = layouts[use.product];
        cad_use flat = {&inner.product, {}, use.color};
        for (int i = 0; i < 12; i++)
            flat.matrix[i / 4][i % 4] = use.placement.Value(i / 4 + 1, i % 4 + 1);
        if (inner.triangles > 0)
            layout.uses.push_back(flat);
        layout.triangles += inner.triangles;
    }
    layout.product = {product.name.c_str(),     product.color,
                      layout.uses.data(),       product.vertices.data(),
                      product.triangles.data(), layout.uses.size(),
                      product.vertices.size(),  product.triangles.size()};
}

void convert(Conversion &conversion, Layouts &layouts) {
    Handle(Progress) progress = new Progress(conversion.request);
    Message_ProgressScope stages(progress->Start(), nullptr, 2);
    const Product *top = read_iges(conversion, stages.Next());
    if (!top)
        return;
    double size = size_of(measure(*top, layouts)), faces = 0;
    Fineness fineness = {conversion.request.deflection * size, conversion.request.angle};
    for (const auto &[product, layout] : layouts)
        faces += static_cast<double>(product->faces.size());
    Message_ProgressScope parts(stages.Next(), nullptr, faces);
    for (Product &product : conversion.products) {
        if (!layouts.count(&product))
            continue;
        if (!product.faces.empty())
            conversion.result.faces_lost +=
                mesh_part(product, fineness, size_of(layouts[&product].box),
                          parts.Next(static_cast<double>(product.faces.size())));
        lay_out(product, layouts);
    }
    conversion.result.triangles = layouts[top].triangles;
    conversion.result.root = layouts[top].triangles > 0 ? &layouts[top].product : nullptr;
}

void fail(cad_result *result, const char *cause) {
    result->status = CAD_DAMAGED;
    snprintf(result->cause, sizeof result->cause, "%s", cause);
}

/* With its signal handlers, OpenCASCADE passes over an entity that it would otherwise crash on. */
void start() {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    OSD::SetSignal(false);
}

void read(const cad_request *request, cad_result *result) try {
    OCC_CATCH_SIGNALS
    *result = {};
    /* Never freed: the result points into them, and the process ends with the reply. */
    static auto *conversion = new Conversion{*request, *result, {}};
    static auto *layouts = new Layouts;
    convert(*conversion, *layouts);
} catch (const std::bad_alloc &) {
    result->status = CAD_NO_MEMORY;
} catch (const Standard_OutOfMemory &) {
    result->status = CAD_NO_MEMORY;
} catch (const Standard_Failure &failure) {
    fail(result,
         *failure.GetMessageString() ? failure.GetMessageString() : failure.DynamicType()->Name());
} catch (const std::exception &exception) {
    fail(result, exception.what());
}

void mesh_body(cad_text text, double deflection, double angle, cad_body *body) try {
    OCC_CATCH_SIGNALS
    static Product part;
    uint32_t lost = 0;
    part = {};
    part.faces = read_step_faces(text, lost);
    Layouts layouts;
    lost += mesh_part(part, {deflection, angle}, size_of(measure(part, layouts)), {});
    if (!part.triangles.empty())
        *body = {part.vertices.data(), part.triangles.data(),
                 static_cast<uint32_t>(part.vertices.size()),
                 static_cast<uint32_t>(part.triangles.size()), lost};
} catch (...) {
    *body = {};
}

} // namespace

extern "C" __attribute__((visibility("default")))
const cad_module inkpot_cad_module = {INKPOT_VERSION, start, read, mesh_body};
