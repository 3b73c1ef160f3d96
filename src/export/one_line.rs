//! A case file as one argument, which sh, fish, cmd and PowerShell all pass on unchanged between double quotes.
//!
//! After `case:` comes the file, with `;` for a new line, `'` for `"`, and `~` and two hexadecimal digits for each
//! byte that one of the shells would act on.

use crate::case::InputError;

pub const PREFIX: &str = "case:";

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn encode(text: &str) -> String {
    let encoded = text.trim_end().bytes().map(|byte| match byte {
        b'\n' => ";".into(),
        b'"' => "'".into(),
        b' '..=b'}' if !b";'$`\\%!".contains(&byte) => char::from(byte).to_string(),
        _ => format!("~{byte:02X}"),
    });
    std::iter::once(PREFIX.to_owned()).chain(encoded).collect()
}

/// The text of the case file, from what follows the prefix.
pub fn decode(line: &str) -> Result<String, InputError> {
    let damaged = || InputError::new("in a case on the command line, ~ must begin the code of a character, as in ~24");
    let mut input = line.bytes();
    let mut bytes = Vec::new();
    while let Some(byte) = input.next() {
        let mut digit = || input.next().and_then(|digit| char::from(digit).to_digit(16)).ok_or_else(damaged);
        bytes.push(match byte {
            b';' => b'\n',
            b'\'' => b'"',
            b'~' => (16 * digit()? + digit()?) as u8,
            byte => byte,
        });
    }
    String::from_utf8(bytes).map_err(|_| damaged())
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::quick(300))]

        #[test]
        fn any_text_comes_back_and_holds_nothing_that_a_shell_acts_on(text in "([ -~\n\t“é]|.)*x") {
            let line = encode(&text);
            prop_assert!(line.chars().all(|c| (' '..='~').contains(&c) && !"\"$`\\%!".contains(c)), "{line}");
            prop_assert_eq!(decode(&line[PREFIX.len()..]).unwrap(), text);
        }
    }

    #[test]
    fn a_broken_code_is_refused() {
        assert!(["a~", "a~4", "~zz", "~FF"].iter().all(|line| decode(line).is_err()));
    }
}
