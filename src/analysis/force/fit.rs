//! Coefficients from measured mean forces. The mean of a straight cut with a flat end mill is linear in all six, so
//! they follow by least squares.

use crate::analysis::Coefficients;
use crate::diagnostic::{Column, Diagnostic, Diagnostics, Result, Row, Source, Table, did_you_mean};
use crate::tool::{Tool, ToolKind};
use glam::{DMat4, DVec3, DVec4};
use std::f64::consts::{PI, TAU};

const COLUMNS: [Column; 8] = [
    Column::required("feed", "mm/min"),
    Column::required("rpm", ""),
    Column::required("depth", "mm"),
    Column::required("fx", "N"),
    Column::required("fy", "N"),
    Column::required("fz", "N"),
    Column::optional("width", "mm"),
    Column::optional("milling", ""),
];

/// A fit that misses the forces by more than this share of them is suspect.
const POOR_FIT: f64 = 0.1;

const LARGEST_FORCE_N: f64 = 1e6;

/// A clockwise flat end mill that moves along +X.
#[derive(Clone, Copy, Debug)]
pub struct SideCut {
    pub teeth: u32,
    pub depth: f64,
    pub per_tooth: f64,
    /// Where an edge enters and leaves, in radians clockwise from +Y.
    pub arc: [f64; 2],
}

impl SideCut {
    /// The mean force for a unit of each coefficient, in the order of [`Coefficients::KEYS`].
    pub fn terms(&self) -> [DVec3; 6] {
        let integral = |primitive: fn(f64) -> f64| {
            (primitive(self.arc[1]) - primitive(self.arc[0])) * f64::from(self.teeth) * self.depth / TAU
        };
        let (one, sine, cosine) = (integral(|a| a), integral(|a| -a.cos()), integral(f64::sin));
        let (mixed, square) = (integral(|a| a.sin().powi(2) / 2.0), integral(|a| a / 2.0 - (2.0 * a).sin() / 4.0));
        let pushes = |cosine: f64, sine: f64, axial: f64| {
            [DVec3::new(-cosine, sine, 0.0), DVec3::new(-sine, -cosine, 0.0), DVec3::Z * axial]
        };
        let ([ktc, krc, kac], [kte, kre, kae]) = (pushes(mixed, square, sine), pushes(cosine, sine, one));
        [ktc * self.per_tooth, krc * self.per_tooth, kac * self.per_tooth, kte, kre, kae]
    }

    pub fn mean_force(&self, k: &Coefficients) -> DVec3 {
        self.terms().into_iter().zip(k.values()).map(|(term, value)| term * value).sum()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub coefficients: Coefficients,
    pub cuts: usize,
    /// The root mean square of the distance from each measured force to the fitted one.
    pub residual_n: f64,
}

impl Fit {
    pub fn of(source: &Source, tool: &Tool, diagnostics: &mut Diagnostics) -> Result<Self> {
        if tool.spec.kind != ToolKind::Flat {
            return Err(bad(format!("the cuts must be made with a flat end mill, not a {}", tool.spec.kind.noun())));
        }
        if tool.spec.teeth.is_none() && tool.spec.pitches.is_empty() {
            return Err(bad("the fit depends on the number of teeth; give it in --tool, such as teeth=3"));
        }
        let table = Table::parse(source, &COLUMNS)?;
        let trials = table.rows.iter().map(|row| trial(&table, row, tool)).collect::<Result<Vec<_>>>()?;
        diagnostics.within(&source.name, |diagnostics| Self::through(&trials, diagnostics))
    }

