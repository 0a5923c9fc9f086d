//! One page of a net with tokens on it, ready for a writer of figures.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::omission::{Omission, Omissions};
use crate::drawing::marking::overlay_of_places;
use crate::drawing::{Geometry, Overlay, Picture, Shape, ShapeGroup};
use crate::engine::InitialPlaces;
use crate::net::{Element, Field, Net, Page, PageId, Site};

const MAX_NAME_LENGTH: usize = 60;

pub struct Figure<'a> {
    pub net: &'a Net,
    pub page: PageId,
    pub geometry: Geometry,
    pub overlay: Overlay,
    pub picture: Picture,
    parts: Vec<(ShapeGroup, Range<usize>)>,
}

impl<'a> Figure<'a> {
    /// Draws the page with the overlay, or else with its initial marking.
    pub fn new(net: &'a Net, page: PageId, overlay: Option<Overlay>) -> Self {
        let overlay = overlay.unwrap_or_else(|| initial_overlay(net, page));
        let geometry = Geometry::new(net, page);
        let (picture, parts) = Picture::with_groups(&geometry, &overlay);
        Self { net, page, geometry, overlay, picture, parts }
    }

    /// Returns the shapes of each element, in painting order.
    pub fn parts(&self) -> impl Iterator<Item = (ShapeGroup, &[Shape])> {
        self.parts.iter().map(|(part, range)| (*part, &self.picture.shapes[range.clone()]))
    }

    /// Returns a unique identifier for each node, made of the `allowed` characters of its name.
    pub fn identifiers(&self, allowed: fn(char) -> bool) -> FxHashMap<Element, String> {
        let mut taken = FxHashSet::default();
        let mut nodes: Vec<_> =
            self.net.page(self.page).into_iter().flat_map(Page::names).collect();
        // Names that need no change are reserved first.
        nodes.sort_by_key(|(_, name)| !name.chars().all(allowed));
        let identify = |(index, (element, name)): (usize, (Element, &str))| {
            let mut name: String =
                name.chars().filter(|c| allowed(*c)).take(MAX_NAME_LENGTH).collect();
            while name.is_empty() || !taken.insert(name.clone()) {
                name += &format!("n{index}");
            }
            (element, name)
        };
        nodes.into_iter().enumerate().map(identify).collect()
    }

    /// Reports the texts that the picture truncates with an ellipsis.
    pub fn truncations(&self) -> Vec<Omission> {
        let mut omissions = Omissions::default();
        for (part, shapes) in self.parts() {
            if let ShapeGroup::Label(element) | ShapeGroup::TokenLabel(element) = part
                && shapes.iter().filter_map(Shape::text).any(|text| text.contains('…'))
            {
                let site = Site::Element(self.page, element, Field::Whole);
                omissions.add("Long text is cut short, as on the canvas", site.describe(self.net));
            }
        }
        omissions.into_vec()
    }
}

/// Returns the initial marking of a page's first instance, as far as it can be evaluated.
fn initial_overlay(net: &Net, page: PageId) -> Overlay {
    overlay_of_places(InitialPlaces::new(net).on_page(page, &[]))
}
