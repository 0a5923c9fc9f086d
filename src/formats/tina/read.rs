//! Reads a `.net` file. The net is the superposition of its declarations, which may come in any
//! order and repeat.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::priorities::{self, Rule};
use super::scanner::{Keyword, Scanner};
use crate::formats::flat::{COUNT_LIMIT, FlatNet};
use crate::formats::{FileError, Omissions};
use crate::net::{ArcKind, Net, Timing};

/// A firing interval, by default `[0,w[`. Of two ends, the greater `from` and the smaller `to` are
/// the tighter.
#[derive(Clone, Copy, Default)]
struct Interval {
    /// The bound, and whether it is excluded.
    from: (u64, bool),
    /// The bound, and whether it is included.
    to: Option<(u64, bool)>,
}

/// The node whose declaration lists arcs.
#[derive(Clone, Copy)]
enum Owner {
    Place(usize),
    Transition(usize),
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    flat: FlatNet,
    name: String,
    intervals: FxHashMap<usize, Interval>,
    rules: Vec<Rule>,
    notes: IndexMap<String, String>,
    /// The offset, node and label of each `lb` that came before its node.
    early_labels: Vec<(usize, String, String)>,
}

pub fn read(text: &str, omissions: &mut Omissions) -> Result<Net, FileError> {
    let mut reader = Reader {
        scanner: Scanner::new(text),
        flat: FlatNet::default(),
        name: String::new(),
        intervals: FxHashMap::default(),
        rules: Vec::new(),
        notes: IndexMap::new(),
        early_labels: Vec::new(),
    };
    while !reader.scanner.is_done() {
        reader.declaration()?;
    }
    reader.finish(omissions)
}

