//! Files in, problems or placed errors out.

mod boxes;
mod drawings;
mod files;
mod lego;
mod nest;
mod nest_sheets;
mod versions;
