/*
 * occt_hlr FILE.step poly|exact: prints the milliseconds that OpenCASCADE takes to find the visible
 * edges and outlines of an isometric view. Reading and meshing are not counted, and nor is a file.
 */
#include <chrono>
#include <cstdio>
#include <cstring>

#include <BRepBndLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <Bnd_Box.hxx>
#include <HLRAlgo_Projector.hxx>
#include <HLRBRep_Algo.hxx>
#include <HLRBRep_HLRToShape.hxx>
#include <HLRBRep_PolyAlgo.hxx>
#include <HLRBRep_PolyHLRToShape.hxx>
#include <STEPControl_Reader.hxx>

/* Each is false if it finds no line. */
static bool hide_exactly(const TopoDS_Shape &shape, const HLRAlgo_Projector &projector) {
    Handle(HLRBRep_Algo) algorithm = new HLRBRep_Algo;
    algorithm->Add(shape);
    algorithm->Projector(projector);
    algorithm->Update();
    algorithm->Hide();
    HLRBRep_HLRToShape lines(algorithm);
    lines.OutLineVCompound();
    return !lines.VCompound().IsNull();
}

static bool hide_by_mesh(const TopoDS_Shape &shape, const HLRAlgo_Projector &projector) {
    Handle(HLRBRep_PolyAlgo) algorithm = new HLRBRep_PolyAlgo(shape);
    algorithm->Projector(projector);
    algorithm->Update();
    HLRBRep_PolyHLRToShape lines;
    lines.Update(algorithm);
    lines.OutLineVCompound();
    return !lines.VCompound().IsNull();
}

int main(int count, char **arguments) {
    STEPControl_Reader reader;
    if (count != 3 || reader.ReadFile(arguments[1]) != IFSelect_RetDone || !reader.TransferRoots())
        return 2;
    TopoDS_Shape shape = reader.OneShape();
    bool exact = strcmp(arguments[2], "exact") == 0;
    if (!exact) {
        /* Coarser than Inkpot's mesh, which is in OpenCASCADE's favour. */
        Bnd_Box box;
        BRepBndLib::Add(shape, box);
        BRepMesh_IncrementalMesh mesher(shape, 1e-3 * sqrt(box.SquareExtent()), false, 0.5);
    }
    HLRAlgo_Projector projector(gp_Ax2(gp::Origin(), gp_Dir(1, 1, 1)));
    auto start = std::chrono::steady_clock::now();
    bool found = exact ? hide_exactly(shape, projector) : hide_by_mesh(shape, projector);
    std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
    printf("%f\n", taken.count());
    return !found;
}
