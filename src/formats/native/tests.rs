//! Tests of Tokenplay's own format.

use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::formats::{read, renumbered, to_ron};
use crate::net::*;

const EVERY_FIELD: &str = include_str!("../../../tests/fixtures/format-1/every-field.ron");

fn net(text: &str) -> Net {
    read(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}")).net
}

#[test]
fn a_file_with_every_field_is_written_back_unchanged() {
    let net = net(EVERY_FIELD);
    assert_eq!(to_ron(&net), EVERY_FIELD.replace("\r\n", "\n").replace("format: 1", "format: 2"));
    assert_eq!(net.description, "Two stations in a row.\n\nWatch the queue grow.");
    assert!(net.declarations.ends_with("\nfun urgent job =\n  job = \"urgent\";"));
    assert_eq!(net.top.arcs.values().next().unwrap().kind, ArcKind::Output);
}

#[test]
fn comments_and_line_ends_change_nothing() {
    let decorated = format!("\u{feff}\n// One\n/* Two */\n{EVERY_FIELD}").replace('\n', "\r\n");
    assert_eq!(net(&decorated), net(EVERY_FIELD));
    assert_eq!(to_ron(&net("(format: 1)")), "Net(\n    format: 2,\n)\n");
}

#[test]
fn each_error_names_its_line_and_fix() {
    for (right, wrong, expected) in [
        ("capacity: 3", "capacty: 3", "Did you mean `capacity`?"),
        ("capacity: 3", "tokens: 3", "Use one of `name`, "),
        ("capacity: 3", "capacity: 2.5", "whole number"),
        ("capacity: 3", "capacity: -3", "whole number"),
        ("capacity: 3", "capacity: room", "in double quotes"),
        ("capacity: 3", "capacity: 3, capacity: 4", "given twice"),
        ("queue: Fifo", "queue: FIFO", "Did you mean `Fifo`?"),
        ("Stamp(\"1\")", "Stamp(1)", "double quotes"),
        ("\"Done\", colour", "\"Done”, colour", "curly quote (U+201D)"),
        ("to: \"leave\"", "to: \"leav\"", "Did you mean `leave`?"),
        ("to: \"leave\"", "to: \"Stop\"", "joins two places. Put a transition"),
        ("to: \"leave\"", "to: \"first\"", "`sockets`"),
        ("to: \"Waiting\"", "to: \"leave\"", "joins two transitions"),
        ("to: \"Waiting\"", "to: \"Waiting\", kind: Read", "Swap `from` and `to`"),
        ("name: \"stamp\"", "name: \"Done\"", "twice. Call it `Done_2`"),
        ("name: \"stamp\"", "name: \"a stamp\"", "Call it `a_stamp`"),
        ("name: \"stamp\"", "name: \"a\\nb\"", "is not a name"),
        ("name: \"stamp\", ", "", "`name` is missing"),
        ("module: \"Station\"", "module: \"Staton\"", "Did you mean `Station`?"),
        ("\"Out\": \"Done\"", "\"Ot\": \"Done\"", "in module `Station`"),
        ("\"Out\": \"Done\"", "\"In\": \"Done\"", "joined twice"),
        ("\"Out\": \"Done\"", "\"Out\": \"leave\"", "not a place"),
        ("100.5", "NaN", "coordinate"),
        ("100.5", "-1e30", "coordinate"),
        ("title: \"Serve\"", "title: \"When?\"", "two exercises have the title"),
        ("\"Serve\": Played", "\"When?\": Played", "answered twice"),
        ("NoDeadlock", "NoDeadlocks", "Did you mean `NoDeadlock`?"),
        ("within: 5", "withn: 5", "Did you mean `within`?"),
        ("handout: Net(", "handout: Net(handout: Net(),", "of its own"),
        ("window: 2.5", "window: 0", "above 0"),
        ("format: 1", "lessons: [(a: B(1))], format: 3", "newer Tokenplay"),
        ("format: 1", "format: 3, <>", "newer Tokenplay"),
    ] {
        let line = EVERY_FIELD.lines().position(|line| line.contains(right)).unwrap() + 1;
        let error = read(EVERY_FIELD.replacen(right, wrong, 1).as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with(&format!("line {line},")), "{wrong} on line {line}: {error}");
        assert!(error.contains(expected), "{wrong}: {error}");
    }
}

#[test]
fn a_file_cut_short_is_refused() {
    for (end, _) in EVERY_FIELD.trim_end().char_indices() {
        assert!(read(&EVERY_FIELD.as_bytes()[..end]).is_err(), "{end}");
    }
}

