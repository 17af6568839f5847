//! The small files that commands write: pictures, exports, pages and studies.

use std::path::{Path, PathBuf};

use clap::Args;
use resvg::{tiny_skia, usvg};

use crate::failure::{Failure, note, print};
use crate::screen;

/// Pixels of a PNG to one of the SVG.
const PNG_SCALE: f32 = 1.5;

/// For the commands that draw one picture unless told not to.
#[derive(Args)]
pub struct Picture {
    /// The picture, .svg or .png [default: named after the input, in the current folder]
    #[arg(long, value_name = "FILE", visible_alias = "plot", short = 'o')]
    picture: Option<PathBuf>,
    /// Draw nothing
    #[arg(long, conflicts_with = "picture")]
    no_picture: bool,
}

impl Picture {
    pub fn path(&self, default: PathBuf) -> Result<Option<PathBuf>, Failure> {
        let path = self.picture.clone().unwrap_or(default);
        ending(&path, &["svg", "png"]).map(|_| (!self.no_picture).then_some(path))
    }
}

#[derive(Args)]
pub struct Exports {
    /// Draw the soil and the mechanism in a .svg or .png file. May be repeated
    #[arg(long, value_name = "FILE", visible_alias = "plot")]
    pub picture: Vec<PathBuf>,
    /// Write the mesh, the soil and the mechanism for ParaView, in a .vtu or .vtk file
    #[arg(long, value_name = "FILE")]
    pub vtk: Option<PathBuf>,
}

impl Exports {
    /// Refuses an unknown ending before any work is done.
    pub fn check(&self) -> Result<(), Failure> {
        self.picture.iter().try_for_each(|path| ending(path, &["svg", "png"]).map(drop))?;
        self.vtk.iter().try_for_each(|path| ending(path, &["vtu", "vtk"]).map(drop))
    }

    pub fn write(
        &self,
        svg: impl Fn() -> Drawn,
        vtk: impl Fn() -> Drawn,
        vtu: impl Fn() -> Drawn,
    ) -> Result<(), Failure> {
        self.picture.iter().try_for_each(|path| {
            screen::step("Drawing");
            write_picture(path, svg()?)
        })?;
        self.vtk.iter().try_for_each(|path| {
            screen::step("Exporting");
            write(path, if ending(path, &["vtu", "vtk"])? == "vtu" { vtu()? } else { vtk()? })
        })
    }
}

type Drawn = Result<String, slipfield::Error>;

pub fn ending<'a>(path: &Path, allowed: &[&'a str]) -> Result<&'a str, Failure> {
    let found = allowed
        .iter()
        .find(|ending| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending)));
    found.copied().ok_or_else(|| {
        Failure::bad_input(format!("{} must end in .{}", path.display(), allowed.join(" or .")))
    })
}

pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
    slipfield::internal::replace_file(path, contents.as_ref())?;
    note(&format!("Wrote {}", path.display()));
    Ok(())
}

/// Writes text to a new file, or else to standard output.
pub fn deliver(text: &str, path: Option<&Path>, force: bool) -> Result<(), Failure> {
    match path {
        None => print(text),
        Some(path) if path.exists() && !force => {
            Err(Failure::bad_input(format!("{} exists; use --force to replace it", path.display())))
        }
        Some(path) => write(path, format!("{text}\n")),
    }
}

/// Writes a picture as SVG or PNG, by the path's ending.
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
