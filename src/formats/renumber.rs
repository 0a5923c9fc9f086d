//! Lets tests compare nets whose ids differ, as they do after saving and opening.

use std::collections::BTreeMap;

use imbl::OrdMap;

use crate::net::{Arc, Instance, Module, Net, Page};

/// Returns the same document with ids that depend only on the order of its elements:
/// `assert_eq!(renumbered(&a), renumbered(&b))`. Panics on a dangling reference.
pub fn renumbered(net: &Net) -> Net {
    let modules = ranks(&net.modules);
    let ports: BTreeMap<_, _> =
        net.modules.iter().map(|(id, module)| (*id, ranks(&module.page.places))).collect();
    let page = |page: &Page| {
        let places = ranks(&page.places);
        let transitions = ranks(&page.transitions);
        Page {
            places: in_order(&page.places, Clone::clone),
            transitions: in_order(&page.transitions, Clone::clone),
            arcs: in_order(&page.arcs, |arc| Arc {
                place: places[&arc.place],
                transition: transitions[&arc.transition],
                ..arc.clone()
            }),
            instances: in_order(&page.instances, |instance| Instance {
                module: modules[&instance.module],
                sockets: (instance.sockets.iter())
                    .map(|(port, socket)| (ports[&instance.module][port], places[socket]))
                    .collect(),
                ..instance.clone()
            }),
            notes: in_order(&page.notes, Clone::clone),
            frames: in_order(&page.frames, Clone::clone),
        }
    };
    let mut result = Net::default();
    result.name.clone_from(&net.name);
    result.description.clone_from(&net.description);
    result.declarations.clone_from(&net.declarations);
    result.top = page(&net.top);
    result.modules =
        in_order(&net.modules, |m| Module { name: m.name.clone(), page: page(&m.page) });
    result.policy.clone_from(&net.policy);
    result.monitors.clone_from(&net.monitors);
    result.measures.clone_from(&net.measures);
    result.plots.clone_from(&net.plots);
    result.studies.clone_from(&net.studies);
    result.scenes.clone_from(&net.scenes);
    result.worksheet.clone_from(&net.worksheet);
    result.worksheet.handout =
        net.worksheet.handout.as_ref().map(|handout| renumbered(handout).into());
    result.worksheet.handed_out =
        net.worksheet.handed_out.iter().map(|version| renumbered(version).into()).collect();
    result
}

fn ranks<Id: Copy + Ord + From<u32>, T>(map: &OrdMap<Id, T>) -> BTreeMap<Id, Id> {
    map.keys().copied().zip((0..).map(Id::from)).collect()
}

fn in_order<Id: Copy + Ord + From<u32>, T: Clone>(
    map: &OrdMap<Id, T>,
    convert: impl Fn(&T) -> T,
) -> OrdMap<Id, T> {
    (0..).map(Id::from).zip(map.values().map(convert)).collect()
}
