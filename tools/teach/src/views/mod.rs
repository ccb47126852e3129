//! One file for each format.

mod dot;
mod latex;
pub mod page;
pub mod parts;
mod svg;
pub mod text;

use std::fmt;

use crate::{Explanation, Format};

pub fn render(explanation: &Explanation, format: Format) -> String {
    match format {
        Format::Text => written(|out| text::explanation(out, explanation)),
        Format::Html => page::page(explanation).into_string(),
        Format::Svg => svg::sheet(explanation).into_string(),
        Format::Dot => written(|out| dot::digraph(out, explanation)),
        Format::Latex => written(|out| latex::document(out, explanation)),
    }
}

pub fn written(write: impl FnOnce(&mut String) -> fmt::Result) -> String {
    let mut text = String::new();
    write(&mut text).expect("a string takes any text");
    text
}
