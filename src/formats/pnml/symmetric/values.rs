//! Translates terms that stand for one value, including conditions.

use roxmltree::Node;

use super::declarations::{Named, Shape, Signature, SortId};
use super::{Parsed, exactly, inner, integer, malformed, numeral, operands, unsupported};
use crate::formats::xml::Element;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Or,
    And,
    Comparison,
    Atom,
}

pub struct Value {
    pub text: String,
    pub sort: SortId,
    precedence: Precedence,
}

impl Value {
    fn atom(text: impl Into<String>, sort: SortId) -> Self {
        Self { text: text.into(), sort, precedence: Precedence::Atom }
    }

    fn boolean(text: String, precedence: Precedence) -> Self {
        Self { text, sort: SortId::BOOLEAN, precedence }
    }

    fn at(self, precedence: Precedence) -> String {
        if self.precedence < precedence { format!("({})", self.text) } else { self.text }
    }

    /// Returns the text, in brackets if an operator could split it.
    pub fn operand(self) -> String {
        self.at(Precedence::Atom)
    }
}

impl From<Named> for Value {
    fn from(named: Named) -> Self {
        Self::atom(named.text, named.sort)
    }
}

impl Signature {
    pub fn condition(&mut self, term: Node) -> Parsed<Value> {
        let value = self.value(term)?;
        self.expect(term, value.sort, SortId::BOOLEAN)?;
        Ok(value)
    }

    pub fn value_in(&mut self, term: Node, sort: SortId) -> Parsed<String> {
        let value = self.value(term)?;
        self.expect(term, value.sort, sort)?;
        Ok(value.operand())
    }

    pub fn value(&mut self, term: Node) -> Parsed<Value> {
        Ok(match term.tag() {
            "variable" => self.variable(term)?.into(),
            "useroperator" => self.constant(term)?.into(),
            "dotconstant" => Value::atom("()", SortId::DOT),
            "booleanconstant" => match term.attribute("value").map(str::trim) {
                Some("true" | "1") => Value::atom("true", SortId::BOOLEAN),
                Some("false" | "0") => Value::atom("false", SortId::BOOLEAN),
                _ => return Err(malformed(term, "is neither true nor false")),
            },
            "numberconstant" => Value::atom(numeral(integer(term, "value")?), SortId::NUMBER),
            "finiteintrangeconstant" => {
                let number = integer(term, "value")?;
                let sort = self.sort(inner(term)?)?;
                match self.shape(sort) {
                    Shape::Range(low, high) if (low..=high).contains(&&number) => {}
                    _ => return Err(malformed(term, "is outside its range")),
                }
                Value::atom(numeral(number), sort)
            }
            "tuple" => self.tuple(term)?,
            "successor" => self.adjacent_value(term, "succ")?,
            "predecessor" => self.adjacent_value(term, "pred")?,
            "partitionelementof" => {
                let (sort, partition) = self.partition(term)?;
                let (function, base) = (partition.function.clone(), partition.base);
                let [member] = exactly(term)?;
                Value::atom(format!("{function}({})", self.value_in(member, base)?), sort)
            }
            "equality" => self.compare(term, "=")?,
            "inequality" => self.compare(term, "<>")?,
            "lessthan" | "lt" | "ltp" => self.compare(term, "<")?,
            "lessthanorequal" | "leq" => self.compare(term, "<=")?,
            "greaterthan" | "gt" | "gtp" => self.compare(term, ">")?,
            "greaterthanorequal" | "geq" => self.compare(term, ">=")?,
            "and" => self.connect(term, " andalso ", Precedence::And)?,
            "or" => self.connect(term, " orelse ", Precedence::Or)?,
            "not" => {
                let [denied] = exactly(term)?;
                Value::atom(format!("not({})", self.condition(denied)?.text), SortId::BOOLEAN)
            }
            "imply" => {
                let [premise, conclusion] = exactly(term)?;
                let a = self.condition(premise)?.text;
                let b = self.condition(conclusion)?.text;
                Value::boolean(format!("not({a}) orelse {b}"), Precedence::Or)
            }
            "contains" => {
                let [whole, item] = exactly(term)?;
                let whole = self.multiset(whole, None)?;
                let item = self.multiset(item, Some(whole.sort))?;
                Value::boolean(
                    format!("{} >>= {}", whole.text(), item.text()),
                    Precedence::Comparison,
                )
            }
            "cardinality" => {
                let [multiset] = exactly(term)?;
                Value::atom(
                    format!("size({})", self.multiset(multiset, None)?.text()),
                    SortId::NUMBER,
                )
            }
            "cardinalityof" => {
                let [multiset, value] = exactly(term)?;
                let multiset = self.multiset(multiset, None)?;
                let value = self.value_in(value, multiset.sort)?;
                Value::atom(format!("cf({value}, {})", multiset.text()), SortId::NUMBER)
            }
            tag if is_multiset(tag) => {
                return Err(malformed(term, "is a multiset, where one value is needed"));
            }
            _ => return Err(unsupported(term, "an operator")),
        })
    }

