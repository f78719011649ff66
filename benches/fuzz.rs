//! Feeds each parser mutations of sound files, and stops at a panic or a slow answer.
//!
//! `cargo bench --bench fuzz -- SECONDS [FORMAT...]` gives each format that long. `MILLTWIN_FUZZ_FILES` may name a
//! folder with more files to start from. An input that fails is left in the system's temporary folder.

use fastrand::Rng;
use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use milltwin::bench_support::{Context, Diagnostics, Model, Source, Stock, read_program};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

const SLOW: Duration = Duration::from_secs(10);
const LARGEST_START: u64 = 40_000;
const STOCK_HEADER: usize = 20;

/// Each format's name, and the endings of its files.
const FORMATS: [(&str, &[&str]); 6] = [
    ("part21", &["stp", "p21", "stpnc"]),
    ("xml", &["xml"]),
    ("gcode", &["nc", "ngc", "gcode", "cnc", "ptp"]),
    ("apt", &["apt", "cls"]),
    ("vrml", &["wrl"]),
    ("stock", &["stock"]),
];

const NUMBERS: [&str; 12] =
    ["0", "-0.", "1", "-1", "1e-9", "0.0001", "180", "360", "99999", "1e308", "4294967296", "$"];

const APT: &str = "UNITS/MM\nCUTTER/8,1\nLOADTL/1\nSPINDL/RPM,900,CLW\nMULTAX/ON\nRAPID\nGOTO/9,0,5,0,0,1\nFEDRAT/MMPM,90\n\
    CIRCLE/0,0,5,0,0,1,9\nGOTO/0,9,5\nCYCLE/DRILL,FEDTO,4,RAPTO,2,MMPM,50\nGOTO/1,2,0\nCYCLE/OFF\nFINI\n";

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

fn mutate(bytes: &mut Vec<u8>, others: &[Vec<u8>], random: &mut Rng) {
    let at = random.usize(..=bytes.len());
    let until = |test: fn(&u8) -> bool, from: usize| from + bytes[from..].iter().take_while(|byte| !test(byte)).count();
    let (number, line) = (until(u8::is_ascii_digit, at), until(|byte| *byte == b'\n', at));
    let after_number = until(|byte| !byte.is_ascii_digit() && *byte != b'.', number);
    let other = &others[random.usize(..others.len())];
    let borrowed = &other[random.usize(..other.len())..];
    let (range, new) = match random.u8(..10) {
        0..=2 => (number..after_number, NUMBERS[random.usize(..NUMBERS.len())].as_bytes().to_vec()),
        3..=5 => (number..after_number, random.u8(..).to_string().into_bytes()),
        6 => (at..bytes.len().min(at + 1), vec![random.u8(..)]),
        7 => (at..bytes.len().min(at + random.usize(..60)), Vec::new()),
        8 => (at..at, borrowed[..borrowed.len().min(random.usize(..80))].to_vec()),
        _ => (
            line..line,
            borrowed.split(|byte| *byte == b'\n').nth(1).map(|line| [b"\n", line].concat()).unwrap_or_default(),
        ),
    };
    bytes.splice(range, new);
}

/// A saved stock is changed inside its packing, or else its checksum would stop nearly every mutation.
fn mutate_stock(file: &mut Vec<u8>, random: &mut Rng) {
    let mut plain = Vec::new();
    GzDecoder::new(&file.split_off(STOCK_HEADER)[..]).read_to_end(&mut plain).unwrap();
    let at = random.usize(..plain.len() / 4) * 4;
    let word = [random.u32(..), random.u32(..20), (20.0 * random.f32() - 5.0).to_bits()][random.usize(..3)];
    plain.splice(at..at + 4, word.to_le_bytes());
    let mut packer = GzEncoder::new(file, Compression::none());
    packer.write_all(&plain).and_then(|()| packer.try_finish()).unwrap();
}

/// Whether the input was accepted.
fn read(format: &str, file: &Path, bytes: Vec<u8>) -> bool {
    let diagnostics = &mut Diagnostics::default();
    match format {
        "stock" => Stock::load(file).is_ok_and(|stock| stock.volume().is_finite()),
        "vrml" => Model::from_bytes(file, &bytes, diagnostics).is_ok(),
        _ => Source::decode(file, bytes)
            .and_then(|text| read_program(Arc::new(text), &Context::default(), diagnostics))
            .is_ok(),
    }
}

fn fuzz(format: &str, starts: &[Vec<u8>], time: Duration) {
    let file = std::env::temp_dir().join(format!("milltwin-fuzz-{format}-{}", std::process::id()));
    let (mut random, began, mut counts) = (Rng::new(), Instant::now(), [0; 2]);
    while began.elapsed() < time {
        let mut bytes = starts[random.usize(..starts.len())].clone();
        if format == "stock" && random.u8(..10) > 0 {
            (0..random.u8(1..4)).for_each(|_| mutate_stock(&mut bytes, &mut random));
        } else {
            (0..random.u8(1..4)).for_each(|_| mutate(&mut bytes, starts, &mut random));
        }
        std::fs::write(&file, &bytes).unwrap();
        let start = Instant::now();
        counts[usize::from(read(format, &file, bytes))] += 1;
        assert!(start.elapsed() < SLOW, "{} took {:?}", file.display(), start.elapsed());
    }
    std::fs::remove_file(&file).unwrap();
    println!("{format}: {} inputs read and {} refused, from {} files", counts[1], counts[0], starts.len());
}

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let time = Duration::from_secs(words.first().map_or(2, |seconds| seconds.parse().expect("SECONDS comes first")));
    let own =
        ["examples", "machines", "tests/formats"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let folders = own.into_iter().chain(std::env::var_os("MILLTWIN_FUZZ_FILES").map(PathBuf::from));
    let files: Vec<PathBuf> = folders.flat_map(|folder| files_under(&folder)).collect();
    for (format, endings) in
        FORMATS.into_iter().filter(|(name, _)| words.len() < 2 || words.iter().any(|word| word == name))
    {
        let fits = |file: &&PathBuf| {
            let is_small = file.metadata().is_ok_and(|data| (1..=LARGEST_START).contains(&data.len()));
            is_small && endings.iter().any(|ending| file.extension().is_some_and(|own| own == *ending))
        };
        let starts = files.iter().filter(fits).map(|file| std::fs::read(file).unwrap());
        fuzz(format, &starts.chain((format == "apt").then(|| APT.into())).collect::<Vec<_>>(), time);
    }
}
