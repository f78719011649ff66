//! Keeps Bevy's entities, meshes and materials equal to the frame's drawing.

use super::material::{self, PaintMaterial};
use crate::viewer::{Drawing, Paint, Shape, drawing::Item};
use bevy::camera::primitives::Aabb;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::Arc;

struct Uploaded {
    /// Held so that no other shape can take its address.
    shape: Arc<Shape>,
    mesh: Handle<Mesh>,
    entities: Vec<Entity>,
    used: usize,
}

struct Mixed {
    paint: Paint,
    lines: bool,
    material: Handle<PaintMaterial>,
    used: bool,
}

#[derive(Default)]
pub struct Kept {
    shapes: FxHashMap<usize, Uploaded>,
    paints: Vec<Mixed>,
}

#[derive(SystemParam)]
pub struct Mirror<'w, 's> {
    commands: Commands<'w, 's>,
    meshes: ResMut<'w, Assets<Mesh>>,
    materials: ResMut<'w, Assets<PaintMaterial>>,
    shown: Query<'w, 's, (&'static mut Transform, &'static mut MeshMaterial3d<PaintMaterial>)>,
    kept: Local<'s, Kept>,
}

impl Mirror<'_, '_> {
    pub fn show(&mut self, drawing: &Drawing) {
        for item in &drawing.items {
            let material = self.material(item, drawing.time);
            self.place(item, material);
        }
        self.kept.paints.retain_mut(|mixed| std::mem::take(&mut mixed.used));
        self.kept.shapes.retain(|_, uploaded| {
            for entity in uploaded.entities.drain(std::mem::take(&mut uploaded.used)..) {
                self.commands.entity(entity).despawn();
            }
            // A hidden shape stays uploaded for as long as someone could show it again.
            Arc::strong_count(&uploaded.shape) > 1
        });
    }

    fn material(&mut self, item: &Item, time: f64) -> Handle<PaintMaterial> {
        let (paint, lines, paints) = (item.paint, item.shape.is_lines(), &mut self.kept.paints);
        let index = paints.iter().position(|mixed| mixed.paint == paint && mixed.lines == lines).unwrap_or_else(|| {
            let material = self.materials.add(PaintMaterial::new(paint, lines));
            paints.push(Mixed { paint, lines, material, used: false });
            paints.len() - 1
        });
        let mixed = &mut paints[index];
        if paint.ahead_only
            && let Some(mut material) = self.materials.get_mut(&mixed.material)
        {
            material.hide_before = time as f32;
        }
        mixed.used = true;
        mixed.material.clone()
    }

    fn place(&mut self, item: &Item, material: Handle<PaintMaterial>) {
        let uploaded = self.kept.shapes.entry(Arc::as_ptr(&item.shape) as usize).or_insert_with(|| {
            let mesh = self.meshes.add(material::gpu_mesh(&item.shape));
            Uploaded { shape: item.shape.clone(), mesh, entities: Vec::new(), used: 0 }
        });
        let rotation = Quat::from_array(item.pose.rotation.as_quat().to_array());
        let transform = Transform::from_translation(vector(item.pose.translation)).with_rotation(rotation);
        match uploaded.entities.get(uploaded.used).and_then(|&entity| self.shown.get_mut(entity).ok()) {
            Some((mut placed, mut painted)) => {
                placed.set_if_neq(transform);
                painted.set_if_neq(MeshMaterial3d(material));
            }
            None => {
                let bounds = Aabb::from_min_max(vector(item.shape.bounds.min), vector(item.shape.bounds.max));
                let parts = (Mesh3d(uploaded.mesh.clone()), MeshMaterial3d(material), transform, bounds);
                uploaded.entities.push(self.commands.spawn(parts).id());
            }
        }
        uploaded.used += 1;
    }
}

pub fn vector(model: glam::DVec3) -> Vec3 {
    Vec3::from_array(model.as_vec3().to_array())
}
