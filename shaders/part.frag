in vec3 normal;
flat in vec3 colour;
out vec4 pixel;

void main() {
    // The inside shows through the holes of a mesh that is not closed.
    pixel = vec4(gl_FrontFacing ? lit(colour, normal) : 0.6 * lit(colour, -normal), 1.0);
}
