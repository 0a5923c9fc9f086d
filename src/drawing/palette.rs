//! The colours of a picture. A shape names a role, and a palette maps the role to a colour.

use super::overlay::Emphasis;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// The background, which the renderer paints.
    Paper,
    /// The editor's grid, which the renderer paints.
    Grid,
    /// A translucent background for text that overlaps something.
    TextBackdrop,
    /// Outlines, bars and plain tokens.
    Ink,
    Arc,
    PlaceFill,
    TransitionFill,
    InstanceFill,
    NoteFill,
    NoteEdge,
    NoteText,
    FrameFill,
    FrameEdge,
    Name,
    Detail,
    Inscription,
    Timing,
    Marking,
    TagFill,
    TagText,
    Enabled,
    EnabledFill,
    EnabledGlow,
    /// The outline of a transition whose firing or timer is running.
    Running,
    /// The fill that shows how much of a transition's delay has passed.
    Progress,
    /// A plain token in motion.
    Moving,
    Token(Hue),
    /// The background of a token's value.
    TokenTint(Hue),
    /// The translucent fill of a chart's bands and bars.
    Band(Hue),
    Emphasis(Emphasis),
    /// The translucent halo around an emphasised element.
    Glow(Emphasis),
}

/// One of the eight colours of tokens, which follow Okabe and Ito's colour-blind-safe set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hue(u8);

impl Hue {
    const NAMES: [&str; 8] = ["blue", "orange", "green", "pink", "cyan", "red", "yellow", "purple"];

    pub fn name(self) -> &'static str {
        Self::NAMES[usize::from(self.0)]
    }

    /// Returns the hue at `index`, which wraps around after eight.
    pub fn nth(index: usize) -> Self {
        Self((index % Self::NAMES.len()) as u8)
    }

    /// Returns the hue of a value, which depends only on its text. Values that differ slightly in
    /// one number or letter get different hues, and a value called `red` is red.
    pub fn of(value: &str) -> Self {
        let bare = value.trim_matches('"');
        let named = Self::NAMES.iter().position(|name| name.eq_ignore_ascii_case(bare));
        // If the text has numbers, only they count, so that `3`, `ph(3)` and `fork(3)` match.
        let numbers = bare.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty());
        let mix = |base: usize| move |sum: usize, term: usize| (sum * base + term) % 8;
        let digits = |run: &str| run.bytes().map(|byte| usize::from(byte - b'0')).fold(0, mix(10));
        let numbered = || numbers.map(digits).reduce(mix(3));
        let lettered = || bare.bytes().map(usize::from).fold(0, mix(3));
        Self::nth(named.or_else(numbered).unwrap_or_else(lettered))
    }
}

/// Red, green, blue and opacity in sRGB, not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rgba(pub [u8; 4]);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Palette {
    #[default]
    Light,
    Dark,
    /// The light colours on pure white, so that a figure shows no box on a page.
    Print,
}

impl Palette {
    pub fn colour(self, role: Role) -> Rgba {
        let pick = |light: u32, dark: u32| {
            let [_, red, green, blue] = if self == Self::Dark { dark } else { light }.to_be_bytes();
            Rgba([red, green, blue, 255])
        };
        let translucent = |role: Role, opacity: u8| {
            let Rgba([red, green, blue, _]) = self.colour(role);
            Rgba([red, green, blue, opacity])
        };
        match role {
            Role::Paper if self == Self::Print => Rgba([255; 4]),
            Role::Paper => pick(0xfcfcfa, 0x17191e),
            Role::Grid => pick(0xd9dbdf, 0x30343d),
            Role::TextBackdrop => translucent(Role::Paper, 215),
            Role::Ink => pick(0x1f2530, 0xe6e9ef),
            Role::Arc => pick(0x434b59, 0xaab1be),
            Role::PlaceFill => pick(0xffffff, 0x22262e),
            Role::TransitionFill => pick(0xf0f2f6, 0x2d323c),
            Role::InstanceFill => pick(0xf1f0fb, 0x282840),
            Role::NoteFill => pick(0xfff9e3, 0x2c2a21),
            Role::NoteEdge => pick(0xeadca6, 0x4d4730),
            Role::NoteText => pick(0x4a4227, 0xe0d8ba),
            Role::FrameFill => translucent(Role::Detail, 14),
            Role::FrameEdge => pick(0xc9ced7, 0x414753),
            Role::Name => pick(0x1f2530, 0xeceef3),
            Role::Detail => pick(0x646d7c, 0x98a1b0),
            Role::Inscription => pick(0x5a3d9c, 0xc4b2f5),
            Role::Timing => pick(0x9a5200, 0xf0b868),
            Role::Marking => pick(0x0f6b72, 0x72cdd3),
            Role::TagFill => pick(0xe2e9f8, 0x2b3854),
            Role::TagText => pick(0x2a4a94, 0xb4c9f7),
            Role::Enabled => pick(0x0b7f43, 0x5ee69c),
            Role::EnabledFill => pick(0x3fd483, 0x1fa862),
            Role::EnabledGlow => translucent(Role::EnabledFill, 80),
            Role::Running => pick(0xb56200, 0xf5b759),
            Role::Progress => pick(0xffcf7d, 0x8a5d17),
            Role::Moving => pick(0x1f2530, 0xffffff),
            Role::Token(Hue(index)) => {
                let (light, dark) = [
                    (0x0072b2, 0x3d96e0),
                    (0xe69f00, 0xf2ad24),
                    (0x009e73, 0x1fbf92),
                    (0xcc79a7, 0xe394c0),
                    (0x56b4e9, 0x9adcff),
                    (0xd54a00, 0xf2652e),
                    (0xcdbd1a, 0xf0e442),
                    (0x5b3a9e, 0xa083ea),
                ][usize::from(index)];
                pick(light, dark)
            }
            Role::Band(hue) => translucent(Role::Token(hue), 70),
            Role::TokenTint(hue) => {
                let (Rgba(hue), Rgba(paper)) =
                    (self.colour(Role::Token(hue)), self.colour(Role::Paper));
                Rgba(std::array::from_fn(|i| {
                    ((u16::from(hue[i]) + 4 * u16::from(paper[i])) / 5) as u8
                }))
            }
            Role::Emphasis(emphasis) => match emphasis {
                Emphasis::Hovered | Emphasis::Selected => pick(0x2563eb, 0x6ea8ff),
                Emphasis::Warning => pick(0xb97800, 0xf5c04a),
                Emphasis::Error | Emphasis::Against => pick(0xd32f2f, 0xff7a70),
                Emphasis::For => self.colour(Role::Enabled),
            },
            Role::Glow(Emphasis::Hovered) => translucent(Role::Emphasis(Emphasis::Hovered), 36),
            Role::Glow(emphasis) => translucent(Role::Emphasis(emphasis), 66),
        }
    }
}
