use super::error::{Error, require_bound, require_len};
use super::iterates::Iterates;
use super::{Convex, Operator, Program, Real, Set, Smooth};

/// The parts of a program that change from one round to the next. See
/// [`Dpfs::begin_round`](super::Dpfs::begin_round).
#[must_use]
pub struct Round<T: Real> {
    g: Option<Box<dyn Convex<T>>>,
    a: Option<Box<dyn Operator<T>>>,
    f: Option<Box<dyn Convex<T>>>,
    phi: Option<Box<dyn Smooth<T>>>,
    set: Option<Box<dyn Set<T>>>,
}

impl<T: Real> Default for Round<T> {
    /// The round that changes nothing.
    fn default() -> Self {
        Self { g: None, a: None, f: None, phi: None, set: None }
    }
}

impl<T: Real> Round<T> {
    /// Replaces `g`.
    pub fn with_g(self, g: impl Convex<T> + 'static) -> Self {
        Self { g: Some(Box::new(g)), ..self }
    }

    /// Replaces `A`, and `K` if that is `A`. Their duals start again from 0, as they live in another space.
    pub fn with_a(self, a: impl Operator<T> + 'static) -> Self {
        Self { a: Some(Box::new(a)), ..self }
    }

    /// Replaces `f`.
    pub fn with_f(self, f: impl Convex<T> + 'static) -> Self {
        Self { f: Some(Box::new(f)), ..self }
    }

    /// Replaces `φ`.
    pub fn with_phi(self, phi: impl Smooth<T> + 'static) -> Self {
        Self { phi: Some(Box::new(phi)), ..self }
    }

    /// Replaces `S`.
    pub fn with_set(self, set: impl Set<T> + 'static) -> Self {
        Self { set: Some(Box::new(set)), ..self }
    }

    /// Puts the new parts in place, and empties the duals of a new operator. After an error, nothing has
    /// changed.
    pub(super) fn enter(self, program: &mut Program<T>, at: &mut Iterates<T>) -> Result<(), Error> {
        self.phi.iter().try_for_each(|phi| require_bound(phi.lipschitz(), "ℓ"))?;
        if let Some(a) = self.a {
            require_len(at.x.len(), a.input_len(), "x")?;
            require_bound(a.norm_squared(), "‖A‖²")?;
            at.z.clear();
            if program.k.is_none() {
                at.y.clear();
            }
            program.a = a;
        }
        if let Some(g) = self.g {
            program.g = g;
        }
        if let Some(f) = self.f {
            program.f = f;
        }
        if let Some(phi) = self.phi {
            program.phi = phi;
        }
        if let Some(set) = self.set {
            set.project(&mut at.x);
            program.set = set;
        }
        Ok(())
    }
}
