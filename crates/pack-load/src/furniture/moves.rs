//! The six neighbourhoods of section 7, each as a random move.
//!
//! What is not loaded stands on the *dock*. Where that is open, it can take the place of a second bundle.

use pack_search::Random;
use rand::RngExt;

use super::sequence::{Bundle, FAR, Sequence, UPPER};
use super::templates::{Key, Library};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Neighbourhood {
    Exchange,
    SideExchange,
    Insert,
    Combine,
    Split,
    CrossOver,
}

impl Neighbourhood {
    /// In the paper's order.
    pub(super) const ALL: [Self; 6] = [
        Self::Exchange,
        Self::SideExchange,
        Self::Insert,
        Self::Combine,
        Self::Split,
        Self::CrossOver,
    ];
}

/// The share of new bundles that go under the roof.
const UPPER_SHARE: f64 = 0.15;

pub(super) struct Mover<'m, 'a> {
    pub(super) library: &'m mut Library<'a>,
    pub(super) sequence: &'m mut Sequence,
    /// The share of moves that involve the dock.
    pub(super) dock: f64,
    pub(super) random: &'m mut Random,
}

impl Mover<'_, '_> {
    /// Makes a move and places the bundles again. After `None`, the sequence is of no use.
    pub(super) fn make(&mut self, neighbourhood: Neighbourhood) -> Option<()> {
        let count = self.sequence.bundles.len();
        let (i, at_dock) =
            (self.random.random_range(0..count.max(1)), self.random.random_bool(self.dock));
        let near = (i + self.random.random_range(0..7)).saturating_sub(3).min(count.max(1) - 1);
        let j = if self.random.random() { near } else { self.random.random_range(0..count.max(1)) };
        if count == 0 {
            let product = self.docked()?;
            self.insert(0, Key::of([product])?)?;
        } else {
            self.change(neighbourhood, i, (!at_dock).then_some(j))?;
        }
        self.sequence.left.iter().all(|&left| left >= 0).then_some(())?;
        self.sequence.place_from(self.library, i.min(j));
        Some(())
    }

    /// Changes nothing before the first of `i` and `j`. Without `j`, the dock takes its place.
    fn change(&mut self, neighbourhood: Neighbourhood, i: usize, j: Option<usize>) -> Option<()> {
        let (ours, theirs) = (self.key(i), j.map(|j| self.key(j)));
        match (neighbourhood, j.zip(theirs)) {
            (Neighbourhood::Exchange, Some((j, _))) if i == j => self.set(i, ours),
            (Neighbourhood::Exchange, Some((j, theirs))) => {
                if self.random.random() {
                    let (a, b) =
                        (self.sequence.bundles[i].template, self.sequence.bundles[j].template);
                    (self.sequence.bundles[i].template, self.sequence.bundles[j].template) = (b, a);
                    return Some(());
                }
                self.set(i, theirs).and_then(|()| self.set(j, ours))
            }
            (Neighbourhood::Exchange, None) => {
                let products = [self.docked(), self.docked(), self.docked(), self.docked()];
                let count = self.random.random_range(1..=products.len());
                self.set(i, Key::of(products.into_iter().take(count).flatten())?)
            }
            (Neighbourhood::SideExchange, _) => {
                let last = j.map_or(self.sequence.bundles.len() - 1, |j| j.max(i));
                self.sequence.bundles[j.unwrap_or(i).min(i)..=last]
                    .iter_mut()
                    .for_each(|it| it.corner ^= FAR);
                Some(())
            }
            (Neighbourhood::Insert, Some((j, _))) => {
                let Bundle { template, corner, .. } = self.sequence.bundles.remove(i);
                let corner = if self.random.random() { corner } else { self.corner() };
                self.sequence.bundles.insert(j, Bundle::new(template, corner));
                Some(())
            }
            (Neighbourhood::Insert, None) if self.random.random_bool(0.3) => {
                self.set(i, Key::default())
            }
            (Neighbourhood::Insert, None) => {
                let (products, index) =
                    ([self.docked(), self.docked()], i + usize::from(self.random.random::<bool>()));
                let count = self.random.random_range(1..=products.len());
                self.insert(index, Key::of(products.into_iter().take(count).flatten())?)
            }
            (Neighbourhood::Combine, Some((j, theirs))) if i != j => {
                self.set(i, Key::of(ours.products().chain(theirs.products()))?)?;
                self.set(j, Key::default())
            }
            (Neighbourhood::Combine, _) => {
                let product = self.docked()?;
                self.set(i, Key::of(ours.products().chain([product]))?)
            }
            (Neighbourhood::Split, other) => {
                let (product, rest) = self.split(ours)?;
                self.set(i, rest)?;
                other.map_or(Some(()), |(j, _)| {
                    self.insert(j.min(self.sequence.bundles.len()), Key::of([product])?)
                })
            }
            (Neighbourhood::CrossOver, Some((j, theirs))) if i != j => {
                let ((a, ours), (b, theirs)) = (self.split(ours)?, self.split(theirs)?);
                // Sometimes a product only goes one way.
                let back = self.random.random_bool(0.8).then_some(a).filter(|_| a != b);
                let kept = back.is_none().then_some(a);
                self.set(i, Key::of(ours.products().chain([b]).chain(kept))?)?;
                self.set(j, Key::of(theirs.products().chain(back))?)
            }
            (Neighbourhood::CrossOver, _) => {
                // One or two products make way for one or two from the dock.
                let (_, mut rest) = self.split(ours)?;
                if rest.len() > 0 && self.random.random_bool(0.25) {
                    rest = self.split(rest)?.1;
                }
                let products = [
                    Some(self.docked()?),
                    self.random.random_bool(0.25).then(|| self.docked()).flatten(),
                ];
                self.set(i, Key::of(rest.products().chain(products.into_iter().flatten()))?)
            }
        }
    }

