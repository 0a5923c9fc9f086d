//! The syntax tree. Patterns are written like expressions and share their nodes.

use super::{Value, error::Span, symbol::Label};

#[derive(Clone, Debug)]
pub struct Name<'t> {
    pub text: &'t str,
    pub span: Span,
}

#[derive(Debug)]
pub struct Term<'t> {
    pub form: Form<'t>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Form<'t> {
    Literal(Value),
    Name(&'t str),
    Selector(Label),
    Tuple(Vec<Term<'t>>),
    /// A record. It is `open` if it is a pattern with `...`.
    Record {
        fields: Vec<(Name<'t>, Term<'t>)>,
        open: bool,
    },
    List(Vec<Term<'t>>),
    /// A function and its curried arguments.
    Apply(Box<Term<'t>>, Vec<Term<'t>>),
    /// Operators of one precedence, applied from the left. The list is flat so that a long sum does
    /// not make a deep tree.
    Chain(Box<Term<'t>>, Vec<(Operator, Term<'t>)>),
    If(Box<[Term<'t>; 3]>),
    Case(Box<Term<'t>>, Vec<Clause<'t>>),
    Fn(Vec<Clause<'t>>),
    Let(Vec<Definition<'t>>, Box<Term<'t>>),
    Typed(Box<Term<'t>>, TypeTerm<'t>),
    As(Box<[Term<'t>; 2]>),
}

impl Term<'_> {
    /// The operands, if this is exactly one use of `operator`.
    pub fn operands(&self, operator: Operator) -> Option<(&Self, &Self)> {
        match &self.form {
            Form::Chain(left, rest) if rest.len() == 1 && rest[0].0 == operator => {
                Some((left, &rest[0].1))
            }
            _ => None,
        }
    }

    /// Whether the term is written with a multiset operator, which distinguishes it from a list.
    pub fn is_multiset(&self) -> bool {
        use Operator::*;
        matches!(&self.form, Form::Chain(_, rest) if matches!(rest[0].0, Copies | Scale | Union | TimedUnion | Difference))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    OrElse,
    AndAlso,
    Compose,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    BagEqual,
    BagUnequal,
    SubBag,
    StrictSubBag,
    SuperBag,
    StrictSuperBag,
    Union,
    TimedUnion,
    Difference,
    At,
    Delay,
    Scale,
    Copies,
    Cons,
    Append,
    Add,
    Subtract,
    Concat,
    Multiply,
    Divide,
    Div,
    Mod,
}

impl Operator {
    /// The precedence just above that of `=`.
    pub const ABOVE_COMPARISON: u8 = 5;

    /// The operator with this spelling, and its precedence.
    pub fn parse(text: &str) -> Option<(Self, u8)> {
        Some(match text {
            "orelse" => (Self::OrElse, 1),
            "andalso" => (Self::AndAlso, 2),
            "o" => (Self::Compose, 3),
            "=" => (Self::Equal, 4),
            "<>" => (Self::NotEqual, 4),
            "<" => (Self::Less, 4),
            "<=" => (Self::AtMost, 4),
            ">" => (Self::Greater, 4),
            ">=" => (Self::AtLeast, 4),
            "==" => (Self::BagEqual, 4),
            "<><>" => (Self::BagUnequal, 4),
            "<<=" => (Self::SubBag, 4),
            "<<" => (Self::StrictSubBag, 4),
            ">>=" => (Self::SuperBag, 4),
            ">>" => (Self::StrictSuperBag, 4),
            "++" => (Self::Union, 5),
            "+++" => (Self::TimedUnion, 5),
            "--" | "---" => (Self::Difference, 5),
            "@" => (Self::At, 6),
            "@+" | "@++" => (Self::Delay, 6),
            "**" => (Self::Scale, 7),
            "`" => (Self::Copies, 7),
            "::" => (Self::Cons, 8),
            "^^" => (Self::Append, 8),
            "+" => (Self::Add, 9),
            "-" => (Self::Subtract, 9),
            "^" => (Self::Concat, 9),
            "*" => (Self::Multiply, 10),
            "/" => (Self::Divide, 10),
            "div" => (Self::Div, 10),
            "mod" => (Self::Mod, 10),
            _ => return None,
        })
    }

    pub fn is_right_associative(self) -> bool {
        matches!(self, Self::Scale | Self::Copies | Self::Cons | Self::Append)
    }
}

#[derive(Debug)]
pub struct Clause<'t> {
    pub patterns: Vec<Term<'t>>,
    pub body: Term<'t>,
}

#[derive(Debug)]
pub enum Definition<'t> {
    /// Patterns and their values. There are several if they are joined by `and`.
    Val(Vec<(Term<'t>, Term<'t>)>),
    /// A group of mutually recursive functions.
    Fun(Vec<(Name<'t>, Vec<Clause<'t>>)>),
}

#[derive(Debug)]
pub enum TypeTerm<'t> {
    Name(Name<'t>),
    Variable(&'t str),
    /// A type such as `int list`: the argument, and the type constructors applied to it in turn.
    Applied(Box<TypeTerm<'t>>, Vec<Name<'t>>),
    Tuple(Vec<TypeTerm<'t>>),
    Record(Vec<(Name<'t>, TypeTerm<'t>)>),
    Function(Box<[TypeTerm<'t>; 2]>),
}

#[derive(Debug)]
pub enum Declaration<'t> {
    Colour { name: Name<'t>, form: ColourForm<'t>, timed: bool },
    Var(Vec<Name<'t>>, Name<'t>),
    Definition(Definition<'t>),
}

pub type Bounds<'t> = Box<[Term<'t>; 2]>;

#[derive(Debug)]
pub enum ColourForm<'t> {
    Alias(Name<'t>),
    Unit(Name<'t>),
    Bool([Name<'t>; 2]),
    Int(Bounds<'t>),
    Real(Bounds<'t>),
    String {
        characters: Bounds<'t>,
        length: Option<Bounds<'t>>,
    },
    Index(Name<'t>, Bounds<'t>),
    Product(Vec<Name<'t>>),
    Record(Vec<(Name<'t>, Name<'t>)>),
    /// A union, or an enumeration, whose constructors have no arguments.
    Union(Vec<(Name<'t>, Option<Name<'t>>)>),
    List(Name<'t>, Option<Bounds<'t>>),
    SubsetBy(Name<'t>, Term<'t>),
    SubsetWith(Name<'t>, Term<'t>),
}
