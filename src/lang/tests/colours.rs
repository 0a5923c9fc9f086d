//! Tests of colour sets and their functions.

use super::*;

const SETS: &str = r#"
    colset YES = bool with (no, yes);
    colset PAIR = product LIGHT * YES declare mult, ms;
    colset REC = record z : TEN * a : E;
    colset ANY = union Light : LIGHT + Nothing + Both : PAIR + Rec : REC;
    colset SHORT = list LIGHT with 1..3;
    colset UNITS = list E with 0..2;
    colset GO = subset LIGHT with [green, amber];
    colset EVEN = subset TEN by (fn k => k mod 2 = 0);
    colset POSITIVE = subset int by (fn k => k > 0) timed;
    colset WORD = string with "a".."z" and 1..3;
    colset SHARE = real with 0..1.0;
    colset SAME = NO;
    colset BIG = intinf with ~1..n - 1;
"#;

#[test]
fn finite_sets_enumerate_index_and_print_their_values() {
    let declarations = declared(SETS);
    for (name, size) in [
        ("E", 1),
        ("YES", 2),
        ("PH", 5),
        ("PAIR", 6),
        ("REC", 10),
        ("ANY", 20),
        ("SHORT", 39),
        ("UNITS", 3),
        ("GO", 2),
        ("EVEN", 5),
        ("BIG", 6),
    ] {
        let set = declarations.colour_set(name).unwrap();
        let all = set.values().unwrap();
        assert_eq!((set.size(), all.len() as u64), (Some(size), size), "{name}");
        for (ordinal, value) in (0..).zip(&*all) {
            assert_eq!(
                (set.ordinal(value), set.contains(value)),
                (Some(ordinal), Ok(true)),
                "{value}"
            );
            let read = Scope::new(&declarations, &Shop).value(&set.show(value), &set).unwrap();
            assert_eq!(read.constant(), Some(value));
        }
    }
    assert!(declarations.colour_set("NO").unwrap().values().is_err());
}

#[test]
fn sets_built_from_timed_ones_are_timed() {
    let declarations = declared(SETS);
    let timed = |name| declarations.colour_set(name).unwrap().is_timed();
    assert!(["NO", "SAME", "PACKET", "POSITIVE", "int"].into_iter().all(timed));
    assert!(!["TEN", "JOB", "PAIR"].into_iter().any(timed));
}

#[test]
fn colour_set_functions() {
    let rows = r#"
        (PH.size(), PH.ord(ph(2)), PH.col 0, PH.succ(ph(5)), LIGHT.pred red, LIGHT.lt(red, amber)) ==> (5,1,ph(1),ph(1),green,true)
        (PAIR.ord(amber, yes), PAIR.legal(red, no), PAIR.mkstr(red, no)) ==> (3,true,"(red,no)")
        PAIR.mult(2`red ++ 1`green, 1`yes) ==> [(red,true),(red,true),(green,true)]
        JOB.mkstr (JOB.set_size {size = 1, born = 2} 7) ==> "{size=7,born=2.0}"
        (MSG.of_Ack (Ack 1), MSG.of_Stop (Ack 1), PAIR.set_1 (red, no) green) ==> (true,false,(green,false))
        LIGHT.mkstr_ms (1`red ++ 1`green ++ 1`red) ==> "2`red++1`green"
        map WORD.legal ["ab", "", "abcd", "A"] ==> [true,false,false,false]
        (POSITIVE.legal 1, POSITIVE.legal 0, SHARE.legal 1, SHARE.legal 1.5, PH.legal(ph(6)), GO.legal red) ==> (true,false,true,false,false,false)"#;
    table(rows, |text| outcome(&format!("{SETS};; {text}")), |a, b| a == b);
}
