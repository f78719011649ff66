//! The orbit camera, as plain numbers.

use crate::geometry::Aabb;
use crate::lesson::StandardView;
use glam::{DVec2, DVec3};

/// The angle from the bottom of the view to its top, in radians.
pub const FIELD_OF_VIEW: f64 = 0.5;

impl StandardView {
    pub const ALL: [(Self, &'static str); 6] = [
        (Self::Corner, "view-corner"),
        (Self::Top, "view-top"),
        (Self::Front, "view-front"),
        (Self::Right, "view-right"),
        (Self::Left, "view-left"),
        (Self::Back, "view-back"),
    ];

    fn angles(self) -> (f64, f64) {
        [(-62.0, 30.0), (-90.0, 90.0), (-90.0, 0.0), (0.0, 0.0), (180.0, 0.0), (90.0, 0.0)][self as usize]
    }
}

/// Looks at `focus` from a direction given in degrees: `azimuth` from +X, `elevation` above the XY plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub focus: DVec3,
    pub distance: f64,
    pub azimuth: f64,
    pub elevation: f64,
}

impl Default for Camera {
    fn default() -> Self {
        let (azimuth, elevation) = StandardView::Corner.angles();
        Self { focus: DVec3::ZERO, distance: 1000.0, azimuth, elevation }
    }
}

impl Camera {
    /// The unit vectors to the right, up, and back towards the eye.
    pub fn basis(&self) -> [DVec3; 3] {
        let (around, above) = (DVec2::from_angle(self.azimuth.to_radians()), self.elevation.to_radians());
        let (right, back) = (around.perp().extend(0.0), (around * above.cos()).extend(above.sin()));
        [right, back.cross(right), back]
    }

    pub fn eye(&self) -> DVec3 {
        self.focus + self.basis()[2] * self.distance
    }

    pub fn seen_from(self, view: StandardView) -> Self {
        let (azimuth, elevation) = view.angles();
        Self { azimuth, elevation, ..self }
    }

    pub fn orbited(self, degrees: DVec2) -> Self {
        Self { azimuth: self.azimuth + degrees.x, elevation: (self.elevation + degrees.y).clamp(-90.0, 90.0), ..self }
    }

    /// Drags the scene by a distance in view coordinates, where the top of the view is 1 above its centre.
    pub fn panned(self, by: DVec2) -> Self {
        Self { focus: self.focus - self.across(by) * self.distance, ..self }
    }

    /// Magnifies, and keeps what is at the view coordinates `about` in its place.
    pub fn zoomed(self, factor: f64, about: DVec2) -> Self {
        let distance = (self.distance / factor).clamp(0.5, 1e6);
        Self { focus: self.focus + self.across(about) * (self.distance - distance), distance, ..self }
    }

    /// Stands just far enough back to show all of `bounds` in a view `aspect` times as wide as it is high.
    pub fn framing(self, bounds: Aabb, aspect: f64) -> Self {
        if bounds.is_empty() {
            return self;
        }
        let [right, up, back] = self.basis();
        let needs = |corner: DVec3| {
            let offset = corner - bounds.centre();
            offset.dot(back) + 1.15 * (offset.dot(right).abs() / aspect).max(offset.dot(up).abs()) / half_height()
        };
        Self { focus: bounds.centre(), distance: bounds.corners().map(needs).into_iter().fold(1.0, f64::max), ..self }
    }

    /// The unit direction from the eye through a point of the view.
    pub fn ray(&self, through: DVec2) -> DVec3 {
        (self.across(through) - self.basis()[2]).normalize()
    }

    /// The view coordinates of a point, unless it is behind the eye.
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let ([right, up, back], offset) = (self.basis(), point - self.eye());
        let depth = -offset.dot(back);
        (depth > 1e-6).then(|| DVec2::new(offset.dot(right), offset.dot(up)) / (depth * half_height()))
    }

    fn across(&self, view: DVec2) -> DVec3 {
        let [right, up, _] = self.basis();
        (right * view.x + up * view.y) * half_height()
    }
}

fn half_height() -> f64 {
    (FIELD_OF_VIEW / 2.0).tan()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_framed_box_is_in_view_and_rays_return_to_its_corners() {
        let bounds = Aabb::new(DVec3::new(-80.0, 5.0, -30.0), DVec3::new(200.0, 60.0, 0.0));
        for (view, _) in StandardView::ALL {
            let camera = Camera::default().seen_from(view).framing(bounds, 1.5);
            for corner in bounds.corners() {
                let seen = camera.project(corner).unwrap();
                assert!(seen.x.abs() < 1.5 && seen.y.abs() < 1.0, "{view:?}");
                assert!(camera.ray(seen).distance((corner - camera.eye()).normalize()) < 1e-9);
            }
        }
    }

    #[test]
    fn zooming_keeps_the_point_under_the_pointer() {
        let (camera, pointer) = (Camera::default(), DVec2::new(0.4, -0.7));
        let point = camera.panned(-pointer).focus;
        assert!(camera.zoomed(3.0, pointer).project(point).unwrap().distance(pointer) < 1e-9);
    }
}
