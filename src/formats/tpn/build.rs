//! Builds a net from a parsed description.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};

use super::conflicts;
use super::inscriptions::{InscriptionWriter, Selector, claim, id_name, ratio};
use super::syntax::{
    ArcRole, Description, Distribution, Firing, Id, Occurrence, Ratio, Tokens, Weight,
};
use crate::formats::Omissions;
use crate::net::{
    Arc, ArcKind, NameAllocator, Net, Place, PlaceId, Timing, Transition, TransitionId,
};

/// Where the elements of a description are in its net.
#[derive(Debug, Default)]
pub struct Import {
    /// Each place's name, and whether it is coloured.
    pub places: BTreeMap<Id, (String, bool)>,
    /// The value for each colour; `None` is a token without one in a coloured place.
    pub colours: IndexMap<Option<String>, String>,
    pub occurrences: BTreeMap<Firing, ImportedOccurrence>,
}

/// An occurrence in the net.
#[derive(Debug)]
pub struct ImportedOccurrence {
    pub transition: String,
    /// The binding as the engine shows it, or `None` if the occurrence is the whole transition.
    pub binding: Option<String>,
    pub time: f64,
    pub weight: Weight,
    /// Whether another occurrence takes tokens that it takes.
    pub has_conflicts: bool,
}

/// The occurrences of a transition that have the same kind of timing, and so become one transition.
pub(super) struct OccurrenceGroup<'d> {
    id: &'d Id,
    /// The distribution of the firing time, or `None` for immediate occurrences.
    pub distribution: Option<Distribution>,
    pub occurrences: Vec<&'d Occurrence>,
    /// By place, the tokens for each occurrence that has such an arc.
    arcs: IndexMap<(ArcRole, &'d Id), BTreeMap<usize, Vec<&'d Tokens>>>,
}

impl<'d> OccurrenceGroup<'d> {
    fn new(
        id: &'d Id,
        distribution: Option<Distribution>,
        occurrences: Vec<&'d Occurrence>,
    ) -> Self {
        let mut arcs = IndexMap::<_, BTreeMap<_, Vec<_>>>::new();
        for (i, occurrence) in occurrences.iter().enumerate() {
            for (role, tokens) in &occurrence.arcs {
                // An immediate firing cannot be interrupted, only inhibited.
                let is_immediate_interrupt = *role == ArcRole::Interrupt && distribution.is_none();
                let role = if is_immediate_interrupt { ArcRole::Inhibitor } else { *role };
                let arc = arcs.entry((role, &tokens.slot.place)).or_default();
                arc.entry(i).or_default().push(tokens);
            }
        }
        Self { id, distribution, occurrences, arcs }
    }
}

fn groups<'d>(description: &'d Description, omissions: &mut Omissions) -> Vec<OccurrenceGroup<'d>> {
    let mut groups = Vec::new();
    for transition in &description.transitions {
        let mut by_distribution = IndexMap::<_, Vec<_>>::new();
        let title = format!("#{}", transition.id);
        for occurrence in &transition.occurrences {
            let is_timed = occurrence.time.0 > 0.0;
            if is_timed && occurrence.distribution.is_none() {
                omissions.add("Firing times without a type, D or M, were read as constant", &title);
            }
            let distribution =
                is_timed.then_some(occurrence.distribution.unwrap_or(Distribution::Constant));
            by_distribution.entry(distribution).or_default().push(occurrence);
        }
        if by_distribution.len() > 1 {
            let what = "Transitions that mix immediate, constant and exponential occurrences were \
                        split into one for each kind";
            omissions.add(what, title);
        }
        groups.extend(
            by_distribution
                .into_iter()
                .map(|(distribution, own)| OccurrenceGroup::new(&transition.id, distribution, own)),
        );
    }
    groups
}

