//! Tests of error messages, their spans and error recovery.

use super::*;

#[test]
fn errors_suggest_a_fix() {
    errors(
        r#"
        n == 1 ==> single `=`
        true && false ==> andalso
        n > 1 and n < 3 ==> andalso
        fun f k = k > 1 and k < 3;; 1 ==> andalso
        true or false ==> orelse
        true || false ==> orelse
        n != 1 ==> <>
        !true ==> not
        n % 2 ==> mod
        1 < n < 9 ==> andalso
        .5 ==> 0.5
        2 ^ 3 ==> Math.pow
        2 ** 3 ==> Math.pow
        "a" + "b" ==> joined with `^`
        if n then 1 else 2 ==> comparison
        if true then 1 else "a" ==> `"a"` is a string, but a number is needed
        if true 1 else 2 ==> then
        (1, 2 ==> never closed
        "abc ==> never closed
        1 (* abc ==> never closed
        let val a = 1 in a ==> end
        lenght [] ==> did you mean `length`
        True ==> did you mean `true`
        Red ==> did you mean `red`
        uniform(1) ==> uniform(a, b)
        double = double ==> functions cannot be compared
        fun same(a, b) = a = b;; same(double, double) ==> functions cannot be compared
        fun f k = k :: k;; 1 ==> contain itself
        fun f(a, a) = a;; 1 ==> appears twice
        fun f = 1;; 1 ==> fun f() =
        fun f 0 = 1 | g k = 2;; 1 ==> expected `f`
        val f(k) = 1;; 1 ==> declared with `fun`
        fun f() = i;; 1 ==> pass it as an argument
        1`1 @+ 5 ==> timestamp
        uniform(0, 1) ==> fun f() =
        crowded() ==> fun f() =
        m = 3;; 1 ==> val m =
        colst A = int;; 1 ==> did you mean `colset`
        var y : LIHGT;; 1 ==> did you mean `LIGHT`
        var y, z : NO w : NO;; 1 ==> `;`
        var end : NO;; 1 ==> reserved
        colset A = NO * NO;; 1 ==> product
        colset A = a | b;; 1 ==> with a | b
        colset A = int with 5..1;; 1 ==> is empty
        colset A = with red | blue;; 1 ==> already a value of LIGHT
        colset NO = int;; 1 ==> declared twice
        colset A = subset TEN with [11];; 1 ==> not in the colour set TEN
        "#,
    );
}

#[test]
fn faults_say_what_went_wrong() {
    errors(
        "
        1 div 0 ==> division by zero
        1 mod 0 ==> division by zero
        1.0 / 0 ==> division by zero
        9223372036854775807 + 1 ==> overflow
        ~9223372036854775808 div ~1 ==> overflow
        floor inf ==> overflow
        sqrt ~1 ==> not a number
        inf - inf ==> not a number
        hd [] + 1 ==> empty list
        List.nth([1], 1) ==> outside the list
        fun f 0 = 1;; f 2 ==> no clause of `f` matches 2
        case red of green => 1 ==> matches red
        let val [a] = [1, 2] in a end ==> does not match
        1`1 -- 2`1 ==> takes away more
        NO.all() ==> too many values
        PH.ord(ph(9)) ==> not in the colour set
        ",
    );
}

#[test]
fn an_error_points_at_the_subterm_at_fault() {
    let declarations = declared("");
    let rows = r#"
        1 + “é” ==> “é”
        max(1, if i > 0 then 2 else red) ==> red
        i + tokens(Nowhere) ==> Nowhere
        if i == 1 then 1 else 2 ==> ==
        2 * (3 + 4 ==> (
        1 + ==> +"#;
    table(
        rows,
        |text| text[Scope::new(&declarations, &Shop).number(text).unwrap_err().span].to_owned(),
        |a, b| a == b,
    );
}

#[test]
fn one_mistake_gives_one_error() {
    let uses = "colset P = product C * C; var c : C; fun g(v : C) = f(v) + k; val m = g(a) + C.size(); colset D = int with 1..m; val fine = 1;";
    for text in [
        "val k = 1 +; colset C = with a | b; fun f _ = k;",
        "val k = 1; colset C = with a | b |; fun f a = k;",
        "val k = 1; colset C = with a | b; fun f _ = let val z = ) val y = 2 in z end;",
        "val k = 1; colset C = with a | b; fun f _ = nothing;",
        "val k = 1 div 0; colset C = with a | b; fun f _ = k;",
        "val k = 1; colset C = union a + b : Nothing; fun f (b z) = z;",
    ] {
        let (declarations, errors) = Declarations::compile(&format!("{text}{uses}"), &[], &Shop);
        assert_eq!(errors.len(), 1, "{text}: {errors:?}");
        assert_eq!(declarations.constants().last(), Some(&("fine", &Value::Int(1))));
        let colour = declarations.colour_set("P").unwrap();
        let mut scope = Scope::new(&declarations, &Shop);
        assert!(
            scope.tokens("m`(c, a)", Some(&colour)).is_ok() && scope.guard("f(c) = m").is_ok(),
            "{text}"
        );
    }
}
