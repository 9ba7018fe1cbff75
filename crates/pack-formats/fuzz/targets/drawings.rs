//! DXF and SVG drawings.

#![no_main]

use pack_formats::nest;

fn read(bytes: &[u8]) {
    let folder = std::env::temp_dir();
    for extension in ["dxf", "svg"] {
        let path = folder.join(format!("packctl-fuzz-{}.{extension}", std::process::id()));
        std::fs::write(&path, bytes).expect("the temporary folder can be written");
        let mut overrides = nest::Overrides::default();
        overrides.height = Some(1000.0);
        let _ = nest::read_drawings(&[(&path, 1)], overrides);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read(bytes));
