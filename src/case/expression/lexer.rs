//! Splits an expression into numbers, names and symbols.

use super::compiled::Constants;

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
    (".**", "^"), ("**", "^"), ("<=", "<="), (">=", ">="), ("==", "=="), ("!=", "!="), ("&&", "&&"), ("||", "||"),
    (".*", "*"), ("./", "/"), (".^", "^"), (".+", "+"), (".-", "-"), ("//", "//"), ("~=", "!="),
    ("&", "&&"), ("|", "||"), ("!", "!"), ("~", "!"), ("[", "("), ("]", ")"),
    (".(", "("), ("+", "+"), ("-", "-"), ("−", "-"), ("–", "-"), ("*", "*"), ("×", "*"), ("·", "*"), ("⋅", "*"),
    ("/", "/"), ("÷", "/"), ("%", "%"), ("^", "^"), ("<", "<"), (">", ">"), ("≤", "<="), ("≥", ">="),
    ("≠", "!="), ("(", "("), (")", ")"), (",", ","), ("?", "?"), (":", ":"),
];

/// What may follow the point of MATLAB's and Julia's operators.
const ELEMENTWISE: [char; 6] = ['*', '/', '^', '+', '-', '('];
/// What may stand before a name, as in np.sin, std::sin or scipy.special.erf.
const MODULES: &[&str] =
    &["np", "numpy", "math", "jnp", "torch", "scipy", "special", "sp", "sc", "sympy", "std", "base"];

/// `name` without its modules.
pub fn unqualified(name: &str) -> &str {
    name.rsplit(['.', ':']).next().unwrap_or(name)
}

pub fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

pub fn continues_name(character: char) -> bool {
    starts_name(character) || character.is_ascii_digit()
}

pub fn tokenise<'a>(source: &'a str, constants: &Constants) -> Result<Vec<Placed<'a>>, String> {
    let mut tokens = Vec::new();
    let mut rest = source.trim_end().trim_end_matches(';');
    let mut position = 1;
    while let Some(first) = rest.chars().next() {
        let length = if first.is_whitespace() {
            first.len_utf8()
        } else if first.is_ascii_digit() || (first == '.' && !rest[1..].starts_with(ELEMENTWISE)) {
            let text = &rest[..number_length(rest, constants)];
            let value = text
                .replace('−', "-")
                .replace(['d', 'D'], "e")
                .parse()
                .map_err(|_| format!("\"{text}\" at character {position} is not a number"))?;
            tokens.push((Token::Number(value), position));
            text.len()
        } else if starts_name(first) {
            let name = &rest[..name_length(rest)];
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

fn word_length(text: &str) -> usize {
    text.find(|c| !continues_name(c)).unwrap_or(text.len())
}

/// A name with its modules.
fn name_length(text: &str) -> usize {
    let mut length = word_length(text);
    if MODULES.iter().any(|module| module.eq_ignore_ascii_case(&text[..length])) {
        let member = |rest: &'_ str| {
            [".", "::"]
                .into_iter()
                .find(|link| rest.strip_prefix(link).is_some_and(|name| name.starts_with(starts_name)))
        };
        while let Some(link) = member(&text[length..]) {
            length += link.len() + word_length(&text[length + link.len()..]);
        }
    }
    length
}

/// Digits and points, and an exponent only where digits follow the e. Fortran's 1.5d0 is a number too, unless
/// the user has a constant d0.
fn number_length(text: &str, constants: &Constants) -> usize {
    let mut after_mantissa = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let mantissa = &text[..text.len() - after_mantissa.len()];
    if mantissa.ends_with('.') && after_mantissa.starts_with(ELEMENTWISE) {
        after_mantissa = &text[mantissa.len() - 1..];
    }
    let word = &after_mantissa[..word_length(after_mantissa)];
    let is_constant = constants.iter().any(|(name, _)| name.eq_ignore_ascii_case(word));
    let letters: &[char] = if is_constant { &['e', 'E'] } else { &['e', 'E', 'd', 'D'] };
    let exponent = after_mantissa.strip_prefix(letters).map(|rest| rest.strip_prefix(['+', '-', '−']).unwrap_or(rest));
    let rest = match exponent {
        Some(digits) if digits.starts_with(|c: char| c.is_ascii_digit()) => {
            digits.trim_start_matches(|c: char| c.is_ascii_digit())
        }
        _ => after_mantissa,
    };
    text.len() - rest.len()
}
