//! Tests of reading CPN Tools' files.

use crate::engine::Simulation;
use crate::engine::tests::{model, start};
use crate::formats::{Format, Opened, read, to_ron};
use crate::net::{Net, Point, Timing};

const INT: &str =
    "<color><id>I</id><timed/><int/></color><var><type><id>I</id></type><id>n</id></var>";

fn file(declarations: &str, body: &str) -> String {
    format!(
        "<?xml version='1.0'?><!DOCTYPE workspaceElements PUBLIC '-//CPN//DTD' 'cpn.dtd'>\n\
         <workspaceElements><cpnet><globbox><block><id>All</id>{declarations}</block></globbox>\n\
         {body}</cpnet></workspaceElements>"
    )
}

fn open(declarations: &str, body: &str) -> Opened {
    let opened = read(file(declarations, body).as_bytes()).unwrap();
    assert_eq!(opened.format, Format::Cpn);
    model(&opened.net);
    read(to_ron(&opened.net).as_bytes()).unwrap();
    opened
}

fn page(id: &str, elements: &[String]) -> String {
    format!("<page id='{id}'><pageattr name='{id}'/>{}</page>", elements.concat())
}

fn tagged(tag: &str, text: &str) -> String {
    format!("<{tag}><text>{text}</text></{tag}>")
}

fn place(id: &str, colour: &str, initial: &str, more: &str) -> String {
    let (colour, initial) = (tagged("type", colour), tagged("initmark", initial));
    format!("<place id='{id}'><text>{id}</text>{colour}{initial}{more}</place>")
}

fn transition(id: &str, more: &str) -> String {
    format!("<trans id='{id}'><text>{id}</text>{more}</trans>")
}

fn arc(place: &str, orientation: &str, transition: &str, text: &str) -> String {
    let ends = format!("<transend idref='{transition}'/><placeend idref='{place}'/>");
    format!("<arc orientation='{orientation}'>{ends}{}</arc>", tagged("annot", text))
}

fn run_until(net: &Net, time: f64) -> Simulation {
    let mut run = start(net);
    for _ in 0..100 {
        run.advance(time).unwrap();
    }
    run
}

fn tokens(run: &Simulation, place: &str) -> u64 {
    run.tokens(run.model().place_named(place).unwrap())
}

fn firings(run: &Simulation, transition: &str) -> u64 {
    run.firings(run.model().transition_named(transition).unwrap())
}

fn report(opened: &Opened) -> String {
    opened.omissions.iter().map(ToString::to_string).collect()
}

#[test]
fn colour_sets_given_only_as_xml_are_spelt_out() {
    let field = "<id>a</id><id>A</id>";
    let forms = [
        ("<int><with><ml>1</ml><ml>3</ml></with></int>".into(), "int with 1..3"),
        ("<timed/><alias><id>A</id></alias>".into(), "A timed"),
        ("<enum><id>x</id><id>y</id></enum>".into(), "with x | y"),
        ("<index><ml>1</ml><ml>2</ml><id>d</id></index>".into(), "index d with 1..2"),
        ("<product><id>A</id><id>A</id></product>".into(), "product A * A"),
        (format!("<record><recordfield>{field}</recordfield></record>"), "record a : A"),
        (
            "<union><unionfield><id>u</id><type><id>A</id></type></unionfield>\
             <unionfield><id>v</id></unionfield></union>"
                .into(),
            "union u : A + v",
        ),
        ("<list><with><ml>0</ml><ml>2</ml></with><id>A</id></list>".into(), "list A with 0..2"),
        ("<subset><id>A</id><by><ml>not</ml></by></subset>".into(), "subset A by not"),
        ("<bool><with><id>no</id><id>yes</id></with></bool>".into(), "bool with (no, yes)"),
        ("<unit><with><id>e</id></with></unit>".into(), "unit with e"),
    ];
    for (xml, text) in forms {
        let opened =
            open(&format!("<color><id>A</id><bool/></color><color><id>C</id>{xml}</color>"), "");
        assert!(opened.net.declarations.ends_with(&format!("\ncolset C = {text};")), "{text}");
    }
}

#[test]
fn a_two_way_arc_stamps_its_token_anew() {
    let elements = [
        place("P", "I", "1", ""),
        transition("Send it", &tagged("time", "@+3")),
        arc("P", "BOTHDIR", "Send it", "n@+2"),
    ];
    let net = open(INT, &page("Top", &elements)).net;
    let send = net.top.transitions.values().next().unwrap();
    assert_eq!((&*send.label, &send.timing), ("Send it", &Timing::Stamp("3".into())));
    assert_eq!(firings(&run_until(&net, 12.0), "Send_it"), 3);
}

#[test]
fn smaller_priorities_go_first_and_special_arcs_act() {
    let elements = [
        place("P", "", "3", ""),
        place("Q", "I", "1`4 ++ 1`5", ""),
        transition("low", ""),
        transition("high", &tagged("priority", "P_HIGH + 1")),
        transition("blocked", &tagged("priority", "1")),
        arc("P", "PtoT", "low", ""),
        arc("P", "PtoT", "high", "2"),
        arc("Q", "Reset", "low", ""),
        arc("P", "PtoT", "blocked", ""),
        arc("Q", "Inhibitor", "blocked", ""),
    ];
    let run = run_until(&open(INT, &page("Top", &elements)).net, 1.0);
    assert_eq!(["high", "low", "blocked"].map(|name| firings(&run, name)), [1, 1, 0]);
    assert_eq!(tokens(&run, "Q"), 0);
}

