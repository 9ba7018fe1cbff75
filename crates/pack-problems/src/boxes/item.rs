/// Lengths along x, y and z, or a point. A rectangle's z size is 1 and its z position 0.
pub type Size = [i64; 3];

/// The volume of a size of a valid problem, which is at most 10^18.
pub fn volume(size: Size) -> i64 {
    size[0].saturating_mul(size[1]).saturating_mul(size[2])
}

/// The ways in which an item may be turned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turns {
    /// It stays as given.
    Fixed,
    /// Each marked side may be the vertical one, and the item may then turn about the vertical.
    Standing([bool; 3]),
}

impl Turns {
    /// This side up. For a rectangle, a quarter turn is allowed.
    pub const UPRIGHT: Self = Self::Standing([false, false, true]);
    /// All right-angle turns. A valid flat problem holds [`UPRIGHT`](Self::UPRIGHT) instead.
    pub const ANY: Self = Self::Standing([true; 3]);
}

/// A kind of box or rectangle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// What the plan calls it; may be empty.
    pub name: String,
    /// Its size before it is turned.
    pub size: Size,
    /// How it may be turned.
    pub turns: Turns,
    /// How many there are; may be 0.
    pub count: usize,
    /// What loading one is worth.
    pub profit: f64,
    /// The weight of one, which acts at its centre.
    pub weight: f64,
    /// The most weight that it can bear, however it is turned.
    pub max_load: Option<f64>,
    /// If not, no box may rest on it, not even a weightless one.
    pub stackable: bool,
}

impl Item {
    /// `count` weightless boxes that do not turn, bear anything, and are worth their volume.
    pub fn new(size: Size, count: usize) -> Self {
        Self {
            name: String::new(),
            size,
            turns: Turns::Fixed,
            count,
            profit: volume(size) as f64,
            weight: 0.0,
            max_load: None,
            stackable: true,
        }
    }

    /// The different sizes that it may have when turned. The given one is first, if it is allowed.
    pub fn orientations(&self) -> Vec<Size> {
        let Turns::Standing(may_stand) = self.turns else { return vec![self.size] };
        let mut sizes = Vec::new();
        for axes in [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]] {
            let size = axes.map(|axis| self.size[axis]);
            if may_stand[axes[2]] && !sizes.contains(&size) {
                sizes.push(size);
            }
        }
        sizes
    }

    /// Whether one alone is within the container's size and weight limit.
    pub fn fits(&self, container: &Container) -> bool {
        let inside = |size: &Size| (0..3).all(|axis| size[axis] <= container.size[axis]);
        container.max_weight.is_none_or(|most| super::check::within(self.weight, most))
            && self.orientations().iter().any(inside)
    }
}

/// A kind of container, pallet or sheet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Container {
    /// What the plan calls it; may be empty.
    pub name: String,
    /// The room inside.
    pub size: Size,
    /// How many there are. `None`, for any number, needs the objective of least cost.
    pub count: Option<usize>,
    /// The price of using one.
    pub cost: f64,
    /// The most that its load may weigh.
    pub max_weight: Option<f64>,
    /// For each axis, the least and the greatest share of the size at which the load's centre of
    /// gravity may lie. `[0.0, 1.0]` leaves an axis free. A weightless load passes.
    pub balance: Option<[[f64; 2]; 3]>,
}

impl Container {
    /// One container at a price of 1, with no limits but its size.
    pub fn new(size: Size) -> Self {
        let name = String::new();
        Self { name, size, count: Some(1), cost: 1.0, max_weight: None, balance: None }
    }
}
