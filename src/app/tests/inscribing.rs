use egui::{Key, Modifiers};

use super::CYCLE;
use super::harness::User;
use crate::editor::{DeclaredSymbol, Delay, Editor};
use crate::net::{Net, Timing};

#[test]
fn words_are_completed_by_key_and_by_mouse_and_enter_is_left_alone() {
    let mut user = User::with_net(CYCLE);
    user.click("Transition start");
    user.click("Guard and action");
    user.fill("Guard", "tok");
    user.press(Key::Tab);
    user.type_text("(");
    assert!(user.sees("Complete Idle") && !user.sees("Complete stop"));
    user.click("Complete Busy");
    user.type_text(") < ex");
    user.press(Key::Enter);
    assert_eq!(user.transition("start").guard, "tokens(Busy) < ex");
}

#[test]
fn a_place_is_coloured_and_inscribed_without_code_and_its_variable_renamed() {
    let mut user = User::with_net(CYCLE);
    user.click("Place Idle");
    user.click("Colour");
    user.choose("Colour set", "New: named colours");
    user.click("Inscribe its arcs");
    assert_eq!(user.place("Idle").initial, "1`red");
    assert!(user.window().workspace.checker.checked().model.is_some());
    let before = user.net().clone();
    user.press(Key::D);
    user.press_with(Modifiers::COMMAND, Key::End);
    user.press(Key::ArrowLeft);
    user.press(Key::F2);
    user.type_text("red");
    user.press(Key::Enter);
    assert!(user.sees("already declared"));
    user.type_text("HUE");
    user.press(Key::Enter);
    assert_eq!(user.net().declarations, "colset HUE = with red | green | blue;\nvar c : HUE;");
    assert_eq!(user.place("Idle").colour, "HUE");
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.net(), &before);
}

#[test]
fn a_delay_is_chosen_from_a_list() {
    let mut user = User::with_net(CYCLE);
    user.click("Transition start");
    user.click("Time");
    user.choose("Timing", "Takes time to fire");
    for kind in ["Normal", "Erlang", "Uniform between…", "Exponential with mean…"] {
        user.choose("Kind of delay", kind);
        assert!(user.window().workspace.checker.checked().model.is_some(), "{kind}");
    }
    user.fill("Mean", "2.5");
    assert_eq!(user.transition("start").timing, Timing::Hold("exponential(1.0 / 2.5)".into()));
    assert_eq!(Delay::recognise("erlang(2, 0.5)"), Some(Delay::Erlang { stages: 2.0, mean: 4.0 }));
}

#[test]
fn many_elements_are_edited_in_one_step() {
    let mut user = User::with_net(CYCLE);
    let before = user.net().clone();
    user.press_with(Modifiers::COMMAND, Key::A);
    assert!(!user.sees("Colour set") && !user.sees("Timing"));
    user.click("Colour and capacity");
    user.choose("Capacity", "Limited");
    for name in ["Idle", "Busy"] {
        assert_eq!(user.place(name).capacity.as_deref(), Some("1"));
    }
    user.press_with(Modifiers::COMMAND, Key::Z);
    user.fill("Tokens", "12");
    user.press(Key::Enter);
    assert_eq!((&*user.place("Idle").initial, &*user.place("Busy").initial), ("12", "12"));
    user.press_with(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.net(), &before);
}

#[test]
fn renaming_respects_scope() {
    // `$` marks what is renamed, and every other `n` must stay.
    let rename = |marked: &str, new: &str| {
        let mut net = Net::default();
        net.declarations = marked.replace('$', "n");
        let old = DeclaredSymbol::at(&net.declarations, marked.find('$').unwrap()).unwrap();
        let mut editor = Editor::new(net);
        let done = editor.edit(|sheet| sheet.rename_symbol(&old, new)).is_ok();
        let expected = marked.replace('$', if done { new } else { "n" });
        assert_eq!(editor.net().declarations, expected);
        done
    };
    for text in [
        r#"val $ = 1; (* n *) val r = {n = $, s = "n"}; val k = #n r + ($); fun f n = n;"#,
        "val $ = 1; val k = let val n = $ in n end + $; fun g() = tokens(n) + $;",
        "fun $ 0 = 1 | $ (k) = $ (k - 1); colset C = int with 1..$ 2;",
        "colset C = with $ | b; fun f $ = 1 | f _ = 2;",
        "colset $ = bool; var n : $; fun f (x : $) = $.all();",
    ] {
        assert!(rename(text, "m"), "{text}");
    }
    assert!(!rename("val $ = 1; fun f m = m + $;", "m"));
    assert!(!rename("val $ = 1; val k = ($ + ;", "m"));
}

