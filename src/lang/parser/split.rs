//! Splits the declarations into separate texts, so that they can be copied between nets.

use super::Parser;
use crate::lang::outline::constructors;
use crate::lang::syntax::Declaration;

/// The source of one declaration. `var x, y : C` counts as two declarations.
#[derive(Clone, Debug)]
pub struct DeclarationSource {
    /// The source text, which ends with a semicolon.
    pub text: String,
    pub declares: Vec<String>,
    /// The lexical tokens, for comparing declarations regardless of layout and comments.
    pub tokens: Vec<String>,
}

/// Splits a text into its declarations, including those with syntax errors.
pub fn split_declarations(text: &str) -> Vec<DeclarationSource> {
    let mut parser = Parser::new(text);
    let mut sources = Vec::new();
    loop {
        let first = parser.cursor;
        let Some((declaration, mut names)) = parser.next_declaration() else { return sources };
        match declaration {
            Ok(Declaration::Var(variables, colour)) => {
                sources.extend(variables.iter().map(|variable| DeclarationSource {
                    text: format!("var {} : {};", variable.text, colour.text),
                    declares: vec![variable.text.into()],
                    tokens: ["var", variable.text, ":", colour.text].map(String::from).into(),
                }));
                continue;
            }
            Ok(Declaration::Colour { name, form, .. }) => {
                let constructors = constructors(&form).into_iter().map(|each| each.text);
                names = std::iter::once(name.text).chain(constructors).collect();
            }
            _ => {}
        }
        let tokens: Vec<_> =
            parser.tokens[first..parser.cursor].iter().filter(|token| token.text != ";").collect();
        if let (Some(first), Some(last)) = (tokens.first(), tokens.last()) {
            sources.push(DeclarationSource {
                text: format!("{};", &text[first.span.start..last.span.end]),
                declares: names.into_iter().map(String::from).collect(),
                tokens: tokens.iter().map(|token| token.text.into()).collect(),
            });
        }
    }
}
