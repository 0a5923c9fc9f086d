//! Functions on strings. Lengths and positions count characters.

use super::{Entry, option};
use crate::lang::{Fault, Value, interpreter::Interpreter, operators::int_value, value::MAX_TEXT};

pub(super) const ALL: &[Entry] = &[
    Entry(
        "String.size",
        "String.size s",
        "string -> int",
        "The number of characters.",
        |interp, args| int_value(charged_text(interp, &args[0])?.chars().count()),
    ),
    Entry(
        "substring String.substring",
        "substring(s, start, length)",
        "string * int * int -> string",
        "Part of a string, counting from 0.",
        |interp, args| {
            let text = charged_text(interp, &args[0])?;
            let (start, length) = (args[1].int()?, args[2].int()?);
            if start < 0 || length < 0 || start.saturating_add(length) > text.chars().count() as i64
            {
                return Err(Fault::new(format!(
                    "{} has no {length} characters from position {start}",
                    args[0].to_short_string()
                )));
            }
            Ok(Value::string(
                text.chars().skip(start as usize).take(length as usize).collect::<String>(),
            ))
        },
    ),
    Entry(
        "concat String.concat",
        "concat strings",
        "string list -> string",
        "The strings joined into one.",
        |interp, args| {
            let strings = interp.elements(&args[0])?;
            join(interp, &strings, "")
        },
    ),
    Entry(
        "String.concatWith",
        "String.concatWith separator strings",
        "string -> string list -> string",
        "The strings joined, with a separator.",
        |interp, args| {
            let strings = interp.elements(&args[1])?;
            join(interp, &strings, args[0].text()?)
        },
    ),
    Entry(
        "String.isPrefix",
        "String.isPrefix part s",
        "string -> string -> bool",
        "Whether s starts with the part.",
        |interp, args| {
            Ok(Value::Bool(args[1].text()?.starts_with(charged_text(interp, &args[0])?)))
        },
    ),
    Entry(
        "String.isSuffix",
        "String.isSuffix part s",
        "string -> string -> bool",
        "Whether s ends with the part.",
        |interp, args| Ok(Value::Bool(args[1].text()?.ends_with(charged_text(interp, &args[0])?))),
    ),
    Entry(
        "String.isSubstring",
        "String.isSubstring part s",
        "string -> string -> bool",
        "Whether the part occurs in s.",
        |interp, args| Ok(Value::Bool(charged_text(interp, &args[1])?.contains(args[0].text()?))),
    ),
    Entry(
        "Int.toString IntInf.toString",
        "Int.toString n",
        "int -> string",
        "An int as text.",
        |_, args| Ok(Value::string(args[0].to_string())),
    ),
    Entry(
        "Real.toString ModelTime.toString",
        "Real.toString x",
        "real -> string",
        "A real as text.",
        |_, args| Ok(Value::string(Value::Real(args[0].real()?).to_string())),
    ),
    Entry("Bool.toString", "Bool.toString b", "bool -> string", "A bool as text.", |_, args| {
        Ok(Value::string(args[0].to_string()))
    }),
    Entry(
        "Int.fromString",
        "Int.fromString s",
        "string -> int option",
        "SOME int that s spells, or NONE.",
        |interp, args| {
            option(
                charged_text(interp, &args[0])?
                    .trim()
                    .replace('~', "-")
                    .parse()
                    .ok()
                    .map(Value::Int),
            )
        },
    ),
];

/// Returns the text of a string, and charges steps for its length.
fn charged_text<'v>(interpreter: &mut Interpreter, value: &'v Value) -> Result<&'v str, Fault> {
    interpreter.charge(value.text()?.len() as u64 / 16)?;
    value.text()
}

pub fn join(
    interpreter: &mut Interpreter,
    strings: &[Value],
    separator: &str,
) -> Result<Value, Fault> {
    let mut text = String::new();
    for (index, piece) in strings.iter().enumerate() {
        if index > 0 {
            text.push_str(separator);
        }
        text.push_str(piece.text()?);
        if text.len() > MAX_TEXT {
            return Err(Fault::new("the string is too long: it has over a million characters"));
        }
    }
    interpreter.charge(1 + text.len() as u64 / 16)?;
    Ok(Value::string(text))
}
