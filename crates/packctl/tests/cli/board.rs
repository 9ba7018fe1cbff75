use crate::Desk;

#[test]
fn a_small_board_is_drawn_as_text_and_its_model_exported() {
    let desk = Desk::with_example("board");
    desk.write(
        "job.toml",
        "board = '''\n  ..#\n  ...\n  '''\n[[items]]\npicture = '''\n##\n###'''\nrotate = false\n",
    );
    let (summary, _) = desk.run("board job.toml -o a.json -o a.html --export-model a.lp", 0);
    assert!(
        summary.contains("optimal: value 5") && summary.contains(" A A #\n A A A\n"),
        "{summary}"
    );
    assert!(desk.read("a.lp").starts_with("Maximize\n obj: +5 x0\n"));
    desk.run("check a.json", 0);
    desk.run("board job.toml --export-model a.txt", 2);
}

#[test]
fn every_kind_with_a_model_exports_it() {
    for kind in ["board", "bond", "lego"] {
        let desk = Desk::with_example(kind);
        desk.run(&format!("{kind} job.toml --iterations 2000 --export-model a.mps"), 0);
        assert!(desk.read("a.mps").contains("'INTORG'"));
    }
}

#[test]
fn a_wrong_shape_is_placed_and_explained() {
    let desk = Desk::with_example("board");
    desk.write("job.toml", &desk.read("job.toml").replace("offset = 1", "offset = 2"));
    let (_, errors) = desk.run("board job.toml", 1);
    assert!(
        errors.contains("job.toml:15:")
            && errors.contains("item 1 \"S\"")
            && errors.contains("clear of"),
        "{errors}"
    );
}
