//! The convex solids that a tool assembly is swept as.

use crate::tool::{Attachment, Piece, Profile};
use glam::{DVec2, DVec3};
use std::sync::Arc;

/// How far the cones that stand for an arc of a profile may stray from it, where no ball or torus can.
const PROFILE_TOLERANCE_MM: f64 = 0.001;

/// A shape about its own centre, with Z along the tool's axis.
#[derive(Clone, Debug)]
pub enum Form {
    Frustum {
        radii: [f64; 2],
        half_height: f64,
    },
    /// All within `radius` of a disc of radius `core`.
    Round {
        core: f64,
        radius: f64,
    },
    /// A convex outline, with every face moved out by `margin`.
    Prism {
        outline: Arc<[DVec2]>,
        half_height: f64,
        margin: f64,
    },
}

impl Form {
    pub fn half_height(&self) -> f64 {
        match *self {
            Self::Frustum { half_height, .. } => half_height,
            Self::Round { radius, .. } => radius,
            Self::Prism { half_height, margin, .. } => half_height + margin,
        }
    }

    pub fn radius(&self) -> f64 {
        match self {
            Self::Frustum { radii, .. } => radii[0].max(radii[1]),
            Self::Round { core, radius } => core + radius,
            Self::Prism { outline, margin, .. } => {
                outline.iter().map(|p| p.length()).fold(0.0, f64::max) + 2.0 * margin.max(0.0)
            }
        }
    }

    /// Half the size of the box around the shape when it stands along `axis`.
    pub fn extent(&self, axis: DVec3) -> DVec3 {
        let rim = (1.0 - axis * axis).max(DVec3::ZERO).map(f64::sqrt);
        match *self {
            Self::Round { core, radius } => rim * core + radius,
            _ => rim * self.radius() + axis.abs() * self.half_height(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Body {
    pub form: Form,
    /// From the tool's tip to the form's centre.
    pub height: f64,
    /// How far the exposed surface moves along its normal when the body tilts by a radian, apart from what
    /// slicing it by height takes care of.
    pub lever: f64,
}

impl Body {
    /// The bodies of a profile, with its surface moved out by `margin`, or in if that is negative. The next
    /// part of the tool stands on it with `radius_above`.
    pub fn of_profile(profile: &Profile, radius_above: f64, margin: f64) -> Vec<Self> {
        let body = |piece| match piece {
            Piece::Round { core, radius } => Some(Self {
                form: Form::Round { core: core.x, radius: radius + margin },
                height: core.y,
                lever: core.x,
            })
            .filter(|_| radius + margin > 0.0),
            Piece::Frustum { bottom, top } => {
                let radius_at =
                    |height: f64| if height > profile.top() { radius_above } else { profile.radius_at(height) };
                let exposed = |rim: DVec2, side: f64| radius_at(rim.y + side * 1e-6) < rim.x - 1e-3 || rim.x < 1e-3;
                Self::frustum(bottom, top, [exposed(bottom, -1.0), exposed(top, 1.0)], margin)
            }
        };
        profile.pieces(PROFILE_TOLERANCE_MM).into_iter().filter_map(body).collect()
    }

    pub fn frustum(bottom: DVec2, top: DVec2, exposed: [bool; 2], margin: f64) -> Option<Self> {
        let taper = (top.x - bottom.x) / (top.y - bottom.y);
        let radius = |height: f64| bottom.x + taper * (height - bottom.y) + margin * taper.hypot(1.0);
        let (mut low, mut high) = (bottom.y - margin, top.y + margin);
        // A cone ends at its point.
        if radius(low) < 0.0 && taper > 0.0 {
            low -= radius(low) / taper;
        } else if radius(high) < 0.0 && taper < 0.0 {
            high -= radius(high) / taper;
        }
        let radii = [radius(low).max(0.0), radius(high).max(0.0)];
        let rims = [0, 1].map(|end| radii[end] * if exposed[end] { 1.0 } else { taper.abs() / taper.hypot(1.0) });
        let form = Form::Frustum { radii, half_height: (high - low) / 2.0 };
        (low < high && form.radius() > 0.0).then_some(Self {
            form,
            height: (low + high) / 2.0,
            lever: rims[0].max(rims[1]),
        })
    }

    pub fn of_attachment(attachment: &Attachment, stickout: f64, margin: f64) -> Self {
        let outline = attachment.convex_outline().into();
        let form = Form::Prism { outline, half_height: (attachment.top - attachment.bottom) / 2.0, margin };
        let lever = form.radius() + form.half_height();
        Self { form, height: stickout + (attachment.bottom + attachment.top) / 2.0, lever }
    }

    /// A body that holds all within `margin` of this one.
    pub(super) fn grown(&self, margin: f64) -> Self {
        let form = match self.form.clone() {
            Form::Frustum { radii, half_height } => {
                let spread = (radii[1] - radii[0]).abs() * margin / half_height;
                Form::Frustum { radii: radii.map(|radius| radius + margin + spread), half_height: half_height + margin }
            }
            Form::Round { core, radius } => Form::Round { core, radius: radius + margin },
            Form::Prism { outline, half_height, margin: own } => {
                Form::Prism { outline, half_height, margin: own + margin }
            }
        };
        Self { form, ..*self }
    }

    /// One of `count` slices by height. Only a frustum can be sliced.
    pub(super) fn slice(&self, index: usize, count: usize) -> Self {
        let Form::Frustum { radii, half_height } = self.form else { return self.clone() };
        let share = |i: usize| i as f64 / count as f64;
        let radii = [index, index + 1].map(|i| radii[0] + (radii[1] - radii[0]) * share(i));
        let height = self.height + half_height * (share(index) + share(index + 1) - 1.0);
        Self { form: Form::Frustum { radii, half_height: half_height / count as f64 }, height, ..*self }
    }
}
