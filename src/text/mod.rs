//! Text for people to read: sentences, counts, lists, rounded numbers and times.

mod brief;
mod number;
mod prose;
mod time;

pub use brief::shorten_reals;
pub use number::{grouped, round_to_digits, significant, with_half_width, write_significant};
pub use prose::{capitalised_sentence, counted, joined, listed, on_one_line, sentence};
pub use time::{TimeFormat, short_time};