/// Returns every place with whether it needs colours, and all the colours.
fn places_and_colours<'d>(
    description: &'d Description,
    groups: &[OccurrenceGroup<'d>],
) -> (BTreeMap<&'d Id, bool>, IndexSet<Option<&'d str>>) {
    let occurrences = || groups.iter().flat_map(|group| &group.occurrences);
    let tokens = || occurrences().flat_map(|o| &o.arcs).map(|a| &a.1).chain(&description.marking);
    let weight_places = occurrences().filter_map(|occurrence| match &occurrence.weight {
        Weight::Marking(slot) => Some(slot),
        Weight::Fixed(_) => None,
    });
    let mut colours: IndexSet<_> = description.colours.iter().map(|c| Some(&**c)).collect();
    let mut places = BTreeMap::<_, bool>::new();
    for slot in tokens().map(|tokens| &tokens.slot).chain(weight_places) {
        *places.entry(&slot.place).or_default() |= slot.colour.is_some();
        colours.extend(slot.colour.as_deref().map(Some));
    }
    // Only an arc from a coloured place can forbid tokens to some bindings and not to others.
    for group in groups {
        for (&(role, place), users) in &group.arcs {
            if forbids(role) && users.len() < group.occurrences.len() {
                places.insert(place, true);
            }
        }
    }
    let moved = occurrences().flat_map(|o| &o.arcs).filter(|arc| !forbids(arc.0)).map(|arc| &arc.1);
    let is_plain = |tokens: &Tokens| tokens.slot.colour.is_none() && places[&tokens.slot.place];
    if moved.chain(&description.marking).any(is_plain)
        || colours.is_empty() && places.values().any(|&is_coloured| is_coloured)
    {
        colours.insert(None);
    }
    (places, colours)
}

fn forbids(role: ArcRole) -> bool {
    matches!(role, ArcRole::Inhibitor | ArcRole::Interrupt)
}

/// Returns names for places and transitions. Those that the file spells out are reserved first.
fn name_all(elements: &[(&Id, &str)], omissions: &mut Omissions) -> Vec<String> {
    let mut names = NameAllocator::default();
    let mut all = vec![String::new(); elements.len()];
    let mut order: Vec<_> = (0..elements.len()).collect();
    order.sort_by_key(|&i| matches!(elements[i].0, Id::Number(_)));
    for i in order {
        let wanted = id_name(elements[i].0, elements[i].1);
        all[i] = claim(&mut names, &wanted);
        if all[i] != wanted {
            omissions.add(RENAMED, format!("{wanted} to {}", all[i]));
        }
    }
    all
}

const RENAMED: &str = "Names that were taken or reserved were changed";

pub(super) fn build(description: &Description, omissions: &mut Omissions) -> (Net, Import) {
    let groups = groups(description, omissions);
    let (places, colours) = places_and_colours(description, &groups);
    let elements = places.keys().map(|&id| (id, "p")).chain(groups.iter().map(|p| (p.id, "t")));
    let mut names = name_all(&elements.collect::<Vec<_>>(), omissions).into_iter();
    let (net, import, ids) = Default::default();
    let mut builder = Builder { net, import, ids, inscriptions: InscriptionWriter::new(colours) };
    for (colour, value) in &builder.inscriptions.colours {
        if let Some(colour) = colour.as_ref().filter(|&colour| colour != value) {
            omissions.add(RENAMED, format!("{colour} to {value}"));
        }
    }

    let mut marking = BTreeMap::<_, Vec<_>>::new();
    for tokens in description.marking.iter().filter(|tokens| tokens.count > 0) {
        marking.entry(&tokens.slot.place).or_default().push(tokens);
    }
    for ((id, is_coloured), name) in places.into_iter().zip(&mut names) {
        builder.place(id, name, is_coloured, marking.get(id).map(Vec::as_slice));
    }
    let shared = conflicts::shared(&groups);
    for ((group, name), has_priority) in
        groups.iter().zip(names).zip(conflicts::needs_priority(&groups))
    {
        let ids: Vec<_> = group.occurrences.iter().filter_map(|o| o.id.as_ref()).collect();
        let selector = (ids.len() > 1).then(|| builder.inscriptions.selector(&name, &ids));
        builder.transition(group, &name, selector.as_ref(), has_priority);
        for (i, occurrence) in group.occurrences.iter().enumerate() {
            let rendering = ImportedOccurrence {
                transition: name.clone(),
                binding: selector.as_ref().map(|s| format!("{} = {}", s.variable, s.values[i])),
                time: occurrence.time.value(),
                weight: occurrence.weight.clone(),
                has_conflicts: conflicts::inputs(occurrence).any(|slot| shared.contains(slot)),
            };
            let firing = Firing { transition: group.id.clone(), occurrence: occurrence.id.clone() };
            builder.import.occurrences.insert(firing, rendering);
        }
    }
    let Builder { mut net, mut import, inscriptions, .. } = builder;
    import.colours = inscriptions.colours.clone();
    net.declarations = inscriptions.declarations();
    (net, import)
}

