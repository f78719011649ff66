//! A small orthographic rasteriser, so that pictures need no display and no GPU.

use crate::geometry::{Aabb, Pose};
use glam::{Affine3A, DVec3, Mat3, UVec2, Vec2, Vec3};

pub type Rgb = [u8; 3];

const BACKGROUND: Rgb = [0xf3, 0xf5, 0xf8];

/// Samples along each side of a pixel.
const SAMPLES: u32 = 2;

/// A step in depth of this many samples' widths is drawn as an outline.
const OUTLINE_STEP: f32 = 9.0;

#[derive(Clone, Copy, Debug)]
pub struct View {
    /// All of this is in the picture.
    pub framed: Aabb,
    /// Where the eye is, from +X towards +Y and above the horizon.
    pub azimuth_degrees: f64,
    pub elevation_degrees: f64,
}

pub struct Picture {
    pub size: UVec2,
    /// Row by row from the top.
    pub pixels: Vec<Rgb>,
}

impl Picture {
    pub fn png(&self) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size.x, self.size.y);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header()?.write_image_data(self.pixels.as_flattened())?;
        Ok(bytes)
    }
}

pub struct Canvas {
    size: UVec2,
    /// Into a frame with X to the right, Y up and Z towards the eye.
    turn: Mat3,
    /// Into samples: X to the right, Y down, Z towards the eye.
    project: Affine3A,
    centre: DVec3,
    colours: Vec<Rgb>,
    depths: Vec<f32>,
}

impl Canvas {
    pub fn new(pixels: UVec2, view: View) -> Self {
        let (azimuth, elevation) =
            (view.azimuth_degrees.to_radians() as f32, view.elevation_degrees.to_radians() as f32);
        let eye = (Vec2::from_angle(azimuth) * elevation.cos()).extend(elevation.sin());
        let right = Vec2::from_angle(azimuth).perp().extend(0.0);
        let turn = Mat3::from_cols(right, eye.cross(right), eye).transpose();
        let size = pixels * SAMPLES;
        let seen = (turn.abs() * view.framed.size().as_vec3()).truncate().max(Vec2::splat(1e-3));
        let scale = 0.94 * (size.as_vec2() / seen).min_element();
        let to_samples = Mat3::from_diagonal(Vec3::new(scale, -scale, scale)) * turn;
        let project = Affine3A::from_mat3_translation(to_samples, (size.as_vec2() / 2.0).extend(0.0));
        let count = size.element_product() as usize;
        Self {
            size,
            turn,
            project,
            centre: view.framed.centre(),
            colours: vec![BACKGROUND; count],
            depths: vec![f32::MIN; count],
        }
    }

    /// `corner` gives each vertex's position and normal, and `colour` each triangle's from its first vertex.
    pub fn draw(
        &mut self,
        pose: Pose,
        triangles: &[[u32; 3]],
        corner: &dyn Fn(usize) -> [Vec3; 2],
        colour: &dyn Fn(usize) -> Rgb,
    ) {
        let rotation = pose.rotation.as_quat();
        let project =
            self.project * Affine3A::from_rotation_translation(rotation, (pose.translation - self.centre).as_vec3());
        let turn = self.turn * Mat3::from_quat(rotation);
        for triangle in triangles {
            let corners = triangle.map(|index| corner(index as usize));
            let places = corners.map(|[position, _]| project.transform_point3(position));
            self.fill(places, corners.map(|[_, normal]| brightness(turn * normal)), colour(triangle[0] as usize));
        }
    }

