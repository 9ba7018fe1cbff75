use super::Desk;

fn desk() -> Desk {
    let desk = Desk::with_example("nest");
    desk.write("bracket.dxf", include_str!("../../../../data/nest/parts/bracket.dxf"));
    desk.write("tag.svg", include_str!("../../../../data/nest/parts/tag.svg"));
    desk
}

#[test]
fn drawings_are_nested_and_written_again() {
    let desk = desk();
    desk.run("nest bracket.dxf:2 tag.svg --height 300 --iterations 1 -o a.json -o a.dxf", 0);
    assert_eq!(desk.read("a.dxf").matches("B-200").count(), 2);
    desk.run("render a.json -o b.dxf -o sheet{sheet}.dxf -o b.cut.svg", 0);
    assert_eq!(desk.read("a.dxf"), desk.read("b.dxf"));
    assert_eq!(desk.read("a.dxf"), desk.read("sheet1.dxf"));
    assert!(desk.read("b.cut.svg").contains("height=\"300mm\""));
    desk.write("sheet2.dxf", "left over");
    assert!(
        desk.run("render a.json -o sheet{sheet}.dxf", 0)
            .1
            .contains("sheet2.dxf: this sheet is from another run")
    );
}

#[test]
fn a_job_names_drawings() {
    let desk = desk();
    desk.write("job.toml", "height = 300\n[[items]]\nfile = 'tag.svg'\ncount = 3\n");
    desk.run("nest job.toml --iterations 1 -o a.cut.svg", 0);
    assert_eq!(desk.read("a.cut.svg").matches("Room 7").count(), 3);
}

#[test]
fn drawings_are_not_overwritten() {
    let desk = desk();
    desk.write("p1.dxf", &desk.read("bracket.dxf"));
    for output in ["p1.dxf", "p{sheet}.dxf"] {
        let refused = desk.command(&format!("nest p1.dxf:2 --height 300 -o {output}")).output();
        assert!(String::from_utf8(refused.unwrap().stderr).unwrap().contains("would overwrite"));
    }
}
