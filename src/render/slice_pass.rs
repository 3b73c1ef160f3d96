//! Colours a slice by evaluating its polynomials at every pixel, so that zooming shows their true shape.

use super::device::{COLOUR, Device, Image, Stages, begin_pass};
use super::gpu::Drawing;
use super::theme::Palette;
use crate::sample::Window;
use crate::sample::quantity::Scale;
use crate::sample::slice::Slice;
use crate::sample::traces::GRID_POINTS;
use bytemuck::{Pod, Zeroable};
use half::f16;
use wgpu::{BindingResource, TextureFormat, TextureView};

const BITS: TextureFormat = TextureFormat::Rgba32Uint;
const CONTOURS: f32 = 16.0;

/// `Style` of slice.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Style {
    ink: [f32; 4],
    range: [f32; 2],
    size: [f32; 2],
    velocity_scale: [f32; 2],
    velocity_offset: [f32; 2],
    nodes: i32,
    scale: i32,
    contours: f32,
    grain: f32,
}

pub struct SlicePass {
    along_rows: wgpu::RenderPipeline,
    colour: wgpu::RenderPipeline,
}

#[derive(Default)]
pub struct SliceImages {
    nodes: Image,
    weights: Image,
    rows: Image,
    colours: Image,
    velocity: Image,
    output: Image,
}

impl SlicePass {
    pub fn new(device: &Device) -> Self {
        let module = &device.device.create_shader_module(wgpu::include_wgsl!("../../assets/shaders/slice.wgsl"));
        let pipeline = |entry, format: TextureFormat| {
            device.pipeline(Stages {
                module,
                entries: ["cover", entry],
                vertices: &[],
                target: format.into(),
                depth: None,
                samples: 1,
            })
        };
        Self { along_rows: pipeline("along_rows", BITS), colour: pipeline("colour", COLOUR) }
    }

    pub fn draw(
        &self,
        device: &Device,
        encoder: &mut wgpu::CommandEncoder,
        images: &mut SliceImages,
        slice: &Slice,
        drawing: &Drawing,
    ) -> TextureView {
        let Drawing { picture, look, size, .. } = drawing;
        let [columns, rows, _] = slice.mesh.shape();
        let weights = weights(slice, &look.window, *size);
        let velocity: Vec<[f16; 2]> = match picture.velocity.as_ref().filter(|_| look.overlays.streaks) {
            Some(velocity) => {
                velocity.values.iter().map(|value| velocity.as_drawn(*value).map(f16::from_f32)).collect()
            }
            None => vec![[f16::ZERO; 2]],
        };
        let style = device.buffer(wgpu::BufferUsages::UNIFORM, &[style(slice, drawing, velocity.len() > 1)]);
        let nodes = images.nodes.upload(device, columns, BITS, &slice.values);
        let weights = images.weights.upload(device, weights.len() / 6, BITS, &weights);
        let colours = images.colours.upload(device, 256, COLOUR, &look.colours(picture).table());
        let velocity = images.velocity.upload(device, velocity.len().isqrt(), TextureFormat::Rg16Float, &velocity);
        let (rows, output) = (
            images.rows.target(device, [size[0], rows as u32], BITS, 1),
            images.output.target(device, *size, COLOUR, 1),
        );

        let view = BindingResource::TextureView;
        let first = [style.as_entire_binding(), view(&nodes), view(&weights)];
        let second = [
            style.as_entire_binding(),
            view(&rows),
            view(&weights),
            view(&colours),
            view(&velocity),
            BindingResource::Sampler(&device.bilinear),
        ];
        for (pipeline, target, resources) in
            [(&self.along_rows, &rows, &first[..]), (&self.colour, &output, &second[..])]
        {
            let mut pass = begin_pass(encoder, target, None, Default::default());
            device.bind(&mut pass, pipeline, resources);
            pass.draw(0..3, 0..1);
        }
        output
    }
}

/// The `weights` of slice.wgsl. They are computed here in f64, which keeps a deep zoom exact.
fn weights(slice: &Slice, window: &Window, size: [u32; 2]) -> Vec<[u32; 4]> {
    let width = size[0].max(size[1]) as usize;
    let mut texels = vec![[0; 4]; 6 * width];
    for (side, rows) in texels.chunks_exact_mut(3 * width).enumerate() {
        for pixel in 0..size[side] as usize {
            let share = (pixel as f64 + 0.5) / f64::from(size[side]);
            let (first, weights) = slice.weights(side, window.unit(side, if side == 0 { share } else { 1.0 - share }));
            let [low, high]: [[u32; 4]; 2] = bytemuck::cast(weights.map(|weight| weight as f32));
            (rows[pixel], rows[width + pixel], rows[2 * width + pixel]) = ([first as u32; 4], low, high);
        }
    }
    texels
}

fn style(slice: &Slice, Drawing { picture, look, size, pixels_per_point }: &Drawing, streaks: bool) -> Style {
    // The velocity may still be that of the window before a zoom. Its grid ends at the centres of texels.
    let (sampled, points) =
        (picture.velocity.as_ref().map_or(look.window, |velocity| velocity.window), GRID_POINTS as f64);
    let texture_from_unit = (points - 1.0) / points / sampled.extent;
    let [r, g, b, _] = Palette::new(look.dark).ink.to_normalized_gamma_f32();
    Style {
        // Its fourth entry is the reach of an iso-line in pixels.
        ink: [r, g, b, 0.5 + 0.5 * pixels_per_point],
        range: look.range.map(|value| slice.scale.reduce(value, slice.unit)),
        size: size.map(|pixels| pixels as f32),
        velocity_scale: [(look.window.extent * texture_from_unit) as f32; 2],
        velocity_offset: [0, 1]
            .map(|side| ((look.window.corner[side] - sampled.corner[side]) * texture_from_unit + 0.5 / points) as f32),
        nodes: slice.mesh.degree as i32 + 1,
        scale: match slice.scale {
            Scale::Signed => 0,
            Scale::Magnitude => 1,
            Scale::Logarithm => 2,
        },
        contours: if look.overlays.iso_lines { CONTOURS } else { 0.0 },
        grain: if streaks { 1.3 * pixels_per_point } else { 0.0 },
    }
}
