//! The saved stock file. `docs/stock.md` gives its layout.
//!
//! Marks are not saved: they name moves of a program that the next operation knows nothing of.

use super::tile::{pack_normal, unpack_normal};
use super::{End, Family, Grid, Interval, Ray, Stock};
use crate::diagnostic::{Diagnostic, Result, check_version, limits, read_bytes, write_atomically};
use crate::geometry::Aabb;
use flate2::{Compression, bufread::GzDecoder, write::GzEncoder};
use glam::{DVec3, UVec2};
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::Path;

/// The line ends show a transfer in text mode at once.
const MAGIC: &[u8; 16] = b"milltwin stock\r\n";
const VERSION: u32 = 1;

/// An interval as stored: the depth and the normal of its entry, then of its exit.
type Record = [u32; 4];

/// What one interval takes in a tile, and how many rays share the room that the fullest of them needs.
const INTERVAL_BYTES: u64 = 24;
const PACKET_RAYS: u64 = super::tile::LANES as u64;

impl Stock {
    pub fn save(&self, path: &Path) -> Result<()> {
        write_atomically(path, |out| self.write(out))
    }

    /// Whether the file begins as a saved stock does, whole or not.
    pub fn is_saved_in(path: &Path) -> bool {
        let mut start = [0; 14];
        path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && MAGIC.starts_with(&start)
    }

    pub fn load(path: &Path) -> Result<Self> {
        Self::decode(&read_bytes(path)?).map_err(|error| error.in_file(path.display()))
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(MAGIC)?;
        out.write_all(&VERSION.to_le_bytes())?;
        let mut out = BufWriter::new(GzEncoder::new(out, Compression::new(2)));
        let Grid { bounds, origin, nominal_pitch, .. } = self.grid;
        for number in [bounds.min, bounds.max, origin].iter().flat_map(DVec3::to_array).chain([nominal_pitch]) {
            out.write_all(&number.to_le_bytes())?;
        }
        for family in Family::ALL {
            let count = self.grid.rays(family);
            for v in 0..count.y {
                let row: Vec<Ray> = (0..count.x).map(|u| self.ray(family, UVec2::new(u, v))).collect();
                for run in row.chunk_by(|a, b| a == b) {
                    let records = run[0].iter().flat_map(|interval| self.grid.record(family, interval));
                    let mut words = [run.len() as u32, run[0].len() as u32].into_iter().chain(records);
                    words.try_for_each(|word| out.write_all(&word.to_le_bytes()))?;
                }
            }
        }
        out.into_inner()?.finish().map(drop)
    }

    fn decode(bytes: &[u8]) -> Result<Self> {
        let header = bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk);
        let (version, packed) = header.ok_or_else(|| damaged("its header is wrong"))?;
        check_version("saved stock", u32::from_le_bytes(*version), VERSION)?;
        let mut input = Input { bytes: BufReader::new(GzDecoder::new(packed)), room: limits::STOCK_BYTES };
        let grid = input.grid()?;
        let families =
            [input.family(&grid, Family::X)?, input.family(&grid, Family::Y)?, input.family(&grid, Family::Z)?];
        input.finish()?;
        Ok(Self::from_rays(grid, |family, ray| {
            families[family as usize].at(ray).iter().map(|record| grid.interval(family, record)).collect()
        }))
    }
}

impl Grid {
    fn record(&self, family: Family, interval: &Interval) -> Record {
        let depth = |end: End| ((end.depth - self.origin[family as usize]) as f32).to_bits();
        let normal = |end: End| pack_normal(family.to_local(end.normal).as_vec3());
        [depth(interval.enter), normal(interval.enter), depth(interval.exit), normal(interval.exit)]
    }

    fn interval(&self, family: Family, record: &Record) -> Interval {
        let end = |depth: u32, normal: u32, outwards| End {
            depth: self.origin[family as usize] + f64::from(f32::from_bits(depth)),
            normal: family.to_world(unpack_normal(normal, outwards).as_dvec3()).normalize(),
            mark: None,
        };
        Interval { enter: end(record[0], record[1], -1.0), exit: end(record[2], record[3], 1.0) }
    }
}

/// One family as read, with runs of equal rays kept as one.
#[derive(Default)]
struct Runs {
    /// For each row, each run's first ray and the span of its records.
    rows: Vec<Vec<(u32, u32, u32)>>,
    records: Vec<Record>,
}

impl Runs {
    fn at(&self, ray: UVec2) -> &[Record] {
        let row = &self.rows[ray.y as usize];
        let (_, start, end) = row[row.partition_point(|run| run.0 <= ray.x) - 1];
        &self.records[start as usize..end as usize]
    }
}

struct Input<'a> {
    bytes: BufReader<GzDecoder<&'a [u8]>>,
    /// The memory left for the rays that the file may still claim.
    room: u64,
}

