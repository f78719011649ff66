//! The plots of force and power.

use super::Text;
use super::plot::write_plot;
use crate::analysis::{Loads, Material, Quantity};
use crate::report::{Locale, Outcome};
use std::fmt::{self, Write};

/// Only for a job that names its material: a page that is passed on must not show the forces of a guessed one.
pub fn write_plots(out: &mut String, outcome: &Outcome, locale: Locale) -> fmt::Result {
    let prepared = &outcome.prepared;
    let Some(material) = prepared.job.material.as_ref().and_then(|_| Material::of_job(&prepared.job).ok()) else {
        return write!(out, "<p>{}</p>", Text(locale.text("forces-need-material")));
    };
    let loads = Loads::measure(prepared, &outcome.record.loads, |_| true).unwrap_or_default();
    for quantity in [Quantity::Force, Quantity::Power] {
        let (curve, (unit, symbol)) =
            (loads.curve(prepared, &material.coefficients, quantity), locale.units.unit_of(quantity));
        let mut of_span = vec![0.0_f64; prepared.motion.spans()];
        for (piece, (_, value)) in loads.pieces.iter().zip(&curve.pieces) {
            of_span[piece.span] = of_span[piece.span].max(value / unit);
        }
        let names = [("quantity", locale.quantity_name(quantity).into()), ("material", material.name.as_str().into())];
        write_plot(out, outcome, &format!("{} ({symbol})", locale.fill("forces-caption", names)), &|span| {
            of_span[span]
        })?;
    }
    Ok(())
}
