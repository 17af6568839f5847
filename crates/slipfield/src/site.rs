//! From other people's files to the parts of a study.

use std::path::Path;

use slipfield_input::table::NamedColumn;
use slipfield_input::words::{find_word, suggest};
use slipfield_notes::Error;
use slipfield_study::Study;

use crate::{Fit, FitOptions, ImportOptions, Imported, SoundingOptions, Soundings};

/// Reads cone, vane and triaxial tests from GEF, BRO XML, AGS and tables, as strengths on a section.
pub fn soundings(
    files: &[impl AsRef<Path>],
    options: &SoundingOptions,
) -> Result<Soundings, Error> {
    let files = files.iter().map(|file| (file.as_ref(), None)).collect();
    Ok(slipfield_site::soundings::soundings(files, options)?)
}

/// Fits distributions, a trend and a scale of fluctuation to one column of a table: CSV, TSV or xlsx.
pub fn fit(table: impl AsRef<Path>, options: &FitOptions) -> Result<Fit, Error> {
    fit_table(table.as_ref(), None, options)
}

/// Fits a file, or else some `columns`, for which the `path` only names the table in errors.
pub fn fit_table(
    path: &Path,
    columns: Option<Vec<NamedColumn>>,
    options: &FitOptions,
) -> Result<Fit, Error> {
    let Some((study, name)) = &options.material else {
        return Ok(slipfield_site::fit(path, columns, options, None)?);
    };
    let (study, number) = study_with(study, name)?;
    let slope = study.base().section().map(|section| &section.slope);
    let system = study.base().system_of_units();
    let holds = |point| slope.and_then(|slope| slope.material_at(point)) == Some(number);
    Ok(slipfield_site::fit(
        path,
        columns,
        options,
        Some(slipfield_site::Region { holds: &holds, system }),
    )?)
}

/// A study and the number of one of its materials, whose observations may not suit it until it is fitted.
pub fn study_with(path: &Path, material: &str) -> Result<(Study, usize), Error> {
    let study = Study::from_file(path, &[]).or_else(|error| {
        Study::from_file(path, &[&format!("materials.{material}.observations=null")]).or(Err(error))
    })?;
    let names = study.base().material_names();
    let known = || names.iter().map(String::as_str);
    let number = find_word(material, known()).and_then(|name| known().position(|own| own == name));
    let number = number.ok_or_else(|| {
        Error::bad_input(format!(
            "{} uses no material \"{material}\"; {}",
            path.display(),
            suggest(material, known())
        ))
    })?;
    Ok((study, number))
}

/// Turns a DXF drawing, a table of a profile, an xslope workbook, or a data file of program 6.4, Slope64
/// or rslope2d into a study. It fails, and lists the causes, if the study would lack anything that
/// changes the answer.
pub fn import(file: impl AsRef<Path>) -> Result<Imported, Error> {
    import_with(file, &ImportOptions::default())
}

/// Turns another program's file into a study, as [`import`] does, with options. With `accept_loss`, the
/// study lists what it lacks in `left_out`, and its results warn of each.
pub fn import_with(file: impl AsRef<Path>, options: &ImportOptions) -> Result<Imported, Error> {
    Ok(slipfield_import::import(file.as_ref(), options)?)
}
