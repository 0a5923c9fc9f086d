//! CD++ coupled models (`.ma`) made of Jacques and Wainer's `pnPlace` and `pnTrans`.

mod read;
mod sections;
#[cfg(test)]
mod tests;
mod write;

pub use read::read;
pub use write::write;

/// A transition has ports for weights up to this.
const MAX_PORT_WEIGHT: u64 = 4;
/// An enabled transition fires within this many seconds.
const MAX_DELAY: u64 = 60;

pub fn recognises(text: &str) -> bool {
    let mut lines = sections::lines(text).peekable();
    lines.peek().is_some_and(|first| first.starts_with(['[', '#']))
        && lines.any(|line| {
            sections::heading(line).is_some_and(|name| name.eq_ignore_ascii_case("top"))
                || line.to_lowercase().contains("@pnplace")
        })
}
