//! Arithmetic on named variables. It is written here because the crates on offer divide integers
//! as integers, or read -x^2 as (-x)^2, which would silently change an engineer's formula.

mod parser;

/// One step of a stack machine.
#[derive(Debug, Clone, Copy)]
enum Step {
    Number(f64),
    Variable(usize),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
}

/// An expression, ready to evaluate.
#[derive(Debug, Clone)]
pub struct Formula(Vec<Step>);

impl Formula {
    /// The variables' values will come in the order of `names`.
    pub fn parse(text: &str, names: &[&str]) -> Result<Self, String> {
        parser::parse(text, names).map(Self)
    }

    /// The formula's value at these `variables`, which may not be finite.
    pub fn evaluate(&self, variables: &[f64]) -> f64 {
        let mut stack: Vec<f64> = Vec::with_capacity(16);
        for &step in &self.0 {
            let mut pop = || stack.pop().unwrap_or(f64::NAN);
            let value = match step {
                Step::Number(value) => value,
                Step::Variable(index) => variables[index],
                Step::Unary(function) => function(pop()),
                Step::Binary(function) => {
                    let right = pop();
                    function(pop(), right)
                }
            };
            stack.push(value);
        }
        stack.pop().unwrap_or(f64::NAN)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_follows_the_usual_rules() {
        for (text, expected) in [
            ("1/2 + 3*x", 6.5),
            ("-x^2", -4.0),
            ("2^3^2 - 2**-1", 511.5),
            ("8 - x - 1", 5.0),
            ("1.5e1 / (X + 1)", 5.0),
            ("max(1, x, φ) + min(x, -1)", 29.0),
            ("SIN(radians(φ)) * log10(100) + ln(e) + cos(pi)", 1.0),
        ] {
            let value = Formula::parse(text, &["x", "φ"]).unwrap().evaluate(&[2.0, 30.0]);
            assert!((value - expected).abs() < 1e-12, "{text} gave {value}");
        }
    }

    #[test]
    fn faults_are_named() {
        for (text, expected) in [
            ("tan(phy)", "did you mean \"phi\"?"),
            ("tna(phi)", "did you mean \"tan\"?"),
            ("log(phi)", "ln or log10"),
            ("(phi", "expected \")\""),
            ("2 phi", "character 3"),
            ("sin(1, 2)", "takes one value"),
            (&"(".repeat(500), "nested"),
        ] {
            let message = Formula::parse(text, &["phi"]).unwrap_err();
            assert!(message.contains(expected), "{message}");
        }
    }
}
