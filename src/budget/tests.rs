use std::sync::Mutex;

use super::*;

#[test]
fn a_part_cannot_lease_what_the_whole_lacks() {
    let whole = Budget::new(&Stop::default(), 100);
    let (one, other) = (whole.with_memory(70), whole.with_memory(70));
    assert_eq!(one.lease(71).unwrap_err(), Exhausted::Memory);
    let mut lease = one.lease(60).unwrap();
    assert_eq!(other.lease(50).unwrap_err(), Exhausted::Memory);
    assert_eq!((one.memory_left(), other.memory_left()), (10, 40));
    assert_eq!(lease.grow(11), Err(Exhausted::Memory));
    lease.resize(20).unwrap();
    assert_eq!((whole.memory_left(), other.memory_left()), (80, 70));
    drop(lease);
    assert_eq!(whole.memory_left(), 100);
}

#[test]
fn spending_hears_of_the_limit_and_of_the_stop() {
    let stop = Stop::default();
    let whole = Budget::new(&stop, 0);
    let slice = whole.with_effort(POLL * 3);
    let polls = (0..).take_while(|_| slice.spend(POLL).is_ok()).count();
    assert_eq!((polls, slice.check()), (3, Err(Exhausted::Effort)));
    assert_eq!((whole.spent(), whole.check()), (POLL * 4, Ok(())));
    stop.raise();
    assert_eq!(whole.spend(POLL), Err(Exhausted::Stopped));
}

#[test]
fn one_core_goes_round_by_share_in_the_same_order_every_time() {
    let turns = || {
        let log = &Mutex::new(Vec::new());
        let forks = Budget::unlimited().divide(1, [(FULL_SHARE, 0), (FULL_SHARE / 4, 0)]);
        thread::scope(|scope| {
            for (name, fork) in forks.into_iter().enumerate() {
                let work = move |budget: &Budget| {
                    for _ in 0..20 {
                        log.lock().unwrap().push(name);
                        budget.spend(Effort::micros(5000)).unwrap();
                    }
                };
                fork.spawn(scope, work).unwrap();
            }
        });
        log.lock().unwrap().clone()
    };
    let first = turns();
    assert_eq!(first[..20].iter().sum::<usize>(), 4);
    assert!((0..10).all(|_| turns() == first));
}

#[test]
fn the_grace_follows_the_stop_of_the_whole() {
    let stop = Stop::default();
    let whole = Budget::new(&stop, 0);
    let part = whole.with_stop(&stop.child());
    part.stop().raise();
    assert!(part.has_time_for(Duration::MAX));
    stop.raise();
    assert!(!part.has_time_for(GRACE));
    let hour = Duration::from_secs(3600);
    let timed = Budget::new(&Stop::default().within(hour), 0);
    assert!(timed.has_time_for(hour / 2) && !timed.has_time_for(2 * hour));
}
