//! Adds the contacts that passed between the rays to those that the rays saw.

use super::{Detail, Finding};
use crate::collision::{Grazes, Party};
use crate::job::Prepared;
use crate::machine::Moment;
use crate::stock::Stock;
use crate::tool::ToolPart;

/// `stock` is as `step` leaves it. A graze that runs into a known contact only makes that one longer.
pub fn add(findings: &mut Vec<Finding>, prepared: &Prepared, step: usize, stock: &Stock) {
    let (motion, spans) = (&prepared.motion, prepared.spans_of(prepared.step_moves(step)));
    let of_step = |finding: &Finding| finding.is_error() && finding.step(prepared) == Some(step);
    let mut own: Vec<usize> = (0..findings.len()).filter(|&index| of_step(&findings[index])).collect();
    // The contacts of one part with the stock were found in time order.
    let times = [ToolPart::Cutter, ToolPart::Shank, ToolPart::Holder].map(|part| {
        let detail = Detail::Contact([Party::Tool(part), Party::Stock]);
        let of_part = own.iter().map(|&index| &findings[index]).filter(|known| known.detail == detail);
        of_part.map(|known| (known.time_s, known.end_time_s)).collect::<Vec<_>>()
    });
    let is_known = |span: usize, part: ToolPart| {
        let (begins, times) = (motion.knots[span].time, &times[part as usize]);
        times[..times.partition_point(|&(from, _)| from < begins)].last().is_some_and(|&(_, to)| begins <= to)
    };
    let stroke_at = |span: usize| prepared.strokes(span..span + 1).next();
    let grazes = Grazes { blank: &prepared.stock, stock, stroke_at: &stroke_at }.find(spans, is_known);
    for (span, contact) in grazes {
        let (graze, (from, to)) = (Finding::of_stock_contact(prepared, span, &contact), motion.ends(span));
        let gap = prepared.least_gap_mm() / from.tip.distance(to.tip).max(1e-9);
        let [begins, ends] = [contact.from_share - gap, contact.to_share + gap]
            .map(|share| motion.time_at(Moment { span, share: share.clamp(0.0, 1.0) }));
        let meets = |known: &Finding| {
            (known.kind, &known.detail) == (graze.kind, &graze.detail)
                && known.time_s <= ends
                && begins <= known.end_time_s
        };
        let Some(&index) = own.iter().find(|&&index| meets(&findings[index])) else {
            own.push(findings.len());
            findings.push(graze);
            continue;
        };
        let known = &mut findings[index];
        let end_time_s = graze.end_time_s.max(known.end_time_s);
        if graze.time_s < known.time_s {
            *known = graze;
        }
        known.end_time_s = end_time_s;
    }
}
