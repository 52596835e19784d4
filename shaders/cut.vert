// A square in the section's plane. The stencil test keeps only the part of it that lies inside a body.
uniform vec4 middle;
uniform vec4 one_side;
uniform vec4 other_side;

void main() {
    vec2 corner = quad_corner(gl_VertexID) - 0.5;
    gl_Position = placed((middle + corner.x * one_side + corner.y * other_side).xyz);
}
