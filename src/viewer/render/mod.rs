//! The edge to Bevy: opens the window, gives egui its input, and draws what the screen describes.

mod material;
mod mirror;
mod screenshot;

pub use material::gpu_mesh;

use super::camera::FIELD_OF_VIEW;
use super::style::{fonts, theme};
use super::{Screen, Waker};
use crate::diagnostic::{Diagnostic, Result};
use bevy::camera::SubCameraView;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::{ClusterConfig, GlobalClusterSettings};
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::renderer::initialize_renderer;
use bevy::render::settings::{Backends, RenderResources, WgpuSettings};
use bevy::render::{RenderPlugin, view::NoIndirectDrawing};
use bevy::window::{PrimaryWindow, WindowCloseRequested, WindowResizeConstraints};
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};
use bevy_egui::{
    EguiContext, EguiContextSettings, EguiFullOutput, EguiGlobalSettings, EguiInput, EguiPlugin, PrimaryEguiContext,
    egui,
};
use mirror::{Mirror, vector};
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook, take_hook};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// The code of the error that says why there can be no window.
pub const NO_WINDOW: &str = "no-window";

/// Long enough for a press and its release to fall in two slow frames.
const LONGEST_CLICK_S: f64 = 3.0;

pub struct Launch {
    /// In pixels.
    pub size: [u32; 2],
    pub screenshot: Option<PathBuf>,
}

/// Runs the window until it is closed.
pub fn run(launch: Launch, screen: impl FnOnce(Waker) -> Screen) -> Result<()> {
    let no_display = || refusal("there is no display to open a window on");
    if cfg!(all(unix, not(target_os = "macos"))) && std::env::var_os("DISPLAY").is_none_or(|name| name.is_empty()) {
        return Err(match std::env::var_os("WAYLAND_DISPLAY") {
            Some(_) => refusal("there is no X11 display to open a window on (under Wayland it takes Xwayland)"),
            None => no_display(),
        });
    }
    let renderer = || bevy::tasks::block_on(initialize_renderer(Backends::all(), None, &WgpuSettings::default()));
    let renderer = attempt(renderer).ok_or_else(|| refusal("there is no graphics adapter to draw on the display"))?;
    // Smooth edges cost a software renderer half its frame rate.
    let smooth = launch.screenshot.is_some() || format!("{:?}", renderer.2.device_type) != "Cpu";
    let mut app = attempt(|| application(renderer, &launch)).ok_or_else(no_display)?;
    spawn_camera(app.world_mut(), if smooth { Msaa::Sample4 } else { Msaa::Off });
    let proxy = (**app.world().resource::<EventLoopProxyWrapper>()).clone();
    app.insert_non_send(screen(Waker::new(move || proxy.send_event(WinitUserEvent::WakeUp).unwrap_or_default())));
    let (saved, outcome) = std::sync::mpsc::channel();
    if let Some(path) = launch.screenshot.clone() {
        app.insert_resource(screenshot::Wanted { path, size: launch.size, saved })
            .add_systems(Update, screenshot::resize.run_if(run_once))
            .add_systems(Last, screenshot::take);
    }
    let exit = app.run();
    match outcome.try_recv() {
        Ok(saved) => saved,
        Err(_) if exit.is_error() || launch.screenshot.is_some() => {
            Err(Diagnostic::error("window-failed", "the window closed before its work was done"))
        }
        Err(_) => Ok(()),
    }
}

fn refusal(cause: &str) -> Diagnostic {
    Diagnostic::error(NO_WINDOW, cause)
}

/// Bevy reports a missing adapter or display only by panicking.
fn attempt<T>(work: impl FnOnce() -> T) -> Option<T> {
    let hook = take_hook();
    set_hook(Box::new(|_| {}));
    let result = catch_unwind(AssertUnwindSafe(work)).ok();
    set_hook(hook);
    result
}

