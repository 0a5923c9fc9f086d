//! Reads pages with their nodes and arcs, and the hierarchy that joins them.

use std::collections::BTreeMap;

use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::{integer, words};
use super::{SAVE_AGAIN, graphics, inscription, text};
use crate::formats::xml::Element;
use crate::formats::{FileError, Omissions};
use crate::lang::token_spans;
use crate::net::{
    Arc, ArcKind, Instance, Module, ModuleId, NameAllocator, Net, Page, Place, PlaceId, Point,
    Port, Timing, Transition, TransitionId,
};
use crate::text::on_one_line;

/// The priority of a transition that states none. Smaller numbers go first.
const NORMAL_PRIORITY: i64 = 1000;
const STANDARD_PRIORITIES: &str = "val P_HIGH = 100; val P_NORMAL = 1000; val P_LOW = 10000;";
/// The distance between the instances that stand for several top pages.
const PAGE_SPACING: f32 = 220.0;

/// The state of reading. Its maps are keyed by the file's ids.
struct Reader<'a, 'r> {
    net: &'r mut Net,
    omissions: &'r mut Omissions,
    modules: FxHashMap<&'a str, ModuleId>,
    /// Each place, with the module that holds it.
    places: FxHashMap<&'a str, (ModuleId, PlaceId)>,
    fusions: FxHashMap<&'a str, String>,
    /// The names of the colour sets that have the one value `()`.
    units: FxHashSet<String>,
    priorities: FxHashMap<String, Option<i32>>,
}

pub fn read(source: Node, net: &mut Net, omissions: &mut Omissions) -> Result<(), FileError> {
    let mut reader = Reader {
        net,
        omissions,
        modules: FxHashMap::default(),
        places: FxHashMap::default(),
        fusions: fusions(source),
        units: units(source),
        priorities: FxHashMap::default(),
    };
    // Pages refer to later pages and their places, so those get their ids first.
    let mut pages = Vec::new();
    for page in source.all("page") {
        let module = reader.net.fresh_id();
        if reader.modules.insert(id(page)?, module).is_some() {
            return Err(repeated(page));
        }
        for place in page.all("place") {
            if reader.places.insert(id(place)?, (module, reader.net.fresh_id())).is_some() {
                return Err(repeated(place));
            }
        }
        pages.push((module, page));
    }
    let mut names = NameAllocator::default();
    for (module, source) in pages {
        let name = source.child("pageattr").and_then(|page| page.attribute("name"));
        let name = names.claim(name.unwrap_or("Page"));
        let page = reader.page(module, source)?;
        reader.net.modules.insert(module, Module { name, page });
    }
    choose_top(net);
    Ok(())
}

/// A page that no other uses runs once. Pages of notes alone stay modules that nothing uses.
fn choose_top(net: &mut Net) {
    let instances = net.pages().flat_map(|(_, page)| page.instances.values());
    let used: FxHashSet<_> = instances.map(|instance| instance.module).collect();
    let unused = net.modules.iter().filter(|(id, _)| !used.contains(*id));
    let tops = unused.filter(|(_, module)| module.page.names().next().is_some());
    let mut tops: Vec<_> = tops.map(|(id, _)| *id).collect();
    if tops.is_empty()
        && let Some(&(first, _)) = net.modules.get_min()
    {
        tops.push(first);
    }
    if let [only] = tops[..]
        && !used.contains(&only)
        && let Some(module) = net.modules.remove(&only)
    {
        net.top = module.page;
        for id in net.top.places.keys().copied().collect::<Vec<_>>() {
            net.top.places[&id].port = None;
        }
        return;
    }
    for (index, module) in tops.into_iter().enumerate() {
        let at = Point::new((index % 4) as f32, (index / 4) as f32 / 2.0) * PAGE_SPACING;
        let id = net.fresh_id();
        let name = net.modules[&module].name.clone();
        let (label, sockets) = Default::default();
        net.top.instances.insert(id, Instance { name, label, module, sockets, at: Some(at) });
    }
}

