//! Tests of reading symmetric nets.

use crate::engine::tests::model;
use crate::engine::{Options, Probe, compile};
use crate::formats::{FileError, read};
use crate::net::Net;

fn op(tag: &str, operands: &[&str]) -> String {
    let subterms: String = operands.iter().map(|t| format!("<subterm>{t}</subterm>")).collect();
    format!("<{tag}>{subterms}</{}>", tag.split(' ').next().unwrap())
}

fn sort(id: &str) -> String {
    format!("<usersort declaration='{id}'/>")
}

fn all(id: &str) -> String {
    format!("<all>{}</all>", sort(id))
}

fn constant(id: &str) -> String {
    format!("<useroperator declaration='{id}'/>")
}

fn times(count: i64, term: &str) -> String {
    op("numberof", &[&format!("<numberconstant value='{count}'/>"), term])
}

fn labelled(tag: &str, term: &str) -> String {
    format!("<{tag}><text>ignored</text><structure>{term}</structure></{tag}>")
}

const X: &str = "<variable refvariable='x'/>";
const Y: &str = "<variable refvariable='y'/>";
/// `CC` comes before the sort that it is built from.
const SORTS: &str = "
    <namedsort id='CC' name='CC'><productsort><usersort declaration='C'/><usersort declaration='C'/></productsort></namedsort>
    <namedsort id='C' name='C'><cyclicenumeration>
      <feconstant id='a' name='a'/><feconstant id='b' name='b'/><feconstant id='c' name='c'/>
    </cyclicenumeration></namedsort>
    <namedsort id='D' name='Dot'><dot/></namedsort>
    <partition id='H' name='Half'><usersort declaration='C'/>
      <partitionelement id='lo' name='lo'><useroperator declaration='a'/><useroperator declaration='b'/></partitionelement>
      <partitionelement id='hi' name='hi'><useroperator declaration='c'/></partitionelement>
    </partition>
    <variabledecl id='x' name='x'><usersort declaration='C'/></variabledecl>
    <variabledecl id='y' name='y'><usersort declaration='C'/></variabledecl>";

fn open(declarations: &str, body: &str) -> Result<Net, FileError> {
    let declarations =
        labelled("declaration", &format!("<declarations>{declarations}</declarations>"));
    let text =
        format!("<pnml><net type='symmetricnet'><page>{body}</page>{declarations}</net></pnml>");
    let opened = read(text.as_bytes())?;
    assert_eq!(opened.omissions, []);
    Ok(opened.net)
}

fn place(sort: &str, marking: &str) -> String {
    let labels = labelled("type", sort) + &labelled("hlinitialMarking", marking);
    format!("<place id='P'>{labels}</place>")
}

/// Returns the tokens that a marking stands for, sorted by their text.
fn marking(declarations: &str, sort: &str, term: &str) -> String {
    let model = model(&open(declarations, &place(sort, term)).unwrap());
    let place = &model.places[0];
    let mut tokens = Vec::new();
    for batch in &place.initial {
        let text = place.colour.as_ref().map_or("*".into(), |colour| colour.show(&batch.value));
        tokens.extend(std::iter::repeat_n(text.replace(' ', ""), batch.count as usize));
    }
    tokens.sort();
    tokens.join(" ")
}

#[test]
fn multisets_have_the_tokens_that_the_standard_gives_them() {
    let [a, b, c] = ["a", "b", "c"].map(constant);
    let (every, dot) = (all("C"), "<dotconstant/>");
    let three = op("cardinality", &[&every]);
    for (of, term, expected) in [
        ("C", op("add", &[&times(2, &a), &every, &times(0, &b)]), "a a a b c"),
        ("C", op("subtract", &[&times(2, &every), &a, &b, &a]), "b c c"),
        ("C", op("subtract", &[&every, &times(2, &a)]), "b c"),
        ("C", op("add", &[&op("subtract", &[&a, &b]), &b]), "a b"),
        ("C", op("scalarproduct", &[&three, &op("add", &[&a, &c])]), "a a a c c c"),
        ("C", op("add", &[&op("successor", &[&c]), &op("predecessor", &[&a])]), "a c"),
        ("C", format!("<empty>{}</empty>", sort("C")), ""),
        ("C", times(2, &constant("lo")), "a a b b"),
        ("H", op("partitionelementof refpartition='H'", &[&c]), "hi"),
        ("CC", op("tuple", &[&every, &b]), "(a,b) (b,b) (c,b)"),
        ("CC", op("tuple", &[&op("add", &[&a, &b]), &times(2, &c)]), "(a,c) (a,c) (b,c) (b,c)"),
        ("D", op("add", &[&times(2, dot), &all("D")]), "* * *"),
        ("D", op("subtract", &[&times(3, dot), dot]), "* *"),
    ] {
        assert_eq!(marking(SORTS, &sort(of), &term), expected, "{term}");
    }
}

#[test]
fn sorts_need_no_declaration() {
    let range = "<finiteintrange start='-1' end='0'/>";
    let triple = format!("<productsort><bool/>{range}<dot/></productsort>");
    let low = format!("<finiteintrangeconstant value='-1'>{range}</finiteintrangeconstant>");
    let term = op("tuple", &["<all><bool/></all>", &low, "<dotconstant/>"]);
    assert_eq!(marking("", &triple, &term), "(false,-1,()) (true,-1,())");
}

