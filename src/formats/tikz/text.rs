//! Escapes the user's text so that LaTeX sets it literally, whatever font encoding a paper uses.

/// The macro that wraps a character which pdflatex cannot set.
pub const UNSUPPORTED: &str = r"\netUnset";

/// Space-separated entries, each a character followed by the name of its maths-mode command.
const SYMBOLS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta \
    ιiota κkappa λlambda μmu µmu νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon \
    φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi \
    ΩOmega \u{2126}Omega ∞infty ×times ·cdot ÷div ±pm ≤leq ≥geq ≠neq ≈approx ≡equiv ¬neg ∧wedge ∨vee \
    ∈in ∉notin ∅emptyset ∪cup ∩cap ⊂subset ⊆subseteq ∀forall ∃exists →rightarrow ←leftarrow \
    ↔leftrightarrow ⇒Rightarrow ⇔Leftrightarrow ↑uparrow ↓downarrow •bullet ∘circ ⟨langle ⟩rangle \
    ∑Sigma √surd ∂partial ⊥bot ⊤top ⊕oplus ⊗otimes ′prime ℓell";
/// Greek letters that look like Latin ones. In this table and the next five, a character of the
/// first string maps to the one at the same position in the second.
const LOOKALIKES: [&str; 2] = ["ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo"];
const WITH_TONOS: [&str; 2] = ["άέήίόύώΆΈΉΊΌΎΏ", "αεηιουωΑΕΗΙΟΥΩ"];
const WITH_DIALYTIKA: [&str; 2] = ["ϊϋΪΫ", "ιυΙΥ"];
const SUBSCRIPTS: [&str; 2] = ["₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-"];
const SUPERSCRIPTS: [&str; 2] = ["⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-"];
/// Combining accents, paired with the commands that set them.
const ACCENTS: [&str; 2] = [
    "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{323}\u{327}",
    "`'^~=u.\"rHvdc",
];
/// Characters that the T1 font encoding has but LaTeX's default, OT1, lacks.
const ONLY_IN_T1: &str = "ÐðÞþĄąĐđĘęĮįŊŋŲų«»‹›„‚";
/// Latin letters that neither encoding has.
const UNSUPPORTED_LATIN: &str = "ĦħĸĿŀŉŦŧſ";

/// Escapes the text, and calls `on_unsupported` with each character that pdflatex cannot set.
pub fn escape(text: &str, mut on_unsupported: impl FnMut(char)) -> String {
    let mut pieces: Vec<String> = Vec::new();
    let mut previous = ' ';
    for character in text.chars() {
        let accent = translated(ACCENTS, character);
        let piece = match (accent, accent.and_then(|_| pieces.pop())) {
            (Some(accent), Some(base)) => format!(r"\{accent}{{{base}}}"),
            // Two of these would join into a dash or a quotation mark, or shrink to one space.
            _ if character == previous && "-,' ".contains(character) => format!("{{}}{character}"),
            _ => escape_character(character).unwrap_or_else(|| {
                on_unsupported(character);
                format!("{UNSUPPORTED}{{{}}}", if character.is_control() { '?' } else { character })
            }),
        };
        pieces.push(piece);
        previous = character;
    }
    pieces.concat()
}

fn escape_character(character: char) -> Option<String> {
    let fixed = match character {
        '#' | '%' | '&' | '_' => return Some(format!(r"\{character}")),
        // As text these would raise warnings about the sans-serif font.
        '{' | '}' => return Some(format!(r"$\{character}$")),
        '<' | '>' | '|' => return Some(format!("${character}$")),
        '\\' => r"$\backslash$",
        '~' => r"$\sim$",
        '^' => r"\textasciicircum{}",
        '`' => r"\`{}",
        // The usual commands for these two need fonts that not every installation has.
        '$' => r"\symbol{36}",
        '"' => r"\texttt{\symbol{34}}",
        '−' => r"$-$",
        '°' => r"$^\circ$",
        '…' => r"\dots{}",
        '\u{a0}' | '\u{2009}' | '\u{202f}' => "~",
        _ if UNSUPPORTED_LATIN.contains(character) => return None,
        _ if ONLY_IN_T1.contains(character) => {
            return Some(format!(r"{{\fontencoding{{T1}}\selectfont {character}}}"));
        }
        _ => {
            return in_mathematics(character)
                .or_else(|| is_native(character).then(|| character.into()));
        }
    };
    Some(fixed.into())
}

/// Whether LaTeX reads the character as it stands.
fn is_native(character: char) -> bool {
    matches!(character, ' '..='~' | '¡'..='ž' | 'Ș'..='ț' | '–' | '—' | '‘' | '’' | '“' | '”' | '€')
}

/// Writes a non-ASCII character in maths mode, if one of the tables has it.
fn in_mathematics(character: char) -> Option<String> {
    if character.is_ascii() {
        return None;
    }
    let plain = |character: char| {
        let named = SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(character));
        let alike =
            || translated(LOOKALIKES, character).map(|latin| format!(r"\mathrm{{{latin}}}"));
        named.map(|name| format!(r"\{name}")).or_else(alike)
    };
    let accented =
        |table, accent| Some(format!(r"\{accent}{{{}}}", plain(translated(table, character)?)?));
    let formula = plain(character)
        .or_else(|| accented(WITH_TONOS, "acute"))
        .or_else(|| accented(WITH_DIALYTIKA, "ddot"))
        .or_else(|| translated(SUBSCRIPTS, character).map(|digit| format!(r"_{{\mathsf{digit}}}")))
        .or_else(|| {
            translated(SUPERSCRIPTS, character).map(|digit| format!(r"^{{\mathsf{digit}}}"))
        })?;
    Some(format!("${formula}$"))
}

fn translated([from, to]: [&str; 2], character: char) -> Option<char> {
    from.chars().zip(to.chars()).find(|(known, _)| *known == character).map(|(_, other)| other)
}