struct Builder {
    net: Net,
    import: Import,
    ids: BTreeMap<Id, PlaceId>,
    inscriptions: InscriptionWriter,
}

impl Builder {
    fn place(&mut self, id: &Id, name: String, is_coloured: bool, marking: Option<&[&Tokens]>) {
        let mut place = Place::named(&name);
        if is_coloured {
            place.colour = self.inscriptions.colour_set.clone();
        }
        place.initial =
            marking.map(|m| self.inscriptions.multiset(m, is_coloured)).unwrap_or_default();
        self.ids.insert(id.clone(), self.net.add_place(place));
        self.import.places.insert(id.clone(), (name, is_coloured));
    }

    fn transition(
        &mut self,
        group: &OccurrenceGroup,
        name: &str,
        selector: Option<&Selector>,
        has_priority: bool,
    ) {
        let mut transition = Transition::named(name);
        transition.priority = has_priority.into();
        transition.timing = self.timing(group, name, selector);
        let weights = group.occurrences.iter().map(|o| self.weight(&o.weight)).collect();
        transition.weight =
            unless_one(self.inscriptions.select(selector, &format!("{name}_weight"), weights));
        let id = self.net.add_transition(transition);
        let varies = self.arcs(group, id, name, selector);
        // Occurrences that take and put the same tokens must still be bindings of their own.
        if !varies && let Some(selector) = selector {
            self.net.top.transitions[&id].guard = format!("{0} = {0}", selector.variable);
        }
    }

    fn timing(
        &mut self,
        group: &OccurrenceGroup,
        name: &str,
        selector: Option<&Selector>,
    ) -> Timing {
        let Some(distribution) = group.distribution else { return Timing::Immediate };
        let first @ Ratio(numerator, denominator) = group.occurrences[0].time;
        let times = group.occurrences.iter().map(|o| ratio(o.time)).collect();
        let time = self.inscriptions.select(selector, &format!("{name}_time"), times);
        Timing::Hold(match distribution {
            Distribution::Constant => time,
            Distribution::Exponential if time == ratio(first) => {
                format!("exponential({})", ratio(Ratio(denominator, numerator)))
            }
            Distribution::Exponential => format!("exponential(1 / {time})"),
        })
    }

    fn weight(&self, weight: &Weight) -> String {
        match weight {
            Weight::Fixed(weight) => ratio(*weight),
            Weight::Marking(slot) => {
                let (place, _) = &self.import.places[&slot.place];
                match slot.colour {
                    Some(_) => {
                        format!("cf({}, marking({place}))", self.inscriptions.colours[&slot.colour])
                    }
                    None => format!("tokens({place})"),
                }
            }
        }
    }

    /// Adds the arcs, and returns whether any of them depends on the occurrence.
    fn arcs(
        &mut self,
        group: &OccurrenceGroup,
        id: TransitionId,
        name: &str,
        selector: Option<&Selector>,
    ) -> bool {
        let mut varies = false;
        for (&(role, place), users) in &group.arcs {
            let (other, is_coloured) = &self.import.places[place];
            let (kind, function) = match role {
                ArcRole::Input => (ArcKind::Input, format!("{other}_to_{name}")),
                ArcRole::Output => (ArcKind::Output, format!("{name}_to_{other}")),
                ArcRole::Inhibitor => (ArcKind::Inhibitor, format!("{other}_inhibits_{name}")),
                ArcRole::Interrupt => (ArcKind::Interrupt, format!("{other}_interrupts_{name}")),
            };
            let text = |i| {
                let tokens = users.get(&i).map_or(&[][..], Vec::as_slice);
                match (forbids(role), *is_coloured) {
                    (true, true) => self.inscriptions.forbidden(tokens),
                    (true, false) => String::new(),
                    (false, _) => self.inscriptions.multiset(tokens, *is_coloured),
                }
            };
            let texts: Vec<_> = (0..group.occurrences.len()).map(text).collect();
            varies |= texts.iter().any(|text| *text != texts[0]);
            let inscription = unless_one(self.inscriptions.select(selector, &function, texts));
            self.net.add_arc(Arc { inscription, ..Arc::new(self.ids[place], id, kind) });
        }
        varies
    }
}

/// An empty inscription stands for 1.
fn unless_one(text: String) -> String {
    if text == "1" { String::new() } else { text }
}
