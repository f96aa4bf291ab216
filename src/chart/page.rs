//! A diagnosis as one page of HTML that needs nothing else.

use super::export::{Layout, Sheet, THEME};
use crate::report::Report;
use crate::report::comparison::Comparison;
use crate::report::diagnosis::{Diagnosis, tenths};
use crate::spelling::format::capitalised;

const STYLE: &str = "body{max-width:60rem;margin:2rem auto;padding:0 1rem;background:#fff;color:#1b2230;\
    font:15px/1.5 Inter,system-ui,sans-serif;overflow-wrap:anywhere}\
    h1{font-size:1.5rem;font-weight:500;line-height:1.3}\
    h2{margin-top:2rem;font-size:1.1rem}p{color:#596273}h3{font-size:1rem}pre{white-space:pre-wrap;font-size:.75rem}\
    .doubt{padding:.5rem 1rem;border-radius:.5rem;background:#fdf3df;\
    color:inherit}.bar{display:flex;gap:2px;height:1.75rem}svg{width:100%;height:auto}table{width:100%;\
    border-collapse:collapse}th,td{padding:.4rem 1rem .4rem 0;border-bottom:1px solid #e0e3ea;text-align:left}\
    th{color:#596273;font-weight:500}";

fn escaped(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\t', " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escaped(text))
}

/// Nothing, without rows.
fn table<Row: AsRef<[String]>>(header: &[impl AsRef<str>], rows: impl Iterator<Item = Row>) -> String {
    let cells = |row: Row| row.as_ref().iter().map(|cell| element("td", cell)).collect::<String>();
    let rows: String = rows.map(|row| format!("<tr>{}</tr>", cells(row))).collect();
    if rows.is_empty() {
        return rows;
    }
    let header: String = header.iter().map(|name| element("th", name.as_ref())).collect();
    format!("<table><tr>{header}</tr>{rows}</table>")
}

fn doubt(text: &str) -> String {
    format!("<p class=doubt>{}</p>", escaped(text))
}

fn before_and_after(comparison: &Comparison) -> String {
    let mut html = element("h2", &format!("Before and after: {}", comparison.names.join(" → ")));
    html += &element("p", &comparison.headline());
    html.extend(comparison.doubts().iter().map(|text| doubt(text)));
    html.extend(comparison.tables().iter().map(|own| element("h3", &own.title) + &table(&own.header, own.rows.iter())));
    html
}

/// The log's own lines have clients' addresses, so they come only `with_lines`.
pub fn page(
    report: &Report,
    diagnosis: &Diagnosis,
    comparison: Option<&Comparison>,
    [parameters, command]: [&str; 2],
    with_lines: bool,
) -> String {
    let counted = &capitalised(diagnosis.counted);
    let parts = || diagnosis.parts.iter().filter(|part| part.share > 0.0);
    let mut body = element("h1", &report.answer.text()) + &element("p", &report.details.join(" "));
    body.extend(report.warnings.iter().chain(&report.skew_doubt).map(|warning| doubt(warning)));

    for (heading, items) in &diagnosis.conditions {
        body += &format!("<p><b>{heading}:</b> {}</p>", escaped(&items.join("; ")));
    }

    body.extend(comparison.map(before_and_after));

    let findings = diagnosis.findings();
    body += if findings.is_empty() { "" } else { "<h2>What is wrong</h2>" };
    for cause in findings {
        body += &element("h3", &format!("{}. {counted} missed: {}", cause.what, cause.share_text()));
        body += &element("p", &cause.evidence);
        body.extend(cause.lines.iter().filter(|_| with_lines).map(|line| element("pre", line)));
    }

    body += "<h2>Why it misses</h2><div class=bar>";
    for part in parts() {
        body += &format!("<i style=\"flex:{:.4};background:{}\"></i>", 100.0 * part.share, THEME.css(part.colour));
    }
    body += "</div>";
    body += &table(
        &["Outcome", counted, "Meaning"],
        parts().map(|part| [part.label.into(), format!("{} {}", tenths(part.share), part.remark()), part.about.into()]),
    );

    body += "<h2>What would help</h2>";
    let levers = diagnosis.levers.iter().map(|lever| {
        [
            format!("{}. {}", lever.what, lever.shifts_text()).trim_end_matches([' ', '.']).into(),
            lever.gain_with_range(),
            lever.origin_text(),
            lever.price.clone(),
        ]
    });
    body += &table(&["Change", "Hits, in points", "Origin's load", "Price"], levers);
    body.extend(diagnosis.advice.iter().map(|advice| element("p", advice)));
    let unranked = diagnosis.unranked.iter().map(|change| [change.what.clone(), change.why.clone()]);
    body += &table(&["Not ranked", "Why not"], unranked);
    for (lever, recipe) in diagnosis.recipes() {
        let lines: Vec<String> = recipe.text().lines().map(escaped).collect();
        body += &(element("h3", &format!("How to: {}", lever.what)) + &element("p", &recipe.caution));
        body += &format!("<pre>{}</pre>", lines.join("\n"));
    }
    body.extend(report.figures.iter().map(|figure| Sheet::new(figure, parameters, Layout::default()).to_svg()));

    let groups = diagnosis.groups.iter().map(|group| {
        let reason = group.reason_text();
        [group.name.clone(), tenths(group.share), group.hit_text(), group.kept_for.clone(), reason.into()]
    });
    body += &table(&["Group", counted, "Hits", "Kept for", "Main reason to miss"], groups);
    body += &format!("<h2>The same on the command line</h2>{}", element("code", command));
    format!(
        "<!doctype html><html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\
         <title>Why this cache misses</title><style>{STYLE}</style>{body}<p>Made with hitcurve.</p></html>\n"
    )
}
