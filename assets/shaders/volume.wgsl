// The 3D view: shaded surfaces, lines as ribbons that face the camera, and the slice in its place.

struct Camera {
    clip_from_unit: mat4x4<f32>,
    view_from_gradient: mat4x4<f32>,
    // The size of the picture in pixels, and the pixels in a point.
    size: vec2<f32>,
    pixels_per_point: vec2<f32>,
}

struct Vertex {
    @location(0) position: vec3<f32>,
    // A surface's gradient, a ribbon's tangent, or the slice's texture coordinate.
    @location(1) direction: vec3<f32>,
    // A ribbon's offset from its line, in points.
    @location(2) offset: f32,
    @location(3) kind: f32,
    @location(4) colour: vec4<f32>,
}

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec3<f32>,
    @location(1) direction: vec3<f32>,
    @location(2) kind: f32,
    @location(3) colour: vec4<f32>,
}

const SURFACE = 0.0;
const RIBBON = 1.0;
const SLICE = 2.0;

@group(0) @binding(0) var<uniform> camera: Camera;
@group(0) @binding(1) var slice: texture_2d<f32>;
@group(0) @binding(2) var bilinear: sampler;

@vertex
fn place(vertex: Vertex) -> Fragment {
    var clip = camera.clip_from_unit * vec4(vertex.position, 1.0);
    var direction = vertex.direction;
    if vertex.kind == RIBBON {
        let tangent = camera.clip_from_unit * vec4(direction, 0.0);
        let on_screen = (tangent.xy * clip.w - clip.xy * tangent.w) * camera.size;
        let across = vec2(-on_screen.y, on_screen.x) / (length(on_screen) + 1e-20);
        clip += vec4(across * vertex.offset * camera.pixels_per_point * 2.0 / camera.size * clip.w, -2e-4, 0.0);
    } else if vertex.kind == SURFACE {
        direction = (camera.view_from_gradient * vec4(direction, 0.0)).xyz;
        direction /= length(direction) + 1e-30;
    }
    return Fragment(clip, vertex.position, direction, vertex.kind, vertex.colour);
}

@fragment
fn shade(fragment: Fragment) -> @location(0) vec4<f32> {
    var colour = fragment.colour;
    if fragment.kind > SLICE - 0.5 {
        colour = textureSampleLevel(slice, bilinear, fragment.direction.xy, 0.0);
    } else if fragment.kind < SURFACE + 0.5 {
        if any(abs(fragment.position - 0.5) > vec3(0.5)) {
            discard;
        }
        // Both sides are lit alike, from above and to the left of the eye.
        let normal = fragment.direction / (length(fragment.direction) + 1e-6) * select(-1.0, 1.0, fragment.direction.z >= 0.0);
        let diffuse = 0.5 + 0.5 * dot(normal, vec3(-0.42, 0.64, 0.64));
        let highlight = pow(max(dot(normal, vec3(-0.23, 0.35, 0.91)), 0.0), 48.0);
        let grazing = (1.0 - normal.z) * (1.0 - normal.z);
        colour = vec4(colour.rgb * (0.3 + 0.85 * diffuse * diffuse) + 0.22 * highlight, mix(colour.a, 1.0, 0.55 * grazing));
    }
    return vec4(colour.rgb * colour.a, colour.a);
}
