use std::sync::Mutex;

use super::*;

#[test]
fn a_lease_holds_its_bytes_until_it_is_dropped() {
    let budget = Budget::new(&Stop::default(), 100);
    assert_eq!(budget.lease(101).unwrap_err(), Exhausted::Memory);
    let mut lease = budget.lease(60).unwrap();
    assert_eq!(budget.require(41), Err(Exhausted::Memory));
    assert_eq!(lease.grow(41), Err(Exhausted::Memory));
    assert_eq!(budget.with_memory(70).memory_left(), 40);
    lease.resize(20).unwrap();
    assert_eq!(budget.with_memory(70).memory_left(), 70);
    drop(lease);
    assert_eq!(budget.memory_left(), 100);
}

#[test]
fn the_machine_says_how_much_memory_it_has() {
    assert!((1..usize::MAX / 2).contains(&available_memory()));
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
    assert!(part.has_time_for(100 * GRACE));
    stop.raise();
    assert!(!part.has_time_for(GRACE));
    let hour = Duration::from_secs(3600);
    let timed = Budget::new(&Stop::default().within(hour), 0);
    assert!(timed.has_time_for(hour / 2) && !timed.has_time_for(2 * hour));
}