fn application(renderer: RenderResources, launch: &Launch) -> App {
    let mut window = Window { title: "milltwin".into(), resolution: launch.size.into(), ..default() };
    match launch.screenshot {
        // A picture is the same on a dense screen.
        Some(_) => window.resolution.set_scale_factor_override(Some(1.0)),
        None => {
            window.resize_constraints = WindowResizeConstraints { min_width: 960.0, min_height: 600.0, ..default() }
        }
    }
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        .set(RenderPlugin { render_creation: renderer.into(), synchronous_pipeline_compilation: true, ..default() })
        .set(LogPlugin { level: Level::ERROR, ..default() })
        // It shows each frame one frame late, and while paused no next frame comes.
        .disable::<PipelinedRenderingPlugin>();
    let on_demand = UpdateMode::reactive_low_power(Duration::from_secs(3600));
    let mut app = App::new();
    app.add_plugins((plugins, EguiPlugin::default(), material::plugin))
        .insert_resource(WinitSettings { focused_mode: on_demand, unfocused_mode: on_demand })
        .insert_resource(EguiGlobalSettings { auto_create_primary_context: false, ..default() })
        .insert_resource(ClearColor(Srgba::from_u8_array(theme::BACKDROP.to_array()).into()))
        .add_systems(Startup, |mut egui: Single<&mut EguiContext>| egui.get_mut().set_fonts(fonts::of_system()))
        .add_systems(Startup, |mut clusters: ResMut<GlobalClusterSettings>| clusters.gpu_clustering = None)
        .add_systems(Update, (ask_to_close, show_panels, aim_camera, show_drawing, close).chain());
    app
}

fn spawn_camera(world: &mut World, msaa: Msaa) {
    let plain = (Tonemapping::None, DebandDither::Disabled, ClusterConfig::Single, NoIndirectDrawing, msaa);
    let egui = (PrimaryEguiContext, EguiContextSettings { run_manually: true, ..default() });
    world.spawn((Camera3d::default(), plain, egui));
}

fn show_panels(
    mut screen: NonSendMut<Screen>,
    egui: Single<(&mut EguiContext, &mut EguiInput, &mut EguiFullOutput)>,
    mut window: Single<&mut Window, With<PrimaryWindow>>,
    mut opened: Local<Option<Instant>>,
) {
    let (mut context, mut input, mut output) = egui.into_inner();
    let (context, mut input) = (context.get_mut(), input.take());
    // bevy_egui repeats the modifier keys in every frame, and any event makes egui ask for another frame.
    let held = context.input(|input| input.modifiers);
    input.events.retain(|event| *event != egui::Event::ModifiersChanged(held));
    // Bevy's clock is that of the last frame drawn, which after a rest would make a click look like a long press.
    input.time = Some(opened.get_or_insert_with(Instant::now).elapsed().as_secs_f64());
    context.options_mut(|options| options.input_options.max_click_duration = LONGEST_CLICK_S);
    if !output.0.insert(context.run_ui(input, |ui| screen.show(ui))).textures_delta.is_empty() {
        // New letters reach the graphics adapter a frame late.
        context.request_repaint();
    }
    let title = screen.viewer.title();
    if window.title != title {
        window.title = title;
    }
}

/// The camera fills the window, under the panels too, and its centre is moved to that of the free space.
fn aim_camera(
    screen: NonSend<Screen>,
    camera: Single<(&mut Camera, &mut Transform, &mut Projection, &mut EguiContext)>,
) {
    let (mut camera, mut transform, mut projection, mut context) = camera.into_inner();
    let (orbit, context) = (screen.viewer.camera, context.get_mut());
    let [whole, free] = [context.viewport_rect(), screen.view].map(|rect| rect * context.pixels_per_point());
    let size = |rect: egui::Rect| UVec2::new(rect.width() as u32, rect.height() as u32).max(UVec2::ONE);
    let offset = Vec2::new(-free.left(), -free.top());
    camera.sub_camera_view = Some(SubCameraView { full_size: size(free), offset, size: size(whole) });
    let [_, up, back] = orbit.basis();
    *transform = Transform::from_translation(vector(orbit.eye())).looking_to(vector(-back), vector(up));
    let (fov, distance) = (FIELD_OF_VIEW as f32, orbit.distance as f32);
    *projection = PerspectiveProjection { fov, near: distance / 50.0, far: distance + 1e6, ..default() }.into();
}

fn ask_to_close(mut screen: NonSendMut<Screen>, mut requests: MessageReader<WindowCloseRequested>) {
    if requests.read().count() > 0 {
        screen.ask_to_close();
    }
}

fn close(screen: NonSend<Screen>, mut exit: MessageWriter<AppExit>) {
    if screen.viewer.is_closed {
        exit.write(AppExit::Success);
    }
}

fn show_drawing(screen: NonSend<Screen>, mut mirror: Mirror) {
    mirror.show(&screen.drawing);
}