#[test]
fn a_net_that_breaks_the_documents_rules_still_reopens() {
    let mut broken = Net::default();
    broken
        .add_place(Place { at: Some(Point::new(f32::NAN, f32::INFINITY)), ..Place::named("a b") });
    let place = broken.add_place(Place::named("a_b"));
    let transition = broken.add_transition(Transition::named("a_b"));
    broken.add_arc(Arc::new(place, transition, ArcKind::Input));
    broken.add_arc(Arc::new(99.into(), transition, ArcKind::Input));
    let page = net(&to_ron(&broken)).top;
    let ends: Vec<_> = page.arcs.values().filter_map(|arc| page.arc_ends(arc)).collect();
    assert_eq!((page.places.len(), ends), (2, vec![("a_b", "a_b_3")]));
}

#[test]
fn an_untidy_worksheet_still_reopens() {
    let mut untidy = net(EVERY_FIELD);
    let sheet = &mut untidy.worksheet;
    let odd = Move { transition: "t".into(), binding: "x = (\"a,\n".into() };
    sheet.exercises[1].title = "When?".into();
    sheet.exercises[2].title = "When? (2)".into();
    sheet.answers = [Answer::Played(vec![odd]), Answer::Clock(1.0)]
        .map(|answer| ("When?".to_owned(), answer))
        .into();
    sheet.answers.push(("Serve".into(), Answer::Clock(f64::NAN)));
    sheet.handout = Some(net(EVERY_FIELD).into());

    let reopened = net(&to_ron(&untidy)).worksheet;
    let titles: Vec<_> = reopened.exercises[1..4].iter().map(|e| e.title.as_str()).collect();
    assert_eq!(titles, ["When?", "When? (2)", "When? (3)"]);
    assert_eq!((reopened.answers.len(), &reopened.answers[0]), (2, &untidy.worksheet.answers[0]));
    assert_eq!(reopened.handout.unwrap().worksheet, Worksheet::default());
}

#[test]
fn any_net_reopens_exactly() {
    for seed in 0..200 {
        let original = NetGenerator(Xoshiro256PlusPlus::seed_from_u64(seed)).net();
        assert_eq!(renumbered(&net(&to_ron(&original))), renumbered(&original), "seed {seed}");
    }
}

struct NetGenerator(Xoshiro256PlusPlus);