    fn fill(&mut self, [a, b, c]: [Vec3; 3], lights: [f32; 3], colour: Rgb) {
        let [p, q, r] = [a, b, c].map(Vec3::truncate);
        let area = (q - p).perp_dot(r - p);
        let low = (p.min(q).min(r) + 0.499).max(Vec2::ZERO).as_uvec2();
        let high = (p.max(q).max(r) + 0.501).max(Vec2::ZERO).as_uvec2().min(self.size);
        if area == 0.0 {
            return;
        }
        for (x, y) in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| (x, y))) {
            let at = UVec2::new(x, y).as_vec2() + 0.5;
            let weights =
                Vec3::new((q - at).perp_dot(r - at), (r - at).perp_dot(p - at), (p - at).perp_dot(q - at)) / area;
            let (index, depth) = ((y * self.size.x + x) as usize, weights.dot(Vec3::new(a.z, b.z, c.z)));
            if weights.min_element() >= -1e-4 && depth > self.depths[index] {
                let light = weights.dot(lights.into());
                (self.depths[index], self.colours[index]) =
                    (depth, colour.map(|level| (f32::from(level) * light) as u8));
            }
        }
    }

    /// How far behind what is drawn `point` lies, as a share of the picture's height. Zero if it can be seen.
    pub fn hides(&self, point: DVec3) -> f32 {
        let place = self.project.transform_point3((point - self.centre).as_vec3());
        let at = place.truncate().as_uvec2().min(self.size - 1);
        ((self.depths[(at.y * self.size.x + at.x) as usize] - place.z) / self.size.y as f32).max(0.0)
    }

    /// A ring round `point`, over everything.
    pub fn ring(&mut self, point: DVec3, colour: Rgb) {
        let centre = self.project.transform_point3((point - self.centre).as_vec3()).truncate();
        let radius = self.size.y as f32 / 16.0;
        for (index, sample) in (0..).zip(&mut self.colours) {
            let off_ring =
                (UVec2::new(index % self.size.x, index / self.size.x).as_vec2().distance(centre) - radius).abs();
            if off_ring < radius / 8.0 {
                *sample = if off_ring < radius / 16.0 { colour } else { [255; 3] };
            }
        }
    }

    pub fn finish(self) -> Picture {
        let size = self.size / SAMPLES;
        let sample = |at: UVec2| {
            let index = |at: UVec2| (at.y * self.size.x + at.x) as usize;
            let behind = [UVec2::X, UVec2::Y].map(|step| [at.saturating_sub(step), (at + step).min(self.size - 1)]);
            // Unlike a slope, a step in depth does not average out.
            let is_edge = behind.iter().any(|[a, b]| {
                self.depths[index(at)] - self.depths[index(*a)].midpoint(self.depths[index(*b)]) > OUTLINE_STEP / 2.0
            });
            Vec3::from(self.colours[index(at)].map(f32::from)) * if is_edge { 0.45 } else { 1.0 }
        };
        let pixel = |index: u32| {
            let corner = UVec2::new(index % size.x, index / size.x) * SAMPLES;
            let sum: Vec3 = (0..SAMPLES * SAMPLES).map(|i| sample(corner + UVec2::new(i % SAMPLES, i / SAMPLES))).sum();
            (sum / (SAMPLES * SAMPLES) as f32).to_array().map(|level| level as u8)
        };
        Picture { size, pixels: (0..size.element_product()).map(pixel).collect() }
    }
}

/// One lamp above and to the left of the eye, and a weak one at it.
fn brightness(normal: Vec3) -> f32 {
    let lamp = Vec3::new(-0.38, 0.72, 0.58);
    0.34 + 0.52 * normal.dot(lamp).max(0.0) + 0.2 * normal.z.abs()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearer_of_two_triangles_is_seen_and_covers_its_area() {
        let framed = Aabb::new(DVec3::ZERO, DVec3::new(10.0, 10.0, 0.0));
        let mut canvas =
            Canvas::new(UVec2::splat(100), View { framed, azimuth_degrees: -90.0, elevation_degrees: 90.0 });
        for (z, colour) in [(1.0, [255, 0, 0]), (0.0, [0, 0, 255])] {
            let corner = |index: usize| [[Vec3::ZERO, Vec3::X, Vec3::Y][index] * 10.0 + Vec3::Z * z, Vec3::Z];
            canvas.draw(Pose::IDENTITY, &[[0, 1, 2]], &corner, &|_| colour);
        }
        assert!(canvas.hides(DVec3::new(2.0, 2.0, 0.0)) > 0.05 && canvas.hides(DVec3::new(8.0, 8.0, 0.0)) == 0.0);
        let pixels = canvas.finish().pixels;
        let red = pixels.iter().filter(|[red, _, blue]| *red > 50 && *blue < 128).count();
        assert!(red.abs_diff(94 * 94 / 2) < 120 && pixels[90 * 100 + 10][2] == 0, "{red}");
    }
}
