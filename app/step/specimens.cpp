// Writes the STEP files of the tests into a folder. It is not installed.
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPCAFControl_Controller.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <StepData_StepModel.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <UnitsMethods.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include <string>
#include <vector>

namespace {

constexpr double METRES_PER_MM = 0.001;

struct Member {
    TopoDS_Shape shape;
    const char *name = "";
    std::vector<gp_Vec> places; // none for a part that is in no assembly
};

bool write(const std::string &path, const char *schema, const char *unit,
           const std::vector<Member> &members) {
    Interface_Static::SetCVal("write.step.schema", schema);
    Interface_Static::SetCVal("write.step.unit", unit);
    const Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
    XCAFDoc_DocumentTool::SetLengthUnit(document, METRES_PER_MM);
    const Handle(XCAFDoc_ShapeTool) shapes = XCAFDoc_DocumentTool::ShapeTool(document->Main());
    const TDF_Label assembly = members.size() > 1 ? shapes->NewShape() : TDF_Label();
    for (const Member &member : members) {
        const TDF_Label label = shapes->AddShape(member.shape, false);
        TDataStd_Name::Set(label, TCollection_ExtendedString(member.name, true));
        for (const gp_Vec &place : member.places) {
            gp_Trsf shift;
            shift.SetTranslation(place);
            shapes->AddComponent(assembly, label, TopLoc_Location(shift));
        }
    }
    shapes->UpdateAssemblies();
    STEPCAFControl_Writer writer;
    // Release 7.8 would name the unit, but not convert the numbers to it.
    writer.ChangeWriter().Model()->SetWriteLengthUnit(
        UnitsMethods::GetLengthFactorValue(Interface_Static::IVal("write.step.unit")));
    return writer.Transfer(document) && writer.Write(path.c_str()) == IFSelect_RetDone;
}

// A block of 20 x 10 x 12 mm with a bore of 6 mm along y.
TopoDS_Shape bored_block(double bore_x_mm) {
    const gp_Ax2 axis(gp_Pnt(bore_x_mm, -1, 6), gp::DY(), gp_Dir(1, 0, 0.3));
    return BRepAlgoAPI_Cut(BRepPrimAPI_MakeBox(20, 10, 12).Shape(),
                           BRepPrimAPI_MakeCylinder(axis, 3, 12).Shape());
}

// A cone of 45 degrees that widens upward. A hole through its side leaves it irregular triangles.
TopoDS_Shape pierced_cone() {
    const gp_Ax2 axis(gp_Pnt(8, 0, -1), gp::DZ());
    return BRepAlgoAPI_Cut(BRepPrimAPI_MakeCone(3, 13, 10).Shape(),
                           BRepPrimAPI_MakeCylinder(axis, 2, 12).Shape());
}

std::vector<Member> alone(const TopoDS_Shape &shape, const char *name) {
    std::vector<Member> members(1);
    members.back().shape = shape;
    members.back().name = name;
    return members;
}

bool write_all(const std::string &folder) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    STEPCAFControl_Controller::Init();
    const std::vector<Member> block = alone(bored_block(6), "Block");
    std::vector<Member> assembly = alone(BRepPrimAPI_MakeBox(5, 5, 5).Shape(), "Cube <&>");
    assembly.back().places = {{0, 0, 0}, {20, 0, 0}, {0, 23, 3}};
    assembly.push_back(alone(BRepPrimAPI_MakeBox(12, 4, 3).Shape(), "Bar").back());
    assembly.back().places = {{0, 20, 0}};
    return write(folder + "/block-203.step", "AP203", "MM", block) &&
           write(folder + "/block-214.step", "AP214IS", "INCH", block) &&
           write(folder + "/block-242.step", "AP242DIS", "M", block) &&
           write(folder + "/block-changed.step", "AP214IS", "MM", alone(bored_block(14), "Block")) &&
           write(folder + "/cone.step", "AP214IS", "MM", alone(pierced_cone(), "Cone")) &&
           write(folder + "/assembly.step", "AP214IS", "MM", assembly);
}

} // namespace

int main(int argc, char **argv) {
    try {
        return argc == 2 && write_all(argv[1]) ? 0 : 1;
    } catch (...) {
        return 1;
    }
}
