//! What two solids have in common, as convex cells.
//!
//! A cell that no face of a solid passes through is wholly inside or outside it, and one point tells
//! which. Boxes are halved while they hold many faces; then cells are cut along the faces' planes.
//! A cell is dropped as soon as it is clear of one solid, so the work stays near the contact.

use std::cell::RefCell;
use std::ops::ControlFlow;

use glam::{DAffine3, DVec3};
use pack_geometry::mesh::{Bounds, Mesh};

use super::cell::{Cell, Plane};
use super::{image, intersection, magnitude};

/// A box with more faces of one solid than this is halved.
const CROWD: usize = 96;
/// Halving does not thin out the faces around a vertex, so it ends at this depth.
const MOST_HALVINGS: usize = 24;
/// A cell with no more pieces of faces than this is cut along one of them.
const FEW: usize = 12;

/// The side of the second solid's surface that counts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    In,
    Out,
}

/// The part of a face that lies in a cell.
struct Piece {
    ring: Vec<DVec3>,
    normal: DVec3,
}

/// For each solid, the pieces in a cell. `None` once the cell is known to be on the side that counts.
type Pieces = [Option<Vec<Piece>>; 2];

struct Operand<'a> {
    mesh: &'a Mesh,
    side: Side,
    /// From the mesh's coordinates to those of the cells, and back.
    forth: DAffine3,
    back: DAffine3,
}

impl Operand<'_> {
    fn counts(&self, point: DVec3) -> bool {
        self.mesh.contains(self.back.transform_point3(point)) == (self.side == Side::In)
    }

    /// The faces that may pass through `bounds`. The search ends once there are more than `most`.
    fn faces(&self, bounds: Bounds, most: usize) -> Vec<usize> {
        let (faces, bounds) = (RefCell::new(Vec::new()), image(&self.back, bounds));
        let wanted = |node: Bounds| node.meets(bounds) && faces.borrow().len() <= most;
        self.mesh.tree().search(wanted, |face| {
            if Bounds::of(self.mesh.face(face)).meets(bounds) {
                faces.borrow_mut().push(face);
            }
        });
        faces.into_inner()
    }

    fn piece(&self, face: usize, bounds: Bounds, slack: f64) -> Option<Piece> {
        let [a, b, c] = self.mesh.face(face).map(|corner| self.forth.transform_point3(corner));
        let (normal, mut ring) = ((b - a).cross(c - a).try_normalize()?, vec![a, b, c]);
        for axis in DVec3::AXES {
            for (point, normal) in [(bounds.min, -axis), (bounds.max, axis)] {
                [ring, _] = Plane { point, normal, slack }.split(ring, |_| ());
            }
        }
        (!ring.is_empty()).then_some(Piece { ring, normal })
    }
}

/// Visits cells that make up what is inside `a` and on `side` of `b`, in the coordinates of `a`.
/// `view` maps those of `b` to them.
pub(super) fn cells(
    a: &Mesh,
    b: &Mesh,
    view: DAffine3,
    side: Side,
    mut visit: impl FnMut(&Cell) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let operands = [
        Operand { mesh: a, side: Side::In, forth: DAffine3::IDENTITY, back: DAffine3::IDENTITY },
        Operand { mesh: b, side, forth: view, back: view.inverse() },
    ];
    let whole = match side {
        Side::In => intersection(a.bounds(), image(&view, b.bounds())),
        Side::Out => a.bounds(),
    };
    let slack = 1e-14 * (magnitude(a.bounds()) + magnitude(b.bounds()));
    let mut boxes = vec![(whole, 0)];
    while let Some((bounds, depth)) = boxes.pop() {
        if bounds.size().min_element() <= 2.0 * slack {
            continue;
        }
        let most = if depth < MOST_HALVINGS { CROWD } else { usize::MAX };
        let faces = operands.each_ref().map(|it| it.faces(bounds.grown(-slack), most));
        if (0..2).any(|k| faces[k].is_empty() && !operands[k].counts(bounds.centre())) {
            continue;
        }
        if faces.iter().any(|faces| faces.len() > most) {
            let (axis, mut low, mut high) = (bounds.size().max_position(), bounds, bounds);
            (low.max[axis], high.min[axis]) = (bounds.centre()[axis], bounds.centre()[axis]);
            boxes.extend([(low, depth + 1), (high, depth + 1)]);
            continue;
        }
        let pieces = [0, 1].map(|k| {
            let pieces = faces[k].iter().filter_map(|&f| operands[k].piece(f, bounds, slack));
            (!faces[k].is_empty()).then(|| pieces.collect())
        });
        carve(&operands, Cell::new(bounds), pieces, slack, &mut visit)?;
    }
    ControlFlow::Continue(())
}

/// Cuts `cell` until no piece is left, and visits the cells that count for both solids.
fn carve(
    operands: &[Operand; 2],
    cell: Cell,
    pieces: Pieces,
    slack: f64,
    visit: &mut impl FnMut(&Cell) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut open = vec![(cell, pieces)];
    'cells: while let Some((cell, mut pieces)) = open.pop() {
        for (operand, pieces) in operands.iter().zip(&mut pieces) {
            if pieces.take_if(|it| it.is_empty()).is_some() && !operand.counts(cell.centre()) {
                continue 'cells;
            }
        }
        let Some(plane) = knife(&mut pieces, slack) else {
            visit(&cell)?;
            continue;
        };
        let mut halves = [(); 2].map(|()| pieces.each_ref().map(|it| it.as_ref().map(|_| vec![])));
        for (k, pieces) in pieces.into_iter().enumerate() {
            for Piece { ring, normal } in pieces.into_iter().flatten() {
                for (half, ring) in halves.iter_mut().zip(plane.split(ring, |_| ())) {
                    if let Some(half) = half[k].as_mut().filter(|_| !ring.is_empty()) {
                        half.push(Piece { ring, normal });
                    }
                }
            }
        }
        let parts = cell.split(&plane).into_iter().zip(halves);
        open.extend(parts.filter_map(|(cell, pieces)| Some((cell?, pieces))));
    }
    ControlFlow::Continue(())
}

/// The plane to cut along, which leaves fewer pieces on each side. `None` if there is no piece.
fn knife(pieces: &mut Pieces, slack: f64) -> Option<Plane> {
    let all = || pieces.iter().flatten().flatten();
    let count = all().count();
    let (owner, fewer) =
        (0..2).filter_map(|k| Some((k, pieces[k].as_ref()?))).min_by_key(|it| it.1.len())?;
    let index = fewer.len() / 2;
    let along = Plane { point: fewer[index].ring[0], normal: fewer[index].normal, slack };
    let thins_out = |plane: &Plane| {
        let sides = all().map(|piece| plane.sides(&piece.ring).map(usize::from));
        let [below, above] = sides.fold([0; 2], |sum, it| [sum[0] + it[0], sum[1] + it[1]]);
        4 * below.max(above) <= 3 * count
    };
    if count > FEW && fewer.len() > 2 && !thins_out(&along) {
        let point = all().map(|piece| piece.ring[0]).sum::<DVec3>() / count as f64;
        let across = DVec3::AXES.map(|normal| Plane { point, normal, slack });
        if let Some(plane) = across.into_iter().find(thins_out) {
            return Some(plane);
        }
    }
    // Rounding may leave a piece off its own plane.
    pieces[owner].as_mut()?.swap_remove(index);
    Some(along)
}
