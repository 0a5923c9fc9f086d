//! Tests of arc inscriptions, guards and actions.

use super::*;

/// Evaluates a row `COLOUR: text` with every variable set to 3, and returns its tokens or its
/// error. The colour `plain` means no colour set.
fn tokens(row: &str) -> String {
    let declarations = declared("");
    let (colour, text) = row.split_once(':').unwrap();
    let colour = declarations.colour_set(colour).ok();
    let mut out = Vec::new();
    let result = Scope::new(&declarations, &Shop)
        .tokens(text, colour.as_ref())
        .map_err(|error| with_help(&error))
        .and_then(|tokens| {
            run(&[Value::Int(3), Value::Int(3)], |env| tokens.eval(env, &mut out))
                .map_err(|fault| fault.to_string())?;
            assert!(
                tokens
                    .fixed_size()
                    .is_none_or(|size| size == out.iter().map(|batch| batch.count).sum::<u64>()),
                "{row}"
            );
            Ok(())
        });
    let shown = out.iter().map(|Batch { value, count, stamp }| match stamp {
        Stamp::Now => format!("{count}`{value}"),
        Stamp::After(delay) => format!("{count}`{value}@+{delay}"),
        Stamp::At(time) => format!("{count}`{value}@{time}"),
    });
    result.err().unwrap_or_else(|| shown.collect::<Vec<_>>().join(" "))
}

