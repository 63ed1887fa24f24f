//! Smooth-edged drawing on a picture, in the square units of a 640 x 480 screen.

use super::{HEIGHT, Matrix, Picture, WIDTH, quantise};

/// R'G'B', each from 0 to 1.
pub type Colour = [f32; 3];
pub type Point = (f32, f32);

pub const SCREEN_WIDTH: f32 = 640.0;
const PELS_A_UNIT: f32 = WIDTH as f32 / SCREEN_WIDTH;
/// Edges fade over this many units, as a camera's would.
const SOFTNESS: f32 = 1.6;

/// The strokes of a character on a grid of 5 x 7 points, each point as two digits: x, then y.
fn strokes(character: char) -> &'static str {
    match character {
        '0' | 'O' => "103041453616050110",
        '1' => "112026 1636",
        '2' => "01103041420646",
        '3' => "01103041423323 334445361605",
        '4' => "3630040444",
        '5' => "400002324345361605",
        '6' => "30100105163645443303",
        '7' => "004016",
        '8' => "13020110304142331304051636454433",
        '9' => "43130201103041453616",
        'C' => "4130100105163645",
        'D' => "00304145360600",
        'E' => "40000646 0333",
        'I' => "1030 2026 1636",
        'K' => "0006 4003 1346 0313",
        'N' => "06004640",
        'R' => "06003041423303 2346",
        'S' => "413010010213334445361605",
        'T' => "0040 2026",
        'U' => "000516364540",
        'V' => "002640",
        _ => "",
    }
}

impl Picture {
    /// Within a box, asks `shade` for a colour and the distance outside its shape at each point.
    pub fn paint(
        &mut self,
        (left, top): Point,
        (right, bottom): Point,
        shade: impl Fn(Point) -> (Colour, f32),
    ) {
        let columns = ((left - SOFTNESS) * PELS_A_UNIT) as usize
            ..(((right + SOFTNESS) * PELS_A_UNIT) as usize + 1).min(WIDTH);
        for row in (top - SOFTNESS) as usize..((bottom + SOFTNESS) as usize + 1).min(HEIGHT) {
            for column in columns.clone() {
                let (colour, distance) =
                    shade(((column as f32 + 0.5) / PELS_A_UNIT, row as f32 + 0.5));
                let cover = (0.5 - distance / SOFTNESS).min(1.0);
                if cover > 0.0 {
                    for (plane, level) in
                        self.planes.iter_mut().zip(Matrix::BT601.to_levels(colour))
                    {
                        let pel = &mut plane[row * WIDTH + column];
                        *pel =
                            quantise(f32::from(*pel) * (1.0 - cover) + level * cover, 255.0) as u8;
                    }
                }
            }
        }
    }

    pub fn rectangle(&mut self, from: Point, to: Point, shade: impl Fn(Point) -> Colour) {
        self.paint(from, to, |(x, y)| {
            let distance = (from.0 - x).max(x - to.0).max(from.1 - y).max(y - to.1);
            (shade((x, y)), distance)
        });
    }

    /// `shade` is given each point's place from the centre.
    pub fn disc(&mut self, (x, y): Point, radius: f32, shade: impl Fn(Point) -> Colour) {
        let (from, to) = ((x - radius, y - radius), (x + radius, y + radius));
        self.paint(from, to, |point| {
            let (across, down) = (point.0 - x, point.1 - y);
            (shade((across, down)), across.hypot(down) - radius)
        });
    }

    pub fn stroke(&mut self, from: Point, to: Point, width: f32, colour: Colour) {
        let (dx, dy) = (to.0 - from.0, to.1 - from.1);
        let corner =
            |pick: fn(f32, f32) -> f32, by: f32| (pick(from.0, to.0) + by, pick(from.1, to.1) + by);
        let (least, most) = (corner(f32::min, -width), corner(f32::max, width));
        self.paint(least, most, |(x, y)| {
            let (x, y) = (x - from.0, y - from.1);
            let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1e-6)).clamp(0.0, 1.0);
            (colour, (x - along * dx).hypot(y - along * dy) - width / 2.0)
        });
    }

    /// Writes digits and some capitals around `centre`.
    pub fn text(&mut self, text: &str, centre: Point, height: f32, colour: Colour) {
        let unit = height / 6.0;
        let left = centre.0 - unit * (3.0 * text.len() as f32 - 1.0);
        for (place, character) in text.chars().enumerate() {
            let point = |[x, y]: [u8; 2]| {
                (
                    left + unit * (6.0 * place as f32 + f32::from(x - b'0')),
                    centre.1 + unit * (f32::from(y - b'0') - 3.0),
                )
            };
            for path in strokes(character).split(' ') {
                for ends in path.as_bytes().as_chunks().0.windows(2) {
                    self.stroke(point(ends[0]), point(ends[1]), 0.9 * unit, colour);
                }
            }
        }
    }
}
