//! AutoCAD's drawing exchange format.

mod colour;
mod entities;
mod figures;
mod frame;
mod read;
mod records;
mod write;

pub(crate) use colour::rgb;
pub(crate) use figures::write;
pub(crate) use read::{Content, UNITS, read};
pub(crate) use write::Writer;
