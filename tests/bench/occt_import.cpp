/*
 * occt_import FILE.step: prints the milliseconds that OpenCASCADE takes to read a file and mesh it,
 * on every core and as finely as Inkpot does. It reads no names or colours and finds no normals.
 */
#include <algorithm>
#include <chrono>
#include <cstdio>

#include <BRepBndLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <Bnd_Box.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>

static double size_of(const TopoDS_Shape &shape) {
    Bnd_Box box;
    BRepBndLib::Add(shape, box, false);
    gp_XYZ extent = box.CornerMax().XYZ() - box.CornerMin().XYZ();
    const double x = extent.X(), y = extent.Y(), z = extent.Z();
    const double middle = std::max(std::min(x, y), std::min(std::max(x, y), z));
    return std::max(middle, std::max(std::max(x, y), z) / 4);
}

int main(int count, char **arguments) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    STEPControl_Reader reader;
    auto start = std::chrono::steady_clock::now();
    if (count != 2 || reader.ReadFile(arguments[1]) != IFSelect_RetDone ||
        !reader.TransferRoots()) {
        fputs("usage: occt_import FILE.step\n", stderr);
        return 1;
    }
    IMeshTools_Parameters parameters;
    parameters.Deflection = 0.25 / 2048 * size_of(reader.OneShape());
    parameters.Angle = 0.35;
    parameters.DeflectionInterior = 2 * parameters.Deflection;
    parameters.AngleInterior = 2 * parameters.Angle;
    parameters.InParallel = true;
    BRepMesh_IncrementalMesh mesher(reader.OneShape(), parameters);
    std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
    printf("%f\n", taken.count());
    return 0;
}
