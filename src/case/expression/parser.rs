//! Recursive descent, from the loosest binding to the tightest:
//! `? :` or `if else`, `or`, `and`, `not`, comparisons, `+ -`, `* /`, a sign, `^` (from the right).

use super::compiled::{Constants, Expression};
use super::functions::{self, ELEMENTARY, FILLED, FURTHER, NOISES, called, choose, operator};
use super::lexer::{Placed, Token, tokenise, unqualified};
use super::libraries::own_meanings;
use super::names::{Meaning, meaning};
use super::noise::Noise;
use super::program::Operation;
use std::sync::Arc;

/// The most levels of brackets, signs and powers.
const MAX_DEPTH: usize = 100;
/// The most operations, counted with all constants written out.
const MAX_OPERATIONS: usize = 20_000;

type Parsed = Result<(), String>;

struct Parser<'a> {
    source: &'a str,
    tokens: Vec<Placed<'a>>,
    next: usize,
    depth: usize,
    constants: &'a Constants,
    program: Vec<Operation>,
    uses: Vec<String>,
}

impl Expression {
    pub fn parse(source: &str, constants: &Constants) -> Result<Self, String> {
        let (program, uses) = compile(source, constants)?;
        Ok(Self { uses: uses.into(), ..Self::of(source.trim().to_owned(), program) })
    }
}

/// The value of an expression that must be a plain number, called `what` in messages.
pub fn evaluate_number(what: &str, source: &str, constants: &Constants) -> Result<f64, String> {
    let expression = Expression::parse(source, constants).map_err(|message| format!("{what}: {message}"))?;
    expression.constant().ok_or_else(|| format!("{what} must be a number, and cannot depend on x, y, z, t or nu"))
}

