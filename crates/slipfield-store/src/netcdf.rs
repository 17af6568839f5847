//! Datasets with the netCDF-4 conventions: every axis has a dimension scale, every variable a
//! `long_name` and `units`.

use rust_hdf5::{H5Dataset, H5Group, H5Type, Result, VarLenUnicode};

/// The lightest level already shrinks shuffled columns to near their entropy.
const DEFLATE_LEVEL: u32 = 1;
/// Values in a chunk.
pub const CHUNK: usize = 65_536;

/// How a variable is named and described.
#[derive(Debug, Clone, Copy)]
pub struct Label<'a> {
    /// The dataset's name.
    pub name: &'a str,
    /// What it is, in words.
    pub long_name: &'a str,
    /// Its unit, or the kind of unit that the study gives it.
    pub units: &'a str,
}

impl<'a> Label<'a> {
    /// The label of a pure number, whose units are 1.
    pub const fn new(name: &'a str, long_name: &'a str) -> Self {
        Self { name, long_name, units: "1" }
    }

    /// Gives the label other units.
    pub const fn in_units(self, units: &'a str) -> Self {
        Self { units, ..self }
    }
}

pub struct Dimension {
    scale: H5Dataset,
    length: usize,
}

impl Dimension {
    /// With coordinates to be written later, through the variable.
    pub fn unfilled(group: &H5Group, label: Label, length: usize) -> Result<(Self, Variable<i64>)> {
        let name = label.name;
        let coordinates = Variable::with_shape(group, label, &[length])?;
        coordinates.dataset.set_scale(Some(name))?;
        Ok((Self { scale: group.dataset_writer(name)?, length }, coordinates))
    }

    pub fn counting(group: &H5Group, label: Label, length: usize) -> Result<Self> {
        let (dimension, coordinates) = Self::unfilled(group, label, length)?;
        coordinates.write_rows(0, &(0..length as i64).collect::<Vec<_>>())?;
        Ok(dimension)
    }

    pub fn at(group: &H5Group, label: Label, values: &[f64]) -> Result<Self> {
        let coordinates = Variable::with_shape(group, label, &[values.len()])?;
        coordinates.write_rows(0, values)?;
        coordinates.dataset.set_scale(Some(label.name))?;
        Ok(Self { scale: group.dataset_writer(label.name)?, length: values.len() })
    }

    pub fn named(group: &H5Group, label: Label, names: &[String]) -> Result<Self> {
        let scale = strings(group, label, names)?;
        scale.set_scale(Some(label.name))?;
        Ok(Self { scale, length: names.len() })
    }

    /// A variable of text on this dimension.
    pub fn text_variable(&self, group: &H5Group, label: Label, values: &[String]) -> Result<()> {
        strings(group, label, values)?.attach_scale(0, &self.scale)
    }
}

pub struct Variable<T> {
    dataset: H5Dataset,
    shape: Vec<usize>,
    values: std::marker::PhantomData<T>,
}

impl<T: H5Type> Variable<T> {
    pub fn new(group: &H5Group, label: Label, dimensions: &[&Dimension]) -> Result<Self> {
        let shape: Vec<usize> = dimensions.iter().map(|dimension| dimension.length).collect();
        let variable = Self::with_shape(group, label, &shape)?;
        for (axis, dimension) in dimensions.iter().enumerate() {
            variable.dataset.attach_scale(axis, &dimension.scale)?;
        }
        Ok(variable)
    }

    pub fn filled(
        group: &H5Group,
        label: Label,
        dimensions: &[&Dimension],
        values: &[T],
    ) -> Result<Self> {
        let variable = Self::new(group, label, dimensions)?;
        variable.write_rows(0, values)?;
        Ok(variable)
    }

    /// Rows in a chunk. Writing whole chunks spares reading them back.
    pub fn chunk_rows(shape: &[usize]) -> usize {
        (CHUNK / shape[1..].iter().product::<usize>().max(1).next_power_of_two())
            .clamp(1, shape[0].max(1))
    }

    /// The values in a row.
    pub fn width(&self) -> usize {
        self.shape[1..].iter().product()
    }

    pub fn write_rows(&self, first_row: usize, values: &[T]) -> Result<()> {
        if values.is_empty() {
            return Ok(());
        }
        let mut starts = vec![0; self.shape.len()];
        let mut counts = self.shape.clone();
        starts[0] = first_row;
        counts[0] = values.len() / self.width();
        self.dataset.write_slice(&extents(&starts), &extents(&counts), values)
    }

    pub fn set_text(&self, name: &str, value: &str) -> Result<()> {
        set_text(&self.dataset, name, value)
    }

    fn with_shape(
        group: &H5Group,
        Label { name, long_name, units }: Label,
        shape: &[usize],
    ) -> Result<Self> {
        let mut builder = group.new_dataset::<T>().shape(extents(shape));
        if !shape.contains(&0) {
            let chunk: Vec<usize> =
                [Self::chunk_rows(shape)].into_iter().chain(shape[1..].iter().copied()).collect();
            builder = builder.chunk(&extents(&chunk)).shuffle_deflate(DEFLATE_LEVEL);
        }
        let dataset = builder.create(name)?;
        set_text(&dataset, "long_name", long_name)?;
        set_text(&dataset, "units", units)?;
        Ok(Self { dataset, shape: shape.to_vec(), values: std::marker::PhantomData })
    }
}

impl Variable<u8> {
    /// Names the values 0, 1 and so on, by one word each.
    pub fn with_flags(self, meanings: &[&str]) -> Result<Self> {
        let values: Vec<u8> = (0..=u8::MAX).take(meanings.len()).collect();
        self.dataset
            .new_attr::<u8>()
            .shape([values.len() as u64])
            .create("flag_values")?
            .write_array(&values)?;
        self.set_text("flag_meanings", &meanings.join(" "))?;
        Ok(self)
    }
}

/// Sizes, in the type in which HDF5 counts them.
fn extents(sizes: &[usize]) -> Vec<u64> {
    sizes.iter().map(|&size| size as u64).collect()
}

fn strings(
    group: &H5Group,
    Label { name, long_name, .. }: Label,
    values: &[String],
) -> Result<H5Dataset> {
    let dataset =
        group.write_vlen_strings(name, &values.iter().map(String::as_str).collect::<Vec<_>>())?;
    set_text(&dataset, "long_name", long_name)?;
    Ok(dataset)
}

fn set_text(dataset: &H5Dataset, name: &str, value: &str) -> Result<()> {
    dataset.new_attr::<VarLenUnicode>().shape(()).create(name)?.write_string(value)
}
