//! Tests of reading place/transition nets in each tool's dialect of PNML.

use crate::formats::{Format, read, renumbered, to_ron};
use crate::lang::{Declarations, Elements, Scope};
use crate::net::{ArcKind, Memory, Net, Point, Servers, Timing, Transition};

/// Returns the net and its omissions, one a line. Whatever is imported must also save and reopen.
fn open(document: &str) -> (Net, String) {
    let opened = read(document.as_bytes()).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(opened.format, Format::Pnml);
    let saved = read(to_ron(&opened.net).as_bytes()).unwrap().net;
    assert_eq!(renumbered(&saved), renumbered(&opened.net));
    assert_inscriptions_compile(&opened.net);
    (opened.net, opened.omissions.iter().map(|omission| format!("{omission}\n")).collect())
}

struct Places<'a>(&'a Net);

impl Elements for Places<'_> {
    fn place(&self, name: &str) -> Option<(usize, Option<&str>)> {
        let (index, place) =
            self.0.top.places.values().enumerate().find(|(_, p)| p.name == name)?;
        Some((index, Some(&*place.colour).filter(|colour| !colour.is_empty())))
    }

    fn transition(&self, _: &str) -> Option<usize> {
        None
    }

    fn place_names(&self) -> Vec<&str> {
        Vec::new()
    }

    fn transition_names(&self) -> Vec<&str> {
        Vec::new()
    }
}

fn assert_inscriptions_compile(net: &Net) {
    let places = Places(net);
    let (declarations, errors) = Declarations::compile(&net.declarations, &[], &places);
    assert!(errors.is_empty(), "{errors:?}");
    let mut scope = Scope::new(&declarations, &places);
    for arc in net.top.arcs.values() {
        let colour = declarations.colour_set(&net.top.places[&arc.place].colour).ok();
        scope.tokens(&arc.inscription, colour.as_ref()).unwrap();
    }
    for transition in net.top.transitions.values() {
        if let Timing::Rate(text) | Timing::Race(text) | Timing::Interval(_, text) =
            &transition.timing
        {
            scope.number(text).unwrap();
        }
    }
}

fn import(body: &str) -> (Net, String) {
    open(&format!("<pnml><net>{body}</net></pnml>"))
}

fn arcs(net: &Net) -> Vec<String> {
    let described = |arc| {
        let (from, to) = net.top.arc_ends(arc).unwrap();
        format!("{from}>{to} {}", arc.inscription).trim().to_owned()
    };
    net.top.arcs.values().map(described).collect()
}

fn transitions(net: &Net) -> Vec<&Transition> {
    net.top.transitions.values().collect()
}

fn node(tag: &str, id: &str, x: i32, y: i32) -> String {
    format!("<{tag} id='{id}'><graphics><position x='{x}' y='{y}'/></graphics></{tag}>")
}

fn values(labels: &[(&str, &str)]) -> String {
    labels.iter().map(|(tag, value)| format!("<{tag}><value>{value}</value></{tag}>")).collect()
}

#[test]
fn namespaces_and_pages_are_optional() {
    let body = "<place id='p'><initialMarking><text> 3 </text></initialMarking></place>
        <transition id='t'/><arc source='p' target='t'><inscription><text>2</text></inscription></arc>
        <arc source='t' target='p'><inscription><text/></inscription></arc>";
    let (net, omissions) = import(body);
    assert_eq!((arcs(&net), &*omissions), (vec!["p>t 2".into(), "t>p".into()], ""));
    assert!(net.top.places.values().all(|place| place.initial == "3" && place.at.is_none()));
    let wrapped =
        format!("<pnml xmlns='urn:x'><module><net><page>{body}</page></net></module></pnml>");
    assert_eq!(open(&wrapped), (net, omissions));
}

#[test]
fn good_names_are_kept_and_others_become_labels() {
    let named = |(id, name)| format!("<place id='{id}'><name><text>{name}</text></name></place>");
    let places = [
        ("a", "x y"),
        ("b", "x_y"),
        ("c", "Wärme"),
        ("d", "Wärme"),
        ("e", "3"),
        ("f", ""),
        ("g-1", ""),
    ];
    let (net, omissions) = import(&places.map(named).concat());
    let names: Vec<_> =
        net.top.places.values().map(|p| format!("{}/{}", p.name, p.label)).collect();
    assert_eq!(names, ["x_y_2/x y", "x_y/", "Wärme/", "Wärme_2/Wärme", "p3/3", "f/", "p1/"]);
    assert!(omissions.ends_with(": x_y_2, Wärme_2, p3.\n"), "{omissions}");
}

