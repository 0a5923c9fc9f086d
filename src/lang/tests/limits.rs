//! Tests of large and runaway programs. They must fit in the 2 MiB stack of a test thread.

use super::*;

#[test]
fn ordinary_recursion_goes_deep() {
    values(
        "
        fun upto 0 = [] | upto k = k :: upto (k - 1); fun sum [] = 0 | sum (h :: r) = h + sum r;; sum (upto 10000) ==> 50005000
        fun count(0, total) = total | count(k, total) = count(k - 1, total + 1);; count(100000, 0) ==> 100000
        fun wrap(0, f) = f | wrap(k, f) = wrap(k - 1, fn v => f v);; length [wrap(100000, fn v => v)] ==> 1
        ",
    );
}

#[test]
fn runaway_programs_are_stopped() {
    errors(
        r#"
        fun f k = 1 + f k;; f 1 ==> too deep
        fun f k = hd (map f [k]);; f 1 ==> too deep
        fun f l = f (l ^^ l);; f [1] + 1 ==> too many steps
        fun f w = f (w ^ w);; f "a" + 1 ==> too long
        map double (1000000000`1) ==> too many steps
        List.tabulate(1000000000000, double) ==> too many steps
        fun a v = (v, v); fun b v = a (a (a v)); fun c v = b (b (b v)); fun d v = c (c (c v));; 1 ==> too large
        "#,
    );
}

#[test]
fn an_endless_loop_is_stopped() {
    errors(
        "fun f(a, b, c, d, g, h) = f(a, b, c, d, g, h);; f(1, 1, 1, 1, 1, 1) + 1 ==> too many steps",
    );
}

#[test]
fn long_generated_inscriptions_work() {
    let declarations = declared("");
    let mut scope = Scope::new(&declarations, &Shop);
    let joined = |separator: &str, term: fn(i32) -> String| {
        (0..5000).map(term).collect::<Vec<_>>().join(separator)
    };
    let vars = [Value::Int(4999)];
    let guard = scope.guard(&joined(" orelse ", |k| format!("i = {k}"))).unwrap();
    assert_eq!(run(&vars, |env| guard[0].test.holds(env)), Ok(true));
    let sum = scope.number(&joined(" + ", |_| "i".into())).unwrap();
    assert_eq!(run(&vars, |env| sum.number(env)), Ok(5000.0 * 4999.0));
    let tokens = scope.tokens(
        &joined(" ++ ", |k| format!("2`(i + {k})")),
        declarations.colour_set("NO").ok().as_ref(),
    );
    assert_eq!(tokens.unwrap().fixed_size(), Some(10_000));
    assert_eq!(outcome(&format!("size ({})", joined(" ++ ", |k| format!("1`{k}")))), "5000");
}

#[test]
fn nesting_is_bounded() {
    for (open, close) in [
        ("(", ")"),
        ("hd [", "]"),
        ("1 + (", ")"),
        ("- ", ""),
        ("if k < 0 then 0 else ", ""),
        ("let val k = ", " in k end"),
        ("(fn k => ", ") k"),
        ("(", " * k + k)"),
        ("hd (k :: ", " :: [])"),
    ] {
        let nested = |depth| {
            outcome(&format!("fun f k = {}k{};; f 1", open.repeat(depth), close.repeat(depth)))
        };
        assert!(
            !nested(30).starts_with("error") && !nested(120).contains("too deep"),
            "{open}: {}",
            nested(30)
        );
        nested(390);
        assert!(nested(5000).contains("nested too deeply"), "{open}");
    }
}

#[test]
fn a_long_list_needs_no_recursion() {
    use std::hash::BuildHasher;
    let [a, b] = [(); 2].map(|()| Value::list((0..300_000).map(Value::Int)));
    assert!(
        a == b && rustc_hash::FxBuildHasher.hash_one(&a) == rustc_hash::FxBuildHasher.hash_one(&b)
    );
}
