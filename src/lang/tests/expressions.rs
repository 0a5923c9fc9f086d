//! Tests of the values of expressions.

use std::hash::BuildHasher;

use super::*;

#[test]
fn operators_follow_ml() {
    values(
        r#"
        1 + 2 * 3 - 4 ==> 3
        (~7 div 2, -7 mod 2, 7 div ~2, 7 mod ~2, Int.quot(~7, 2)) ==> (-4,1,-4,-1,-3)
        (n -1, -n, ~n * 2, 2 * -n, abs ~3, - - 1) ==> (4,-5,-10,-10,3,1)
        (1e3, 2.5e~1, -9223372036854775808) ==> (1000.0,0.25,-9223372036854775808)
        1 < 2 andalso not (2 <= 1) orelse 1 div 0 = 0 ==> true
        "a\n" ^ Int.toString 12 (* a (* nested *) comment *) ==> "a\n12"
        (red < green, ph(2) >= ph(3), "a" < "b", (1, 2) < (1, 3)) ==> (true,false,true,true)
        0 :: [1] ^^ [2] @ [3] ==> [0,1,2,3]
        (double o #2) (1, 4) ==> 8
        val o = 3;; o + o ==> 6
        foldl op+ 0 [1, 2, 3] + foldr (op -) 0 [1, 2] ==> 5
        (“slide”, 3 − 1, 2 ≤ 3) ==> ("slide",2,true)
        "#,
    );
    assert_eq!(outcome("1\u{a0}+\u{a0}1"), "2");
}

#[test]
fn an_int_coerces_to_a_real() {
    values(
        "
        (7 / 2, 1 / n, n * 0.5, max(0, 1.5), min(2, 3) div 2) ==> (3.5,0.2,2.5,1.5,1)
        (if n > 1 then 1 else 0.5) / 4 ==> 0.25
        (double 2 mod 3, double 0.25) ==> (1,0.5)
        fun half(v : real) = v / 2;; (half 1, map half [1, 2]) ==> (0.5,[0.5,1.0])
        fun add(a, b) = a + b;; (add(1, 0.5), add(1, 2) div 1) ==> (1.5,3)
        fun due(k, limit) = k < limit andalso k mod 2 = 0;; due(2, 2.5) ==> true
        fun both(k, v) = (k + 1, k * v);; #1 (both(1, 0.5)) div 2 ==> 1
        fun sum [] = 0 | sum (h :: r) = h + sum r;; (sum [1, 2] div 1, sum [1, 0.5]) ==> (3,1.5)
        fun square(v : real) = v * v;; square 10000000000 ==> 1e20
        (round 2.5, round 3.5, floor ~0.5, ceil 0.5, trunc ~1.5) ==> (2,4,-1,1,-1)
        {size = 1, born = 1} = {born = 1.0, size = 1} ==> true
        ",
    );
    errors(
        "
        1.5 div 2 ==> round
        double 0.5 mod 2 ==> real where an int
        fun f k = k mod 2;; f 1.0 ==> real where an int
        fun f(a, b) = (a + b) div 2;; f(1, 0.5) ==> real where an int
        ph(if true then 1 else 0.5) ==> real where an int
        ph(hd [1, 0.5]) ==> real where an int
        map ph [0.5] ==> real where an int
        ph(foldl op+ 0 [0.5]) ==> real where an int
        let fun f v = v + 1 in ph(f 0.5) end ==> real where an int
        fun get r = #a r;; ph(get {a = 0.5}) ==> real where an int
        fun f k = if k > 9 then ph(k) else f(k * 1.5);; 1 ==> real where an int
        (7 / 7)`red ==> real where an int
        ",
    );
}

#[test]
fn equal_values_hash_alike() {
    let hash = |value: &Value| rustc_hash::FxBuildHasher.hash_one(value);
    let one = || Value::Int(1);
    for (a, b) in [
        (one(), Value::Real(1.0)),
        (Value::Real(0.0), Value::Real(-0.0)),
        (
            Value::list([one(), Value::Real(1.0), one()]),
            Value::from_runs(vec![(one(), 2), (one(), 1)]),
        ),
    ] {
        assert_eq!((&a, hash(&a)), (&b, hash(&b)));
    }
    assert!(Value::Int(i64::MAX) < Value::Real(i64::MAX as f64));
    assert!(Value::Int((1 << 53) + 1) > Value::Real((1_u64 << 53) as f64));
}

#[test]
fn functions_and_patterns() {
    values(
        r#"
        fun fact 0 = 1 | fact k = k * fact (k - 1);; fact 20 ==> 2432902008176640000
        fun even 0 = true | even k = odd (k - 1) and odd 0 = false | odd k = even (k - 1);; odd 7 ==> true
        fun add a b c = a + b + c; val f = add 1;; (f 2 3, map (f 1) [1], add 1 1 1) ==> (6,[3],3)
        fun id v = v;; (id 1, id "a", id id true) ==> (1,"a",true)
        let fun id v = v in (id 1, id "a") end ==> (1,"a")
        let val a = 1 val a = a + 1 and b = a in (a, b) end ==> (2,1)
        fun adder a = fn b => fn c => a * 100 + b * 10 + c;; adder 1 2 3 ==> 123
        fun f k = let fun a 0 = k | a m = b (m - 1) and b m = hd (map a [m]) in a 3 end;; f 9 ==> 9
        val (a, [b], {size = c, ...}) = (1, [2], {size = 3, born = 0});; a + b + c ==> 6
        fun f (all as h :: _) = h :: all | f nil = [];; f [1, 2] ==> [1,1,2]
        fun f (Data(k, _)) = k | f (Ack k) = ~k | f Stop = 0;; map f [Data(1, ""), Ack 2, Stop] ==> [1,-2,0]
        fun f(0, _) = 0 | f _ = 1; val pair = (0, 1);; (f pair, f(1, 1), map f [pair]) ==> (0,1,[0])
        fun age r = 10 - #born r;; (age {born = 1}, age {size = 1, born = 0.5}) ==> (9,9.5)
        fun f({size, born} : JOB) : real = size + born;; f {born = 1.5, size = 1} ==> 2.5
        fun first(l : 'a list) : 'a = hd l;; first ["a"] ==> "a"
        case amber of red => 1 | amber => 2 | _ => 3 ==> 2
        case List.find (fn k => k > 1) [1, 2, 3] of SOME k => k | NONE => 0 ==> 2
        fun max(a, b) = 0; val time = 3; fun tokens k = k; fun size _ = 1;; max(1, 2) + tokens(time) + size 0 ==> 4
        "#,
    );
}

#[test]
fn lists_and_multisets() {
    values(
        r#"
        (hd [1, 2], tl [1, 2], List.last [1, 2], null [], rev [1, 2], List.nth([4, 5], 1)) ==> (1,[2],2,true,[2,1],5)
        (List.take([1, 2, 3], 2), List.drop([1, 2, 3], 2), List.concat [[1], [], [2]]) ==> ([1,2],[3],[1,2])
        List.partition (fn k => k mod 2 = 0) (List.tabulate(4, double o double)) ==> ([0,4,8,12],[])
        sort (fn (a, b) => #1 a < #1 b) [(2, 1), (1, 2), (2, 0)] ==> [(1,2),(2,1),(2,0)]
        (mem [1] 1, rm 1 [1, 2, 1], rmall 1 [1, 2, 1], remdupl [2, 1, 2], ins_new [1] 1, ins [1] 1) ==> (true,[2,1],[2],[2,1],[1],[1,1])
        (contains [1, 2] [2], intersect [1, 2] [2, 3], List.all (fn k => k > 0) [1], exists not [true]) ==> (true,[2],true,false)
        2`red ++ 1`green -- 1`red ==> [red,green]
        2 ** (1`1 ++ 2`2) ==> [1,1,2,2,2,2]
        n - 3`n + 1 ==> [6,6]
        (1`1 ++ 1`2 == [2, 1], 1`1 ++ 1`2 = 1`2 ++ 1`1, 1`1 <<= 2`1, 2`1 << 2`1, [1, 2] = [2, 1]) ==> (true,true,true,false,false)
        (size (3`e), size "abc", cf(1, 2`1 ++ 1`2), ms_to_col (1`7)) ==> (3,3,2,7)
        filter (fn c => c <> amber) (LIGHT.all()) ++ empty ==> [red,green]
        Chopsticks(ph(5)) ==> [cs(5),cs(1)]
        size (1000000000`1 ++ 1000000000`2 -- 5`1) ==> 1999999995
        (substring("Petri", 1, 2), String.concatWith "-" ["a", "b"], Int.fromString "~3") ==> ("et","a-b",SOME(-3))
        "#,
    );
}

