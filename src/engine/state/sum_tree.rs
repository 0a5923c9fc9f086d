//! A sum tree, for weighted random choice among many entries whose weights keep changing.

use crate::lang::{Random, sample};

/// Every sum is recomputed from its two children, so rounding errors never accumulate.
#[derive(Clone, Debug, Default)]
pub struct SumTree {
    total: f64,
    /// The index of the only positive weight, which is kept out of the tree. In a timed net there
    /// is seldom more than one.
    single: Option<u32>,
    /// Node 1 is the root; the second half holds the leaves.
    sums: Vec<f64>,
}

impl SumTree {
    #[inline]
    pub fn total(&self) -> f64 {
        self.total
    }

    pub fn weight(&self, index: usize) -> f64 {
        match self.single {
            Some(single) if single as usize == index => self.total,
            _ => self.sums.get(self.sums.len() / 2 + index).copied().unwrap_or(0.0),
        }
    }

    #[inline(always)]
    pub fn contains(&self, index: usize) -> bool {
        self.total > 0.0
            && self.single.map_or_else(|| self.weight(index) > 0.0, |l| l as usize == index)
    }

    /// Sets a weight. A weight of zero removes the index from the draw.
    #[inline(always)]
    pub fn set(&mut self, index: usize, weight: f64) {
        if self.total == 0.0 || self.single == Some(index as u32) {
            (self.total, self.single) = (weight, (weight > 0.0).then_some(index as u32));
        } else if self.single.is_none() || weight > 0.0 {
            self.set_in_tree(index, weight);
        }
    }

    fn set_in_tree(&mut self, index: usize, weight: f64) {
        if let Some(single) = self.single.take() {
            self.set_leaf(single as usize, self.total);
        }
        if self.weight(index) != weight {
            self.set_leaf(index, weight);
        }
    }

    #[inline]
    fn set_leaf(&mut self, index: usize, weight: f64) {
        if index >= self.sums.len() / 2 {
            self.grow((index + 1).next_power_of_two());
        }
        let (mut node, mut sum) = (self.sums.len() / 2 + index, weight);
        self.sums[node] = sum;
        while node > 1 {
            sum += self.sums[node ^ 1];
            node /= 2;
            self.sums[node] = sum;
        }
        self.total = sum;
    }

    /// Draws an index with a positive weight, of which there must be one. A single entry costs no
    /// random number.
    #[inline]
    pub fn draw(&self, random: &mut Random) -> usize {
        self.single.map_or_else(|| self.descend(1, random), |single| single as usize)
    }

    /// Draws again within the aligned block of `2^bits` leaves that holds `index`. Leaves outside
    /// it affect neither the result nor the random numbers used.
    #[inline]
    pub fn draw_in_block(&self, index: usize, bits: u32, random: &mut Random) -> usize {
        match self.single {
            Some(_) => index,
            None => self.descend(((self.sums.len() / 2 + index) >> bits).max(1), random),
        }
    }

    fn descend(&self, mut node: usize, random: &mut Random) -> usize {
        let leaves = self.sums.len() / 2;
        while node < leaves && (self.sums[2 * node] == 0.0 || self.sums[2 * node + 1] == 0.0) {
            node = 2 * node + usize::from(self.sums[2 * node] == 0.0);
        }
        let mut point = if node < leaves { sample::unit(random) * self.sums[node] } else { 0.0 };
        while node < leaves {
            let left = self.sums[2 * node];
            let goes_right = (point >= left) & (self.sums[2 * node + 1] > 0.0);
            point -= if goes_right { left } else { 0.0 };
            node = 2 * node + usize::from(goes_right);
        }
        node - leaves
    }

    /// The indices with a positive weight, in order, at a cost that does not depend on the others.
    pub fn positive_indices(&self) -> impl Iterator<Item = usize> {
        let leaves = self.sums.len() / 2;
        let mut stack = Vec::from_iter((self.total > 0.0 && self.single.is_none()).then_some(1));
        let in_tree = std::iter::from_fn(move || {
            while let Some(node) = stack.pop() {
                if node >= leaves {
                    return Some(node - leaves);
                }
                stack.extend([2 * node + 1, 2 * node].into_iter().filter(|&n| self.sums[n] > 0.0));
            }
            None
        });
        self.single.map(|single| single as usize).into_iter().chain(in_tree)
    }

    #[cold]
    fn grow(&mut self, leaves: usize) {
        let old = std::mem::replace(&mut self.sums, vec![0.0; 2 * leaves]);
        let weights = &old[old.len() / 2..];
        self.sums[leaves..leaves + weights.len()].copy_from_slice(weights);
        for node in (1..leaves).rev() {
            self.sums[node] = self.sums[2 * node] + self.sums[2 * node + 1];
        }
    }
}

/// One sum tree of transitions for each rank of `Model::ranks`.
#[derive(Clone, Debug)]
pub struct Ranks {
    pub trees: Vec<SumTree>,
    /// A bit for each rank that has a transition which can fire.
    occupied: Vec<u64>,
}

impl Ranks {
    pub fn new(count: usize) -> Self {
        Self { trees: vec![SumTree::default(); count], occupied: vec![0; count.div_ceil(64)] }
    }

    #[inline(always)]
    pub fn set(&mut self, rank: usize, index: usize, weight: f64) {
        let weights = &mut self.trees[rank];
        weights.set(index, weight);
        let word = &mut self.occupied[rank / 64];
        *word = *word & !(1 << (rank % 64)) | u64::from(weights.total > 0.0) << (rank % 64);
    }

    /// The rank whose turn it is.
    #[inline]
    pub fn first(&self) -> Option<usize> {
        let word = self.occupied.iter().position(|&word| word != 0)?;
        Some(64 * word + self.occupied[word].trailing_zeros() as usize)
    }
}
