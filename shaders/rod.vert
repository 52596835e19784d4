// One instance a rod. Each end is a point and a radius; batch.c has the triangles.
layout(location = 0) in vec4 upper;
layout(location = 1) in vec4 lower;

const int SIDES = 6;
const float CAP_HEIGHT = 0.45; // in radii: enough to fill a joint

out vec3 normal;

void main() {
    vec3 span = upper.xyz - lower.xyz;
    vec3 along = dot(span, span) > 1e-10 ? normalize(span) : vec3(0.0, 0.0, 1.0);
    vec3 across = normalize(cross(along, abs(along.x) < 0.9 ? vec3(1.0, 0.0, 0.0) : vec3(0.0, 1.0, 0.0)));

    bool is_upper = gl_VertexID < SIDES || gl_VertexID == 2 * SIDES;
    float turn = 6.2831853 * float(gl_VertexID % SIDES) / float(SIDES);
    vec3 outward = cos(turn) * across + sin(turn) * cross(along, across);
    if (gl_VertexID >= 2 * SIDES)
        outward = (is_upper ? CAP_HEIGHT : -CAP_HEIGHT) * along;

    vec4 end = is_upper ? upper : lower;
    vec3 position = end.xyz + end.w * outward;
    position.z = max(position.z, 0.0);
    normal = mat3(view) * normalize(outward);
    gl_Position = projection * (view * vec4(position, 1.0));
}
