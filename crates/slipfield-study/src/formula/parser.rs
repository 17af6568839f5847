//! Recursive descent, from text to steps in postfix order.

use std::f64::consts::{E, PI};

use slipfield_input::words::{find_word, suggest};

use super::Step;

const MAX_DEPTH: usize = 100;
const MAX_LENGTH: usize = 10_000;

const FUNCTIONS: [(&str, Step); 19] = [
    ("sin", Step::Unary(f64::sin)),
    ("cos", Step::Unary(f64::cos)),
    ("tan", Step::Unary(f64::tan)),
    ("asin", Step::Unary(f64::asin)),
    ("acos", Step::Unary(f64::acos)),
    ("atan", Step::Unary(f64::atan)),
    ("sinh", Step::Unary(f64::sinh)),
    ("cosh", Step::Unary(f64::cosh)),
    ("tanh", Step::Unary(f64::tanh)),
    ("radians", Step::Unary(f64::to_radians)),
    ("degrees", Step::Unary(f64::to_degrees)),
    ("sqrt", Step::Unary(f64::sqrt)),
    ("exp", Step::Unary(f64::exp)),
    ("ln", Step::Unary(f64::ln)),
    ("log10", Step::Unary(f64::log10)),
    ("abs", Step::Unary(f64::abs)),
    ("pow", Step::Binary(f64::powf)),
    ("min", Step::Binary(|a, b| if a.is_nan() || a < b { a } else { b })),
    ("max", Step::Binary(|a, b| if a.is_nan() || a > b { a } else { b })),
];

/// The binary operators, from the loosest binding to the tightest.
const OPERATORS: [[(&str, Step); 2]; 2] = [
    [("+", Step::Binary(|a, b| a + b)), ("-", Step::Binary(|a, b| a - b))],
    [("*", Step::Binary(|a, b| a * b)), ("/", Step::Binary(|a, b| a / b))],
];

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    names: &'a [&'a str],
    steps: Vec<Step>,
    depth: usize,
}

pub fn parse(text: &str, names: &[&str]) -> Result<Vec<Step>, String> {
    if text.len() > MAX_LENGTH {
        return Err(format!("it is longer than the limit of {MAX_LENGTH} characters"));
    }
    let mut parser = Parser { text, rest: text.trim_start(), names, steps: Vec::new(), depth: 0 };
    parser.operations(0)?;
    if parser.rest.is_empty() { Ok(parser.steps) } else { Err(parser.expected("an operator")) }
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> String {
        format!(
            "expected {what} at character {}",
            self.text[..self.text.len() - self.rest.len()].chars().count() + 1
        )
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn accept(&mut self, symbol: &str) -> bool {
        self.rest.starts_with(symbol) && !self.take(symbol.len()).is_empty()
    }

    fn close(&mut self) -> Result<(), String> {
        if self.accept(")") { Ok(()) } else { Err(self.expected("\")\"")) }
    }

    fn operations(&mut self, level: usize) -> Result<(), String> {
        let Some(operators) = OPERATORS.get(level) else { return self.signed_power() };
        self.operations(level + 1)?;
        while let Some(&(_, step)) = operators.iter().find(|(symbol, _)| self.accept(symbol)) {
            self.operations(level + 1)?;
            self.steps.push(step);
        }
        Ok(())
    }

    fn signed_power(&mut self) -> Result<(), String> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("it is nested deeper than the limit of {MAX_DEPTH}"));
        }
        if self.accept("-") {
            self.signed_power()?;
            self.steps.push(Step::Unary(|value| -value));
        } else if self.accept("+") {
            self.signed_power()?;
        } else {
            self.operand()?;
            if self.accept("^") || self.accept("**") {
                self.signed_power()?;
                self.steps.push(Step::Binary(f64::powf));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn operand(&mut self) -> Result<(), String> {
        if self.accept("(") {
            return self.operations(0).and_then(|()| self.close());
        }
        if self.rest.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            let longest = (1..=self.rest.len().min(40))
                .rev()
                .find_map(|end| Some((end, self.rest.get(..end)?.parse().ok()?)));
            let (length, value) = longest.ok_or_else(|| self.expected("a number"))?;
            self.take(length);
            self.steps.push(Step::Number(value));
            return Ok(());
        }
        let word = self.take(
            self.rest
                .find(|letter: char| !letter.is_alphanumeric() && letter != '_')
                .unwrap_or(self.rest.len()),
        );
        if word.is_empty() {
            return Err(self.expected("a number, a name or \"(\""));
        }
        if self.accept("(") {
            return self.call(word);
        }
        let names = self.names.iter().copied();
        let variable = find_word(word, names.clone())
            .and_then(|name| self.names.iter().position(|&other| other == name));
        self.steps.push(match (variable, word.to_lowercase().as_str()) {
            (Some(index), _) => Step::Variable(index),
            (None, "pi") => Step::Number(PI),
            (None, "e") => Step::Number(E),
            _ => return Err(format!("no variable is named \"{word}\"; {}", suggest(word, names))),
        });
        Ok(())
    }

    fn call(&mut self, name: &str) -> Result<(), String> {
        let Some(&(name, step)) =
            FUNCTIONS.iter().find(|function| function.0.eq_ignore_ascii_case(name))
        else {
            if name.eq_ignore_ascii_case("log") {
                return Err(
                    "\"log\" means different things to different people; write ln or log10".into(),
                );
            }
            return Err(format!(
                "no function is named \"{name}\"; {}",
                suggest(name, FUNCTIONS.iter().map(|function| function.0))
            ));
        };
        self.operations(0)?;
        let mut count = 1;
        while self.accept(",") {
            self.operations(0)?;
            count += 1;
        }
        match step {
            Step::Unary(_) if count > 1 => {
                return Err(format!(
                    "{name} takes one value; numbers take a decimal point, not a comma"
                ));
            }
            Step::Binary(_) if count == 1 || (name == "pow" && count > 2) => {
                return Err(format!("{name} takes two values"));
            }
            _ => self.steps.extend(vec![step; (count - 1).max(1)]),
        }
        self.close()
    }
}