#[test]
fn the_state_is_read_through_functions() {
    let declarations = declared("");
    let mut scope = Scope::new(&declarations, &Shop);
    let expr = scope
        .number(
            "max(0, time() - last(serve)) + hd(marking(Queue)) + tokens(left.Idle) + intTime() + i",
        )
        .unwrap();
    assert_eq!(run(&[Value::Int(100)], |env| expr.number(env)), Ok(111.0));
    assert_eq!(
        *expr.uses(),
        Uses { vars: vec![0], places: vec![0, 1], transitions: vec![0], time: true, random: false }
    );
    assert_eq!(scope.condition("crowded()").unwrap().uses().places, [0]);
    assert!(scope.number("hd(map delay [()])").unwrap().uses().random);
    assert_eq!(
        scope.number("let val k = double n in k / 4 end").unwrap().constant(),
        Some(&Value::Real(2.5))
    );
}

#[test]
fn an_exponential_delay_gives_its_rate() {
    let declarations = declared("fun slow(r) = exponential(r); fun twice() = exponential(1) * 2;");
    let rate = |text: &str| {
        let rate = Scope::new(&declarations, &Shop).number(text).unwrap().exponential_rate();
        rate.map_or("none".into(), |rate| run(&[], |env| rate.number(env)).unwrap().to_string())
    };
    let rows = "
        exponential(1 / n) ==> 0.2
        exponential(tokens(Queue)) ==> 3
        delay() ==> 0.5
        exponential(uniform(1, 2)) ==> none
        twice() ==> none
        1 + exponential(1) ==> none";
    table(rows, rate, |a, b| a == b);
}

