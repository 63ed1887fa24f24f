//! A small drawing on a card of its own, so that it reads the same on a light or a dark page.

pub const INK: &str = "#222";
pub const FAINT: &str = "#ddd";
pub const BLUE: &str = "#1f5fbf";
/// Fills.
pub const SKY: &str = "#d6e6fa";
pub const MINT: &str = "#d9efd5";
pub const SAND: &str = "#fbe5c4";
pub const ROSE: &str = "#f8d7d7";

pub struct Svg(String);

impl Svg {
    pub fn new(title: &str, width: usize, height: usize) -> Self {
        Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"12\">\n\
             <title>{title}</title>\n<rect width=\"{width}\" height=\"{height}\" rx=\"8\" fill=\"#fbfbf8\"/>\n"
        ))
    }

    pub fn path(&mut self, path: &str, colour: &str) {
        self.0 += &format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\"/>\n");
    }

    /// `anchor` is `start`, `middle` or `end`. `y` is the middle of the letters.
    pub fn text(&mut self, (x, y): (usize, usize), anchor: &str, text: &str) {
        let y = y + 4;
        self.0 += &format!("<text x=\"{x}\" y=\"{y}\" text-anchor=\"{anchor}\">{text}</text>\n");
    }

    pub fn cell(
        &mut self,
        (x, y): (usize, usize),
        (width, height): (usize, usize),
        fill: &str,
        label: &str,
    ) {
        self.0 += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{fill}\" stroke=\"#777\"/>\n"
        );
        if !label.is_empty() {
            self.text((x + width / 2, y + height / 2), "middle", label);
        }
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}
