//! Splits an expression into numbers, names and symbols.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Symbol(&'static str),
    End,
}

/// A token and the position of its first character, from 1.
pub type Placed<'a> = (Token<'a>, usize);

/// Spellings and what they mean, longest first.
#[rustfmt::skip]
const SYMBOLS: &[(&str, &str)] = &[
    ("**", "^"), ("<=", "<="), (">=", ">="), ("==", "=="), ("!=", "!="), ("&&", "&&"), ("||", "||"),
    ("+", "+"), ("-", "-"), ("−", "-"), ("–", "-"), ("*", "*"), ("×", "*"), ("·", "*"), ("⋅", "*"),
    ("/", "/"), ("÷", "/"), ("%", "%"), ("^", "^"), ("<", "<"), (">", ">"), ("≤", "<="), ("≥", ">="),
    ("≠", "!="), ("(", "("), (")", ")"), (",", ","), ("?", "?"), (":", ":"),
];

pub fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

pub fn continues_name(character: char) -> bool {
    starts_name(character) || character.is_ascii_digit()
}

pub fn tokenise(source: &str) -> Result<Vec<Placed<'_>>, String> {
    let (mut tokens, mut rest, mut position) = (Vec::new(), source, 1);
    while let Some(first) = rest.chars().next() {
        let length = if first.is_whitespace() {
            first.len_utf8()
        } else if first.is_ascii_digit() || first == '.' {
            let text = &rest[..number_length(rest)];
            let value = text
                .replace('−', "-")
                .parse()
                .map_err(|_| format!("\"{text}\" at character {position} is not a number"))?;
            tokens.push((Token::Number(value), position));
            text.len()
        } else if starts_name(first) {
            let name = &rest[..rest.find(|c| !continues_name(c)).unwrap_or(rest.len())];
            let word = [("and", "&&"), ("or", "||")].into_iter().find(|(word, _)| word.eq_ignore_ascii_case(name));
            tokens.push((word.map_or(Token::Name(name), |(_, symbol)| Token::Symbol(symbol)), position));
            name.len()
        } else if let Some(exponent) = [('²', 2.0), ('³', 3.0)].iter().find(|(raised, _)| *raised == first) {
            tokens.extend([(Token::Symbol("^"), position), (Token::Number(exponent.1), position)]);
            first.len_utf8()
        } else if let Some((spelling, symbol)) = SYMBOLS.iter().find(|(spelling, _)| rest.starts_with(spelling)) {
            tokens.push((Token::Symbol(symbol), position));
            spelling.len()
        } else {
            return Err(format!("unexpected {first:?} at character {position}"));
        };
        position += rest[..length].chars().count();
        rest = &rest[length..];
    }
    tokens.push((Token::End, position));
    Ok(tokens)
}

/// Digits and points, and an exponent only where digits follow the e.
fn number_length(text: &str) -> usize {
    let after_mantissa = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let exponent =
        after_mantissa.strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-', '−']).unwrap_or(rest));
    let rest = match exponent {
        Some(digits) if digits.starts_with(|c: char| c.is_ascii_digit()) => {
            digits.trim_start_matches(|c: char| c.is_ascii_digit())
        }
        _ => after_mantissa,
    };
    text.len() - rest.len()
}
