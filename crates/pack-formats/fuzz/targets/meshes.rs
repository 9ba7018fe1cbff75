//! STL, OBJ and 3MF.

#![no_main]

use pack_formats::mesh;

fn read(bytes: &[u8]) {
    let _ = mesh::read("fuzz".as_ref(), bytes.to_vec());
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read(bytes));
