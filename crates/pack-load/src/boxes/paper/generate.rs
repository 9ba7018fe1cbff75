//! Random instances of the classes of Egeblad and Pisinger.

use pack_problems::boxes::{Cargo, Container, Item, Notation, Problem, Size, volume};
use pack_search::Random;
use rand::{RngExt, SeedableRng};

/// How many different items a clustered instance has.
const CLUSTERS: usize = 20;

/// Generates the instance with a name such as `ep2-50-D-R-75` or `ep3-40-C-C-90`: the dimension,
/// the number of items, their class, whether they are clustered (`C`) or all random (`R`), and the
/// container's percentage of their volume.
///
/// The classes of rectangles are `T` (tall), `W` (wide), `S` (square), `U` (uniform) and `D`
/// (diverse). Those of boxes are `F` (flat), `L` (long), `C` (cubes), `U` and `D`. The error says
/// what is wrong with the name.
pub fn generate(name: &str, seed: u64) -> Result<Problem, String> {
    let upper = name.to_ascii_uppercase();
    let fault = |cause: &str| format!("`{name}` is no instance name like ep2-50-D-R-75: {cause}");
    let [family, count, class, spread, percent] = upper.split('-').collect::<Vec<_>>()[..] else {
        return Err(fault("it needs five parts"));
    };
    let flat = match family {
        "EP2" => true,
        "EP3" | "EP3D" => false,
        _ => return Err(fault("it must begin with ep2 or ep3")),
    };
    let number = |text: &str, most: usize, what: &str| {
        let parsed = text.parse().ok().filter(|number| (1..=most).contains(number));
        parsed.ok_or_else(|| fault(&format!("{what} must be from 1 to {most}")))
    };
    let count = number(count, Problem::MAX_BOXES, "the number of items")?;
    let percent = number(percent, 1000, "the percentage")?;
    let different = match spread {
        "C" => CLUSTERS.min(count),
        "R" => count,
        _ => return Err(fault("its fourth part must be C (clustered) or R (random)")),
    };
    let mut random = Random::seed_from_u64(seed);
    let classes = if flat { "T, W, S, U or D" } else { "F, L, C, U or D" };
    let sizes: Option<Vec<_>> = (0..different).map(|_| draw(flat, class, &mut random)).collect();
    let sizes = sizes.ok_or_else(|| fault(&format!("the class must be {classes}")))?;
    let item = |&size: &Size| {
        let mut item = Item::new(size, 1);
        item.profit *= f64::from(random.random_range(1..=3));
        item
    };
    let items: Vec<_> = sizes.iter().cycle().take(count).map(item).collect();
    let room =
        items.iter().map(|item| volume(item.size) as f64).sum::<f64>() * percent as f64 / 100.0;
    let side = if flat { (room / 2.0).sqrt() } else { (room / 2.0).cbrt() };
    let [short, long] = [side, 2.0 * side].map(|side| (side as i64).max(1));
    let size = if flat { [short, long, 1] } else { [short, short, long] };
    let mut cargo = Cargo::new(vec![Container::new(size)], items);
    cargo.notation = Notation::new(flat, 0);
    Problem::new(cargo).map_err(|error| error.to_string())
}

/// A size of a class, after the paper's tables 1 and 7.
fn draw(flat: bool, class: &str, random: &mut Random) -> Option<Size> {
    let ranges = match (flat, class) {
        (true, "T") => [1..=33, 66..=100, 1..=1],
        (true, "W") => [66..=100, 1..=33, 1..=1],
        (true, "U") => [66..=100, 66..=100, 1..=1],
        (true, "D") => [1..=100, 1..=100, 1..=1],
        (false, "F") => [50..=100, 50..=100, 25..=60],
        (false, "L") => [1..=66, 1..=66, 50..=100],
        (false, "U") => [50..=100, 50..=100, 50..=100],
        (false, "D") => [1..=50, 1..=50, 1..=50],
        (true, "S") | (false, "C") => {
            let side = random.random_range(1..=100);
            return Some([side, side, if flat { 1 } else { side }]);
        }
        _ => return None,
    };
    Some(ranges.map(|range| random.random_range(range)))
}