    fn tuple(&mut self, term: Node) -> Parsed<Value> {
        let items = operands(term).into_iter().map(|item| self.value(item));
        let mut items = items.collect::<Parsed<Vec<_>>>()?;
        if items.len() == 1 {
            return Ok(items.remove(0));
        }
        let (texts, sorts): (Vec<_>, Vec<_>) = items.into_iter().map(|p| (p.text, p.sort)).unzip();
        Ok(Value::atom(format!("({})", texts.join(", ")), self.product(&sorts, None)))
    }

    fn adjacent_value(&mut self, term: Node, function: &str) -> Parsed<Value> {
        let [operand] = exactly(term)?;
        let Value { text, sort, .. } = self.value(operand)?;
        match self.shape(sort) {
            Shape::Enumeration(_) | Shape::Range(..) => {
                Ok(Value::atom(format!("{}.{function}({text})", self.name(sort)), sort))
            }
            _ => Err(malformed(term, "needs a value of an enumeration or a range")),
        }
    }

    fn compare(&mut self, term: Node, operator: &str) -> Parsed<Value> {
        let [left, right] = exactly(term)?;
        let texts = if is_multiset(left.tag()) && matches!(operator, "=" | "<>") {
            let left = self.multiset(left, None)?;
            [left.text(), self.multiset(right, Some(left.sort))?.text()]
        } else {
            let (a, b) = (self.value(left)?, self.value(right)?);
            let a = self.to_partition_element(a, b.sort);
            let b = self.to_partition_element(b, a.sort);
            let is_number = |sort| matches!(self.shape(sort), Shape::Number | Shape::Range(..));
            if !(is_number(a.sort) && is_number(b.sort)) {
                self.expect(right, b.sort, a.sort)?;
            }
            [a.operand(), b.operand()]
        };
        let operator = match operator {
            "=" if is_multiset(left.tag()) => "==",
            "<>" if is_multiset(left.tag()) => "<><>",
            _ => operator,
        };
        Ok(Value::boolean(texts.join(&format!(" {operator} ")), Precedence::Comparison))
    }

    /// A value that is compared with an element of a partition stands for the element it is in.
    fn to_partition_element(&self, value: Value, other: SortId) -> Value {
        match self.partitions.get(&other).filter(|partition| partition.base == value.sort) {
            Some(partition) => {
                Value::atom(format!("{}({})", partition.function, value.text), other)
            }
            None => value,
        }
    }

    fn connect(&mut self, term: Node, word: &str, precedence: Precedence) -> Parsed<Value> {
        let items = operands(term).into_iter().map(|item| Ok(self.condition(item)?.at(precedence)));
        let items = items.collect::<Parsed<Vec<_>>>()?;
        if items.is_empty() {
            return Err(malformed(term, "has no subterms"));
        }
        Ok(Value::boolean(items.join(word), precedence))
    }
}

fn is_multiset(tag: &str) -> bool {
    matches!(tag, "numberof" | "scalarproduct" | "add" | "subtract" | "all" | "empty")
}