#[test]
fn inscriptions_give_tokens() {
    let rows = r#"
        plain: ==> 1`()
        plain: tokens(Queue) - 1 ==> 2`()
        plain: 2`() ==> 2`()
        plain: 0 ==>
        plain: @+ 2 ==> 1`()@+2
        plain: 2 @+ 1 / 2 ==> 2`()@+0.5
        plain: if i > 0 then 2 else empty ==> 2`()
        E: ==> 1`()
        E: 2`e ==> 2`()
        NO: i + 1 ==> 1`4
        NO: 1000000000`i ++ 0`j ==> 1000000000`3
        NO: [i, 2] ==> 1`3 1`2
        NO: [] ==>
        NO: [1] @ [i] @ 5 ==> 1`1@5 1`3@5
        NO: 3`i -- 1`i ==> 2`3
        NO: 1`1 ++ 1`2 @+ 5 ==> 1`1@+5 1`2@+5
        NO: 1`1 ++ (1`2 @+ 5) ==> 1`1 1`2@+5
        NO: 1`1 +++ 1`2 @+ 5 ==> 1`1 1`2@+5
        NO: 1`1 @ 4 ++ 1`2 @+ 5 ==> 1`1@4 1`2@+5
        NO: (1`1 @+ 1 +++ 1`2) @+ 5 ==> 1`1@+6 1`2@+5
        NO: if i = 3 then 1`i @+ 2 else empty ==> 1`3@+2
        NO: let val k = i * 2 in case k of 6 => k @ k | _ => empty end ==> 1`6@6
        NOS: [] ==> 1`[]
        NOS: empty ==>
        NOS: 1`[] ==> 1`[]
        NOS: [1] ^^ [i] ==> 1`[1,3]
        NOS: [1] @ [i] ==> 1`[1,3]
        NOS: [[1], [2]] ==> 1`[1] 1`[2]
        PACKET: (i, "a") @+ i ==> 1`(3,"a")@+3
        CS: Chopsticks(ph(i)) ==> 1`cs(3) 1`cs(4)
        real: x * 10000000000 * 10000000000 ==> 1`3e20"#;
    table(rows, tokens, |a, b| a == b);
}

#[test]
fn bad_inscriptions_suggest_a_fix() {
    let rows = r#"
        NO: ==> such as `i`
        NO: "a" ==> the place holds values of NO
        NO: 1'i ==> backquote
        NO: 1´i ==> backquote
        NO: 1’i ==> backquote
        NO: 0,5 ==> with a point
        NO: 2 i ==> 2`x
        NO: k ==> var k : NO;
        JOB: jbo ==> did you mean `job`
        NO: job.size ==> #size job
        NO: #sise job ==> did you mean `size`
        NO: time() ==> round
        NO: if i > 0 then 1`i ==> else empty
        NO: (1 - i)`i ==> cannot be negative
        PH: PH.all ==> give the function its argument
        PH: PH.al() ==> did you mean `all`
        PH: PH ==> PH.all()
        PACKET: (1, "a", 2) ==> number of values
        plain: -1 ==> cannot be negative
        plain: 1.5 ==> round
        plain: red ==> no colour set
        plain: tokens(Qeueu) ==> did you mean `Queue`
        plain: Queue ==> tokens(Queue)"#;
    table(rows, tokens, |found, expected| found.contains(expected));
}

#[test]
fn input_arcs_bind_by_pattern() {
    let rows = r#"
        PACKET: (i, s) <- (1, "a") ==> 1 "a"
        PACKET: 2`(i, "b") <- (1, "a") ==> no match
        PACKET: (i + 1, s) <- (1, "a") ==> _ "a"
        PACKET: (n, s) <- (5, "a") ==> "a"
        NOS: i :: xs <- [1, 2] ==> 1 [2]
        NOS: [i, i] <- [1, 2] ==> no match
        NO: [i] <- 4 ==> 4
        MSG: Data(i, s) <- Data(1, "a") ==> 1 "a"
        MSG: Ack i <- Stop ==> no match
        JOB: {born = x, size = i} <- {size = 1, born = 0.5} ==> 0.5 1
        PH: ph(i) <- ph(2) ==> 2
        NO: t <- 11 ==> no match
        real: i <- 2.0 ==> 2
        real: i <- 2.5 ==> no match
        NO: i + 1 <- 1 ==> no binder
        NO: j`i <- 1 ==> no binder
        NO: if true then i else j <- 1 ==> no binder"#;
    let declarations = declared("");
    let bind = |row: &str| {
        let (colour, rest) = row.split_once(':').unwrap();
        let (text, token) = rest.split_once("<-").unwrap();
        let colour = declarations.colour_set(colour).unwrap();
        let mut scope = Scope::new(&declarations, &Shop);
        let (tokens, token) =
            (scope.tokens(text, Some(&colour)).unwrap(), scope.value(token, &colour).unwrap());
        let mut slots = vec![None; scope.variables().len()];
        match tokens
            .binders()
            .first()
            .map(|binder| binder.pattern.bind(token.constant().unwrap(), &mut slots))
        {
            None => "no binder".into(),
            Some(false) => "no match".into(),
            Some(true) => slots
                .iter()
                .map(|slot| slot.as_ref().map_or("_".into(), Value::to_string))
                .collect::<Vec<_>>()
                .join(" "),
        }
    };
    table(rows, bind, |a, b| a == b);
}

#[test]
fn guards_split_into_conjuncts_and_equations() {
    let declarations = declared("");
    for text in [
        "i = j andalso i > 0 andalso (i, s) = (j + 1, \"a\")",
        "[i = j, i > 0, (i, s) = (j + 1, \"a\")]",
        "i = j, i > 0, (i, s) = (j + 1, \"a\")",
    ] {
        let conjuncts = Scope::new(&declarations, &Shop).guard(text).unwrap();
        assert_eq!(
            conjuncts.iter().map(|conjunct| conjunct.equations.len()).collect::<Vec<_>>(),
            [2, 0, 1]
        );
        assert_eq!(&text[conjuncts[1].span.clone()], "i > 0");
        let Equation { pattern, value } = &conjuncts[2].equations[0];
        assert_eq!((pattern.vars(), &value.uses().vars[..]), (&[0, 2][..], &[1][..]));
    }
    assert!(Scope::new(&declarations, &Shop).guard(" (* none *) ").unwrap().is_empty());
}

#[test]
fn actions_assign_in_order() {
    let declarations = declared("");
    for text in [
        "t = i + 1; val (j, x) = (t * 2, t / 8);",
        "input (i); output (t, j, x); action let val k = i + 1 in (k, k * 2, k / 8) end;",
    ] {
        let mut scope = Scope::new(&declarations, &Shop);
        scope.number("i").unwrap();
        let action = scope.action(text).unwrap();
        assert_eq!((action.assigns(), &action.uses().vars[..]), (&[1, 2, 3][..], &[0][..]));
        let fire = |i| {
            let mut vars = [Value::Int(i), Value::Unit, Value::Unit, Value::Unit];
            action
                .run(&mut vars, &Shop, &mut Random::seed_from_u64(1))
                .map(|()| Value::tuple(vars).to_string())
        };
        assert_eq!(fire(3).unwrap(), "(3,4,8,0.5)");
        assert!(fire(10).unwrap_err().to_string().contains("outside its colour set TEN"));
    }
}
