/*
 * OpenCASCADE's measures of each solid of a STEP file, as a line of JSON for each.
 * Usage: occt_solids FILE [ID...]. With ids, only those solids are measured, and on a fine mesh:
 * its integration is out by up to 2% on some splines.
 */
#include <cstdio>
#include <set>
#include <string>

#include <BRepBndLib.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <STEPControl_Reader.hxx>
#include <StepData_StepModel.hxx>
#include <StepShape_ManifoldSolidBrep.hxx>
#include <TopoDS_Shape.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

static void print_solid(int id, const TopoDS_Shape &solid, bool on_mesh) {
    GProp_GProps volume, surface;
    Bnd_Box box;
    BRepBndLib::AddOptimal(solid, box, false, false);
    if (on_mesh) {
        BRepMesh_IncrementalMesh mesher(solid, 2e-4 * sqrt(box.SquareExtent()), false, 0.12);
        box.SetVoid();
        BRepBndLib::AddOptimal(solid, box, true, false);
    }
    BRepGProp::VolumeProperties(solid, volume, false, false, on_mesh);
    BRepGProp::SurfaceProperties(solid, surface, false, on_mesh);
    const gp_Pnt low = box.CornerMin(), high = box.CornerMax();
    printf("{\"id\":%d,\"volume\":%.9g,\"area\":%.9g,"
           "\"bounds\":[[%.9g,%.9g,%.9g],[%.9g,%.9g,%.9g]]}\n",
           id, volume.Mass(), surface.Mass(), low.X(), low.Y(), low.Z(), high.X(), high.Y(),
           high.Z());
}

int main(int count, char **arguments) {
    STEPControl_Reader reader;
    if (count < 2 || reader.ReadFile(arguments[1]) != IFSelect_RetDone)
        return 1;
    const std::set<std::string> chosen(arguments + 2, arguments + count);
    reader.TransferRoots();
    Handle(StepData_StepModel) model = reader.StepModel();
    Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
    for (int i = 1; i <= model->NbEntities(); i++) {
        const Handle(Standard_Transient) &entity = model->Value(i);
        if (!entity->IsKind(STANDARD_TYPE(StepShape_ManifoldSolidBrep)))
            continue;
        const int id = model->IdentLabel(entity);
        const TopoDS_Shape solid = TransferBRep::ShapeResult(process, entity);
        if (!solid.IsNull() && (chosen.empty() || chosen.count(std::to_string(id))))
            print_solid(id, solid, !chosen.empty());
    }
}