impl Reader<'_> {
    fn declaration(&mut self) -> Result<(), FileError> {
        let start = self.scanner.offset();
        match self.scanner.keyword() {
            Some(Keyword::Net) => self.name = self.scanner.name("the net's name")?,
            Some(Keyword::Transition) => self.transition()?,
            Some(Keyword::Place) => self.place()?,
            Some(Keyword::Priority) => self.priority(start)?,
            Some(Keyword::Label) => {
                let node = self.scanner.name("a node")?;
                let label = self.scanner.name("a label")?;
                match self.label_of(&node) {
                    Some(old) => *old = label,
                    None => self.early_labels.push((start, node, label)),
                }
            }
            Some(Keyword::Note) => {
                let name = self.scanner.name("the note's name")?;
                if !self.scanner.eat("0") && !self.scanner.eat("1") {
                    return Err(self.scanner.expected("`0` or `1`", "Write `nt n1 1 {the text}`"));
                }
                self.notes.insert(name, self.scanner.name("the note's text")?.replace("\\n", "\n"));
            }
            None => {
                let help = "Begin it with `net`, `tr`, `pl`, `pr`, `lb` or `nt`, and put a name \
                            with signs or spaces in braces";
                return Err(self.scanner.expected("a declaration", help));
            }
        }
        Ok(())
    }

    fn label_of(&mut self, node: &str) -> Option<&mut String> {
        if let Some(t) = self.flat.find_transition(node) {
            return Some(&mut self.flat.transitions[t].label);
        }
        let p = self.flat.find_place(node)?;
        Some(&mut self.flat.places[p].label)
    }

    fn transition(&mut self) -> Result<(), FileError> {
        let name = self.scanner.name("a transition's name")?;
        let t = self.flat.ensure_transition(&name);
        if self.scanner.eat(":") {
            self.flat.transitions[t].label = self.scanner.name("a label")?;
        }
        let start = self.scanner.offset();
        if let Some(new) = self.interval()? {
            let both = self.intervals.entry(t).or_default();
            both.from = both.from.max(new.from);
            both.to = both.to.into_iter().chain(new.to).min();
            if both.is_empty() {
                let message = if new.is_empty() {
                    format!("the interval of `{name}` is empty")
                } else {
                    format!("this interval and an earlier one of `{name}` do not overlap")
                };
                let help = "Leave it at least one moment to fire, as in `[2,2]` or `[2,5]`";
                return Err(self.scanner.error_at(start, message).help(help));
            }
        }
        self.arcs(Owner::Transition(t), &name)
    }

    fn interval(&mut self) -> Result<Option<Interval>, FileError> {
        const HELP: &str = "Write an interval as `[2,5]`, `]2,5[` or `[2,w[`";
        let scanner = &mut self.scanner;
        let excluded = scanner.eat("]");
        if !excluded && !scanner.eat("[") {
            return Ok(None);
        }
        let from = (scanner.number("the earliest firing time")?, excluded);
        if !scanner.eat(",") {
            return Err(scanner.expected("a comma", HELP));
        }
        let to =
            if scanner.eat("w") { None } else { Some(scanner.number("the latest firing time")?) };
        let included = to.is_some() && scanner.eat("]");
        if !included && !scanner.eat("[") {
            return Err(scanner.expected("the end of the interval", HELP));
        }
        Ok(Some(Interval { from, to: to.map(|to| (to, included)) }))
    }

    fn place(&mut self) -> Result<(), FileError> {
        let name = self.scanner.name("a place's name")?;
        let p = self.flat.ensure_place(&name);
        if self.scanner.eat(":") {
            self.flat.places[p].label = self.scanner.name("a label")?;
        }
        if self.scanner.eat("(") {
            let start = self.scanner.offset();
            let tokens = &mut self.flat.places[p].tokens;
            *tokens += self.scanner.number("a marking")?;
            if *tokens > COUNT_LIMIT {
                return Err(self.scanner.too_large(start));
            }
            if !self.scanner.eat(")") {
                return Err(self.scanner.expected("`)`", "Write a marking as in `pl p (2)`"));
            }
        }
        self.arcs(Owner::Place(p), &name)
    }

    fn arcs(&mut self, owner: Owner, name: &str) -> Result<(), FileError> {
        let start = self.scanner.offset();
        let has_inputs = self.scanner.at_name();
        let is_place = matches!(owner, Owner::Place(_));
        while self.scanner.at_name() {
            self.arc(owner, name, is_place)?;
        }
        if self.scanner.eat("->") {
            while self.scanner.at_name() {
                self.arc(owner, name, !is_place)?;
            }
        } else if has_inputs {
            return Err(self
                .scanner
                .error_at(start, format!("no `->` follows these inputs of `{name}`"))
                .help("Put `->` between inputs and outputs, and a name with signs in braces"));
        }
        Ok(())
    }

    fn arc(&mut self, owner: Owner, name: &str, to_place: bool) -> Result<(), FileError> {
        let start = self.scanner.offset();
        let other = self.scanner.name("a node")?;
        let (p, t, place, transition) = match owner {
            Owner::Place(p) => (p, self.flat.ensure_transition(&other), name, other.as_str()),
            Owner::Transition(t) => (self.flat.ensure_place(&other), t, other.as_str(), name),
        };
        let scanner = &mut self.scanner;
        let sign = scanner.offset();
        if scanner.eat("!") {
            let sort = if scanner.eat("-") { "stopwatch-inhibitor" } else { "stopwatch" };
            let message = format!(
                "Tokenplay has no {sort} arcs, such as this from `{place}` to `{transition}`"
            );
            let help = "Make it a read arc (`?`) or an inhibitor arc (`?-`). With `memory: Age` a \
                        transition then keeps its clock whenever it is disabled";
            return Err(scanner.error_at(sign, message).help(help));
        }
        let normal = if to_place { ArcKind::Output } else { ArcKind::Input };
        let signs = [("?-", ArcKind::Inhibitor), ("?", ArcKind::Read), ("*", normal)];
        let (kind, weight) = match signs.into_iter().find(|(sign, _)| scanner.eat(sign)) {
            Some((_, kind)) => (kind, scanner.number("a weight")?),
            None => (normal, 1),
        };
        if to_place && kind != normal {
            return Err(scanner
                .error_at(sign, "a read or inhibitor arc cannot lead to a place")
                .help("Move it to the other side of `->`"));
        }
        if weight == 0 && kind != ArcKind::Inhibitor {
            return Ok(());
        }
        let key = (p, t, kind);
        if kind == ArcKind::Read {
            // Tina's parallel read arcs do not add up: the strictest one holds.
            self.flat.arcs.insert(key, weight.max(self.flat.weight(key)));
        } else if self.flat.add_arc(key, weight) > COUNT_LIMIT {
            return Err(scanner.too_large(start));
        }
        Ok(())
    }

    fn priority(&mut self, offset: usize) -> Result<(), FileError> {
        let left = self.transitions()?;
        let descends = self.scanner.eat(">");
        if !descends && !self.scanner.eat("<") {
            return Err(self.scanner.expected("`>` or `<`", "Write a priority as `pr a b > c`"));
        }
        let right = self.transitions()?;
        let (higher, lower) = if descends { (left, right) } else { (right, left) };
        self.rules.push(Rule { offset, higher, lower });
        Ok(())
    }

    fn transitions(&mut self) -> Result<Vec<usize>, FileError> {
        let mut all = Vec::new();
        while all.is_empty() || self.scanner.at_name() {
            all.push(self.flat.ensure_transition(&self.scanner.name("a transition")?));
        }
        Ok(all)
    }

    fn finish(mut self, omissions: &mut Omissions) -> Result<Net, FileError> {
        // The last label given wins, so these only fill gaps.
        while let Some((offset, node, label)) = self.early_labels.pop() {
            match self.label_of(&node) {
                Some(old) if old.is_empty() => *old = label,
                Some(_) => {}
                None => {
                    let message = format!("there is no node `{node}` to label");
                    return Err(self
                        .scanner
                        .error_at(offset, message)
                        .help("Declare it with `pl` or `tr`"));
                }
            }
        }
        if !self.intervals.is_empty() {
            for (t, transition) in self.flat.transitions.iter_mut().enumerate() {
                let Interval { from, to } = self.intervals.get(&t).copied().unwrap_or_default();
                let latest = to.map_or("inf".into(), |to| to.0.to_string());
                if from.1 || to.is_some_and(|to| !to.1) {
                    let what = "Open ends of intervals were closed, so that these may also fire at \
                                the bound itself";
                    omissions.add(what, &transition.name);
                }
                transition.timing = Timing::Interval(from.0.to_string(), latest);
            }
        }
        priorities::assign_numbers(&self.rules, &mut self.flat, &self.scanner, omissions)?;
        let mut net = self.flat.into_net(omissions);
        net.name = self.name;
        net.description = self.notes.into_values().collect::<Vec<_>>().join("\n\n");
        Ok(net)
    }
}

impl Interval {
    fn is_empty(self) -> bool {
        self.to.is_some_and(|to| to <= self.from)
    }
}
