//! A bar chart of ratios, in SVG.

use std::fmt::Write;

pub struct Bar {
    pub label: String,
    pub ratio: f64,
}

const LEFT: f64 = 140.0;
const WIDTH: f64 = 480.0;
const ROW: f64 = 22.0;
const TOP: f64 = 40.0;

/// A gap parts the groups, and a line marks the ratio 1.
pub fn ratios(title: &str, groups: &[Vec<Bar>]) -> String {
    let scale = WIDTH / groups.iter().flatten().map(|bar| bar.ratio).fold(1.0, f64::max);
    let (mut bars, mut y) = (String::new(), TOP);
    for (group, colour) in groups.iter().zip(["#3465a4", "#8aa8d0"].iter().cycle()) {
        for Bar { label, ratio } in group {
            let (length, line) = (ratio * scale, y + 13.0);
            _ = writeln!(
                bars,
                r#"<text x="{}" y="{line}" text-anchor="end">{label}</text>"#,
                LEFT - 8.0
            );
            _ = writeln!(
                bars,
                r#"<rect x="{LEFT}" y="{y}" width="{length:.1}" height="16" fill="{colour}"/>"#
            );
            _ = writeln!(
                bars,
                r#"<text x="{:.1}" y="{line}">{ratio:.2}×</text>"#,
                LEFT + length + 6.0
            );
            y += ROW;
        }
        y += ROW / 2.0;
    }
    let (one, width, height) = (LEFT + scale, LEFT + WIDTH + 70.0, y + ROW);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="white"/>
<text x="{LEFT}" y="22" font-weight="bold">{title}</text>
<path d="M{one:.1} {} V{}" stroke="#e9a060" stroke-dasharray="4 3"/>
<text x="{one:.1}" y="{}" text-anchor="middle">OCaml</text>
{bars}</svg>
"##,
        TOP - 6.0,
        y - 8.0,
        y + 8.0,
    )
}
