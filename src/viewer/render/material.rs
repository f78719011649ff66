//! The one material, and meshes in the layout that it reads.

use crate::viewer::{Paint, Shape};
use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::mesh::{Indices, MeshVertexAttribute, MeshVertexBufferLayoutRef, PrimitiveTopology, VertexAttributeValues};
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{
    AsBindGroup, Face, RenderPipelineDescriptor, SpecializedMeshPipelineError, VertexFormat,
};
use bevy::shader::ShaderRef;

const SHADER: Handle<Shader> = uuid_handle!("6f0c1f0e-52b7-4c0b-9d55-3b8a1c7e42d9");
const COLOUR: MeshVertexAttribute = MeshVertexAttribute::new("Colour", 0x6d69_6c6c, VertexFormat::Unorm8x4);

pub fn plugin(app: &mut App) {
    app.add_plugins(MaterialPlugin::<PaintMaterial>::default());
    let shader = Shader::from_wgsl(include_str!("paint.wgsl"), "paint.wgsl");
    // A fixed handle is always free to insert at.
    let _ = app.world_mut().resource_mut::<Assets<Shader>>().insert(&SHADER, shader);
}

#[derive(Asset, TypePath, AsBindGroup, Clone)]
#[bind_group_data(Variant)]
pub struct PaintMaterial {
    #[uniform(0)]
    colour: LinearRgba,
    #[uniform(0)]
    section: Vec4,
    #[uniform(0)]
    gloss: f32,
    #[uniform(0)]
    pub hide_before: f32,
    lines: bool,
}

impl PaintMaterial {
    pub fn new(paint: Paint, lines: bool) -> Self {
        let section = Vec4::from_array(paint.section.unwrap_or_default().as_vec4().to_array());
        let colour = Srgba::from_u8_array(paint.colour.to_srgba_unmultiplied()).into();
        Self { colour, section, gloss: paint.gloss, hide_before: -1.0, lines }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variant {
    lines: bool,
    sectioned: bool,
    see_through: bool,
}

impl From<&PaintMaterial> for Variant {
    fn from(material: &PaintMaterial) -> Self {
        let see_through = material.colour.alpha < 1.0;
        Self { lines: material.lines, sectioned: material.section != Vec4::ZERO, see_through }
    }
}

impl Material for PaintMaterial {
    fn vertex_shader() -> ShaderRef {
        SHADER.into()
    }

    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        if Variant::from(self).see_through { AlphaMode::Blend } else { AlphaMode::Opaque }
    }

    fn enable_prepass() -> bool {
        false
    }

    fn enable_shadows() -> bool {
        false
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        let Variant { lines, sectioned, see_through } = key.bind_group_data;
        descriptor.vertex.buffers = vec![layout.0.get_layout(&[
            Mesh::ATTRIBUTE_POSITION.at_shader_location(0),
            Mesh::ATTRIBUTE_NORMAL.at_shader_location(1),
            COLOUR.at_shader_location(2),
        ])?];
        descriptor.primitive.cull_mode = (!lines && (!sectioned || see_through)).then_some(Face::Back);
        for (name, _) in [("LINES", lines), ("SECTION", sectioned)].into_iter().filter(|&(_, wanted)| wanted) {
            descriptor.vertex.shader_defs.push(name.into());
            descriptor.fragment.iter_mut().for_each(|fragment| fragment.shader_defs.push(name.into()));
        }
        Ok(())
    }
}

pub fn gpu_mesh(shape: &Shape) -> Mesh {
    let arrays = |vectors: &[glam::Vec3]| vectors.iter().map(glam::Vec3::to_array).collect::<Vec<_>>();
    let topology = if shape.is_lines() { PrimitiveTopology::LineList } else { PrimitiveTopology::TriangleList };
    let mesh = Mesh::new(topology, RenderAssetUsages::RENDER_WORLD)
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, arrays(&shape.positions))
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, arrays(&shape.normals))
        .with_inserted_attribute(COLOUR, VertexAttributeValues::Unorm8x4(shape.colours.clone()));
    if shape.is_lines() {
        mesh
    } else {
        mesh.with_inserted_indices(Indices::U32(shape.triangles.as_flattened().into()))
    }
}
