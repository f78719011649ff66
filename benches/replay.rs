//! The window's own work on a dome of 41,000 moves at 0.1 mm: each frame, each seek, and the checkpoints' memory.
//!
//! It runs the real panels with no display, so drawing is left out.

mod common;

use bevy_egui::egui::{Context, RawInput, Rect, vec2};
use milltwin::bench_support::{Checkpoints, Command, Job, Screen, Setup, Shape, Viewer, Waker, gpu_mesh};
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

const FRAME: Duration = Duration::from_micros(16_667);
const SPEED: f64 = 100.0;

struct Window {
    screen: Screen,
    context: Context,
    opened: Instant,
    wakes: Receiver<()>,
    uploaded: HashMap<*const Shape, Arc<Shape>>,
}

impl Window {
    /// All that a frame does before the renderer takes over. Returns how long that took.
    fn frame(&mut self) -> Duration {
        let begun = Instant::now();
        let screen_rect = Some(Rect::from_min_size([0.0; 2].into(), vec2(1280.0, 720.0)));
        let input = RawInput { screen_rect, time: Some(self.opened.elapsed().as_secs_f64()), ..RawInput::default() };
        let mut output = self.context.run_ui(input, |ui| self.screen.show(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.context.tessellate(output.shapes, 1.0));
        for item in &self.screen.drawing.items {
            self.uploaded.entry(Arc::as_ptr(&item.shape)).or_insert_with(|| {
                std::hint::black_box(gpu_mesh(&item.shape));
                item.shape.clone()
            });
        }
        self.uploaded.retain(|_, shape| Arc::strong_count(shape) > 1);
        begun.elapsed()
    }

    /// The seconds until the window shows all that a command asks for.
    fn settle_after(&mut self, command: Command) -> f64 {
        let begun = Instant::now();
        self.screen.viewer.apply(command);
        self.frame();
        while !self.screen.viewer.is_settled() {
            self.wakes.recv().unwrap();
            self.wakes.try_iter().count();
            self.frame();
        }
        begun.elapsed().as_secs_f64()
    }
}

fn sorted(mut values: Vec<f64>) -> impl Fn(f64) -> f64 {
    values.sort_by(f64::total_cmp);
    move |share| values[((values.len() - 1) as f64 * share).round() as usize]
}

fn main() {
    let setup = Setup {
        machine: Some("vmc".into()),
        stock: Some(common::DOME_STOCK.into()),
        tools: common::DOME_TOOLS.map(String::from).into(),
        pitch: Some(0.1),
        ..Setup::default()
    };
    let job = setup.apply(Job::of_text("dome.nc", &common::dome_program())).unwrap();
    let (wake, wakes) = channel();
    let screen = Screen::new(Viewer::new(Waker::new(move || wake.send(()).unwrap_or_default()), None));
    let mut window =
        Window { screen, wakes, context: Context::default(), opened: Instant::now(), uploaded: HashMap::new() };
    let checked_s = window.settle_after(Command::Load(job.into()));
    let cycle_s = window.screen.viewer.duration();
    println!("loaded and checked in {checked_s:.2} s; the cycle time is {cycle_s:.0} s");

    let mut frames = Vec::new();
    [Command::SetSpeed(SPEED), Command::Play].into_iter().for_each(|command| window.screen.viewer.apply(command));
    while window.screen.viewer.playback.playing {
        let took = window.frame();
        frames.push(took.as_secs_f64() * 1e3);
        std::thread::sleep(FRAME.saturating_sub(took));
    }
    let (count, frame_ms) = (frames.len(), sorted(frames));
    let [median, most, worst] = [0.5, 0.99, 1.0].map(frame_ms);
    println!("{count} frames at {SPEED}x: median {median:.2} ms, 99% under {most:.2} ms, worst {worst:.2} ms");

    window.settle_after(Command::Seek(0.0));
    let whole_s: f64 =
        (1..=count).map(|frame| window.settle_after(Command::SeekShare(frame as f64 / count as f64))).sum();
    let mut random = fastrand::Rng::with_seed(1);
    let shares: Vec<f64> = [0.0, 1.0].into_iter().chain((0..40).map(|_| random.f64())).collect();
    let seek_s = sorted(shares.into_iter().map(|share| window.settle_after(Command::SeekShare(share))).collect());
    let [median, worst] = [0.5, 1.0].map(seek_s);
    println!("a whole run that meshes each of those frames takes {whole_s:.2} s");
    println!(
        "seeks with meshing: median {median:.3} s, worst {worst:.3} s, which is {:.3} of that run",
        worst / whole_s
    );

    let document = window.screen.viewer.document.as_ref().unwrap();
    println!(
        "checkpoints hold {} MiB of a budget of {}",
        document.checkpoints.bytes() >> 20,
        Checkpoints::BUDGET_BYTES >> 20
    );
}
