//! The names in `solver` and `prox` for inertia, rounds and groups, with their types. `solver.rs` has the rest.

use std::fmt::Debug;

use dpfs::prox::{Bounds, GroupExcess, GroupNorm, Groups, SquaredDistance, Zero};
use dpfs::solver::{
    Convex, Dpfs, DpfsSettings, Error, Identity, Method, Program, Real, Round, Set, Smooth, Start,
    Step, Stop,
};

fn signatures<T: Real>() {
    let _: fn(Program<T>, Start<T>, &DpfsSettings, f64) -> Result<Dpfs<T>, Error> = Dpfs::inertial;
    let _: fn(&mut Dpfs<T>, Round<T>) -> Result<(), Error> = Dpfs::begin_round;
    let _: fn(&mut dyn Method<T>) -> Step = |method| method.last_step();

    let _: fn() -> Round<T> = Round::default;
    let _: [fn(Round<T>, Zero) -> Round<T>; 3] = [Round::with_g, Round::with_f, Round::with_phi];
    let _: fn(Round<T>, Identity) -> Round<T> = Round::with_a;
    let _: fn(Round<T>, Bounds<T>) -> Round<T> = Round::with_set;

    let _: fn(usize, usize) -> Groups = Groups::new;
    let _: fn(Groups, f64) -> GroupNorm = GroupNorm::new;
    let _: fn(Groups, f64) -> GroupExcess = GroupExcess::new;
    let _: fn(Vec<T>, Vec<T>) -> Bounds<T> = Bounds::new;
    let groups = Groups::new(1, 1);
    let _: [&dyn Convex<T>; 3] =
        [&Zero, &GroupNorm::new(groups, 1.0), &GroupExcess::new(groups, 1.0)];
    let _: (&dyn Smooth<T>, &dyn Set<T>) = (&Zero, &Bounds::new(vec![], vec![]));
}

#[test]
fn functions_keep_their_signatures_and_types_their_traits() {
    fn is_send<T: Send>() {}
    signatures::<f32>();
    signatures::<f64>();
    is_send::<Round<f32>>();
    implements!(Zero, GroupNorm, GroupExcess => Debug + Copy);
    implements!(Groups => Debug + Copy + Eq);
    implements!(Bounds<f32> => Debug + Clone);
}

#[test]
fn a_group_is_a_column_of_a_table() {
    let (groups, table) = (Groups::new(2, 2), [3.0_f64, 0.0, 4.0, 0.5]);
    assert_eq!(GroupNorm::new(groups, 2.0).value(&table), 2.0 * (5.0 + 0.5));
    let excess = GroupExcess::new(groups, 2.0).value(&table);
    assert!((excess - (2.0 * 3.0 - 4.0 * 2.5_f64.ln())).abs() < 1e-12);
}

#[test]
fn a_later_round_moves_the_limit_and_the_last_step_lands_where_any_would() -> Result<(), Error> {
    let [mut first, mut second] = [(); 2].map(|()| {
        let (phi, set) = (SquaredDistance::new(1.0, vec![3.0]), Bounds::new(vec![0.0], vec![9.0]));
        let program = Program::new(Zero, Identity(1), Zero, phi, set);
        let mut settings = DpfsSettings::default();
        settings.epsilon = 0.05;
        Dpfs::inertial(program, Start::at(vec![0.0_f64]), &settings, 0.9).unwrap()
    });
    assert_eq!(first.step().dx, second.last_step().dx);
    assert_eq!(first.x(), second.x());

    Stop::after(2000).run(&mut first);
    assert!((first.x()[0] - 3.0).abs() < 1e-6);
    first.begin_round(Round::default().with_g(GroupNorm::new(Groups::new(1, 1), 1.0)))?;
    Stop::after(5000).run(&mut first);
    assert!((first.x()[0] - 2.0).abs() < 1e-3);
    Ok(())
}
