//! Follows the links of a coupled model, through any nested ones, to find the arcs.

use std::path::Path;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sections::{self, Entry, Sections, Span};
use super::{MAX_DELAY, MAX_PORT_WEIGHT};
use crate::formats::flat::{COUNT_LIMIT, FlatNet};
use crate::formats::source::Source;
use crate::formats::{FileError, Omissions};
use crate::net::{ArcKind, Net, Timing, nearest};

/// How many links may be followed in all, since ports of nested models multiply them.
const STEP_LIMIT: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq)]
enum ComponentKind {
    Place(usize),
    Transition(usize),
    Coupled,
    /// An atomic model that is no part of a Petri net.
    Foreign,
}

struct Component<'a> {
    name: &'a str,
    kind: ComponentKind,
    parent: Option<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Port {
    PlaceIn(usize),
    PlaceOut(usize),
    /// An input of a transition, with its weight, which is 0 for an inhibitor arc.
    TransitionIn(usize, u64),
    TransitionOut(usize, u64),
    Fired(usize),
    /// A port of a coupled model. The flag tells an input port from an output port of the same
    /// name.
    Relay(usize, String, bool),
    Foreign,
}

#[derive(Default)]
struct Reader<'a> {
    flat: FlatNet,
    /// The components by name in lower case, which is unique in the whole model because it names a
    /// section.
    components: IndexMap<String, Component<'a>>,
    links: IndexMap<Port, Vec<(Port, Span<'a>)>>,
}

pub fn read(
    text: &str,
    folder: Option<&Path>,
    omissions: &mut Omissions,
) -> Result<Net, FileError> {
    let main = Source::opened(text);
    let included = sections::included(&main, folder, omissions)?;
    let sections = sections::parse(&main, &included)?;
    if !sections.contains_key("top") {
        return Err(FileError::new("the model has no `[top]` section")
            .at(1, 1)
            .help("List its components under `[top]`"));
    }
    let mut reader = Reader::default();
    reader.components.insert(
        "top".into(),
        Component { name: "top", kind: ComponentKind::Coupled, parent: None },
    );
    let mut next = 0;
    while let Some((key, _)) = reader.components.get_index(next) {
        let entries = sections.get(key).map_or(&[][..], Vec::as_slice);
        reader.component(next, entries, &sections, omissions)?;
        next += 1;
    }
    let foreign =
        reader.components.values().find(|component| component.kind == ComponentKind::Foreign);
    if let Some(foreign) = foreign
        && reader.flat.places.is_empty()
        && reader.flat.transitions.is_empty()
    {
        return Err(main
            .error(foreign.name, "this CD++ model is not a Petri net")
            .help("Choose one with `pnPlace` and `pnTrans` components"));
    }
    for unused in sections.keys().filter(|key| !reader.components.contains_key(*key)) {
        omissions.add("Sections that describe no component were left out", unused);
    }
    reader.arcs(omissions)?;
    Ok(reader.flat.into_net(omissions))
}

