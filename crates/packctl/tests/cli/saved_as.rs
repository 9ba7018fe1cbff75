//! Files as spreadsheets and editors save them give what a clean file gives.

use crate::{Desk, KINDS};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_job_is_the_same_in_any_encoding_and_at_any_path() {
    for (kind, _) in KINDS {
        let desk = Desk::with_example(kind);
        let problem = |name: &str| {
            desk.command(&format!("{kind} {name} --iterations 1 --time-limit 0.1 -o a.json"))
                .output()
                .unwrap();
            let problem = desk.json("a.json")["problem"].take();
            std::fs::remove_file(desk.0.path().join("a.json")).unwrap();
            problem
        };
        let (clean, text) = (problem("job.toml"), desk.read("job.toml").replace('\n', "\r\n"));
        let marked = format!("\u{FEFF}{text}").into_bytes();
        for bytes in [
            marked,
            text.replace('\n', "").into_bytes(),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
        ] {
            desk.write("Größe-été.TOML", &bytes);
            assert_eq!(problem("Größe-été.TOML"), clean, "{kind}");
        }
    }
}

#[test]
fn a_list_in_windows_1252_keeps_its_letters() {
    let desk = Desk::with_example("cut");
    let list = b"Commande 17\r\n\r\nNAME;Length (mm);Qty\r\n\x8Cuvre \x96 5 \x80;1250,5;2\r\nTotal;2501;2\r\n";
    desk.write("list.csv", list);
    desk.run("cut list.csv --stock 6000 -o a.json", 0);
    let items = serde_json::json!([{ "label": "Œuvre – 5 €", "length": 1250.5, "count": 2 }]);
    assert_eq!(desk.json("a.json")["problem"]["items"], items);
}

#[test]
fn a_row_of_units_exponents_and_a_pasted_line_change_nothing() {
    let desk = Desk::with_example("boxes");
    desk.write(
        "clean.csv",
        "name,length (cm),width (cm),height (cm),qty\nBörse été,14.5,20,30,8\nCafé,9,9,9,1\n",
    );
    let saved = "name;length;width;height;qty\r;[cm];[cm];[cm];\rBörse été;1,45E+01;20;30;8E+00\r";
    desk.write("saved.csv", &[saved.as_bytes(), b"Caf\xE9;9;9;9;1"].concat());
    let [clean, saved] = ["clean", "saved"].map(|name| {
        desk.run(&format!("boxes {name}.csv --container 20ft -o a.json"), 0);
        desk.json("a.json")["problem"].take()
    });
    assert_eq!(clean, saved);
}

#[test]
fn a_product_is_found_whatever_its_spaces() {
    let desk = Desk::with_example("furniture");
    desk.write("order.csv", "product,qty\nBERGEN\u{A0} 3-seater,2\n");
    desk.run("furniture job.toml order.csv -o a.json", 0);
    assert_eq!(desk.json("a.json")["objective"], 60.0);
}
