//! Colours a slice by evaluating its polynomials at every pixel, so that zooming shows their true shape.

use super::device::{Bindings, COLOUR, Device, Image, Stages, Table, Uniform, begin_pass};
use super::drawing::Drawing;
use super::theme::Palette;
use crate::sample::Window;
use crate::sample::sampled::Scale;
use crate::sample::slice::Slice;
use crate::sample::traces::GRID_POINTS;
use bytemuck::{Pod, Zeroable};
use half::f16;
use std::collections::HashMap;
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
    scale: i32,
    contours: f32,
    grain: f32,
    padding: f32,
}

pub struct SlicePass {
    module: wgpu::ShaderModule,
    /// Those of the two passes, by the nodes of a cell and whether there are streaks.
    pipelines: HashMap<(usize, bool), [wgpu::RenderPipeline; 2]>,
}

#[derive(Default)]
pub struct SliceImages {
    nodes: Image,
    weights: Table,
    rows: Image,
    colours: Table,
    velocity: Table,
    output: Image,
    style: Uniform,
    /// Those of the two passes.
    bindings: [Bindings; 2],
}

impl SlicePass {
    pub fn new(device: &Device) -> Self {
        let module = device.device.create_shader_module(wgpu::include_wgsl!("../../assets/shaders/slice.wgsl"));
        Self { module, pipelines: HashMap::new() }
    }

    fn pipelines(&mut self, device: &Device, nodes: usize, has_streaks: bool) -> &[wgpu::RenderPipeline; 2] {
        let pipeline = |(entry, format): (_, TextureFormat)| {
            device.pipeline(Stages {
                module: &self.module,
                entries: ["cover", entry],
                constants: &[("NODES", nodes as f64), ("STREAKS", has_streaks.into())],
                vertices: &[],
                target: format.into(),
                depth: None,
                samples: 1,
            })
        };
        self.pipelines
            .entry((nodes, has_streaks))
            .or_insert_with(|| [("along_rows", BITS), ("colour", COLOUR)].map(pipeline))
    }

    pub fn draw(
        &mut self,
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
        let has_streaks = velocity.len() > 1;
        let style = images.style.write(device, style(slice, drawing));
        let nodes = images.nodes.upload(device, columns, BITS, &slice.values);
        let weights = images.weights.upload(device, weights.len() / 6, BITS, &weights);
        let colours = images.colours.upload(device, 256, COLOUR, &look.colours(picture).table());
        let velocity = images.velocity.upload(device, velocity.len().isqrt(), TextureFormat::Rg16Float, &velocity);
        let rows = images.rows.target(device, [size[0], rows as u32], BITS, 1);
        let output = images.output.target(device, *size, COLOUR, 1);

        let view = BindingResource::TextureView;
        let first = [view(&nodes), view(&weights)];
        let second = [
            view(&rows),
            view(&weights),
            style.as_entire_binding(),
            view(&colours),
            view(&velocity),
            BindingResource::Sampler(&device.bilinear),
        ];
        let [along_rows, colour] = self.pipelines(device, slice.mesh.degree + 1, has_streaks);
        let passes = [(along_rows, &rows, &first[..]), (colour, &output, &second[..])];
        for ((pipeline, target, resources), bindings) in passes.into_iter().zip(&mut images.bindings) {
            let mut pass = begin_pass(encoder, target, None, Default::default());
            bindings.bind(device, &mut pass, pipeline, resources);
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
            rows[pixel] = [first as u32; 4];
            rows[width + pixel] = low;
            rows[2 * width + pixel] = high;
        }
    }
    texels
}

fn style(slice: &Slice, Drawing { picture, look, size, pixels_per_point }: &Drawing) -> Style {
    // The velocity may still be that of the window before a zoom. Its grid ends at the centres of texels.
    let sampled = picture.velocity.as_ref().map_or(look.window, |velocity| velocity.window);
    let points = GRID_POINTS as f64;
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
        scale: match slice.scale {
            Scale::Signed | Scale::Plain => 0,
            Scale::Magnitude => 1,
            Scale::Logarithm => 2,
        },
        contours: if look.overlays.iso_lines { CONTOURS } else { 0.0 },
        grain: 1.3 * pixels_per_point,
        padding: 0.0,
    }
}
