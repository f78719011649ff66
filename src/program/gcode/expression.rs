//! Expressions, as Fanuc's macro B and LinuxCNC write them. They are evaluated as they are read.

use super::Dialect;
use super::lexer::Lexer;
use crate::diagnostic::{Diagnostic, Result, limits};
use smallvec::SmallVec;

/// None is Fanuc's vacant value, which counts as zero everywhere but in EQ, NE and a word.
pub type Value = Option<f64>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Parameter {
    Numbered(u32),
    Named(String),
}

pub trait Scope {
    fn dialect(&self) -> Dialect;
    fn get(&mut self, parameter: &Parameter) -> Result<Value>;
}

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Power,
    Times,
    Over,
    Modulo,
    Plus,
    Minus,
    Equal,
    Unequal,
    Greater,
    AtLeast,
    Less,
    AtMost,
    And,
    Or,
    Xor,
}

const COMPARISON: u8 = 2;

/// Each operator with its precedence.
const OPERATORS: [(&str, Operator, u8); 15] = [
    ("**", Operator::Power, 5),
    ("*", Operator::Times, 4),
    ("+", Operator::Plus, 3),
    ("-", Operator::Minus, 3),
    ("/", Operator::Over, 4),
    ("MOD", Operator::Modulo, 4),
    ("EQ", Operator::Equal, COMPARISON),
    ("NE", Operator::Unequal, COMPARISON),
    ("GT", Operator::Greater, COMPARISON),
    ("GE", Operator::AtLeast, COMPARISON),
    ("LT", Operator::Less, COMPARISON),
    ("LE", Operator::AtMost, COMPARISON),
    ("AND", Operator::And, 1),
    ("OR", Operator::Or, 1),
    ("XOR", Operator::Xor, 1),
];

const EQUAL_WITHIN: f64 = 1e-6;

fn bad(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("bad-expression", message)
}

fn finite(number: f64, cause: impl FnOnce() -> String) -> Result<Value> {
    if number.is_finite() { Ok(Some(number)) } else { Err(bad(cause())) }
}

pub struct Evaluator<'a, 'line, S> {
    lexer: &'a mut Lexer<'line>,
    scope: &'a mut S,
    depth: usize,
}

impl<'a, 'line, S: Scope> Evaluator<'a, 'line, S> {
    pub fn new(lexer: &'a mut Lexer<'line>, scope: &'a mut S) -> Self {
        Self { lexer, scope, depth: 0 }
    }

    /// Operands with operators between them.
    pub fn expression(&mut self) -> Result<Value> {
        let first = self.operand()?;
        let mut terms: SmallVec<[(Operator, u8, Value); 6]> = SmallVec::new();
        while !matches!(self.lexer.peek(), None | Some(b']'))
            && let Some(&(_, operator, precedence)) = OPERATORS.iter().find(|(text, ..)| self.lexer.eat_keyword(text))
        {
            terms.push((operator, precedence, self.operand()?));
        }
        // Fanuc binds AND like a product and OR like a sum, which cannot be meant between two comparisons.
        if self.scope.dialect().is_fanuc_like() && terms.iter().filter(|term| term.1 == COMPARISON).count() < 2 {
            for term in terms.iter_mut().filter(|term| term.1 < COMPARISON) {
                term.1 = if term.0 == Operator::And { 4 } else { 3 };
            }
        }
        self.reduce(first, &mut &terms[..], 0)
    }

    fn reduce(&self, mut left: Value, terms: &mut &[(Operator, u8, Value)], above: u8) -> Result<Value> {
        while let Some(&(operator, precedence, right)) = terms.first().filter(|term| term.1 > above) {
            *terms = &terms[1..];
            let right = self.reduce(right, terms, precedence)?;
            left = self.apply(operator, left, right)?;
        }
        Ok(left)
    }

    fn apply(&self, operator: Operator, left: Value, right: Value) -> Result<Value> {
        let (a, b) = (left.unwrap_or(0.0), right.unwrap_or(0.0));
        let fanuc = self.scope.dialect().is_fanuc_like();
        let equal = left.is_some() == right.is_some() && (a - b).abs() < EQUAL_WITHIN;
        let bits = |number: f64| if fanuc { number.round() as i64 } else { i64::from(number != 0.0) };
        let result = match operator {
            Operator::Over | Operator::Modulo if b == 0.0 => return Err(bad("the expression divides by zero")),
            Operator::Power => a.powf(b),
            Operator::Times => a * b,
            Operator::Over => a / b,
            Operator::Modulo if fanuc => a % b,
            Operator::Modulo => a.rem_euclid(b),
            Operator::Plus => a + b,
            Operator::Minus => a - b,
            Operator::Equal => f64::from(equal),
            Operator::Unequal => f64::from(!equal),
            // A sum of tenths must reach its limit here as it does in a control's decimal arithmetic.
            Operator::Greater => f64::from(a > b + 1e-9),
            Operator::AtLeast => f64::from(a >= b - 1e-9),
            Operator::Less => f64::from(a < b - 1e-9),
            Operator::AtMost => f64::from(a <= b + 1e-9),
            Operator::And => (bits(a) & bits(b)) as f64,
            Operator::Or => (bits(a) | bits(b)) as f64,
            Operator::Xor => (bits(a) ^ bits(b)) as f64,
        };
        finite(result, || "the expression's value is too large, or no real number".into())
    }

