//! The fender panel, finished between its guides and by scanning: the time to plan, and what the twin measures.

mod common;

use common::best_of;
use milltwin::bench_support::finish::{Finishing, Settings, Strategy, Surface, example};
use milltwin::bench_support::{Diagnostics, Twin};
use std::error::Error;
use std::sync::Arc;

fn main() -> Result<(), Box<dyn Error>> {
    let (panel, guides) = (example::panel(), &example::guides());
    let (indexing, surface) = best_of(3, || Surface::new(&panel));
    let (surface, diagnostics) = (&surface?, &mut Diagnostics::default());
    let (triangles, cusp) = (panel.triangles.len(), example::CUSP_MM * 1e3);
    println!(
        "{triangles} triangles, indexed once in {:.0} ms; tool {}; cusps of {cusp} µm",
        indexing * 1e3,
        example::TOOL
    );
    let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    for strategy in [Strategy::Guided, Strategy::Scan] {
        let finishing = Finishing { surface, guides, settings: &Settings { strategy, ..example::settings()? } };
        let (rough, preview) = alone.install(|| best_of(5, || finishing.preview(diagnostics)));
        let (full, plan) = alone.install(|| best_of(2, || finishing.plan(diagnostics, &|_| true)));
        let (preview, plan) = (preview?, plan?);
        let ([least, most], moves) = (preview.pitch_range(), plan.toolpath.waypoints.len());
        println!("\n{strategy:?}: {} passes, {least:.2} to {most:.2} mm apart, {moves} moves", preview.passes);
        println!(
            "  preview     {:.0} ms, 1/{:.0} of the full {:.0} ms, on one thread",
            rough * 1e3,
            full / rough,
            full * 1e3
        );
        let trial = Arc::new(finishing.trial(&plan, "fender.nc".as_ref(), Some("vmc"), diagnostics)?);
        let (record, stock) = Twin::checking(trial.clone(), None).finish();
        let proof = finishing.measure(&plan, &trial, &stock);
        let share = proof.cusps.share_as_asked.unwrap_or(0.0) * 100.0;
        println!("  cusps       within 15% over {share:.1}% of the surface");
        println!("  percentiles {:.1?} µm at 5%, 50% and 95%", proof.cusps.cusp_mm.map(|mm| mm * 1e3));
        println!("  gouge       {:.1} µm", proof.cusps.gouge_mm() * 1e3);
        println!(
            "  slow-downs  {} in {:.0} s on vmc, with {} faults",
            proof.slow_downs,
            trial.duration(),
            record.findings.len() + usize::from(proof.gouge.is_some())
        );
    }
    Ok(())
}
