//! Turns a drawing into SVG or PNG through plotters.

use ab_glyph::ScaleFont;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::drawing::{Drawing, Label, Shape, Spot};
use super::size::{MM_PER_INCH, Size};
use super::theme::{FONT_FAMILY, PAPER, font, text_width};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result};
use crate::units::number::{exact, rounded};

/// plotters counts in whole pixels, so it draws an SVG this many times larger.
const SVG_ZOOM: f64 = 6.0;

/// The pixels of a PNG for each of the drawing's. The usual width gives 300 dpi across a page's text.
const PNG_SCALE: f64 = 3.0;

/// The dots in each inch of a PNG that has a printed size, as journals ask of line drawings.
const PRINT_DPI: f64 = 600.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    Vectors,
    Pixels,
}

type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

fn pixel(spot: &Spot, zoom: f64) -> (i32, i32) {
    ((spot[0] * zoom).round() as i32, (spot[1] * zoom).round() as i32)
}

fn failure(error: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot draw the figure: {error}"), "try the other of SVG and PNG")
}

impl Label {
    /// The spot that lies `along` the text and `below` its anchor.
    fn moved(&self, along: f64, below: f64) -> Spot {
        let [x, y] = self.at;
        if self.is_turned { [x + below, y - along] } else { [x + along, y + below] }
    }

    fn as_text<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, zoom: f64) -> Drawn<B> {
        // plotters divides a size by 1.24, and centres small letters where digits are wanted.
        let style = (FONT_FAMILY, self.size * zoom * 1.24).into_font();
        let style = style.transform(if self.is_turned {
            FontTransform::Rotate270
        } else {
            FontTransform::None
        });
        let style = style.color(&self.colour).pos(Pos::new(self.anchor, VPos::Center));
        area.draw_text(&self.text, &style, pixel(&self.moved(0.0, 0.09 * self.size), zoom))
    }

    /// plotters' own bitmap text drops each letter's side bearing, which spaces words unevenly.
    fn as_pixels<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, zoom: f64) -> Drawn<B> {
        let (font, width) = (font(self.size * zoom), text_width(&self.text, self.size));
        let mut pen = match self.anchor {
            HPos::Left => 0.0,
            HPos::Center => -width / 2.0,
            HPos::Right => -width,
        };
        let mut dots = Vec::new();
        for glyph in self.text.chars().map(|letter| font.scaled_glyph(letter)) {
            let (x, y) = pixel(&self.moved(pen, 0.36 * self.size), zoom);
            pen += f64::from(font.h_advance(glyph.id)) / zoom;
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|column, row, cover| {
                let (along, below) =
                    (column as i32 + corner.x as i32, row as i32 + corner.y as i32);
                dots.push((
                    if self.is_turned { (x + below, y - along) } else { (x + along, y + below) },
                    cover,
                ));
            });
        }
        dots.into_iter().try_for_each(|(at, cover)| {
            area.draw_pixel(at, &self.colour.mix(cover.min(1.0).into()))
        })
    }
}

impl Drawing {
    /// The width and height in pixels, and the pixels for each unit. That is `scale`, unless a size
    /// in pixels was asked for.
    fn pixels(&self, scale: f64) -> ([u32; 2], f64) {
        match self.size {
            Some(size @ Size::Pixels(pixels)) => (pixels, size.scale()),
            Some(Size::Printed { .. }) => {
                ([self.width, self.height].mapped(|length| (length * scale).round() as u32), scale)
            }
            None => {
                ([self.width, self.height.ceil()].mapped(|length| (length * scale) as u32), scale)
            }
        }
    }

    /// The millimetres for each unit, if the size is a printed one.
    fn printed_scale(&self) -> Option<f64> {
        self.size.filter(|size| matches!(size, Size::Printed { .. })).map(Size::scale)
    }