impl<'a> Reader<'a, '_> {
    fn page(&mut self, module: ModuleId, source: Node<'a, '_>) -> Result<Page, FileError> {
        let mut page = Page::default();
        let mut names = NameAllocator::default();
        for place in source.all("place") {
            page.places.insert(self.places[id(place)?].1, self.place(place, &mut names)?);
        }
        // A substitution transition has no id here: its arcs only repeat its sockets.
        let mut transitions = FxHashMap::default();
        for node in source.all("trans") {
            let mut transition_id = None;
            if let Some(substitution) = node.child("subst") {
                let instance = self.instance(node, substitution, module, &mut names)?;
                page.instances.insert(self.net.fresh_id(), instance);
            } else {
                let id = *transition_id.insert(self.net.fresh_id());
                page.transitions.insert(id, self.transition(node, &mut names));
            }
            if transitions.insert(id(node)?, transition_id).is_some() {
                return Err(repeated(node));
            }
        }
        for arc in source.all("arc") {
            let end = |tag| arc.child(tag).and_then(|end| end.attribute("idref"));
            let place = end("placeend").and_then(|id| self.place_on(module, id));
            let transition = end("transend").and_then(|id| transitions.get(id));
            let (Some(place), Some(&transition)) = (place, transition) else {
                let message = "this arc does not join a place and a transition of its page";
                return Err(arc.error(message).help("Delete the arc and draw it again"));
            };
            if let Some(transition) = transition {
                self.arc(arc, place, transition, &mut page)?;
            }
        }
        for aux in source.all("Aux") {
            if let Some(frame) = graphics::frame(aux) {
                page.frames.insert(self.net.fresh_id(), frame);
            } else if let Some(note) = graphics::note(aux) {
                page.notes.insert(self.net.fresh_id(), note);
            }
        }
        graphics::tidy(&mut page);
        Ok(page)
    }

    fn place_on(&self, module: ModuleId, id: &str) -> Option<PlaceId> {
        self.places.get(id).filter(|(parent, _)| *parent == module).map(|(_, place)| *place)
    }

    fn place(&self, source: Node, names: &mut NameAllocator) -> Result<Place, FileError> {
        let (name, label) = name_and_label(source, "p", names);
        let colour = Some(inscription(source, "type")).filter(|colour| !colour.is_empty());
        let colour = colour.unwrap_or_else(|| "unit".into());
        let port = source.child("port").map(|port| match port.attribute("type") {
            Some("In") => Port::In,
            Some("Out") => Port::Out,
            _ => Port::InOut,
        });
        Ok(Place {
            name,
            label,
            initial: self.tokens(inscription(source, "initmark"), &colour),
            colour,
            port,
            fusion: self.fusions.get(id(source)?).cloned().unwrap_or_default(),
            at: graphics::centre(source),
            ..Place::default()
        })
    }

    /// On a place of `()` tokens a bare number counts them.
    fn tokens(&self, text: String, colour: &str) -> String {
        let is_count = self.units.contains(colour) && text.parse::<u64>().is_ok();
        if is_count { text + "`()" } else { text }
    }

    fn transition(&mut self, source: Node, names: &mut NameAllocator) -> Transition {
        let (name, label) = name_and_label(source, "t", names);
        // CPN Tools leaves its templates in inscriptions that were opened but not filled in.
        let stated = |tag, template: &str| {
            let text = inscription(source, tag);
            let bare: String = words(&text).collect();
            if bare.is_empty() || bare == template { String::new() } else { text }
        };
        let timing = match stated("time", "@+") {
            time if time.is_empty() => Timing::Immediate,
            time => Timing::Stamp(time.trim_start_matches(['@', '+']).trim().to_owned()),
        };
        if !stated("channel", "").is_empty() {
            self.omissions.add("Channels were left out", &name);
        }
        let priority = self.priority(stated("priority", "")).unwrap_or_else(|| {
            self.omissions.add("Priorities that are no constant integers became normal", &name);
            0
        });
        Transition {
            name,
            label,
            timing,
            guard: stated("cond", "[]"),
            action: stated("code", "input();output();action();"),
            priority,
            at: graphics::centre(source),
            ..Transition::default()
        }
    }

    fn priority(&mut self, text: String) -> Option<i32> {
        if text.is_empty() {
            return Some(0);
        }
        let declarations = &self.net.declarations;
        *self.priorities.entry(text).or_insert_with_key(|text| {
            let level = integer(text, &format!("{STANDARD_PRIORITIES}\n{declarations}"))?;
            NORMAL_PRIORITY.checked_sub(level)?.try_into().ok()
        })
    }

    fn instance(
        &self,
        source: Node,
        substitution: Node,
        parent: ModuleId,
        names: &mut NameAllocator,
    ) -> Result<Instance, FileError> {
        let (name, label) = name_and_label(source, "t", names);
        let fault = |what: &str| {
            let message = format!("substitution transition {name} {what}");
            substitution.error(message).help("Assign its subpage and ports again in CPN Tools")
        };
        let subpage = substitution.attribute("subpage").and_then(|id| self.modules.get(id));
        let module = *subpage.ok_or_else(|| fault("has a subpage that is not in the file"))?;
        let mut sockets = BTreeMap::new();
        let pairs = substitution.attribute("portsock").unwrap_or_default().split(['(', ')']);
        for pair in pairs.filter(|pair| !pair.trim().is_empty()) {
            let joined = pair.split_once(',').and_then(|(port, socket)| {
                self.place_on(module, port.trim()).zip(self.place_on(parent, socket.trim()))
            });
            let missing = || fault(&format!("joins ({pair}), which are not a port and a socket"));
            sockets.extend([joined.ok_or_else(missing)?]);
        }
        Ok(Instance { name, label, module, sockets, at: graphics::centre(source) })
    }

    fn arc(
        &mut self,
        source: Node,
        place: PlaceId,
        transition: TransitionId,
        page: &mut Page,
    ) -> Result<(), FileError> {
        let orientation = source.attribute("orientation").unwrap_or_default();
        let kinds: &[_] = match orientation.to_ascii_lowercase().as_str() {
            "ptot" => &[ArcKind::Input],
            "ttop" => &[ArcKind::Output],
            // Not a read arc: the tokens are stamped anew, and two takers are in conflict.
            "bothdir" => &[ArcKind::Input, ArcKind::Output],
            "inhibitor" => &[ArcKind::Inhibitor],
            "reset" => &[ArcKind::Reset],
            _ => {
                let message = format!("this arc has the unknown orientation \"{orientation}\"");
                return Err(source
                    .error(message)
                    .help("Use PtoT, TtoP, BOTHDIR, Inhibitor or Reset"));
            }
        };
        let colour = &page.places[&place].colour;
        let mut tokens = self.tokens(inscription(source, "annot"), colour);
        if tokens.is_empty() && self.units.contains(colour) {
            tokens = "()".into();
        }
        for &kind in kinds {
            let mut arc = Arc::new(place, transition, kind);
            arc.inscription = match kind {
                ArcKind::Output => tokens.clone(),
                // The delay of a two-way arc is that of its way back.
                ArcKind::Input if kinds.len() == 2 => undelayed(&tokens).to_owned(),
                ArcKind::Input => tokens.clone(),
                _ => String::new(),
            };
            let shows_as_one = kinds.len() == 2 && undelayed(&tokens) == tokens;
            graphics::route(&mut arc, source, page, shows_as_one);
            if kinds.len() == 2 && !shows_as_one {
                arc.label_offset = None;
            }
            page.arcs.insert(self.net.fresh_id(), arc);
        }
        Ok(())
    }
}

