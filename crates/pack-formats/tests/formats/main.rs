//! Files in, problems or placed errors out.

mod files;
mod lego;
mod nest;
mod versions;