#[test]
fn a_declaration_and_a_place_of_one_name_are_renamed_apart_and_flagged_when_deleted() {
    use crate::net::{Element, Measure, Monitor, Place, Transition};
    let build = |value: &str, place: &str| {
        let mut net = Net::default();
        net.declarations = format!("val {value} = 2; fun f x = x;");
        let text = format!("tokens({place}) + f({value})");
        let id = net.add_place(Place { initial: value.into(), ..Place::named(place) });
        net.add_transition(Transition { guard: format!("{text} > 0"), ..Transition::named("t") });
        net.monitors.push(Monitor {
            name: "seen".into(),
            on: vec!["t".into()],
            value: text,
            ..Monitor::default()
        });
        net.measures
            .push(Measure { name: "k".into(), value: format!("mean({place}) * f({value})") });
        (net, Element::Place(id))
    };
    let (net, place) = build("n", "n");
    let old = DeclaredSymbol::at(&net.declarations, 4).unwrap();
    let mut editor = Editor::new(net);
    editor.edit(|sheet| sheet.rename_symbol(&old, "size2")).unwrap();
    assert_eq!(editor.net(), &build("size2", "n").0);
    editor.undo();
    editor.edit(|sheet| sheet.rename(place, "Queue")).unwrap();
    assert_eq!(editor.net(), &build("n", "Queue").0);

    let flags = |net: &Net, word: &str| {
        let faults = crate::engine::compile(net, &Default::default()).diagnostics;
        faults.iter().any(|fault| fault.message.contains(word))
    };
    let mut net = editor.net().clone();
    net.declarations = "fun f x = x;".into();
    assert!(flags(&net, "`n` is not declared"));
    editor.edit(|sheet| sheet.delete(&[place].into()));
    assert!(flags(editor.net(), "Queue"));
}

#[test]
fn the_canvas_completes_and_new_arcs_get_the_variable() {
    let declared = r#"format: 1, declarations: "colset C = with red | blue; var hue : C;","#;
    let net = CYCLE.replace("format: 1,", declared);
    let mut user =
        User::with_net(&net.replace(r#"(name: "Busy","#, r#"(name: "Busy", colour: "C","#));
    user.drag(user.rim("Place Busy"), user.centre("Transition start"));
    let newest =
        |user: &User| user.net().top.arcs.values().next_back().unwrap().inscription.clone();
    assert_eq!(newest(&user), "hue");
    user.click("Arc from Busy to start");
    user.press(Key::F2);
    user.type_text("C.");
    user.press(Key::Escape);
    assert!(!user.sees("Complete C.all()"));
    user.type_text("a");
    user.click("Complete C.all()");
    user.press(Key::Enter);
    assert_eq!(newest(&user), "C.all()");
}

#[test]
fn every_template_gives_a_sound_net_that_can_be_made_plain_again() {
    use crate::editor::{ColourSetTemplate, VariableSuggestion};
    let mut plain = User::with_net(CYCLE).net().clone();
    let places: Vec<_> = plain.top.places.keys().copied().collect();
    plain.top.places[&places[0]].initial = "3".into();
    let arc = *plain.top.arcs.keys().next().unwrap();
    plain.top.arcs[&arc].inscription = "2".into();
    for template in [
        ColourSetTemplate::Colours,
        ColourSetTemplate::Numbers,
        ColourSetTemplate::Identities,
        ColourSetTemplate::Jobs,
    ] {
        let mut editor = Editor::new(plain.clone());
        let colour = editor.edit(|sheet| sheet.declare_colour_set(template));
        for id in &places {
            editor.edit(|sheet| sheet.set_colour(*id, &colour));
            let offer = VariableSuggestion::for_place(editor.net(), editor.page(), *id).unwrap();
            editor.edit(|sheet| sheet.inscribe(&offer));
        }
        let compiled = crate::engine::compile(editor.net(), &Default::default());
        assert!(compiled.model.is_some(), "{template:?}: {:?}", compiled.diagnostics);
        editor.edit(|sheet| places.iter().for_each(|id| sheet.set_colour(*id, "")));
        assert_eq!(editor.page(), &plain.top, "{template:?}");
    }
}
