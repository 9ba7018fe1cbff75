//! An SVG drawing in the problem's own coordinates, y up, with a caption below.

use pack_geometry::{DVec2, polygon::Bounds};

use crate::text::escape;

/// The most pixels that the drawing takes. Coordinates are written as pixels, because viewers
/// compute in single precision.
const ROOM: DVec2 = DVec2::new(1400.0, 800.0);
const MARGIN: f64 = 20.0;
const LINE_HEIGHT: f64 = 22.0;
/// A generous width of one character of the caption.
const CHARACTER_WIDTH: f64 = 9.5;

const STYLE: &str = ".stock{fill:#f3f1ec;stroke:#8a8f98}\
    .part{fill-rule:evenodd;stroke:#27303b;stroke-width:.7;stroke-linejoin:round}\
    .part:hover{fill:#ffd84d}\
    text{font:15px system-ui,sans-serif;fill:#59616c}.lead{font-weight:600;fill:#1c232c}";

pub(crate) struct Canvas {
    view: Bounds,
    scale: f64,
    body: String,
}

impl Canvas {
    /// An empty drawing that shows `view`.
    pub(crate) fn new(view: Bounds) -> Self {
        Self { view, scale: (ROOM / view.size()).min_element(), body: String::new() }
    }

    /// A rectangle of material or of a container.
    pub(crate) fn stock(&mut self, Bounds { min, max }: Bounds) {
        let path = self.path(&[vec![min, min.with_x(max.x), max, max.with_x(min.x)]]);
        self.body += &format!("<path class=\"stock\" d=\"{path}\"/>\n");
    }

    /// An outline with its holes, which shows `title` under the pointer.
    pub(crate) fn part(&mut self, rings: &[Vec<DVec2>], colour: &str, title: &str) {
        let (path, colour, title) = (self.path(rings), escape(colour), escape(title));
        self.body += &format!(
            "<path class=\"part\" fill=\"{colour}\" d=\"{path}\"><title>{title}</title></path>\n"
        );
    }

    /// The document. The caption's first line stands out.
    pub(crate) fn finish(self, caption: &[String]) -> String {
        let drawing = self.view.size() * self.scale;
        let longest = caption.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let width = (drawing.x.max(CHARACTER_WIDTH * longest as f64) + 2.0 * MARGIN).ceil();
        let height = (drawing.y + 2.0 * MARGIN + LINE_HEIGHT * caption.len() as f64).ceil();
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\">\n<style>{STYLE}</style>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}",
            self.body
        );
        for (index, line) in caption.iter().enumerate() {
            let y = MARGIN + drawing.y + LINE_HEIGHT * (index + 1) as f64 + 2.0;
            let class = if index == 0 { " class=\"lead\"" } else { "" };
            svg += &format!("<text{class} x=\"{MARGIN}\" y=\"{y:.1}\">{}</text>\n", escape(line));
        }
        svg + "</svg>\n"
    }

    fn path(&self, rings: &[Vec<DVec2>]) -> String {
        let mut path = String::new();
        for ring in rings {
            for (index, point) in ring.iter().enumerate() {
                let x = MARGIN + (point.x - self.view.min.x) * self.scale;
                let y = MARGIN + (self.view.max.y - point.y) * self.scale;
                path += &format!("{}{x:.2} {y:.2}", if index == 0 { 'M' } else { 'L' });
            }
            path.push('Z');
        }
        path
    }
}
