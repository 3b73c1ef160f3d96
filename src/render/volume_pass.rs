//! Draws the 3D view: the box, the slice in its place, stream-traces, particles and isosurfaces.

use super::camera::sides;
use super::device::{COLOUR, Device, Image, Stages, begin_pass};
use super::drawing::Drawing;
use super::theme::Palette;
use crate::sample::Picture;
use crate::sample::surface::{EDGES, Surface};
use bytemuck::{Pod, Zeroable};
use eframe::egui::Color32;
use glam::{DVec3, Mat4, Vec3};
use wgpu::{BindingResource, BufferUsages, TextureView};

const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth24Plus;
const SAMPLES: u32 = 4;
/// The opacity of a surface that encloses another.
const VEIL: u8 = 56;
/// That of the innermost where there are solids, which it would hide: a boundary layer wraps its body.
const WRAP: u8 = 104;
const SURFACE: f32 = 0.0;
const RIBBON: f32 = 1.0;
const SLICE: f32 = 2.0;

/// `Vertex` of volume.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    position: [f32; 3],
    direction: [f32; 3],
    offset: f32,
    kind: f32,
    colour: [u8; 4],
}

#[derive(Default)]
struct Geometry {
    vertices: Vec<Vertex>,
    indices: Vec<u32>,
}

impl Geometry {
    /// Joins pairs of vertices into a strip of quads.
    fn strip(&mut self, pairs: impl Iterator<Item = [Vertex; 2]>) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(pairs.flatten());
        let corners = (first..self.vertices.len() as u32 - 2).step_by(2);
        self.indices.extend(corners.flat_map(|corner| [0, 1, 2, 2, 1, 3].map(|offset| corner + offset)));
    }

    /// A line whose width in points goes from the first of `widths` to the second.
    fn ribbon(&mut self, points: &[[f32; 3]], widths: [f32; 2], colour: Color32) {
        let last = points.len() - 1;
        self.strip(points.iter().enumerate().map(|(index, &position)| {
            let direction =
                (Vec3::from(points[(index + 1).min(last)]) - Vec3::from(points[index.saturating_sub(1)])).into();
            let width = widths[0] + (widths[1] - widths[0]) * index as f32 / last as f32;
            [-0.5, 0.5].map(|side| Vertex {
                position,
                direction,
                offset: side * width,
                kind: RIBBON,
                colour: colour.to_array(),
            })
        }));
    }

    fn surface(&mut self, surface: &Surface, colour: [u8; 4]) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(surface.vertices.iter().map(|&[position, direction]| Vertex {
            position,
            direction,
            offset: 0.0,
            kind: SURFACE,
            colour,
        }));
        self.indices.extend(surface.triangles.as_flattened().iter().map(|index| first + index));
    }

    fn lines(&mut self, picture: &Picture, palette: &Palette) {
        for (corner, axis) in EDGES {
            let ends = [corner, corner | 1 << axis].map(|corner| [0, 1, 2].map(|axis| (corner >> axis & 1) as f32));
            self.ribbon(&ends, [1.2; 2], palette.muted.lerp_to_gamma(palette.background, 0.3));
        }
        // Traces widen downstream, which shows their direction.
        let field_lines = palette.field_lines(!picture.volume_traces.is_empty());
        for (lines, colour) in [(&picture.volume_traces, palette.ink), (&picture.volume_field_lines, field_lines)] {
            lines.iter().for_each(|line| self.ribbon(line, [0.6, 2.0], colour.lerp_to_gamma(palette.background, 0.2)));
        }
        picture.seeded_traces.iter().for_each(|line| self.ribbon(line, [2.4; 2], palette.series[2]));
        for particle in &picture.particles {
            let head = DVec3::from(particle.position).as_vec3();
            let direction = DVec3::from(particle.velocity).normalize_or(DVec3::Z).as_vec3();
            self.ribbon(&[(head - 0.012 * direction).into(), head.into()], [1.0, 2.6], palette.ink);
        }
    }
}

pub struct VolumePass {
    /// Opaque, then translucent.
    pipelines: [wgpu::RenderPipeline; 2],
}

#[derive(Default)]
pub struct VolumeImages {
    colour: Image,
    depth: Image,
    blank: Image,
    output: Image,
}

