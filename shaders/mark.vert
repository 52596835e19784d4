layout(location = 0) in vec3 position;

const float LEAST_W = 1e-6; // avoids a division by zero at the eye

uniform float size_pt;
uniform float nearer_mm; // the depth test takes the mark to be this much nearer to the eye

void main() {
    gl_Position = placed(position);
    vec4 nearer = projection * (view * vec4(position + nearer_mm * toward_eye(position), 1.0));
    if (gl_Position.w > 0.0)
        gl_Position.z = gl_Position.w * max(nearer.z / max(nearer.w, LEAST_W), -0.999);
    gl_PointSize = size_pt * px_per_pt;
}
