// espalier-step meshes a STEP file with Open CASCADE. It is a program of its own, so that Espalier starts
// without loading that library, and survives whatever it does with a bad file. io/read/step_protocol.h has
// its interface.
#include "io/read/step_protocol.h"

#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepGProp_Face.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <iostream>
#include <stdexcept>
#include <string>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>
#include <vector>

namespace {

constexpr double METRES_PER_MM = 0.001;

// Whatever the tolerance, a curve turns by no more than this from one triangle to the next.
constexpr double MOST_TURN_RAD = 0.3;
constexpr int MOST_NESTING = 64;

struct Body {
    std::vector<double> coordinates;
    std::vector<StepTriangle> triangles;
};

struct Output {
    FILE *stream;
    double tolerance_mm, triangles_left;
    uint32_t faces = 0, failed_faces = 0, bodies = 0;
};

void put(const Output &output, const void *data, size_t size) {
    if (size > 0 && std::fwrite(data, size, 1, output.stream) != 1)
        _exit(1);
}

void put_record(const Output &output, uint32_t kind, const std::string &text, const Body &body = {}) {
    const StepRecord record = {kind, static_cast<uint32_t>(text.size()),
                               static_cast<uint32_t>(body.coordinates.size() / 3),
                               static_cast<uint32_t>(body.triangles.size())};
    put(output, &record, sizeof record);
    put(output, text.data(), text.size());
    put(output, body.coordinates.data(), body.coordinates.size() * sizeof(double));
    put(output, body.triangles.data(), body.triangles.size() * sizeof(StepTriangle));
}

// The normal in the middle of the triangle's range of parameters. Unlike the one at its centre, that is the
// same for both triangles of a strip along a bore. It is zero where the surface has none.
gp_Vec exact_normal(const BRepGProp_Face &surface, const Poly_Triangulation &mesh,
                    const Poly_Triangle &triangle) {
    if (!mesh.HasUVNodes())
        return {};
    const gp_Pnt2d a = mesh.UVNode(triangle(1)), b = mesh.UVNode(triangle(2)), c = mesh.UVNode(triangle(3));
    const auto u = std::minmax({a.X(), b.X(), c.X()}), v = std::minmax({a.Y(), b.Y(), c.Y()});
    gp_Pnt point;
    gp_Vec normal;
    surface.Normal((u.first + u.second) / 2, (v.first + v.second) / 2, point, normal);
    return normal.Magnitude() > gp::Resolution() ? normal.Normalized() : gp_Vec();
}

void add_face(Output &output, const TopoDS_Face &face, Body &body) {
    TopLoc_Location location;
    const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(face, location);
    if (mesh.IsNull()) {
        output.failed_faces++;
        return;
    }
    output.triangles_left -= mesh->NbTriangles();
    if (output.triangles_left < 0)
        throw std::runtime_error("it would have more triangles than the limit; raise step_tolerance");
    const gp_Trsf &transform = location.Transformation();
    const auto base = static_cast<uint32_t>(body.coordinates.size() / 3);
    for (int i = 1; i <= mesh->NbNodes(); i++) {
        const gp_Pnt point = mesh->Node(i).Transformed(transform);
        body.coordinates.insert(body.coordinates.end(), {point.X(), point.Y(), point.Z()});
    }
    const bool is_turned = (face.Orientation() == TopAbs_REVERSED) != transform.IsNegative();
    const BRepGProp_Face surface(face);
    for (int i = 1; i <= mesh->NbTriangles(); i++) {
        const Poly_Triangle &triangle = mesh->Triangle(i);
        const auto corner = [&](int k) { return base + static_cast<uint32_t>(triangle(k) - 1); };
        const gp_Vec normal = exact_normal(surface, *mesh, triangle) * (transform.IsNegative() ? -1 : 1);
        body.triangles.push_back({{corner(1), corner(is_turned ? 3 : 2), corner(is_turned ? 2 : 3)},
                                  output.faces,
                                  {static_cast<float>(normal.X()), static_cast<float>(normal.Y()),
                                   static_cast<float>(normal.Z())}});
    }
    output.faces++;
}

// Returns how many faces are left without triangles.
int triangulate(const TopoDS_Shape &shape, double tolerance_mm) {
    const BRepMesh_IncrementalMesh mesher(shape, tolerance_mm, false, MOST_TURN_RAD, false);
    int bare_faces = 0;
    TopLoc_Location location;
    for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next())
        bare_faces += BRep_Tool::Triangulation(TopoDS::Face(faces.Current()), location).IsNull() ? 1 : 0;
    return bare_faces;
}

// The mesher gives up on some sound faces, such as cones that close on themselves. As splines of the very
// same shape it meshes them, though with more triangles.
TopoDS_Shape meshed(const TopoDS_Shape &shape, double tolerance_mm) {
    const int bare_faces = triangulate(shape, tolerance_mm);
    if (bare_faces == 0)
        return shape;
    try {
        const TopoDS_Shape splines = BRepBuilderAPI_NurbsConvert(shape, true).Shape();
        return triangulate(splines, tolerance_mm) < bare_faces ? splines : shape;
    } catch (const Standard_Failure &) {
        return shape;
    }
}