    fn key(&self, index: usize) -> Key {
        self.library[self.sequence.bundles[index].template].key
    }

    fn corner(&mut self) -> u8 {
        u8::from(self.random.random::<bool>()) * FAR
            + u8::from(self.random.random_bool(UPPER_SHARE)) * UPPER
    }

    /// A random product of which one is left.
    fn docked(&mut self) -> Option<usize> {
        let left = &self.sequence.left;
        let kinds = left.iter().filter(|&&left| left > 0).count();
        let chosen = (kinds > 0 && self.dock > 0.0).then(|| self.random.random_range(0..kinds))?;
        (0..left.len()).filter(|&product| left[product] > 0).nth(chosen)
    }

    /// A random product of `key`, and the others.
    fn split(&mut self, key: Key) -> Option<(usize, Key)> {
        let chosen = self.random.random_range(0..key.len());
        Some((
            key.products().nth(chosen)?,
            Key::of(key.products().enumerate().filter(|it| it.0 != chosen).map(|it| it.1))?,
        ))
    }

    /// The best of a few templates of these products: small, and about as wide as `width` or less.
    fn template(&mut self, key: Key, width: i32) -> Option<u32> {
        let related = Some(self.library.related(key)).filter(|related| !related.is_empty())?;
        let drawn = (0..1 << self.random.random_range(0..4))
            .map(|_| self.random.random_range(related.clone()));
        let room = |&it: &u32| {
            let template = &self.library[it];
            template.depth * width.max(template.width)
                + 60 * (template.width - width - 2).clamp(0, 30)
        };
        drawn.min_by_key(room)
    }

    /// Gives a bundle other products. Without any, it goes.
    fn set(&mut self, index: usize, key: Key) -> Option<()> {
        let Bundle { template: old, corner, .. } = self.sequence.bundles[index];
        self.sequence.take(self.library, old, -1);
        if key.len() == 0 {
            self.sequence.bundles.remove(index);
            return Some(());
        }
        let template = self.template(key, self.library[old].width)?;
        self.sequence.take(self.library, template, 1);
        self.sequence.bundles[index] = Bundle::new(
            template,
            if self.random.random_bool(0.9) { corner } else { self.corner() },
        );
        Some(())
    }

    fn insert(&mut self, index: usize, key: Key) -> Option<()> {
        let (template, corner) = (self.template(key, 0).filter(|_| key.len() > 0)?, self.corner());
        self.sequence.take(self.library, template, 1);
        self.sequence.bundles.insert(index, Bundle::new(template, corner));
        Some(())
    }
}
