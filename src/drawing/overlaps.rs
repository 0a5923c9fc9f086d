//! Finds nodes that are drawn on top of each other, so that one hides the others.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::net::{Diagnostic, Element, Field, Net, Page, Point, Site};

/// Nodes whose centres are closer than this look like one. It is less than a bar's width.
const MIN_DISTANCE: f32 = 6.0;
/// Any further overlaps are only counted.
const MAX_WARNINGS: usize = 5;

/// Nodes at the same position, in order of creation within each kind.
struct Cluster {
    at: Point,
    first: Element,
    second: Option<Element>,
    count: usize,
}

/// Returns a warning for each of the first few overlaps, and one for the rest. It takes linear
/// time.
pub fn overlap_warnings(net: &Net) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut unlisted = 0;
    for (id, page) in net.pages() {
        for cluster in clusters(page) {
            let Some(second) = cluster.second else { continue };
            if warnings.len() == MAX_WARNINGS {
                unlisted += 1;
                continue;
            }
            let [first_name, second_name] =
                [cluster.first, second].map(|node| page.name_of(node).unwrap_or_default());
            let nodes = match cluster.count {
                2 => format!("`{first_name}` and `{second_name}`"),
                count => format!("`{first_name}`, `{second_name}` and {} more", count - 2),
            };
            let message = format!("{nodes} are on the same spot, so they look like one node");
            let help = "Drag them apart, or delete the one that was added by mistake";
            let site = Site::Element(id, second, Field::Whole);
            warnings.push(Diagnostic::warning(site, message).help(help));
        }
    }
    if unlisted > 0 {
        let positions = if unlisted == 1 { "spot" } else { "spots" };
        let message = format!("nodes also hide each other on {unlisted} more {positions}");
        let help = "In the window, Ctrl+L lays out the whole page again";
        warnings.push(Diagnostic::warning(Site::Net, message).help(help));
    }
    warnings
}

/// Groups the nodes by position. Groups are at least `MIN_DISTANCE` apart, so each grid cell holds
/// only a few.
fn clusters(page: &Page) -> Vec<Cluster> {
    let places = page.places.iter().map(|(id, place)| (Element::Place(*id), place.at));
    let transitions = page.transitions.iter().map(|(id, t)| (Element::Transition(*id), t.at));
    let instances = page.instances.iter().map(|(id, each)| (Element::Instance(*id), each.at));
    let cell =
        |coordinate: f32| (f64::from(coordinate) / f64::from(8.0 * MIN_DISTANCE)).floor() as i64;
    let cells_near =
        |coordinate: f32| cell(coordinate - MIN_DISTANCE)..=cell(coordinate + MIN_DISTANCE);

    let mut clusters: Vec<Cluster> = Vec::new();
    let mut grid: FxHashMap<(i64, i64), SmallVec<[usize; 2]>> = FxHashMap::default();
    for (node, at) in places.chain(transitions).chain(instances) {
        let Some(at) = at.filter(|at| at.x.is_finite() && at.y.is_finite()) else { continue };
        let cells = cells_near(at.x).flat_map(|x| cells_near(at.y).map(move |y| (x, y)));
        let mut nearby = cells.filter_map(|key| grid.get(&key)).flatten().copied();
        if let Some(index) = nearby.find(|&index| (clusters[index].at - at).length() < MIN_DISTANCE)
        {
            clusters[index].second.get_or_insert(node);
            clusters[index].count += 1;
        } else {
            grid.entry((cell(at.x), cell(at.y))).or_default().push(clusters.len());
            clusters.push(Cluster { at, first: node, second: None, count: 1 });
        }
    }
    clusters
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::net::{Place, Transition};

    fn messages(positions: impl IntoIterator<Item = (f32, f32)>) -> Vec<String> {
        let mut net = Net::default();
        for (i, (x, y)) in positions.into_iter().enumerate() {
            net.add_place(Place { at: Some(Point::new(x, y)), ..Place::named(format!("p{i}")) });
        }
        net.add_transition(Transition::named("unplaced"));
        net.add_transition(Transition::named("also_unplaced"));
        overlap_warnings(&net).into_iter().map(|warning| warning.message).collect()
    }

    #[test]
    fn nodes_that_nearly_coincide_are_found_across_cell_borders() {
        assert!(messages([(0.0, 0.0), (20.0, 0.0), (0.0, 6.0)]).is_empty());
        let found = messages([(-1.0, 47.0), (100.0, 0.0), (1.0, 49.0)]);
        assert_eq!(found, ["`p0` and `p2` are on the same spot, so they look like one node"]);
    }

    #[test]
    fn many_nodes_give_few_warnings() {
        let one_position = messages(std::iter::repeat_n((40.0, 40.0), 100_000));
        assert!(one_position.len() == 1 && one_position[0].contains("`p1` and 99998 more"));
        let pairs = messages((0..100_000).map(|i| ((i / 2) as f32 * 20.0, 0.0)));
        assert_eq!(pairs.len(), 6);
        assert_eq!(pairs[5], "nodes also hide each other on 49995 more spots");
    }

    #[test]
    fn no_example_has_any() {
        for example in crate::examples::ALL {
            assert_eq!(overlap_warnings(&example.net()), [], "{}", example.file);
        }
    }
}