#[test]
fn overrides_replace_constants() {
    let compile = |name: &str, value: &str| {
        Declarations::compile(
            "val n = 2; val m = n * 2; colset C = int with 1..m;",
            &[(name.into(), value.into())],
            &Shop,
        )
    };
    let (declarations, errors) = compile("n", "10 + 1");
    assert_eq!((declarations.colour_set("C").unwrap().size(), errors), (Some(22), vec![]));
    for (name, value, message) in
        [("nn", "1", "no `val nn`"), ("n", "\"a\"", "cannot set n"), ("n", "(", "cannot set n")]
    {
        let (_, errors) = compile(name, value);
        assert!(
            matches!(&errors[..], [error] if error.span == (0..0) && error.message.contains(message)),
            "{errors:?}"
        );
    }
}

#[test]
fn a_replaced_constant_is_not_evaluated() {
    let set = [("n".into(), "3".into())];
    let (declarations, errors) =
        Declarations::compile("val n = 1 div 0; colset C = int with 1..n;", &set, &Shop);
    assert_eq!((declarations.colour_set("C").unwrap().size(), errors), (Some(3), vec![]));
}

#[test]
fn tokens_are_classified_for_highlighting() {
    let text = "colset A = list B; (* c *) val list = \"s\" $ 1.5";
    let kinds: Vec<_> = token_spans(text).into_iter().map(|(_, kind)| kind).collect();
    use TokenKind::*;
    assert_eq!(
        kinds,
        [
            Keyword, Name, Operator, Keyword, Name, Operator, Comment, Keyword, Name, Operator,
            String, Invalid, Number
        ]
    );
}

#[test]
fn the_manual_names_every_built_in() {
    let manual = include_str!("../../../docs/language.md");
    let words: Vec<_> = manual.split(|c: char| !continues_name(c)).collect();
    let missing: Vec<_> = builtins()
        .filter_map(|builtin| builtin.name.rsplit('.').next())
        .filter(|name| !words.contains(name))
        .collect();
    assert_eq!(missing, [""; 0]);
}

#[test]
fn signs_pasted_from_slides_are_understood() {
    for (pasted, typed) in [
        ("1e−2\u{a0}×\u{202f}–3", "1e-2 * -3"),
        ("2‘red ++ 1‘red", "2`red ++ 1`red"),
        ("„a“ ^ “b”", r#""a" ^ "b""#),
    ] {
        assert_eq!(outcome(pasted), outcome(typed));
        assert!(!outcome(pasted).starts_with("error"), "{pasted}");
    }
}
