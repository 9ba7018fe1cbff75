//! Convex partition: a constrained Delaunay triangulation, merged after Hertel and Mehlhorn.

use glam::DVec2;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

use super::Polygon;
use super::predicates::{corners, turn};

impl Polygon {
    /// An exact partition into few counter-clockwise, strictly convex pieces, each of at most
    /// `max_vertices` vertices (3 if less is asked for). The result is deterministic.
    ///
    /// If rounding in [`placed`](Self::placed) has made edges cross, the pieces are those of the
    /// convex hull, and so still cover the polygon.
    pub fn convex_pieces(&self, max_vertices: usize) -> Vec<Vec<DVec2>> {
        let Some(mesh) = Mesh::new(self).or_else(|| Mesh::new(&self.convex_hull())) else {
            return vec![self.convex_hull().outline().to_vec()];
        };
        let mut diagonals: Vec<_> = (0..mesh.edges.len())
            .filter_map(|edge| {
                mesh.edges[edge].twin.filter(|&twin| edge < twin).map(|twin| (edge, twin))
            })
            .map(|(edge, twin)| Diagonal {
                edge,
                twin,
                length: mesh.edges[edge].from.distance(mesh.edges[twin].from),
                resolves: f64::from(u8::from(mesh.resolves(edge)) + u8::from(mesh.resolves(twin))),
                rank: 0.0,
            })
            .collect();

        let mut best: Option<((usize, f64), Mesh)> = None;
        let mut noise = 1_u64;
        for attempt in 0..(20_000 / (diagonals.len() + 1)).clamp(2, 32).min(diagonals.len() + 1) {
            for diagonal in &mut diagonals {
                noise = noise.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                let random = (noise >> 40) as f64 / f64::from(1 << 24);
                diagonal.rank = match attempt {
                    0 => -diagonal.length,
                    1 => diagonal.resolves + 1.0 / (1.0 + diagonal.length),
                    _ => diagonal.resolves * (attempt % 3) as f64 / 2.0 + random,
                };
            }
            diagonals.sort_by(|a, b| a.rank.total_cmp(&b.rank));
            let mut merged = mesh.clone();
            let kept =
                diagonals.iter().filter(|diagonal| !merged.remove(diagonal, max_vertices.max(3)));
            // Short cuts make fat pieces.
            let score = kept
                .fold((0, 0.0), |(count, length), diagonal| (count + 1, length + diagonal.length));
            if best.as_ref().is_none_or(|(least, _)| score < *least) {
                best = Some((score, merged));
            }
        }
        best.map_or(mesh, |(_, merged)| merged).pieces()
    }
}

struct Diagonal {
    edge: usize,
    twin: usize,
    length: f64,
    /// How many reflex vertices this diagonal alone splits into convex ones.
    resolves: f64,
    /// Diagonals of low rank are removed first.
    rank: f64,
}

#[derive(Clone)]
struct HalfEdge {
    from: DVec2,
    next: usize,
    previous: usize,
    /// The same edge in the neighbouring piece; none on the boundary.
    twin: Option<usize>,
    /// Where the previous and this edge of the polygon's own ring lead, from `from`.
    ring: [DVec2; 2],
    removed: bool,
}

/// Convex faces. Half-edge `e` starts out in triangle `e / 3`.
#[derive(Clone)]
struct Mesh {
    edges: Vec<HalfEdge>,
    /// A union-find forest over the triangles.
    parent: Vec<usize>,
    /// The number of corners of the face at each root.
    corners: Vec<usize>,
}

