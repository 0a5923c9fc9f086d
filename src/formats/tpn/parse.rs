//! Parses the statements of a file, including the descriptions of nets.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::directives;
use super::scanner::{Parsed, Scanner};
use super::syntax::{
    ArcRole, Description, Directive, Distribution, Id, Occurrence, Ratio, Slot, Statement, Tokens,
    Transition, Weight,
};
use crate::formats::FileError;
use crate::lang::nearest;

/// The most occurrences of one transition. Each of its arcs is spelt out for every occurrence.
const OCCURRENCE_LIMIT: usize = 256;

const TRANSITION_HELP: &str = "Write a transition like `#2*5,1/2=1,2/3`: its name, firing time and \
                          weight, then its inputs and outputs";
const OCCURRENCE_HELP: &str = "Write an occurrence like `{U*5=1:1A/2:1A}`";
const PLACE_HELP: &str =
    "Write a place like `3`, `3:2` for two tokens, or `3:1A` for one of colour A";

pub fn no_net(text: &str, at: usize) -> FileError {
    FileError::new("no net has been described")
        .help("Begin with one, as in `Dnet(#1*5=1/2) mark(1);`")
        .at_offset(text, at)
}

pub fn statements(text: &str) -> Parsed<Vec<Statement>> {
    let scanner = Scanner::new(text);
    let colours = IndexSet::new();
    let weight_places = Vec::new();
    let mut parser = Parser { scanner, colours, weight_places };
    let mut statements = Vec::new();
    let mut has_net = false;
    while !parser.scanner.is_done() {
        let at = parser.scanner.at;
        let Some(directive) = parser.statement()? else { continue };
        match directive {
            Directive::Net(_) => has_net = true,
            Directive::Mark(_) | Directive::Simulate(_) if !has_net => {
                return Err(no_net(text, at));
            }
            _ => {}
        }
        statements.push(Statement { at, directive });
    }
    if !has_net {
        return Err(no_net(text, text.len()));
    }
    parser.check_weights(&statements)?;
    Ok(statements)
}

struct Parser<'t> {
    scanner: Scanner<'t>,
    colours: IndexSet<&'t str>,
    /// The places that weights read, each with its offset in the text.
    weight_places: Vec<(usize, Id)>,
}

