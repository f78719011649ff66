//! A blank as users describe it, in a job file or on the command line.

use super::prism::{Trim, swept};
use super::{Blank, Form};
use crate::diagnostic::{Diagnostic, Diagnostics, Result, limits, resolve_path};
use crate::geometry::{ClosedMesh, Pose, Solid, UpAxis};
use crate::stock::Stock;
use crate::toolpath::Orientation;
use glam::DVec3;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

/// The steps apply in the order of the fields.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    /// `box:…`, `cylinder:…`, a mesh file or a saved stock.
    pub shape: String,
    /// The mm in one unit of a mesh file.
    pub scale: Option<f64>,
    pub up: Option<UpAxis>,
    /// Degrees about X, then Y, then Z, through the origin.
    pub turn: Option<DVec3>,
    pub shift: Option<DVec3>,
    pub sweep: Option<DVec3>,
    #[serde(default)]
    pub flat_base: bool,
    #[serde(default)]
    pub allowance: f64,
    #[serde(default)]
    pub add: Vec<String>,
    #[serde(default)]
    pub trim: Vec<Trim>,
}

impl Recipe {
    /// Reads and checks the files that it names, which are looked for in `folder`.
    pub fn load(&self, folder: &Path, diagnostics: &mut Diagnostics) -> Result<Blank> {
        if !(0.0..=limits::LENGTH_MM).contains(&self.allowance) {
            return Err(refuse(format!("the allowance must be a length of zero or more, not {}", self.allowance)));
        }
        let (base, pose) = (self.base(folder, diagnostics)?, self.pose()?);
        let pitch = if let Form::Saved(stock) = &base { Some(stock.grid.nominal_pitch) } else { None };
        if pitch.is_some() && (self.allowance > 0.0 || pose != Pose::IDENTITY) {
            let message = "the saved stock was sampled again, for its allowance or its new place";
            diagnostics.push(Diagnostic::note("stock-resampled", message));
        }
        let base = match base {
            // A mesh file is moved before it is swept.
            Form::Mesh { .. } => base,
            _ if pose == Pose::IDENTITY => base,
            _ => Form::around(base.surface().moved(pose), 0.0),
        };
        let mut forms = vec![if self.allowance > 0.0 { base.with_allowance(self.allowance) } else { base }];
        for shape in &self.add {
            forms.push(Self { shape: shape.clone(), ..Self::default() }.base(folder, diagnostics)?);
        }
        Ok(Blank { forms, trims: self.trim.clone(), pitch })
    }

    fn base(&self, folder: &Path, diagnostics: &mut Diagnostics) -> Result<Form> {
        let path = resolve_path(folder, &self.shape)?;
        if Stock::is_saved_in(&path) {
            self.refuse_mesh_settings()?;
            return Ok(Form::Saved(Stock::load(&path)?));
        }
        let mesh = match Solid::parse(&self.shape, folder, diagnostics)? {
            Solid::Mesh(mesh) => Arc::unwrap_or_clone(mesh),
            simple => return self.refuse_mesh_settings().and_then(|()| Form::of(&simple, diagnostics)),
        };
        let scale = self.scale.unwrap_or(1.0);
        if !(1e-6..=1e6).contains(&scale) {
            return Err(refuse(format!("the scale is the mm in one of the file's units, and cannot be {scale}")));
        }
        let mesh = mesh.converted(scale, self.up.unwrap_or_default()).moved(self.pose()?);
        let closed = diagnostics.within(&path.display().to_string(), |diagnostics| match self.sweep {
            Some(travel) => swept(&mesh, travel, self.flat_base).map(ClosedMesh::known),
            None if self.flat_base => Err(refuse("`flat_base` needs a `sweep`".into())),
            None => ClosedMesh::new(&mesh, diagnostics),
        })?;
        Ok(Form::Mesh { mesh: Arc::new(closed.named(format!("`{}`", path.display()))), allowance: 0.0 })
    }

    fn pose(&self) -> Result<Pose> {
        let [turn, shift] = [self.turn, self.shift].map(Option::unwrap_or_default);
        if ![turn, shift].iter().all(|numbers| numbers.abs().cmple(DVec3::splat(limits::LENGTH_MM)).all()) {
            return Err(refuse("`turn` must be three angles, and `shift` three lengths within 1 km".into()));
        }
        Ok(Pose::from_parts(shift, Orientation::nominal_turn(turn)))
    }

    fn refuse_mesh_settings(&self) -> Result<()> {
        if self.scale.is_some() || self.up.is_some() || self.sweep.is_some() || self.flat_base {
            return Err(refuse(format!(
                "only a mesh file can be scaled, stood up or swept, and `{}` is none",
                self.shape
            )));
        }
        Ok(())
    }
}

fn refuse(message: String) -> Diagnostic {
    Diagnostic::error("bad-stock", message)
}