impl Mesh {
    fn new(polygon: &Polygon) -> Option<Self> {
        let (mut points, mut constraints, mut around) = (Vec::new(), Vec::new(), Vec::new());
        for ring in polygon.rings().iter().map(|ring| corners(ring)) {
            let (first, n) = (points.len(), ring.len());
            points.extend(ring.iter().map(|p| mitigate_underflow(Point2::new(p.x, p.y))));
            constraints.extend((0..n).map(|i| [first + i, first + (i + 1) % n]));
            around.extend((0..n).map(|i| [ring[(i + n - 1) % n], ring[(i + 1) % n]]));
        }
        let (count, mut crossed) = (points.len(), false);
        let cdt = ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(
            points,
            constraints,
            |_| {
                crossed = true;
            },
        )
        .ok()?;
        if crossed || cdt.num_vertices() != count || cdt.num_constraints() != count {
            return None;
        }

        // Flood inwards from the hull. Crossing a ring enters or leaves the material.
        let mut seen = vec![false; cdt.num_all_faces()];
        let mut stack: Vec<_> = cdt.convex_hull().map(|edge| (edge, false)).collect();
        let mut slots = vec![None; cdt.num_directed_edges()];
        let mut sides = Vec::new();
        while let Some((edge, inside)) = stack.pop() {
            let Some(face) = edge.rev().face().as_inner() else { continue };
            if std::mem::replace(&mut seen[face.fix().index()], true) {
                continue;
            }
            let inside = inside != edge.is_constraint_edge();
            for side in [edge.rev(), edge.rev().next(), edge.rev().prev()] {
                stack.push((side, inside));
                if inside {
                    slots[side.fix().index()] = Some(sides.len());
                    sides.push(side);
                }
            }
        }
        let edges = sides.iter().enumerate().map(|(index, side)| HalfEdge {
            from: DVec2::new(side.from().position().x, side.from().position().y),
            next: index / 3 * 3 + (index + 1) % 3,
            previous: index / 3 * 3 + (index + 2) % 3,
            twin: slots[side.rev().fix().index()],
            ring: around[side.from().fix().index()],
            removed: false,
        });
        let triangles = sides.len() / 3;
        Some(Self {
            edges: edges.collect(),
            parent: (0..triangles).collect(),
            corners: vec![3; triangles],
        })
    }

    /// Whether the diagonal starts at a reflex vertex and leaves it convex on both sides.
    fn resolves(&self, edge: usize) -> bool {
        let HalfEdge { from, next, ring: [before, after], .. } = self.edges[edge];
        let to = self.edges[next].from;
        turn(before, from, after) < 0.0
            && turn(before, from, to) >= 0.0
            && turn(to, from, after) >= 0.0
    }

    fn face(&mut self, edge: usize) -> usize {
        let mut face = edge / 3;
        while self.parent[face] != face {
            self.parent[face] = self.parent[self.parent[face]];
            face = self.parent[face];
        }
        face
    }

    /// Merges the faces beside `diagonal` if the result is convex and small enough.
    fn remove(&mut self, diagonal: &Diagonal, max_vertices: usize) -> bool {
        let (a, b) = (self.face(diagonal.edge), self.face(diagonal.twin));
        let mut corners = self.corners[a] + self.corners[b] - 2;
        let joints = [(diagonal.edge, diagonal.twin), (diagonal.twin, diagonal.edge)]
            .map(|(edge, twin)| (self.edges[edge].previous, self.edges[twin].next));
        for (into, out) in joints {
            let bend = turn(
                self.edges[into].from,
                self.edges[out].from,
                self.edges[self.edges[out].next].from,
            );
            if bend < 0.0 {
                return false;
            }
            corners -= usize::from(bend == 0.0);
        }
        if corners > max_vertices {
            return false;
        }
        for (into, out) in joints {
            self.edges[into].next = out;
            self.edges[out].previous = into;
        }
        self.edges[diagonal.edge].removed = true;
        self.edges[diagonal.twin].removed = true;
        self.parent[b] = a;
        self.corners[a] = corners;
        true
    }

    fn pieces(mut self) -> Vec<Vec<DVec2>> {
        let mut pieces = Vec::new();
        for mut edge in 0..self.edges.len() {
            let mut ring = Vec::new();
            while !std::mem::replace(&mut self.edges[edge].removed, true) {
                ring.push(self.edges[edge].from);
                edge = self.edges[edge].next;
            }
            if !ring.is_empty() {
                pieces.push(corners(&ring));
            }
        }
        pieces
    }
}
