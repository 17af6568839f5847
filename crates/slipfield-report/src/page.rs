//! One HTML page that needs nothing else: no script, no link, and every picture inline.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::svg::{NAMESPACE, printable};
use crate::table::{Column, row_count};

const STYLE: &str = include_str!("page.css");

/// One part of a page. Its text is escaped when it is written.
pub enum Block {
    /// The heading of a section.
    Heading(String),
    /// The heading of a part of a section.
    Subheading(String),
    /// A paragraph.
    Text(String),
    /// A paragraph in which what stands between backticks is code.
    Instruction(String),
    /// A paragraph that must not be missed.
    Warning(String),
    /// A table of figures.
    Table(Vec<Column>),
    /// A table of words, which are set to the left and wrapped.
    Words(Vec<Column>),
    /// An SVG document of this crate's making.
    Picture(String),
    /// The text of a study, which a reader can copy.
    Study(String),
}

impl Block {
    /// A table, and the lines that go under it.
    pub fn noted_table((columns, lines): (Vec<Column>, Vec<String>)) -> Vec<Self> {
        let paragraph = |line: String| {
            let is_warning = line.starts_with("Warning") || line.starts_with("Incomplete");
            if is_warning { Self::Warning(line) } else { Self::Text(line) }
        };
        [Self::Table(columns)].into_iter().chain(lines.into_iter().map(paragraph)).collect()
    }

    fn markup(&self) -> Markup {
        html! {
            @match self {
                Self::Heading(text) => h2 { (printable(text)) },
                Self::Subheading(text) => h3 { (printable(text)) },
                Self::Text(text) => p { (printable(text)) },
                Self::Instruction(text) => p {
                    @for (place, part) in printable(text).split('`').enumerate() {
                        @if place % 2 == 1 { code { (part) } } @else { (part) }
                    }
                },
                Self::Warning(text) => p.warning { (printable(text)) },
                Self::Table(columns) => (table(columns, "")),
                Self::Words(columns) => (table(columns, "words")),
                // Inline SVG needs no namespace, and without it the page names no address.
                Self::Picture(svg) => (PreEscaped(svg.replace(&format!(" {NAMESPACE}"), ""))),
                Self::Study(text) => pre #study { (printable(text)) },
            }
        }
    }
}

fn table(columns: &[Column], class: &str) -> Markup {
    html! {
        div.scroll { table class=(class) {
            tr { @for column in columns { th { (printable(&column.heading)) } } }
            @for row in 0..row_count(columns) {
                tr { @for column in columns { td { (printable(&column.cells[row])) } } }
            }
        } }
    }
}

/// A whole page.
pub fn html(title: &str, blocks: &[Block]) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width,initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (printable(title)) }
                style { (PreEscaped(STYLE)) }
            }
            body {
                h1 { (printable(title)) }
                @for block in blocks { (block.markup()) }
            }
        }
    };
    page.into_string() + "\n"
}
