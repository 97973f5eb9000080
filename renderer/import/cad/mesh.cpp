/* A part's B-rep faces to triangles, with the surfaces' own normals. */
#include <algorithm>
#include <numeric>
#include <set>

#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepLib.hxx>
#include <BRepMesh_Context.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <Standard_ErrorHandler.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>

#include "renderer/import/cad/product.hpp"

namespace {

template <typename Value>
using ShapeMap = NCollection_DataMap<TopoDS_Shape, Value, TopTools_ShapeMapHasher>;

/* Faces that meet at less than this, in radians, may continue one surface. */
constexpr double TANGENT_ANGLE = 2e-3;

TopoDS_Compound compound_of(const std::vector<Face> &faces) {
    TopoDS_Compound compound;
    BRep_Builder builder;
    builder.MakeCompound(compound);
    for (const Face &face : faces)
        builder.Add(compound, face.shape);
    return compound;
}

/* Whether most edges belong to one face alone, as in most IGES files. */
bool needs_sewing(const std::vector<Face> &faces) {
    ShapeMap<int> edges;
    int uses = 0;
    for (const Face &face : faces)
        for (TopExp_Explorer it(face.shape, TopAbs_EDGE); it.More(); it.Next(), uses++)
            edges.Bind(it.Current(), 0);
    return faces.size() > 1 && 4 * edges.Size() > 3 * uses;
}

/* Faces that cannot be sewn are still worth drawing. */
void sew(std::vector<Face> &faces, double tolerance) try {
    OCC_CATCH_SIGNALS
    BRepBuilderAPI_Sewing sewing(tolerance);
    for (const Face &face : faces)
        sewing.Add(face.shape);
    sewing.Perform();
    ShapeMap<TopoDS_Shape> oriented;
    for (TopExp_Explorer it(sewing.SewedShape(), TopAbs_FACE); it.More(); it.Next())
        oriented.Bind(it.Current(), it.Current());
    for (Face &face : faces)
        if (const TopoDS_Shape *sewn = oriented.Seek(sewing.Modified(face.shape)))
            face.shape = TopoDS::Face(*sewn);
} catch (const Standard_Failure &) {
    return;
}

bool continues(const TopoDS_Edge &edge, const TopoDS_Face &a, const TopoDS_Face &b) try {
    OCC_CATCH_SIGNALS
    return BRepLib::ContinuityOfFaces(edge, a, b, TANGENT_ANGLE) > GeomAbs_C1;
} catch (const Standard_Failure &) {
    return false;
}

uint32_t find_set(std::vector<uint32_t> &parents, uint32_t member) {
    while (parents[member] != member)
        member = parents[member] = parents[parents[member]];
    return member;
}

/* Exporters cut cylinders and spheres in two. The pieces meet with equal curvature. */
std::vector<uint32_t> number_surfaces(const std::vector<Face> &faces) {
    std::vector<uint32_t> sets(faces.size()), numbers(faces.size());
    std::iota(sets.begin(), sets.end(), 0);
    ShapeMap<uint32_t> first_faces;
    for (uint32_t i = 0; i < faces.size(); i++) {
        for (TopExp_Explorer it(faces[i].shape, TopAbs_EDGE); it.More(); it.Next()) {
            const uint32_t *other = first_faces.Seek(it.Current());
            if (!other)
                first_faces.Bind(it.Current(), i);
            else if (find_set(sets, *other) != find_set(sets, i) &&
                     continues(TopoDS::Edge(it.Current()), faces[*other].shape, faces[i].shape))
                sets[find_set(sets, i)] = find_set(sets, *other);
        }
    }
    for (uint32_t i = 0; i < faces.size(); i++)
        numbers[i] = find_set(sets, i) + 1;
    return numbers;
}

/* The mesher's pre-processor divides cones' seams, for better triangles, and ruins some cones. */
enum class Seams { DIVIDED, WHOLE };

struct NoPreProcessor : IMeshTools_ModelAlgo {
    Standard_Boolean performInternal(const Handle(IMeshData_Model) &, const IMeshTools_Parameters &,
                                     const Message_ProgressRange &) override {
        return true;
    }
};

void triangulate(const TopoDS_Shape &shape, Fineness fineness, Seams seams,
                 const Message_ProgressRange &progress) try {
    OCC_CATCH_SIGNALS
    BRepMesh_IncrementalMesh mesher;
    IMeshTools_Parameters &parameters = mesher.ChangeParameters();
    parameters.Deflection = std::max(fineness.deflection, 10 * Precision::Confusion());
    parameters.Angle = fineness.angle;
    /* Inside a face, exact normals hide facets that would show on an edge. */
    parameters.DeflectionInterior = 2 * parameters.Deflection;
    parameters.AngleInterior = 2 * parameters.Angle;
    Handle(IMeshTools_Context) context = new BRepMesh_Context;
    if (seams == Seams::WHOLE)
        context->SetPreProcessor(new NoPreProcessor);
    mesher.SetShape(shape);
    mesher.Perform(context, progress);
} catch (const Standard_Failure &) {
    return; /* the faces that it missed are counted later */
}

/* Whether it has triangles, and they end along its edges and nowhere else. */
bool is_meshed(const TopoDS_Face &face) {
    TopLoc_Location location;
    Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(face, location);
    if (mesh.IsNull() || !mesh->NbTriangles())
        return false;
    std::set<std::pair<int, int>> unpaired;
    auto toggle = [&](int a, int b) {
        auto [side, is_new] = unpaired.insert(std::minmax(a, b));
        if (!is_new)
            unpaired.erase(side);
    };
    for (int t = 1; t <= mesh->NbTriangles(); t++)
        for (int k = 1; k <= 3; k++)
            toggle(mesh->Triangle(t)(k), mesh->Triangle(t)(k % 3 + 1));
    for (TopExp_Explorer it(face, TopAbs_EDGE); it.More(); it.Next()) {
        Handle(Poly_PolygonOnTriangulation) polygon =
            BRep_Tool::PolygonOnTriangulation(TopoDS::Edge(it.Current()), mesh, location);
        bool bounds = !polygon.IsNull() && it.Current().Orientation() <= TopAbs_REVERSED;
        for (int i = 1; bounds && i < polygon->NbNodes(); i++)
            toggle(polygon->Node(i), polygon->Node(i + 1));
    }
    /* Sides of no length lie at a pole. */
    return std::all_of(unpaired.begin(), unpaired.end(), [&](std::pair<int, int> side) {
        return mesh->Node(side.first).IsEqual(mesh->Node(side.second), Precision::Confusion());
    });
}

std::vector<Face> unmeshed(const std::vector<Face> &faces) {
    std::vector<Face> missed;
    std::copy_if(faces.begin(), faces.end(), std::back_inserter(missed),
                 [](const Face &face) { return !is_meshed(face.shape); });
    return missed;
}

/*
 * Returns how many faces are still missing or have holes. An outline may cross itself when it is
 * divided coarsely: such faces are meshed finely first, and their neighbours take the same edges.
 */
size_t mesh_faces(const std::vector<Face> &faces, Fineness fineness,
                  const Message_ProgressRange &progress) {
    TopoDS_Compound all = compound_of(faces);
    triangulate(all, fineness, Seams::DIVIDED, progress);
    if (unmeshed(faces).empty())
        return 0;
    BRepTools::Clean(all);
    triangulate(all, fineness, Seams::WHOLE, {});
    std::vector<Face> missed = unmeshed(faces);
    if (missed.empty())
        return 0;
    BRepTools::Clean(all);
    triangulate(compound_of(missed), {fineness.deflection / 16, fineness.angle / 4}, Seams::WHOLE,
                {});
    triangulate(all, fineness, Seams::WHOLE, {});
    return unmeshed(faces).size();
}

/* Zero at a pole or an apex. */
gp_Vec normal_at(const BRepAdaptor_Surface &surface, const gp_XY &uv) try {
    gp_Pnt point;
    gp_Vec du, dv;
    surface.D1(uv.X(), uv.Y(), point, du, dv);
    gp_Vec normal = du.Crossed(dv);
    double least = 1e-7 * std::max(du.SquareMagnitude(), dv.SquareMagnitude());
    return normal.Magnitude() > least ? normal / normal.Magnitude() : gp_Vec();
} catch (const Standard_Failure &) {
    return {};
}

/* Evaluated just inside each node's first triangle, where the normal is defined even at an apex. */
void set_normals(const TopoDS_Face &face, const Poly_Triangulation &mesh, cad_vertex *vertices) {
    BRepAdaptor_Surface surface(face, false);
    std::vector<bool> done(mesh.NbNodes());
    for (int t = 1; mesh.HasUVNodes() && t <= mesh.NbTriangles(); t++) {
        const Poly_Triangle &nodes = mesh.Triangle(t);
        gp_XY centre =
            (mesh.UVNode(nodes(1)).XY() + mesh.UVNode(nodes(2)).XY() + mesh.UVNode(nodes(3)).XY()) /
            3;
        for (int node : {nodes(1), nodes(2), nodes(3)}) {
            gp_XY uv = mesh.UVNode(node).XY();
            for (double step : {0.0, 0.01, 1.0}) {
                if (done[node - 1])
                    break;
                gp_Vec normal = normal_at(surface, uv + (centre - uv) * step);
                done[node - 1] = normal.SquareMagnitude() > 0;
                for (int k = 0; k < 3; k++)
                    vertices[node - 1].normal[k] = face.Orientation() == TopAbs_REVERSED
                                                       ? -normal.Coord(k + 1)
                                                       : normal.Coord(k + 1);
            }
        }
    }
}

/* Gives each edge the points of the first face that had it, whatever the faces' placements. */
void match_edges(const TopoDS_Face &face, const Handle(Poly_Triangulation) & mesh,
                 const TopLoc_Location &location, uint32_t first, Product &part,
                 ShapeMap<std::vector<uint32_t>> &edges) {
    for (TopExp_Explorer it(face, TopAbs_EDGE); it.More(); it.Next()) {
        Handle(Poly_PolygonOnTriangulation) polygon =
            BRep_Tool::PolygonOnTriangulation(TopoDS::Edge(it.Current()), mesh, location);
        if (polygon.IsNull())
            continue;
        std::vector<uint32_t> own;
        for (int node : polygon->Nodes())
            own.push_back(first + node - 1);
        const std::vector<uint32_t> *known = edges.Seek(it.Current());
        for (size_t i = 0; known && known->size() == own.size() && i < own.size(); i++)
            std::copy_n(part.vertices[(*known)[i]].position, 3, part.vertices[own[i]].position);
        if (!known)
            edges.Bind(it.Current(), own);
    }
}

void add_face(const Face &face, uint32_t surface, Product &part,
              ShapeMap<std::vector<uint32_t>> &edges) {
    TopLoc_Location location;
    Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(face.shape, location);
    if (mesh.IsNull() || !mesh->NbTriangles())
        return;
    auto first = static_cast<uint32_t>(part.vertices.size());
    for (int node = 1; node <= mesh->NbNodes(); node++) {
        gp_Pnt at = mesh->Node(node).Transformed(location);
        part.vertices.push_back({{at.X(), at.Y(), at.Z()}, {}, surface});
    }
    set_normals(face.shape, *mesh, &part.vertices[first]);
    match_edges(face.shape, mesh, location, first, part, edges);
    for (int t = 1; t <= mesh->NbTriangles(); t++) {
        int a, b, c;
        mesh->Triangle(t).Get(a, b, c);
        if (face.shape.Orientation() == TopAbs_REVERSED)
            std::swap(b, c);
        part.triangles.push_back({{first + a - 1, first + b - 1, first + c - 1}, face.color});
    }
}

} // namespace

size_t mesh_part(Product &part, Fineness fineness, double size,
                 const Message_ProgressRange &progress) {
    /* Wider than exporters' gaps, and narrower than a pixel. */
    constexpr double SEWING_SHARE = 2e-4;
    if (needs_sewing(part.faces))
        sew(part.faces, SEWING_SHARE * size);
    size_t lost = mesh_faces(part.faces, fineness, progress);
    std::vector<uint32_t> surfaces = number_surfaces(part.faces);
    ShapeMap<std::vector<uint32_t>> edges;
    for (size_t i = 0; i < part.faces.size(); i++)
        add_face(part.faces[i], surfaces[i], part, edges);
    return lost;
}
