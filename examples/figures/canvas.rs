//! Turns a drawing into a PNG file, with no help from the system's fonts.

use crate::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use std::fs::{self, File};
use std::io::BufWriter;
use std::path::Path;

pub type Area<'a> = DrawingArea<BitMapBackend<'a>, Shift>;

/// Plotters does not smooth wide lines, so a picture is drawn this many times larger and shrunk.
pub const ZOOM: i32 = 3;

/// Text of a height in the finished picture's pixels.
pub fn font(height: i32) -> TextStyle<'static> {
    ("sans-serif", height * ZOOM).into()
}

pub fn save(path: &Path, size: (u32, u32), draw: impl FnOnce(&Area) -> Result) -> Result {
    plotters::style::register_font("sans-serif", FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| "the built-in font cannot be read")?;
    let large = (size.0 * ZOOM as u32, size.1 * ZOOM as u32);
    let mut pixels = vec![u8::MAX; (3 * large.0 * large.1) as usize];
    draw(&BitMapBackend::with_buffer(&mut pixels, large).into_drawing_area())?;
    write_png(path, size, &shrink(&pixels, size))
        .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    println!("Wrote {}", path.display());
    Ok(())
}

fn shrink(large: &[u8], (width, height): (u32, u32)) -> Vec<u8> {
    let (zoom, width) = (ZOOM as usize, width as usize);
    let mean = |index: usize| {
        let (y, x, color) = (index / 3 / width, index / 3 % width, index % 3);
        let sample = |k: usize| {
            let pixel = (y * zoom + k / zoom) * width * zoom + x * zoom + k % zoom;
            usize::from(large[3 * pixel + color])
        };
        ((0..zoom * zoom).map(sample).sum::<usize>() / (zoom * zoom)) as u8
    };
    (0..3 * width * height as usize).map(mean).collect()
}

fn write_png(path: &Path, (width, height): (u32, u32), pixels: &[u8]) -> Result {
    if let Some(directory) = path.parent() {
        fs::create_dir_all(directory)?;
    }
    let mut encoder = png::Encoder::new(BufWriter::new(File::create(path)?), width, height);
    encoder.set_color(png::ColorType::Rgb);
    // Few colors that repeat compress best as they are.
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    Ok(writer.finish()?)
}
