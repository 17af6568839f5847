//! The small files that commands write: pictures, exports, pages and studies.

use std::path::Path;

use resvg::{tiny_skia, usvg};
use slipfield::Stability;

use crate::arguments::Exports;
use crate::failure::{Failure, note};

/// Pixels of a PNG to one of the SVG.
const PNG_SCALE: f32 = 1.5;

impl Exports {
    /// Refuses an unknown ending before any work is done.
    pub fn check(&self) -> Result<(), Failure> {
        self.picture.iter().try_for_each(|path| ending(path, &["svg", "png"]).map(drop))?;
        self.vtk.iter().try_for_each(|path| ending(path, &["vtu", "vtk"]).map(drop))
    }

    pub fn write(&self, stability: &Stability) -> Result<(), Failure> {
        for path in &self.picture {
            write_picture(path, stability.to_svg()?)?;
        }
        match &self.vtk {
            Some(path) if ending(path, &["vtu", "vtk"])? == "vtu" => {
                write(path, stability.to_vtu()?)
            }
            Some(path) => write(path, stability.to_vtk()?),
            None => Ok(()),
        }
    }
}

pub fn ending<'a>(path: &Path, allowed: &[&'a str]) -> Result<&'a str, Failure> {
    let found = allowed
        .iter()
        .find(|ending| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending)));
    found.copied().ok_or_else(|| {
        Failure::bad_input(format!("{} must end in .{}", path.display(), allowed.join(" or .")))
    })
}

pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
    std::fs::write(path, contents)
        .map_err(|error| Failure::fault(format!("cannot write {}: {error}", path.display())))?;
    note(&format!("Wrote {}", path.display()));
    Ok(())
}

/// As SVG or PNG, by the path's ending.
pub fn write_picture(path: &Path, svg: String) -> Result<(), Failure> {
    if ending(path, &["svg", "png"])? == "svg" {
        return write(path, svg);
    }
    // The built-in font works on a machine that has none; the system's serve other scripts.
    let needs_system_fonts = !svg.is_ascii();
    let fonts = usvg::FontdbResolver::new(move || {
        let mut fonts = usvg::fontdb::Database::new();
        fonts.load_font_data(dejavu::sans::regular().to_vec());
        if needs_system_fonts {
            fonts.load_system_fonts();
        }
        fonts
    });
    let resolvers = usvg::Resolvers { font: &fonts, ..usvg::Resolvers::default() };
    let tree = usvg::Tree::from_str(&svg, &usvg::Options::default(), &resolvers)
        .map_err(Failure::fault)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|length| (length * PNG_SCALE) as u32);
    let mut pixels = tiny_skia::Pixmap::new(width, height)
        .ok_or_else(|| Failure::fault("the picture has no size"))?;
    resvg::render(
        &tree,
        tiny_skia::Transform::from_scale(PNG_SCALE, PNG_SCALE),
        &mut pixels.as_mut(),
    );
    write(path, pixels.encode_png().map_err(Failure::fault)?)
}

/// Not even `--force` may replace the input.
pub fn protect_input(input: &Path, output: &Path) -> Result<(), Failure> {
    match (input.canonicalize(), output.canonicalize()) {
        (Ok(a), Ok(b)) if a == b => Err(Failure::bad_input(format!(
            "{} is the input; choose another output file",
            output.display()
        ))),
        _ => Ok(()),
    }
}
