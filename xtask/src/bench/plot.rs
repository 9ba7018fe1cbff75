//! The mean figure against the time limit, with a line for packctl and for each peer.

use std::collections::BTreeMap;

use super::Record;
use super::report::overall;
use super::suite::Suite;

const COLOURS: [&str; 4] = ["#1f6fd0", "#d8732a", "#3a9a5b", "#8a56b8"];
/// The left, right, top and bottom of the frame.
const FRAME: [f64; 4] = [60.0, 540.0, 40.0, 300.0];

/// An SVG document, if the variants have several time limits.
pub(super) fn svg(suite: &Suite, records: &[Record]) -> Option<String> {
    let mut lines: BTreeMap<_, Vec<(f64, f64)>> = BTreeMap::new();
    for (index, variant) in suite.variants.iter().enumerate() {
        let point = variant.time_limit.zip(overall(suite, records, index));
        lines.entry(variant.peer.as_deref()).or_default().extend(point);
    }
    let range = |of: fn(&(f64, f64)) -> f64| {
        let values = lines.values().flatten().map(of);
        Some((values.clone().reduce(f64::min)?, values.reduce(f64::max)?))
    };
    let ((first, last), (low, high)) =
        (range(|it| it.0).filter(|it| it.0 < it.1)?, range(|it| it.1)?);
    let step = 10_f64.powf((high - low).max(1e-9).log10().floor());
    let (low, high) = ((low / step).floor() * step, (high / step + 1.0).floor() * step);
    let [left, right, top, bottom] = FRAME;
    let x =
        |time: f64| left + 20.0 + (right - left - 40.0) * (time / first).ln() / (last / first).ln();
    let y = |value: f64| bottom + (top - bottom) * (value - low) / (high - low);
    let text = |x: f64, y: f64, anchor: &str, fill: &str, text: &str| {
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{fill}\">{text}</text>\n"
        )
    };
    let mut svg = "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 620 350\" width=\"620\" \
        font-family=\"sans-serif\" font-size=\"13\">\n<rect width=\"620\" height=\"350\" fill=\"#fff\"/>\n"
        .to_owned();
    svg += &text(
        left,
        22.0,
        "start",
        "#222",
        &format!("Mean {} of {} cases", suite.figure, suite.cases.len()),
    );
    svg += &text(left.midpoint(right), bottom + 40.0, "middle", "#222", "Time limit in seconds");
    for value in (0..=((high - low) / step).round() as u32).map(|k| low + step * f64::from(k)) {
        svg += &format!("<path d=\"M{left} {:.1}H{right}\" stroke=\"#ddd\"/>\n", y(value));
        svg += &text(left - 8.0, y(value) + 4.0, "end", "#555", &(value as f32).to_string());
    }
    let mut times: Vec<_> = lines.values().flatten().map(|point| point.0).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    svg.extend(
        times.iter().map(|&time| text(x(time), bottom + 18.0, "middle", "#555", &time.to_string())),
    );
    for ((peer, mut points), colour) in lines.into_iter().zip(COLOURS.iter().cycle()) {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let places: Vec<_> = points.iter().map(|&(time, value)| (x(time), y(value))).collect();
        let path: Vec<_> = places.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        svg += &format!(
            "<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"/>\n",
            path.join(" ")
        );
        svg.extend(places.iter().map(|(x, y)| {
            format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4\" fill=\"{colour}\"/>\n")
        }));
        svg.extend(
            places
                .last()
                .map(|(x, y)| text(x + 10.0, y + 4.0, "start", colour, peer.unwrap_or("packctl"))),
        );
    }
    Some(svg + "</svg>\n")
}
