//! The tuned cut beside the simple reference, which stamps the tool at points one pitch apart, on the default job.

mod common;
#[path = "../src/stock/tests/reference.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod reference;

use common::best_of;
use milltwin::bench_support::{Diagnostics, Job, Stroke, Tool, ToolKind};
use reference::{Cutter, Point, Reference};

const PITCH_MM: f64 = 0.2;

fn cutter(tool: &Tool) -> Cutter {
    let radius = tool.diameter / 2.0;
    let point = match tool.spec.kind {
        ToolKind::Ball => Point::Rounded(radius),
        ToolKind::Drill | ToolKind::Vee => Point::Cone(radius / (tool.spec.angle.unwrap().to_radians() / 2.0).tan()),
        _ => Point::Rounded(tool.spec.r.unwrap_or(0.0)),
    };
    Cutter { radius, flute: tool.flute, point }
}

fn main() {
    let mut job = Job::bundled("bracket").unwrap();
    job.pitch = Some(PITCH_MM);
    let prepared = job.prepare(&mut Diagnostics::default()).unwrap();
    let strokes: Vec<Stroke> = prepared.strokes(0..prepared.motion.spans()).collect();
    let grid = prepared.stock.grid();

    let (simple, stamped) = best_of(1, || {
        let mut stock = Reference::new([grid.bounds.min, grid.bounds.max], grid.origin, grid.pitch, grid.counts);
        // One stamp for each pitch of path, however finely the arcs are split.
        let mut travelled = 0.0;
        for stroke in &strokes {
            let (cutter, length) = (cutter(&stroke.shape.tool), stroke.from.tip.distance(stroke.to.tip));
            travelled += length;
            while travelled >= PITCH_MM {
                travelled -= PITCH_MM;
                stock.stamp(&cutter, stroke.to.tip.lerp(stroke.from.tip, travelled / length));
            }
        }
        stock
    });
    println!("reference, 1 thread: {simple:.3} s, {:.0} mm3 left", stamped.volume());

    for threads in [1, 2] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let (tuned, stock) = best_of(5, || {
            let mut stock = prepared.stock.clone();
            pool.install(|| stock.cut(&strokes));
            stock
        });
        println!(
            "tuned, {threads} thread(s): {tuned:.3} s, {:.0} mm3 left, {:.1} times faster (at least 20)",
            stock.volume(),
            simple / tuned
        );
    }
}
