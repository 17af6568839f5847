//! Correlations between named values.

use slipfield_field::Mixing;
use slipfield_input::words::{find_word, suggest};

use crate::Problem;
use crate::spec::CorrelationSpec;

/// Spells each name as it is among `names`, and checks that the correlations can hold together.
pub fn spell(correlations: &mut [CorrelationSpec], names: &[&str]) -> Result<(), Problem> {
    let mut seen = Vec::new();
    for (index, (first, second, _)) in correlations.iter_mut().enumerate() {
        let problem = |cause: String| Problem::new(&["correlations", &index.to_string()], cause);
        for name in [&mut *first, &mut *second] {
            let known = names.iter().copied();
            *name = find_word(name, known.clone())
                .ok_or_else(|| {
                    problem(format!(
                        "\"{name}\" is not a random value here; {}",
                        suggest(name, known)
                    ))
                })?
                .into();
        }
        let pair = [first.clone().min(second.clone()), first.clone().max(second.clone())];
        if first == second || seen.contains(&pair) {
            return Err(problem(
                "each correlation joins two different values, and each pair is given once".into(),
            ));
        }
        seen.push(pair);
    }
    mixing(correlations, names).map(drop)
}

/// Correlations with a value that is not among `names`, because it does not vary, are left out.
pub fn mixing(correlations: &[CorrelationSpec], names: &[&str]) -> Result<Mixing, Problem> {
    let place = |name: &str| names.iter().position(|&other| other == name);
    let pairs: Vec<_> =
        correlations.iter().filter_map(|(a, b, rho)| Some((place(a)?, place(b)?, rho.0))).collect();
    Mixing::new(names.len(), &pairs).ok_or_else(|| {
        Problem::new(&["correlations"], "no variables can have all these correlations at once")
    })
}
