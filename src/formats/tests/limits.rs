//! Past a limit a file is refused with the reason, before it has used much time or memory.

use crate::engine::tests::net;
use crate::engine::{Options, compile};
use crate::formats::test_util::{assert_mentions, assert_refused, opened};
use crate::net::Net;

fn joined(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn errors(net: &Net) -> Vec<String> {
    let compiled = compile(net, &Options::default());
    assert!(compiled.model.is_none());
    compiled.diagnostics.into_iter().map(|diagnostic| diagnostic.message).collect()
}

#[test]
fn endless_nesting_is_refused_in_every_format_that_nests() {
    let nested = |open: &str, close: &str| open.repeat(20_000) + &close.repeat(20_000);
    assert_refused(&format!("Net({})", nested("handout: Net(", ")")), &["nested too deeply"]);
    assert_refused(&format!("<pnml>{}</pnml>", nested("<page>", "</page>")), &["256 deep"]);
    assert_refused(&format!("png.set_of_Ps = {};", nested("{", "}")), &["no literal places"]);
}

#[test]
fn modules_are_counted_before_they_are_expanded() {
    let tower = |levels: usize, width: usize| {
        let uses = |m: usize| joined(width, |i| format!(r#"(name: "i{i}", module: "M{m}"),"#));
        let modules =
            joined(levels - 1, |m| format!(r#"(name: "M{m}", instances: [{}]),"#, uses(m + 1)));
        let last = levels - 1;
        net(&format!(r#"instances: [{}], modules: [{modules} (name: "M{last}")]"#, uses(0)), "")
    };
    assert!(compile(&tower(64, 1), &Options::default()).model.is_some());
    assert_eq!(errors(&tower(65, 1)), ["the net has more than 64 levels of modules"]);
    assert_mentions(&errors(&tower(9, 200))[0], &["more than 2000000 nodes"]);
}

#[test]
fn checking_stops_after_a_thousand_errors() {
    let mut faulty = net(r#"places: [(name: "P")]"#, "");
    faulty.declarations = joined(1500, |i| format!("val a{i} = \"\" + 1;"));
    let errors = errors(&faulty);
    assert_eq!(errors.len(), 1001);
    assert_mentions(errors.last().unwrap(), &["stopped after 1000 errors"]);
}

#[test]
fn the_declarations_share_a_budget() {
    let mut greedy = Net::default();
    greedy.declarations = format!(
        "fun twice(0, s) = s | twice(k, s) = twice(k - 1, s ^ s); val text = twice(19, \"a\");\
         fun copy 0 = 0 | copy k = size(text ^ \"b\") + copy(k - 1); {} val last = a199;",
        joined(200, |i| format!("val a{i} = copy 100;"))
    );
    assert_eq!(errors(&greedy), ["the declarations up to here take over 50000000 steps"]);
}

#[test]
fn a_transition_has_so_many_occurrences() {
    let text = |count| format!("Mnet(#1*2{}) mark(1);", joined(count, |i| format!("{{o{i}=1/1}}")));
    opened(&text(256));
    assert_refused(&text(257), &["#1 has more than 256 occurrences"]);
}

#[test]
fn any_number_of_foreign_declarations_is_set_aside() {
    let foreign = joined(1200, |i| format!("<ml>val a{i} = \"\" + {i};</ml>"));
    let rest = "<ml>val b = a7;</ml><ml>val c = b;</ml></globbox>";
    let (net, told) = opened(&super::samples::CPN.replace("</globbox>", &(foreign + rest)));
    assert_eq!(net.declarations.matches("Left out").count(), 1202);
    assert_mentions(&told, &["comments: val a0, val a1,", "and 1182 more"]);
}
