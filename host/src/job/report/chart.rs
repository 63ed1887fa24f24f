//! Plain charts, as SVG.

use std::ops::Range;

use super::{escape, png_url};

pub const PALETTE: [&str; 6] = [
    "#f2b84b", "#ef6f6c", "#5bc0eb", "#7bd389", "#c792ea", "#f78c6b",
];
pub const GRID: &str = "#39424f";
const WIDTH: f64 = 1200.0;
/// Room for labels at the left, right, top and bottom.
const MARGINS: [f64; 4] = [180.0, 20.0, 12.0, 44.0];

pub struct Chart {
    x: Range<f64>,
    y: Range<f64>,
    /// The plot's place in the drawing.
    across: Range<f64>,
    down: Range<f64>,
    body: String,
}

/// Round values in a range, about `count` of them, with their labels.
fn ticks(range: &Range<f64>, count: f64) -> impl Iterator<Item = (f64, String)> + use<> {
    let rough = ((range.end - range.start) / count).max(1e-9);
    let decade = 10_f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|step| step * decade >= rough)
        .unwrap_or(10.0)
        * decade;
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    ((range.start / step).ceil() as i64..=(range.end / step).floor() as i64)
        .map(move |n| (n as f64 * step, format!("{:.decimals$}", n as f64 * step)))
}

impl Chart {
    /// An empty plot that is `height` high.
    pub fn new(x: Range<f64>, y: Range<f64>, height: f64) -> Self {
        let [left, right, top, _] = MARGINS;
        Self {
            x,
            y,
            across: left..WIDTH - right,
            down: top..top + height,
            body: String::new(),
        }
    }

    /// Narrows the drawing to a plot of `width` with short labels.
    pub fn width(self, width: f64) -> Self {
        Self {
            across: 64.0..64.0 + width,
            ..self
        }
    }

    /// Adds a grid, and names the axes. One with no name gets no grid.
    pub fn axes(mut self, x_name: &str, y_name: &str) -> Self {
        for (x, label) in ticks(&self.x, 12.0) {
            self.curve([(x, self.y.start), (x, self.y.end)], GRID);
            let across = self.place((x, 0.0)).0;
            self.text((across, self.down.end + 16.0), "middle", &label);
        }
        let middle = self.across.start.midpoint(self.across.end);
        self.text((middle, self.down.end + 34.0), "middle", x_name);
        if !y_name.is_empty() {
            for (y, label) in ticks(&self.y, (self.down.end - self.down.start) / 36.0) {
                self.curve([(self.x.start, y), (self.x.end, y)], GRID);
                let down = self.place((0.0, y)).1;
                self.text((self.across.start - 8.0, down), "end", &label);
            }
            let x = self.across.start - 50.0;
            let y = self.down.start.midpoint(self.down.end);
            self.body += &format!(
                "<text transform=\"translate({x} {y}) rotate(-90)\" text-anchor=\"middle\">{}</text>",
                escape(y_name)
            );
        }
        self
    }

    /// Named rows of spans over `x`.
    pub fn lanes(x: Range<f64>, x_name: &str, lanes: &[(String, Vec<Range<f64>>)]) -> String {
        let mut chart =
            Self::new(x, lanes.len() as f64..0.0, 26.0 * lanes.len() as f64).axes(x_name, "");
        for (row, ((name, spans), colour)) in lanes.iter().zip(PALETTE.iter().cycle()).enumerate() {
            let y = chart.place((0.0, row as f64 + 0.5)).1;
            chart.text((chart.across.start - 8.0, y), "end", name);
            let bar = |span: &Range<f64>| {
                let [from, to] =
                    [span.start, span.end.min(chart.x.end)].map(|x| chart.place((x, 0.0)).0);
                format!("M{from:.1} {y:.1}h{:.1}", (to - from).max(1.5))
            };
            let bars: String = spans.iter().map(bar).collect();
            chart.body += &format!("<path d=\"{bars}\" stroke=\"{colour}\" stroke-width=\"18\"/>");
        }
        chart.finish()
    }

    pub fn curve(&mut self, points: impl IntoIterator<Item = (f64, f64)>, colour: &str) {
        self.polyline(points, &format!("stroke=\"{colour}\""));
    }

    pub fn dashed(&mut self, points: impl IntoIterator<Item = (f64, f64)>, colour: &str) {
        self.polyline(
            points,
            &format!("stroke=\"{colour}\" stroke-dasharray=\"6 4\""),
        );
    }

    pub fn label(&mut self, point: (f64, f64), text: &str) {
        self.text(self.place(point), "middle", text);
    }

    /// Lays a PNG of light on black over the plot.
    pub fn trace(&mut self, png: &[u8]) {
        let (x, right) = (self.across.start, self.across.end);
        let (y, bottom) = (self.down.start, self.down.end);
        self.body += &format!(
            "<image x=\"{x}\" y=\"{y}\" width=\"{}\" height=\"{}\" preserveAspectRatio=\"none\" style=\"mix-blend-mode:screen\" href=\"{}\"/>",
            right - x,
            bottom - y,
            png_url(png)
        );
    }

    pub fn finish(self) -> String {
        let (width, height) = (self.across.end + MARGINS[1], self.down.end + MARGINS[3]);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#9aa6b8\">\
             <rect width=\"100%\" height=\"100%\" fill=\"#11151c\"/>{}</svg>\n",
            self.body
        )
    }

    fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let share =
            |value: f64, range: &Range<f64>| (value - range.start) / (range.end - range.start);
        (
            self.across.start + share(x, &self.x) * (self.across.end - self.across.start),
            self.down.end - share(y, &self.y) * (self.down.end - self.down.start),
        )
    }

    fn polyline(&mut self, points: impl IntoIterator<Item = (f64, f64)>, style: &str) {
        let places = points.into_iter().map(|point| self.place(point));
        let points: String = places.map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        self.body +=
            &format!("<polyline points=\"{points}\" fill=\"none\" stroke-width=\"1.2\" {style}/>");
    }

    fn text(&mut self, (x, y): (f64, f64), anchor: &str, text: &str) {
        self.body += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" dy=\"0.35em\" text-anchor=\"{anchor}\">{}</text>",
            escape(text)
        );
    }
}
