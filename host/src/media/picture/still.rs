//! Pictures as PNG.

use super::scale::{Axis, Scaler};
use super::{HEIGHT, Matrix, Picture, WIDTH, quantise};

/// The width at which a 4:3 picture has square pixels.
const SQUARE_WIDTH: usize = HEIGHT * 4 / 3;

/// An 8-bit RGB image.
pub fn png(width: usize, pixels: &[[u8; 3]]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, (pixels.len() / width) as u32);
    encoder.set_color(png::ColorType::Rgb);
    let written = encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(pixels.as_flattened()));
    written.expect("whole rows are written to memory");
    bytes
}

/// Pictures side by side, each at 640 x 480.
pub fn side_by_side(pictures: &[Picture]) -> Vec<u8> {
    let width = SQUARE_WIDTH * pictures.len();
    let mut planes = [(); 3].map(|()| vec![0; width * HEIGHT]);
    for (place, picture) in pictures.iter().enumerate() {
        let across = Axis::plain(WIDTH, place * SQUARE_WIDTH..(place + 1) * SQUARE_WIDTH);
        let scaler = Scaler::new(across, Axis::plain(HEIGHT, 0..HEIGHT), None);
        planes
            .iter_mut()
            .zip(&picture.planes)
            .for_each(|(output, source)| scaler.scale(source, output, width));
    }
    let rgb = |at: usize| Matrix::BT601.to_rgb(planes.each_ref().map(|plane| plane[at].into()));
    let pixels: Vec<_> = (0..width * HEIGHT)
        .map(|at| rgb(at).map(|level| quantise(255.0 * level, 255.0) as u8))
        .collect();
    png(width, &pixels)
}
