use std::collections::BTreeSet;

/// The longest side of a piece's rectangles.
const MAX_SIDE: usize = 1_000;

/// A shape of two rectangles, one on the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Letter {
    /// The left sides are in line, and the lower rectangle is longer.
    L,
    /// The right sides are in line, and the lower rectangle is longer.
    J,
    /// The middles are in line.
    T,
    /// The lower rectangle starts this far to the left of the upper one.
    S(usize),
    /// The lower rectangle ends this far to the right of the upper one.
    Z(usize),
}

/// How a piece is described. Sizes are `[length along x, width along y]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// A tetris-like piece: its shape, its upper rectangle and its lower one.
    Letter(Letter, [usize; 2], [usize; 2]),
    /// A rectangle.
    Rectangle([usize; 2]),
    /// Any cells that hang together by their edges, as `[x, y]`.
    Cells(Vec<[usize; 2]>),
}

/// A polyomino.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    form: Form,
    size: [usize; 2],
    cells: Vec<[usize; 2]>,
}

impl Piece {
    /// The piece of `form`, or why there is none.
    pub fn new(form: Form) -> Result<Self, String> {
        let block = |[left, bottom]: [usize; 2], [length, width]: [usize; 2]| {
            if !(1..=MAX_SIDE).contains(&length) || !(1..=MAX_SIDE).contains(&width) {
                return Err(format!(
                    "a rectangle's sides must be from 1 to {MAX_SIDE}, not {length} and {width}"
                ));
            }
            Ok((0..width)
                .flat_map(|y| (0..length).map(move |x| [left + x, bottom + y]))
                .collect::<Vec<_>>())
        };
        let mut cells = match &form {
            Form::Rectangle(size) => block([0, 0], *size)?,
            Form::Letter(letter, upper, lower) => {
                block([0, 0], *upper).and(block([0, 0], *lower))?;
                let (top, bottom) = left_sides(*letter, upper[0], lower[0])?;
                [block([bottom, 0], *lower)?, block([top, lower[1]], *upper)?].concat()
            }
            Form::Cells(cells) => connected(cells)?,
        };
        let least = [0, 1].map(|axis| cells.iter().map(|cell| cell[axis]).min().unwrap_or(0));
        cells.iter_mut().for_each(|cell| *cell = [cell[0] - least[0], cell[1] - least[1]]);
        let size = [0, 1].map(|axis| cells.iter().map(|cell| cell[axis] + 1).max().unwrap_or(0));
        Ok(Self { form, size, cells })
    }

    /// How it was described.
    pub fn form(&self) -> &Form {
        &self.form
    }

    /// The number of cells.
    pub fn area(&self) -> usize {
        self.cells.len()
    }

    /// The size of its bounding box when turned by `rotation` degrees.
    pub fn size(&self, rotation: u16) -> [usize; 2] {
        if rotation.is_multiple_of(180) { self.size } else { [self.size[1], self.size[0]] }
    }

    /// Its cells within the bounding box, when mirrored and then turned by right angles.
    pub fn cells(&self, rotation: u16, mirror: bool) -> impl Iterator<Item = [usize; 2]> {
        let [right, top] = self.size.map(|side| side - 1);
        self.cells.iter().map(move |&[x, y]| {
            let x = if mirror { right - x } else { x };
            [[x, y], [top - y, x], [right - x, top - y], [y, right - x]]
                [usize::from(rotation / 90 % 4)]
        })
    }
}

/// Where the upper and the lower rectangle start, given their lengths.
fn left_sides(letter: Letter, upper: usize, lower: usize) -> Result<(usize, usize), String> {
    let difference = upper.abs_diff(lower);
    match letter {
        Letter::L | Letter::J if upper >= lower => Err(format!(
            "in an {letter:?} the lower rectangle is the longer one, but its length is {lower} and the upper one's is {upper}"
        )),
        Letter::L => Ok((0, 0)),
        Letter::J => Ok((difference, 0)),
        Letter::T if difference == 0 => {
            Err(format!("both rectangles are {upper} long, which makes a rectangle and no T"))
        }
        Letter::T if difference % 2 == 1 => Err(format!(
            "the lengths {upper} and {lower} differ by an odd number, so the middles of a T cannot be in line on whole cells"
        )),
        Letter::T => Ok((lower.saturating_sub(upper) / 2, upper.saturating_sub(lower) / 2)),
        Letter::S(0) | Letter::Z(0) => {
            Err("with an offset of 0 the rectangles are in line, which makes no S or Z".to_owned())
        }
        Letter::S(offset) | Letter::Z(offset) if offset >= lower => Err(format!(
            "an offset of {offset} moves the lower rectangle, which is {lower} long, clear of the upper one"
        )),
        Letter::S(offset) | Letter::Z(offset) if lower - offset >= upper => Err(format!(
            "in an S or Z the upper rectangle reaches beyond the lower one, so it must be longer than {}",
            lower - offset
        )),
        Letter::S(offset) => Ok((offset, 0)),
        Letter::Z(offset) => Ok((0, upper + offset - lower)),
    }
}

/// The distinct `cells`, if they are one piece.
fn connected(cells: &[[usize; 2]]) -> Result<Vec<[usize; 2]>, String> {
    if cells.iter().flatten().any(|&at| at >= 2 * MAX_SIDE) {
        return Err(format!("a drawing may be up to {} cells a side", 2 * MAX_SIDE));
    }
    let mut rest: BTreeSet<_> = cells.iter().copied().collect();
    let mut reached = vec![rest.pop_first().ok_or("the drawing has no cells")?];
    let mut next = 0;
    while let Some(&[x, y]) = reached.get(next) {
        let around = [[x + 1, y], [x, y + 1], [x.wrapping_sub(1), y], [x, y.wrapping_sub(1)]];
        reached.extend(around.into_iter().filter(|cell| rest.remove(cell)));
        next += 1;
    }
    match rest.first() {
        Some([x, y]) => {
            Err(format!("the cell at x = {x}, y = {y} is not joined to the rest by an edge"))
        }
        None => Ok(reached),
    }
}
