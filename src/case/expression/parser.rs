//! Recursive descent, from the loosest binding to the tightest:
//! `? :`, `or`, `and`, comparisons, `+ -`, `* /`, a sign, `^` (from the right).

use super::functions::{FUNCTIONS, choose, operator};
use super::lexer::{Placed, Token, continues_name, starts_name, tokenise};
use super::noise::Noise;
use super::{Constants, Input, MAX_DEPTH, MAX_OPERATIONS, Operation};
use crate::case::input::unknown;
use std::f64::consts::{E, PI};

const BUILT_IN: &[(&str, Operation)] = &[
    ("x", Operation::Input(Input::X)),
    ("y", Operation::Input(Input::Y)),
    ("z", Operation::Input(Input::Z)),
    ("t", Operation::Input(Input::Time)),
    ("nu", Operation::Input(Input::Viscosity)),
    ("ν", Operation::Input(Input::Viscosity)),
    ("pi", Operation::Number(PI)),
    ("π", Operation::Number(PI)),
    ("e", Operation::Number(E)),
    ("inf", Operation::Number(f64::INFINITY)),
];

/// Whether a constant may be called `name`. Of the built-in names, only e can be redefined.
pub fn is_name(name: &str) -> bool {
    let reserved = BUILT_IN.iter().any(|(built_in, _)| *built_in == name && name != "e");
    let is_word = ["and", "or"].iter().any(|word| word.eq_ignore_ascii_case(name));
    name.starts_with(starts_name) && name.chars().all(continues_name) && !reserved && !is_word
}

type Parsed = Result<(), String>;

struct Parser<'a> {
    tokens: Vec<Placed<'a>>,
    next: usize,
    depth: usize,
    constants: &'a Constants,
    program: Vec<Operation>,
}

