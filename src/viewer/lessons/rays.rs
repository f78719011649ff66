//! The stock shown as what it is: stretches of material on three families of rays.

use crate::collision::Party;
use crate::geometry::{Aabb, Mesh, Pose};
use crate::job::Prepared;
use crate::machine::Axis;
use crate::report::{Locale, short};
use crate::stock::{End, Family, Stock};
use crate::viewer::style::{theme, widgets};
use crate::viewer::{Document, Drawing, Paint, Shape, Tag, Viewer};
use bevy_egui::egui::{Color32, Ui};
use glam::{DVec3, UVec2};
use std::sync::{Arc, Weak};

/// Of a family with more, only every second, third or further ray is drawn.
const MOST_RAYS: u32 = 2000;

/// A rod's width, as a share of the distance to the next.
const ROD_WIDTH: f64 = 0.24;

#[derive(Default)]
pub struct Rays {
    shown: [bool; 3],
    hides_surface: bool,
    rods: [Option<Arc<Shape>>; 3],
    /// The job and the time that the rods are of.
    made_for: (Weak<Prepared>, f64),
}

impl Rays {
    pub fn of(axes: &[Axis]) -> Self {
        Self {
            shown: Axis::LINEAR.map(|axis| axes.contains(&axis)),
            hides_surface: !axes.is_empty(),
            ..Self::default()
        }
    }

    pub fn update(&mut self, document: &Document) {
        let now = (Arc::downgrade(&document.prepared), document.replay.time());
        if !self.made_for.0.ptr_eq(&now.0) || self.made_for.1 != now.1 {
            (self.rods, self.made_for) = (Default::default(), now);
        }
        for family in Family::ALL.into_iter().filter(|&family| self.shown[family as usize]) {
            self.rods[family as usize].get_or_insert_with(|| Arc::new(rods(&document.replay.stock, family)));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, document: &Document, locale: Locale) {
        let (stock, grid) = (&document.replay.stock, document.replay.stock.grid());
        widgets::card(theme::BAR).show(ui, |ui| {
            for (index, family) in Family::ALL.into_iter().enumerate() {
                let (name, count) =
                    (locale.fill("lesson-rays", [("axis", Axis::LINEAR[index].to_string().into())]), grid.rays(family));
                let left = |ui: &mut Ui| {
                    widgets::swatch(ui, theme::axis(index));
                    ui.checkbox(&mut self.shown[index], name);
                };
                widgets::row(ui, left, |ui| drop(ui.label(widgets::faint(format!("{} × {}", count.x, count.y)))));
            }
            let mut surface = !self.hides_surface;
            ui.horizontal(|ui| {
                widgets::swatch(ui, theme::BLANK);
                ui.checkbox(&mut surface, locale.text("lesson-surface"));
            });
            self.hides_surface = !surface;
        });
        let count: u64 = Family::ALL.into_iter().map(|family| grid.rays(family).as_u64vec2().element_product()).sum();
        let figures = [
            (locale.text("lesson-pitch"), locale.units.length(grid.nominal_pitch)),
            (locale.text("lesson-ray-count"), count.to_string()),
            (
                locale.text("lesson-removed"),
                format!("{} mm³", short(document.prepared.stock.volume() - stock.volume(), 1)),
            ),
        ];
        widgets::card(theme::BAR).show(ui, |ui| {
            ui.spacing_mut().interact_size.y = 0.0;
            for (name, figure) in figures {
                widgets::row(ui, |ui| drop(ui.label(widgets::faint(name))), |ui| drop(ui.label(figure)));
            }
        });
        if Family::ALL.into_iter().any(|family| self.shown[family as usize] && stride(grid.rays(family)) > 1) {
            ui.label(widgets::faint(locale.text("lesson-rays-thinned")));
        }
    }

    pub fn draw(&self, viewer: &Viewer, work: Pose, drawing: &mut Drawing) {
        drawing.items.retain(|item| !self.hides_surface || item.tag != Tag::Body(Party::Stock));
        for (index, rods) in self.rods.iter().enumerate().filter(|&(index, _)| self.shown[index]) {
            let paint = Paint { section: viewer.display.section_plane(), ..Paint::matt(theme::axis(index)) };
            rods.iter().for_each(|rods| drawing.add(rods, work, paint, Tag::Body(Party::Stock)));
        }
    }
}

fn stride(count: UVec2) -> usize {
    (count.as_dvec2().element_product() / f64::from(MOST_RAYS)).sqrt().ceil().max(1.0) as usize
}

/// A thin bar for each stretch of material. It is dark at the blank's own faces and bright where it was cut.
fn rods(stock: &Stock, family: Family) -> Shape {
    let (grid, count) = (stock.grid(), stock.grid().rays(family));
    let stride = stride(count);
    let half = family.to_world(DVec3::new(0.5, 0.5, 0.0)) * grid.nominal_pitch * stride as f64 * ROD_WIDTH;
    let rays = (0..count.y).step_by(stride).flat_map(|v| (0..count.x).step_by(stride).map(move |u| UVec2::new(u, v)));
    let ends = |ray| stock.ray(family, ray).into_iter().map(move |interval| (ray, [interval.enter, interval.exit]));
    let all: Vec<_> = rays.flat_map(ends).collect();
    let bar = |&(ray, [enter, exit]): &(UVec2, [End; 2])| {
        Aabb::new(grid.point(family, ray, enter.depth) - half, grid.point(family, ray, exit.depth) + half)
    };
    let mut shape = boxes(all.iter().map(bar));
    let corners = shape.positions.len() / all.len().max(1);
    for (index, (position, colour)) in shape.positions.iter().zip(&mut shape.colours).enumerate() {
        let [enter, exit] = all[index / corners].1;
        let is_exit = family.to_local(position.as_dvec3()).z > (enter.depth + exit.depth) / 2.0;
        let end = if is_exit { exit } else { enter };
        *colour = Color32::from_gray(if end.mark.is_some() {
            255
        } else if is_exit {
            195
        } else {
            125
        })
        .to_array();
    }
    shape
}

/// One shape of many boxes, each with as many corners as the next.
pub fn boxes(all: impl Iterator<Item = Aabb>) -> Shape {
    let cube = Shape::solid(&Mesh::cuboid(Aabb::new(DVec3::ZERO, DVec3::ONE)));
    let (mut positions, mut normals, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
    for bounds in all {
        triangles.extend(cube.triangles.iter().map(|corners| corners.map(|corner| corner + positions.len() as u32)));
        positions.extend(cube.positions.iter().map(|&corner| bounds.min.as_vec3() + corner * bounds.size().as_vec3()));
        normals.extend(&cube.normals);
    }
    Shape::new(positions, normals, triangles)
}
