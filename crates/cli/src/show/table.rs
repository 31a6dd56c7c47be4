//! Columns, bars and colours.

use std::sync::LazyLock;

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

const BAR_COLUMNS: f64 = 24.0;
/// The most that a column is padded to. A wider cell shifts only the rest of its own row.
const WIDEST_COLUMN: usize = 60;

static IS_COLOURED: LazyLock<bool> =
    LazyLock::new(|| AutoStream::choice(&std::io::stdout()) != ColorChoice::Never);

/// A text style on the terminal.
#[derive(Clone, Copy)]
pub enum Ink {
    Plain,
    Bold,
    Faint,
    Q,
    Q0,
    Good,
    Bad,
}

pub struct Cell {
    text: String,
    ink: Ink,
}

impl Cell {
    pub fn new(text: impl Into<String>, ink: Ink) -> Self {
        Self { text: text.into(), ink }
    }

    pub fn plain(text: impl Into<String>) -> Self {
        Self::new(text, Ink::Plain)
    }
}

/// Styles `text` if the output is coloured. Replaces control characters, so that none in a
/// program's strings reaches the terminal.
pub fn inked(text: &str, ink: Ink) -> String {
    let text = text.replace(char::is_control, "\u{fffd}");
    let style = match ink {
        Ink::Plain => Style::new(),
        Ink::Bold => Style::new().bold(),
        Ink::Faint => Style::new().dimmed(),
        Ink::Q => AnsiColor::Blue.on_default(),
        Ink::Q0 => AnsiColor::Yellow.on_default(),
        Ink::Good => AnsiColor::Green.on_default().bold(),
        Ink::Bad => AnsiColor::Red.on_default().bold(),
    };
    if *IS_COLOURED { format!("{style}{text}{style:#}") } else { text }
}

pub fn aligned(rows: Vec<Vec<Cell>>, indent: &str) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width = |column| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        cells.map(|cell: &Cell| cell.text.width().min(WIDEST_COLUMN)).max().unwrap_or(0)
    };
    let widths: Vec<_> = (0..columns).map(width).collect();
    let line = |row: &Vec<Cell>| {
        let cells = row.iter().zip(&widths).filter(|&(_, &width)| width > 0);
        let padded = cells.map(|(cell, width)| {
            inked(&cell.text, cell.ink) + &" ".repeat(width.saturating_sub(cell.text.width()) + 2)
        });
        format!("{indent}{}\n", padded.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

/// A bar for a share from 0 to 1, to an eighth of a column.
pub fn bar(share: f64) -> String {
    const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = (share.clamp(0.0, 1.0) * BAR_COLUMNS * 8.0).round() as usize;
    "█".repeat(eighths / 8) + EIGHTHS[eighths % 8]
}
