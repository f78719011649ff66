//! The dialog that chooses a file. A panel that needs one keeps its own.

use crate::report::Locale;
use bevy_egui::egui::{Align2, Context, Vec2};
use egui_file_dialog::{DialogState, FileDialog};
use std::path::{Path, PathBuf};

/// `T` says what the file is wanted for.
pub struct FilePicker<T> {
    open: Option<(T, FileDialog)>,
}

impl<T> Default for FilePicker<T> {
    fn default() -> Self {
        Self { open: None }
    }
}

impl<T> FilePicker<T> {
    pub fn choose(&mut self, purpose: T, folder: Option<&Path>, locale: Locale) {
        self.open.insert((purpose, dialog(folder, locale))).1.pick_file();
    }

    pub fn choose_several(&mut self, purpose: T, folder: Option<&Path>, locale: Locale) {
        self.open.insert((purpose, dialog(folder, locale))).1.pick_multiple();
    }

    pub fn choose_to_save(&mut self, purpose: T, folder: Option<&Path>, name: &str, locale: Locale) {
        self.open.insert((purpose, dialog(folder, locale).default_file_name(name))).1.save_file();
    }

    /// Call it in every frame. It returns a file once, when the user has chosen it.
    pub fn show(&mut self, context: &Context) -> Option<(T, PathBuf)> {
        self.show_several(context).and_then(|(purpose, mut paths)| Some((purpose, paths.pop()?)))
    }

    pub fn show_several(&mut self, context: &Context) -> Option<(T, Vec<PathBuf>)> {
        let (_, dialog) = self.open.as_mut()?;
        dialog.update(context);
        if *dialog.state() == DialogState::Open {
            return None;
        }
        let (purpose, mut dialog) = self.open.take()?;
        Some((purpose, dialog.take_picked().map(|path| vec![path]).or_else(|| dialog.take_picked_multiple())?))
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }
}

fn dialog(folder: Option<&Path>, locale: Locale) -> FileDialog {
    let mut dialog = FileDialog::new().anchor(Align2::CENTER_CENTER, Vec2::ZERO).default_size([780.0, 440.0]);
    if let Some(folder) = folder.filter(|folder| folder.is_dir()) {
        dialog = dialog.initial_directory(folder.to_owned());
    }
    let labels = dialog.labels_mut();
    let translated = [
        (&mut labels.title_select_file, "files-choose"),
        (&mut labels.title_select_multiple, "files-choose-several"),
        (&mut labels.selected_items, "files-selected"),
        (&mut labels.select_all, "files-select-all"),
        (&mut labels.title_save_file, "files-save-as"),
        (&mut labels.cancel, "cancel"),
        (&mut labels.cancel_button, "cancel"),
        (&mut labels.open_button, "files-open"),
        (&mut labels.save_button, "files-save"),
        (&mut labels.overwrite, "files-replace"),
        (&mut labels.overwrite_file_modal_text, "files-exists"),
        (&mut labels.reload, "reload"),
        (&mut labels.working_directory, "files-working-folder"),
        (&mut labels.show_hidden, "files-hidden"),
        (&mut labels.show_system_files, "files-system"),
        (&mut labels.heading_places, "files-places"),
        (&mut labels.heading_devices, "files-devices"),
        (&mut labels.heading_removable_devices, "files-removable"),
        (&mut labels.home_dir, "files-home"),
        (&mut labels.desktop_dir, "files-desktop"),
        (&mut labels.documents_dir, "files-documents"),
        (&mut labels.downloads_dir, "files-downloads"),
        (&mut labels.selected_file, "files-selected"),
        (&mut labels.file_name, "files-name"),
        (&mut labels.file_filter_all_files, "files-all"),
        (&mut labels.err_empty_file_name, "files-no-name"),
    ];
    for (label, key) in translated {
        *label = locale.text(key);
    }
    dialog
}
