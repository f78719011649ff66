//! The convex pieces that bodies are made of, and the gap between two of them.

use crate::geometry::{Aabb, Pose};
use glam::{DVec2, DVec3};
use parry3d_f64::query::gjk::{self, CsoPoint, GJKResult, VoronoiSimplex};
use parry3d_f64::shape::SupportMap;

#[derive(Clone, Debug)]
pub enum Convex {
    /// With the number of the closed shell that it bounds, if any.
    Triangle([DVec3; 3], Option<u32>),
    Hull(Vec<DVec3>),
    Cuboid(Aabb),
    /// All within `rounding` of the solid between two rims, each (radius, height), about a vertical line.
    Turned {
        centre: DVec2,
        rims: [DVec2; 2],
        rounding: f64,
    },
}

/// How two pieces stand to each other, in the frame of the first.
pub struct Gap {
    /// Zero or less if they overlap.
    pub width: f64,
    /// From the first to the second, square to a plane that parts them.
    pub normal: DVec3,
    pub point: DVec3,
}

impl SupportMap for Convex {
    /// Leaves the rounding out, which the gap takes off afterwards: that converges much sooner.
    fn local_support_point(&self, direction: DVec3) -> DVec3 {
        let furthest = |points: &[DVec3]| {
            let (mut best, mut reach) = (0, f64::MIN);
            for (index, point) in points.iter().enumerate() {
                let own = point.dot(direction);
                (best, reach) = if own > reach { (index, own) } else { (best, reach) };
            }
            points.get(best).copied().unwrap_or_default()
        };
        match self {
            Self::Triangle(corners, _) => furthest(corners),
            Self::Hull(points) => furthest(points),
            Self::Cuboid(bounds) => DVec3::select(direction.cmpgt(DVec3::ZERO), bounds.max, bounds.min),
            Self::Turned { centre, rims, .. } => {
                let outwards = direction.truncate().normalize_or_zero();
                furthest(&rims.map(|rim| (*centre + outwards * rim.x).extend(rim.y)))
            }
        }
    }
}

impl Convex {
    fn rounding(&self) -> f64 {
        if let Self::Turned { rounding, .. } = self { *rounding } else { 0.0 }
    }

    pub fn bounds(&self) -> Aabb {
        let reach = |sign: f64| DVec3::from(DVec3::AXES.map(|axis| self.local_support_point(axis * sign).dot(axis)));
        Aabb::new(reach(-1.0), reach(1.0)).grown(self.rounding())
    }

    /// `pose` takes `other` into this piece's frame.
    pub fn gap(&self, other: &Self, pose: &Pose) -> Gap {
        let mut simplex = VoronoiSimplex::new();
        let start = CsoPoint::from_shapes(pose, self, other, pose.translation.normalize_or(DVec3::Z));
        simplex.reset(start);
        let (apart, normal, point) = match gjk::closest_points(pose, self, other, f64::MAX, true, &mut simplex) {
            GJKResult::ClosestPoints(near, far, normal) => (near.distance(far), normal, near),
            GJKResult::Intersection => {
                let shared = self.bounds().intersection(moved(other.bounds(), pose));
                (0.0, DVec3::Z, shared.centre())
            }
            // The search ran out of steps; what it has reached is close, and still an estimate of the gap.
            GJKResult::Proximity(_) | GJKResult::NoIntersection(_) => {
                let (normal, apart) = (-simplex.project_origin_and_reduce()).normalize_and_length();
                (apart, normal, self.local_support_point(normal))
            }
        };
        Gap { width: apart - self.rounding() - other.rounding(), normal, point: point + normal * self.rounding() }
    }
}

/// The box around a box in another frame.
pub fn moved(bounds: Aabb, pose: &Pose) -> Aabb {
    let reach = glam::DMat3::from_quat(pose.rotation).abs() * bounds.size() / 2.0;
    let centre = *pose * bounds.centre();
    Aabb { min: centre - reach, max: centre + reach }
}
