/* The faces of a STEP file that holds one body. */
#include <istream>
#include <map>

#include <STEPControl_Reader.hxx>
#include <StepData_StepModel.hxx>
#include <StepShape_Face.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include "renderer/import/cad/product.hpp"

namespace {

struct MemoryBuffer : std::streambuf {
    explicit MemoryBuffer(cad_text text) {
        char *start = const_cast<char *>(text.data);
        setg(start, start, start + text.size);
    }
};

} // namespace

std::vector<Face> read_step_faces(cad_text text, uint32_t &lost) {
    STEPControl_Reader reader;
    MemoryBuffer buffer(text);
    std::istream stream(&buffer);
    if (reader.ReadStream("", stream) != IFSelect_RetDone || !reader.TransferRoots())
        return {};
    Handle(StepData_StepModel) model = reader.StepModel();
    Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
    std::map<const TopoDS_TShape *, uint32_t> ids;
    for (int i = 1; i <= model->NbEntities(); i++) {
        if (!model->Value(i)->IsKind(STANDARD_TYPE(StepShape_Face)))
            continue;
        TopoDS_Shape built = TransferBRep::ShapeResult(process, model->Value(i));
        lost += built.IsNull();
        for (TopExp_Explorer it(built, TopAbs_FACE); it.More(); it.Next())
            ids[it.Current().TShape().get()] = model->IdentLabel(model->Value(i));
    }
    std::vector<Face> faces;
    for (TopExp_Explorer it(reader.OneShape(), TopAbs_FACE); it.More(); it.Next())
        faces.push_back({TopoDS::Face(it.Current()), ids[it.Current().TShape().get()]});
    return faces;
}
