//! Noticing that files have changed on the disk.

use super::{Task, Waker};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

const INTERVAL: Duration = Duration::from_millis(250);

/// The time and the length. None for a file that is not there.
type Stamp = Option<(Option<SystemTime>, u64)>;

/// Files as they were when they were read.
#[derive(Clone, Default, PartialEq)]
pub struct Stamps(BTreeMap<PathBuf, Stamp>);

impl Stamps {
    /// Call it before the files are read.
    pub fn of(files: impl IntoIterator<Item = PathBuf>) -> Self {
        let mut stamps = Self::default();
        stamps.add(files);
        stamps
    }

    /// A file that is known already keeps its stamp.
    pub fn add(&mut self, files: impl IntoIterator<Item = PathBuf>) {
        for file in files {
            self.0.entry(file).or_insert_with_key(|file| stamp(file));
        }
    }

    /// For files that came to light only by being read. One that was written after `begun` counts as changed.
    pub fn add_read_since(&mut self, begun: SystemTime, files: impl IntoIterator<Item = PathBuf>) {
        for file in files {
            self.0.entry(file).or_insert_with_key(|file| stamp(file).filter(|&(time, _)| time <= Some(begun)));
        }
    }

    /// The same files as they are now.
    pub fn anew(&self) -> Self {
        Self::of(self.0.keys().cloned())
    }

    pub fn has_changed(&self, file: &Path) -> bool {
        self.0.get(file).is_some_and(|read| *read != stamp(file))
    }

    /// Sends once, when a file has changed and then stayed the same for a moment, so that it is not read half written.
    pub fn watch(self, waker: &Waker) -> Task<()> {
        Task::spawn(waker, move |outbox| {
            let mut before = self.clone();
            while !outbox.is_cancelled() {
                std::thread::sleep(INTERVAL);
                let now = self.anew();
                if now != self && now == before {
                    outbox.send(());
                    break;
                }
                before = now;
            }
            Ok(())
        })
    }
}

fn stamp(file: &Path) -> Stamp {
    file.metadata().ok().map(|data| (data.modified().ok(), data.len()))
}
