//! Placements as pseudo-atoms, in the fixed columns of the PDB format 3.3.

use pack_problems::capsules::{End, Layout, Problem};

/// A valid layout as a PDB file with a model for each placement. Each capsule is a residue `CAP` of
/// two bonded atoms, `C1` at its start and `C2` at its end, with its radius as the temperature
/// factor. Links are bonds too.
pub fn to_pdb(problem: &Problem, layout: &Layout) -> Result<String, String> {
    let mut lines = vec![
        "REMARK 999 COARSE GEOMETRIC MODEL: THE ENDS OF CAPSULES, WITH RADII AS B-FACTORS"
            .to_owned(),
    ];
    if problem.capsules().len() > 9999 {
        return Err("a PDB file holds at most 9,999 residues".to_owned());
    }
    for (model, placements) in layout.all().enumerate() {
        lines.push(format!("MODEL     {:>4}", model + 1));
        for (index, point) in placements.iter().flat_map(|it| it.ends()).enumerate() {
            let (radius, [x, y, z]) = (problem.item_of(index / 2).radius, point.to_array());
            let (serial, name, residue) = (index + 1, index % 2 + 1, index / 2 + 1);
            let line = format!(
                "HETATM{serial:>5}  C{name}  CAP A{residue:>4}    {x:8.3}{y:8.3}{z:8.3}  1.00{radius:6.2}           C  "
            );
            if line.len() != 80 {
                return Err(
                    "a PDB file holds coordinates from -999.999 to 9999.999, and radii below 1000"
                        .to_owned(),
                );
            }
            lines.push(line);
        }
        lines.push("ENDMDL".to_owned());
    }
    let serial = |(capsule, end): (usize, End)| 2 * capsule + 1 + usize::from(end == End::End);
    let axes = (0..problem.capsules().len()).map(|capsule| [2 * capsule + 1, 2 * capsule + 2]);
    let bonds = axes.chain(problem.assembly().links.iter().map(|link| link.ends.map(serial)));
    let mut bonds: Vec<_> = bonds.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    bonds.sort_unstable();
    bonds.dedup();
    for some in bonds.chunk_by(|a, b| a[0] == b[0]).flat_map(|all| all.chunks(4)) {
        lines.push(some.iter().fold(format!("CONECT{:>5}", some[0][0]), |line, bond| {
            format!("{line}{:>5}", bond[1])
        }));
    }
    lines.push("END".to_owned());
    Ok(lines.iter().fold(String::new(), |text, line| text + &format!("{line:<80}\n")))
}