    fn paint<B: DrawingBackend>(&self, backend: B, zoom: f64, output: Output) -> Drawn<B> {
        let area = backend.into_drawing_area();
        area.fill(&PAPER)?;
        let pixel = |spot: &Spot| pixel(spot, zoom);
        let pixels = |spots: &[Spot]| spots.iter().map(pixel).collect::<Vec<_>>();
        self.shapes.iter().try_for_each(|shape| match shape {
            // In pixels, plotters gives a sharp corner a mitre of any length. These corners are round.
            Shape::Line { through, colour, width }
                if output == Output::Pixels && through.len() > 2 =>
            {
                let (stroke, radius) = ((width * zoom).round() as u32, (width * zoom / 2.0) as i32);
                through.windows(2).try_for_each(|ends| {
                    area.draw(&PathElement::new(pixels(ends), colour.stroke_width(stroke)))?;
                    area.draw(&Circle::new(pixel(&ends[1]), radius, colour.filled()))
                })
            }
            Shape::Line { through, colour, width } => area.draw(&PathElement::new(
                pixels(through),
                colour.stroke_width((width * zoom).round() as u32),
            )),
            Shape::Area { outline, colour, opacity } => {
                area.draw(&Polygon::new(pixels(outline), colour.mix(*opacity)))
            }
            Shape::Box { corners, colour } => {
                area.draw(&Rectangle::new(corners.each_ref().mapped(pixel), colour.filled()))
            }
            Shape::Disc { at, radius, colour } => {
                area.draw(&Circle::new(pixel(at), (radius * zoom).round() as i32, colour.filled()))
            }
            Shape::Label(label) if output == Output::Pixels => label.as_pixels(&area, zoom),
            Shape::Label(label) => label.as_text(&area, zoom),
        })?;
        area.present()
    }

    pub(crate) fn to_svg(&self) -> Result<String> {
        let (mut svg, ([width, height], scale)) = (String::new(), self.pixels(1.0));
        let [across, down] = [width, height].mapped(|pixels| pixels * SVG_ZOOM as u32);
        let zoom = SVG_ZOOM * scale;
        self.paint(SVGBackend::with_string(&mut svg, (across, down)), zoom, Output::Vectors)
            .map_err(failure)?;
        let large = format!("width=\"{across}\" height=\"{down}\"");
        let [width, height] = match self.printed_scale() {
            Some(scale) => {
                [self.width, self.height].map(|length| exact(rounded(length * scale, 5)) + "mm")
            }
            None => [width, height].map(|pixels| pixels.to_string()),
        };
        let natural = format!("width=\"{width}\" height=\"{height}\" stroke-linejoin=\"round\"");
        // Smoothed edges would show as seams between the cells of a map.
        Ok(svg
            .replacen(&large, &natural, 1)
            .replace("<rect ", "<rect shape-rendering=\"crispEdges\" "))
    }

    pub(crate) fn to_png(&self) -> Result<Vec<u8>> {
        let printed = self.printed_scale().map(|scale| scale / MM_PER_INCH * PRINT_DPI);
        let ([width, height], scale) = self.pixels(printed.unwrap_or(PNG_SCALE));
        // Each pixel averages a square of this side, which smooths the edges.
        let blend: usize = match printed {
            Some(_) => 1,
            None if scale < 2.0 => 3,
            None => 2,
        };
        let row = 3 * blend * width as usize;
        let mut large = vec![0; row * blend * height as usize];
        let backend =
            BitMapBackend::with_buffer(&mut large, (width * blend as u32, height * blend as u32));
        self.paint(backend, scale * blend as f64, Output::Pixels).map_err(failure)?;
        let mut small = Vec::with_capacity(large.len() / blend.pow(2));
        for band in large.chunks_exact(row * blend) {
            for first in (0..row).step_by(3 * blend).flat_map(|start| start..start + 3) {
                let square =
                    (0..blend * blend).map(|i| band[first + i / blend * row + i % blend * 3]);
                small.push((square.map(usize::from).sum::<usize>() / blend.pow(2)) as u8);
            }
        }
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        encoder.set_color(png::ColorType::Rgb);
        let per_metre = (1000.0 * PRINT_DPI / MM_PER_INCH).round() as u32;
        let density =
            png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter };
        encoder.set_pixel_dims(printed.map(|_| density));
        encoder.write_header().and_then(|mut png| png.write_image_data(&small)).map_err(failure)?;
        Ok(bytes)
    }
}
