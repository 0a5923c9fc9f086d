//! Firing domains: when each running timer may fire, relative to the last firing.

/// An infinite bound.
pub const UNBOUNDED: i64 = i64::MAX;

/// A difference bound matrix in canonical form, so that equal domains have equal entries. Index 0
/// stands for the last firing, and `i + 1` for timer `i`.
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    size: usize,
    /// In row-major order, the upper bound on the time of `i` minus the time of `j`.
    pub bounds: Vec<i64>,
}

/// Where a timer of the next class comes from.
#[derive(Clone, Copy)]
pub enum TimerOrigin {
    /// The timer persists, and had this index in the previous class.
    Kept(usize),
    /// The timer is newly enabled, with this earliest and latest firing time.
    New(i64, i64),
}

fn sum(a: i64, b: i64) -> i64 {
    if a == UNBOUNDED || b == UNBOUNDED { UNBOUNDED } else { a + b }
}

impl Domain {
    pub fn of(bounds: Vec<i64>) -> Self {
        Self { size: bounds.len().isqrt(), bounds }
    }

    fn at(&self, i: usize, j: usize) -> i64 {
        self.bounds[i * self.size + j]
    }

    pub fn window(&self, timer: usize) -> (i64, i64) {
        (-self.at(0, timer + 1), self.at(timer + 1, 0))
    }

    /// Returns the upper bound on the time of `a` minus that of `b`, unless their intervals imply
    /// it.
    pub fn gap(&self, a: usize, b: usize) -> Option<i64> {
        let gap = self.at(a + 1, b + 1);
        let implied = sum(self.at(a + 1, 0), self.at(0, b + 1));
        (a != b && gap < implied).then_some(gap)
    }

    /// Whether the timer can expire no later than all the others.
    pub fn can_be_first(&self, timer: usize) -> bool {
        (1..self.size).all(|other| self.at(other, timer + 1) >= 0)
    }

    /// Returns the domain after `fired` expires first. It is canonical without a closure step.
    pub fn after(&self, fired: usize, timers: &[TimerOrigin]) -> Self {
        let size = timers.len() + 1;
        let mut bounds = vec![0; size * size];
        for (i, origin) in timers.iter().enumerate() {
            (bounds[i + 1], bounds[(i + 1) * size]) = match *origin {
                TimerOrigin::New(earliest, latest) => (-earliest, latest),
                TimerOrigin::Kept(old) => {
                    let least = (1..self.size).map(|other| self.at(other, old + 1)).min();
                    (least.unwrap_or(0), self.at(old + 1, fired + 1))
                }
            };
        }
        for (i, a) in timers.iter().enumerate() {
            for (j, b) in timers.iter().enumerate().filter(|(j, _)| *j != i) {
                let inherited = match (a, b) {
                    (TimerOrigin::Kept(a), TimerOrigin::Kept(b)) => self.at(a + 1, b + 1),
                    _ => UNBOUNDED,
                };
                bounds[(i + 1) * size + j + 1] =
                    inherited.min(sum(bounds[(i + 1) * size], bounds[j + 1]));
            }
        }
        Self { size, bounds }
    }
}