    /// A number, a parameter, a function or an expression in brackets, with any sign.
    pub fn operand(&mut self) -> Result<Value> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            let message = format!("the expression is nested deeper than the limit of {}", limits::NESTING);
            return Err(Diagnostic::error("too-deep", message));
        }
        let value = if let Some((number, _)) = self.lexer.number() {
            Some(number)
        } else if self.lexer.eat(b'#') {
            let parameter = self.parameter()?;
            self.read(&parameter)?
        } else if self.lexer.peek() == Some(b'[') {
            self.bracketed()?
        } else if self.lexer.eat(b'-') {
            self.operand()?.map(|number| 0.0 - number)
        } else if self.lexer.eat(b'+') {
            self.operand()?
        } else if let Some(name) = self.lexer.function() {
            self.function(name)?
        } else {
            return Err(self.lexer.unexpected("a number, a parameter or `[`"));
        };
        self.depth -= 1;
        Ok(value)
    }

    pub fn bracketed(&mut self) -> Result<Value> {
        self.lexer.expect(b'[')?;
        let value = self.expression()?;
        self.lexer.expect(b']')?;
        Ok(value)
    }

    /// What follows a `#`.
    pub fn parameter(&mut self) -> Result<Parameter> {
        if let Some(name) = self.lexer.name() {
            return Ok(Parameter::Named(name));
        }
        match self.operand()?.unwrap_or(0.0).round() {
            number @ 0.0..=199_999.0 => Ok(Parameter::Numbered(number as u32)),
            number => Err(bad(format!("there is no parameter #{number}"))),
        }
    }

    fn read(&mut self, parameter: &Parameter) -> Result<Value> {
        match (self.scope.get(parameter)?, parameter) {
            (None, Parameter::Named(name)) => Err(bad(format!("#<{name}> is read before it has a value"))),
            (None, _) if !self.scope.dialect().is_fanuc_like() => Ok(Some(0.0)),
            (value, _) => Ok(value),
        }
    }

    fn function(&mut self, name: &str) -> Result<Value> {
        self.lexer.expect(b'[')?;
        if name == "EXISTS" {
            self.lexer.expect(b'#')?;
            let parameter = self.parameter()?;
            self.lexer.expect(b']')?;
            return Ok(Some(f64::from(self.scope.get(&parameter)?.is_some())));
        }
        let x = self.expression()?.unwrap_or(0.0);
        let mut second = if self.lexer.eat(b',') { self.expression()? } else { None };
        self.lexer.expect(b']')?;
        if name == "ATAN" && second.is_none() && self.lexer.clone().eat_keyword("/[") {
            self.lexer.eat(b'/');
            second = self.bracketed()?.or(Some(0.0));
        }
        let fanuc = self.scope.dialect().is_fanuc_like();
        // Keeps FIX[0.3/0.1] from being 2.
        let whole = if (x - x.round()).abs() < 1e-9 { x.round() } else { x };
        let result = match (name, second) {
            ("ATAN", Some(run)) if fanuc => x.atan2(run).to_degrees().rem_euclid(360.0),
            ("ATAN", Some(run)) => x.atan2(run).to_degrees(),
            ("POW", Some(exponent)) => x.powf(exponent),
            ("ATAN", None) => x.atan().to_degrees(),
            ("ABS", None) => x.abs(),
            ("ACOS", None) => x.acos().to_degrees(),
            ("ASIN", None) => x.asin().to_degrees(),
            ("COS", None) => x.to_radians().cos(),
            ("SIN", None) => x.to_radians().sin(),
            ("TAN", None) => x.to_radians().tan(),
            ("EXP", None) => x.exp(),
            ("LN", None) => x.ln(),
            ("SQRT" | "SQR", None) => x.sqrt(),
            ("ROUND", None) => x.round(),
            ("FIX", None) if fanuc => whole.trunc(),
            ("FIX", None) => whole.floor(),
            ("FUP", None) if fanuc => whole.abs().ceil().copysign(x),
            ("FUP", None) => whole.ceil(),
            _ => return Err(bad(format!("{name} has the wrong number of arguments"))),
        };
        finite(result, || format!("{name}[{x}] has no value"))
    }
}
