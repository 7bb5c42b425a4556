//! A finished figure, and its files.

use std::path::{Path, PathBuf};

use super::Drawing;
use super::canvas::theme::is_drawable;
use crate::diagnostic::{Error, Result, Warning, quoted, shortened};
use crate::store::file::{unwritable, write_with};
use crate::units::number::counted;

enum Picture {
    Drawn(Drawing),
    Rendered { svg: String, png: Vec<u8> },
}

/// A finished figure.
pub struct Figure {
    picture: Picture,
    warnings: Vec<Warning>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ImageFormat {
    Svg,
    Png,
}

impl ImageFormat {
    /// By the file's ending. Without one it is SVG.
    pub(crate) fn of(path: &Path) -> Result<Self> {
        match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            None | Some("svg") => Ok(Self::Svg),
            Some("png") => Ok(Self::Png),
            Some(ending) => Err(Error::input(
                format!("cannot draw a .{} file", shortened(ending, 20)),
                "name an .svg or .png file",
            )),
        }
    }
}

impl Figure {
    pub(super) fn new((drawing, warnings): (Drawing, Vec<Warning>)) -> Self {
        Self { picture: Picture::Drawn(drawing), warnings }
    }

    /// The figure that gave these images, as when Python has sent it to another process.
    #[doc(hidden)]
    pub fn from_images(svg: String, png: Vec<u8>) -> Self {
        Self { picture: Picture::Rendered { svg, png }, warnings: Vec::new() }
    }

    /// The figure as SVG.
    pub fn to_svg(&self) -> Result<String> {
        match &self.picture {
            Picture::Drawn(drawing) => drawing.to_svg(),
            Picture::Rendered { svg, .. } => Ok(svg.clone()),
        }
    }

    /// The figure as a PNG file's bytes.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        match &self.picture {
            Picture::Drawn(drawing) => drawing.to_png(),
            Picture::Rendered { png, .. } => Ok(png.clone()),
        }
    }

    /// Writes an `.svg` or a `.png` file. Returns where an earlier, different file is kept.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Option<PathBuf>> {
        let path = path.as_ref();
        let bytes = match ImageFormat::of(path)? {
            ImageFormat::Svg => self.to_svg()?.into(),
            ImageFormat::Png => self.to_png()?,
        };
        write_with(path, |out| out.write_all(&bytes).map_err(unwritable(path)))
    }

    /// What a reader should know about it.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A warning that holds for the PNG alone: that of text which the built-in font cannot show.
    /// An SVG leaves its text to the viewer's fonts.
    pub fn png_warning(&self) -> Option<Warning> {
        let Picture::Drawn(drawing) = &self.picture else { return None };
        let mut garbled = drawing.labels().filter(|label| !label.text.chars().all(is_drawable));
        let text = quoted(&garbled.next()?.text);
        let others = match garbled.count() as u64 {
            0 => String::new(),
            count => format!(" and {}", counted(count, "more label")),
        };
        let message = format!("the font of a PNG cannot show all the letters of {text}{others}");
        Some(Warning::new(message, "save the figure as SVG, which uses the viewer's fonts"))
    }
}