/// Returns an inscription without its delay, if it has only one and that ends it.
fn undelayed(tokens: &str) -> &str {
    let mut depth = 0;
    let mut delay = None;
    for (span, _) in token_spans(tokens) {
        match (&tokens[span.clone()], depth, delay) {
            ("(" | "[" | "{", ..) => depth += 1,
            (")" | "]" | "}", ..) => depth -= 1,
            ("@+", 0, None) => delay = Some(span.start),
            ("@+" | "++" | "+++" | "--" | "else" | "|", 0, Some(_)) => return tokens,
            _ => {}
        }
    }
    delay.map_or(tokens, |start| tokens[..start].trim_end())
}

fn id<'a>(element: Node<'a, '_>) -> Result<&'a str, FileError> {
    let missing = || element.error(format!("this <{}> has no id", element.tag())).help(SAVE_AGAIN);
    element.attribute("id").ok_or_else(missing)
}

fn repeated(element: Node) -> FileError {
    element.error(format!("this <{}> has the id of an earlier one", element.tag())).help(SAVE_AGAIN)
}

fn name_and_label(node: Node, stem: &str, names: &mut NameAllocator) -> (String, String) {
    let title = on_one_line(&text(node));
    let name = if title.is_empty() { names.numbered(stem) } else { names.claim(&title) };
    let label = if name == title { String::new() } else { title };
    (name, label)
}

/// Returns the name of each fused place's set.
fn fusions<'a>(source: Node<'a, '_>) -> FxHashMap<&'a str, String> {
    let mut fusions = FxHashMap::default();
    let mut names = NameAllocator::default();
    for set in source.all("fusion") {
        let name = names.claim(set.attribute("name").unwrap_or("Fusion"));
        let members = set.all("fusion_elm").filter_map(|member| member.attribute("idref"));
        fusions.extend(members.map(|place| (place, name.clone())));
    }
    fusions
}

fn units(source: Node) -> FxHashSet<String> {
    let mut units = FxHashSet::from_iter(["unit".to_owned()]);
    for colour in source.descendants().filter(|node| node.has_tag_name("color")) {
        let name = |element: Node| element.child("id").map(Element::content);
        let original = colour.child("alias").and_then(name);
        if colour.child("unit").is_some() || original.is_some_and(|name| units.contains(&name)) {
            units.extend(name(colour));
        }
    }
    units
}