    fn through(trials: &[(SideCut, DVec3)], diagnostics: &mut Diagnostics) -> Result<Self> {
        if trials.iter().all(|(cut, _)| (cut.per_tooth / trials[0].0.per_tooth - 1.0).abs() < 0.01) {
            return Err(bad("the cuts must have at least two different feeds per tooth"));
        }
        let values = least_squares(trials);
        let sign = values[0].signum();
        if sign < 0.0 {
            let message = "the forces point as those on the workpiece do, so they are taken as such and reversed";
            diagnostics.push(Diagnostic::note("assumed-force-sign", message));
        }
        let coefficients = Coefficients::new(values.map(|value| (sign * value * 1e3).round() / 1e3 + 0.0))?;
        let root_mean = |square: &dyn Fn(&(SideCut, DVec3)) -> f64| {
            (trials.iter().map(square).sum::<f64>() / trials.len() as f64).sqrt()
        };
        let residual_n = root_mean(&|(cut, force)| cut.mean_force(&coefficients).distance_squared(*force * sign));
        if residual_n > POOR_FIT * root_mean(&|(_, force)| force.length_squared()) || coefficients.krc < 0.0 {
            let message =
                "the fit is doubtful; check that X is the feed, that Z points to the spindle, and up or down milling";
            diagnostics.push(Diagnostic::warning("poor-fit", message));
        }
        Ok(Self { coefficients, cuts: trials.len(), residual_n })
    }
}

/// X and Y depend on four coefficients and Z on the other two, which are padded to four.
fn least_squares(trials: &[(SideCut, DVec3)]) -> [f64; 6] {
    let solve = |rows: Vec<(DVec4, f64)>, padding: DVec4| {
        let outer = |row: DVec4| DMat4::from_cols(row * row.x, row * row.y, row * row.z, row * row.w);
        let normal = rows.iter().fold(DMat4::from_diagonal(padding), |sum, (row, _)| sum + outer(*row));
        normal.inverse() * rows.iter().map(|(row, force)| *row * *force).sum::<DVec4>()
    };
    let (mut lateral, mut axial) = (Vec::new(), Vec::new());
    for (cut, force) in trials {
        let [ktc, krc, kac, kte, kre, kae] = cut.terms();
        lateral.extend([0, 1].map(|axis| (DVec4::new(ktc[axis], krc[axis], kte[axis], kre[axis]), force[axis])));
        axial.push((DVec4::new(kac.z, kae.z, 0.0, 0.0), force.z));
    }
    let (lateral, axial) = (solve(lateral, DVec4::ZERO), solve(axial, DVec4::Z + DVec4::W));
    [lateral.x, lateral.y, axial.x, lateral.z, lateral.w, axial.y]
}

fn trial(table: &Table, row: &Row, tool: &Tool) -> Result<(SideCut, DVec3)> {
    let positive = |column: usize| match table.number(row, column)? {
        value if (1e-6..1e7).contains(&value) => Ok(value),
        value => Err(table.error(row, format!("`{}` cannot be {value}", COLUMNS[column].name))),
    };
    let (feed, rpm, depth) = (positive(0)?, positive(1)?, positive(2)?);
    let force = DVec3::new(table.number(row, 3)?, table.number(row, 4)?, table.number(row, 5)?);
    if force.length() > LARGEST_FORCE_N {
        return Err(table.error(row, format!("the force is above {LARGEST_FORCE_N} N")));
    }
    let width = if row.text(6).is_empty() { tool.diameter } else { positive(6)? };
    if width > tool.diameter + 1e-9 {
        return Err(table.error(row, format!("`width` is {width}, which is more than the tool's diameter")));
    }
    let engaged = (1.0 - 2.0 * width / tool.diameter).max(-1.0).acos();
    let arc = match row.text(7).to_lowercase().as_str() {
        "up" | "conventional" => [0.0, engaged],
        "down" | "climb" => [PI - engaged, PI],
        "" | "slot" if width >= tool.diameter => [0.0, PI],
        "" | "slot" => return Err(table.error(row, "a cut narrower than the tool needs `milling`: up or down")),
        other => {
            return Err(table.error(row, format!("unknown milling `{other}`{}", did_you_mean(other, ["up", "down"]))));
        }
    };
    Ok((SideCut { teeth: tool.teeth, depth, per_tooth: feed / rpm / f64::from(tool.teeth), arc }, force))
}

fn bad(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-fit", message)
}
