//! The levels of the speed control. They count events rather than model time, so they suit every
//! time scale.

/// How fast a run goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlaybackRate {
    /// Every token is seen to move, this many times faster than usual.
    Animated(f64),
    StepsPerSecond(f64),
    FlatOut,
}

const LEVELS: [(PlaybackRate, &str); 11] = [
    (PlaybackRate::Animated(0.25), "¼ ×"),
    (PlaybackRate::Animated(0.5), "½ ×"),
    (PlaybackRate::Animated(1.0), "1 ×"),
    (PlaybackRate::Animated(2.0), "2 ×"),
    (PlaybackRate::Animated(4.0), "4 ×"),
    (PlaybackRate::Animated(8.0), "8 ×"),
    (PlaybackRate::StepsPerSecond(30.0), "30 steps/s"),
    (PlaybackRate::StepsPerSecond(300.0), "300 steps/s"),
    (PlaybackRate::StepsPerSecond(3e3), "3k steps/s"),
    (PlaybackRate::StepsPerSecond(3e4), "30k steps/s"),
    (PlaybackRate::FlatOut, "Flat out"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Speed(usize);

impl Default for Speed {
    fn default() -> Self {
        Self(2)
    }
}

impl Speed {
    pub const SLOWEST: Self = Self(0);
    pub const FLAT_OUT: Self = Self(LEVELS.len() - 1);

    pub fn at(level: usize) -> Self {
        Self(level).min(Self::FLAT_OUT)
    }

    pub fn level(self) -> usize {
        self.0
    }

    pub fn faster(self) -> Self {
        Self::at(self.0 + 1)
    }

    pub fn slower(self) -> Self {
        Self(self.0.saturating_sub(1))
    }

    pub fn label(self) -> &'static str {
        LEVELS[self.0].1
    }

    pub(super) fn playback_rate(self) -> PlaybackRate {
        LEVELS[self.0].0
    }
}
