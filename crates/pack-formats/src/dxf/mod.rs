//! AutoCAD's drawing exchange format.

mod write;

pub(crate) use write::Writer;
