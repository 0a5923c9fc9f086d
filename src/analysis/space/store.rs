//! A hash set of fixed-width states, numbered in order of insertion.

use std::hint::black_box;

/// The states lie end to end, and an open-addressing table holds only their numbers. The spare bits
/// of an entry hold more of the hash, which avoids most comparisons of unequal states.
#[derive(Clone, Debug)]
pub struct StateStore {
    width: usize,
    words: Vec<u64>,
    table: Vec<u32>,
}

impl StateStore {
    /// The largest number of states whose numbers fit in the table's entries.
    pub const MAX_STATES: usize = 3 << 29;

    pub fn new(width: usize) -> Self {
        Self { width, words: Vec::new(), table: vec![0; 64] }
    }

    /// Builds a store from states that are all distinct.
    pub fn of(width: usize, words: Vec<u64>) -> Self {
        let mut store = Self { width, words, table: Vec::new() };
        store.rebuild_table((store.len() * 4 / 3 + 64).next_power_of_two());
        store
    }

    pub fn into_words(self) -> Vec<u64> {
        self.words
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.width
    }

    pub fn bytes(&self) -> usize {
        8 * self.words.len() + 4 * self.table.len()
    }

    #[inline]
    pub fn get(&self, id: usize) -> &[u64] {
        &self.words[id * self.width..][..self.width]
    }

    #[inline]
    pub fn hash(state: &[u64]) -> u64 {
        let fold = |x: u64| {
            let product = u128::from(x) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        };
        fold(state.iter().fold(0x243f_6a88_85a3_08d3, |hash, word| fold(hash ^ word)))
    }

    /// Reads the memory that these hashes lead to in one pass, so that the cache misses overlap.
    pub fn prefetch(&self, hashes: &[u64]) {
        let mask = self.table.len() - 1;
        black_box(hashes.iter().fold(0, |sum, hash| sum ^ self.table[*hash as usize & mask]));
        let first_word = |hash: &u64| {
            let id = (self.table[*hash as usize & mask] as usize & mask).saturating_sub(1);
            self.words.get(id * self.width).copied().unwrap_or(0)
        };
        black_box(hashes.iter().fold(0, |sum, hash| sum ^ first_word(hash)));
    }

    /// Returns the state's number, or else the free position in the table where it belongs.
    #[inline]
    pub fn find(&self, state: &[u64], hash: u64) -> Result<usize, usize> {
        let mask = self.table.len() - 1;
        let (mut position, tag) = (hash as usize & mask, self.tag(hash));
        loop {
            let entry = self.table[position];
            if entry == 0 {
                return Err(position);
            }
            let id = (entry as usize & mask) - 1;
            if entry & !(mask as u32) == tag && self.get(id).iter().zip(state).all(|(a, b)| a == b)
            {
                return Ok(id);
            }
            position = (position + 1) & mask;
        }
    }

    /// Adds a state at the position that [`Self::find`] has just returned.
    #[inline]
    pub fn add(&mut self, state: &[u64], hash: u64, position: usize, id: usize) {
        self.words.extend_from_slice(state);
        self.table[position] = self.tag(hash) | (id + 1) as u32;
        if (id + 1) * 4 > self.table.len() * 3 {
            self.rebuild_table(2 * self.table.len());
        }
    }

    fn tag(&self, hash: u64) -> u32 {
        (hash >> 32) as u32 & !((self.table.len() - 1) as u32)
    }

    fn rebuild_table(&mut self, size: usize) {
        // Freeing the old table first keeps the two from being in memory together.
        self.table = Vec::new();
        self.table = vec![0; size];
        for (id, state) in self.words.chunks_exact(self.width).enumerate() {
            let hash = Self::hash(state);
            let mut position = hash as usize & (size - 1);
            while self.table[position] != 0 {
                position = (position + 1) & (size - 1);
            }
            self.table[position] = self.tag(hash) | (id + 1) as u32;
        }
    }
}
