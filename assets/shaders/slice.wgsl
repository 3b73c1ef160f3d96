// Evaluates the slice's polynomials at every pixel: along x for each row of nodes, then along y.
// Floats travel in integer textures, which every backend can render to and none tries to filter.
//
// No branch or loop may depend on `style`. Mesa's software Vulkan (22.3) then compiles the shader again for every
// draw, with the values folded in, and never frees the copies. What steers the code is a pipeline constant instead.

// The nodes of a cell along an axis.
override NODES: i32;
override STREAKS: bool;

struct Style {
    ink: vec4<f32>,
    // The lowest and the highest value of the colour map.
    range: vec2<f32>,
    size: vec2<f32>,
    // From a place in the picture, with y upwards, to the velocity texture.
    velocity_scale: vec2<f32>,
    velocity_offset: vec2<f32>,
    // 0 signed, 1 magnitude, 2 logarithm
    scale: i32,
    // How many iso-lines cross the colour range; 0 for none.
    contours: f32,
    // The size in pixels of the convolved noise.
    grain: f32,
    padding: f32,
}

// The nodal values in the first pass, and its result in the second.
@group(0) @binding(0) var source: texture_2d<u32>;
// For each column of pixels and then each row: the first node, and eight weights in two texels.
@group(0) @binding(1) var weights: texture_2d<u32>;
@group(0) @binding(2) var<uniform> style: Style;
@group(0) @binding(3) var colours: texture_2d<f32>;
@group(0) @binding(4) var velocity: texture_2d<f32>;
@group(0) @binding(5) var bilinear: sampler;

const CONVOLUTION_STEPS = 14;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

fn evaluate(pixel: vec2<i32>, side: i32) -> vec4<f32> {
    let along = vec2(1 - side, side);
    let index = pixel[side];
    let first = pixel + along * (i32(textureLoad(weights, vec2(index, 3 * side), 0).x) - index);
    var low = bitcast<vec4<f32>>(textureLoad(weights, vec2(index, 3 * side + 1), 0));
    var high = bitcast<vec4<f32>>(textureLoad(weights, vec2(index, 3 * side + 2), 0));
    var sum = vec4(0.0);
    for (var node = 0; node < NODES; node++) {
        sum += low.x * bitcast<vec4<f32>>(textureLoad(source, first + along * node, 0));
        low = vec4(low.yzw, high.x);
        high = high.yzwx;
    }
    return sum;
}

@fragment
fn along_rows(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    return bitcast<vec4<u32>>(evaluate(vec2<i32>(position.xy), 0));
}

fn noise(pixel: vec2<f32>) -> f32 {
    let cell = vec2<u32>(pixel / style.grain + 4096.0);
    var hash = cell.x * 0x9E3779B1u + cell.y * 0x85EBCA77u;
    hash = (hash ^ (hash >> 15u)) * 0x2C1B3C6Du;
    hash = (hash ^ (hash >> 12u)) * 0x297A2D39u;
    return f32(hash >> 31u) - 0.5;
}

fn direction(pixel: vec2<f32>) -> vec2<f32> {
    let place = vec2(pixel.x, style.size.y - pixel.y) / style.size;
    let flow = textureSampleLevel(velocity, bilinear, place * style.velocity_scale + style.velocity_offset, 0.0).xy;
    return vec2(flow.x, -flow.y) / (length(flow) + 1e-4);
}

// Line integral convolution: noise averaged along the streamline, between about -0.5 and 0.5.
fn streaks(pixel: vec2<f32>) -> f32 {
    var ahead = pixel;
    var behind = pixel;
    var sum = noise(pixel);
    for (var count = 1; count <= CONVOLUTION_STEPS; count++) {
        ahead += style.grain * direction(ahead);
        behind -= style.grain * direction(behind);
        sum += (1.0 - f32(count) / f32(CONVOLUTION_STEPS + 1)) * (noise(ahead) + noise(behind));
    }
    return 2.0 * length(direction(pixel)) * sum / f32(CONVOLUTION_STEPS + 1);
}

@fragment
fn colour(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let components = evaluate(vec2<i32>(position.xy), 1);
    let linear = select(components.x, length(components.xyz), style.scale == 1);
    let value = select(linear, log2(max(abs(linear), 1e-37)) * 0.30103, style.scale == 2);
    let share = (value - style.range.x) / (style.range.y - style.range.x);
    var rgb = textureSampleLevel(colours, bilinear, vec2((clamp(share, 0.0, 1.0) * 255.0 + 0.5) / 256.0, 0.5), 0.0).rgb;

    // Half a level off, so that no line follows the zero of a quiet region.
    let level = share * style.contours;
    let pixels_off = abs(fract(level) - 0.5) / max(length(vec2(dpdx(level), dpdy(level))), 1e-9);
    rgb = mix(rgb, style.ink.rgb, 0.75 * min(style.contours, 1.0) * clamp(style.ink.a - pixels_off, 0.0, 1.0));
    if STREAKS {
        let streak = streaks(position.xy);
        rgb = mix(rgb, style.ink.rgb, clamp(0.1 + 0.55 * streak, -0.25, 0.6));
    }
    return vec4(rgb, 1.0);
}