#[test]
fn every_spelling_of_an_arc_kind_is_understood() {
    for (word, kind) in
        [("inhibitor", ArcKind::Inhibitor), ("test", ArcKind::Read), ("Reset", ArcKind::Reset)]
    {
        for spelling in [
            format!(" type='{word}'>"),
            format!(" {word}='true'>"),
            format!("><{word}/>"),
            format!("><type value='{word}'/>"),
            format!("><type><text>{word}</text></type>"),
            format!("><arcType><text>{word}</text></arcType>"),
            format!("><toolspecific tool='x'><type>{word}</type></toolspecific>"),
        ] {
            for ends in ["source='p' target='t'", "source='t' target='p'"] {
                let (net, omissions) = import(&format!(
                    "<place id='p'/><transition id='t'/><arc {ends}{spelling}</arc>"
                ));
                assert_eq!(
                    (net.top.arcs.values().next().unwrap().kind, &*omissions),
                    (kind, ""),
                    "{spelling}"
                );
            }
        }
    }
    let (net, omissions) = import(
        "<place id='p'/><transition id='t'/><arc source='p' target='t' type='stopwatch'/>
        <arc source='t' target='p' inhibitor='false'/><arc source='p' target='t' type='biflow'/>",
    );
    assert_eq!(arcs(&net), ["t>p", "p>t", "t>p"]);
    assert_eq!(omissions, "Arcs of the kind `stopwatch` were left out: p to t.\n");
}

#[test]
fn pages_stand_side_by_side_and_references_are_followed() {
    let (net, _) = import(&format!(
        "<page id='one'>{}<page id='two'>{}<referencePlace id='r2' ref='r1'/>
        <arc source='r2' target='t'><graphics><position x='5' y='90'/></graphics></arc></page>
        <referencePlace id='r1' ref='p'/></page>",
        node("place", "p", 0, 0),
        node("transition", "t", 0, 0),
    ));
    assert_eq!(arcs(&net), ["p>t"]);
    assert!(net.top.arcs.values().all(|arc| arc.bends.is_empty()));
    let frames: Vec<_> = net.top.frames.values().collect();
    assert!(frames[0].at.x + frames[0].size.x < frames[1].at.x);
    assert_eq!(transitions(&net)[0].at, Some(frames[1].at + frames[1].size * 0.5));
}

#[test]
fn a_subprocess_replaces_its_transition() {
    let (net, omissions) = import(
        "<place id='a'/><place id='b'/><transition id='sub'/>
        <arc source='a' target='sub'/><arc source='sub' target='b'/>
        <page id='sub'><net><place id='a'/><place id='b'/><transition id='t'/>
        <arc source='a' target='t'/><arc source='t' target='b'/></net></page>",
    );
    assert_eq!((net.top.places.len(), net.top.transitions.len()), (2, 1));
    assert_eq!(arcs(&net), ["a>t", "t>b"]);
    assert!(omissions.contains("their contents: sub."));
}

#[test]
fn a_cramped_drawing_is_enlarged_and_a_degenerate_one_dropped() {
    let (net, _) = import(&format!(
        "{}{}{}<arc source='t' target='p' type='reset'><graphics><position x='40' y='20'/>
        <position x='20' y='20'/><position x='0' y='20'/></graphics></arc>",
        node("place", "p", 0, 0),
        node("transition", "t", 40, 0),
        node("transition", "stacked", 40, 0),
    ));
    let at: Vec<_> = transitions(&net).iter().map(|t| t.at.unwrap()).collect();
    assert_eq!(at[0], Point::new(80.0, 0.0));
    assert!((at[1] - at[0]).length() > 60.0);
    assert_eq!(
        net.top.arcs.values().next().unwrap().bends,
        [Point::new(0.0, 40.0), Point::new(80.0, 40.0)]
    );

    let (net, _) = import(&(node("place", "p", 5, 5) + &node("place", "q", 5, 5)));
    assert!(net.top.places.values().all(|place| place.at.is_none()));
}

#[test]
fn a_bar_lies_across_its_arcs_unless_the_file_turns_it() {
    let turned = node("transition", "turned", 0, -100)
        .replace("<graphics>", &(values(&[("orientation", "225")]) + "<graphics>"));
    let nodes = node("place", "p", 0, 0)
        + &node("transition", "below", 0, 100)
        + &node("transition", "beside", 100, 0)
        + &turned;
    let arcs = ["below", "beside", "turned"].map(|t| format!("<arc source='p' target='{t}'/>"));
    let (net, _) = import(&(nodes + &arcs.concat()));
    assert_eq!(transitions(&net).iter().map(|t| t.rotation).collect::<Vec<_>>(), [90, 0, 45]);
}