impl VolumePass {
    pub fn new(device: &Device) -> Self {
        let module = &device.device.create_shader_module(wgpu::include_wgsl!("../../assets/shaders/volume.wgsl"));
        let layout = wgpu::VertexBufferLayout {
            array_stride: size_of::<Vertex>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32, 3 => Float32, 4 => Unorm8x4],
        };
        let pipeline = |opaque: bool| {
            let depth = wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(opaque),
                depth_compare: Some(wgpu::CompareFunction::Less),
                stencil: Default::default(),
                bias: Default::default(),
            };
            let target = wgpu::ColorTargetState {
                blend: (!opaque).then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                ..COLOUR.into()
            };
            device.pipeline(Stages {
                module,
                entries: ["place", "shade"],
                constants: &[],
                vertices: &[Some(layout.clone())],
                target,
                depth: Some(depth),
                samples: SAMPLES,
            })
        };
        Self { pipelines: [true, false].map(pipeline) }
    }

    pub fn draw(
        &self,
        device: &Device,
        encoder: &mut wgpu::CommandEncoder,
        images: &mut VolumeImages,
        slice: Option<TextureView>,
        drawing: &Drawing,
    ) -> TextureView {
        let Drawing { picture, look, size, pixels_per_point } = drawing;
        let (geometry, opaque_indices) = geometry(drawing, slice.is_some());
        let [width, height] = size.map(|pixels| pixels as f32);
        let view_from_gradient = look.camera.view_from_world() * Mat4::from_scale(sides(&picture.mesh).recip());
        let matrices = [look.camera.clip_from_unit(&picture.mesh, width / height), view_from_gradient]
            .map(|matrix| matrix.to_cols_array());
        let camera = device.buffer(
            BufferUsages::UNIFORM,
            &[matrices.as_flattened(), &[width, height], &[*pixels_per_point; 2]].concat(),
        );
        let vertices = device.buffer(BufferUsages::VERTEX, &geometry.vertices);
        let indices = device.buffer(BufferUsages::INDEX, &geometry.indices);
        let slice = slice.unwrap_or_else(|| images.blank.upload(device, 1, COLOUR, &[0u32]));
        let multisampled =
            [images.colour.target(device, *size, COLOUR, SAMPLES), images.depth.target(device, *size, DEPTH, SAMPLES)];
        let output = images.output.target(device, *size, COLOUR, 1);

        let mut pass = begin_pass(encoder, &output, Some(&multisampled), Palette::new(look.dark).background);
        pass.set_vertex_buffer(0, vertices.slice(..));
        pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
        for (pipeline, range) in
            self.pipelines.iter().zip([0..opaque_indices, opaque_indices..geometry.indices.len() as u32])
        {
            let resources = [
                camera.as_entire_binding(),
                BindingResource::TextureView(&slice),
                BindingResource::Sampler(&device.bilinear),
            ];
            device.bind(&mut pass, pipeline, &resources);
            pass.draw_indexed(range, 0, 0..1);
        }
        drop(pass);
        output
    }
}

/// All triangles, and how many indices at the start belong to opaque ones.
fn geometry(Drawing { picture, look, .. }: &Drawing, with_slice: bool) -> (Geometry, u32) {
    let mut geometry = Geometry::default();
    geometry.lines(picture, Palette::new(look.dark));
    if with_slice {
        let corner = |right: f32, up: f32| {
            let position = picture.plane.arrange([right, up], picture.plane.position as f32);
            Vertex { position, direction: [right, 1.0 - up, 0.0], offset: 0.0, kind: SLICE, colour: [255; 4] }
        };
        geometry.strip([0.0, 1.0].into_iter().map(|up| [corner(0.0, up), corner(1.0, up)]));
    }
    if let Some(bodies) = &picture.bodies {
        geometry.surface(bodies, Palette::new(look.dark).solid().to_array());
    }
    let visible = || picture.surfaces.iter().filter(|surface| !surface.triangles.is_empty());
    let encloses_another = |outer: &Surface| visible().any(|inner| inner.level / outer.level > 1.0);
    let innermost = if picture.bodies.is_some() { WRAP } else { u8::MAX };
    let opacity = |surface: &Surface| if encloses_another(surface) { VEIL } else { innermost };
    let mut add_surfaces = |translucent: bool| {
        for surface in visible().filter(|surface| (opacity(surface) < u8::MAX) == translucent) {
            let share = (surface.level - look.range[0]) / (look.range[1] - look.range[0]);
            let [r, g, b, _] = look.colours(picture).at(share).to_array();
            geometry.surface(surface, [r, g, b, opacity(surface)]);
        }
        geometry.indices.len() as u32
    };
    let opaque_indices = add_surfaces(false);
    add_surfaces(true);
    (geometry, opaque_indices)
}
