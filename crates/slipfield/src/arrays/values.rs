//! Arrays as callers have them, and the checks that keep a bad number from the solver.

use ndarray::{Array2, ArrayView2};
use slipfield_notes::Error;

/// A row for each realisation, in either precision and with any strides. It is never copied whole.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Values<'a> {
    /// Single precision, in which the solver works.
    Single(ArrayView2<'a, f32>),
    /// Double precision, which is rounded as it is read.
    Double(ArrayView2<'a, f64>),
}

impl<'a> From<ArrayView2<'a, f32>> for Values<'a> {
    fn from(view: ArrayView2<'a, f32>) -> Self {
        Self::Single(view)
    }
}

impl<'a> From<ArrayView2<'a, f64>> for Values<'a> {
    fn from(view: ArrayView2<'a, f64>) -> Self {
        Self::Double(view)
    }
}

impl<'a, T> From<&'a Array2<T>> for Values<'a>
where
    ArrayView2<'a, T>: Into<Self>,
{
    fn from(array: &'a Array2<T>) -> Self {
        array.view().into()
    }
}

impl Values<'_> {
    /// A view's lifetime does not shorten by itself.
    pub(super) fn reborrowed(&self) -> Values<'_> {
        match self {
            Self::Single(view) => Values::Single(view.view()),
            Self::Double(view) => Values::Double(view.view()),
        }
    }

    pub(super) fn shape(&self) -> (usize, usize) {
        match self {
            Self::Single(view) => view.dim(),
            Self::Double(view) => view.dim(),
        }
    }

    pub(super) fn read(&self, row: usize, values: &mut Vec<f32>) {
        values.clear();
        match self {
            Self::Single(view) => values.extend(view.row(row)),
            Self::Double(view) => values.extend(view.row(row).iter().map(|&value| value as f32)),
        }
    }

    /// `each` is what a column stands for.
    pub(super) fn check_width(&self, name: &str, width: usize, each: &str) -> Result<(), Error> {
        let (rows, columns) = self.shape();
        if columns == width {
            return Ok(());
        }
        Err(Error::bad_input(format!(
            "{name} has the shape ({rows}, {columns}), but needs a row for each realisation and {width} columns, one for each {each}"
        )))
    }

    /// `fault` takes a finite value and its column, and says what is wrong with it, if anything.
    pub(super) fn check_values(
        &self,
        name: &str,
        fault: impl Fn(f32, usize) -> Option<String>,
    ) -> Result<(), Error> {
        let mut values = Vec::new();
        for row in 0..self.shape().0 {
            self.read(row, &mut values);
            for (column, &value) in values.iter().enumerate() {
                let cause = if value.is_finite() {
                    fault(value, column)
                } else {
                    Some("it must be finite in single precision".into())
                };
                if let Some(cause) = cause {
                    let given = match self {
                        Self::Single(view) => format!("{:?}", view[[row, column]]),
                        Self::Double(view) => format!("{:?}", view[[row, column]]),
                    };
                    return Err(Error::bad_input(format!(
                        "{name}[{row}, {column}] is {given}, but {cause}"
                    )));
                }
            }
        }
        Ok(())
    }
}
