//! What can be proved without a search.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use pack_problems::capsules::{Container, End, Problem};

/// A limit counts as broken when it is missed by this share, which is more than the checker allows.
const CLEARLY: f64 = 1e-6;
/// The search for a short way around a capsule visits at most this many ends.
const MOST_VISITS: usize = 200;

/// An objective that no layout beats, or why there is no layout.
pub(super) fn bound(problem: &Problem) -> Result<f64, String> {
    links(problem)?;
    let container = &problem.assembly().container;
    let mut least = match container {
        Container::Strip(_) => problem.volume() / problem.room(1.0),
        Container::Envelope(mesh) if problem.volume() > mesh.most_volume() => {
            return Err("the capsules have more volume than the envelope".to_owned());
        }
        Container::Envelope(_) => 0.0,
        _ => (problem.volume() / problem.room(1.0)).cbrt(),
    };
    for (index, item) in problem.assembly().items.iter().enumerate().filter(|it| it.1.count > 0) {
        let (across, square) = (2.0 * item.radius, item.length * item.length);
        let (size, fits) = match container {
            Container::Strip(base) => {
                let level = (*base - across).max(glam::DVec2::ZERO).length_squared();
                (
                    across + (square - level).max(0.0).sqrt(),
                    base.min_element() >= across * (1.0 - CLEARLY),
                )
            }
            Container::Cube => (across + item.length / 3.0_f64.sqrt(), true),
            Container::Envelope(mesh) => {
                let room = mesh.bounds().size() - across * (1.0 - CLEARLY);
                (0.0, room.min_element() >= 0.0 && room.length_squared() >= square)
            }
            _ => (item.radius + item.length / 2.0, true),
        };
        if !fits {
            return Err(format!("a capsule of item {index} is too large for the container"));
        }
        least = least.max(size);
    }
    Ok(least)
}

/// Finds a link that no placement can keep.
fn links(problem: &Problem) -> Result<(), String> {
    let links = &problem.assembly().links;
    let node = |(capsule, end): (usize, End)| 2 * capsule + usize::from(end == End::End);
    let (mut at, mut angles) = (vec![Vec::new(); 2 * problem.capsules().len()], HashMap::new());
    for (index, link) in links.iter().enumerate() {
        let [a, b] = link.ends.map(|end| end.0);
        let apart = problem.item_of(a).radius + problem.item_of(b).radius;
        if link.max_distance < apart * (1.0 - CLEARLY) {
            return Err(format!(
                "{} cannot be reached: it may span {}, and the radii keep its ends {apart} apart",
                problem.link_name(index),
                link.max_distance
            ));
        }
        let [low, high] = angles.entry([a.min(b), a.max(b)]).or_insert([0.0_f64, 180.0]);
        let [least, most] = link.angle.unwrap_or([0.0, 180.0]);
        (*low, *high) = (low.max(least), high.min(most));
        if *low > *high + 1e-3 {
            let name = problem.link_name(index);
            return Err(format!("{name} cannot be reached: an earlier link rules out its angles"));
        }
        let [from, to] = link.ends.map(node);
        at[from].push((to, index));
        at[to].push((from, index));
    }
    // A loop cannot close if one capsule is longer than all the rest of it.
    for capsule in 0..problem.capsules().len() {
        let length = |node: usize| problem.item_of(node / 2).length;
        let mut queue = BinaryHeap::from([Reverse((0_u64, 2 * capsule, 0))]);
        let mut seen = Vec::new();
        while let Some(Reverse((bits, here, last))) =
            queue.pop().filter(|_| seen.len() < MOST_VISITS)
        {
            let way = f64::from_bits(bits);
            if way >= length(2 * capsule) * (1.0 - CLEARLY) {
                break;
            } else if here == 2 * capsule + 1 {
                return Err(format!(
                    "{} cannot be reached: it closes a loop in which capsule {capsule} is {} long, \
                     and all the rest spans at most {way}",
                    problem.link_name(last),
                    length(here)
                ));
            } else if !seen.contains(&here) {
                seen.push(here);
                let over = at[here].iter().map(|&(to, link)| (links[link].max_distance, to, link));
                let steps = over.chain([(length(here), here ^ 1, last)]);
                queue.extend(
                    steps.map(|(step, to, link)| Reverse(((way + step).to_bits(), to, link))),
                );
            }
        }
    }
    Ok(())
}
