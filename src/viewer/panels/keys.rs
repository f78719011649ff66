//! Keyboard shortcuts, and files dropped on the window.

use super::toolbar;
use crate::viewer::Direction::{Back, Forward};
use crate::viewer::{Command, Dialog, Display, Framing, Preferences, Selection, StandardView, Viewer};
use bevy_egui::egui::{Context, Event, Key, Modifiers, Popup};

pub const OPEN: &str = if cfg!(target_os = "macos") { "Cmd+O" } else { "Ctrl+O" };
pub const SAVE: &str = if cfg!(target_os = "macos") { "Cmd+S" } else { "Ctrl+S" };

/// The keys as they are printed, and the Fluent key of what they do.
pub const HELP: &[(&str, &str)] = &[
    ("Space", "keys-play"),
    ("← / →", "keys-move"),
    ("PgUp / PgDn", "keys-step"),
    ("B / N", "keys-finding"),
    ("Home / End", "keys-ends"),
    ("− / +", "keys-speed"),
    ("1 … 6", "keys-views"),
    ("F / M", "keys-fit"),
    ("P", "part-only"),
    ("T", "follow-tool"),
    ("C", "section"),
    ("D", "measure"),
    ("Esc", "keys-escape"),
    (OPEN, "open"),
    (SAVE, "save-job"),
    ("F5", "reload"),
    ("F2", "shop-mode"),
];

pub fn read(context: &Context, viewer: &Viewer, commands: &mut Vec<Command>) {
    let dropped = context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
    commands.extend(dropped.map(Command::open));
    if context.egui_wants_keyboard_input() || viewer.dialog.is_some() || Popup::is_any_open(context) {
        return;
    }
    context.input_mut(|input| {
        input.events.retain(|event| {
            let &Event::Key { key, pressed: true, modifiers, .. } = event else { return true };
            command(key, modifiers, viewer).map(|command| commands.push(command)).is_none()
        });
    });
}

fn command(key: Key, modifiers: Modifiers, viewer: &Viewer) -> Option<Command> {
    let (display, preferences) = (viewer.display, &viewer.preferences);
    let views = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6];
    Some(match key {
        // A slow frame can miss a quick Ctrl, so these two do without.
        Key::O => Command::SetDialog(Some(Dialog::OpenFile)),
        Key::S if viewer.job.is_some() => Command::SetDialog(Some(Dialog::SaveJob)),
        _ if modifiers.command || modifiers.alt => return None,
        Key::Space if viewer.playback.playing => Command::Pause,
        Key::Space => Command::Play,
        Key::ArrowLeft => Command::StepMove(Back),
        Key::ArrowRight => Command::StepMove(Forward),
        Key::PageUp => Command::StepWorkingstep(Back),
        Key::PageDown => Command::StepWorkingstep(Forward),
        Key::B => Command::StepFinding(Back),
        Key::N => Command::StepFinding(Forward),
        Key::Home => Command::SeekShare(0.0),
        Key::End => Command::SeekShare(1.0),
        Key::Minus => Command::SetSpeed(viewer.playback.next_speed(Back)),
        Key::Plus | Key::Equals => Command::SetSpeed(viewer.playback.next_speed(Forward)),
        Key::F => Command::Frame(Framing::Work),
        Key::M => Command::Frame(Framing::Everything),
        Key::P => Command::SetDisplay(Display { part_only: !display.part_only, ..display }),
        Key::T => Command::SetDisplay(Display { follow_tool: !display.follow_tool, ..display }),
        Key::C => {
            let section = display.section.xor(Some(toolbar::first_section(viewer.document.as_ref()?)));
            Command::SetDisplay(Display { section, ..display })
        }
        Key::D => toolbar::toggle_measuring(viewer),
        Key::Escape if viewer.loading.is_some() => Command::CancelLoading,
        Key::Escape => Command::Select(Selection::Nothing),
        Key::F1 | Key::Questionmark => Command::SetDialog(Some(Dialog::Shortcuts)),
        Key::F2 => Command::SetPreferences(Preferences { shop_mode: !preferences.shop_mode, ..preferences.clone() }),
        Key::F5 => Command::Reload,
        _ => Command::Look(StandardView::ALL[views.iter().position(|&view| view == key)?].0),
    })
}
