//! The triangles of a grid, cut off at the rim of what is there.

use rustc_hash::FxHashMap;

/// Vertices are numbered line by line, `width` to a line, and `inside` says which are there. `rim` is given a vertex
/// that is and one that is not, and returns the number of a new vertex between them.
pub fn trimmed_grid(width: usize, inside: &[bool], mut rim: impl FnMut(usize, usize) -> usize) -> Vec<[u32; 3]> {
    let (mut triangles, mut made) = (Vec::new(), FxHashMap::default());
    for first in (0..inside.len() - width).filter(|first| (first + 1) % width != 0) {
        for corners in [[first, first + width, first + width + 1], [first, first + width + 1, first + 1]] {
            let mut outline = smallvec::SmallVec::<[u32; 4]>::new();
            for (from, to) in [0, 1, 2].map(|i| (corners[i], corners[(i + 1) % 3])) {
                outline.extend(inside[from].then_some(from as u32));
                if inside[from] != inside[to] {
                    let (there, missing) = if inside[from] { (from, to) } else { (to, from) };
                    outline.push(*made.entry((there, missing)).or_insert_with(|| rim(there, missing)) as u32);
                }
            }
            triangles.extend((2..outline.len()).map(|i| [outline[0], outline[i - 1], outline[i]]));
        }
    }
    triangles
}

/// The last share of the way from a point that `holds` to one that does not, at which it still holds.
pub fn last_share(halvings: u32, holds: impl Fn(f64) -> bool) -> f64 {
    (1..=halvings)
        .map(|i| 0.5_f64.powi(i as i32))
        .fold(0.0, |share, step| if holds(share + step) { share + step } else { share })
}
