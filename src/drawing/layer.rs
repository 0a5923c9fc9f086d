//! The layers of a picture. A renderer can cache those that do not change between frames.

use super::overlay::{Activity, Emphasis, Overlay};
use crate::net::Element;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// Frames and notes.
    Panels,
    Lines,
    /// Places and instances.
    Places,
    Transitions,
    Labels,
    /// Token lists and clocks.
    TokenLabels,
    /// Moving tokens, and the handles of bends.
    Foreground,
}

/// Selects the elements of a layer by whether they are being dragged; see
/// [`super::Geometry::preview_drag`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DragFilter {
    All,
    Stationary,
    Dragged,
}

impl DragFilter {
    pub(super) fn accepts(self, dragged: bool) -> bool {
        self == Self::All || dragged == (self == Self::Dragged)
    }
}

impl Layer {
    /// All layers, in painting order.
    pub const ALL: [Self; 7] = [
        Self::Panels,
        Self::Lines,
        Self::Places,
        Self::Transitions,
        Self::Labels,
        Self::TokenLabels,
        Self::Foreground,
    ];

    /// Whether this layer is certain to look the same with both overlays.
    pub fn is_unchanged(self, a: &Overlay, b: &Overlay) -> bool {
        self.emphasis(a).eq(self.emphasis(b))
            && match self {
                Self::Panels | Self::Lines | Self::Labels => true,
                Self::Places => a.tokens == b.tokens && a.enabled_instances == b.enabled_instances,
                Self::Transitions => a.transitions == b.transitions,
                Self::TokenLabels => {
                    a.tokens == b.tokens && a.times == b.times && same_transition_labels(a, b)
                }
                Self::Foreground => false,
            }
    }

    /// The emphasised elements that this layer paints.
    pub(super) fn emphasis(self, overlay: &Overlay) -> impl Iterator<Item = (Element, Emphasis)> {
        overlay.emphasis.iter().copied().filter(move |(element, _)| match element {
            Element::Frame(_) | Element::Note(_) => self == Self::Panels,
            Element::Arc(_) => matches!(self, Self::Lines | Self::Labels),
            Element::Place(_) | Element::Instance(_) => self == Self::Places,
            Element::Transition(_) => self == Self::Transitions,
        })
    }
}

/// Whether the transitions' token labels are equal. They do not depend on a firing's progress.
fn same_transition_labels(a: &Overlay, b: &Overlay) -> bool {
    let same = |a: &Activity, b: &Activity| {
        (a.unlisted, &a.held) == (b.unlisted, &b.held)
            && a.running.iter().map(|each| each.due).eq(b.running.iter().map(|each| each.due))
    };
    a.transitions.len() == b.transitions.len()
        && a.transitions.iter().all(|(id, a)| b.transitions.get(id).is_some_and(|b| same(a, b)))
}

#[cfg(test)]
mod tests {
    use rand::seq::IteratorRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::drawing::{Geometry, Picture, Running, TokenGroup, Tokens, View, layout, samples};
    use crate::net::PageId;

    #[test]
    #[cfg(feature = "window")]
    fn layers_add_up_to_the_picture_and_unchanged_layers_have_equal_shapes() {
        let mut net = samples::workflow();
        layout::complete(&mut net);
        net.top.arcs.clone().keys().for_each(|id| net.top.arcs[id].inscription = "2".into());
        let (geometry, page) = (Geometry::new(&net, PageId::Top), &net.top);
        let view = View { visible: geometry.bounds().unwrap(), zoom: 1.0 };
        let shapes = |overlay: &Overlay, layer| {
            Picture::layer(&geometry, overlay, view, layer, DragFilter::Stationary).shapes
        };
        let random = &mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let (mut overlay, mut unchanged) = (Overlay::default(), 0);
        for round in 0..300 {
            let before = overlay.clone();
            let place = *page.places.keys().choose(random).unwrap();
            let transition = *page.transitions.keys().choose(random).unwrap();
            let element = crate::editor::elements(page).choose(random).unwrap();
            let count = random.random_range(1..4);
            let tokens = Tokens { count, groups: vec![TokenGroup::coloured(count, "a")] };
            let activity = overlay.transitions.entry(transition).or_default();
            let running = Running { progress: random.random(), due: Some(count as f64) };
            match random.random_range(0..7) {
                0 => _ = overlay.tokens.insert(place, tokens),
                1 => activity.held = tokens,
                2 => activity.running = vec![running],
                3 => activity.unlisted = count as usize,
                4 => activity.enabled ^= true,
                5 => overlay.emphasis = vec![(element, Emphasis::Selected)],
                _ => overlay.emphasis.push((element, Emphasis::Error)),
            }
            for layer in
                Layer::ALL.into_iter().filter(|layer| layer.is_unchanged(&before, &overlay))
            {
                assert_eq!(shapes(&before, layer), shapes(&overlay, layer), "{layer:?}, {round}");
                unchanged += 1;
            }
            let layered = Layer::ALL.map(|layer| shapes(&overlay, layer)).concat();
            assert_eq!(layered, Picture::new(&geometry, &overlay, view).shapes);
        }
        assert!(unchanged > 3 * 300);
    }
}
