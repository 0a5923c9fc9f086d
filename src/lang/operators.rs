//! Evaluates the binary operators.

use super::{
    Fault, Value,
    builtins::{multisets, text},
    interpreter::Interpreter,
    ir::{Callable, NestedValues},
    list::List,
    syntax::Operator::{self, *},
};

#[inline]
pub fn apply(
    interpreter: &mut Interpreter,
    operator: Operator,
    left: &Value,
    right: &Value,
) -> Result<Value, Fault> {
    if let (Value::Int(a), Value::Int(b)) = (left, right) {
        let result = match operator {
            Add => a.checked_add(*b),
            Subtract => a.checked_sub(*b),
            Multiply => a.checked_mul(*b),
            Div | Mod if *b == 0 => return Err(division_by_zero()),
            // Both round towards minus infinity, as in ML.
            Div => a.checked_div(*b).map(|q| q - i64::from(a % b != 0 && (*a < 0) != (*b < 0))),
            Mod => Some(a.wrapping_rem(*b))
                .map(|r| if r != 0 && (r < 0) != (*b < 0) { r + b } else { r }),
            Equal => return Ok(Value::Bool(a == b)),
            Less => return Ok(Value::Bool(a < b)),
            _ => return apply_general(interpreter, operator, left, right),
        };
        return result.map(Value::Int).ok_or_else(overflow);
    }
    apply_general(interpreter, operator, left, right)
}

fn apply_general(
    interpreter: &mut Interpreter,
    operator: Operator,
    left: &Value,
    right: &Value,
) -> Result<Value, Fault> {
    Ok(match operator {
        Add => real(left.real()? + right.real()?)?,
        Subtract => real(left.real()? - right.real()?)?,
        Multiply => real(left.real()? * right.real()?)?,
        Divide if right.real()? == 0.0 => return Err(division_by_zero()),
        Divide => real(left.real()? / right.real()?)?,
        Div | Mod => {
            apply(interpreter, operator, &Value::Int(left.int()?), &Value::Int(right.int()?))?
        }
        Equal | NotEqual | Less | AtMost | Greater | AtLeast => {
            let order = interpreter.compare(left, right)?;
            Value::Bool(match operator {
                Equal => order.is_eq(),
                NotEqual => order.is_ne(),
                Less => order.is_lt(),
                AtMost => order.is_le(),
                Greater => order.is_gt(),
                _ => order.is_ge(),
            })
        }
        Cons => {
            interpreter.charge(1)?;
            Value::List(right.as_list()?.clone().prepend(left.clone(), 1))
        }
        Copies => Value::List(List::default().prepend(right.clone(), left.count()?)),
        Append | At => Value::List(right.as_list()?.clone().prepend_runs(interpreter.runs(left)?)),
        Concat => text::join(interpreter, &[left.clone(), right.clone()], "")?,
        Compose => Callable::Composed(NestedValues(vec![left.clone(), right.clone()])).into(),
        Scale => Value::from_runs(multisets::scale(interpreter, left.count()?, right)?),
        BagEqual | BagUnequal | SubBag | StrictSubBag | SuperBag | StrictSuperBag => {
            let (within, covers) = multisets::inclusions(interpreter, left, right)?;
            Value::Bool(match operator {
                BagEqual => within && covers,
                BagUnequal => !(within && covers),
                SubBag => within,
                StrictSubBag => within && !covers,
                SuperBag => covers,
                _ => covers && !within,
            })
        }
        OrElse | AndAlso | Union | TimedUnion | Difference | Delay => {
            return Err(Fault::new("this operator cannot be used here"));
        }
    })
}

impl Interpreter<'_, '_> {
    /// Compares two values, and charges steps for the lists and strings that it traverses.
    #[inline]
    pub fn compare(&mut self, left: &Value, right: &Value) -> Result<std::cmp::Ordering, Fault> {
        if matches!(left, Value::List(_) | Value::String(_) | Value::Product(_) | Value::Tagged(..))
        {
            self.charge_traversal(left, right)?;
        }
        Ok(left.cmp(right))
    }

    pub fn charge_hash(&mut self, value: &Value) -> Result<(), Fault> {
        self.charge(1)?;
        self.charge_traversal(value, value)
    }

    /// Charges steps for traversing two values side by side. Lists can share their elements, so a
    /// value that was cheap to build may be huge to traverse.
    fn charge_traversal(&mut self, left: &Value, right: &Value) -> Result<(), Fault> {
        match (left, right) {
            (Value::String(a), Value::String(b)) => self.charge(a.len().min(b.len()) as u64 / 64),
            (Value::Tagged(_, a), Value::Tagged(_, b)) => self.charge_traversal(&a.1, &b.1),
            (Value::List(a), Value::List(b)) => {
                a.runs().zip(b.runs()).try_for_each(|((a, _), (b, _))| {
                    self.charge(1)?;
                    self.charge_traversal(a, b)
                })
            }
            _ => left
                .fields()
                .iter()
                .zip(right.fields())
                .try_for_each(|(a, b)| self.charge_traversal(a, b)),
        }
    }
}

/// Wraps a real result. NaN is rejected where it arises, so it never becomes a token or a delay.
#[inline]
pub fn real(x: f64) -> Result<Value, Fault> {
    if x.is_nan() {
        Err(Fault::new("the result is not a number (NaN)"))
    } else {
        Ok(Value::Real(x))
    }
}

pub fn int_value(n: impl TryInto<i64>) -> Result<Value, Fault> {
    n.try_into().map(Value::Int).map_err(|_| overflow())
}

pub fn overflow() -> Fault {
    Fault::new("integer overflow: the result is too large for an int")
}

pub fn division_by_zero() -> Fault {
    Fault::new("division by zero")
}
