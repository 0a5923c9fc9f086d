//! Writes a run's marking back to the drawn places, as their initial marking.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::Model;
use crate::net::{Net, PageId, PlaceId};

/// Maps `texts`, which has a marking for each of the model's places, to the drawn places. Fails
/// with the names of two instances of one drawn place whose markings differ.
pub fn drawn_markings(
    net: &Net,
    model: &Model,
    texts: &[String],
) -> Result<Vec<(PageId, PlaceId, String)>, [String; 2]> {
    let mut drawn = FxHashMap::default();
    let mut markings = Vec::new();
    // Where several drawn places are one place in the model, only one of them holds the marking.
    let deciding: FxHashSet<_> = model.places.iter().map(|place| (place.page, place.id)).collect();
    for (place, text) in model.places.iter().zip(texts) {
        match drawn.insert((place.page, place.id), (&place.name, text)) {
            Some((name, other)) if other != text => return Err([name.clone(), place.name.clone()]),
            Some(_) => {}
            None => markings.push((place.page, place.id, text.clone())),
        }
    }
    // The other members of a fusion set would go on showing the old marking.
    for (page_id, page) in net.pages() {
        let members = page.places.iter().filter(|(_, place)| !place.fusion.trim().is_empty());
        let silent = members.filter(|(id, _)| !deciding.contains(&(page_id, **id)));
        markings.extend(silent.map(|(id, _)| (page_id, *id, String::new())));
    }
    Ok(markings)
}
