//! Each part's gain, against closed forms. Every result is also run as a job of its own, from its text.

mod feeds;
mod paths;

use super::*;
use crate::job::Job;
use crate::job::tests::{job, prepared};
use crate::twin::Twin;

/// It cuts a block of 50 x 40 x 40 whose top is Z0.
const TOOL: &str = "1:flat,d=10,flute=30,stickout=45,holder=30x40,teeth=2";

fn simulated(prepared: Arc<Prepared>) -> Run {
    let (record, stock) = Twin::checking(prepared.clone(), None).finish();
    Run { prepared, record, stock }
}

fn attempt(job: &Job, options: &Options) -> Result<Optimized> {
    let coefficients = options.needs_forces().then(|| "ktc=1300,krc=800,kac=80".parse().unwrap());
    let simulate = |prepared| Ok(simulated(Arc::new(prepared)));
    optimize(&simulated(prepared(job)), options, &Workshop { simulate: &simulate, goes_on: &|_, _| true, coefficients })
}

struct Outcome {
    before: Run,
    after: Run,
    text: String,
    optimized: Optimized,
}

impl Outcome {
    /// Asserts that the result removes the same volume.
    fn of(job: &Job, options: &Options) -> Self {
        let optimized = attempt(job, options).unwrap();
        let text = String::from_utf8(optimized.result.as_ref().unwrap().bytes.clone()).unwrap();
        let [before, after] =
            [job, &Job { program_text: Some(text.clone()), ..job.clone() }].map(|job| simulated(prepared(job)));
        let [old, new] = [&before, &after].map(|run| run.record.removed_mm3());
        assert!(old > 0.0 && (new / old - 1.0).abs() < 5e-4, "{old} {new}\n{text}");
        Self { before, after, text, optimized }
    }

    fn time_share(&self) -> f64 {
        self.after.prepared.duration() / self.before.prepared.duration()
    }

    /// The speed in mm/min of the last feed move that passes a point.
    fn feed_at(&self, x: f64, y: f64, z: f64) -> f64 {
        let (motion, point) = (&self.after.prepared.motion, DVec3::new(x, y, z));
        let passes = |&span: &usize| {
            let (from, to) = motion.ends(span);
            let detour = from.tip.distance(point) + point.distance(to.tip) - from.tip.distance(to.tip);
            to.kind == crate::machine::SpanKind::Feed && detour < 0.02
        };
        let span = (0..motion.spans()).rfind(passes).unwrap_or_else(|| panic!("no feed at {point}\n{}", self.text));
        let (index, toolpath) = (self.after.prepared.waypoint_of(span), &self.after.prepared.toolpath);
        let ((from, orientation), to) = (toolpath.before(index), &toolpath.waypoints[index]);
        (60.0 * to.length(from) / to.feed_seconds(from, orientation).unwrap() * 100.0).round() / 100.0
    }
}

#[test]
fn a_difference_of_a_few_hundredths_is_found_and_another_order_is_none() {
    let part = |blocks: &str| simulated(prepared(&job(blocks, TOOL))).stock;
    let slot = part("G0 X-10 Y20; Z-4; G1 X60 F500");
    assert_eq!(verify::difference(&slot, &part("G0 X60 Y20; Z-2; G1 X-10 F500; Z-4; X25; X60")), None);
    let deeper = verify::difference(&slot, &part("G0 X-10 Y20; Z-4; G1 X30 F500; Z-4.03; Z-4; X60")).unwrap();
    assert!(deeper.distance(DVec3::new(30.0, 20.0, -4.0)) < 5.1, "{deeper}");
    assert!(verify::difference(&slot, &part("G0 X-10 Y20.03; Z-4; G1 X60 F500")).is_some());
}

#[test]
fn a_new_crash_or_another_part_is_objected_to_and_an_old_crash_is_not() {
    let run = |blocks: &str| simulated(prepared(&job(blocks, TOOL)));
    let (fed, rapid) = (run("G0 X-10 Y20; Z-4; G1 X60 F500"), run("G0 X-10 Y20; Z-4; X60"));
    let objection = |old: &Run, new: &Run| verify::objection(old, new, Some(&[1, 2, 3, 4, 5, 6, 7]), &old.stock);
    let crash = Objection::NewFinding { kind: crate::twin::FindingKind::RapidIntoStock, line: Some(6) };
    assert_eq!(objection(&fed, &rapid), Some(crash));
    assert_eq!(objection(&rapid, &rapid), None);
    assert!(matches!(objection(&fed, &run("G0 X-10 Y20; Z-4; G1 X40 F500")), Some(Objection::PartDiffers(_))));
}

#[test]
fn what_is_unknown_is_not_optimised() {
    let probing = attempt(&job("G0 X-10 Y20 Z5; G31 Z-4 F100; G1 X60", TOOL), &Options::default()).unwrap();
    assert!(matches!(probing.result, Err((None, Objection::NotSimulated(_)))));
    let guessed = Job { stock: None, ..job("G0 X-10 Y20 Z5; G1 Z-4 F100; X60", TOOL) };
    assert_eq!(attempt(&guessed, &Options { links: true, ..Options::default() }).err().unwrap().code, "assumed-setup");
}