#[test]
fn pipes_rates_weights_and_priorities_keep_their_meaning() {
    let (net, omissions) = import(&format!(
        "<token id='Default'/><definition id='mu' expression='2.5E-1'/>
        <definition id='load' expression='#(P 0)/cap(P 0)'/><labels x='1' y='2'><text>Look</text></labels>
        <place id='P 0'>{}</place><transition id='a'>{}</transition><transition id='b'>{}</transition>
        <transition id='c'>{}</transition><arc source='P 0' target='a'>{}</arc>",
        values(&[("initialMarking", "Default,2"), ("capacity", "4")]),
        values(&[("timed", "true"), ("rate", "mu*load"), ("infiniteServer", "true"), ("priority", "1")]),
        values(&[("timed", "false"), ("rate", "3.0"), ("priority", "2")]),
        values(&[("timed", "true"), ("rate", "0.25"), ("parameter", "mu")]),
        values(&[("inscription", "Default,#(P 0,Default)/2")]),
    ));
    assert_eq!(net.declarations, "val mu = 0.25;\nfun load() = tokens(p1) / 4;");
    let place = net.top.places.values().next().unwrap();
    assert_eq!((&*place.initial, place.capacity.as_deref(), &*omissions), ("2", Some("4"), ""));
    let [a, b, c] = transitions(&net)[..] else { panic!() };
    assert_eq!(
        (&a.timing, a.servers.clone(), a.priority),
        (&Timing::Rate("mu * load()".into()), Some(Servers::Infinite), 0)
    );
    assert_eq!((&b.timing, &*b.weight, b.priority), (&Timing::Immediate, "3", 1));
    assert_eq!(c.timing, Timing::Rate("mu".into()));
    assert_eq!(arcs(&net), ["p1>a floor(tokens(p1) / 2)"]);
    assert_eq!(net.top.notes.values().next().unwrap().text, "Look");
}

#[test]
fn pipes_token_classes_become_colours() {
    let (net, _) = import(&format!(
        "<token id='Default'/><token id='Red'/><place id='p'>{}</place><transition id='t'/>
        <arc source='p' target='t'>{}</arc>",
        values(&[("initialMarking", "Default,1,Red,2")]),
        values(&[("inscription", "Default,0,Red,1")]),
    ));
    assert_eq!(net.declarations, "colset TOKEN = with Default | Red;");
    assert_eq!(net.top.places.values().next().unwrap().initial, "1`Default ++ 2`Red");
    assert_eq!(arcs(&net), ["p>t 1`Red"]);
}

#[test]
fn pipes_names_may_be_words_of_our_language() {
    let (net, _) = import(&format!(
        "<token id='Default'/><definition id='val' expression='1.0E20'/><definition id='tokens' expression='-2'/>
        <place id='end'>{}</place><transition id='t'>{}</transition><arc source='end' target='t'>{}</arc>",
        values(&[("initialMarking", "Default,1,in,2")]),
        values(&[("timed", "true"), ("rate", "val * -tokens + #(end, in)")]),
        values(&[("inscription", "in,ceil(#(end)/2)")]),
    ));
    assert!(net.declarations.starts_with("colset TOKEN = with Default | in_2;\nval val_2 = "));
}

#[test]
fn tinas_intervals_are_read_and_the_rest_may_wait_for_ever() {
    let timed = |id, closure, to| {
        format!(
            "<transition id='{id}'><delay><interval closure='{closure}'><cn>2</cn>{to}</interval></delay></transition>"
        )
    };
    let (net, omissions) = import(
        &(timed("a", "closed-open", "<cn>3</cn>")
            + &timed("b", "closed-open", "<ci>infty</ci>")
            + "<transition id='c'/>"),
    );
    let timings: Vec<_> = transitions(&net).iter().map(|t| t.timing.clone()).collect();
    assert_eq!(
        timings,
        [("2", "3"), ("2", "inf"), ("0", "inf")].map(|(a, b)| Timing::Interval(a.into(), b.into()))
    );
    assert_eq!(omissions, "Open ends of intervals were closed: a.\n");
}