impl Input<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.bytes.read_exact(&mut bytes).map_err(|_| damaged("it is cut short or cannot be unpacked"))?;
        Ok(bytes)
    }

    fn word(&mut self) -> Result<u32> {
        self.take().map(u32::from_le_bytes)
    }

    fn number(&mut self) -> Result<f64> {
        self.take().map(f64::from_le_bytes)
    }

    fn point(&mut self) -> Result<DVec3> {
        Ok(DVec3::new(self.number()?, self.number()?, self.number()?))
    }

    fn grid(&mut self) -> Result<Grid> {
        let (bounds, origin) = (Aabb { min: self.point()?, max: self.point()? }, self.point()?);
        let grid = Grid::new(bounds, self.number()?).map_err(|error| damaged(&error.message))?;
        let in_first_cell = origin.cmpgt(bounds.min).all() && origin.cmplt(bounds.min + grid.pitch).all();
        if in_first_cell { Ok(Grid { origin, ..grid }) } else { Err(damaged("its rays lie outside its box")) }
    }

    fn family(&mut self, grid: &Grid, family: Family) -> Result<Runs> {
        let (count, axis) = (grid.rays(family), family as usize);
        let slack = grid.resolution() + grid.pitch[axis] / 4.0;
        let depths =
            [grid.bounds.min[axis] - slack, grid.bounds.max[axis] + slack].map(|d| (d - grid.origin[axis]) as f32);
        let mut runs = Runs::default();
        for _ in 0..count.y {
            let (mut row, mut u) = (Vec::new(), 0);
            while u < count.x {
                let (rays, start) = (self.word()?, runs.records.len() as u32);
                if !(1..=count.x - u).contains(&rays) {
                    return Err(damaged("a row has the wrong number of rays"));
                }
                self.ray(rays.into(), depths, &mut runs.records)?;
                row.push((u, start, runs.records.len() as u32));
                u += rays;
            }
            runs.rows.push(row);
        }
        Ok(runs)
    }

    /// Reads the intervals that `rays` neighbours share, which must rise within the given depths.
    fn ray(&mut self, rays: u64, [mut lowest, highest]: [f32; 2], records: &mut Vec<Record>) -> Result<()> {
        let intervals = u64::from(self.word()?);
        // A few bytes can claim many intervals on many rays. Beyond the usual few, each may cost a whole layer.
        let usual = intervals.min(8);
        let bytes = (usual * rays + (intervals - usual) * rays.max(PACKET_RAYS)) * INTERVAL_BYTES;
        self.room =
            self.room.checked_sub(bytes).ok_or_else(|| damaged("it claims more memory than a stock may take"))?;
        for _ in 0..intervals {
            let record = [self.word()?, self.word()?, self.word()?, self.word()?];
            let (enter, exit) = (f32::from_bits(record[0]), f32::from_bits(record[2]));
            if !(lowest <= enter && enter < exit && exit <= highest) {
                return Err(damaged("a ray's material is out of order or outside the box"));
            }
            lowest = exit;
            records.push(record);
        }
        Ok(())
    }

    /// Reading past the end makes gzip compare its checksum.
    fn finish(mut self) -> Result<()> {
        match self.bytes.read(&mut [0]) {
            Ok(0) if self.bytes.get_ref().get_ref().is_empty() => Ok(()),
            Ok(_) => Err(damaged("it goes on after its last ray")),
            Err(_) => Err(damaged("its checksum does not match")),
        }
    }
}

fn damaged(cause: &str) -> Diagnostic {
    Diagnostic::error("damaged-stock", format!("the saved stock is damaged: {cause}; save it again"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Diagnostics;
    use crate::stock::Recipe;

    /// Curved, and with two intervals on some rays.
    fn two_posts() -> Stock {
        let add = vec!["box:5,-1,0,7,1,2".into()];
        let recipe = Recipe { shape: "cylinder:0,0,0,3,4".into(), add, ..Recipe::default() };
        let diagnostics = &mut Diagnostics::default();
        recipe.load(Path::new(""), diagnostics).unwrap().build(0.5, diagnostics).unwrap()
    }

    fn saved(stock: &Stock) -> Vec<u8> {
        let mut bytes = Vec::new();
        stock.write(&mut bytes).unwrap();
        bytes
    }

    #[test]
    fn a_saved_stock_comes_back_to_the_bit_but_without_marks() {
        let stock = two_posts();
        let mark = |held: Interval| Interval { exit: End { mark: Some(7), ..held.exit }, ..held };
        let marked = Stock::from_rays(stock.grid, |family, ray| stock.ray(family, ray).into_iter().map(mark).collect());
        assert!(marked != stock && Stock::decode(&saved(&marked)).unwrap() == stock);
    }

    #[test]
    fn a_file_of_version_1_opens() {
        let stock = Stock::decode(include_bytes!("../../tests/formats/stock-v1.stock")).unwrap();
        assert!((stock.volume() / (12.0 * std::f64::consts::PI + 8.0) - 1.0).abs() < 0.01);
        for (point, end) in stock.crossings_around(DVec3::new(1.4, -1.4, 1.5), 1) {
            assert!(end.normal.abs_diff_eq(point.with_z(0.0) / 2.0, 1e-3));
        }
        assert_eq!(stock.ray(Family::X, UVec2::new(4, 1)).len(), 2);
    }

    #[test]
    fn no_damage_changes_a_stock_unnoticed() {
        let stock = two_posts();
        let bytes = saved(&stock);
        for at in 0..bytes.len() {
            assert!(Stock::decode(&bytes[..at]).is_err(), "cut at {at}");
            let mut flipped = bytes.clone();
            flipped[at] ^= 1 << (at % 8);
            // gzip's header has fields that mean nothing.
            assert!(Stock::decode(&flipped).map_or(true, |read| read == stock), "flipped at {at}");
        }
        assert!(Stock::decode(&[&bytes[..], b"x"].concat()).is_err());
    }

    #[test]
    fn a_later_version_and_false_counts_are_refused() {
        let mut bytes = saved(&two_posts());
        let mut plain = Vec::new();
        GzDecoder::new(&bytes[20..]).read_to_end(&mut plain).unwrap();
        for (at, cause) in [(80, "wrong number of rays"), (84, "more memory")] {
            let mut packer = GzEncoder::new(bytes[..20].to_vec(), Compression::fast());
            packer.write_all(&[&plain[..at], &[0xff; 4], &plain[at + 4..]].concat()).unwrap();
            assert!(Stock::decode(&packer.finish().unwrap()).unwrap_err().message.contains(cause));
        }
        bytes[MAGIC.len()] = 2;
        assert_eq!(Stock::decode(&bytes).unwrap_err().code, "unknown-version");
    }
}
