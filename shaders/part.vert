layout(location = 0) in vec3 position;
layout(location = 1) in vec4 normal_and_overhang;

uniform vec3 plain;
uniform vec3 steep;
uniform vec3 level;

out vec3 normal;
flat out vec3 colour;

void main() {
    // Old drivers turn a signed byte's zero into 1/255; the least overhang is 1/127.
    float overhang = normal_and_overhang.w;
    colour = overhang > 0.006 ? mix(steep, level, overhang) : plain;
    normal = mat3(view) * normal_and_overhang.xyz;
    gl_Position = projection * (view * vec4(position, 1.0));
}