impl Parser<'_> {
    fn statement(&mut self) -> Parsed<Option<Directive>> {
        let scanner = &mut self.scanner;
        let at = scanner.at;
        if scanner.eat(";") {
            return Ok(None);
        }
        if scanner.peek("#") {
            let help = "Move the `)` before it behind the last transition";
            return Err(scanner.error(at, "this transition stands outside the net", help));
        }
        let help = "Write a net such as `Dnet(...)`, or a directive such as `simulate(1000);`";
        let word = scanner.name().ok_or_else(|| scanner.expected("a statement", help))?;
        Ok(Some(match word {
            _ if scanner.peek(":=") => directives::assignment(scanner, word)?,
            "color" | "colour" => return self.colours().map(|()| None),
            "Dnet" => Directive::Net(self.net(Some(Distribution::Constant))?),
            "Mnet" => Directive::Net(self.net(Some(Distribution::Exponential))?),
            "net" => Directive::Net(self.net(None)?),
            "mark" => Directive::Mark(self.marking()?),
            _ => directives::directive(scanner, word, at)?,
        }))
    }

    fn colours(&mut self) -> Parsed<()> {
        let scanner = &mut self.scanner;
        let help = "Declare colours like `color(A,B);`";
        scanner.expect("(", help)?;
        loop {
            self.colours.insert(scanner.name().ok_or_else(|| scanner.expected("a colour", help))?);
            if !scanner.eat(",") {
                return scanner.expect(")", help);
            }
        }
    }

    fn net(&mut self, distribution: Option<Distribution>) -> Parsed<Description> {
        self.scanner.expect("(", "Put the transitions in brackets, as in `Dnet(#1=1/2)`")?;
        let mut transitions = Vec::new();
        let mut known = FxHashSet::default();
        while !self.scanner.eat(")") {
            let at = self.scanner.at;
            let transition = self.transition(distribution)?;
            if !known.insert(transition.id.clone()) {
                let message = format!("#{} is described twice", transition.id);
                return Err(self.scanner.error(at, message, "Give one of them another name"));
            }
            transitions.push(transition);
            if !self.scanner.eat(";") && !self.scanner.peek(")") {
                let help = "Put `;` between transitions, and `)` behind the last";
                return Err(self.scanner.expected("`;` or `)`", help));
            }
        }
        let colours = self.colours.iter().map(|&colour| colour.into()).collect();
        Ok(Description { colours, transitions, marking: Vec::new() })
    }

    fn transition(&mut self, distribution: Option<Distribution>) -> Parsed<Transition> {
        self.scanner.expect("#", TRANSITION_HELP)?;
        let id = self.id("a transition's number or name", TRANSITION_HELP)?;
        let time = Ratio(0.0, 1.0);
        let weight = Weight::Fixed(Ratio(1.0, 1.0));
        let common =
            self.heading(Occurrence { id: None, distribution, time, weight, arcs: Vec::new() })?;
        if !self.scanner.peek("{") {
            self.scanner.expect("=", TRANSITION_HELP)?;
            return Ok(Transition { id, occurrences: vec![self.arcs(common)?] });
        }
        let mut occurrences = Vec::new();
        let mut known = FxHashSet::default();
        loop {
            self.scanner.expect("{", OCCURRENCE_HELP)?;
            let at = self.scanner.at;
            if occurrences.len() == OCCURRENCE_LIMIT {
                let message = format!("#{id} has more than {OCCURRENCE_LIMIT} occurrences");
                return Err(self.scanner.error(
                    at,
                    message,
                    "Share them among several transitions",
                ));
            }
            let name = self.scanner.id()?.unwrap_or(Id::Number(occurrences.len() as u64 + 1));
            if !known.insert(name.clone()) {
                let message = format!("#{id} has two occurrences called {name}");
                return Err(self.scanner.error(at, message, "Give one of them another name"));
            }
            let occurrence = self.heading(Occurrence { id: Some(name), ..common.clone() })?;
            self.scanner.expect("=", OCCURRENCE_HELP)?;
            occurrences.push(self.arcs(occurrence)?);
            self.scanner.expect("}", OCCURRENCE_HELP)?;
            if !self.scanner.eat(",") && !self.scanner.peek("{") {
                return Ok(Transition { id, occurrences });
            }
        }
    }

    /// Overrides the type, time and weight with those that are written.
    fn heading(&mut self, mut occurrence: Occurrence) -> Parsed<Occurrence> {
        if self.scanner.eat(":") {
            let at = self.scanner.at;
            occurrence.distribution = Some(match self.scanner.name() {
                Some("D") => Distribution::Constant,
                Some("M") => Distribution::Exponential,
                _ => {
                    let help =
                        "Write `:D` for a constant firing time or `:M` for an exponential one";
                    return Err(self.scanner.error(at, "only the types D and M are read", help));
                }
            });
        }
        if self.scanner.eat("*") {
            let help = "Write a time of 0 or more, like `*2.5`";
            occurrence.time = self.scanner.ratio("a firing time", help)?;
        }
        if self.scanner.eat(",") {
            let help =
                "Write a weight like `,0.1` or `,1/10`, or `,[2]` for the marking of place 2";
            occurrence.weight = if self.scanner.eat("[") {
                let (at, place) = (self.scanner.at, self.id("a place", help)?);
                let colour = if self.scanner.eat(":") { self.colour()? } else { None };
                self.scanner.expect("]", help)?;
                self.weight_places.push((at, place.clone()));
                Weight::Marking(Slot { place, colour })
            } else {
                Weight::Fixed(self.scanner.ratio("a weight", help)?)
            };
        }
        Ok(occurrence)
    }

    fn arcs(&mut self, mut occurrence: Occurrence) -> Parsed<Occurrence> {
        occurrence.arcs = self.list(Self::input)?;
        if self.scanner.eat("/") {
            occurrence.arcs.extend(self.list(Self::output)?);
        }
        Ok(occurrence)
    }

    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if ["/", ";", ")", "}"].iter().any(|end| self.scanner.peek(end)) {
            return Ok(Vec::new());
        }
        let mut items = vec![item(self)?];
        while self.scanner.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn input(&mut self) -> Parsed<(ArcRole, Tokens)> {
        let at = self.scanner.at;
        let mut tokens = self.tokens()?;
        if !self.scanner.eat("-") {
            return Ok((
                if tokens.count == 0 { ArcRole::Inhibitor } else { ArcRole::Input },
                tokens,
            ));
        }
        if tokens.count > 1 {
            let help = "Remove the weight: each token stops one firing";
            return Err(self.scanner.error(at, "an interrupt arc cannot have a weight", help));
        }
        if tokens.slot.colour.is_none() {
            tokens.slot.colour = self.colour()?;
        }
        Ok((ArcRole::Interrupt, tokens))
    }

    fn output(&mut self) -> Parsed<(ArcRole, Tokens)> {
        let at = self.scanner.at;
        match self.input()? {
            (ArcRole::Input, tokens) => Ok((ArcRole::Output, tokens)),
            _ => {
                let message = "an inhibitor or interrupt arc cannot be an output";
                Err(self.scanner.error(at, message, "Move it before the `/`"))
            }
        }
    }

    fn marking(&mut self) -> Parsed<Vec<Tokens>> {
        let help = "Write a marking like `mark(1,3:2);`";
        self.scanner.expect("(", help)?;
        let marking = self.list(Self::tokens)?;
        self.scanner.expect(")", help).map(|()| marking)
    }

    fn tokens(&mut self) -> Parsed<Tokens> {
        let place = self.id("a place", PLACE_HELP)?;
        if !self.scanner.eat(":") {
            return Ok(Tokens { slot: Slot { place, colour: None }, count: 1 });
        }
        match (self.scanner.integer()?, self.colour()?) {
            (None, None) => Err(self.scanner.expected("a number of tokens", PLACE_HELP)),
            (count, colour) => {
                Ok(Tokens { slot: Slot { place, colour }, count: count.unwrap_or(1) })
            }
        }
    }

    fn colour(&mut self) -> Parsed<Option<String>> {
        let at = self.scanner.at;
        match self.scanner.name() {
            Some(name) if !self.colours.contains(name) => {
                let mut help = format!("Declare it before the net, as in `color({name});`");
                if let Some(near) = nearest(name, self.colours.iter().copied()) {
                    help = format!("{help}, or write `{near}`");
                }
                Err(self.scanner.error(at, format!("`{name}` is not a colour"), help))
            }
            name => Ok(name.map(String::from)),
        }
    }

    fn id(&mut self, what: &str, help: &str) -> Parsed<Id> {
        self.scanner.id()?.ok_or_else(|| self.scanner.expected(what, help))
    }

    /// Places are not declared, so a misspelt one in a weight would silently count 0.
    fn check_weights(&self, statements: &[Statement]) -> Parsed<()> {
        let mut nets: Vec<(usize, FxHashSet<&Id>)> = Vec::new();
        for Statement { at, directive } in statements {
            match (directive, nets.last_mut()) {
                (Directive::Net(net), _) => {
                    let arcs = net.transitions.iter().flat_map(|t| &t.occurrences);
                    let places = arcs.flat_map(|o| &o.arcs).map(|(_, arc)| &arc.slot.place);
                    nets.push((*at, places.collect()));
                }
                (Directive::Mark(marking), Some((_, places))) => {
                    places.extend(marking.iter().map(|tokens| &tokens.slot.place));
                }
                _ => {}
            }
        }
        for (at, place) in &self.weight_places {
            let begun = &nets[..nets.partition_point(|(start, _)| start < at)];
            if !begun.last().is_some_and(|(_, places)| places.contains(place)) {
                let help = "Name a place that an arc or the marking mentions";
                return Err(self.scanner.error(*at, format!("there is no place {place}"), help));
            }
        }
        Ok(())
    }
}
