//! The finite-element path on the two-layer slope.

use crate::harness::{Bench, Outcome, Target, median};

pub fn realisation(bench: &mut Bench) -> Outcome<()> {
    const COUNT: u64 = 1500;
    let (clarabel, cost) = (bench.clarabel()?, bench.run(COUNT, 1, &[])?);
    let each = cost.seconds / COUNT as f64;
    bench.row("Full realisation (field, FS, mode), one core", each * 1e3, "ms", Target::None);
    bench.row(
        "Full realisation against Clarabel",
        clarabel / each,
        "times",
        Target::AtLeast(150.0),
    );
    Ok(())
}

pub fn threads(bench: &mut Bench) -> Outcome<()> {
    const COUNT: u64 = 2000;
    let pair = |_| Ok([bench.run(COUNT, 1, &[])?, bench.run(COUNT, 2, &[])?]);
    let pairs: Vec<_> = (0..3).map(pair).collect::<Outcome<_>>()?;
    let gain = median(pairs.iter().map(|[one, two]| one.seconds / two.seconds).collect());
    bench.row("Two threads against one", gain, "times", Target::AtLeast(1.8));
    bench.row("Peak memory, two threads", pairs[0][1].peak_megabytes, "MB", Target::AtMost(300.0));
    Ok(())
}
