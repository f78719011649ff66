//! Two hundred crashes and gouges at known places, and the same two hundred moves as near misses.
//!
//! Each scene first cuts a slot at a random angle through a block, so that the planted move meets cut surface
//! that lies askew to the rays. The move then reaches 0.05 to 1 mm too far, or stops 0.02 to 0.5 mm short.

use fastrand::Rng;
use glam::DVec2;
use milltwin::Job;
use rayon::prelude::*;

const KINDS: u64 = 10;
const SLOT_WIDTH: f64 = 14.0;
const STICKOUT: f64 = 16.0;
const FLUTE: f64 = 9.0;
const HOLDER_RADIUS: f64 = 12.0;
const GOUGE_TOLERANCE: f64 = 0.02;
const TARGET_TOP: f64 = -8.0;

struct Scene {
    along: DVec2,
    depth: f64,
    radius: f64,
    corner: f64,
    tilt: f64,
    pitch: f64,
}

/// The blocks that lead up to the planted move, the move itself, and the finding that it may give.
struct Plant {
    lead: String,
    planted: String,
    kind: &'static str,
    fixture: Option<String>,
}

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

impl Scene {
    fn draw(random: &mut Rng) -> Self {
        let radius = between(random, 1.5, 4.0);
        Self {
            along: DVec2::from_angle(between(random, -0.3, 0.3)),
            depth: between(random, 4.5, 7.0),
            radius,
            corner: [0.0, radius / 3.0, radius][random.usize(..3)],
            tilt: between(random, 10.0, 40.0),
            pitch: between(random, 0.25, 0.6),
        }
    }

    /// X and Y words for a place along and across the slot.
    fn at(&self, along: f64, across: f64) -> String {
        let point = self.along.rotate(DVec2::new(along, across));
        format!("X{:.4} Y{:.4}", point.x, point.y)
    }

    /// `gap` is the move's clearance, negative for a crash.
    fn plant(&self, kind: u64, gap: f64) -> Plant {
        let pass = |word: &str, across: f64, z: f64| {
            (format!("G0 {}\nZ{z:.4}", self.at(-60.0, across)), format!("{word} {}", self.at(60.0, across)))
        };
        let beside = |y: f64, z: f64| (format!("G0 X-60 Y{y:.4}\nZ{z:.4}"), "G0 X60".to_owned());
        let lowest_when_tilted = {
            let (sine, cosine) = self.tilt.to_radians().sin_cos();
            self.corner * (cosine - 1.0) - (self.radius - self.corner) * sine
        };
        let ((lead, planted), finding) = match kind {
            0 => (pass("G0", 0.0, gap - self.depth), "rapid-into-stock"),
            1 => (pass("G0", SLOT_WIDTH / 2.0 - self.radius - gap, 0.01 - self.depth), "rapid-into-stock"),
            2 => (beside(17.0, gap), "rapid-into-stock"),
            3 => (("G0 X0 Y17".into(), format!("G1 Z{:.4}", gap - STICKOUT)), "holder-collision"),
            4 => (beside(25.0 + HOLDER_RADIUS + gap, -STICKOUT - 3.0), "holder-collision"),
            5 => ((beside(18.0, gap - FLUTE).0, "G1 X60".into()), "shank-collision"),
            6 => ((format!("{}\nM5", pass("", 0.0, gap - self.depth).0), pass("G1", 0.0, 0.0).1), "spindle-stopped"),
            7 => (beside(-40.0 - self.radius - gap, -5.0), "fixture-collision"),
            8 => (pass("G1", 0.0, TARGET_TOP - GOUGE_TOLERANCE + gap), "gouge"),
            _ => {
                let (lead, planted) = beside(17.0, gap - lowest_when_tilted);
                ((format!("G43.4 H2\nG0 A{:.4}\n{lead}", self.tilt), planted), "rapid-into-stock")
            }
        };
        Plant { lead, planted, kind: finding, fixture: (kind == 7).then(|| "box:3,-40,-20,3.3,-30,0".into()) }
    }

    /// The findings, and the planted move's line.
    fn run(&self, plant: &Plant, target: &str) -> (Vec<(&'static str, Option<u32>)>, u32) {
        let (from, to, depth) = (self.at(-45.0, 0.0), self.at(45.0, 0.0), self.depth);
        let before = format!(
            "G21 G90\nT1 M6\nS5000 M3\nG0 {from} Z20\nG1 Z-{depth:.4} F500\n{to}\nG0 Z20\nT2 M6\nS5000 M3\n{}\n",
            plant.lead
        );
        let mut job = Job::from_program_text("planted.nc", &format!("{before}{}\nM30\n", plant.planted))
            .machine("none")
            .stock("box:-20,-25,-25,20,25,0")
            .pitch_mm(self.pitch)
            .tool(&format!("1:flat,d={SLOT_WIDTH},flute=20,stickout=30,holder=30x40"))
            .tool(&format!(
                "2:bull,d={},r={},flute={FLUTE},stickout={STICKOUT},holder={}x40",
                2.0 * self.radius,
                self.corner,
                2.0 * HOLDER_RADIUS
            ));
        if let Some(fixture) = &plant.fixture {
            job = job.fixture(fixture);
        }
        if plant.kind == "gouge" {
            job = job.target(target, GOUGE_TOLERANCE);
        }
        let mut findings: Vec<_> =
            job.simulate().unwrap().findings().map(|finding| (finding.kind, finding.line)).collect();
        // The rays see a scratch narrower than their pitch in pieces.
        findings.dedup();
        (findings, before.lines().count() as u32 + 1)
    }
}

fn target_as_obj() -> String {
    let corners = (0..8)
        .map(|i: usize| format!("v {} {} {}\n", [-20, 20][i & 1], [-25, 25][i >> 1 & 1], [-25.0, TARGET_TOP][i >> 2]));
    corners.collect::<String>() + "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n"
}

#[test]
fn every_planted_fault_is_found_on_its_line_and_no_near_miss_is() {
    let folder = tempfile::tempdir().unwrap();
    let target = folder.path().join("target.obj");
    std::fs::write(&target, target_as_obj()).unwrap();
    let wrong = |seed: u64| {
        let mut random = Rng::with_seed(seed);
        let scene = Scene::draw(&mut random);
        let too_far = 0.05 * 20_f64.powf(random.f64());
        let (crash, miss) =
            (scene.plant(seed % KINDS, -too_far), scene.plant(seed % KINDS, 0.02 * 25_f64.powf(random.f64())));
        let ((found, line), (alarms, _)) =
            (scene.run(&crash, target.to_str().unwrap()), scene.run(&miss, target.to_str().unwrap()));
        let is_right = found == [(crash.kind, Some(line))] && alarms.is_empty();
        (!is_right).then(|| {
            format!("seed {seed}: {} by {too_far:.3} on line {line} gave {found:?}, its miss {alarms:?}", crash.kind)
        })
    };
    let wrong: Vec<String> = (0..200).into_par_iter().filter_map(wrong).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
