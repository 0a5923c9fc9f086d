//! The colours of a GIF, which has room for 256.

use rustc_hash::FxHashMap;

pub type Rgb = [u8; 3];

/// The number that leaves a pixel as the frame before had it.
pub const UNCHANGED: u8 = 0;
/// Enough for smooth edges; more would only compress worse.
const MOST: usize = 127;

pub struct Colours {
    /// Numbered from 1.
    chosen: Vec<Rgb>,
    nearest: FxHashMap<Rgb, u8>,
}

impl Colours {
    /// The `exact` ones, then again and again the one of `seen` that is served worst for its
    /// number of pixels. Flat areas thus keep their colour, with no dithering.
    pub fn choose(exact: impl IntoIterator<Item = Rgb>, seen: FxHashMap<Rgb, u64>) -> Self {
        let mut errors: Vec<_> = seen.into_iter().map(|(rgb, n)| (u64::MAX, rgb, n)).collect();
        let (mut exact, mut chosen) = (exact.into_iter(), Vec::new());
        while chosen.len() < MOST {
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

    /// As the file has it.
    pub fn table(&self) -> Vec<u8> {
        [&[[0; 3]], &self.chosen[..]].concat().into_flattened()
    }

    pub fn number(&mut self, rgb: Rgb) -> u8 {
        *self.nearest.entry(rgb).or_insert_with(|| {
            let numbered = self.chosen.iter().zip(1..);
            numbered.min_by_key(|(other, _)| distance(rgb, **other)).map_or(1, |(_, number)| number)
        })
    }
}

/// Squared, with green weighing most, as it does for the eye.
fn distance(a: Rgb, b: Rgb) -> u64 {
    let squared = |channel: usize| u64::from(a[channel].abs_diff(b[channel])).pow(2);
    3 * squared(0) + 4 * squared(1) + 2 * squared(2)
}