#[test]
fn stochastic_annotations_become_timings() {
    let data = |properties: &[(&str, &str)]| {
        let all: String =
            properties.iter().map(|(k, v)| format!("<property key='{k}'>{v}</property>")).collect();
        format!("<toolspecific tool='StochasticPetriNet'>{all}</toolspecific>")
    };
    let timed = |(kind, parameters, priority)| {
        let data = data(&[
            ("distributionType", kind),
            ("distributionParameters", parameters),
            ("priority", priority),
            ("invisible", "false"),
        ]);
        format!("<transition id='{kind}'>{data}</transition>")
    };
    let kinds = [
        ("IMMEDIATE", "", "1"),
        ("EXPONENTIAL", "5", "0"),
        ("NORMAL", "10;3", "0"),
        ("HISTOGRAM", "1;2", "0"),
    ];
    let body = data(&[("executionPolicy", "race (age memory)")]) + &kinds.map(timed).concat();
    let (net, omissions) = import(&body);
    let [immediate, exponential, normal, _] = transitions(&net)[..] else { panic!() };
    assert_eq!((&immediate.timing, immediate.priority), (&Timing::Immediate, 0));
    assert_eq!(exponential.timing, Timing::Rate("1.0 / 5".into()));
    assert_eq!(
        (&normal.timing, normal.memory),
        (&Timing::Race("max(0.0, normal(10, 9))".into()), Memory::Age)
    );
    assert!(omissions.contains("so these are immediate: HISTOGRAM."));
    let kinds = [("GAMMA", "4;2", "0"), ("LOGNORMAL", "1;-2;3", "0"), ("WEIBULL", "1;2", "0")];
    let (net, omissions) = import(&kinds.map(timed).concat());
    assert_eq!(
        (&transitions(&net)[0].timing, &*omissions),
        (&Timing::Race("gamma(2, 4)".into()), "")
    );

    let (net, _) = open(&format!("<pnml><net type='grammar/pnmlcoremodel'>{body}</net></pnml>"));
    assert_eq!(transitions(&net)[1].timing, Timing::Rate("5".into()));
}

#[test]
fn tapaals_attributes_are_labels() {
    let (net, omissions) = import(
        "<place id='p' initialMarking='2' invariant='&lt; inf'/><transition id='t'/>
        <arc source='p' target='t' type='timed' inscription='[1,2]' weight='2'/>",
    );
    assert_eq!(net.top.places.values().next().unwrap().initial, "2");
    assert_eq!(arcs(&net), ["p>t 2"]);
    assert_eq!(omissions, "Limits on the age of tokens were left out: p to t.\n");
}

#[test]
fn whatever_is_left_out_is_reported_by_kind() {
    let (net, omissions) = open(
        "<pnml><net><place id='end'/><transition id='a' guard='x'><cost/></transition>
        <transition id='b'><cost/><toolspecific tool='Zed'><z/></toolspecific></transition>
        <finalmarkings><marking><place idref='end'><text>1</text></place></marking></finalmarkings>
        </net><net id='second'><place id='q'/></net></pnml>",
    );
    assert_eq!(net.top.places.len(), 1);
    assert_eq!(
        omissions,
        "Only the file's first net was opened; these were left out: second.\n\
         The <cost> was left out of: a, b.\n\
         Guards over data were left out: a.\n\
         Data specific to Zed was left out of: b.\n\
         Final markings were left out; they had tokens on: end.\n"
    );
}

#[test]
fn faults_are_refused_with_their_line() {
    let marked = |text| format!("<place id='q'>{}</place>", values(&[("initialMarking", text)]));
    for (fault, expected) in [
        ("<place id='p'/>", "used twice"),
        ("<place/>", "no id"),
        ("<arc source='p' target='gone'/>", "`gone`"),
        ("<arc source='p' target='p'/>", "joins two places"),
        ("<referencePlace id='a' ref='b'/><referencePlace id='b' ref='a'/>", "leads to no place"),
        ("<place id='q'><initialMarking><multiset/></initialMarking></place>", "whole number"),
        (&marked("-1"), "whole number"),
        (&marked("1.5"), "whole number"),
        (&marked("1,5"), "whole number"),
        (&marked("1 5"), "whole number"),
        (&marked("many"), "`many`"),
        (&marked("99999999999999999999"), "whole number"),
    ] {
        let document = format!("<pnml><net><place id='p'/>\n{fault}</net></pnml>");
        let error = read(document.as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with("line 2,") && error.contains(expected), "{fault}: {error}");
    }
}