pub fn compile(source: &str, constants: &Constants) -> Result<Vec<Operation>, String> {
    let mut parser = Parser { tokens: tokenise(source)?, next: 0, depth: 0, constants, program: Vec::new() };
    if parser.peek() == Token::End {
        return Err("the expression is empty".into());
    }
    parser.conditional()?;
    if parser.peek() == Token::End { Ok(parser.program) } else { Err(parser.expected("an operator")) }
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0
    }

    fn take(&mut self, symbols: &[&str]) -> Option<&'static str> {
        let Token::Symbol(symbol) = self.peek() else { return None };
        symbols.contains(&symbol).then(|| {
            self.next += 1;
            symbol
        })
    }

    fn require(&mut self, symbol: &str) -> Parsed {
        self.take(&[symbol]).map(drop).ok_or_else(|| self.expected(&format!("\"{symbol}\"")))
    }

    fn expected(&self, what: &str) -> String {
        let (token, position) = self.tokens[self.next];
        let around = self.next.checked_sub(1).and_then(|before| self.tokens.get(before..=self.next + 1));
        if let Some([(Token::Number(_), _), (Token::Symbol(","), _), (Token::Number(_), _)]) = around {
            return format!("the comma at character {position} is ambiguous; write a decimal point, as in 0.5");
        }
        match token {
            Token::End => format!("expected {what} at the end"),
            Token::Number(value) => format!("expected {what} at character {position}, not {value}"),
            Token::Name(text) | Token::Symbol(text) => {
                format!("expected {what} at character {position}, not \"{text}\"")
            }
        }
    }

    /// Appends an operation, or its value if its operands are numbers.
    fn emit(&mut self, operation: Operation) -> Parsed {
        use Operation::{Binary, Choose, Number, Unary};
        let (operands, operation) = match (&operation, self.program.as_slice()) {
            (Unary(function), [.., Number(a)]) => (1, Number(function(*a))),
            (Binary(function), [.., Number(a), Number(b)]) => (2, Number(function(*a, *b))),
            (Choose, [.., Number(condition), Number(a), Number(b)]) => (3, Number(choose(*condition, *a, *b))),
            _ => (0, operation),
        };
        self.program.truncate(self.program.len() - operands);
        self.append(&[operation])
    }

    fn append(&mut self, operations: &[Operation]) -> Parsed {
        if self.program.len() + operations.len() > MAX_OPERATIONS {
            return Err(format!("the expression has more than {MAX_OPERATIONS} operations, its constants included"));
        }
        self.program.extend_from_slice(operations);
        Ok(())
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed) -> Parsed {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("the expression is nested more than {MAX_DEPTH} levels deep"));
        }
        parse(self)?;
        self.depth -= 1;
        Ok(())
    }

    fn conditional(&mut self) -> Parsed {
        self.chain(&["||"], |parser| parser.chain(&["&&"], Self::comparison))?;
        if self.take(&["?"]).is_some() {
            self.nested(Self::conditional)?;
            self.require(":")?;
            self.nested(Self::conditional)?;
            self.emit(Operation::Choose)?;
        }
        Ok(())
    }

    fn chain(&mut self, symbols: &[&str], operand: fn(&mut Self) -> Parsed) -> Parsed {
        operand(self)?;
        while let Some(symbol) = self.take(symbols) {
            operand(self)?;
            self.emit(operator(symbol))?;
        }
        Ok(())
    }

    /// a < b < c means a < b and b < c.
    fn comparison(&mut self) -> Parsed {
        self.sum()?;
        let mut middle = Vec::new();
        while let Some(symbol) = self.take(&["<", "<=", ">", ">=", "==", "!="]) {
            self.append(&middle)?;
            let (start, chained) = (self.program.len(), !middle.is_empty());
            self.sum()?;
            middle = self.program[start..].to_vec();
            self.emit(operator(symbol))?;
            if chained {
                self.emit(operator("&&"))?;
            }
        }
        Ok(())
    }

    fn sum(&mut self) -> Parsed {
        self.chain(&["+", "-"], Self::product)
    }

    fn product(&mut self) -> Parsed {
        let (mut start, mut symbol) = (self.next, "*");
        self.signed()?;
        loop {
            // 2π and 3(x + 1) are products, but 1/2x and 2^3x have two readings.
            let is_bare_number = matches!(
                self.tokens[start..self.next],
                [(Token::Number(_), _)] | [(Token::Symbol("-" | "+"), _), (Token::Number(_), _)]
            );
            let is_coefficient =
                symbol == "*" && is_bare_number && matches!(self.peek(), Token::Name(_) | Token::Symbol("("));
            let Some(next) = self.take(&["*", "/", "%"]).or(is_coefficient.then_some("*")) else { return Ok(()) };
            (start, symbol) = (self.next, next);
            self.signed()?;
            self.emit(operator(symbol))?;
        }
    }

    fn signed(&mut self) -> Parsed {
        if let Some(sign) = self.take(&["-", "+"]) {
            self.nested(Self::signed)?;
            return if sign == "-" { self.emit(Operation::Unary(|x| -x)) } else { Ok(()) };
        }
        self.atom()?;
        if self.take(&["^"]).is_some() {
            self.nested(Self::signed)?;
            self.emit(operator("^"))?;
        }
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        let token = self.peek();
        if !matches!(token, Token::Number(_) | Token::Name(_) | Token::Symbol("(")) {
            return Err(self.expected("a number, a name or \"(\""));
        }
        self.next += 1;
        match token {
            Token::Number(value) => self.emit(Operation::Number(value)),
            Token::Name(name) if self.take(&["("]).is_some() => self.call(name),
            Token::Name(name) => self.name(name),
            _ => self.nested(Self::conditional).and_then(|()| self.require(")")),
        }
    }

    /// A name means what is spelt exactly like it or, failing that, in another letter case.
    fn name(&mut self, name: &str) -> Parsed {
        let constants = self.constants.iter().map(|(name, expression)| (name.as_str(), &*expression.program));
        let known = constants.chain(BUILT_IN.iter().map(|(name, operation)| (*name, std::slice::from_ref(operation))));
        let alike = || known.clone().find(|(known, _)| known.to_lowercase() == name.to_lowercase());
        match known.clone().find(|(known, _)| *known == name).or_else(alike) {
            Some((_, program)) => self.append(program),
            None if FUNCTIONS.iter().any(|(function, _)| function.eq_ignore_ascii_case(name)) => {
                Err(format!("{name} needs its argument in brackets, as in {name}(x)^2"))
            }
            None => Err(unknown("name", name, known.map(|(name, _)| name))),
        }
    }

    fn call(&mut self, name: &str) -> Parsed {
        let function = FUNCTIONS.iter().find(|(function, _)| function.eq_ignore_ascii_case(name));
        let arity = match function {
            Some((_, Operation::Unary(_))) => 1,
            Some((_, Operation::Choose)) => 3,
            Some(_) => 2,
            None if name.eq_ignore_ascii_case("noise") => 2,
            None if self.name(name).is_ok() => {
                return Err(format!("{name} is not a function; write {name}*(…) for a product"));
            }
            None => return Err(unknown("function", name, FUNCTIONS.iter().map(|(name, _)| *name).chain(["noise"]))),
        };
        let (start, mut arguments) = (self.program.len(), 0);
        while arguments == 0 || self.take(&[","]).is_some() {
            self.nested(Self::conditional)?;
            arguments += 1;
        }
        self.require(")")?;
        if arguments != arity {
            let hint = if arguments > arity { "; a decimal comma splits a number in two: write 0.5" } else { "" };
            return Err(format!(
                "{name} takes {arity} argument{}, not {arguments}{hint}",
                if arity > 1 { "s" } else { "" }
            ));
        }
        match (function, &self.program[start..]) {
            (Some((_, operation)), _) => self.emit(operation.clone()),
            (None, &[Operation::Number(seed), Operation::Number(peak)]) => {
                self.program.truncate(start);
                self.emit(Operation::Noise(Noise::new(seed, peak)?.into()))
            }
            (None, _) => Err("the seed and wavenumber of noise must be numbers".into()),
        }
    }
}