impl NetGenerator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.0).unwrap().clone()
    }

    fn some<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.pick(&[true, false]).then(|| make(self))
    }

    fn several<T>(&mut self, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.0.random_range(0..5)).map(|_| make(self)).collect()
    }

    fn text(&mut self) -> String {
        let pieces = [
            "\n", "\n", "\n    ", " ", "\t", "\r", "\r\n", "\"", "\"#", "\\", "\0", "'", "//", "x",
            "é", "待", "😀", "\u{feff}", "\u{85}", "\u{2028}", "\u{a0}",
        ];
        self.several(|random| random.pick(&pieces)).concat()
    }

    fn point(&mut self) -> Point {
        Point::new(self.0.random_range(-1e4..1e4), self.pick(&[0.0, 1e-30, -1e9, 0.1]))
    }

    fn net(&mut self) -> Net {
        let mut net = Net::default();
        (net.name, net.description, net.declarations) = (self.text(), self.text(), self.text());
        let mut names = NameAllocator::default();
        for name in self.several(Self::text) {
            let module = Module { name: names.claim(&name), page: self.page(&mut net) };
            let id = net.fresh_id();
            net.modules.insert(id, module);
        }
        net.top = self.page(&mut net);
        net.monitors = self.several(|r| Monitor {
            name: r.text(),
            on: r.several(Self::text),
            value: r.text(),
            condition: r.text(),
            group: r.text(),
        });
        net.studies = self.several(Self::study);
        net.measures = self.several(|r| Measure { name: r.text(), value: r.text() });
        net.plots = Plots {
            phase: None,
            markings: self
                .some(|r| r.several(|r| Series { place: r.text(), colour: r.some(Self::text) })),
            throughput: self.some(|r| r.several(Self::text)),
            window: self.some(|r| r.pick(&[0.1, 3.0, 1e300, 1e-300])),
        };
        net
    }

    fn study(&mut self) -> Study {
        const NUMBERS: [f64; 5] = [0.0, 0.1, -3.0, 1e300, 1e-300];
        let lengths = [Length::Time(self.pick(&NUMBERS)), Length::Steps(self.0.random())];
        Study {
            name: self.text(),
            settings: RunSettings {
                length: self.pick(&lengths),
                warm_up: self.pick(&NUMBERS),
                replications: self.0.random(),
                seed: self.0.random(),
            },
            places: self.some(|r| r.several(Self::text)),
            band: self.pick(&[Band::Interval, Band::Deviation]),
            sweep: self.some(|r| Sweep {
                constant: r.text(),
                from: r.pick(&NUMBERS),
                to: r.pick(&NUMBERS),
                points: r.0.random_range(Sweep::POINTS),
                statistic: r.text(),
                component: r.text(),
                formula: r.text(),
            }),
        }
    }

    fn page(&mut self, net: &mut Net) -> Page {
        let (mut page, mut names) = (Page::default(), NameAllocator::default());
        for _ in 0..self.0.random_range(0..5) {
            page.places.insert(net.fresh_id(), self.place(&mut names));
            page.transitions.insert(net.fresh_id(), self.transition(&mut names));
            let place = *page.places.keys().choose(&mut self.0).unwrap();
            let transition = *page.transitions.keys().choose(&mut self.0).unwrap();
            page.arcs.insert(net.fresh_id(), self.arc(place, transition));
            let note =
                Note { text: self.text(), at: self.point(), width: self.some(|r| r.point().x) };
            page.notes.insert(net.fresh_id(), note);
            let frame = Frame { title: self.text(), at: self.point(), size: self.point() };
            page.frames.insert(net.fresh_id(), frame);
            if let Some((&module, used)) = net.modules.iter().choose(&mut self.0) {
                let ports = used.page.places.keys();
                let instance = Instance {
                    name: names.claim(&self.text()),
                    label: self.text(),
                    module,
                    sockets: ports.filter_map(|port| self.some(|_| (*port, place))).collect(),
                    at: self.some(Self::point),
                };
                page.instances.insert(net.fresh_id(), instance);
            }
        }
        page
    }

    fn place(&mut self, names: &mut NameAllocator) -> Place {
        Place {
            name: names.claim(&self.text()),
            label: self.text(),
            colour: self.text(),
            initial: self.text(),
            capacity: self
                .some(|r| r.pick(&["0", "3", "18446744073709551615", "03", "n + 1", ""]).into()),
            queue: self.pick(&[Queue::Any, Queue::Fifo, Queue::Lifo]),
            port: self.some(|r| r.pick(&[Port::In, Port::Out, Port::InOut])),
            fusion: self.text(),
            at: self.some(Self::point),
            label_offset: self.some(Self::point),
        }
    }

    fn transition(&mut self, names: &mut NameAllocator) -> Transition {
        let timings = [
            Timing::Immediate,
            Timing::Stamp(self.text()),
            Timing::Hold(self.text()),
            Timing::Race(self.text()),
            Timing::Interval(self.text(), self.text()),
            Timing::Rate(self.text()),
            Timing::MassAction(self.text()),
        ];
        Transition {
            name: names.claim(&self.text()),
            label: self.text(),
            timing: self.pick(&timings),
            guard: self.text(),
            action: self.text(),
            priority: self.pick(&[0, 1, i32::MIN, i32::MAX]),
            weight: self.text(),
            servers: self.some(|r| {
                r.pick(&[Servers::count(0), Servers::Count("k".into()), Servers::Infinite])
            }),
            shared: self.pick(&[false, true]),
            memory: self.pick(&[Memory::Restart, Memory::Age]),
            at: self.some(Self::point),
            label_offset: self.some(Self::point),
            rotation: self.pick(&[0, 45, -90, i16::MIN]),
        }
    }

    fn arc(&mut self, place: PlaceId, transition: TransitionId) -> Arc {
        use ArcKind::*;
        Arc {
            place,
            transition,
            kind: self.pick(&[Input, Output, Read, Inhibitor, Reset, Interrupt]),
            inscription: self.text(),
            bends: self.several(Self::point),
            curved: self.pick(&[true, false]),
            label_offset: self.some(Self::point),
        }
    }
}

#[test]
fn a_study_that_cannot_be_read_says_how_to_write_it() {
    let sweep = r#"until: 1, sweep: (constant: "n", from: 1, to: 2, points: 9999)"#;
    for (fields, words) in [
        ("", "exactly one length"),
        ("until: 1, steps: 1", "exactly one length"),
        ("until: inf", "finite"),
        (sweep, "from 2 to 201"),
    ] {
        let text = format!("Net(\nstudies: [(name: \"long\", {fields})])");
        let error = super::read(&text).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