#[test]
fn ports_and_fusion_sets_join_several_top_pages() {
    let user = transition("use", "<subst subpage='Sub' portsock='(In,Jobs)'/>");
    let code = tagged("code", "input (); output (n); action 7;");
    let inner = [
        place("In", "I", "9`9", "<port type='In'/>"),
        place("Out", "I", "", ""),
        transition("work", &code),
        arc("In", "PtoT", "work", "1"),
        arc("Out", "TtoP", "work", "n"),
    ];
    let body = [
        page("One", &[place("Jobs", "I", "2`1", ""), user, arc("Jobs", "PtoT", "use", "")]),
        page("Sub", &inner),
        page("Two", &[place("Done", "I", "", "")]),
        "<fusion name='F: 1'><fusion_elm idref='Out'/><fusion_elm idref='Done'/></fusion>".into(),
    ];
    let run = run_until(&open(INT, &body.concat()).net, 1.0);
    assert_eq!([tokens(&run, "One.Jobs"), tokens(&run, "Two.Done")], [0, 2]);
}

#[test]
fn foreign_ml_is_named_and_kept_while_the_rest_runs() {
    let declarations = format!(
        "{INT}<globref><id>g</id><ml>0</ml></globref><ml>fun f x = h x</ml><ml>val two = 2</ml>\
         <ml>fun k x = f x;</ml><ml>datatype t = A;</ml><color><id>T</id><alias><id>t</id></alias></color>"
    );
    let elements = [
        place("P", "I", "two`1", ""),
        place("Q", "I", "k 1", ""),
        place("R", "T", "A", ""),
        transition("logs", &tagged("code", "action g := 1;")),
        transition("odd", &tagged("cond", "[n > 0]")),
        transition("typed", ""),
        arc("P", "PtoT", "logs", "n"),
        arc("P", "PtoT", "odd", "n"),
        arc("Q", "TtoP", "odd", "k n"),
        arc("R", "TtoP", "typed", "A"),
    ];
    let monitors = "<monitorblock><monitor name='Queue delay'/></monitorblock>";
    let opened = open(&declarations, &(page("Top", &elements) + monitors));
    let (report, saved) = (report(&opened), to_ron(&opened.net));
    for name in ["globref g, fun f, fun k, datatype t, colset T", "Queue delay", "logs", "odd"] {
        assert!(report.contains(name), "{name}: {report}");
    }
    for text in ["fun f x = h x", "k 1", "g := 1", "[n > 0]", "k n"] {
        assert!(saved.contains(text), "{text}");
    }
    let run = run_until(&opened.net, 1.0);
    assert_eq!(["logs", "odd", "typed"].map(|name| firings(&run, name)), [2, 0, 0]);
}

#[test]
fn the_drawing_is_turned_over_and_bends_run_from_tail_to_head() {
    let at = |x: i32, y: i32| format!("<posattr x='{x}' y='{y}'/>");
    let bends =
        format!("<bendpoint>{}</bendpoint><bendpoint>{}</bendpoint>", at(50, 0), at(50, 100));
    let elements = [
        place("P", "I", "", &at(0, 100)),
        transition("t", &at(0, 0)),
        arc("P", "PtoT", "t", "n").replace("</arc>", &(bends + "</arc>")),
        format!("<Aux>{}<label/><text>Hello</text></Aux>", at(0, 0)),
    ];
    let top = open(INT, &page("Top", &elements)).net.top;
    assert_eq!(top.places.values().next().unwrap().at, Some(Point::new(0.0, -180.0)));
    let bends = &top.arcs.values().next().unwrap().bends;
    assert_eq!(bends, &[Point::new(90.0, -180.0), Point::new(90.0, 0.0)]);
    assert_eq!(top.notes.values().next().unwrap().text, "Hello");
}

#[test]
fn damage_is_refused_with_its_line() {
    let nodes = place("P", "I", "", "") + &transition("t", "");
    for (element, wanted) in [
        (arc("Gone", "PtoT", "t", ""), "does not join"),
        (arc("P", "Sideways", "t", ""), "Sideways"),
        (place("P", "I", "", ""), "id of an earlier"),
        (transition("s", "<subst subpage='Gone'/>"), "not in the file"),
        (transition("s", "<subst subpage='Top' portsock='(P)'/>"), "not a port"),
    ] {
        let text = file(INT, &page("Top", &[nodes.clone(), element]));
        let error = read(text.as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with("line 3,") && error.contains(wanted), "{error}");
    }
}

#[test]
fn a_delay_in_the_middle_of_a_two_way_arc_loses_no_term() {
    let text = "1`1@+2 ++ 1`2";
    let elements = [place("P", "I", "1", ""), transition("t", ""), arc("P", "BOTHDIR", "t", text)];
    let net = open(INT, &page("Top", &elements)).net;
    assert!(net.top.arcs.values().all(|arc| arc.inscription.contains(text)));
}

#[test]
fn links_and_inscriptions_do_not_mislead() {
    let at = |y: i32| format!("<posattr x='0' y='{y}'/>");
    let spotted = |arc: String| arc.replace("</annot>", &(at(150) + "</annot>"));
    let elements = [
        place("Far", "I", "", &at(200)),
        transition("between", &at(100)),
        transition("use", &(at(0) + "<subst subpage='Sub' portsock='(In,Far)'/>")),
        spotted(arc("Far", "PtoT", "between", "n")),
        spotted(arc("Far", "TtoP", "between", "n+1")),
    ];
    let sub = page("Sub", &[place("In", "I", "", "<port type='In'/>")]);
    let top = open(INT, &(page("Top", &elements) + &sub)).net.top;
    assert_eq!(top.instances.values().next().unwrap().at, Some(Point::new(80.0, 0.0)));
    assert!(top.arcs.values().all(|arc| arc.label_offset.is_none()));
}
