//! Chooses the colour table of a GIF, which has room for 256 colours.

use rustc_hash::FxHashMap;

pub type Rgb = [u8; 3];

/// The transparent index, which leaves a pixel as the previous frame had it.
pub const UNCHANGED: u8 = 0;
/// This many colours give smooth edges; more would only compress worse.
const MAX_COLOURS: usize = 127;

pub struct Colours {
    /// The chosen colours, whose indices start at 1.
    chosen: Vec<Rgb>,
    nearest: FxHashMap<Rgb, u8>,
}

impl Colours {
    /// Takes the `exact` colours, then repeatedly the one of `seen` with the largest error weighted
    /// by its number of pixels. Flat areas thus keep their colour, with no dithering.
    pub fn choose(exact: impl IntoIterator<Item = Rgb>, seen: FxHashMap<Rgb, u64>) -> Self {
        let mut errors: Vec<_> = seen.into_iter().map(|(rgb, n)| (u64::MAX, rgb, n)).collect();
        let mut exact = exact.into_iter();
        let mut chosen = Vec::new();
        while chosen.len() < MAX_COLOURS {
            let worst = || errors.iter().max().filter(|worst| worst.0 > 0).map(|worst| worst.1);
            let Some(next) = exact.next().or_else(worst) else { break };
            for (error, rgb, pixels) in &mut errors {
                *error = (*error).min(*pixels * distance(*rgb, next));
            }
            if !chosen.contains(&next) {
                chosen.push(next);
            }
        }
        Self { chosen, nearest: FxHashMap::default() }
    }

    /// Returns the colour table as the file stores it.
    pub fn table(&self) -> Vec<u8> {
        [&[[0; 3]], &self.chosen[..]].concat().into_flattened()
    }

    pub fn colour_index(&mut self, rgb: Rgb) -> u8 {
        *self.nearest.entry(rgb).or_insert_with(|| {
            let numbered = self.chosen.iter().zip(1..);
            numbered
                .min_by_key(|(other, _)| distance(rgb, **other))
                .map_or(1, |(_, colour_index)| colour_index)
        })
    }
}

/// Returns the squared distance, with green weighing most, as it does for the eye.
fn distance(a: Rgb, b: Rgb) -> u64 {
    let squared = |channel: usize| u64::from(a[channel].abs_diff(b[channel])).pow(2);
    3 * squared(0) + 4 * squared(1) + 2 * squared(2)
}
