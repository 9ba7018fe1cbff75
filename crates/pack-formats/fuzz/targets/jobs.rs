//! The other jobs, the nesting formats and dot-bracket notation.

#![no_main]

use pack_formats::{Source, balance, board, bond, capsules, furniture, nest, solids};

fn read(bytes: &[u8]) {
    let Ok(source) = Source::decode("fuzz", bytes) else { return };
    let _ = nest::read(&source, Default::default());
    let _ = solids::read(&source, &Default::default());
    let _ = (board::read(&source), bond::read(&source));
    let _ = balance::read(&source, &Default::default(), &mut Vec::new());
    let _ = capsules::read(&source, &Default::default(), &mut Vec::new());
    let _ = furniture::read(&source, &Default::default(), &mut Vec::new());
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read(bytes));
