//! The colours, sizes and font of every figure. Lengths are in CSS pixels.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, PxScale, ScaleFont};
use plotters::style::RGBColor;
use plotters::style::colors::colormaps::{ColorMap, DerivedColorMap, ViridisRGB};

pub(crate) const WIDTH: f64 = 640.0;
pub(crate) const PLOT_HEIGHT: f64 = 300.0;
pub(crate) const MARGIN: f64 = 12.0;

pub(crate) const TITLE_SIZE: f64 = 17.0;
pub(crate) const LABEL_SIZE: f64 = 15.0;
pub(crate) const SMALL_SIZE: f64 = 13.0;

pub(crate) const INK: RGBColor = RGBColor(0x1a, 0x1a, 0x1a);
pub(crate) const MUTED: RGBColor = RGBColor(0x55, 0x55, 0x55);
pub(crate) const GRID: RGBColor = RGBColor(0xe6, 0xe6, 0xe6);
pub(crate) const PAPER: RGBColor = RGBColor(0xff, 0xff, 0xff);
pub(crate) const NO_VALUE: RGBColor = RGBColor(0xc8, 0xc8, 0xc8);

/// The verdicts: Okabe and Ito's blue and vermilion, which colour-blind readers tell apart.
/// The pages' style sheet has the same three.
pub(crate) const HOLDS: RGBColor = RGBColor(0x00, 0x72, 0xb2);
pub(crate) const FAILS: RGBColor = RGBColor(0xd5, 0x5e, 0x00);
pub(crate) const UNDECIDED: RGBColor = RGBColor(0x77, 0x77, 0x77);

/// For series: six of Paul Tol's muted colours, none of which looks like a verdict's.
pub(crate) const PALETTE: [RGBColor; 6] = [
    RGBColor(0x33, 0x22, 0x88),
    RGBColor(0x44, 0xaa, 0x99),
    RGBColor(0xaa, 0x44, 0x99),
    RGBColor(0x99, 0x99, 0x33),
    RGBColor(0x11, 0x77, 0x33),
    RGBColor(0xcc, 0x66, 0x77),
];

/// Viridis, which keeps its order in grey and under colour blindness. `share` is 0 to 1.
pub(crate) fn ramp(share: f64) -> RGBColor {
    ViridisRGB::get_color(share.clamp(0.0, 1.0))
}

const BLUES: [RGBColor; 3] =
    [RGBColor(0xd6, 0xe8, 0xf4), RGBColor(0x4a, 0x9b, 0xcf), RGBColor(0x06, 0x3a, 0x6b)];
const ORANGES: [RGBColor; 3] =
    [RGBColor(0xfd, 0xe3, 0xc4), RGBColor(0xec, 0x84, 0x2e), RGBColor(0x8a, 0x2a, 0x04)];

/// The blue of [`HOLDS`] below the middle and the orange of [`FAILS`] above it, each darker towards
/// its end. `share` is 0 to 1.
pub(crate) fn diverging(share: f64) -> RGBColor {
    let distance = (2.0 * share - 1.0).abs().min(1.0);
    DerivedColorMap::new(if share <= 0.5 { &BLUES } else { &ORANGES }).get_color(distance)
}

/// Purple through a pale grey to green, for values that pass through zero and give no verdict.
pub(crate) fn signed(share: f64) -> RGBColor {
    const STOPS: [RGBColor; 5] = [
        RGBColor(0x54, 0x1a, 0x66),
        RGBColor(0xaf, 0x8d, 0xc3),
        RGBColor(0xf5, 0xf5, 0xf5),
        RGBColor(0x7f, 0xbf, 0x7b),
        RGBColor(0x0b, 0x55, 0x26),
    ];
    DerivedColorMap::new(&STOPS).get_color(share.clamp(0.0, 1.0))
}

/// A colour with this share of white in it.
pub(crate) fn paler(colour: RGBColor, share: f64) -> RGBColor {
    DerivedColorMap::new(&[colour, PAPER]).get_color(share)
}

/// The fallbacks are no wider than DejaVu Sans, which the layout measures.
pub(crate) const FONT_FAMILY: &str = "DejaVu Sans, Helvetica, Arial, sans-serif";

static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid")
});

/// The font with an em of `size`.
pub(crate) fn font(size: f64) -> impl ScaleFont<&'static FontRef<'static>> {
    let font: &'static FontRef<'static> = &FONT;
    let height = size as f32 * font.height_unscaled() / font.units_per_em().unwrap_or(1.0);
    font.into_scaled(PxScale::from(height))
}

/// Whether a PNG can show a letter. The font lacks many scripts, and letters are set one by one
/// from the left, which garbles Hebrew, Arabic and the other scripts that run from the right.
pub(crate) fn is_drawable(letter: char) -> bool {
    FONT.glyph_id(letter).0 != 0 && !('\u{590}'..='\u{8ff}').contains(&letter)
}

/// The width of the widest line.
pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    let font = font(size);
    // A letter that the font lacks comes from the viewer's fonts, and may be a full em wide.
    let advance = |id: ab_glyph::GlyphId| if id.0 == 0 { size } else { font.h_advance(id).into() };
    let width = |line: &str| line.chars().map(|letter| advance(font.glyph_id(letter))).sum();
    text.lines().map(width).fold(0.0, f64::max)
}

/// `size`, or the smaller one at which the text is no longer than `length`.
pub(crate) fn fitted_size(text: &str, size: f64, length: f64) -> f64 {
    size * (length / text_width(text, size)).min(1.0)
}