#[test]
fn a_token_with_the_value_zero_is_still_a_token() {
    let range = "<finiteintrange start='0' end='1'/>";
    let zero = format!("<finiteintrangeconstant value='0'>{range}</finiteintrangeconstant>");
    assert_eq!(marking("", range, &times(1, &zero)), "0");
    assert_eq!(marking("", "<dot/>", &times(0, "<dotconstant/>")), "");
}

#[test]
fn guards_admit_the_right_number_of_bindings() {
    let [less, same] = ["lessthan", "equality"].map(|tag| op(tag, &[X, Y]));
    let first = op("equality", &[X, &constant("a")]);
    let half = |term| op("partitionelementof refpartition='H'", &[term]);
    let pair = op("add", &[X, Y]);
    for (guard, expected) in [
        (op("inequality", &[X, Y]), 6),
        (op("greaterthanorequal", &[X, Y]), 6),
        (op("and", &[&op("or", &[&less, &same]), &op("not", &[&first])]), 3),
        (op("imply", &[&first, &less]), 8),
        (op("equality", &[&less, "<booleanconstant value='false'/>"]), 6),
        (op("equality", &[&op("successor", &[X]), Y]), 3),
        (op("ltp", &[&half(X), &half(Y)]), 2),
        (op("and", &[&op("equality", &[X, &constant("lo")]), &same]), 2),
        (op("contains", &[&all("C"), &pair]), 6),
        (op("equality", &[&pair, &op("add", &[&constant("b"), &constant("a")])]), 2),
        (op("gt", &[&op("cardinalityof", &[&pair, X]), "<numberconstant value='1'/>"]), 3),
    ] {
        let body = format!("<transition id='t'>{}</transition>", labelled("condition", &guard));
        let options = Options { ignore_time: true, ..Options::default() };
        let compiled = compile(&open(SORTS, &body).unwrap(), &options);
        let model = compiled.model.unwrap_or_else(|| panic!("{:?}", compiled.diagnostics));
        assert_eq!(Probe::new(model).unwrap().enabled(true).unwrap().len(), expected, "{guard}");
    }
}

#[test]
fn simple_inputs_stay_patterns() {
    for (term, expected) in [
        (times(1, &op("tuple", &[X, Y])), "(x, y)"),
        (times(2, &op("tuple", &[&op("add", &[X, Y]), X])), "2`(x, x) ++ 2`(y, x)"),
    ] {
        let body = format!(
            "{}<transition id='t'/><arc source='P' target='t'>{}</arc>",
            place(&sort("CC"), &op("tuple", &[&all("C"), &all("C")])),
            labelled("hlinscription", &term)
        );
        let net = open(SORTS, &body).unwrap();
        assert_eq!(net.top.places.values().next().unwrap().initial, "CC.all()");
        assert_eq!(net.top.arcs.values().next().unwrap().inscription, expected);
    }
}

#[test]
fn names_become_safe_and_distinct() {
    let enumeration = |(name, constants): (&str, &[&str])| {
        let each = constants.iter().map(|c| format!("<feconstant id='{name}{c}' name='{c}'/>"));
        let each: String = each.collect();
        format!("<namedsort id='{name}'><finiteenumeration>{each}</finiteenumeration></namedsort>")
    };
    let sorts: [(_, &[_]); 4] = [
        ("int", &["1", "2"]),
        ("A-B", &["2", "1", "if", "on"]),
        ("List", &["on", "empty", "x", "true", "_"]),
        ("Flag", &["false", "true"]),
    ];
    let variable = format!("<variabledecl id='x' name='x'>{}</variabledecl>", sort("int"));
    let declarations = sorts.map(enumeration).concat() + &variable;
    let net = open(&declarations, "").unwrap();
    let start = "colset int_2 = int with 1..2;\ncolset A_B = with A_B_2 | A_B_1 | A_B_if | on;\n\
                 colset List_2 = with on_2 | empty_2 | x_2 | List_2_true | ";
    assert!(net.declarations.starts_with(start), "{}", net.declarations);
    for (name, constants) in sorts {
        assert_eq!(
            marking(&declarations, &sort(name), &all(name)).split(' ').count(),
            constants.len()
        );
    }
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let ring = "<namedsort id='R'><productsort><usersort declaration='R'/><dot/></productsort></namedsort>";
    let marked = |term: &str| place(&sort("C"), term);
    for (declarations, body, expected) in [
        (ring, String::new(), "built from itself"),
        ("<namedoperator id='f'/>", String::new(), "<namedoperator> is not a declaration"),
        ("", place("<string/>", ""), "<string> is not a sort"),
        (SORTS, marked("<makelist/>"), "<makelist> is not an operator"),
        (SORTS, marked(&constant("z")), "`z`, which is not declared"),
        (SORTS, marked("<dotconstant/>"), "where C is needed"),
        (SORTS, marked(&times(-1, &all("C"))), "negative"),
        (SORTS, marked(&times(i64::MAX, &times(2, &all("C")))), "too large"),
        (SORTS, marked(&op("successor", &[])), "0 subterms instead of 1"),
        (SORTS, marked(""), "only given as text"),
        (
            SORTS,
            marked(&all("C")) + "<transition id='t'/><arc source='P' target='t'/>",
            "no tokens",
        ),
    ] {
        let error = open(declarations, &body).unwrap_err().to_string();
        assert!(error.starts_with("line ") && error.contains(expected), "{error}");
    }
}