/// The program, and the constants that it uses.
fn compile(source: &str, constants: &Constants) -> Result<(Vec<Operation>, Vec<String>), String> {
    let tokens = tokenise(source, constants)?;
    let mut parser = Parser { source, tokens, next: 0, depth: 0, constants, program: Vec::new(), uses: Vec::new() };
    if parser.peek() == Token::End {
        return Err("the expression is empty".into());
    }
    parser.conditional()?;
    if parser.peek() == Token::End { Ok((parser.program, parser.uses)) } else { Err(parser.expected("an operator")) }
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

    fn is_constant(&self, name: &str) -> bool {
        self.constants.iter().any(|(constant, _)| constant == name)
    }

    /// Whether Python's `word` comes next. Its "if" is told from our function by the "else" that follows.
    fn at_word(&self, word: &str) -> bool {
        let has_else = || self.tokens[self.next..].iter().any(|(token, _)| *token == Token::Name("else"));
        self.peek() == Token::Name(word) && !self.is_constant(word) && (word != "if" || has_else())
    }

    fn take_word(&mut self, word: &str) -> bool {
        let found = self.at_word(word);
        self.next += usize::from(found);
        found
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
        let hint = "; a product needs its *";
        match token {
            Token::End => format!("expected {what} at the end"),
            Token::Number(value) => format!("expected {what} at character {position}, not {value}{hint}"),
            Token::Name(text) | Token::Symbol(text @ "(") => {
                format!("expected {what} at character {position}, not \"{text}\"{hint}")
            }
            Token::Symbol(text) => format!("expected {what} at character {position}, not \"{text}\""),
        }
    }

    /// Appends an operation, or its value if its operands are numbers.
    fn emit(&mut self, operation: Operation) -> Parsed {
        use Operation::{Arithmetic, Binary, Negate, Number, Ternary, Unary};
        let (operands, operation) = match (&operation, self.program.as_slice()) {
            (Negate, [.., Number(a)]) => (1, Number(-a)),
            (Arithmetic(kind), [.., Number(a), Number(b)]) => (2, Number(kind.apply(*a, *b))),
            (Unary(function), [.., Number(a)]) => (1, Number(function(*a))),
            (Binary(function), [.., Number(a), Number(b)]) => (2, Number(function(*a, *b))),
            (Ternary(function), [.., Number(a), Number(b), Number(c)]) => (3, Number(function(*a, *b, *c))),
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
        self.disjunction()?;
        if self.take(&["?"]).is_some() {
            self.nested(Self::conditional)?;
            self.require(":")?;
            self.nested(Self::conditional)?;
            self.emit(Operation::Ternary(choose))?;
        } else if self.take_word("if") {
            self.disjunction()?;
            if !self.take_word("else") {
                return Err(self.expected("\"else\""));
            }
            self.nested(Self::conditional)?;
            self.emit(Operation::Ternary(|then, condition, otherwise| choose(condition, then, otherwise)))?;
        }
        Ok(())
    }

    fn disjunction(&mut self) -> Parsed {
        self.chain(&["||"], |parser| parser.chain(&["&&"], Self::negation))
    }

    fn negation(&mut self) -> Parsed {
        if !self.take_word("not") {
            return self.comparison();
        }
        self.nested(Self::negation)?;
        self.emit(Operation::Unary(functions::not))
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
            let start = self.program.len();
            let chained = !middle.is_empty();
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
        let mut start = self.next;
        let mut symbol = "*";
        self.signed()?;
        loop {
            // 2π and sin(x)cos(y) are products, but 1/2x and 2^3x have two readings.
            let is_factor = matches!(self.peek(), Token::Name(_) | Token::Symbol("("));
            let is_coefficient =
                symbol == "*" && is_factor && self.is_closed(start) && !self.at_word("if") && !self.at_word("else");
            let Some(next) = self.take(&["*", "/", "//", "%"]).or(is_coefficient.then_some("*")) else { return Ok(()) };
            start = self.next;
            symbol = next;
            self.signed()?;
            self.emit(operator(symbol))?;
        }
    }

    /// Whether the factor from the token `start` to here is a plain number, bracket or call, with or without a sign.
    fn is_closed(&self, start: usize) -> bool {
        let mut depth = 0;
        let has_power = self.tokens[start..self.next].iter().any(|(token, _)| {
            depth += i32::from(*token == Token::Symbol("(")) - i32::from(*token == Token::Symbol(")"));
            depth == 0 && *token == Token::Symbol("^")
        });
        !has_power && matches!(self.tokens[self.next - 1].0, Token::Number(_) | Token::Symbol(")"))
    }

    fn signed(&mut self) -> Parsed {
        if let Some(sign) = self.take(&["-", "+", "!"]) {
            self.nested(Self::signed)?;
            return match sign {
                "-" => self.emit(Operation::Negate),
                "!" => self.emit(Operation::Unary(functions::not)),
                _ => Ok(()),
            };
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

    fn name(&mut self, name: &str) -> Parsed {
        match meaning(name, self.constants)? {
            Meaning::BuiltIn(operation) => self.append(&[operation]),
            Meaning::Constant((name, constant)) => {
                if !self.uses.contains(name) {
                    self.uses.extend(constant.uses.iter().chain([name]).cloned());
                    self.uses.sort_unstable();
                    self.uses.dedup();
                }
                self.append(&constant.program)
            }
        }
    }

    /// Reads up to the closing bracket. Returns their number, and whether a comma could be a decimal one.
    fn arguments(&mut self) -> Result<(usize, bool), String> {
        let mut count = 0;
        let mut doubtful = false;
        while count == 0 || self.take(&[","]).is_some() {
            doubtful |= count > 0 && self.joins_whole_numbers(self.next - 1);
            self.nested(Self::conditional)?;
            count += 1;
        }
        self.require(")").map(|()| (count, doubtful))
    }

    /// Whether the token `comma` stands between two runs of digits with no point in them, as in 0,5.
    fn joins_whole_numbers(&self, comma: usize) -> bool {
        let [(Token::Number(_), from), _, (Token::Number(_), _), (_, to)] =
            self.tokens[comma - 1..].first_chunk().copied().unwrap_or([(Token::End, 0); 4])
        else {
            return false;
        };
        let text: String = self.source.chars().skip(from - 1).take(to - from).collect();
        text.trim_end().chars().all(|c| c.is_ascii_digit() || c == ',')
    }

    fn call(&mut self, written: &str) -> Parsed {
        let name = unqualified(written);
        let further = called(name, FURTHER).filter(|_| !self.is_constant(written));
        let usual: Vec<&Operation> = called(name, ELEMENTARY).chain(further).collect();
        let bracket = self.source.chars().nth(self.tokens[self.next - 1].1 - 1);
        let own = called(name, own_meanings(written, bracket)).filter(|_| !usual.is_empty());
        let candidates: Vec<&Operation> = own.chain(usual.iter().copied()).collect();
        let filled = FILLED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let noise = NOISES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let fewest = candidates.iter().map(|operation| operation.operands()).min();
        let Some(fewest) = fewest.or(filled.map(|_| 1)).or(noise.map(|_| 2)) else {
            return Err(self.no_function(written));
        };
        let start = self.program.len();
        let (count, doubtful) = self.arguments()?;
        let function = candidates.into_iter().find(|operation| operation.operands() == count);
        let is_allowed = function.is_some() || (noise.is_some() && count == 3);
        // A seed and a wavenumber are whole numbers, and may well have no space between them.
        if count != fewest && (!is_allowed || (doubtful && noise.is_none())) {
            let hint = if count > fewest { "; a decimal comma splits a number in two: write 0.5" } else { "" };
            let plural = if fewest > 1 { "s" } else { "" };
            return Err(match function {
                Some(_) => format!("a comma in {name}(…) is ambiguous: put a space after it, or write 0.5 for 0,5"),
                None => format!("{name} takes {fewest} argument{plural}, not {count}{hint}"),
            });
        }
        let whole = match (function, noise) {
            (Some(function), _) => return self.emit(function.clone()),
            (_, Some(&(_, dimensions))) => {
                Operation::Pattern(Arc::new(Noise::new(&self.program[start..], dimensions)?))
            }
            _ => Operation::Number(filled.map_or(0.0, |&(_, value)| value)),
        };
        self.program.truncate(start);
        self.emit(whole)
    }

    fn no_function(&self, written: &str) -> String {
        let name: String = unqualified(written).chars().take(60).collect();
        match functions::misspelt(&name) {
            _ if meaning(written, self.constants).is_ok() => {
                format!("{name} is not a function; write {name}*(…) for a product")
            }
            _ if written.to_lowercase().contains("rand") => {
                format!("there is no {name}: noise(seed, k) gives a smooth random field, and noise3(seed, k) one in 3D")
            }
            Some(nearest) => format!("unknown function \"{name}\"; did you mean \"{nearest}\"?"),
            None => format!("unknown function \"{name}\"; the manual's page on case files lists the functions"),
        }
    }
}
