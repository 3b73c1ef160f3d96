//! Small helpers over wgpu. Everything stays within the WebGL2 limits of its GL fallback.

use wgpu::util::DeviceExt;
use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureUsages, TextureView};

pub const COLOUR: TextureFormat = TextureFormat::Rgba8Unorm;

#[derive(Clone)]
pub struct Device {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub bilinear: wgpu::Sampler,
}

/// A texture that is made anew only when its size changes.
#[derive(Default)]
pub struct Image(Option<(wgpu::Texture, TextureView)>);

impl Image {
    fn sized(
        &mut self,
        device: &Device,
        [width, height]: [u32; 2],
        format: TextureFormat,
        samples: u32,
        usage: TextureUsages,
    ) -> &(wgpu::Texture, TextureView) {
        self.0.take_if(|(texture, _)| (texture.width(), texture.height()) != (width, height));
        self.0.get_or_insert_with(|| {
            let texture = device.device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: samples,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage,
                view_formats: &[],
            });
            let view = texture.create_view(&Default::default());
            (texture, view)
        })
    }

    /// A view to render into; with one sample it can also be read.
    pub fn target(&mut self, device: &Device, size: [u32; 2], format: TextureFormat, samples: u32) -> TextureView {
        let readable = if samples == 1 {
            TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC
        } else {
            TextureUsages::empty()
        };
        self.sized(device, size, format, samples, TextureUsages::RENDER_ATTACHMENT | readable).1.clone()
    }

    /// A view of `texels`, in rows of `width`.
    pub fn upload<T: bytemuck::Pod>(
        &mut self,
        device: &Device,
        width: usize,
        format: TextureFormat,
        texels: &[T],
    ) -> TextureView {
        let size = [width as u32, (texels.len() / width) as u32];
        let (texture, view) =
            self.sized(device, size, format, 1, TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST);
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some((width * size_of::<T>()) as u32), ..Default::default() };
        device.queue.write_texture(texture.as_image_copy(), bytemuck::cast_slice(texels), layout, texture.size());
        view.clone()
    }
}

/// A small texture that is uploaded only when its texels change.
#[derive(Default)]
pub struct Table {
    image: Image,
    uploaded: Option<(Vec<u8>, TextureView)>,
}

impl Table {
    /// As [`Image::upload`].
    pub fn upload<T: bytemuck::Pod>(
        &mut self,
        device: &Device,
        width: usize,
        format: TextureFormat,
        texels: &[T],
    ) -> TextureView {
        let bytes: &[u8] = bytemuck::cast_slice(texels);
        self.uploaded.take_if(|(uploaded, view)| uploaded != bytes || view.texture().width() as usize != width);
        self.uploaded
            .get_or_insert_with(|| (bytes.to_vec(), self.image.upload(device, width, format, texels)))
            .1
            .clone()
    }
}

/// A uniform buffer that is made once.
#[derive(Default)]
pub struct Uniform(Option<wgpu::Buffer>);

impl Uniform {
    pub fn write<T: bytemuck::Pod>(&mut self, device: &Device, value: T) -> &wgpu::Buffer {
        let usage = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
        let buffer = self.0.get_or_insert_with(|| device.buffer(usage, &[value]));
        device.queue.write_buffer(buffer, 0, bytemuck::bytes_of(&value));
        buffer
    }
}

/// A bind group that is made anew only when its pipeline or a texture changes. Its other resources must stay the same.
#[derive(Default)]
pub struct Bindings(Option<(wgpu::RenderPipeline, Vec<TextureView>, wgpu::BindGroup)>);

impl Bindings {
    /// As [`Device::bind`].
    pub fn bind(
        &mut self,
        device: &Device,
        pass: &mut wgpu::RenderPass,
        pipeline: &wgpu::RenderPipeline,
        resources: &[BindingResource],
    ) {
        let views = resources.iter().filter_map(|resource| match resource {
            BindingResource::TextureView(view) => Some(*view),
            _ => None,
        });
        self.0.take_if(|(bound, bound_views, _)| bound != pipeline || !views.clone().eq(&*bound_views));
        let (.., group) = self.0.get_or_insert_with(|| {
            (pipeline.clone(), views.cloned().collect(), device.bind_group(pipeline, resources))
        });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &*group, &[]);
    }
}

/// What distinguishes one pipeline from another.
pub struct Stages<'a> {
    pub module: &'a wgpu::ShaderModule,
    pub entries: [&'a str; 2],
    /// The values of the shader's `override`s.
    pub constants: &'a [(&'a str, f64)],
    pub vertices: &'a [Option<wgpu::VertexBufferLayout<'a>>],
    pub target: wgpu::ColorTargetState,
    pub depth: Option<wgpu::DepthStencilState>,
    pub samples: u32,
}

impl Device {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let filter = wgpu::FilterMode::Linear;
        let bilinear = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: filter,
            min_filter: filter,
            ..Default::default()
        });
        Self { device: device.clone(), queue: queue.clone(), bilinear }
    }

    pub fn pipeline(&self, stages: Stages) -> wgpu::RenderPipeline {
        let Stages { module, entries: [vertex, fragment], constants, vertices, target, depth, samples } = stages;
        let options = wgpu::PipelineCompilationOptions { constants, ..Default::default() };
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(fragment),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                buffers: vertices,
                compilation_options: options.clone(),
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment),
                targets: &[Some(target)],
                compilation_options: options,
            }),
            primitive: Default::default(),
            depth_stencil: depth,
            multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
            multiview_mask: None,
            cache: None,
        })
    }

    pub fn buffer<T: bytemuck::Pod>(&self, usage: BufferUsages, contents: &[T]) -> wgpu::Buffer {
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(contents),
            usage,
        })
    }

    /// Selects `pipeline` with `resources` at bindings 0, 1, 2 and so on.
    pub fn bind(&self, pass: &mut wgpu::RenderPass, pipeline: &wgpu::RenderPipeline, resources: &[BindingResource]) {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &self.bind_group(pipeline, resources), &[]);
    }

    fn bind_group(&self, pipeline: &wgpu::RenderPipeline, resources: &[BindingResource]) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource: resource.clone() })
            .collect();
        let layout = pipeline.get_bind_group_layout(0);
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &layout, entries: &entries })
    }
}

/// A pass that clears `target`. With `multisampled` colour and depth, it draws there and resolves into `target`.
pub fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    target: &TextureView,
    multisampled: Option<&[TextureView; 2]>,
    clear: eframe::egui::Color32,
) -> wgpu::RenderPass<'a> {
    let [r, g, b, a] = clear.to_normalized_gamma_f32().map(f64::from);
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: multisampled.map_or(target, |[colour, _]| colour),
            resolve_target: multisampled.map(|_| target),
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                store: wgpu::StoreOp::Store,
            },
            depth_slice: None,
        })],
        depth_stencil_attachment: multisampled.map(|[_, depth]| wgpu::RenderPassDepthStencilAttachment {
            view: depth,
            depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