impl<'a> Reader<'a> {
    fn component(
        &mut self,
        index: usize,
        entries: &[Entry<'a>],
        sections: &Sections,
        omissions: &mut Omissions,
    ) -> Result<(), FileError> {
        let Component { name, kind, .. } = self.components[index];
        let mut links = Vec::new();
        for entry in entries {
            match (kind, entry.key.key().as_str()) {
                (ComponentKind::Coupled, "components") => {
                    for &word in &entry.values {
                        self.declare(word, index, sections, omissions)?;
                    }
                }
                (ComponentKind::Coupled, "link") => links.push(entry),
                (ComponentKind::Place(p), "tokens") => {
                    self.flat.places[p].tokens = tokens(entry)?;
                }
                // Ports are known from their links, and `inputplaces` only reserves memory.
                (ComponentKind::Coupled, "in" | "out")
                | (ComponentKind::Transition(_), "inputplaces")
                | (ComponentKind::Foreign, _) => {}
                _ => omissions
                    .add("These settings were left out", format!("{} of {name}", entry.key.text)),
            }
        }
        for link in links {
            let [from, to] = link.values[..] else {
                return Err(link
                    .key
                    .error("a link needs two ports", "Write it as in `Link : out@P1 in1@T1`"));
            };
            let tail = self.port(from, index, true)?;
            let head = self.port(to, index, false)?;
            self.links.entry(tail).or_default().push((head, to));
        }
        Ok(())
    }

    fn declare(
        &mut self,
        word: Span<'a>,
        parent: usize,
        sections: &Sections,
        omissions: &mut Omissions,
    ) -> Result<(), FileError> {
        let (name, class) = word.split_at_sign();
        if self.components.contains_key(&name.key()) {
            let message = format!("the name `{}` is used twice", name.text);
            return Err(word.error(message, "Give each component a name of its own, ignoring case"));
        }
        let kind = match class.map(Span::key).as_deref() {
            Some("pnplace") => ComponentKind::Place(self.flat.ensure_place(name.text)),
            Some("pntrans") => {
                let t = self.flat.ensure_transition(name.text);
                self.flat.transitions[t].timing =
                    Timing::Interval("0".into(), MAX_DELAY.to_string());
                ComponentKind::Transition(t)
            }
            Some(_) => {
                let what =
                    "Components other than pnPlace and pnTrans were left out, with their links";
                omissions.add(what, word.text);
                ComponentKind::Foreign
            }
            None if sections.contains_key(&name.key()) => {
                omissions.add("Nested coupled models were replaced by their contents", name.text);
                ComponentKind::Coupled
            }
            None => {
                let name = name.text;
                let help = format!(
                    "Write `{name}@pnPlace` or `{name}@pnTrans`, or add a section `[{name}]`"
                );
                return Err(word.error(format!("the component `{name}` is not defined"), help));
            }
        };
        self.components
            .insert(name.key(), Component { name: name.text, kind, parent: Some(parent) });
        Ok(())
    }

    /// Resolves one end of a link in the coupled model `parent`.
    fn port(&self, word: Span, parent: usize, sends: bool) -> Result<Port, FileError> {
        let (port, owner) = word.split_at_sign();
        let key = port.key();
        let Some(owner) = owner else { return Ok(Port::Relay(parent, key, sends)) };
        let is_inside = |component: &Component| component.parent == Some(parent);
        let found = self.components.get_full(&owner.key()).filter(|found| is_inside(found.2));
        let Some((index, _, component)) = found else {
            let inside = self.components.values().filter(|c| is_inside(c)).map(|c| c.name);
            let help = match nearest(owner.text, inside) {
                Some(name) => format!("Did you mean `{name}`?"),
                None => "Add it to `components`".into(),
            };
            let message =
                format!("`[{}]` has no component `{}`", self.components[parent].name, owner.text);
            return Err(owner.error(message, help));
        };
        let weight =
            |stem| key.strip_prefix(stem)?.parse::<u64>().ok().filter(|&n| n <= MAX_PORT_WEIGHT);
        let (port, ports) = match (component.kind, sends) {
            (ComponentKind::Coupled, _) => return Ok(Port::Relay(index, key, !sends)),
            (ComponentKind::Foreign, _) => return Ok(Port::Foreign),
            (ComponentKind::Place(p), true) => {
                ((key == "out").then_some(Port::PlaceOut(p)), "`out`")
            }
            (ComponentKind::Place(p), false) => ((key == "in").then_some(Port::PlaceIn(p)), "`in`"),
            (ComponentKind::Transition(t), true) if key == "fired" => return Ok(Port::Fired(t)),
            (ComponentKind::Transition(t), true) => (
                weight("out").filter(|&n| n > 0).map(|n| Port::TransitionOut(t, n)),
                "`out1` to `out4`, or `fired`",
            ),
            (ComponentKind::Transition(t), false) => {
                (weight("in").map(|n| Port::TransitionIn(t, n)), "`in0` to `in4`")
            }
        };
        port.ok_or_else(|| {
            let side = if sends { "output" } else { "input" };
            word.error(
                format!("`{}` has no {side} port `{key}`", owner.text),
                format!("Use {ports}"),
            )
        })
    }

    /// Returns each pair of ports of atomic models that links join, with the end of the last link.
    fn connections(
        &self,
        omissions: &mut Omissions,
    ) -> Result<Vec<(Port, Port, Span<'a>)>, FileError> {
        let mut connections = Vec::new();
        let mut steps = 0;
        for (tail, heads) in &self.links {
            match tail {
                Port::Relay(0, name, _) => {
                    omissions.add("Ports to the outside were left out", name)
                }
                Port::Relay(..) | Port::Foreign => {}
                _ => {
                    let mut stack = vec![heads];
                    let mut seen = FxHashSet::default();
                    while let Some(heads) = stack.pop() {
                        for (head, word) in heads {
                            steps += 1;
                            if steps > STEP_LIMIT {
                                return Err(
                                    word.error("the links make too many arcs", "Split the model")
                                );
                            }
                            match head {
                                _ if !seen.insert(head) => {}
                                Port::Foreign => {}
                                Port::Relay(0, name, _) => {
                                    omissions.add("Ports to the outside were left out", name)
                                }
                                Port::Relay(..) if self.links.contains_key(head) => {
                                    stack.push(&self.links[head])
                                }
                                Port::Relay(..) => omissions
                                    .add("Links that lead nowhere were left out", word.text),
                                _ => connections.push((tail.clone(), head.clone(), *word)),
                            }
                        }
                    }
                }
            }
        }
        Ok(connections)
    }

    fn arcs(&mut self, omissions: &mut Omissions) -> Result<(), FileError> {
        let connections = self.connections(omissions)?;
        let fired: IndexSet<_> = (connections.iter())
            .filter_map(|connection| match *connection {
                (Port::Fired(t), Port::PlaceIn(p), _) => Some((p, t)),
                _ => None,
            })
            .collect();
        let mut inputs = FxHashMap::default();
        for (tail, head, word) in connections {
            let (p, t, kind, weight) = match (tail, head) {
                (Port::Fired(_), Port::PlaceIn(_)) => continue,
                (Port::TransitionOut(t, weight), Port::PlaceIn(p)) => {
                    (p, t, ArcKind::Output, weight)
                }
                (Port::PlaceOut(p), Port::TransitionIn(t, weight)) => {
                    if inputs.insert((p, t), weight).is_some() {
                        let message = format!("there are two links from {}", self.pair(p, t));
                        return Err(word.error(
                            message,
                            "Keep one: a transition remembers one weight for each place",
                        ));
                    }
                    if weight == 0 {
                        (p, t, ArcKind::Inhibitor, 1)
                    } else if fired.contains(&(p, t)) {
                        (p, t, ArcKind::Input, weight)
                    } else {
                        let what = "Inputs without a `fired` link lose no tokens, so they became read arcs";
                        omissions.add(what, self.pair(p, t));
                        (p, t, ArcKind::Read, weight)
                    }
                }
                _ => {
                    return Err(word.error(
                        "this link joins two places or two transitions",
                        "Link a place to a transition",
                    ));
                }
            };
            // The ports of one transition add up to 10 at most.
            self.flat.add_arc((p, t, kind), weight);
        }
        for &(p, t) in fired.iter().filter(|pair| !inputs.contains_key(*pair)) {
            omissions.add(
                "`fired` links were left out where there is no input link from",
                self.pair(p, t),
            );
        }
        Ok(())
    }

    fn pair(&self, p: usize, t: usize) -> String {
        self.flat.describe_arc((p, t, ArcKind::Input))
    }
}

fn tokens(entry: &Entry) -> Result<u64, FileError> {
    let count = match entry.values[..] {
        [only] => only.text.parse().ok().filter(|&count| count <= COUNT_LIMIT),
        _ => None,
    };
    let place = entry.values.first().unwrap_or(&entry.key);
    count.ok_or_else(|| {
        place.error("this is not a number of tokens", "Write a whole number, as in `tokens : 3`")
    })
}