void put_body(Output &output, const TopoDS_Shape &shape, const TopLoc_Location &outer,
              const std::string &name) {
    Body body;
    const TopoDS_Shape placed = meshed(shape, output.tolerance_mm).Moved(outer);
    for (TopExp_Explorer faces(placed, TopAbs_FACE); faces.More(); faces.Next())
        add_face(output, TopoDS::Face(faces.Current()), body);
    if (body.triangles.empty())
        return;
    put_record(output, STEP_BODY, name, body);
    output.bodies++;
}

// Open CASCADE makes up a name where the file has none. That counts as no name.
std::string name_of(const TDF_Label &label) {
    Handle(TDataStd_Name) attribute;
    if (!label.FindAttribute(TDataStd_Name::GetID(), attribute))
        return {};
    const std::string name = TCollection_AsciiString(attribute->Get()).ToCString();
    const bool is_made_up = name.rfind("Open CASCADE STEP", 0) == 0 || name.rfind("=>", 0) == 0 ||
                            name == "SOLID" || name == "COMPOUND" || name == "SHELL";
    return is_made_up ? "" : name;
}

// Loose faces beside solids are construction geometry. They count only in a file that has no solids.
void put_label(Output &output, const TDF_Label &label, const TopLoc_Location &outer,
               const std::string &outer_name, TopAbs_ShapeEnum kind, int depth) {
    if (depth > MOST_NESTING)
        throw std::runtime_error("its assemblies nest too deeply, or contain themselves");
    const std::string own = name_of(label), name = own.empty() ? outer_name : own;
    TDF_Label referred;
    TDF_LabelSequence components;
    if (XCAFDoc_ShapeTool::GetReferredShape(label, referred)) {
        put_label(output, referred, outer * XCAFDoc_ShapeTool::GetLocation(label), name, kind, depth + 1);
    } else if (XCAFDoc_ShapeTool::GetComponents(label, components)) {
        for (const TDF_Label &component : components)
            put_label(output, component, outer, name, kind, depth + 1);
    } else {
        const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(label);
        if (kind == TopAbs_FACE)
            put_body(output, shape, outer, name);
        for (TopExp_Explorer solids(shape, TopAbs_SOLID); kind == TopAbs_SOLID && solids.More();
             solids.Next())
            put_body(output, solids.Current(), outer, name);
    }
}

void convert(Output &output) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    STEPCAFControl_Reader reader;
    reader.SetColorMode(false);
    if (reader.ChangeReader().ReadStream("input", std::cin) != IFSelect_RetDone)
        throw std::runtime_error("it starts like a STEP file, but is damaged or cut off");
    Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
    XCAFDoc_DocumentTool::SetLengthUnit(document, METRES_PER_MM);
    TDF_LabelSequence roots;
    if (reader.Transfer(document))
        XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
    for (const TopAbs_ShapeEnum kind : {TopAbs_SOLID, TopAbs_FACE}) {
        const bool has_bodies = output.bodies > 0;
        for (int i = 1; i <= roots.Length() && !has_bodies; i++)
            put_label(output, roots(i), TopLoc_Location(), "", kind, 0);
    }
    if (output.bodies == 0)
        throw std::runtime_error("it holds no solid and no surface");
    if (roots.Length() == 1)
        put_record(output, STEP_TITLE, name_of(roots.First()));
    if (output.failed_faces > 0)
        put_record(output, STEP_WARNING,
                   "Faces of the STEP file that could not be meshed: " + std::to_string(output.failed_faces) +
                       ". Check the shape where they are missing.");
    put_record(output, STEP_END, "");
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 4) {
        std::cerr << "espalier-step is run by Espalier, to read STEP files.\n";
        return 2;
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    const auto most_bytes = static_cast<rlim_t>(std::strtod(argv[3], nullptr) * 1e6);
    const rlimit memory = {most_bytes, most_bytes}, no_core = {0, 0};
    setrlimit(RLIMIT_DATA, &memory);
    setrlimit(RLIMIT_CORE, &no_core);
    // Parts of Open CASCADE print to standard output, so the records get a descriptor of their own.
    Output output = {fdopen(dup(STDOUT_FILENO), "wb"), std::strtod(argv[1], nullptr),
                     std::strtod(argv[2], nullptr)};
    if (output.stream == nullptr || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
        return 1;
    std::ios::sync_with_stdio(false);
    try {
        convert(output);
    } catch (const Standard_Failure &failure) {
        put_record(output, STEP_FAILURE,
                   std::string("Open CASCADE failed on it (") + failure.GetMessageString() + ")");
    } catch (const std::bad_alloc &) {
        put_record(output, STEP_FAILURE, "it needs more memory than is free");
    } catch (const std::exception &failure) {
        put_record(output, STEP_FAILURE, failure.what());
    }
    return std::fclose(output.stream) == 0 ? 0 : 1;
}
